"""A part of a table, and random points in it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eostab.checking.mixtures import Mixtures
from eostab.composition.average_ion import read_average_ion
from eostab.errors import InputError, OutOfRangeError
from eostab.inputs.arrays import Array
from eostab.runtime.given_composition import complete_composition, require_fixed_values
from eostab.runtime.table import Table
from eostab.storage.layout import cube_dimension

Range = tuple[float, float]

# This share of each random coordinate lies on each end of its range, where faults gather.
_ON_AN_EDGE = 0.02
# No table reaches 1e20 in density or temperature.
_LARGEST_LOGARITHM = 20
_SHORT_LIST = 8


class Points(NamedTuple):
    """The arguments of `evaluate`, as arrays of one length."""

    rho: Array
    T: Array
    composition: dict[str, Array]

    def select(self, which: Any) -> "Points":
        return Points(self.rho[which], self.T[which], {name: X[which] for name, X in self.composition.items()})

    def describe(self, index: Any) -> dict[str, float]:
        """One point. Of a long list of species, only those that are present there are named."""
        fractions = {name: float(X[index]) for name, X in self.composition.items()}
        if len(fractions) > _SHORT_LIST:
            fractions = {name: X for name, X in fractions.items() if X}
        return {"rho": float(self.rho[index]), "T": float(self.T[index]), **fractions}


def checked_range(name: str, wanted: Range | None, covered: Range) -> Range:
    """`wanted`, which must lie in `covered`; or all of `covered`."""
    if wanted is None:
        return covered
    least, greatest = wanted
    if not least < greatest:
        raise InputError(f"the range of {name} must rise, but runs from {least:g} to {greatest:g}")
    if least < covered[0] * (1 - 1e-12) or greatest > covered[1] * (1 + 1e-12):
        are_logarithms = least <= np.log10(covered[1]) and np.log10(covered[0]) <= greatest < _LARGEST_LOGARITHM
        are_logarithms &= not 0 < least < 1  # that is likelier a thin gas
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
    """A box in ln ρ, ln T and the mass fractions, with coordinates from 0 to 1. By default it is the whole table.

    A species table has one coordinate of composition, `mixture`, which runs through a set of random `Mixtures`.
    """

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
        if composition and "ye" not in table.species and read_average_ion(composition):
            raise InputError("a table is measured at mass fractions of its species, and not at abar and zbar")
        require_fixed_values(table.fixed, composition or {})
        self.composition = complete_composition(table, composition) if composition else None
        if self.composition:
            table.fix_composition(self.composition)  # raises if the table does not span it
        self._fractions = {} if self.composition else table.axes
        self._mixtures = Mixtures(table.species) if table.any_mixture and not self.composition else None
        of_composition = ["mixture"] if self._mixtures else list(map(cube_dimension, self._fractions))
        self.axes = ("log_rho", "log_T", *of_composition)

    def draw(self, count: int, random: np.random.Generator) -> Array:
        """Coordinates of random points, a row for each."""
        coordinates = random.uniform(-_ON_AN_EDGE, 1 + _ON_AN_EDGE, (count, len(self.axes)))
        if self._mixtures:  # which have no ends
            coordinates[:, -1] %= 1
        return np.clip(coordinates, 0, 1)

    def batches(self, coordinates: Array) -> list[NDArray[np.intp]]:
        """The rows of `coordinates`, in groups that each have few species, and so are cheap for the physics."""
        families = self._mixtures.families(coordinates[:, -1]) if self._mixtures else np.zeros(len(coordinates))
        return [np.flatnonzero(families == family) for family in np.unique(families)]

    def cell(self) -> Array:
        """The size of the table's largest cell along each coordinate."""
        logarithmic = [(self.table.ln_rho_ye, self.rho_range), (self.table.ln_T, self.T_range)]
        sizes = [np.diff(nodes).max() / np.log(ends[1] / ends[0]) for nodes, ends in logarithmic]
        sizes += [np.diff(nodes).max() / np.ptp(nodes) if len(nodes) > 1 else 1 for nodes in self._fractions.values()]
        # Neighbours among the random mixtures have nothing in common, so a search must not step between them.
        return np.minimum([*sizes, 0.0] if self._mixtures else sizes, 1.0)

    def points(self, coordinates: Array, between: str | None = None) -> Points:
        """The points at `coordinates`. If `between` names an axis, they move onto the nodes of all the others."""
        if between is not None and between not in self.axes:
            raise InputError(f"there is no axis {between!r}; the axes are {', '.join(self.axes)}")
        composition = self._composition_at(coordinates, between)
        rho_ends, T_ends = np.log(self.rho_range), np.log(self.T_range)
        ln_rho, ln_T = np.interp(coordinates[:, 0], (0, 1), rho_ends), np.interp(coordinates[:, 1], (0, 1), T_ends)
        if between not in (None, "log_rho"):
            ln_ye = np.log(self.electron_fraction(composition))
            ln_rho = _nearest(self.table.ln_rho_ye, ln_rho + ln_ye, *(end + ln_ye for end in rho_ends)) - ln_ye
        if between not in (None, "log_T"):
            ln_T = _nearest(self.table.ln_T, ln_T, *T_ends)
        points = Points(np.clip(np.exp(ln_rho), *self.rho_range), np.clip(np.exp(ln_T), *self.T_range), composition)
        return points._replace(rho=np.maximum(points.rho, self.least_density(points)))

    def electron_fraction(self, composition: Mapping[str, Array]) -> Array:
        """Y_e as a lookup takes it, with the table's own masses."""
        data = self.table._data
        electrons = data.charge / (data.mass_number if data.mass is None else data.mass)
        return np.asarray(sum(electrons[self.table.species.index(name)] * X for name, X in composition.items()))

    def least_density(self, points: Points) -> Array | float:
        """The table's lower edge at each point. Its nodes are in ρY_e, so free neutrons can raise that edge."""
        if "neut" not in points.composition:
            return self.table.rho_range[0]
        first_node = np.exp(self.table.ln_rho_ye[0]) / self.electron_fraction(points.composition)
        return np.maximum(first_node * (1 + 1e-12), self.table.rho_range[0])

    def _composition_at(self, coordinates: Array, between: str | None) -> dict[str, Array]:
        if self._mixtures:
            return self._mixtures.at(coordinates[:, -1])
        given = {}
        for (name, nodes), along in zip(self._fractions.items(), coordinates.T[2:], strict=True):
            values = nodes[0] * (1 - along) + nodes[-1] * along
            given[name] = values if between in (None, cube_dimension(name)) else _nearest(nodes, values)
        full = self.composition or complete_composition(self.table, given)
        return {name: np.broadcast_to(X, len(coordinates)) for name, X in full.items()}
