"""Switches that are exactly off on one side and have every derivative continuous."""

from typing import Any

import numpy as np

from eostab.autodiff.taylor import Taylor, where
from eostab.definitions.bounds import SWITCH_ONSET as ONSET


def step(z: Taylor) -> Taylor:
    """exp(−1/z) for z > 0, which rises from 0 to 1."""
    on = z.value > ONSET
    return (-1 / where(on, z, 1.0)).exp() * np.asarray(on, dtype=float)


def ramp(z: Taylor) -> Taylor:
    """z exp(−1/z) for z > 0: convex, with a slope that rises from 0 to 1, and just above z − 1 for large z."""
    return z * step(z)


def fade(z: Any) -> Any:
    """exp(−ramp(z)) of plain numbers, which falls from 1 to 0."""
    z = np.maximum(z, ONSET)
    return np.exp(-z * np.exp(-1 / z))
