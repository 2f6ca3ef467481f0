"""A Model raises an error for any point that it cannot serve. This gives it a table's other policies."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from eostab.definitions.codes import FLOOR_TOLERANCE, FLOORING_POLICIES
from eostab.definitions.flags import Flag
from eostab.errors import OutOfRangeError
from eostab.inputs.arrays import ROUNDING_BELOW_ZERO, SUM_TOLERANCE
from eostab.physics.points import DENSITY_LIMITS, TEMPERATURE_LIMITS

Values = Mapping[str, Any]
# From a state and a composition to the results by name, `flags` among them.
Solver = Callable[[Values, Values], dict[str, Any]]

# The model's range, and the flags for its two ends.
_LIMITS = {
    "rho": (*DENSITY_LIMITS, Flag.TOO_THIN, Flag.TOO_DENSE),
    "T": (*TEMPERATURE_LIMITS, Flag.TOO_COLD, Flag.TOO_HOT),
}


def solve_under(policy: str, solve: Solver, state: Values, composition: Values, names: Sequence[str]) -> dict[str, Any]:
    """The results called `names`. Under nan and clamp, a point that cannot be served gets NaN and a flag."""
    if policy in FLOORING_POLICIES:
        state, composition, flags = _floored(state, composition, policy)
        results = solve(state, composition)
        return results | {"flags": results["flags"] | flags}
    shape = np.broadcast_shapes(*map(np.shape, (*state.values(), *composition.values())))
    points, fractions = (
        {k: np.broadcast_to(v, shape).flatten() for k, v in one.items()} for one in (state, composition)
    )
    flags = _flagged(Flag.INVALID_INPUT, ~np.isfinite(list(points.values())).all(axis=0) | ~_is_valid(fractions))
    results = {name: np.full(flags.size, np.nan) for name in names} | {"flags": flags}
    for name in _LIMITS.keys() & points.keys():
        least, greatest, too_low, too_high = _LIMITS[name]
        low, high = (points[name] < least) & (points[name] > 0), points[name] > greatest
        flags |= _flagged(Flag.INVALID_INPUT, points[name] <= 0) | _flagged(too_low, low) | _flagged(too_high, high)
        flags |= _flagged(Flag.OUT_OF_RANGE if policy == "nan" else Flag.CLAMPED, low | high)
        results[name], points[name] = points[name], np.clip(points[name], least, greatest)

    def fill(rows: Any) -> None:
        try:
            found = solve(*({k: v[rows] for k, v in one.items()} for one in (points, fractions)))
        except OutOfRangeError:
            if rows.size == 1:
                flags[rows] |= np.uint32(Flag.NO_SOLUTION)
            for half in np.array_split(rows, 2) if rows.size > 1 else ():
                fill(half)
            return
        flags[rows] |= found.pop("flags")
        for name, values in found.items():
            results[name][rows] = values

    if (usable := np.flatnonzero(flags & np.uint32(Flag.INVALID_INPUT | Flag.OUT_OF_RANGE) == 0)).size:
        fill(usable)
    return {name: values.reshape(shape) for name, values in results.items()}


def _is_valid(composition: Values) -> Any:
    values = np.array(list(composition.values()))
    if "ye" in composition:
        return (values[0] > 0) & (values[0] <= 1)
    if "abar" in composition:
        abar, zbar = composition["abar"], composition["zbar"]
        return np.isfinite(abar) & (abar >= 1) & (zbar > 0) & (zbar <= abar)
    is_charged = values[[name != "neut" for name in composition]].sum(axis=0) > 0
    return is_charged & (values >= -ROUNDING_BELOW_ZERO).all(axis=0) & (abs(values.sum(axis=0) - 1) <= SUM_TOLERANCE)


def _floored(state: Values, composition: Values, policy: str) -> tuple[Values, Values, Any]:
    """The inputs as the policy floor mends them, and its flags. Any other fault is left for the model to refuse."""
    state, flags = dict(state), np.uint32(0)
    for name in _LIMITS.keys() & state.keys():
        least, _, too_low, _ = _LIMITS[name]
        low = (state[name] < least) & (state[name] > 0)
        state[name], flags = np.where(low, least, state[name]), flags | _flagged(Flag.CLAMPED | too_low, low)
    if composition.keys() & {"abar", "ye"}:
        return state, composition, flags
    values = np.array(np.broadcast_arrays(*composition.values()))
    excess, least = abs(values.sum(axis=0) - 1), values.min(axis=0)
    mended = (excess > SUM_TOLERANCE) | (least < -ROUNDING_BELOW_ZERO)
    clipped = np.maximum(values, 0.0)
    if policy == "floor":
        mended &= (excess <= FLOOR_TOLERANCE) & (least >= -FLOOR_TOLERANCE)
    mended &= np.isfinite(excess) & clipped.any(axis=0)
    values = np.where(mended, clipped / np.where(mended, clipped.sum(axis=0), 1), values)
    return state, dict(zip(composition, values, strict=True)), flags | _flagged(Flag.NORMALIZED, mended)


def _flagged(flag: Flag, where: Any) -> Any:
    return np.where(where, np.uint32(flag), np.uint32(0))
