"""The ideal entropy of mixing at fixed electron density, which gives thin gas the Sackur-Tetrode entropy."""

from typing import Any

import numpy as np

from eostab.autodiff.cold_thermal import zero
from eostab.autodiff.taylor import Taylor
from eostab.composition.mixture import Mixture
from eostab.physics.term_kinds import IdealMixtureTerm


def ideal_mixing(mixture: Mixture) -> Any:
    """Σ x ln(xZ/⟨Z⟩), as F/(N_i kT). It takes each ion from the density that it would have alone to its own."""
    return mixture.mean_log_fraction + (mixture.mean(np.log) - np.log(mixture.mean_charge))


def _for_each_nucleon(rho: Taylor, T: Taylor, mixture: Mixture) -> Taylor:
    return zero(T.order) + ideal_mixing(mixture) * mixture.ions_per_nucleon


TERM = IdealMixtureTerm("ideal_mixing", "ideal entropy of mixing", _for_each_nucleon)
