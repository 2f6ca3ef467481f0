"""The work of `eostab query` and `eostab evaluate`: points in, columns of results out."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from operator import attrgetter
from typing import IO, Any, NamedTuple

import numpy as np

from eostab.composition.nuclides import parse_species
from eostab.errors import InputError
from eostab.profiles import outputs
from eostab.profiles.choices import Choices, Notes
from eostab.profiles.column_names import COMPOSITION, MEANS, STATE_VARIABLES, is_species, listed
from eostab.profiles.fractions import Composer
from eostab.profiles.layouts.plain import PLAIN
from eostab.profiles.point_blocks import PointReader, Points
from eostab.profiles.sources import Source, Values

_NEWER_THAN_SOME_TABLES = {"lepton_density", "electron_pressure", "gas_pressure"}
_PLACE_IN_CHART = attrgetter("charge", "mass_number", "name")


class Block(NamedTuple):
    """The results for some rows of a file."""

    points: Points
    results: dict[str, Any]  # an array for each column of the output
    unlisted: dict[str, Any]  # the quantities in `also`


class Evaluation:
    """One lookup, of a single state or along a file.

    `constants` are the state variables and the composition that hold for every point. `quantities` are the names that
    the user asks for, and `also` those of quantities that are needed but not to be listed.
    """

    def __init__(
        self,
        source: Source,
        constants: Mapping[str, float],
        quantities: Sequence[str],
        choices: Choices,
        also: Sequence[str] = (),
    ) -> None:
        self._source, self._constants, self._choices, self._also = source, constants, choices, also
        self.wanted = outputs.requested(quantities)
        self._notes = Notes(warn=True)
        self._composer = Composer(source.table, source.policy, choices, PLAIN, self._notes)
        self._guessed = False
        # The columns that show the composition. The first rows settle them.
        self._shown: list[str] = []

    def one_state(self) -> dict[str, Any]:
        """The state that the constants fix."""
        state = {name: value for name, value in self._constants.items() if name in STATE_VARIABLES}
        given = {name: value for name, value in self._constants.items() if name not in state}
        return {name: np.asarray(value).item() for name, value in self._results(state, given)[0].items()}

    def open(self, stream: IO[bytes]) -> PointReader:
        """Read a file's header."""
        source = self._source
        reader = PointReader(stream, self._choices, self._constants, self._notes, source.policy == "nan")
        self._composer = Composer(source.table, source.policy, self._choices, reader.sheet.conventions, self._notes)
        return reader

    def blocks(self, reader: PointReader) -> Iterator[Block]:
        """The results for each block of rows; one empty block if there are none."""
        for count, points in enumerate(reader):
            self._guessed = reader.has_groups
            if not points.rows:
                yield Block(points, *self._no_results(points))
                continue
            reader.refuse_doubtful(points)
            try:
                results, unlisted = self._results(points.state, points.composition)
            except InputError:
                self._raise_for_first_bad_row(points)
                raise
            if count == 0:
                reader.selection.note_unused()
            size = len(points.rows)
            yield Block(points, *({k: np.broadcast_to(v, size) for k, v in one.items()} for one in (results, unlisted)))

    def _no_results(self, points: Points) -> tuple[dict[str, Any], dict[str, Any]]:
        table, given = self._source.table, [name for name in points.composition if name != COMPOSITION]
        species = (
            list(table.species)
            if table
            else sorted(filter(is_species, given), key=lambda name: _PLACE_IN_CHART(parse_species(name)))
        )
        shown = ["abar", "zbar"] if given and set(given) <= set(MEANS) and not (table and table.fixed) else species
        names = outputs.result_names(self.wanted, shown)
        return dict.fromkeys([*names[:2], *shown, *names[2:]], np.empty(0)), dict.fromkeys(self._also, np.empty(0))

    def _raise_for_first_bad_row(self, points: Points) -> None:
        """Looked up alone, the row gets a message with its values and no index into the block."""

        def look_up(rows: int | slice) -> None:
            parts = (points.state, points.composition)
            self._results(*({k: v[rows] if np.ndim(v) else v for k, v in part.items()} for part in parts))

        first, last = 0, len(points.rows) - 1
        while first < last:
            middle = (first + last) // 2
            try:
                look_up(slice(first, middle + 1))
                first = middle + 1
            except InputError:
                last = middle
        try:
            look_up(first)
        except InputError as error:
            raise InputError(f"line {points.rows[first].line}: {error}") from None

    def _results(self, state: Values, given: Values) -> tuple[dict[str, Any], dict[str, Any]]:
        composition, table = self._composer(given, self._guessed), self._source.table
        if table is None and "abar" not in composition:
            # The physics has a derivative for any species that is named, even where it is absent.
            absent = (parts[1] for parts in map(outputs.by_species, self.wanted) if parts)
            named = sorted(map(parse_species, {*composition, *self._shown, *absent}), key=_PLACE_IN_CHART)
            composition = {species.name: composition.get(species.name, 0.0) for species in named}
        if not self._shown:
            self._shown = list(table.species if table and "abar" not in composition else composition)
        if late := [name for name in composition if name not in self._shown]:
            self._notes.add(f"{listed(late)} first appears after the columns were set: it is used, but not listed")
        names = outputs.result_names(self.wanted, self._shown)
        needed = [*dict.fromkeys([*names, *self._also])]
        found = self._source.look_up(state, composition, partial(outputs.read_results, names=needed), needed)
        for name in _NEWER_THAN_SOME_TABLES & found.keys():
            if table and np.any(np.isnan(found[name]) & (found["flags"] == 0)):
                self._notes.add(f"this table was built before tables held {name}; build it again to get it")
        results = {name: found[name] for name in names[:2]} | {name: composition.get(name, 0.0) for name in self._shown}
        results |= {name: found[name] for name in names[2:] if name not in results}
        return results, {name: found[name] for name in self._also}
