"""Checks on the arguments of the calculations."""

from math import inf

import numpy as np
from numpy.typing import ArrayLike

from eostab.errors import InputError
from eostab.inputs.arrays import Array, as_array, common_shape, describe_first

# Far wider than any plasma needs, so that limits can be approached, but narrow enough that nothing overflows.
RANGES = {
    "Z": (1.0, 1e6),
    "A": (1.0, 1e7),
    "x_r": (1e-12, 1e12),
    "y": (1e-60, 1e60),
    "ka": (0.0, 1e60),
    "coupling": (1e-30, 1e30),
    "Tp_over_T": (0.0, 1e30),
}


def within(name: str, value: ArrayLike, lowest: float = -inf, highest: float = inf) -> Array:
    """`value` as doubles, all between the bounds."""
    values = as_array(name, value)
    bad = ~((values >= lowest) & (values <= highest))
    if bad.any():
        raise InputError(f"{describe_first(name, values, bad)}: it must be between {lowest:g} and {highest:g}")
    return values


def checked(**given: ArrayLike) -> list[Array]:
    """The arguments as doubles, each in the range for its name, with shapes that broadcast."""
    arrays = {name: within(name, value, *RANGES[name]) for name, value in given.items()}
    common_shape(arrays)
    return list(arrays.values())


def one_number(name: str, value: ArrayLike, bounds: tuple[float, float] | None = None) -> float:
    """One number between `bounds`, by default the range for its name."""
    values = within(name, value, *(bounds or RANGES[name]))
    if np.ndim(values):
        raise InputError(f"{name} must be one number, not an array of shape {values.shape}")
    return float(values)


def optional_screening(Z: float | None, x_r: float | None) -> tuple[float, float] | None:
    """(Z, x_r), checked, or None for a rigid background."""
    if Z is None and x_r is None:
        return None
    if Z is None or x_r is None:
        raise InputError("give both Z and x_r for screened ions, or neither for a rigid background")
    return one_number("Z", Z), one_number("x_r", x_r)
