"""Matter in equilibrium: the plasma's terms and the nuclear data put to the solver, and what it finds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from eostab.autodiff.cold_thermal import ColdThermal, total
from eostab.autodiff.taylor import Taylor
from eostab.composition.mixture import Mixture, Weighting
from eostab.composition.nuclides import NEUTRON, Species
from eostab.constants import ATOMIC_MASS, BOLTZMANN, ELECTRON_REST_ENERGY
from eostab.definitions.bounds import NEUTRON_DRIP
from eostab.definitions.flags import Flag
from eostab.errors import EostabError, InputError
from eostab.inputs.arrays import Array
from eostab.physics.equilibrium.network import ye_range
from eostab.physics.equilibrium.nuclear_data import NuclearData, nuclear_data
from eostab.physics.equilibrium.solver import minimise
from eostab.physics.options import Options
from eostab.physics.phases import ion_terms
from eostab.physics.plasma import Ion, Plasma
from eostab.physics.term_kinds import IdealMixtureTerm, MixtureTerm
from eostab.physics.terms import terms_of
from eostab.physics.terms.neutrons import neutral_gas, neutron_degeneracy
from eostab.physics.validity import as_mask, range_flags

DENSITY_LIMITS = (1e-6, 1e14)  # g/cm³
TEMPERATURE_LIMITS = (1e8, 2.75e11)  # K; the partition functions end at the second
# Equilibrium takes seconds at this temperature, K, and hours at 4e9 K.
EQUILIBRIUM_TEMPERATURE = 5e9

_LIGHT = {"neutron_fraction": (0, 1), "proton_fraction": (1, 1), "alpha_fraction": (2, 4)}  # by (Z, A)
_ISOTOPES_A_ROW = 6  # a term that depends on the charge alone is computed once for each row of isotopes
_NUMBERS_AT_ONCE = 40_000  # so that the terms' working arrays stay in cache
_NUMBERS_A_BLOCK, _MOST_POINTS = 250_000, 6000


def equilibrium_options(options: Options) -> Options:
    """The options as equilibrium uses them. It is always liquid, and so hot that `stabilize` has nothing to mend."""
    if options.masses != "mass_number":
        raise InputError("equilibrium counts nucleons, so it needs masses 'mass_number'; the true masses are in its F")
    known = ("ideal_mixing", "neutrons", "mixing_correction")
    for term in (*terms_of(IdealMixtureTerm), *terms_of(MixtureTerm)):
        if term.name not in known:
            raise InputError(f"equilibrium cannot hold the term {term.name!r}: its solver does not know the formula")
    return replace(options, melting="none", melting_width=0.0, stabilize=False)


class Network:
    """Some nuclides with their data, in a plasma with these options. Arrays run over `nuclides`."""

    def __init__(self, species: tuple[Species, ...], options: Options) -> None:
        self.species, self.options = species, equilibrium_options(options)
        least, greatest = ye_range(species)
        # Nuclides of one Z/A leave μ_n − μ_p open. Neutrons settle it for the solver, and never appear.
        self.has_one_ye = least == greatest
        self.nuclides = (*species, NEUTRON) if self.has_one_ye else species
        self.Z, self.A = np.array([s.nuclide for s in self.nuclides], float).T
        self.block = min(_NUMBERS_A_BLOCK // len(self.nuclides), _MOST_POINTS)  # points to solve at once
        self.data: NuclearData = nuclear_data(self.nuclides)

    def ln_weights(self, plasma: Plasma) -> Taylor:
        """The solver's w less ln Y_e, as [nuclide, point]. It depends on ρY_e and T alone."""
        count = np.size(plasma.rho_ye)
        own = self.data.free_energy(plasma.T) + 1
        coefficients = {key: np.zeros((len(self.nuclides), count)) for key in plasma.gamma_e.terms}
        for key, c in own.terms.items():
            coefficients[key] -= c

        ions = [np.flatnonzero(self.Z == Z) for Z in np.unique(self.Z[self.Z > 0])]
        width = min(_ISOTOPES_A_ROW, max(map(len, ions)))
        # A short row repeats its isotopes.
        rows = np.array([np.resize(row[k : k + width], width) for row in ions for k in range(0, len(row), width)])
        step = max(_NUMBERS_AT_ONCE // (width * count), 1)
        for batch in (rows[first : first + step] for first in range(0, len(rows), step)):
            ion = Ion(plasma, self.Z[batch[:, :1], None], self.A[batch, None])
            # ln Z is the ion's part of the ideal mixing, Σ Y ln(YZ/Y_e).
            f = total(ion_terms(ion, self.options, solid=False).values()).whole(plasma.T) + np.log(ion.Z)
            for key, c in f.terms.items():
                coefficients[key][batch] -= c

        neutrons = neutral_gas(plasma.power_law(plasma.rho_ye, density=1), plasma.T, Mixture({NEUTRON: 1.0}))
        assert neutrons is not None
        for key, c in neutrons.terms.items():
            coefficients[key][self.Z == 0] -= c
        return Taylor(coefficients, plasma.order)


class Matter:
    """The equilibrium at flat arrays of points, as series in ln(ρY_e) and ln T of the plasma's order."""

    def __init__(self, network: Network, plasma: Plasma, ye: Array, ln_weights: Taylor | None = None) -> None:
        """`ln_weights` are the network's in this plasma, for a caller who has them already."""
        self._network, self._plasma, self._ye = network, plasma, ye
        w = (ln_weights or network.ln_weights(plasma)) + np.log(ye)
        gamma_e = plasma.gamma_e if network.options.mixing_corrections else None
        self._minimum = minimise(w, network.Z, network.A, ye, gamma_e)
        self.nuclides = ColdThermal.only_thermal(self._minimum.f)  # F/kT for each nucleon, without the electrons
        if not (found := np.isfinite(self._minimum.f.value)).all():
            rho, T, ye = (values[np.argmin(found)] for values in (plasma.rho_ye / ye, plasma.T.value, ye))
            raise EostabError(f"no equilibrium was found at rho = {rho:.17g} g/cm^3, T = {T:.17g} K and ye = {ye:.17g}")

    @cached_property
    def mass_fractions(self) -> Array:
        """As [species, point]. One that a double would hold with few digits is 0."""
        ln_X = (self._minimum.ln_abundances + np.log(self._network.A)[:, None])[: len(self._network.species)]
        return np.exp(np.clip(ln_X, -690, 0)) * (ln_X > -690)

    def composition(self, electrons: Taylor, eta: Taylor) -> dict[str, Taylor]:
        """State's quantities of equilibrium, with 1/Ā as `inverse_abar` and ⟨Z^(5/3)⟩ as `coupling_factor`.

        `electrons` is F/(N_e kT) of all the electrons' terms, and `eta` their degeneracy. The results have the order of
        `eta`, which must be at most half of the plasma's.
        """
        network, minimum, ye, order = self._network, self._minimum, self._ye, eta.order
        Z, A = network.Z, network.A
        light = {name: (Z == charge) & (A == mass) for name, (charge, mass) in _LIGHT.items()}
        heavy = ~np.any(list(light.values()), axis=0)
        summands = {name: A * members for name, members in light.items()} | {
            "inverse_abar": np.ones_like(A),
            "ions": 1.0 * (Z > 0),
            "coupling_factor": Z ** (5 / 3),
            "nuclear_energy": network.data.mass_excess / ATOMIC_MASS,
            "heavy_fraction": A * heavy,
            "heavy_nuclei": 1.0 * heavy,
            "heavy_zbar": Z * heavy,
        }
        stacked = minimum.abundances.truncated(order).map(np.array(list(summands.values())).__matmul__)
        sums = {name: stacked.map(partial(np.take, indices=k, axis=0)) for k, name in enumerate(summands)}
        sums["coupling_factor"] /= sums.pop("ions")
        heavy_nuclei = sums.pop("heavy_nuclei") + (0.0 if heavy.any() else 1.0)
        sums |= {"heavy_abar": sums["heavy_fraction"] / heavy_nuclei, "heavy_zbar": sums["heavy_zbar"] / heavy_nuclei}

        # Turning a neutron into a hydrogen atom raises Y_e. At fixed ρ that also raises the electrons' density.
        mu, nu, kT = (series.truncated(order) for series in (minimum.mu, minimum.nu, self._plasma.T * BOLTZMANN))
        squeezing = (electrons + electrons.d_dx() + minimum.f.d_dx() / ye).truncated(order) - sums["inverse_abar"] / ye
        neutron = (mu - nu * ye) * (np.nan if network.has_one_ye else 1.0)
        return sums | {"mu_n": neutron * kT, "mu_p": (neutron + nu + squeezing - eta) * kT - ELECTRON_REST_ENERGY}

    def flags(self) -> Any:
        """Those that follow from the composition, ρ and T."""
        rho_ye, T = self._plasma.rho_ye, self._plasma.T.value
        rho, mixture = rho_ye / self._ye, _Stacked(self._network.species, self.mass_fractions)
        protons = sum(X for species, X in mixture.mass_fractions.items() if species.nuclide == (1, 1))
        # Protons weigh as much as neutrons, and are degenerate at the same density.
        commoner_nucleons = Mixture({NEUTRON: np.maximum(mixture.neutrons, protons)})
        causes = {
            Flag.SLOW_REACTIONS: T < EQUILIBRIUM_TEMPERATURE * (1 - 1e-12),
            # Above neutron drip, nuclei feel one another's size and the nucleons around them.
            Flag.NUCLEAR_DENSITY: rho > NEUTRON_DRIP,
            Flag.DEGENERATE_NEUTRONS: neutron_degeneracy(rho, T, commoner_nucleons) > 1,
        }
        return as_mask(causes) | range_flags(rho_ye, T, mixture, self._network.options, solid=False)


class _Stacked(Mixture):
    """A mixture whose ions make one batch. With hundreds of them, that makes each mean several times quicker."""

    def __init__(self, species: tuple[Species, ...], fractions: Array) -> None:
        super().__init__(dict(zip(species, fractions, strict=True)))
        Z, A = np.array([s.nuclide for s in species], float).T[..., None]
        ions = Z[:, 0] > 0
        self._Z, self._A, self._x = Z[ions], A[ions], fractions[ions] / (A[ions] * self.ions_per_nucleon)

    def batches(self, ndim: int = 0, size: int = 1) -> Iterator[tuple[Any, Any, Weighting]]:
        yield self._Z, self._A, lambda values: np.einsum("jn,jn->n", self._x, np.broadcast_to(values, self._x.shape))
