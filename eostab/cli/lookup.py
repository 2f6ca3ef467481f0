"""The work of `eostab query`: points in, columns of results out."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from eostab.cli.output import Block
from eostab.errors import InputError
from eostab.profiles.column_names import quantity_name, split_names
from eostab.profiles.point_blocks import CsvOptions, PointReader, Points
from eostab.runtime.implied_fractions import complete_composition
from eostab.runtime.table import Table
from eostab.state import QUANTITIES


class Lookup:
    """One query. `state` and `composition` hold what the options gave, which is the same for every point."""

    def __init__(
        self, table: Table, state: dict[str, float], composition: dict[str, float], quantities: Sequence[str]
    ) -> None:
        self._table, self._state, self._composition = table, state, composition
        chosen = [quantity_name(name) for name in split_names(quantities)] or QUANTITIES
        # Flags are never left out: without them a clamped or unstable point would look like any other.
        self._columns = ["rho", "T", *table.species, *(name for name in chosen if name != "flags"), "flags"]

    def single(self) -> dict[str, Any]:
        return {name: np.asarray(value).item() for name, value in self._results({}, {}).items()}

    def each_row(self, source: Path, options: CsvOptions) -> Iterator[Block]:
        piped = str(source) == "-"
        with nullcontext(sys.stdin.buffer) if piped else source.open("rb") as stream:
            try:
                constant = [*self._state, *self._composition]
                for points in PointReader(stream, options, constant, self._table.out_of_range == "nan"):
                    yield self._block(points)
            except InputError as error:
                raise InputError(f"{'standard input' if piped else source}: {error}") from None

    def _block(self, points: Points) -> Block:
        count = len(points.lines)
        try:
            results = self._results(points.state, points.composition) if count else dict.fromkeys(self._columns, ())
        except InputError:
            self._raise_for_first_bad_row(points)
            raise
        kept = {f"input_{name}" if name in results else name: cells for name, cells in points.kept.items()}
        return kept | {name: np.broadcast_to(values, count).tolist() for name, values in results.items()}

    def _raise_for_first_bad_row(self, points: Points) -> None:
        """Looked up alone, the row gets a message with its values and no index into the block."""
        for index, line in enumerate(points.lines):
            try:
                self._results(*({name: at[index] for name, at in part.items()} for part in points[1:3]))
            except InputError as error:
                raise InputError(f"line {line}: {error}") from None

    def _results(self, state: Mapping[str, Any], composition: Mapping[str, Any]) -> dict[str, Any]:
        state = {**self._state, **state}
        composition = complete_composition(self._table, {**self._composition, **composition})
        if state.keys() == {"rho", "T"}:
            found = self._table.evaluate(state["rho"], state["T"], composition)
        else:
            found = self._table.invert(composition, **state)
        return {
            name: getattr(found, name) if name in QUANTITIES else composition.get(name, 0.0) for name in self._columns
        }
