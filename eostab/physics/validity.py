"""Where the fits do not hold, by cause. docs/background/physics.md gives the reason for each bound."""

from typing import Any

import numpy as np

from eostab.autodiff.taylor import VALUE
from eostab.composition.mixture import Mixture
from eostab.flags import Flag
from eostab.physics.options import Options
from eostab.physics.plasma import Plasma

_TRACE = 1e-3  # species that together have a smaller number fraction raise no flag of their own
QUANTUM_LIMIT = {"none": 1.0, "wigner_kirkwood": 3.0, "bc2022": 30.0}  # the liquid's largest T_p/T
_ROUNDING = 1 + 1e-12  # keeps the ends of a range inside it


def range_flags(rho_ye: Any, T: Any, mixture: Mixture, options: Options, solid: bool) -> Any:
    """The flags that follow from the plasma parameters alone."""
    plasma = Plasma(rho_ye, T, VALUE)
    ions = plasma.ions(mixture)

    def many(condition: Any) -> Any:
        return sum(x * condition(ion) for ion, x in ions) > _TRACE

    mean_Z2 = mixture.mean(lambda Z: Z**2)
    coupling = plasma.gamma_e.value * mixture.coupling_factor
    tested = (rho_ye * _ROUNDING > 1e-12) & (rho_ye < 1e15 * _ROUNDING) & (T * _ROUNDING > 1e3) & (T < 1e13 * _ROUNDING)
    causes = {
        Flag.PARTIAL_IONIZATION: (T < 1e5 * mean_Z2) & (rho_ye < mixture.mean_charge * mean_Z2),
        Flag.ION_EXCHANGE: many(lambda ion: ion.R_S.value < np.minimum(2 * ion.gamma.value, 175)),
        Flag.UNTESTED_RANGE: np.logical_not(tested),
    }
    if solid:
        causes[Flag.SCREENING_RANGE] = (plasma.x.value < 0.01) | many(
            lambda ion: (ion.Z > 92) | ((ion.Z > 30) & (ion.eta.value > 1))
        )
        causes[Flag.LIGHT_ION_CRYSTAL] = many(lambda ion: (ion.Z < 3) & (ion.eta.value > 1))
        causes[Flag.ANHARMONIC_RANGE] = sum(x * (80 / ion.gamma.value) ** 3 for ion, x in ions) > 1
    else:
        beyond_fit = (plasma.r_s.value > 1) | many(lambda ion: ion.Z > 30)
        causes[Flag.SCREENING_RANGE] = (coupling > 1) & beyond_fit
        if options.gamma_melt > 300:  # otherwise only the liquid's continuation into the crystal gets there
            causes[Flag.SCREENING_RANGE] = causes[Flag.SCREENING_RANGE] | (coupling > 300)
        causes[Flag.QUANTUM_LIQUID] = many(lambda ion: ion.eta.value > QUANTUM_LIMIT[options.quantum_liquid])
    return as_mask(causes)


def near_melting(T: Any, melting_temperature: Any) -> Any:
    """Where a negative latent heat is flagged."""
    return (T < 2 * melting_temperature) & (2 * T > melting_temperature)


def as_mask(causes: dict[Flag, Any]) -> Any:
    return sum(np.asarray(holds) * np.uint16(flag) for flag, holds in causes.items())
