"""The liquid's correction to linear mixing as a function of six sums over the ions, with its derivatives by them.

It is the formula of `terms/mixing_correction.py`, for a composition that is itself a series in ln ρ and ln T. As there,
charges are taken about the integer `centre` nearest to ⟨Z⟩, so that traces in a nearly pure element keep their digits.
"""

from math import sqrt
from typing import Any

import numpy as np

from eostab.autodiff.dual import Dual, slopes_of
from eostab.autodiff.taylor import Order, Taylor
from eostab.inputs.arrays import Array

SUMS = 6
_LINE = Order(1, 0, 1)


def summands(Z: Array, centre: Array) -> Array:
    """What an ion adds to each sum, as [sum, charge, point]."""
    Z, offset = np.broadcast_arrays(Z[:, None], Z[:, None] - centre)
    above = _above_tangent(offset, np.sqrt(Z + 1), centre)
    return np.array([np.ones_like(Z), offset, offset**2, Z * above, Z**2.5, Z ** (5 / 3)])


def correction(sums: Taylor, centre: Array, gamma_e: Taylor) -> Taylor:
    """F/kT for each nucleon. The coefficients of `sums` are [sum, point]."""
    return _correction([sums.map(lambda c, k=k: c[k]) for k in range(SUMS)], centre, gamma_e)  # type: ignore[misc]


def gradient(sums: Taylor, centre: Array, gamma_e: Taylor) -> Taylor:
    """Its derivative by each of the sums."""
    directions = np.eye(SUMS).reshape(SUMS, SUMS, *[1] * (sums.value.ndim - 1))
    varied = [sums.map(lambda c, k=k: c[k]) + Dual(0.0, directions[k]) for k in range(SUMS)]  # type: ignore[misc]
    return _correction(varied, centre, gamma_e).map(slopes_of)


def gradient_and_hessian(sums: Array, centre: Array, gamma_e: Array) -> tuple[Array, Array]:
    """Its first derivatives as [sum, point], and its second as [sum, sum, point]."""
    lines = Taylor.from_powers({(0, 0): sums[:, None], (1, 0): np.eye(SUMS)[..., None]}, _LINE)
    slopes = gradient(lines, centre, Taylor.from_powers({(0, 0): gamma_e}, _LINE))
    return slopes.value[:, 0], slopes.derivative(1, 0)


def _correction(sums: list[Taylor], centre: Array, gamma_e: Taylor) -> Taylor:
    ions = sums[0]
    offset, offset_squared, above, Z_to_5_2, Z_to_5_3 = (total / ions for total in sums[1:])
    mean_Z = offset + centre
    offset_by_charge = (offset_squared + offset * centre) / mean_Z
    delta = above - mean_Z * _above_tangent(offset_by_charge, (offset_by_charge + (centre + 1)).sqrt(), centre)
    spread = (offset_squared - offset**2) / mean_Z**2  # D − 1

    one_minus_beta = -(-0.2 * spread.log1p()).expm1()
    beta, epsilon = 1 - one_minus_beta, delta / Z_to_5_2
    u = epsilon * (2.6 + 14 * epsilon**2) / one_minus_beta * (beta * (gamma_e * Z_to_5_3).log()).exp()
    damping = (1 + u) * ((1.5 / beta - 1) * (0.0117 * (1 + spread) ** 2 * u).log1p()).exp()
    return ions * delta / damping * (gamma_e**1.5 / sqrt(3))


def _above_tangent(offset: Any, own_root: Any, centre: Array) -> Any:
    """How far (Z + 1)^(3/2) lies above its tangent at the centre, for Z = centre + offset and own_root = √(Z + 1)."""
    root = np.sqrt(centre + 1)
    return (offset / (own_root + root)) ** 2 * (own_root + root / 2)
