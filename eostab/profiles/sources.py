"""A table and the physics behind one interface, so that `query` and `evaluate` treat rows alike."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from eostab.definitions.codes import FLOOR_TOLERANCE, FLOORING_POLICIES
from eostab.definitions.flags import Flag
from eostab.errors import OutOfRangeError
from eostab.inputs.arrays import ROUNDING_BELOW_ZERO, SUM_TOLERANCE
from eostab.runtime.table import Table
from eostab.state import State

if TYPE_CHECKING:
    from eostab.physics.model import Model

Values = Mapping[str, Any]
# Takes the wanted columns from a state. They always include `flags`.
Reader = Callable[[State], dict[str, Any]]


class Source(Protocol):
    table: Table | None
    policy: str  # what becomes of a row that cannot be served, as `out_of_range` of `open_table`

    def look_up(self, state: Values, composition: Values, read: Reader, columns: Sequence[str]) -> dict[str, Any]:
        """The `columns` that `read` takes from the state that two quantities and a composition fix."""


def _solve(eos: Any, state: Values, composition: Values) -> State:
    if state.keys() == {"rho", "T"}:
        return eos.evaluate(state["rho"], state["T"], composition)
    return eos.invert(composition, **state)


class TableSource:
    def __init__(self, table: Table) -> None:
        self.table: Table | None = table
        self.policy = table.out_of_range

    def look_up(self, state: Values, composition: Values, read: Reader, columns: Sequence[str]) -> dict[str, Any]:
        return read(_solve(self.table, state, composition))


class ModelSource:
    """A Model raises an error for any point that it cannot serve. This gives it a table's other policies."""

    table: Table | None = None

    def __init__(self, model: "Model", policy: str) -> None:
        self._model, self.policy = model, policy

    def look_up(self, state: Values, composition: Values, read: Reader, columns: Sequence[str]) -> dict[str, Any]:
        if self.policy == "raise":
            return read(_solve(self._model, state, composition))
        if self.policy in FLOORING_POLICIES:
            state, composition, flags = _floored(state, composition, self.policy)
            results = read(_solve(self._model, state, composition))
            return results | {"flags": results["flags"] | flags}
        return self._where_possible(state, composition, read, columns)

    def _where_possible(
        self, state: Values, composition: Values, read: Reader, columns: Sequence[str]
    ) -> dict[str, Any]:
        """NaN and a flag for each point that cannot be served."""
        shape = np.broadcast_shapes(*map(np.shape, (*state.values(), *composition.values())))
        points = {name: np.broadcast_to(values, shape).ravel() for name, values in state.items()}
        fractions = {name: np.broadcast_to(values, shape).ravel() for name, values in composition.items()}
        flags = _flagged(Flag.INVALID_INPUT, ~np.isfinite(list(points.values())).all(axis=0) | ~_is_valid(fractions))
        for name, (least, greatest, too_low, too_high) in _limits(points).items():
            low, high = (points[name] < least) & (points[name] > 0), points[name] > greatest
            flags |= _flagged(Flag.INVALID_INPUT, points[name] <= 0) | _flagged(too_low, low) | _flagged(too_high, high)
            flags |= _flagged(Flag.OUT_OF_RANGE if self.policy == "nan" else Flag.CLAMPED, low | high)
            points[name] = np.clip(points[name], least, greatest)
        results: dict[str, Any] = {name: np.full(flags.size, np.nan) for name in columns} | {"flags": flags}
        results |= {name: np.broadcast_to(state[name], shape).astype(float).ravel() for name in _limits(state)}

        def fill(rows: Any) -> None:
            some_points, some_fractions = ({k: v[rows] for k, v in part.items()} for part in (points, fractions))
            try:
                found = read(_solve(self._model, some_points, some_fractions))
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


def _limits(state: Values) -> dict[str, tuple[float, float, Flag, Flag]]:
    """For those of rho and T that are given: the model's range, and the flags for its two ends."""
    from eostab.physics.points import DENSITY_LIMITS, TEMPERATURE_LIMITS

    limits = {
        "rho": (*DENSITY_LIMITS, Flag.TOO_THIN, Flag.TOO_DENSE),
        "T": (*TEMPERATURE_LIMITS, Flag.TOO_COLD, Flag.TOO_HOT),
    }
    return {name: limit for name, limit in limits.items() if name in state}


def _is_valid(composition: Values) -> Any:
    values = np.array(list(composition.values()))
    if "abar" in composition:
        abar, zbar = composition["abar"], composition["zbar"]
        return np.isfinite(abar) & (abar >= 1) & (zbar > 0) & (zbar <= abar)
    is_charged = values[[name != "neut" for name in composition]].sum(axis=0) > 0
    return is_charged & (values >= -ROUNDING_BELOW_ZERO).all(axis=0) & (abs(values.sum(axis=0) - 1) <= SUM_TOLERANCE)


def _floored(state: Values, composition: Values, policy: str) -> tuple[Values, Values, Any]:
    """The inputs as the policy floor mends them, and its flags. Any other fault is left for the model to refuse."""
    state, flags = dict(state), np.uint32(0)
    for name, (least, _, too_low, _) in _limits(state).items():
        low = (state[name] < least) & (state[name] > 0)
        state[name], flags = np.where(low, least, state[name]), flags | _flagged(Flag.CLAMPED | too_low, low)
    if "abar" in composition:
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
