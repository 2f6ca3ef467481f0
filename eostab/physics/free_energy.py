"""The free energy of matter in one phase: every term but the background pressure and the ideal mixing."""

from typing import Any, NamedTuple

from eostab.autodiff.cold_thermal import ColdThermal, zero
from eostab.autodiff.taylor import Taylor
from eostab.composition.mixture import Mixture
from eostab.physics.options import Options
from eostab.physics.phases import Terms, liquid_terms, melting_shift, solid_terms
from eostab.physics.plasma import Plasma
from eostab.physics.stabilization import stabilization
from eostab.physics.terms.electrons import pair_pressure, photon_pressure


class Matter(NamedTuple):
    terms: Terms
    stabilized: Any  # where `stabilize` changed the state


def matter(
    plasma: Plasma, mixture: Mixture, options: Options, solid: bool, electrons: ColdThermal, exchange: ColdThermal
) -> Matter:
    """The two electron terms, which are per electron, are passed in because phases and compositions share them."""
    terms = {"electrons": electrons * mixture.mean_charge, "exchange_correlation": exchange * mixture.mean_charge}
    terms |= (solid_terms if solid else liquid_terms)(plasma, mixture, options)
    if solid and options.melting == "continuous":
        terms["melting_shift"] = melting_shift(plasma, mixture, options)
    if not options.stabilize:
        return Matter(terms, False)
    terms["stabilization"], changed = stabilization(plasma, mixture, options, solid, terms)
    return Matter(terms, changed)


def background_pressures(T: Taylor, options: Options) -> dict[str, Taylor]:
    """The pressures that do not depend on density, dyn/cm², by the term to which each belongs."""
    return {
        "electrons": pair_pressure(T) if options.pairs else zero(T.order),
        "photons": photon_pressure(T) if options.radiation else zero(T.order),
    }


def background_pressure(T: Taylor, options: Options) -> Taylor:
    """Their sum, P₀."""
    return sum(background_pressures(T, options).values(), zero(T.order))
