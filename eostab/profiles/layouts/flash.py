"""Flash-X's two layouts: core-collapse progenitors, and white dwarfs with a count of rows below the header."""

import re
from collections.abc import Sequence
from itertools import pairwise

from eostab.profiles.column_names import interpret
from eostab.profiles.layouts.name_lists import read_listed_names
from eostab.profiles.layouts.sheet import Conventions, Lines, Sheet, spaced_rows

PROGENITOR = Conventions("Flash-X progenitor", particles=True)
WHITE_DWARF = Conventions("Flash-X white dwarf", particles=True)

_VARIABLES = re.compile(r"\s*number of variables\s*=\s*(\d+)", re.IGNORECASE)
_LINES = re.compile(r"\s*number of lines\s*=\s*(\d+)", re.IGNORECASE)
_COUNT = re.compile(r"\s*\d{1,9}\s*$")
# Names between spaces, with the density and the temperature among them in any order.
_NAMES = re.compile(r"(?=.*\b(?:dens\w*|rho)\s)(?=.*\b(?:temp\w*|T)\s)\s*#?[^,;|\[(]*$", re.IGNORECASE)
_ROW = re.compile(r"\s*(?:#|[-+.\d]\S*\s+[-+.\d])")  # two numbers, or a comment above them
_RADII = ("r", "rad", "radius")


def is_progenitor(head: Sequence[str]) -> bool:
    return any(map(_VARIABLES.match, head))


def read_progenitor(lines: Lines) -> Sheet:
    sheet = read_listed_names(PROGENITOR, lines, _VARIABLES, _LINES)
    sheet.units = {**sheet.units, "mass": "g", "entr": "kB/baryon"}
    return sheet


def is_white_dwarf(head: Sequence[str]) -> bool:
    filled = [line for line in head if line.strip()]
    return any(
        _COUNT.match(count) and _NAMES.match(names) and _ROW.match(row)
        for names, count, row in zip(filled, filled[1:], filled[2:], strict=False)
    )


def read_white_dwarf(lines: Lines) -> Sheet:
    filled = ((number, line) for number, line in lines if line.strip())
    (header_line, names), (_, count) = next(
        pair for pair in pairwise(filled) if _COUNT.match(pair[1][1]) and _NAMES.match(pair[0][1])
    )
    header = names.replace("#", " ").split()
    # Models for the flame give carbon and neon only. The rest is oxygen.
    species = {column.name for column in map(interpret, header) if column and column.is_species}
    balance = "o16" if species == {"c12", "ne22"} and len(header) <= 5 else None
    units = {name: "cm" for name in header if name.lower() in _RADII}
    rows = spaced_rows(lines, len(header), int(count))
    return Sheet(WHITE_DWARF, header, header_line, rows, units=units, balance=balance)
