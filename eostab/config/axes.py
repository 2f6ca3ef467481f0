"""One axis of a table, and how a config describes it."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, log10
from typing import Any, NamedTuple

import numpy as np

from eostab.config.document import Entry
from eostab.config.measured import MEASURED
from eostab.inputs.arrays import Array

MAX_AXIS_POINTS = 100_000
MAX_FRACTION_POINTS = 1001
# Second derivatives between closer nodes would be mostly rounding error.
MAX_POINTS_PER_DECADE = 10_000
MIN_FRACTION_STEP = 1e-9


class _Logarithm(NamedTuple):
    quantity: str
    least: float
    greatest: float


# Wider than the range over which the physics is tested, for hydro codes' floors. Nodes beyond that range are flagged.
LOG_AXES = {"log_rho": _Logarithm("density in g/cm^3", -20, 17), "log_T": _Logarithm("temperature in K", 2, 14)}

RESOLUTIONS = ("points_per_decade", "points", "tolerance")
_HINTS = {
    **dict.fromkeys(("n", "num", "npoints", "count", "steps", "nodes", "size"), "did you mean 'points'?"),
    **dict.fromkeys(("start", "from", "low", "lower", "minimum"), "did you mean 'min'?"),
    **dict.fromkeys(("stop", "end", "to", "high", "upper", "maximum"), "did you mean 'max'?"),
    "values": "a composition axis may be a plain list, as in c12: [0, 0.5, 1]",
    "tol": "did you mean 'tolerance'?",
}


def decimal(value: float) -> Fraction:
    """The number that was typed: 1/10 for 0.1, where the double is a little more."""
    return Fraction(repr(float(value)))


@dataclass(frozen=True)
class Axis:
    """Evenly spaced or listed nodes. `points` is None until a tolerance has chosen it."""

    min: float
    max: float
    points: int | None
    listed: tuple[float, ...] = ()

    @property
    def span(self) -> float:
        return float(decimal(self.max) - decimal(self.min))

    def nodes(self) -> Array:
        """Each node is the double nearest its decimal value, so that xarray's `.sel(log_T=7.05)` finds it."""
        if self.listed:
            return np.array(self.listed)
        assert self.points is not None
        first = decimal(self.min)
        step = (decimal(self.max) - first) / (self.points - 1)
        return np.array([float(first + index * step) for index in range(self.points)])

    def points_at(self, per_unit: float) -> int:
        """The fewest nodes that give at least `per_unit` cells in a decade, or in a unit of mass fraction."""
        return max(1, ceil((decimal(self.max) - decimal(self.min)) * decimal(per_unit) - Fraction(1, 10**9))) + 1

    def as_yaml(self) -> Any:
        if self.listed:
            return list(self.listed)
        return {"min": self.min, "max": self.max} | ({"points": self.points} if self.points else {})


class Tolerances:
    """Collects the `tolerance` keys of a config, wherever they stand, and the axes that rely on one."""

    DEFAULT_QUANTITIES = ("pressure", "energy")

    def __init__(self) -> None:
        self._bounds: dict[str, float] = {}
        self.open_axes: list[Entry] = []

    def add(self, entry: Entry | None) -> None:
        if entry is None:
            return
        given = entry.fields(MEASURED) if entry.is_mapping else dict.fromkeys(self.DEFAULT_QUANTITIES, entry)
        for name, value in given.items():
            if not 0 < (bound := value.number()) < 1:
                value.fail(f"a tolerance is a relative error above 0 and below 1, such as 1e-6, not {bound:g}")
            self._bounds[name] = min(bound, self._bounds.get(name, 1.0))

    def tightest(self) -> dict[str, float]:
        if self.open_axes and not self._bounds:
            axis = self.open_axes[0]
            keys = "points_per_decade, points" if axis.key.startswith("grid") else "points"
            axis.fail(f"the resolution is missing: give {keys} or tolerance")
        return {name: self._bounds[name] for name in MEASURED if name in self._bounds}


def read_fraction(entry: Entry) -> float:
    if not 0 <= (value := entry.number()) <= 1:
        hint = f"; if that is a percentage, write {value / 100:g}" if 1.001 < value <= 100 else ""
        entry.fail(f"a mass fraction is between 0 and 1, not {value!r}{hint}")
    return value


def _read_logarithm(entry: Entry, axis: _Logarithm) -> float:
    if not axis.least <= (value := entry.number()) <= axis.greatest:
        meant = value > 0 and axis.least <= log10(value) <= axis.greatest
        entry.fail(
            f"{value:g} is outside {axis.least} to {axis.greatest}. This is the base-10 logarithm of the "
            f"{axis.quantity}{f'; for {value:g} write {log10(value):.6g}' if meant else ''}"
        )
    return value


def _read_range(
    entry: Entry, read_end: Callable[[Entry], float], resolutions: tuple[str, ...], tolerances: Tolerances
) -> Axis:
    if not entry.is_mapping:
        entry.fail(f"expected {{min: ..., max: ..., {resolutions[0]}: ...}}")
    fields = entry.fields(("min", "max", *resolutions), required=("min", "max"), hints=_HINTS)
    axis = Axis(read_end(fields["min"]), read_end(fields["max"]), None)
    if axis.min > axis.max:
        entry.fail(f"the range is reversed: min {axis.min:g} is above max {axis.max:g}; swap them")
    if axis.min == axis.max:
        hint = "" if "points_per_decade" in resolutions else "; a constant mass fraction belongs under 'fixed'"
        entry.fail(f"the range is empty: min and max are both {axis.min:g}{hint}")

    given = [name for name in resolutions if name in fields]
    if len(given) > 1:
        entry.fail(f"give only one of {' and '.join(given)}")
    if "points" in fields:
        if (points := fields["points"].whole_number()) < 2:
            fields["points"].fail(f"an axis needs at least 2 points, not {points}")
    elif "points_per_decade" in fields:
        if (per_decade := fields["points_per_decade"].number()) <= 0:
            fields["points_per_decade"].fail(f"must be above 0, not {per_decade:g}")
        points = axis.points_at(per_decade)
    else:
        tolerances.add(fields.get("tolerance"))
        tolerances.open_axes.append(entry)
        return axis
    return Axis(axis.min, axis.max, points)


def read_log_axis(entry: Entry, name: str, tolerances: Tolerances) -> Axis:
    axis = _read_range(entry, lambda end: _read_logarithm(end, LOG_AXES[name]), RESOLUTIONS, tolerances)
    if (axis.points or 2) > MAX_AXIS_POINTS:
        entry.fail(f"more nodes than the limit of {MAX_AXIS_POINTS} points on an axis")
    if axis.span * MAX_POINTS_PER_DECADE < 1 or (axis.points or 2) > axis.points_at(MAX_POINTS_PER_DECADE):
        # 1e-8 to 1e-2, say, is a range of densities and hardly one of logarithms.
        hint = "; min and max are logarithms" if 0 < axis.min < 1 else ""
        entry.fail(f"the nodes are closer than the limit of {MAX_POINTS_PER_DECADE} points a decade{hint}")
    if name == "log_rho" and 0 < axis.min < 0.01:
        entry.fail(
            f"min {axis.min:g} looks like a density, but this is its base-10 logarithm; "
            f"for {axis.min:g} g/cm^3 write {log10(axis.min):.6g}, and for about 1 g/cm^3 write 0"
        )
    return axis


def read_fraction_axis(entry: Entry, tolerances: Tolerances) -> Axis:
    if entry.is_list:
        values = tuple(read_fraction(item) for item in entry.items())
        if len(values) < 2:
            entry.fail("an axis needs at least 2 values; a constant mass fraction belongs under 'fixed'")
        for item, before, value in zip(entry.items()[1:], values, values[1:], strict=False):
            if value <= before:
                kind = "repeated" if value == before else "reversed"
                item.fail(f"the values must increase, but {value:g} follows {before:g} ({kind})")
        axis = Axis(values[0], values[-1], len(values), values)
    elif entry.is_mapping:
        axis = _read_range(entry, read_fraction, RESOLUTIONS[1:], tolerances)
    else:
        entry.fail("expected {min: ..., max: ..., points: ...} or a list; a constant belongs under 'fixed'")
    if (axis.points or 2) > MAX_FRACTION_POINTS:
        entry.fail(f"more nodes than the limit of {MAX_FRACTION_POINTS} points on a composition axis")
    if (np.diff(axis.nodes()).min() if axis.points else axis.span) < MIN_FRACTION_STEP * (1 - 1e-6):
        entry.fail(f"the nodes are closer than the limit of {MIN_FRACTION_STEP:g} in mass fraction")
    return axis
