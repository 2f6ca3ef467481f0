"""Turns the cells of a CSV column into numbers, working out the file's decimal mark on the way."""

import re
from collections.abc import Sequence
from contextlib import suppress
from copy import copy

import numpy as np

from eostab.errors import InputError
from eostab.inputs.arrays import Array
from eostab.text.characters import plain_text
from eostab.text.numbers import parse_number

_PLAIN = re.compile(r"[0-9eEdD+\-. ]*")
# 1,234 and 1.234 each mean a little over one, or over a thousand, by the writer's country.
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_MISSING = ("", "nan", "na", "n/a", "null")
# #DIV/0!, #NAME?, #N/A and their translations, and LibreOffice's Err:502.
SPREADSHEET_ERROR = r"#[¡¿]?[A-ZÀ-ÞА-Я][A-ZÀ-ÞА-Я/0_.]*[!?]|#(?:N/[ABD]|NV|Н/Д|GETTING_DATA)\b|Err:\d{3}"
# A column that is too narrow is saved as ####.
_NO_VALUE = re.compile(rf"{SPREADSHEET_ERROR}|#+", re.IGNORECASE)
_TRAILING_COMMENT = re.compile(r"\s+#.*")


class BadCell(InputError):
    """A fault in one row; `index` is its place in the block. The reader of a file turns that into a line."""

    def __init__(self, index: int, message: str, heading: str = "") -> None:
        super().__init__(message)
        self.index, self.heading = index, heading


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or says that it has no value."""
    plain = plain_text(cell)
    return plain.lower() in _MISSING or bool(_NO_VALUE.fullmatch(plain))


def _mark_shown(cell: str) -> str | None:
    """The decimal mark of a number, if its own spelling settles that."""
    marks = re.findall("[.,]", cell)
    if not marks or _AMBIGUOUS.fullmatch(cell):
        return None
    if len(marks) > 1 and len(set(marks)) == 1:
        return "." if marks[0] == "," else ","
    return marks[-1]


class NumberReader:
    """Reads one file's numbers. With `allow_missing`, a cell with no value is NaN and no error."""

    def __init__(self, separator: str, decimal: str | None, allow_missing: bool) -> None:
        self._decimal = decimal
        self._usual_mark = "," if separator == ";" else "."
        self._marks_seen: set[str] = set()
        self._allow_missing = allow_missing

    def learn(self, cells: Sequence[str], below_thousand: bool) -> None:
        """Note which decimal marks the cells use. In a column that stays below 1000, no mark can group thousands."""
        joined = "".join(cells)
        if all(mark in self._marks_seen or mark not in joined for mark in ".,"):
            return
        for cell in map(plain_text, cells):
            mark = cell[-4] if below_thousand and _AMBIGUOUS.fullmatch(cell) else _mark_shown(cell)
            if mark and cell[-1].isdigit():
                self._marks_seen.add(mark)

    def read(self, cells: Sequence[str], heading: str = "", forgiving: bool = False) -> Array:
        """If `forgiving`, text that is no number is NaN."""
        if self._mark_for(".") == "." and _PLAIN.fullmatch("".join(cells)):
            with suppress(ValueError):
                if np.isfinite(values := np.array([float(cell.replace("D", "e")) for cell in cells])).all():
                    return values
        values = np.full(len(cells), np.nan)
        for index, cell in enumerate(cells):
            try:
                values[index] = self._read_one(_TRAILING_COMMENT.sub("", cell.strip()))
            except InputError as error:
                if not forgiving:
                    raise BadCell(index, str(error), heading) from None
        return values

    def try_reading(self, cells: Sequence[str], forgiving: bool = False) -> Array | None:
        """A column that may hold anything: its numbers, with NaN for missing ones, or None if it is text."""
        lenient = copy(self)
        lenient._allow_missing, lenient._marks_seen = True, set(self._marks_seen)
        lenient.learn(cells, below_thousand=True)
        with suppress(BadCell):
            values = lenient.read(cells, forgiving=forgiving)
            return values if not np.isnan(values).all() or all(map(is_missing, cells)) else None
        return None

    def _mark_for(self, sign: str) -> str | None:
        """The decimal mark by which to read an ambiguous number that is written with `sign`."""
        if self._decimal:
            return self._decimal
        if len(self._marks_seen) == 1:
            return next(iter(self._marks_seen))
        return sign if sign == self._usual_mark and not self._marks_seen else None

    def _read_one(self, cell: str) -> float:
        plain = plain_text(cell)
        if is_missing(plain):
            if self._allow_missing:
                return np.nan
            problem = f"{cell!r} is not a number" if plain else "the value is missing"
            raise InputError(f"{problem}; with --out-of-range nan such a row is flagged and kept")
        if not _AMBIGUOUS.fullmatch(plain):
            return parse_number(cell, self._decimal or _mark_shown(plain))
        mark = self._mark_for(plain[-4])
        # Reading a mark as grouping multiplies by 1000, so other numbers in the file are not proof enough.
        if mark is None or (mark != plain[-4] and not self._decimal):
            raise InputError(
                f"{cell!r} could be {plain.replace(',', '.')} or {re.sub('[.,]', '', plain)}; "
                "name the decimal mark with --decimal point or --decimal comma"
            )
        return parse_number(cell, mark)
