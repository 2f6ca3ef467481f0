"""Quadrature rules for integrals over the Fermi distribution, in x = kinetic energy/kT."""

from cmath import sqrt as complex_sqrt
from functools import cache
from math import asinh, ceil, pi, sin, sinh, sqrt
from typing import Any

import numpy as np

from eostab.inputs.arrays import Array

# Points share a rule when η is in one of these bands and τ = kT/(m_e c²) in one band of _TAU_RATIO.
_ETA_BANDS = np.array([-8.0, 0.0, 4.0, 10.0, 22.0, 40.0])
_LOWEST_TAU_BAND = 0.2
_TAU_RATIO = 64.0
_ACCURACY = 40.0  # the rules' errors fall as exp(−_ACCURACY)
_TAIL = 44.0  # the integrals end this many kT above the Fermi level


def rule_number(eta: Any, tau: Any) -> Any:
    """Which rule serves each point, for η below 40."""
    tau_band = np.maximum(np.ceil(np.log(tau / _LOWEST_TAU_BAND) / np.log(_TAU_RATIO)), 0).astype(int)
    return tau_band * len(_ETA_BANDS) + np.searchsorted(_ETA_BANDS, eta)


@cache
def fermi_rule(number: int) -> tuple[Array, Array]:
    """Nodes x and weights, as columns, for ∫ dx over integrands that start as x^(1/2) or x^(3/2).

    These are even in t = √x, so the midpoint rule converges exponentially, at a rate set by the singularity
    nearest to the real axis. The Fermi function's pole at t² = η + iπ sets the step. The momentum's branch point
    at t² = −2/τ comes close to the origin in hot gas, so the map t = A arsinh(s sinh v) crowds the nodes there.
    """
    tau_band, eta_band = divmod(number, len(_ETA_BANDS))
    eta, tau = _ETA_BANDS[eta_band], _LOWEST_TAU_BAND * _TAU_RATIO**tau_band
    t_step = 2 * pi * complex_sqrt(complex(eta, pi)).imag / (_ACCURACY + max(-eta, 0))
    v_step = pi**2 / _ACCURACY
    A = t_step / v_step
    s = sin(min(sqrt(2 / tau) / A, pi / 2))
    v_end = asinh(sinh(sqrt(max(eta, 0) + _TAIL) / A) / s)

    v = (np.arange(ceil(v_end / v_step)) + 0.5)[:, None] * v_step
    t = A * np.arcsinh(s * np.sinh(v))
    dt = t_step * s * np.cosh(v) / np.hypot(1, s * np.sinh(v))
    return t**2, 2 * t * dt


@cache
def fermi_surface_rule() -> list[tuple[float, float]]:
    """Pairs (y², weight) of the four-point Gauss rule for ∫₀^∞ h(y²) y dy/(e^y + 1).

    It sums the first eight terms of the Sommerfeld expansion exactly.
    """
    bernoulli = np.array([1 / 6, 1 / 30, 1 / 42, 1 / 30, 5 / 66, 691 / 2730, 7 / 6, 3617 / 510])  # |B_2m|
    m = np.arange(1, 9)
    moments = (1 - 2.0 ** (1 - 2 * m)) * (2 * pi) ** (2 * m) * bernoulli / (4 * m)
    hankel = np.array([moments[k : k + 4] for k in range(4)])
    nodes = np.polynomial.polynomial.polyroots([*np.linalg.solve(hankel, -moments[4:]), 1.0])
    weights = np.linalg.solve(np.vander(nodes, increasing=True).T, moments[:4])
    return list(zip(nodes.tolist(), weights.tolist(), strict=True))
