"""`Model`: the equation of state, evaluated directly from the physics."""

from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eostab.autodiff.cold_thermal import ColdThermal, total, zero
from eostab.autodiff.taylor import SECOND, VALUE
from eostab.constants import GAS_CONSTANT
from eostab.flags import Flag
from eostab.inputs import Composition
from eostab.physics.free_energy import Matter, background_pressure, background_pressures, matter
from eostab.physics.mixture import ideal_mixing
from eostab.physics.options import Options, resolve_options
from eostab.physics.parameters import PlasmaParameters
from eostab.physics.phases import latent_heat_is_negative, melting_temperature
from eostab.physics.plasma import Plasma
from eostab.physics.points import Block, Points
from eostab.physics.shares import TERMS, Share
from eostab.physics.terms.electrons import degeneracy, ideal_electrons
from eostab.physics.terms.exchange import EXCHANGE_CORRELATION
from eostab.physics.thermodynamics import state_functions
from eostab.physics.validity import as_mask, near_melting, range_flags
from eostab.state import State

_COMPUTED = ("free_energy", "pressure", "energy", "entropy", "cv", "dP_drho", "dP_dT", "de_drho")
_COMPUTED_TOO = ("eta", "coupling", "solid_fraction")


class Model:
    """Fully ionised plasma after Potekhin & Chabrier (2000) and its updates.

    Parameters
    ----------
    preset : {"pc2022", "pc2010", "pc2000"}
        Chooses each of the last five arguments that is left as None.
    lattice : {"bcc", "fcc"}
    melting : {"continuous", "unmatched"}
        Whether the crystal's free energy is shifted to meet the liquid's on the melting line.
    pairs, radiation : bool
        Whether positrons and photons are included.
    stabilize : bool
        Change the free energy where the fits would be unstable. A numerical guard, and no model of atoms.
    gamma_melt : float
        Matter is solid where the mean Coulomb coupling is at least this.
    liquid_fit : {"caillol", "dewitt_slattery"}
    quantum_liquid : {"bc2022", "wigner_kirkwood", "none"}, optional
    anharmonic : {"bc2022", "pc2010", "classical"}, optional
    solid_screening : {"pc2010", "pc2000"}, optional
    exchange_correlation : {"nonrelativistic", "relativistic_blend"}, optional
    mixing_corrections : bool, optional
    """

    def __init__(
        self,
        preset: str = "pc2022",
        lattice: str = "bcc",
        melting: str = "continuous",
        pairs: bool = True,
        radiation: bool = True,
        stabilize: bool = False,
        *,
        gamma_melt: float = 175.0,
        liquid_fit: str = "caillol",
        quantum_liquid: str | None = None,
        anharmonic: str | None = None,
        solid_screening: str | None = None,
        exchange_correlation: str | None = None,
        mixing_corrections: bool | None = None,
        solid_mixing: str = "pc2010",
    ) -> None:
        self._options = resolve_options(
            preset=preset,
            lattice=lattice,
            melting=melting,
            pairs=pairs,
            radiation=radiation,
            stabilize=stabilize,
            gamma_melt=gamma_melt,
            liquid_fit=liquid_fit,
            quantum_liquid=quantum_liquid,
            anharmonic=anharmonic,
            solid_screening=solid_screening,
            exchange_correlation=exchange_correlation,
            mixing_corrections=mixing_corrections,
            solid_mixing=solid_mixing,
        )

    @property
    def options(self) -> Options:
        """The arguments, with the preset's choices filled in."""
        return self._options

    def __repr__(self) -> str:
        plain = asdict(resolve_options(preset=self.options.preset))
        changed = (f", {name}={value!r}" for name, value in asdict(self.options).items() if value != plain[name])
        return f"Model(preset={self.options.preset!r}{''.join(changed)})"

    def evaluate(self, rho: ArrayLike, T: ArrayLike, composition: Composition) -> State:
        """The state at each point.

        Parameters
        ----------
        rho : array_like
            Density, g/cm³.
        T : array_like
            Temperature, K.
        composition : mapping of str to array_like
            Mass fractions that sum to 1, as in ``{"c12": 0.5, "o16": 0.5}``. All arrays broadcast together.
        """
        points = Points(rho, T, composition)
        results: dict[str, np.ndarray] = {name: np.empty(points.size) for name in _COMPUTED + _COMPUTED_TOO}
        results["flags"] = np.empty(points.size, np.uint32)
        for block in points.blocks(self.options):
            for name, values in self._evaluate_block(block).items():
                results[name][block.where] = values
        results |= {"rho": points.rho, "T": points.T}
        return State({name: points.shaped(values) for name, values in results.items()})

    def shares(self, rho: ArrayLike, T: ArrayLike, composition: Composition) -> dict[str, Share]:
        """Each term's part of F, e, P, s and c_V, for the arguments of `evaluate`.

        Every term is listed, with zeros where it is absent, and the parts add up to the State's values.
        """
        points = Points(rho, T, composition)
        results = {term: np.zeros((len(Share._fields), points.size)) for term in TERMS}
        nothing = zero(SECOND)
        for block in points.blocks(self.options):
            plasma, _, (terms, _) = self._free_energy(block)
            pressures = background_pressures(plasma.T, self.options)
            for term in terms | pressures:
                specific = terms.get(term, ColdThermal(nothing, nothing)) * (
                    GAS_CONSTANT * block.mixture.ions_per_nucleon
                )
                functions = state_functions(block.rho, block.T, specific, pressures.get(term, nothing))
                for row, name in zip(results[term], Share._fields, strict=True):
                    row[block.where] = functions[name]
        return {term: Share(*map(points.shaped, rows)) for term, rows in results.items()}

    def plasma_parameters(self, rho: ArrayLike, T: ArrayLike, composition: Composition) -> PlasmaParameters:
        """r_s, x_r, Γ, θ and T_p/T, for the arguments of `evaluate`."""
        points = Points(rho, T, composition)
        results = np.empty((len(PlasmaParameters._fields), points.size))
        for block in points.blocks(self.options):
            plasma = Plasma(block.rho * block.mixture.ye, block.T, VALUE)
            results[:, block.where] = PlasmaParameters(
                r_s=plasma.r_s.value,
                x_r=plasma.x.value,
                coupling=plasma.gamma_e.value * block.mixture.coupling_factor,
                theta=block.T / plasma.fermi_temperature.value,
                Tp_over_T=sum(x * ion.eta.value for ion, x in plasma.ions(block.mixture)),
            )
        return PlasmaParameters(*map(points.shaped, results))

    def melting_temperature(self, rho: ArrayLike, composition: Composition) -> Any:
        """The temperature, K, at and below which matter of density `rho`, g/cm³, is solid."""
        points = Points(rho, 1.0, composition)
        result = np.empty(points.size)
        for block in points.blocks(self.options):
            result[block.where] = melting_temperature(block.rho * block.mixture.ye, block.mixture, self.options)
        return points.shaped(result)

    def _free_energy(self, block: Block) -> tuple[Plasma, ColdThermal, Matter]:
        plasma = Plasma(block.rho * block.mixture.ye, block.T, SECOND)
        electrons = ideal_electrons(plasma, self.options.pairs)
        exchange = EXCHANGE_CORRELATION[self.options.exchange_correlation](plasma)
        found = matter(plasma, block.mixture, self.options, block.solid, electrons, exchange)
        found.terms["ideal_mixing"] = ColdThermal.only_thermal(zero(SECOND) + ideal_mixing(block.mixture))
        return plasma, electrons, found

    def _evaluate_block(self, block: Block) -> dict[str, Any]:
        plasma, electrons, (terms, stabilized) = self._free_energy(block)
        specific = total(terms.values()) * (GAS_CONSTANT * block.mixture.ions_per_nucleon)
        state = state_functions(block.rho, block.T, specific, background_pressure(plasma.T, self.options))
        causes = {
            Flag.UNSTABLE: ~((state["pressure"] > 0) & (state["cv"] > 0) & (state["dP_drho"] > 0)),
            Flag.NEGATIVE_ENTROPY: state["entropy"] < 0,
            Flag.NEGATIVE_LATENT_HEAT: self._negative_latent_heat(block),
            Flag.STABILIZED: stabilized,
        }
        return state | {
            "eta": degeneracy(electrons, plasma.T).value,
            "coupling": plasma.gamma_e.value * block.mixture.coupling_factor,
            "solid_fraction": float(block.solid),
            "flags": as_mask(causes) | range_flags(plasma.rho_ye, block.T, block.mixture, self.options, block.solid),
        }

    def _negative_latent_heat(self, block: Block) -> Any:
        rho_ye = np.atleast_1d(block.rho * block.mixture.ye)
        flagged = near_melting(block.T, melting_temperature(rho_ye, block.mixture, self.options))
        if flagged.any():
            near = np.flatnonzero(flagged)
            flagged[near] = latent_heat_is_negative(rho_ye[near], block.mixture.select(near), self.options)
        return flagged.reshape(np.shape(block.rho))
