"""Model's State: the quantities that are computed at once, and the source of those that wait until they are read."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from eostab.autodiff.cold_thermal import total
from eostab.autodiff.dual import slopes_of
from eostab.autodiff.taylor import SECOND, VALUE, Order
from eostab.composition.mixture import AverageMixture, Mixture
from eostab.composition.nuclides import Species
from eostab.constants import ATOMIC_MASS, GAS_CONSTANT
from eostab.definitions.flags import Flag
from eostab.definitions.quantities import COMPOSITION_DERIVATIVES
from eostab.errors import InputError
from eostab.physics.free_energy import FreeEnergy, matter
from eostab.physics.leptons import lepton_density
from eostab.physics.melting import band_solid_fraction, latent_heat_is_negative, melting_temperature
from eostab.physics.options import Options
from eostab.physics.phases import electron_terms
from eostab.physics.plasma import Plasma
from eostab.physics.points import BLOCK, Block, Material, Points
from eostab.physics.term_kinds import RadiationTerm
from eostab.physics.terms import terms_of
from eostab.physics.terms.electrons import degeneracy
from eostab.physics.validity import as_mask, density_flags, near_melting, range_flags, runaway_matters
from eostab.physics.varied_mixture import VariedMixture, varied_average
from eostab.state import State

_AT_ONCE = ("free_energy", "pressure", "energy", "entropy", "cv", "dP_drho", "dP_dT", "de_drho", "eta", "coupling")
_OF_ELECTRONS = ("lepton_density", "electron_pressure", "gas_pressure", "deta_drho", "deta_dT")
_OF_AVERAGE_ION = ("dP_dabar", "dP_dzbar", "de_dabar", "de_dzbar")
_FIRST = Order(1, 1, 1)  # enough for F, P, e and s


def state_at(points: Points, material: Material, options: Options) -> State:
    """The State at points whose arrays no caller holds."""
    found = points.gather(partial(_at_once, options))
    known = {name: found.get(name, np.empty(0)) for name in _AT_ONCE}
    known |= {"rho": points.rho, "T": points.T, "solid_fraction": points.solid_fraction}
    if options.melting_width and points.rho.size:
        known["solid_fraction"] = band_solid_fraction(points.rho * points.mixture.ye, points.T, points.mixture, options)
    known["flags"] = found.get("flags", np.empty(0, np.uint32))
    shaped = {name: material.shaped(values) for name, values in known.items()}
    return State(shaped, LaterQuantities(points, material, options))


class LaterQuantities:
    """Computes a State's further quantities, a group at a time, when one of the group is first read."""

    portable = True  # it is pickled with the State

    def __init__(self, points: Points, material: Material, options: Options) -> None:
        self._points, self._material, self._options = points, material, options
        self._found: dict[Any, np.ndarray] = {}

    def __call__(self, name: str) -> Any:
        mixture, species, _ = self._material
        if name in ("ye", "abar", "zbar"):
            return self._material.shaped(getattr(mixture, name) if self._points.rho.size else 0.0)
        if name == "latent_heat":
            return self._result(name, _latent_heat)
        if name in _OF_ELECTRONS:
            return self._result(name, _of_electrons)
        if name in _OF_AVERAGE_ION:
            return self._material.shaped(np.nan) if species else self._result(name, _by_average_ion, BLOCK // 2)
        if name in COMPOSITION_DERIVATIVES:
            if not species:
                raise InputError(f"{name} needs a composition of species; an average ion has dP_dabar and the like")
            size = max(2 * BLOCK // len(species), 1)
            return {s.name: self._result((name, s), partial(_by_species, species), size) for s in species}
        return None

    def _result(self, key: Any, group: Callable[[Options, Block], dict[Any, Any]], size: int = BLOCK) -> Any:
        if key not in self._found:
            self._found |= self._points.gather(partial(group, self._options), size)
        return self._material.shaped(self._found.get(key, np.empty(0)))


def _at_once(options: Options, block: Block) -> dict[str, Any]:
    energy = FreeEnergy(block, options)
    state, plasma, mixture = energy.state_functions(), energy.plasma, block.mixture
    causes = {
        Flag.UNSTABLE: ~((state["pressure"] > 0) & (state["cv"] > 0) & (state["dP_drho"] > 0)),
        Flag.NEGATIVE_ENTROPY: state["entropy"] < 0,
        Flag.NEGATIVE_LATENT_HEAT: _negative_latent_heat(options, block),
        Flag.STABILIZED: energy.matter.stabilized,
        Flag.ANHARMONIC_RANGE: block.solid and runaway_matters(plasma.rho_ye, block.T, mixture, options, state["cv"]),
    }
    flags = as_mask(causes) | range_flags(plasma.rho_ye, block.T, mixture, options, block.solid)
    return state | {
        "eta": degeneracy(energy.electrons["electrons"], plasma.T).value,
        "coupling": plasma.gamma_e.value * mixture.coupling_factor,
        "flags": flags | density_flags(block.rho, block.T, mixture),
    }


def _negative_latent_heat(options: Options, block: Block) -> Any:
    rho_ye = np.atleast_1d(block.rho * block.mixture.ye)
    flagged = near_melting(block.T, melting_temperature(rho_ye, block.mixture, options))
    if flagged.any():
        near = np.flatnonzero(flagged)
        flagged[near] = latent_heat_is_negative(rho_ye[near], block.mixture.select(near), options)
    return flagged.reshape(np.shape(block.rho))


def _latent_heat(options: Options, block: Block) -> dict[str, Any]:
    """Only the terms that can differ between the phases are computed, so that no large part has to cancel."""
    if options.melting == "none":
        return {"latent_heat": 0.0}
    mixture, rho_ye = block.mixture, block.rho * block.mixture.ye
    options = replace(options, melting_width=0.0)
    T = melting_temperature(rho_ye, mixture, options)
    plasma = Plasma(rho_ye, T, Order(0, 1, 1))
    electrons = electron_terms(plasma, options, ideal_gas=False) if options.stabilize else {}
    liquid, solid = (matter(plasma, mixture, options, phase, electrons).terms for phase in (False, True))
    gap = total(term for name, term in liquid.items() if name not in electrons) - total(
        term for name, term in solid.items() if name not in electrons
    )
    # With F = cold + T thermal, e = cold − T ∂thermal/∂ln T. Where F is continuous, the gap in cold is −T thermal.
    cold = gap.cold.value if options.melting == "unmatched" else -T * gap.thermal.value
    return {"latent_heat": (cold - T * gap.thermal.derivative(0, 1)) * GAS_CONSTANT * mixture.ions_per_nucleon}


def _of_electrons(options: Options, block: Block) -> dict[str, Any]:
    energy = FreeEnergy(block, options, SECOND)
    plasma = energy.plasma
    eta = degeneracy(energy.electrons["electrons"], plasma.T)
    leptons = lepton_density(plasma, eta.truncated(VALUE)).value if options.pairs else plasma.rho_ye / ATOMIC_MASS
    gas = energy.names - {term.name for term in terms_of(RadiationTerm)}
    return {
        "lepton_density": leptons,
        "electron_pressure": energy.state_functions({"electrons"})["pressure"],
        "gas_pressure": energy.state_functions(gas)["pressure"],
        "deta_drho": eta.derivative(1, 0) / block.rho,
        "deta_dT": eta.derivative(0, 1) / block.T,
    }


def _by_average_ion(options: Options, block: Block) -> dict[str, Any]:
    assert isinstance(block.mixture, AverageMixture)
    slopes = _slopes(options, block, varied_average(block.mixture))
    return {f"d{of}_d{by}": slopes[of][row] for of in "Pe" for row, by in enumerate(("abar", "zbar"))}


def _by_species(species: tuple[Species, ...], options: Options, block: Block) -> dict[Any, Any]:
    slopes = _slopes(options, block, VariedMixture(block.mixture, species, np.size(block.rho)))
    return {(f"d{of}_dX", s): slopes[of][row] for of in "PeFs" for row, s in enumerate(species)}


def _slopes(options: Options, block: Block, varied: Mixture) -> dict[str, np.ndarray]:
    """The slopes of P, e, F and s in each direction of a varied mixture, along the first axis."""
    flat = Block(np.atleast_1d(block.rho), np.atleast_1d(block.T), varied, block.solid)
    state = FreeEnergy(flat, options, _FIRST).state_functions()
    names = {"P": "pressure", "e": "energy", "F": "free_energy", "s": "entropy"}
    return {of: slopes_of(state[name]).reshape(-1, *np.shape(block.rho)) for of, name in names.items()}
