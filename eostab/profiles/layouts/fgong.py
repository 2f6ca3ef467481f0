"""FGONG, the format of solar models: four lines of text, four counts, the star's constants, and then its points.

Numbers stand five to a line. tomso reads it too, but needs a file's name and holds all of it.
"""

import math
import re
from collections.abc import Iterator

from eostab.profiles.layouts.sheet import Item, Layout, Sheet, attribute
from eostab.profiles.layouts.text import Text, is_filled

FGONG = Layout("FGONG model", only_nuclides=True, stellar=True)

# In the format's order. X and Z are all hydrogen and all metals; the isotopes are parts of those, and of helium.
# `free_electrons` counts them for each baryon, so it is Y_e only where matter is fully ionised.
_VARIABLES = (
    "radius ln_q T pressure rho X luminosity opacity eps gamma1 grad_ad delta cp free_electrons brunt_A rate_X Z depth "
    "eps_grav luminosity_grav he3 c12 c13 n14 o16 dlngamma1_dlnrho dlngamma1_dlnP dlngamma1_dY "
    "h2 he4 li7 be7 n15 o17 o18 ne20"
)
# Before version 300, only this many were defined.
_EARLY_VARIABLES = 28
_COUNTS = re.compile(r"\s*(\d{1,7})\s+(\d{1,2})\s+(\d{1,2})\s+(\d{1,4})\s*")
_FIRST_CONSTANTS = re.compile(r"(?:\s*[-+]?\d*\.\d+[eEdD][-+]\d+){5}\s*")


def _split(line: str) -> list[str]:
    """A minus sign fills the space before its number. Fortran drops the E of an exponent of three digits."""
    return re.sub(r"([eEdD][-+]\d+|[-+]\d{3}|NaN|Infinity)(?=-)", r"\1 ", line).split()


def read(text: Text) -> Sheet | None:
    filled = [(number, line) for number, line in enumerate(text.head, start=1) if is_filled(line)]
    place = next((place for place, (_, line) in enumerate(filled[:8]) if _COUNTS.fullmatch(line)), len(filled))
    if place + 1 >= len(filled) or not _FIRST_CONSTANTS.fullmatch(filled[place + 1][1]):
        return None
    points, constants, width, version = map(int, filled[place][1].split())
    if width < 6 or not constants:
        return None
    end = filled[min(place + math.ceil(constants / 5), len(filled) - 1)][0]
    attrs = dict(zip(("mass", "radius", "luminosity"), map(attribute, _split(filled[place + 1][1])), strict=False))
    known = _VARIABLES.split()[: None if version % 1000 >= 300 else _EARLY_VARIABLES]
    header = [known[index] if index < len(known) else f"variable_{index + 1}" for index in range(width)]
    rows = _with_mass(text.rows(end, width, points, wrapped=True, split=_split), attrs["mass"])
    units = {"radius": "cm", "mass": "g", "luminosity": "erg/s"}
    return Sheet(FGONG, [*header, "mass"], filled[place][0], rows, units=units, attrs=attrs | {"version": version})


def _with_mass(items: Iterator[Item], total: float) -> Iterator[Item]:
    for number, cells in items:
        if isinstance(cells, list):
            ln_q = attribute(cells[1])
            cells = [*cells, "" if isinstance(ln_q, str) else repr(total * math.exp(min(ln_q, 1)))]
        yield number, cells
