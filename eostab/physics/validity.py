"""Where the fits do not hold, by cause. docs/background/physics.md gives the reason for each bound."""

from collections.abc import Callable
from typing import Any

import numpy as np

from eostab.autodiff.cold_thermal import ColdThermal
from eostab.autodiff.taylor import VALUE, Order
from eostab.composition.mixture import Mixture
from eostab.constants import GAS_CONSTANT
from eostab.definitions import bounds
from eostab.definitions.flags import Flag
from eostab.physics.options import Options
from eostab.physics.phases import melting_coupling
from eostab.physics.plasma import Ion, Plasma
from eostab.physics.terms.anharmonic import ANHARMONIC_CORRECTIONS, runaway
from eostab.physics.terms.neutrons import neutron_degeneracy

QUANTUM_LIMIT = {"none": 1.0, "wigner_kirkwood": 3.0, "bc2022": 30.0}  # the liquid's largest T_p/T
_ROUNDING = 1 + 1e-12  # keeps the ends of a range inside it


def range_flags(rho_ye: Any, T: Any, mixture: Mixture, options: Options, solid: bool) -> Any:
    """The flags that follow from the plasma parameters alone."""
    plasma = Plasma(rho_ye, T, VALUE)
    ions = list(plasma.ions(mixture))

    def mean(of_ion: Callable[[Ion], Any]) -> Any:
        return sum(weigh(of_ion(ion)) for ion, weigh in ions)

    def many(condition: Callable[[Ion], Any], share: float = bounds.TRACE_SHARE) -> Any:
        return mean(condition) > share

    coupling = plasma.gamma_e.value * mixture.coupling_factor
    # Electrons that may be bound and all particles, for each ion.
    bound = mean(lambda ion: ion.Z * ((T < bounds.ATOMS_TEMPERATURE * ion.Z**2) & (rho_ye < ion.Z**3)))
    particles = (mixture.ye + 1 / mixture.abar) / mixture.ions_per_nucleon
    too_heavy = mixture.mean_charge > bounds.SCREENING_CHARGE * _ROUNDING
    causes = {
        Flag.PARTIAL_IONIZATION: bound > bounds.ATOMS_SHARE * particles,
        Flag.ION_EXCHANGE: many(lambda ion: ion.R_S.value < np.minimum(2 * ion.gamma.value, bounds.EXCHANGE_COUPLING)),
        Flag.UNTESTED_RANGE: untested(rho_ye, T),
    }
    if solid:
        causes[Flag.SCREENING_RANGE] = (plasma.x.value < bounds.SOLID_SCREENING_RELATIVITY) | too_heavy
        causes[Flag.LIGHT_ION_CRYSTAL] = many(
            lambda ion: (ion.Z < bounds.LIGHT_ION_CHARGE) & (ion.eta.value > 1), bounds.LIGHT_ION_SHARE
        )
        causes[Flag.ANHARMONIC_RANGE] = (
            mean(lambda ion: (bounds.WEAKEST_CRYSTAL / ion.gamma.value) ** 3) > 1
            if options.anharmonic_cubic
            else many(lambda ion: ion.gamma.value < bounds.WEAKEST_CRYSTAL, options.guard.weak_share)
        )
    else:
        beyond_fit = (coupling > 1) & ((plasma.r_s.value > 1) | too_heavy)
        causes[Flag.SCREENING_RANGE] = beyond_fit | (coupling > _strongest_liquid(mixture, options))
        causes[Flag.QUANTUM_LIQUID] = many(lambda ion: ion.eta.value > QUANTUM_LIMIT[options.quantum_liquid])
    return as_mask(causes)


def _strongest_liquid(mixture: Mixture, options: Options) -> Any:
    if options.melting == "none":
        return bounds.LIQUID_FIT_END
    # A table continues the liquid's surface far into the crystal, and those nodes should lend no flag to real liquid.
    return np.where(melting_coupling(mixture, options) > bounds.SUPERCOOLED, bounds.SUPERCOOLED, np.inf)


def untested(rho_ye: Any, T: Any) -> Any:
    """Outside the range of the reference data."""
    dense_enough, hot_enough = rho_ye * _ROUNDING > bounds.LEAST_TESTED_DENSITY, T * _ROUNDING > bounds.LEAST_TESTED_T
    below_top = (rho_ye < bounds.GREATEST_TESTED_DENSITY * _ROUNDING) & (T < bounds.GREATEST_TESTED_T * _ROUNDING)
    return np.logical_not(dense_enough & hot_enough & below_top)


def density_flags(rho: Any, T: Any, mixture: Mixture) -> Any:
    """The flags that need the whole density. A table stores neither: a lookup adds them itself."""
    densest = np.where(mixture.neutrons < bounds.TRACE_SHARE, bounds.NEUTRON_DRIP, bounds.NUCLEAR_DENSITY)
    return as_mask(
        {
            Flag.NUCLEAR_DENSITY: rho > densest,
            Flag.DEGENERATE_NEUTRONS: neutron_degeneracy(rho, T, mixture) > 1,
        }
    )


def runaway_matters(rho_ye: Any, T: Any, mixture: Mixture, options: Options, cv: Any) -> Any:
    """Where bounding a crystal's anharmonic term would move its `cv`, in erg/(g K), by about 1% or more."""
    if not options.anharmonic_cubic:
        return False
    fit = ANHARMONIC_CORRECTIONS[options.anharmonic]
    plasma = Plasma(rho_ye, T, Order(0, 2, 2))
    (part,) = plasma.mean(mixture, lambda ion: {"": ColdThermal.only_thermal(runaway(fit(ion).thermal))}).values()
    own_cv = (part.thermal.derivative(0, 1) + part.thermal.derivative(0, 2)) * (GAS_CONSTANT * mixture.ions_per_nucleon)
    return np.abs(own_cv) > bounds.RUNAWAY_SHARE * np.abs(cv)


def near_melting(T: Any, melting_temperature: Any) -> Any:
    """Where a negative latent heat is flagged."""
    factor = bounds.NEAR_MELTING_FACTOR
    return (T < factor * melting_temperature) & (factor * T > melting_temperature)


def as_mask(causes: dict[Flag, Any]) -> Any:
    """The flags whose conditions hold, as bits."""
    return sum((np.asarray(holds) * np.uint32(flag) for flag, holds in causes.items()), np.uint32(0))
