"""The terms of the free energy put together, for matter in one phase."""

from typing import Any, NamedTuple

import numpy as np

from eostab.autodiff.cold_thermal import ColdThermal, Terms, added, total, zero
from eostab.autodiff.taylor import SECOND, Order, Taylor
from eostab.composition.mixture import Mixture
from eostab.constants import GAS_CONSTANT
from eostab.physics.melting import MeltingLine, in_band
from eostab.physics.options import Options
from eostab.physics.phases import electron_terms, liquid_terms, solid_terms
from eostab.physics.plasma import Plasma
from eostab.physics.points import Block
from eostab.physics.stabilization import stabilization
from eostab.physics.term_kinds import ElectronTerm, IdealMixtureTerm, RadiationTerm
from eostab.physics.terms import all_terms, terms_of
from eostab.physics.thermodynamics import state_functions


class Matter(NamedTuple):
    """The charged particles' terms as F/(N_i kT), without the ideal mixing, and where `stabilize` changed them."""

    terms: Terms
    stabilized: Any


def matter(
    plasma: Plasma, mixture: Mixture, options: Options, solid: bool, electrons: Terms, itemized: bool = False
) -> Matter:
    """The `electron_terms` are passed in because phases and compositions share them.

    With `itemized`, terms that the melting shift cancels are computed all the same, so that their shares can be shown.
    """
    terms = {name: term * mixture.mean_charge for name, term in electrons.items()}
    cold_mixing = itemized or options.melting == "unmatched"
    terms |= solid_terms(plasma, mixture, options, cold_mixing) if solid else liquid_terms(plasma, mixture, options)
    banded = np.any(in_band(plasma.rho_ye, plasma.T.value, mixture, options))
    shifted = solid and options.melting == "continuous"
    line = (
        MeltingLine(plasma, mixture, options, itemized) if banded or shifted or (solid and options.stabilize) else None
    )
    if line and shifted:
        terms = added(terms, {"melting_shift": line.shift})
    if line and banded:
        terms = added(terms, {"melting_shift": line.rounding(line.latent_heat, solid)})
    if not options.stabilize:
        return Matter(terms, False)
    terms["stabilization"], changed = stabilization(plasma, mixture, options, solid, terms, line)
    return Matter(terms, changed)


def background_pressures(T: Taylor, options: Options) -> dict[str, Taylor]:
    """The pressures that do not depend on density, dyn/cm², by the term to which each belongs."""
    return {
        term.name: term.pressure(T, options)
        for term in all_terms()
        if isinstance(term, ElectronTerm | RadiationTerm) and term.pressure
    }


def background_pressure(T: Taylor, options: Options) -> Taylor:
    """Their sum, P₀."""
    return sum(background_pressures(T, options).values(), zero(T.order))


class FreeEnergy:
    """Every term at a block of points, as series of one order in ln ρ and ln T."""

    def __init__(self, block: Block, options: Options, order: Order = SECOND, itemized: bool = False) -> None:
        self._block = block
        self.plasma = Plasma(block.rho * block.mixture.ye, block.T, order)
        self.electrons = electron_terms(self.plasma, options)
        self.matter = matter(self.plasma, block.mixture, options, block.solid, self.electrons, itemized)
        self._pressures = background_pressures(self.plasma.T, options)
        rho = self.plasma.power_law(block.rho, density=1)
        ideal = {term.name: term.formula(rho, self.plasma.T, block.mixture) for term in terms_of(IdealMixtureTerm)}
        self._ideal = {name: ColdThermal.only_thermal(f) for name, f in ideal.items() if f is not None}

    @property
    def names(self) -> set[str]:
        """Of the terms that are present."""
        return {*self.matter.terms, *self._ideal, *self._pressures}

    def state_functions(self, names: set[str] | None = None) -> dict[str, Any]:
        """State's basic quantities, from all the terms or from those named."""

        def chosen(terms: dict[str, Any]) -> list[Any]:
            return [term for name, term in terms.items() if names is None or name in names]

        nothing = zero(self.plasma.order)
        per_ion = total([ColdThermal(nothing, nothing), *chosen(self.matter.terms)])
        per_nucleon = total([per_ion * self._block.mixture.ions_per_nucleon, *chosen(self._ideal)])
        background = sum(chosen(self._pressures), nothing)
        return state_functions(self._block.rho, self._block.T, per_nucleon * GAS_CONSTANT, background)
