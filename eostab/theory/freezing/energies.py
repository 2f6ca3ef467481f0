"""The free energies and chemical potentials of the two phases, at one electron density and temperature.

The phases are compared at equal electron density, so the electrons' own terms cancel. The natural measure of a
composition is then each species' share of the charge, c_j = n_j Z_j/n_e. In units of kT, the free energy for each
electron is

    φ = Σ (c_j/Z_j)(f_j + ln c_j) + Δ(c)

where f_j is that of an ion of the pure species, and Δ is the correction to linear mixing. Arrays of compositions have
the species along their last axis.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np
from numpy.polynomial import Chebyshev

from eostab.autodiff.cold_thermal import total
from eostab.autodiff.taylor import VALUE
from eostab.composition.mixture import Mixture
from eostab.composition.nuclides import Species
from eostab.inputs.arrays import Array
from eostab.physics.options import Options
from eostab.physics.phases import ion_terms, mixture_terms
from eostab.physics.plasma import Ion, Plasma, electron_coulomb_temperature

# The couplings Γ_j between which a species' crystal and liquid are compared by their fits. Beyond these the fits soon
# favour the wrong phase: the crystal below Γ = 50, and the liquid above 2000.
# - The crystal's fits begin at 80, about where the two phases' energies meet. In hotter matter their difference in
#   F/kT is held, which keeps the energies equal.
# - Near 600 the two phases' entropies meet. In colder matter their difference in F is held, which keeps those equal.
COUPLING_RANGE = (80.0, 600.0)


@dataclass(frozen=True)
class PhaseEnergies:
    """Some species, and the physics that describes them. ρY_e is in g/cm³ and T in K."""

    species: tuple[Species, ...]
    options: Options

    @cached_property
    def charges(self) -> Array:
        return np.array([float(species.charge) for species in self.species])

    @cached_property
    def mass_to_charge(self) -> Array:
        return np.array([species.mass / species.charge for species in self.species])

    def charge_fractions(self, X: Array) -> Array:
        return normalised(X / self.mass_to_charge)

    def mass_fractions(self, c: Array) -> Array:
        return normalised(c * self.mass_to_charge)

    def mixture(self, c: Array) -> Mixture:
        return Mixture(dict(zip(self.species, np.moveaxis(self.mass_fractions(c), -1, 0), strict=True)))

    def coulomb_temperatures(self, rho_ye: Array) -> Array:
        """Γ_j T of each species."""
        return np.multiply.outer(electron_coulomb_temperature(rho_ye), self.charges ** (5 / 3))

    def crystal_less_liquid(self, rho_ye: Array, T: Array) -> Array:
        """f_j of the crystal less f_j of the liquid, for each species."""
        couplings = np.moveaxis(self.coulomb_temperatures(rho_ye) / T[..., None], -1, 0)
        gaps = []
        for species, coupling in zip(self.species, couplings, strict=True):
            within_fits = np.clip(coupling, *COUPLING_RANGE)
            if np.ptp(rho_ye):
                gap = _pure_gap(species, self.options, rho_ye, np.log(within_fits))
            else:
                gap = _pure_gap_series(species, self.options, float(rho_ye.flat[0]))(np.log(within_fits))
            gaps.append(gap * np.maximum(coupling / within_fits, 1))
        return np.stack(gaps, axis=-1)

    def correction(self, solid: bool, c: Array, rho_ye: Array, T: Array) -> Array:
        """Δ. The charge fractions need not sum to 1: Δ grows in proportion to their sum."""
        plasma = Plasma(rho_ye, T, VALUE)
        terms = mixture_terms(plasma, self.mixture(c), self.options, solid).values()
        per_ion = sum((term.whole(plasma.T).value for term in terms), np.zeros(np.shape(T)))
        return per_ion * (c @ (1 / self.charges))

    def nonideal_potentials(self, solid: bool, c: Array, rho_ye: Array, T: Array) -> Array:
        """μ_j/kT − f_j − ln c_j for each species, where μ_j is for one ion with its electrons.

        It is 1 + Z_j (∂Δ/∂c_j − Σ c_k/Z_k). `c` has all the dimensions of `T`, and the species.
        """
        # Forward differences of second order, since c_j may be zero. Ogata's rule has a term in c^(3/2), so the step
        # shrinks with c_j. The error is about 1e-10, and rises to 1e-4 for a trace below 1e-6.
        step = 1e-5 * np.sqrt(c + 1e-4)
        moves = [step * direction for direction in np.eye(len(self.species))]
        values = self.correction(solid, np.stack([c, *(c + n * move for n in (1, 2) for move in moves)]), rho_ye, T)
        once, twice = np.split(np.moveaxis(values[1:] - values[0], 0, -1), 2, axis=-1)
        slopes = (4 * once - twice) / (2 * step)
        return 1 + self.charges * (slopes - (c @ (1 / self.charges))[..., None])


def normalised(amounts: Array) -> Array:
    return amounts / amounts.sum(axis=-1, keepdims=True)


def _pure_gap(species: Species, options: Options, rho_ye: Array | float, ln_coupling: Array) -> Array:
    T = electron_coulomb_temperature(rho_ye) * species.charge ** (5 / 3) / np.exp(ln_coupling)
    plasma = Plasma(rho_ye, T, VALUE)
    ion = Ion(plasma, float(species.charge), species.mass)
    crystal, liquid = (total(ion_terms(ion, options, solid).values()) for solid in (True, False))
    return (crystal - liquid).whole(plasma.T).value


@lru_cache(maxsize=64)
def _pure_gap_series(species: Species, options: Options, rho_ye: float) -> Chebyshev:
    """The same at one density, several times faster. The fits are smooth, so this degree errs by under 1e-10."""
    return Chebyshev.interpolate(partial(_pure_gap, species, options, rho_ye), 32, np.log(COUPLING_RANGE))
