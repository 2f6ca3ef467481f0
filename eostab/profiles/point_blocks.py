"""Reads a CSV file of points in blocks, so that memory does not grow with its length."""

import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import IO, NamedTuple

import numpy as np

from eostab.cli.output import printable
from eostab.composition.typed_fractions import parse_composition
from eostab.errors import InputError, did_you_mean
from eostab.inputs import Array
from eostab.profiles import column_names as names
from eostab.profiles.cells import BadCell, NumberReader, is_missing
from eostab.profiles.column_names import COMPOSITION, STATE_VARIABLES, Column
from eostab.profiles.delimited import DelimitedText, Remark, Row
from eostab.profiles.header_comments import Remarks
from eostab.runtime.table import PAIRS
from eostab.state import QUANTITIES
from eostab.text import UNDECODED, open_text, plain_text
from eostab.units import require_cgs

BLOCK_ROWS = 2048
_DECIMAL_MARKS = {"point": ".", "comma": ",", None: None}
# Headings that often mean something else.
_OTHER_MEANINGS = {"t": "a time", "d": "a distance"}
_ONE_LETTER = re.compile(r"(?:(?i:log10|log|lg|ln)[ _(]*)?([td])\)?")


class CsvOptions(NamedTuple):
    given: Sequence[str]
    keep: Sequence[str]
    decimal: str | None
    encoding: str | None


class Points(NamedTuple):
    """Some rows of the file."""

    lines: list[int]
    state: dict[str, Array]
    composition: dict[str, Array]
    kept: dict[str, list[str]]


def _listed(headings: Collection[str]) -> str:
    shown = ", ".join(printable(heading)[:120] for heading in islice(headings, 8))
    return shown + (f" and {len(headings) - 8} more" if len(headings) > 8 else "")


def _warn_of_doubtful_letters(state: Collection[Column], constant: Collection[str]) -> None:
    """Letter case never changes a result, so `t` is a temperature even where other columns could fix the state."""
    headings = dict.fromkeys(constant, "") | {column.name: column.heading for column in state}
    for column in state:
        pairs = [pair for pair in PAIRS if column.name not in pair and set(pair) <= set(headings)]
        if pairs and (letter := _ONE_LETTER.fullmatch(column.heading)):
            other = ",".join(filter(None, map(headings.get, pairs[0])))
            warnings.warn(
                f"column {column.heading!r} is taken for the {QUANTITIES[column.name].long_name}; if it is "
                f"{_OTHER_MEANINGS[letter[1]]}, " + (f"add --given {other}" if other else "rename it"),
                stacklevel=2,
            )


class PointReader:
    """The points of one file. `constant` names the state variables and species that options have already given."""

    def __init__(self, stream: IO[bytes], options: CsvOptions, constant: Collection[str], allow_missing: bool) -> None:
        self._file = DelimitedText(open_text(stream, options.encoding), lambda text: bool(names.interpret(text)))
        if not self._file.header:
            first = self._file.first_line
            problem = f"no line names the columns (the first is {first!r:.60})" if first else "there is nothing to read"
            raise InputError(f"{problem}; give a header such as rho,T,c12,o16, or options such as --rho 1e6 --T 1e7")
        try:
            self._kept = {self._file.header[i]: i for i in map(self._position, names.split_names(options.keep))}
            self._columns = self._choose(names.split_names(options.given), constant)
        except InputError as error:
            raise InputError(f"line {self._file.header_line}: {error}") from None
        self._numbers = NumberReader(self._file.separator, _DECIMAL_MARKS[options.decimal], allow_missing)
        self._allow_missing = allow_missing
        self._warn_of_unused(warn=not options.given)

    def _position(self, heading: str) -> int:
        header = self._file.header
        if heading in header:
            return header.index(heading)
        meaning = names.interpret(heading)
        for index, other in enumerate(header):
            found = names.interpret(other)
            if plain_text(heading).lower() == other.lower() or (meaning and found and meaning[1:3] == found[1:3]):
                return index
        raise InputError(f"there is no column {heading!r}{did_you_mean(heading, header)}")

    def _choose(self, given: list[str], constant: Collection[str]) -> dict[int, Column]:
        header = self._file.header
        columns = {index: column for index, text in enumerate(header) if (column := names.interpret(text))}
        state = {index: column for index, column in columns.items() if column.name in STATE_VARIABLES}
        fractions = {index: column for index, column in columns.items() if index not in state}
        for text in header:
            # Passed over, its mass would go to the balance.
            if text not in self._kept and (fault := names.impossible_isotope(text)):
                raise InputError(f"column {text!r}: {fault}; if it is no species, name it with --keep")
        if given:
            positions = [self._position(heading) for heading in given]
            if strays := [header[index] for index in positions if index not in state]:
                raise InputError(f"{_listed(strays)} cannot fix a state; choose from {', '.join(STATE_VARIABLES)}")
            state = {index: state[index] for index in positions}
        else:
            if "T" in header:
                # Beside T, t is a time.
                state = {index: column for index, column in state.items() if column.heading != "t"}
            if {"rho", "T"} <= {*constant, *(column.name for column in state.values())}:
                _warn_of_doubtful_letters(state.values(), constant)
                state = {index: column for index, column in state.items() if column.name in ("rho", "T")}
        self._check_choice([*state.values()], [*fractions.values()], constant)
        return state | fractions

    def _check_choice(self, state: list[Column], fractions: list[Column], constant: Collection[str]) -> None:
        headings: dict[str, str] = {}
        for column in state + fractions:
            if column.name in headings:
                remedy = "name the columns to use with --given" if column in state else "remove one"
                raise InputError(f"{headings[column.name]!r} and {column.heading!r} both give {column.name}; {remedy}")
            if column.name in constant:
                raise InputError(f"{column.name} is given by an option and by the column {column.heading!r}")
            require_cgs(column.name, column.units, f"column {column.heading!r}")
            headings[column.name] = column.heading
        if COMPOSITION in headings and (len(fractions) > 1 or set(constant) - set(STATE_VARIABLES)):
            raise InputError(f"the column {headings[COMPOSITION]!r} gives the composition, so nothing else may")

        found = [column.heading for column in state] + [f"--{name}" for name in constant if name in STATE_VARIABLES]
        if len(found) > 2:
            raise InputError(f"two quantities fix a state, but there are {_listed(found)}; choose with --given")
        if len(found) < 2:
            others = [text + names.why_unused(text) for text in self._file.header if text and not names.interpret(text)]
            raise InputError(
                f"two of {', '.join(STATE_VARIABLES)} are needed to fix a state; found {_listed(found) or 'none'}"
                + (f", and did not recognise {_listed(others)}" if others else "")
            )

    def _warn_of_unused(self, warn: bool) -> None:
        unused = [
            text + (" (see --given)" if names.interpret(text) else names.why_unused(text))
            for index, text in enumerate(self._file.header)
            if text and index not in self._columns and text not in self._kept and (warn or text not in QUANTITIES)
        ]
        if unused:
            warnings.warn(f"columns not used: {_listed(unused)}; --keep copies a column to the output", stacklevel=2)

    def __iter__(self) -> Iterator[Points]:
        """At least one block, which is empty if the file has no rows."""
        rows = self._rows()
        yield self._points(list(islice(rows, BLOCK_ROWS)))
        while block := list(islice(rows, BLOCK_ROWS)):
            yield self._points(block)

    def _rows(self) -> Iterator[Row]:
        remarks = Remarks(self._file.header[: self._file.width], self._file.header_line, self._columns)
        first = True
        for item in self._file:
            if isinstance(item, Remark):
                remarks.examine(item)
                continue
            if not (first and remarks.holds_units(item)):
                yield item
            first = False
        remarks.warn_of_doubtful_rows()

    def _points(self, rows: list[Row]) -> Points:
        points = Points([row.line for row in rows], {}, {}, {})
        cells = {index: [row.cells[index] for row in rows] for index in self._columns}
        for index, column in self._columns.items():
            if column.name != COMPOSITION:
                self._numbers.learn(cells[index], bool(column.logarithm) or column.name not in STATE_VARIABLES)
        for index, column in self._columns.items():
            try:
                if column.name == COMPOSITION:
                    points.composition.update(_composition_columns(cells[index], self._allow_missing))
                elif column.name in STATE_VARIABLES:
                    points.state[column.name] = _undo_logarithm(column, self._numbers.read(cells[index]))
                else:
                    points.composition[column.name] = self._numbers.read(cells[index])
            except BadCell as error:
                raise InputError(f"line {rows[error.index].line}, column {column.heading!r}: {error}") from None
        for heading, index in self._kept.items():
            points.kept[heading] = [_kept_text(row, index) for row in rows]
        return points


def _kept_text(row: Row, index: int) -> str:
    text = row.cells[index].strip()
    if UNDECODED in text:
        raise InputError(f"line {row.line}: {text!r:.60} is not UTF-8; name its code page, as in --encoding cp1252")
    return text


def _undo_logarithm(column: Column, values: Array) -> Array:
    try:
        return names.from_logarithm(column.heading, values, column.logarithm)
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
