"""A table and the physics behind one interface, so that `query` and `evaluate` treat rows alike."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from eostab.errors import OutOfRangeError
from eostab.flags import Flag
from eostab.inputs import ROUNDING_BELOW_ZERO, SUM_TOLERANCE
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
        arrays = np.broadcast_arrays(*state.values(), *composition.values())
        flat = [np.array(values, dtype=float).ravel() for values in arrays]
        points, fractions = (
            dict(zip(state, flat, strict=False)),
            dict(zip(composition, flat[len(state) :], strict=True)),
        )
        flags = self._limit_state(points) | self._limit_composition(fractions)
        results: dict[str, Any] = {name: np.full(flags.size, np.nan) for name in columns} | {"flags": flags}

        def fill(rows: Any) -> None:
            try:
                found = read(
                    _solve(self._model, *({k: v[rows] for k, v in one.items()} for one in (points, fractions)))
                )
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
        return {name: values.reshape(arrays[0].shape) for name, values in results.items()}

    def _limit_state(self, state: dict[str, Any]) -> Any:
        """The flags of each point. Under the policies that clamp, its values are moved to the model's limits."""
        from eostab.physics.points import DENSITY_LIMITS, TEMPERATURE_LIMITS

        limits = {
            "rho": (*DENSITY_LIMITS, Flag.TOO_THIN, Flag.TOO_DENSE),
            "T": (*TEMPERATURE_LIMITS, Flag.TOO_COLD, Flag.TOO_HOT),
        }
        flags = _flagged(Flag.INVALID_INPUT, ~np.isfinite(list(state.values())).all(axis=0))
        for name in limits.keys() & state.keys():
            (least, greatest, too_low, too_high), values = limits[name], state[name]
            invalid = (values <= 0) & (self.policy != "floor")
            low, high = (values < least) & ~invalid, values > greatest
            flags |= _flagged(Flag.INVALID_INPUT, invalid)
            flags |= _flagged(Flag.OUT_OF_RANGE if self.policy == "nan" else Flag.CLAMPED, low | high)
            if self.policy == "floor":
                flags |= _flagged(too_low, low) | _flagged(too_high, high)
            state[name] = np.clip(values, least, greatest)
        return flags

    def _limit_composition(self, composition: dict[str, Any]) -> Any:
        """The flags of each point. Under the policy floor, its mass fractions are clipped and normalised."""
        values = np.array(list(composition.values()))
        finite = np.isfinite(values).all(axis=0)
        if "abar" in composition:
            abar, zbar = composition["abar"], composition["zbar"]
            return _flagged(Flag.INVALID_INPUT, ~(finite & (abar >= 1) & (zbar > 0) & (zbar <= abar)))
        values = np.where(finite, values, 0.0)
        wrong = (values < -ROUNDING_BELOW_ZERO).any(axis=0) | (np.abs(values.sum(axis=0) - 1) > SUM_TOLERANCE)
        values = np.maximum(values, 0.0)
        charged = values[[name != "neut" for name in composition]].sum(axis=0) > 0
        if self.policy != "floor":
            return _flagged(Flag.INVALID_INPUT, wrong | ~charged)
        composition.update(zip(list(composition), values / np.where(charged, values.sum(axis=0), 1), strict=True))
        return _flagged(Flag.INVALID_INPUT, ~charged) | _flagged(Flag.NORMALIZED, wrong & charged)


def _flagged(flag: Flag, where: Any) -> Any:
    return np.where(where, np.uint32(flag), np.uint32(0))
