"""KEPLER's text dumps, whose columns have names of several words, such as `cell density`."""

import re
from collections.abc import Iterator, Sequence

from eostab.errors import InputError
from eostab.profiles.column_names import interpret
from eostab.profiles.layouts.sheet import Conventions, Lines, Row, Sheet, spaced_rows

# KEPLER can write species and Y_e that are a step of mixing apart. At the edge of a real red giant's core they differ
# by 1.3%, so here that much is a warning and no error.
KEPLER = Conventions("KEPLER model", particles=True, ye_tolerance=2e-2)

ALIASES = {"cell outer total mass": "mass", "cell outer radius": "radius", "cell outer velocity": "velocity"}
UNITS = {
    "cell outer total mass": "g",
    "cell mass": "g",
    "cell outer radius": "cm",
    "cell outer velocity": "cm/s",
    "cell specific entropy": "kB/baryon",
}
# The sum of the neutron-rich nuclei near iron.
_IRON_GROUP = {"'fe'": "fe56", "'Fe'": "fe56", "'FE'": "fe56"}
_HEADER = re.compile(r"\s*#?\s*grid\s[^,;]*cell density", re.IGNORECASE)
# Names are 25 characters wide, so a long one may be only one space from the next.
_BETWEEN_NAMES = re.compile(r"\s{2,}|\t|(?<!outer)\s(?=cell )")


def is_model(head: Sequence[str]) -> bool:
    return any(map(_HEADER.match, head))


def read_model(lines: Lines) -> Sheet:
    header_line, names = next(item for item in lines if _HEADER.match(item[1]))
    header = _BETWEEN_NAMES.split(names.strip().lstrip("#").strip())
    rows = _zones(spaced_rows(_in_mass_fractions(lines), len(header)), header)
    return Sheet(KEPLER, header, header_line, rows, aliases=ALIASES | _IRON_GROUP, units=UNITS)


def _in_mass_fractions(lines: Lines) -> Lines:
    for number, line in lines:
        if "mol fraction" in line:
            raise InputError(f"line {number}: the abundances are mol fractions; have KEPLER write mass fractions")
        yield number, line


def _zones(rows: Iterator[Row], header: list[str]) -> Iterator[Row]:
    """Dashes stand for no value, and for none of a species. The wind and the inner boundary are no zones."""
    columns = [interpret(_IRON_GROUP.get(heading, heading)) for heading in header]
    voids = ["0" if column and column.is_species else "" for column in columns]
    density = next(place for place, column in enumerate(columns) if column and column.name == "rho")
    for line, cells in rows:
        cells = [cell if cell.strip("-") else void for cell, void in zip(cells, voids, strict=True)]
        cells[0] = cells[0].removesuffix(":")
        if cells[0] != "wind" and (cells[density] or cells[0] != "0"):
            yield Row(line, cells)
