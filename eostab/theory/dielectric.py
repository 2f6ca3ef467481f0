"""Jancovici's static dielectric function of degenerate electrons, at any relativity."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import hyp2f1

from eostab.constants import FINE_STRUCTURE
from eostab.inputs.arrays import Array
from eostab.physics.plasma import FERMI_RADIUS
from eostab.theory.arguments import checked

# The closed form loses a factor of y⁴ to cancellation. From here on the series' terms fall by 4 each.
_SERIES_FROM = 2.0
_SERIES_TERMS = 26


def susceptibility(y: ArrayLike, x_r: ArrayLike) -> Array:
    """ε − 1 of the electron gas at zero temperature and frequency (Jancovici 1962).

    Parameters
    ----------
    y : array_like
        Wave number over twice the Fermi wave number, k/(2 k_F).
    x_r : array_like
        Relativity parameter, p_F/(m_e c).

    Returns
    -------
    ndarray
        ε − 1, which keeps its relative accuracy where ε itself would round to 1.

    Examples
    --------
    >>> from eostab.theory import susceptibility
    >>> print(f"{susceptibility(y=0.5, x_r=1):.4f}")
    0.0108
    """
    y, x = checked(y=y, x_r=x_r)
    near, far = np.minimum(y, _SERIES_FROM), np.maximum(y, _SERIES_FROM)
    lindhard_factor = np.where(y < _SERIES_FROM, _closed_form(near, x), _series(far, x))
    return FINE_STRUCTURE / np.pi * np.hypot(1, 1 / x) / y**2 * lindhard_factor


def kohn_wavenumber(Z: float) -> float:
    """2 k_F a, where the slope of ε is infinite."""
    return 2 * FERMI_RADIUS * Z ** (1 / 3)


def thomas_fermi_wavenumber(Z: float, x_r: float) -> float:
    """k_TF a of degenerate electrons."""
    return kohn_wavenumber(Z) * np.sqrt(FINE_STRUCTURE / np.pi * np.hypot(1, 1 / x_r))


def _closed_form(y: Array, x: Array) -> Array:
    """(ε − 1)(k/k_TF)², rearranged so that nothing cancels at small x, small y or y = 1.

    Jancovici's second logarithm, ln|(yγ + W)/(yγ − W)|, is his first plus twice `log_shift`. The first then has a
    coefficient that holds the factors x² and 1 − y.
    """
    gamma, w = np.hypot(1, x), np.hypot(1, x * y)
    gap = (1 - y) * (1 + y) / (gamma + w)  # (γ − W)/x²
    log_ratio = np.log1p(2 * np.minimum(y, 1) / np.where(y == 1, 1, np.abs(1 - y)))
    log_shift = np.log1p(x**2 * y * (1 / (gamma + 1) + y / (w + 1)) / (1 + y))
    return 2 / 3 + (
        gap * (3 + x**2 * gap * (gamma + 2 * w)) * log_ratio / (2 * y)
        + (2 * y**2 - 1 / x**2) * w * log_shift / y
        - 2 * y**2 * x * np.arcsinh(x)
    ) / (3 * gamma)


def _series(y: Array, x: Array) -> Array:
    """(ε − 1)(k/k_TF)² in powers of 1/y², from the integral over the Fermi sphere. Every term is positive."""
    moments = _fermi_sphere_moments(x, _SERIES_TERMS + 2)
    total = np.zeros(())
    for n in range(_SERIES_TERMS, 0, -1):
        total = (total + (moments[n] + 2 * x**2 * moments[n + 1] / (2 * n + 1)) / (2 * n - 1)) / y**2
    return total / np.hypot(1, x)


def _fermi_sphere_moments(x: Array, count: int) -> list[Array]:
    """∫₀¹ s²ⁿ ds/√(1 + x²s²) for n below `count`. Their recurrence is stable upwards for x > 1, else downwards."""
    small, large = np.minimum(x, 1), np.maximum(x, 1)
    rising = [np.arcsinh(large) / large]
    falling = [hyp2f1(0.5, 1, count + 0.5, small**2 / (1 + small**2)) / ((2 * count - 1) * np.hypot(1, small))]
    for n, m in zip(range(1, count), range(count - 1, 0, -1), strict=True):
        rising.append((np.hypot(1, large) - (2 * n - 1) * rising[-1]) / (2 * n * large**2))
        falling.append((np.hypot(1, small) - 2 * m * small**2 * falling[-1]) / (2 * m - 1))
    return [np.where(x > 1, up, down) for up, down in zip(rising, reversed(falling), strict=True)]
