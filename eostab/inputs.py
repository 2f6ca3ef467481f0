"""Checks on the numbers and compositions that callers pass."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eostab.errors import InputError
from eostab.units import refuse_other_units

Array = NDArray[np.float64]
Composition = Mapping[str, ArrayLike]

# Mass fractions that sum to 1 within this are taken as rounded, and normalised. The excess lets 0.333333 × 3 pass.
SUM_TOLERANCE = 1e-6 + 1e-12
# 1 - x - y can come out this far below zero.
ROUNDING_BELOW_ZERO = 1e-12


def as_array(name: str, value: ArrayLike) -> Array:
    """`value` as doubles, with masked entries as NaN so that they cannot pass for data."""
    refuse_other_units(name, value)
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError
        if isinstance(value, np.ma.MaskedArray):
            return np.ma.filled(value.astype(np.float64), np.nan)
        return np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a real number or an array of them, not {value!r:.60}") from None


def describe_first(name: str, values: Array, bad: NDArray[np.bool_]) -> str:
    """`rho[3] = -1.0` for the first entry at which `bad` holds."""
    index = np.unravel_index(np.argmax(bad), np.shape(bad))
    place = f"[{', '.join(map(str, index))}]" if index else ""
    return f"{name}{place} = {float(values[index])!r}"


def positive_array(name: str, value: ArrayLike) -> Array:
    """`value` as doubles, all finite and above zero."""
    values = as_array(name, value)
    bad = ~((values > 0) & (values < np.inf))
    if bad.any():
        raise InputError(f"{describe_first(name, values, bad)}: it must be positive and finite")
    return values


def refuse_crossed_dimensions(inputs: Mapping[str, object], composition: object) -> None:
    """Arrays broadcast by position here, which would pair up labelled arrays that lie along different dimensions."""
    inputs = {**inputs, **(composition if isinstance(composition, Mapping) else {})}
    labelled = {name: dims for name, value in inputs.items() if (dims := getattr(value, "dims", None))}
    longest = max(labelled.values(), key=len, default=())
    if any(dims != longest[-len(dims) :] for dims in labelled.values()):
        listed = ", ".join(f"{name} {dims}" for name, dims in labelled.items())
        raise InputError(
            f"the inputs lie along different dimensions: {listed}. Pass them through xarray.broadcast first, "
            "or use ds.eos.evaluate, which goes by their names"
        )


def common_shape(arrays: Mapping[str, Array]) -> tuple[int, ...]:
    """The shape to which the named arrays broadcast."""
    try:
        return np.broadcast_shapes(*(values.shape for values in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in arrays.items())
        raise InputError(f"the shapes of the inputs do not broadcast: {shapes}") from None


def mass_fractions(composition: Composition) -> Any:
    """Moved to `eostab.composition.reading`."""
    from eostab.composition.reading import mass_fractions

    return mass_fractions(composition)
