"""A part of a table, and random points in it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from eostab.errors import InputError, OutOfRangeError
from eostab.inputs import Array, mass_fractions
from eostab.runtime.implied_fractions import complete_composition, require_fixed_values
from eostab.runtime.table import Table

Range = tuple[float, float]

# This share of each random coordinate lies on each end of its range, where faults gather.
_ON_AN_EDGE = 0.02
# No table reaches 1e20 in density or temperature.
_LARGEST_LOGARITHM = 20


class Points(NamedTuple):
    """The arguments of `evaluate`, as arrays of one length."""

    rho: Array
    T: Array
    composition: dict[str, Array]

    def select(self, which: Any) -> "Points":
        return Points(self.rho[which], self.T[which], {name: X[which] for name, X in self.composition.items()})

    def describe(self, index: Any) -> dict[str, float]:
        return {name: float(at[index]) for name, at in {"rho": self.rho, "T": self.T, **self.composition}.items()}

    def electron_fraction(self) -> Array:
        fractions = mass_fractions(self.composition).items()
        return np.asarray(sum(X * species.charge / species.mass_number for species, X in fractions))


def checked_range(name: str, wanted: Range | None, covered: Range) -> Range:
    """`wanted`, which must lie in `covered`; or all of `covered`."""
    if wanted is None:
        return covered
    least, greatest = wanted
    if not least < greatest:
        raise InputError(f"the range of {name} must rise, but runs from {least:g} to {greatest:g}")
    if least < covered[0] * (1 - 1e-12) or greatest > covered[1] * (1 + 1e-12):
        are_logarithms = least <= np.log10(covered[1]) and np.log10(covered[0]) <= greatest < _LARGEST_LOGARITHM
        raise OutOfRangeError(
            f"{name} from {least:g} to {greatest:g} is not all in the table, "
            f"which covers {covered[0]:g} to {covered[1]:g}"
            + (f"; give {name} itself, not its logarithm" if are_logarithms else "")
        )
    return least, greatest


def _nearest(nodes: Array, values: Array, least: Any = -np.inf, greatest: Any = np.inf) -> Array:
    """The node nearest to each value, among those between `least` and `greatest`."""
    index = np.searchsorted((nodes[1:] + nodes[:-1]) / 2, values)
    index = index + (nodes[index] < least - 1e-12) - (nodes[index] > greatest + 1e-12)
    return nodes[np.clip(index, 0, len(nodes) - 1)]


class Region:
    """A box in ln ρ, ln T and the mass fractions, with coordinates from 0 to 1. By default it is the whole table."""

    def __init__(
        self,
        table: Table,
        rho_range: Range | None = None,
        T_range: Range | None = None,
        composition: Mapping[str, float] | None = None,
    ) -> None:
        self.table = table
        self.rho_range = checked_range("rho", rho_range, table.rho_range)
        self.T_range = checked_range("T", T_range, table.T_range)
        require_fixed_values(table, composition or {})
        self.composition = complete_composition(table, composition) if composition else None
        if self.composition:
            table.fix_composition(self.composition)  # raises if the table does not span it
        self._fractions = {} if self.composition else table.axes
        self.axes = ("log_rho", "log_T", *(f"x_{name}" for name in self._fractions))
        self.ln_rho_ye_nodes, self.ln_T_nodes = table._data.ln_rho_ye, table._data.ln_T

    def draw(self, count: int, random: np.random.Generator) -> Array:
        """Coordinates of random points, a row for each."""
        return np.clip(random.uniform(-_ON_AN_EDGE, 1 + _ON_AN_EDGE, (count, len(self.axes))), 0, 1)

    def cell(self) -> Array:
        """The size of the table's largest cell along each coordinate."""
        logarithmic = [(self.ln_rho_ye_nodes, self.rho_range), (self.ln_T_nodes, self.T_range)]
        sizes = [np.diff(nodes).max() / np.log(ends[1] / ends[0]) for nodes, ends in logarithmic]
        sizes += [np.diff(nodes).max() / np.ptp(nodes) if len(nodes) > 1 else 1 for nodes in self._fractions.values()]
        return np.minimum(sizes, 1.0)

    def points(self, coordinates: Array, between: str | None = None) -> Points:
        """The points at `coordinates`. If `between` names an axis, they move onto the nodes of all the others."""
        if between is not None and between not in self.axes:
            raise InputError(f"there is no axis {between!r}; the axes are {', '.join(self.axes)}")
        along_rho, along_T, *along_fractions = coordinates.T
        given = {}
        for (name, nodes), along in zip(self._fractions.items(), along_fractions, strict=True):
            values = nodes[0] * (1 - along) + nodes[-1] * along
            given[name] = values if between in (None, f"x_{name}") else _nearest(nodes, values)
        full = self.composition or complete_composition(self.table, given)
        composition = {name: np.broadcast_to(X, len(coordinates)) for name, X in full.items()}

        rho_ends, T_ends = np.log(self.rho_range), np.log(self.T_range)
        ln_rho, ln_T = np.interp(along_rho, (0, 1), rho_ends), np.interp(along_T, (0, 1), T_ends)
        if between not in (None, "log_rho"):
            ln_ye = np.log(Points(ln_rho, ln_T, composition).electron_fraction())
            ln_rho = _nearest(self.ln_rho_ye_nodes, ln_rho + ln_ye, *(end + ln_ye for end in rho_ends)) - ln_ye
        if between not in (None, "log_T"):
            ln_T = _nearest(self.ln_T_nodes, ln_T, *T_ends)
        return Points(np.clip(np.exp(ln_rho), *self.rho_range), np.clip(np.exp(ln_T), *self.T_range), composition)
