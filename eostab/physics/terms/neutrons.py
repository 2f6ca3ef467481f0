"""Particles without charge, as a Boltzmann gas without spin: free neutrons, or the neutral part of an average ion."""

from math import log, pi
from typing import Any

import numpy as np

from eostab.autodiff.dual import Dual, x_log_x
from eostab.autodiff.taylor import Taylor
from eostab.composition.mixture import AverageMixture, Mixture
from eostab.constants import ATOMIC_MASS, BOLTZMANN, PLANCK
from eostab.physics.term_kinds import IdealMixtureTerm

# nλ³ of particles of mass m_u at 1 g/cm³ and 1 K, where λ = h/√(2π m kT).
_UNIT_DEGENERACY = (PLANCK**2 / (2 * pi * ATOMIC_MASS * BOLTZMANN)) ** 1.5 / ATOMIC_MASS


def neutron_degeneracy(rho: Any, T: Any, mixture: Mixture) -> Any:
    """n_n λ³. A Boltzmann gas needs it to be below 1."""
    return _UNIT_DEGENERACY * mixture.neutrons * rho / (T**1.5 * mixture.neutron_mass**2.5)


def neutral_gas(rho: Taylor, T: Taylor, mixture: Mixture) -> Taylor | None:
    """F/kT for each nucleon: Y_n [ln(n_n λ³) − 1]."""
    if isinstance(mixture, AverageMixture):
        # One gas of mass Ā at the whole density, less what `ideal_ions` has counted for the ions at their own.
        ions = mixture.ionized_share
        whole_gas = _boltzmann(rho, T) - 2.5 * np.log(mixture.abar)
        return (whole_gas * (1 - ions) - x_log_x(ions)) / mixture.abar
    if isinstance(mixture.neutrons, Dual) or np.any(mixture.neutrons):
        mass = mixture.neutron_mass
        return ((_boltzmann(rho, T) - 2.5 * log(mass)) * mixture.neutrons + x_log_x(mixture.neutrons)) / mass
    return None


def _boltzmann(rho: Taylor, T: Taylor) -> Taylor:
    """ln(nλ³) − 1 if all the mass were in particles of mass m_u."""
    return rho.log() - 1.5 * T.log() + (log(_UNIT_DEGENERACY) - 1)


TERM = IdealMixtureTerm("neutrons", "free neutrons, or the neutral part of an average ion", neutral_gas)
