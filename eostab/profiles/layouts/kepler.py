"""KEPLER's text dumps, whose columns have names of several words, such as `cell density`."""

import re
from collections.abc import Iterator

from eostab.errors import InputError
from eostab.profiles.layouts.sheet import Item, Layout, Sheet
from eostab.profiles.layouts.text import Text
from eostab.profiles.names import interpret, is_species

# KEPLER can write species and Y_e that are a step of mixing apart. At the edge of a real red giant's core they differ
# by 1.3%, so here that much is a warning and no error.
KEPLER = Layout("KEPLER model", particles=True, stellar=True, ye_tolerance=2e-2)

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
_HEADER = re.compile(r"\s*+#?\s*grid\s[^,;]*cell density", re.IGNORECASE)
# Names are 25 characters wide, so a long one may be only one space from the next.
_BETWEEN_NAMES = re.compile(r"\s{2,}|\t|(?<!outer)\s(?=cell )")


def read(text: Text) -> Sheet | None:
    if not (start := text.find(_HEADER.match)):
        return None
    if number := text.find(lambda line: "mol fraction" in line):
        raise InputError(f"line {number}: the abundances are mol fractions; have KEPLER write mass fractions")
    header = _BETWEEN_NAMES.split(text.head[start - 1].strip().lstrip("#").strip())
    rows = _zones(text.rows(start, len(header)), [interpret(_IRON_GROUP.get(name, name)).name for name in header])
    return Sheet(KEPLER, header, start, rows, aliases=ALIASES | _IRON_GROUP, units=UNITS)


def _zones(items: Iterator[Item], names: list[str]) -> Iterator[Item]:
    """Dashes stand for no value, and for none of a species. The wind and the inner boundary are no zones."""
    voids = ["0" if is_species(name) else "" for name in names]
    for number, cells in items:
        if isinstance(cells, list):
            cells = [cell if cell.strip("-") else void for cell, void in zip(cells, voids, strict=True)]
            cells[0] = cells[0].removesuffix(":")
            if cells[0] == "wind" or (
                cells[0] == "0" and not any(c for c, n in zip(cells, names, strict=True) if n == "rho")
            ):
                continue
        yield number, cells
