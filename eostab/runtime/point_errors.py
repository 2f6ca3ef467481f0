"""Turns the kernel's status for one point into an error that names the value, its index and the range."""

from math import isfinite
from typing import TYPE_CHECKING, Any

import numpy as np

from eostab.composition.nuclides import parse_species
from eostab.errors import InputError, OutOfRangeError
from eostab.inputs import ROUNDING_BELOW_ZERO, SUM_TOLERANCE, Array
from eostab.runtime.kernel import Status
from eostab.state import QUANTITIES

if TYPE_CHECKING:
    from eostab.runtime.table import Table

_RANGE_SAMPLES = 2000


class _Point:
    """The inputs at the point that failed."""

    def __init__(self, arrays: dict[str, Array], shape: tuple[int, ...], flat_index: int) -> None:
        self.index = tuple(map(int, np.unravel_index(flat_index, shape)))
        self.values = {name: float(np.broadcast_to(values, shape)[self.index]) for name, values in arrays.items()}
        self._arrays = arrays

    def place(self, *names: str) -> str:
        indexed = any(self._arrays[name].ndim for name in names if name in self._arrays)
        return f"[{', '.join(map(str, self.index))}]" if indexed else ""

    def show(self, name: str) -> str:
        return f"{name}{self.place(name)} = {self.values.get(name, 0.0)!r}"


def point_error(
    table: "Table",
    status: int,
    given: dict[str, Array],
    composition: dict[str, Array],
    shape: tuple[int, ...],
    flat_index: int,
) -> InputError:
    """The error to raise. Its `index` is the point's place in the inputs' common shape."""
    fractions = {parse_species(name).name: values for name, values in composition.items()}
    point = _Point(given | fractions, shape, flat_index)
    error: Any
    if status == Status.INVALID_INPUT:
        error = InputError(_invalid_input(point, list(given)))
    elif status == Status.INVALID_COMPOSITION:
        error = InputError(_invalid_composition(table, point, list(fractions)))
    elif status in (Status.COMPOSITION_NOT_SPANNED, Status.COMPOSITION_OUT_OF_RANGE):
        error = OutOfRangeError(_not_spanned(table, point, status))
    elif status == Status.NO_SOLUTION:
        error = OutOfRangeError(_no_solution(table, point, list(given), list(fractions)))
    else:
        error = OutOfRangeError(_out_of_range(table, point, "rho" if status == Status.RHO_OUT_OF_RANGE else "T"))
    error.index = point.index
    return error


def _limits(table: "Table", name: str) -> tuple[float, float]:
    return table.rho_range if name == "rho" else table.T_range


def _range(name: str, low: float, high: float) -> str:
    return f"{low:.9g} to {high:.9g} {QUANTITIES[name].units}"


def _invalid_input(point: _Point, names: list[str]) -> str:
    positive = [name for name in names if name in ("rho", "T") and not 0 < point.values[name] < np.inf]
    if positive:
        return f"{point.show(positive[0])}: it must be positive and finite"
    name = next((name for name in names if not isfinite(point.values[name])), names[0])
    return f"{point.show(name)}: it must be a finite number of a physical size"


def _invalid_composition(table: "Table", point: _Point, names: list[str]) -> str:
    for name in names:
        if not -ROUNDING_BELOW_ZERO <= point.values[name] <= 1 + SUM_TOLERANCE:
            return f"mass fraction {point.show(name)}: it must be between 0 and 1"
    total = sum(point.values[name] for name in names)
    missing = [name for name in table.species if name not in names]
    hint = f"; the table also has {', '.join(missing)}" if missing and total < 1 else ""
    return f"mass fractions must sum to 1, but their sum{point.place(*names)} = {total!r}{hint}"


def _not_spanned(table: "Table", point: _Point, status: int) -> str:
    total = sum(point.values.get(name, 0.0) for name in table.species)
    ranges = {name: (values[0], values[-1]) for name, values in table.axes.items()}
    ranges |= {name: (value, value) for name, value in table.fixed.items()}
    if status == Status.COMPOSITION_NOT_SPANNED:
        ranges = {name: (low, high) for name, (low, high) in ranges.items() if low == high} or ranges

    def excess(name: str) -> float:
        value = point.values.get(name, 0.0) / total
        return max(ranges[name][0] - value, value - ranges[name][1])

    name = max(ranges, key=excess)
    low, high = ranges[name]
    if low == high:
        return f"mass fraction {point.show(name)}, but the table holds {name} fixed at {low:.9g}"
    return f"mass fraction {point.show(name)} is outside the table's range, {low:.9g} to {high:.9g}"


def _out_of_range(table: "Table", point: _Point, name: str) -> str:
    low, high = _limits(table, name)
    is_logarithm = np.log10(low) <= point.values[name] <= np.log10(high)
    hint = f"; give {name} itself, not its logarithm" if is_logarithm else ""
    return f"{point.show(name)} is outside the table's range, {_range(name, low, high)}{hint}"


def _no_solution(table: "Table", point: _Point, names: list[str], species: list[str]) -> str:
    first, second = names
    if first not in ("rho", "T"):
        return (
            f"no state has {point.show(first)} and {point.show(second)} in the table's range, "
            f"rho {_range('rho', *table.rho_range)} and T {_range('T', *table.T_range)}"
        )
    free = "T" if first == "rho" else "rho"
    line = {first: point.values[first], free: np.geomspace(*_limits(table, free), _RANGE_SAMPLES)}
    composition = {name: point.values[name] for name in species} or None
    reached = getattr(table.evaluate(line["rho"], line["T"], composition), second)  # type: ignore[arg-type]
    return (
        f"{point.show(second)} has no solution: at {point.show(first)} the table's range, "
        f"{free} {_range(free, *_limits(table, free))}, gives {_range(second, reached.min(), reached.max())}"
    )
