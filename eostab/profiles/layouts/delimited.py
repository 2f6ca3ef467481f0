"""Finds the header of a delimited text file and splits its rows, one at a time."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from eostab.errors import InputError
from eostab.profiles.cells import SPREADSHEET_ERROR
from eostab.profiles.layouts.sheet import MAX_LINES_ABOVE_DATA, Comment, Lines, Row
from eostab.text.characters import plain_text

_MAX_CANDIDATES = 100
_LONG_LINE = 400
_MAX_LONG_CANDIDATES = 3
# Of two that split a header equally well, the later is taken.
_SEPARATORS = (" ", "|", "\t", ";", ",")
# A spreadsheet's error values begin with # too, and must not pass for comments.
_COMMENT = re.compile(rf"\s*(?!{SPREADSHEET_ERROR}|##+[,;\t]\s*[-+.\d#])(?:#|!|%|//|```)")
_COMMENT_MARK = re.compile(r"^\s*(?:[#!%]+|//)")
_SPACED_MARK = re.compile(r"\s*(?:[#!%]+|//) ")
_INVERSE_UNIT = r"[A-Za-z]+\^?-[123]\b"
_LABEL = re.compile(r"^[\w ]+:")
_NUMERIC = re.compile(r"^[+-]?[.,]?\d|[:=] ?[\d.]")
_NUMBER = re.compile(r"[-+.,\d]+(?:[eEdD][-+]?\d+)?")
_HAS_NUMBER = re.compile(r"(?<![\w-])\d+(?:[.,]\d|[eEdD][-+]?\d|[\s,;|])")
_RULE = re.compile(r"[-=:+\s]*")


def _for_separator(line: str, separator: str) -> str:
    return " ".join(line.split()) if separator == " " else line


def _split(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split() if separator == " " else line.rstrip("\n").split(separator)
    return next(csv.reader([_for_separator(line, separator)], delimiter=separator, skipinitialspace=True), [])


def _split_header(line: str, separator: str) -> list[str]:
    line = _COMMENT_MARK.sub("", line).lstrip(" ")
    if separator != " ":
        return [plain_text(cell) for cell in _split(line, separator)]
    # Units in brackets belong to the name before them.
    return [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^\s\[(]+(?:\s*(?:\[.{0,60}?\]|\(.{0,60}?\)))*', line)]


def readings(comment: str, width: int) -> Iterator[list[str]]:
    """The ways to split a comment into `width` cells, with or without a label such as `units:` in front."""
    text = _COMMENT_MARK.sub("", comment).strip(" ")
    for version in dict.fromkeys((text, _LABEL.sub("", text).strip())):
        # Units that stand alone in brackets are cells of their own, and g cm^-3 is one cell.
        spaced = re.findall(rf"\[.{{0,60}}?\]|\(.{{0,60}}?\)|\S+(?: {_INVERSE_UNIT})*", version)
        splits = [_split_header(version, separator) for separator in _SEPARATORS]
        for cells in (*splits, spaced, re.split(r"\s{2,}", version)):
            if _width(cells) <= width <= len(cells) and not any(re.fullmatch(_INVERSE_UNIT, cell) for cell in cells):
                yield [cell.strip(",;") for cell in cells[:width]]


class _Candidate(NamedTuple):
    """A line that could be the header. The greater of two is the likelier."""

    useful_count: int
    uncommented: bool
    line: int
    separator_rank: int
    cells: list[str]
    positions: list[int]  # of the useful headings

    @property
    def separator(self) -> str:
        return _SEPARATORS[self.separator_rank]

    def heads(self, line: str) -> bool:
        """Whether `line` is a row of numbers that fits under it."""
        cells = _split(line, self.separator)
        return _width(cells) == _width(self.cells) and all(
            _NUMERIC.search(plain_text(cells[index])) for index in self.positions
        )


def _width(cells: list[str]) -> int:
    return max((index + 1 for index, cell in enumerate(cells) if cell.strip()), default=0)


def _candidates(number: int, line: str, useful: Callable[[str], bool]) -> Iterator[_Candidate]:
    for rank, separator in enumerate(_SEPARATORS):
        if separator in line or separator == ",":
            cells = _split_header(line, separator)
            if positions := [i for i, cell in enumerate(cells) if not _NUMBER.fullmatch(cell) and useful(cell)]:
                yield _Candidate(len(positions), not _COMMENT.match(line), number, rank, cells, positions)


def _find_header(lines: Lines, useful: Callable[[str], bool], taken: list[tuple[int, str]]) -> _Candidate | None:
    """The likeliest header under which the first row of numbers fits. The lines read are added to `taken`."""
    candidates: list[_Candidate] = []
    # Long lines are slow to examine. A long header stands just above its rows, so only the last few are looked at.
    waiting: deque[tuple[int, str]] = deque(maxlen=_MAX_LONG_CANDIDATES)

    def examine_waiting() -> None:
        while waiting:
            candidates.extend(_candidates(*waiting.popleft(), useful))

    for number, line in islice(lines, MAX_LINES_ABOVE_DATA):
        taken.append((number, line))
        is_long, is_comment = len(line) > _LONG_LINE, bool(_COMMENT.match(line))
        if is_long and (is_comment or not _HAS_NUMBER.search(line, 0, _LONG_LINE)):
            waiting.append((number, line))
            continue
        found = list(_candidates(number, line, useful))
        if not is_comment:
            examine_waiting()
            rival = max((candidate.useful_count for candidate in found), default=0)
            fitting = [other for other in candidates if other.useful_count > rival and other.heads(line)]
            if fitting:
                return max(fitting)
        candidates[:] = [*candidates, *found][-_MAX_CANDIDATES:]
    examine_waiting()
    # No row fits: there is none, or they have faults that reading them will name. Prose is mostly other words.
    return max(candidates, key=lambda one: (2 * one.useful_count >= len(one.cells), one), default=None)


def _named_header(lines: Lines, names: Sequence[str], taken: list[tuple[int, str]]) -> _Candidate:
    """The user's names, as a header just above the first line that is mostly numbers."""
    for number, line in islice(lines, MAX_LINES_ABOVE_DATA):
        taken.append((number, line))
        splits = [] if _COMMENT.match(line) else [_split(line, separator) for separator in _SEPARATORS]
        splits = [[plain_text(cell) for cell in cells[: _width(cells)]] for cells in splits]
        rows = [cells for cells in splits if cells and 2 * sum(bool(_NUMBER.fullmatch(c)) for c in cells) >= len(cells)]
        for rank, cells in enumerate(splits):
            if cells in rows and len(cells) == len(names):
                return _Candidate(len(names), True, number - 1, rank, list(names), [])
        if (count := max(map(len, rows), default=0)) > 1:
            raise InputError(f"line {number} has {count} values, but --columns has {len(names)} names")
    raise InputError(f"no line has {len(names)} numbers, one for each name in --columns")


class DelimitedText:
    """The header and the rows of a file. `useful` says whether a heading is one that the caller looks for.

    A title above the header may mention such words too, and the header may be a comment, as `numpy.savetxt` writes it.
    """

    def __init__(self, lines: Lines, useful: Callable[[str], bool], names: Sequence[str] = ()) -> None:
        taken: list[tuple[int, str]] = []
        found = _named_header(lines, names, taken) if names else _find_header(lines, useful, taken)
        self.first_line = next((line.strip() for _, line in taken if line.strip()), "")
        self.header, self.header_line, self.separator = (
            (found.cells, found.line, found.separator) if found else ([], 0, ",")
        )
        self._above = [
            Comment(number, line.strip()) for number, line in taken[: max(self.header_line - (not names), 0)]
        ]
        self._positions = found.positions if found else []
        self._lines = chain(taken[self.header_line :], lines)
        self.width = _width(self.header)
        self._namer = "--columns" if names else f"the header on line {self.header_line}"
        # Tabs may be repeated to line columns up. An empty first heading is not that, but the index of a data frame.
        self._may_be_padded = self.separator == "\t" and bool(self.header[0])

    def __iter__(self) -> Iterator[Row | Comment]:
        """The comments, and the rows, each with at least the header's cells; no empty rows or repeated headers."""
        yield from self._above
        for number, line in self._lines:
            if _COMMENT.match(line):
                yield Comment(number, line.strip(), self._fits_as_row(line))
                continue
            cells = self._quoted_cells(number, line) if '"' in line else _split(line, self.separator)
            if _RULE.fullmatch(plain_text("".join(cells))) or [cell.strip() for cell in cells] == self.header:
                continue
            yield Row(number, self._fitted(number, cells))

    def _fits_as_row(self, comment: str) -> bool:
        if _SPACED_MARK.match(comment):
            return False
        cells = _split(comment, self.separator)
        return len(cells) >= self.width and any(
            _NUMERIC.search(plain_text(cells[index])) for index in self._positions if index
        )

    def _quoted_cells(self, number: int, line: str) -> list[str]:
        def lines() -> Iterator[str]:
            # The reader asks for another line only while a quoted cell is open.
            for _, more in chain([(number, line)], self._lines):
                yield _for_separator(more, self.separator)
            raise csv.Error

        try:
            return next(csv.reader(lines(), delimiter=self.separator, skipinitialspace=True))
        except csv.Error:
            raise InputError(f"line {number}: a quotation mark is never closed") from None

    def _fitted(self, number: int, cells: list[str]) -> list[str]:
        if self._may_be_padded and ("" in cells or "" in self.header):
            filled = [cell for cell in cells if cell.strip()]
            if len(filled) == sum(map(bool, self.header)) and (len(cells) != self.width or "" in self.header):
                values = iter(filled)
                return [next(values) if heading else "" for heading in self.header]
        extra = "".join(cells[self.width :]).strip()
        if len(cells) >= self.width and (not extra or extra.startswith("#")):
            return cells
        hint = "; with decimal commas, put semicolons between values" if extra and self.separator == "," else ""
        raise InputError(
            f"line {number}: {self.separator.join(cells)!r:.80} has {len(cells)} values, "
            f"but {self._namer} names {self.width}{hint}"
        )
