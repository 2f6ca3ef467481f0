"""Flash-X's two layouts: core-collapse progenitors, and white dwarfs with a count of rows below the header."""

import re
from collections.abc import Sequence
from itertools import pairwise

from eostab.profiles.layouts.name_lists import read_listed_names
from eostab.profiles.layouts.sheet import Conventions, Lines, Sheet, spaced_rows

PROGENITOR = Conventions("Flash-X progenitor", particles=True)
WHITE_DWARF = Conventions("Flash-X white dwarf", particles=True)

_VARIABLES = re.compile(r"\s*number of variables\s*=\s*(\d+)", re.IGNORECASE)
_LINES = re.compile(r"\s*number of lines\s*=\s*(\d+)", re.IGNORECASE)
_COUNT = re.compile(r"\s*\d{1,9}\s*$")
# The radius, the density and the temperature come first.
_NAMES = re.compile(r"\s*#?\s*\w+\s+(?:dens\w*|rho)\s+(?:temp\w*|T)\s", re.IGNORECASE)


def is_progenitor(head: Sequence[str]) -> bool:
    return any(map(_VARIABLES.match, head))


def read_progenitor(lines: Lines) -> Sheet:
    sheet = read_listed_names(PROGENITOR, lines, _VARIABLES, _LINES)
    sheet.units = {**sheet.units, "mass": "g", "entr": "kB/baryon"}
    return sheet


def is_white_dwarf(head: Sequence[str]) -> bool:
    filled = (line for line in head if line.strip())
    return any(_COUNT.match(second) and _NAMES.match(first) for first, second in pairwise(filled))


def read_white_dwarf(lines: Lines) -> Sheet:
    filled = ((number, line) for number, line in lines if line.strip())
    (header_line, names), (_, count) = next(
        pair for pair in pairwise(filled) if _COUNT.match(pair[1][1]) and _NAMES.match(pair[0][1])
    )
    header = names.replace("#", " ").split()
    # Models for the flame give carbon and neon only. The rest is oxygen.
    balance = "o16" if {name.lower() for name in header[3:]} == {"c12", "ne22"} else None
    rows = spaced_rows(lines, len(header), int(count))
    return Sheet(WHITE_DWARF, header, header_line, rows, units={header[0]: "cm"}, balance=balance)
