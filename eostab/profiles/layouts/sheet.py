"""What every layout's reader gives: named columns of text, a row at a time."""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from eostab.errors import InputError

# Both are far above real files; they keep memory bounded when the input is something else.
MAX_LINE_LENGTH = 1 << 17
MAX_LINES_ABOVE_DATA = 500

# Each line with its number, counted from 1.
Lines = Iterator[tuple[int, str]]

_COMMENT = re.compile(r"\s*(?:#|!|//|```)")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Comment(NamedTuple):
    """A comment, or a line above the header."""

    line: int
    text: str
    fits_as_row: bool = False  # if its comment mark is taken as part of the first cell


class Conventions(NamedTuple):
    """What a layout settles that the names of its columns do not."""

    layout: str
    # A program wrote the file: the decimal mark is a point, and a quantity that comes twice is the same both times.
    by_program: bool = True
    # Columns n, p, d and t are neutrons, protons, deuterium and tritium.
    particles: bool = False
    # Every species is named like c12, so no other column is read as one.
    only_nuclides: bool = False
    # The units are astropy's, which has far more of them than eostab.
    astropy_units: bool = False
    # The relative difference between a Y_e column and the species' Y_e that is an error. Rounding to four digits stays
    # well below it, and it moves the pressure by under 0.2%.
    ye_tolerance: float = 1e-3


@dataclass
class Sheet:
    """A file's columns. Each row has at least a cell for each heading."""

    conventions: Conventions
    header: list[str]
    header_line: int
    rows: Iterable[Row | Comment]
    separator: str = " "
    # By heading: the usual name of a column that the layout names in its own way, and the units that it implies.
    aliases: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    # The species that the layout leaves out, and that takes the rest of the mass.
    balance: str | None = None
    # What the file says of the whole model.
    attrs: dict[str, Any] = field(default_factory=dict)


def is_blank_or_comment(line: str) -> bool:
    return not line.strip() or bool(_COMMENT.match(line))


def spaced_rows(lines: Lines, width: int, promised: int | None = None, wrapped: bool = False) -> Iterator[Row]:
    """Rows of `width` values between spaces. The header may have `promised` a number of them.

    Fortran breaks a long row over several lines; `wrapped` joins them.
    """
    count, start, last, joined = 0, 0, "\n", False
    cells: list[str] = []
    for number, line in lines:
        if is_blank_or_comment(line):
            continue
        values = line.partition("#")[0].split()
        start, last, joined = start if cells else number, line, joined or bool(cells)
        cells += values
        if len(cells) == width:
            yield Row(start, cells)
            count, cells = count + 1, []
        elif len(cells) > width or not wrapped:
            break
    if cells and count == promised:
        # The codes themselves read no further, and some of their files end in notes.
        warnings.warn(f"line {start} and all below it are left out: they follow the last row", stacklevel=2)
    elif cells:
        raise InputError(f"line {start}: the header names {width} columns, but this row does not have as many values")
    elif promised is not None and count != promised:
        problem = f"the header promises {promised} rows, but there are {count}"
        if count < promised and not last.endswith("\n"):
            raise InputError(f"{problem}, and the last stops in mid-line: the file is cut short")
        if joined:
            raise InputError(f"{problem} of {width} values each, and not one to a line")
        warnings.warn(problem, stacklevel=2)


def attribute(text: str) -> int | float | str:
    """A value from a header, as a number if it is one."""
    if re.fullmatch(r"[-+]?\d{1,18}", text):
        return int(text)
    try:
        return float(re.sub("[dD]", "e", text))
    except ValueError:
        return text.strip("'\"").strip()
