"""Turns the kernel's status for one point into an error that names the value, its index and the range."""

from math import isfinite
from typing import Any

import numpy as np

from eostab.definitions.codes import FLOOR_TOLERANCE, Status
from eostab.definitions.quantities import QUANTITIES
from eostab.errors import InputError, OutOfRangeError
from eostab.inputs.arrays import ROUNDING_BELOW_ZERO, SUM_TOLERANCE, Array, common_shape
from eostab.runtime.composition_range import CompositionRange
from eostab.runtime.given_composition import GivenComposition

_RANGE_SAMPLES = 2000
_OUT_OF_RANGE = {Status.RHO_OUT_OF_RANGE: "rho", Status.T_OUT_OF_RANGE: "T"}
_PAST_EDGE = {Status.TOO_DENSE: ("rho", "too dense"), Status.TOO_HOT: ("T", "too hot")}
_Table = Any  # the Table that refused a point; its module imports this one


class _Point:
    """The inputs at the point that failed."""

    def __init__(self, arrays: dict[str, Array], flat_index: int) -> None:
        shape = common_shape(arrays)
        self.index = tuple(map(int, np.unravel_index(flat_index, shape)))
        self.values = {name: float(np.broadcast_to(values, shape)[self.index]) for name, values in arrays.items()}
        self._arrays = arrays

    def place(self, *names: str) -> str:
        indexed = any(self._arrays[name].ndim for name in names if name in self._arrays)
        return f"[{', '.join(map(str, self.index))}]" if indexed else ""

    def show(self, name: str) -> str:
        return f"{name}{self.place(name)} = {self.values.get(name, 0.0)!r}"


def point_error(table: _Table, status: int, given: dict[str, Array], x: GivenComposition, at: int) -> InputError:
    """The error for the point with the flat index `at`. Its `index` is the point's place in the inputs' shape."""
    point, names, parts = _Point(given | x.arrays, at), list(given), list(x.arrays)
    served = table._served
    error: Any
    if status == Status.INVALID_INPUT:
        error = InputError(_invalid_input(table, point, names))
    elif status == Status.INVALID_COMPOSITION and x.is_average:
        needed = "abar must be finite and at least 1, and zbar above 0 and at most abar"
        error = InputError(f"{point.show('abar')} with {point.show('zbar')}: {needed}")
    elif status == Status.INVALID_COMPOSITION:
        error = InputError(_invalid_fractions(served, point, parts, table.out_of_range))
    elif status == Status.COMPOSITION_OUT_OF_RANGE and x.is_average:
        low, high = served.charge_range
        error = OutOfRangeError(f"{point.show('zbar')} is outside the charges of the table's species, {low} to {high}")
    elif status in (Status.COMPOSITION_NOT_SPANNED, Status.COMPOSITION_OUT_OF_RANGE):
        error = OutOfRangeError(_not_spanned(served, point, status))
    elif status in _OUT_OF_RANGE:
        error = OutOfRangeError(_out_of_range(table, point, _OUT_OF_RANGE[Status(status)]))
    elif status in _PAST_EDGE:
        name, what = _PAST_EDGE[Status(status)]
        cause = _out_of_range(table, point, name) if name in names else _no_solution(table, point, names, parts)
        error = OutOfRangeError(f"the state is {what} for the table: {cause}")
    else:
        error = OutOfRangeError(_no_solution(table, point, names, parts))
    error.index = point.index
    return error


def _limits(table: _Table, name: str) -> tuple[float, float]:
    return table.rho_range if name == "rho" else table.T_range


def _range(name: str, low: float, high: float) -> str:
    return f"{low:.9g} to {high:.9g} {QUANTITIES[name].units}"


def _invalid_input(table: _Table, point: _Point, names: list[str]) -> str:
    positive = [name for name in names if name in ("rho", "T") and not 0 < point.values[name] < np.inf]
    if positive:
        is_zero_T = positive[0] == "T" and point.values["T"] == 0
        hint = f"; for cold matter give the table's least, {table.T_range[0]:.15g} K" if is_zero_T else ""
        return f"{point.show(positive[0])}: it must be positive and finite{hint}"
    name = next((name for name in names if not isfinite(point.values[name])), names[0])
    return f"{point.show(name)}: it must be a finite number of a physical size"


def _invalid_fractions(served: CompositionRange, point: _Point, names: list[str], policy: str) -> str:
    if served.takes_ye:
        return f"{point.show('ye')}: it must be between 0 and 1"
    if policy == "tolerant":
        if name := next((name for name in names if not isfinite(point.values[name])), None):
            return f"mass fraction {point.show(name)}: it must be finite"
        return f"the mass fractions{point.place(*names)} hold no charged matter, which a plasma needs"
    floor = policy == "floor"
    below, above = (FLOOR_TOLERANCE, FLOOR_TOLERANCE) if floor else (ROUNDING_BELOW_ZERO, SUM_TOLERANCE)
    bound = f", to within {FLOOR_TOLERANCE:g}" if floor else ""
    for name in names:
        if not -below <= point.values[name] <= 1 + above:
            return f"mass fraction {point.show(name)}: it must be between 0 and 1{bound}"
    total = sum(point.values[name] for name in names)
    if abs(total - 1) <= above and "neut" in names:
        return f"mass fraction {point.show('neut')}: matter with no charged species is not a plasma"
    missing = [name for name in served.names if name not in names]
    hint = f"; the table also has {', '.join(missing)}" if missing and total < 1 and not served.any_mixture else ""
    return f"mass fractions must sum to 1{bound}, but their sum{point.place(*names)} = {total!r}{hint}"


def _not_spanned(served: CompositionRange, point: _Point, status: int) -> str:
    total = 1 if served.takes_ye else sum(point.values.get(name, 0.0) for name in served.names)
    ranges = {name: (values[0], values[-1]) for name, values in served.axes.items()}
    ranges |= {name: (value, value) for name, value in served.fixed.items()}
    if status == Status.COMPOSITION_NOT_SPANNED:
        ranges = {name: (low, high) for name, (low, high) in ranges.items() if low == high} or ranges

    def excess(name: str) -> float:
        value = point.values.get(name, 0.0) / total
        return max(ranges[name][0] - value, value - ranges[name][1])

    name = max(ranges, key=excess)
    low, high = ranges[name]
    given = point.show(name) if served.takes_ye else f"mass fraction {point.show(name)}"
    if low == high:
        return f"{given}, but the table holds {name} fixed at {low:.9g}"
    return f"{given} is outside the table's range, {low:.9g} to {high:.9g}"


def _out_of_range(table: _Table, point: _Point, name: str) -> str:
    low, high = _limits(table, name)
    if low <= point.values[name] <= high:
        return (
            f"{point.show(name)} with {point.show('abar')} and {point.show('zbar')} gives an electron density that "
            "the table's own species do not reach in its range of rho; build a wider table"
        )
    # A value from 0 to 1 is likelier a thin gas.
    is_logarithm = np.log10(low) <= point.values[name] <= np.log10(high) and not 0 < point.values[name] < 1
    hint = f"; give {name} itself, not its logarithm" if is_logarithm else ""
    return f"{point.show(name)} is outside the table's range, {_range(name, low, high)}{hint}"


def _no_solution(table: _Table, point: _Point, names: list[str], species: list[str]) -> str:
    first, second = names
    if first not in ("rho", "T"):
        return (
            f"no state has {point.show(first)} and {point.show(second)} in the table's range, "
            f"rho {_range('rho', *table.rho_range)} and T {_range('T', *table.T_range)}"
        )
    free = "T" if first == "rho" else "rho"
    held = np.clip(point.values[first], *_limits(table, first))
    line = {first: held, free: np.geomspace(*_limits(table, free), _RANGE_SAMPLES)}
    composition = {name: point.values[name] for name in species} or None
    problem = f"{point.show(second)} has no solution: at {point.show(first)} the table's range, {free} "
    try:
        reached = getattr(table.evaluate(line["rho"], line["T"], composition), second)
    except OutOfRangeError:  # an average ion may not have the whole range of rho
        return f"{problem}{_range(free, *_limits(table, free))}, does not reach it"
    return f"{problem}{_range(free, *_limits(table, free))}, gives {_range(second, reached.min(), reached.max())}"
