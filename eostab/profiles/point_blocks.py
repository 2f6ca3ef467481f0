"""Reads a file of points in blocks, so that memory does not grow with its length."""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import islice
from typing import IO, Any, NamedTuple

import numpy as np

from eostab.composition.typed_fractions import parse_composition
from eostab.errors import InputError
from eostab.inputs.arrays import Array
from eostab.profiles import column_names as names
from eostab.profiles.cells import BadCell, NumberReader, is_missing
from eostab.profiles.choices import Choices, Notes
from eostab.profiles.column_names import COMPOSITION, GROUPS, MEANS, STATE_VARIABLES, Column
from eostab.profiles.fractions import with_balance, with_groups_as_species
from eostab.profiles.layouts import open_sheet
from eostab.profiles.layouts.header_comments import CommentChecks
from eostab.profiles.layouts.sheet import Comment, Row
from eostab.profiles.selection import DoubtfulColumn, Peek, Selection
from eostab.text.characters import plain_text
from eostab.text.decoding import UNDECODED

BLOCK_ROWS = 2048
_DECIMAL_MARKS = {"point": ".", "comma": ",", None: None}


class Points(NamedTuple):
    """Some rows of the file, in cgs, joined with what the options give for every row."""

    rows: list[Row]
    state: dict[str, Any]
    composition: dict[str, Any]  # species, and any means
    peek: Peek


class PointReader:
    """The points of one file. `constants` are the state variables and the composition that options have given."""

    def __init__(
        self, stream: IO[bytes], choices: Choices, constants: Mapping[str, float], notes: Notes, allow_missing: bool
    ) -> None:
        renamed = {old.lower() for old in choices.rename}

        def is_useful(heading: str) -> bool:
            return bool(names.interpret(heading)) or plain_text(heading).lower() in renamed

        self.sheet = sheet = open_sheet(stream, choices.encoding, is_useful, choices.columns)
        try:
            self.selection = Selection(sheet, choices, constants, notes)
        except InputError as error:
            raise InputError(f"line {sheet.header_line}: {error}" if sheet.header_line else str(error)) from None
        decimal = _DECIMAL_MARKS[choices.decimal] or ("." if sheet.conventions.by_program else None)
        self._numbers = NumberReader(sheet.separator, decimal, allow_missing)
        self._choices, self._constants, self._notes, self._allow_missing = choices, constants, notes, allow_missing

    @property
    def has_groups(self) -> bool:
        """Whether X, Y and Z give some of the species."""
        return any(column.name in GROUPS for column in self.selection.composition.values())

    def __iter__(self) -> Iterator[Points]:
        """At least one block, which is empty if the file has no rows."""
        rows = self._rows()
        block = list(islice(rows, BLOCK_ROWS))
        self.selection.settle(self._peek(block, forgiving=True), self._constants)
        yield self._points(block)
        while block := list(islice(rows, BLOCK_ROWS)):
            yield self._points(block)

    def refuse_doubtful(self, points: Points) -> None:
        """Raise an InputError if a column that is not in use may be a species."""
        try:
            self.selection.refuse_doubtful(self._peek(points.rows, forgiving=True), points.composition)
        except DoubtfulColumn as error:
            raise InputError(f"line {points.rows[error.index].line}: {error}") from None

    def numbers(self, points: Points, index: int) -> Array:
        """The numbers in a column that is not in use, with NaN for missing ones. Other text is a BadCell."""
        values = points.peek(index)
        return self._numbers.read([row.cells[index] for row in points.rows]) if values is None else values

    def text(self, points: Points, index: int) -> list[str]:
        """The cells of a column, as they are."""
        cells = [row.cells[index].strip() for row in points.rows]
        for row, cell in zip(points.rows, cells, strict=True):
            if UNDECODED in cell:
                raise InputError(
                    f"line {row.line}: {cell!r:.60} is not UTF-8; name its code page, as in --encoding cp1252"
                )
        return cells

    def _rows(self) -> Iterator[Row]:
        checks = CommentChecks(
            self.sheet.header, self.sheet.header_line, self.selection.used, self.selection.units_from_user
        )
        first = not self.sheet.conventions.by_program
        for item in self.sheet.rows:
            if isinstance(item, Comment):
                checks.examine(item)
                continue
            if not (first and checks.holds_units(item)):
                yield item
            first = False
        checks.warn_of_doubtful_rows()

    def _peek(self, rows: list[Row], forgiving: bool = False) -> Peek:
        return cache(lambda index: self._numbers.try_reading([row.cells[index] for row in rows], forgiving))

    def _points(self, rows: list[Row]) -> Points:
        used = self.selection.used
        cells = {index: [row.cells[index] for row in rows] for index in used}
        for index, column in used.items():
            if column.name != COMPOSITION:
                self._numbers.learn(cells[index], bool(column.logarithm) or column.name not in STATE_VARIABLES)
        given: dict[str, Any] = dict(self._constants)
        for index, column in used.items():
            try:
                if column.name == COMPOSITION:
                    given |= _composition_columns(cells[index], self._allow_missing)
                else:
                    values = self._in_cgs(index, column, self._numbers.read(cells[index]))
                    given[column.name] = given[column.name] + values if column.name in given else values
            except BadCell as error:
                raise InputError(f"line {rows[error.index].line}, column {column.heading!r}: {error}") from None
        state = {name: given.pop(name) for name in STATE_VARIABLES if name in given}
        composition = with_groups_as_species(given, self._choices.balance, self._notes)
        if (balance := self.sheet.balance) and not self._choices.balance and self._lacks(balance):
            self._notes.add(
                f"the rest of the mass is taken for {balance}, as is usual in a {self.sheet.conventions.layout}"
            )
            composition = with_balance(composition, balance)
        return Points(rows, state, composition, self._peek(rows))

    def _lacks(self, balance: str) -> bool:
        """Whether the file's own species are in use, and nothing else gives the rest of the mass."""
        given = [column.name for column in self.selection.composition.values()]
        return bool(given) and balance not in given and set(self._constants) <= {*STATE_VARIABLES, *MEANS}

    def _in_cgs(self, index: int, column: Column, values: Array) -> Array:
        try:
            return self.selection.in_cgs(index, values)
        except InputError as error:
            raise BadCell(int(np.argmax(names.too_large(values, column.logarithm))), str(error)) from None


def _composition_columns(cells: list[str], allow_missing: bool) -> dict[str, Array]:
    """Cells such as `c12:0.5 o16:0.5`, as a column for each species."""
    columns: dict[str, Array] = {}
    missing = np.array([is_missing(cell) for cell in cells], dtype=bool)
    for index, cell in enumerate(cells):
        # With no species named in the block, there would be no column to hold the NaN.
        if missing[index] and allow_missing and not missing.all():
            continue
        try:
            fractions = {} if missing[index] else parse_composition([cell])
            if not fractions:
                raise InputError("the value is missing")
        except InputError as error:
            raise BadCell(index, str(error)) from None
        for name, fraction in fractions.items():
            if name not in columns:
                columns[name] = np.where(missing, np.nan, 0.0)
            columns[name][index] = fraction
    return columns
