"""Reads a file of points in blocks, so that memory does not grow with its length."""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import islice
from typing import IO, Any, NamedTuple

import numpy as np

from eostab.composition.typed_fractions import parse_composition
from eostab.errors import InputError
from eostab.inputs.arrays import Array
from eostab.lookup.choices import Choices, Notes
from eostab.lookup.composer import with_balance
from eostab.lookup.quantities import STATE_VARIABLES
from eostab.profiles.cells import BadCell, NumberReader, is_missing
from eostab.profiles.comments import CommentChecks
from eostab.profiles.header import Column, Header
from eostab.profiles.layouts import open_sheet
from eostab.profiles.layouts.fgong import FGONG
from eostab.profiles.layouts.sheet import Row
from eostab.profiles.names import COMPOSITION, is_species
from eostab.profiles.selection import Peek, Selection
from eostab.text.decoding import UNDECODED

BLOCK_ROWS = 2048


class Points(NamedTuple):
    """Some rows of the file."""

    rows: list[Row]
    inputs: dict[str, Any]  # the state variables, species and means in cgs, from the rows and from the options
    peek: Peek

    def located(self, error: BadCell) -> InputError:
        column = f", column {error.heading!r}" if error.heading else ""
        return InputError(f"line {self.rows[error.index].line}{column}: {error}")

    def cells(self, column: Column) -> list[str]:
        return [row.cells[column.index] for row in self.rows]

    def text(self, column: Column) -> list[str]:
        """The cells of a column, as they are."""
        for line, cell in ((row.line, row.cells[column.index]) for row in self.rows):
            if UNDECODED in cell:
                raise InputError(f"line {line}: {cell!r:.60} is not UTF-8; name its code page, as in --encoding cp1252")
        return [cell.strip() for cell in self.cells(column)]


class PointReader:
    """The points of one file. `constants` are the state variables and the composition that options have given."""

    def __init__(
        self, stream: IO[bytes], choices: Choices, constants: Mapping[str, float], notes: Notes, allow_missing: bool
    ) -> None:
        sheet, has_species = open_sheet(stream, choices, notes), any(map(is_species, constants))
        try:
            self.header = Header(sheet, choices, notes)
            # FGONG's isotopes are only parts of X and Z, so they give way with those.
            self.selection = Selection(self.header, constants, sheet.layout is FGONG and has_species)
        except InputError as error:
            raise InputError(f"line {sheet.header_line}: {error}" if sheet.header_line else str(error)) from None
        decimal = {"point": ".", "comma": ",", None: "." if sheet.layout.by_program else None}[choices.decimal]
        self.numbers = NumberReader(sheet.separator, decimal, allow_missing)
        self._allow_missing = allow_missing
        # The layout's balance holds only if the file's own species are in use, and nothing else gives the rest.
        own = [name for name in self.selection.headings if is_species(name)]
        is_needed = own and sheet.balance not in own and not choices.balance and not has_species
        self._balance = sheet.balance if is_needed else None

    def __iter__(self) -> Iterator[Points]:
        """At least one block, which is empty if the file has no rows."""
        rows = self._rows()
        block = list(islice(rows, BLOCK_ROWS))
        self.selection.settle(self._peek(block, forgiving=True))
        yield self._points(block)
        while block := list(islice(rows, BLOCK_ROWS)):
            yield self._points(block)

    def refuse_doubtful(self, points: Points) -> None:
        """Raise an InputError if a column that is not in use may be a species."""
        try:
            self.selection.refuse_doubtful(self._peek(points.rows, forgiving=True), points.inputs)
        except BadCell as error:
            raise points.located(error) from None

    def _rows(self) -> Iterator[Row]:
        sheet, checks = self.header.sheet, CommentChecks(self.header, self.selection.used)
        for line, item in sheet.rows:
            if isinstance(item, str):
                checks.examine(line, item)
            elif checks.rows_were_read or sheet.layout.by_program or not checks.holds_units(line, item):
                checks.rows_were_read = True
                yield Row(line, item)

    def _peek(self, rows: list[Row], forgiving: bool = False) -> Peek:
        return cache(lambda column: self.numbers.try_reading([row.cells[column.index] for row in rows], forgiving))

    def _points(self, rows: list[Row]) -> Points:
        points, whole = Points(rows, {}, self._peek(rows)), {}
        try:
            for column in self.selection.used:
                if column.name == COMPOSITION:
                    whole = self._compositions(points.cells(column), column.heading)
                else:
                    is_small = bool(column.meaning.logarithm) or column.name not in STATE_VARIABLES
                    self.numbers.learn(points.cells(column), below_thousand=is_small)
            inputs = self.selection.read(lambda column: self.numbers.read(points.cells(column), column.heading), whole)
        except BadCell as error:
            raise points.located(error) from None
        if self._balance:
            layout = self.header.layout.name
            self.header.notes.add(f"the rest of the mass is taken for {self._balance}, as is usual in a {layout}")
            inputs |= with_balance({name: inputs[name] for name in inputs if is_species(name)}, self._balance)
        return points._replace(inputs=inputs)

    def _compositions(self, cells: list[str], heading: str) -> dict[str, Array]:
        """Cells such as `c12:0.5 o16:0.5`, as a column for each species."""
        columns: dict[str, Array] = {}
        missing = np.array([is_missing(cell) for cell in cells], dtype=bool)
        for index, cell in enumerate(cells):
            # With no species named in the block, there would be no column to hold the NaN.
            if missing[index] and self._allow_missing and not missing.all():
                continue
            try:
                if missing[index] or not (fractions := parse_composition([cell])):
                    raise InputError("the value is missing")
            except InputError as error:
                raise BadCell(index, str(error), heading) from None
            for name, fraction in fractions.items():
                if name not in columns:
                    columns[name] = np.where(missing, np.nan, 0.0)
                columns[name][index] = fraction
        return columns
