"""Phantom's stellar profiles, whose names stand in square brackets or, in newer files, in columns of fixed width."""

import re
from collections.abc import Sequence

from eostab.profiles.column_names import interpret
from eostab.profiles.layouts import kepler
from eostab.profiles.layouts.sheet import Conventions, Lines, Sheet, spaced_rows

PHANTOM = Conventions("Phantom profile")

_ALIASES = {"Mass": "mass", "Radius": "radius"}
_BRACKETED_NAME = re.compile(r"\[\s*(?:\d+\s)?([^\[\]]*)\]")
_BRACKETED = re.compile(r"\s*#?(?:\s*\[[^\[\]]*\]){3,}\s*$")
_FIXED_WIDTH = re.compile(r"\s*Mass\s+Pressure\s+Temperature\s+Radius\s+Density\s+Eint\s")


def _names(line: str) -> list[str]:
    """The names in a header; none for another line, such as one of units in brackets."""
    if _FIXED_WIDTH.match(line):
        return re.findall(r"Sound speed|\S+", line)
    names = [name.strip() for name in _BRACKETED_NAME.findall(line)] if _BRACKETED.match(line) else []
    return names if any(column and column.name == "rho" for column in map(interpret, names)) else []


def is_profile(head: Sequence[str]) -> bool:
    return any(map(_names, head))


def read_profile(lines: Lines) -> Sheet:
    header_line, header = next((number, names) for number, line in lines if (names := _names(line)))
    # Phantom also writes profiles for KEPLER, under KEPLER's names.
    aliases, units = _ALIASES | kepler.ALIASES, kepler.UNITS
    return Sheet(PHANTOM, header, header_line, spaced_rows(lines, len(header)), aliases=aliases, units=units)
