"""Finds the header of a delimited text file and splits its rows, one at a time."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple, TextIO

from eostab.errors import InputError
from eostab.text import plain_text

# Both are far above real files; they keep memory bounded when the input is something else.
MAX_LINE_LENGTH = 1 << 17
MAX_LINES_ABOVE_DATA = 500

_SEPARATORS = (",", ";", "\t", "|", " ")
# A spreadsheet's error values begin with # too, and must not pass for comments.
_COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])|!|%|//|```)")
_COMMENT_MARK = re.compile(r"^\s*(?:[#!%]+|//)")
_NUMERIC = re.compile(r"[+-]?[.,]?\d")
_RULE = re.compile(r"[-=:+]*")


class Row(NamedTuple):
    line: int
    cells: list[str]


def _numbered_lines(text: TextIO) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(iter(lambda: text.readline(MAX_LINE_LENGTH), ""), start=1):
        if len(line) == MAX_LINE_LENGTH:
            raise InputError(f"line {number} is longer than {MAX_LINE_LENGTH} characters")
        # Fixed-width exports pad with NUL, old DOS files end in Ctrl-Z, and joined files have a mark inside.
        yield number, line.replace("\0", "").replace("\x1a", "").lstrip("\ufeff")


def _for_separator(line: str, separator: str) -> str:
    return " ".join(line.split()) if separator == " " else line


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([_for_separator(line, separator)], delimiter=separator, skipinitialspace=True), [])


def _split_header(line: str, separator: str) -> list[str]:
    line = _COMMENT_MARK.sub("", line).lstrip(" ")
    if separator != " ":
        return [plain_text(cell) for cell in _split(line, separator)]
    # Units in brackets belong to the name before them.
    return [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^\s\[(]+(?:\s*(?:\[.*?\]|\(.*?\)))*', line)]


class DelimitedText:
    """The header and the rows of a file. `useful` says whether a heading is one that the caller looks for.

    The header is the line with the most useful headings above the first row of numbers; of equals, the last. So a
    title may mention them too, and the header may be a comment, as `numpy.savetxt` writes it.
    """

    def __init__(self, text: TextIO, useful: Callable[[str], bool]) -> None:
        lines = _numbered_lines(text)
        self.header: list[str] = []
        self.header_line = 0
        self.separator = ","
        self.first_line = ""
        best = (0, False)
        positions: list[int] = []
        below: list[tuple[int, str]] = []
        for number, line in lines:
            if number > MAX_LINES_ABOVE_DATA and not self.header:
                break
            self.first_line = self.first_line or line.strip()
            below.append((number, line))
            if len(below) > MAX_LINES_ABOVE_DATA or (len(positions) and self._holds_numbers(line, positions)):
                break
            for separator in _SEPARATORS[::-1]:
                cells = _split_header(line, separator)
                found = [index for index, cell in enumerate(cells) if useful(cell)]
                rank = (len(found), not _COMMENT.match(line))
                if found and rank >= best and (separator in line or separator == ","):
                    best, positions, below = rank, found, []
                    self.header, self.header_line, self.separator = cells, number, separator
        self._lines = chain(below, lines)
        self._width = max((index + 1 for index, cell in enumerate(self.header) if cell), default=0)

    def _holds_numbers(self, line: str, positions: Sequence[int]) -> bool:
        cells = _split(line, self.separator)
        return not _COMMENT.match(line) and all(
            index < len(cells) and _NUMERIC.match(plain_text(cells[index])) for index in positions
        )

    def __iter__(self) -> Iterator[Row]:
        """The rows below the header, each with at least as many cells; no comments, empty rows or repeated headers."""
        for number, line in self._lines:
            if _COMMENT.match(line):
                continue
            # The reader takes further lines only while a quoted cell is open.
            rest = (_for_separator(more, self.separator) for _, more in chain([(number, line)], self._lines))
            try:
                cells = next(csv.reader(rest, delimiter=self.separator, skipinitialspace=True), [])
            except csv.Error:
                raise InputError(f"line {number}: a quotation mark is never closed") from None
            if '"' in line and cells and cells[-1].endswith("\n"):
                raise InputError(f"line {number}: a quotation mark is never closed")
            if _RULE.fullmatch(plain_text("".join(cells)).replace(" ", "")) or cells == self.header:
                continue
            yield Row(number, cells if len(cells) == self._width else self._fitted(number, cells))

    def _fitted(self, number: int, cells: list[str]) -> list[str]:
        extra = "".join(cells[self._width :]).strip()
        if len(cells) >= self._width and (not extra or extra.startswith("#")):
            return cells
        filled = [cell for cell in cells if cell.strip()]
        if self.separator == "\t" and len(filled) == sum(map(bool, self.header)):
            # Tabs were repeated to line the columns up.
            values = iter(filled)
            return [next(values) if heading else "" for heading in self.header]
        hint = "; with decimal commas, put semicolons between values" if extra and self.separator == "," else ""
        raise InputError(
            f"line {number}: {self.separator.join(cells)!r:.80} has {len(cells)} values, "
            f"but the header on line {self.header_line} names {self._width}{hint}"
        )
