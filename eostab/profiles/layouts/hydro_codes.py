"""The initial models of Castro, MAESTROeX and Flash-X. Those with all their names in one comment are plain text."""

import re

from eostab.errors import InputError
from eostab.profiles.layouts.sheet import Layout, Sheet
from eostab.profiles.layouts.text import Text
from eostab.profiles.names import interpret, is_species

CASTRO = Layout("Castro or MAESTROeX model", particles=True)
PROGENITOR = Layout("Flash-X progenitor", particles=True)
WHITE_DWARF = Layout("Flash-X white dwarf", particles=True)

_VARIABLES = re.compile(r"\s*+(#)?\s*num(?:ber)? of variables\s*=\s*(\d+)", re.IGNORECASE)
_POINTS = re.compile(r"[\s#]*(?:npts|number of (?:points|lines))\s*=\s*(\d+)", re.IGNORECASE)
_NUMBER_FIRST = re.compile(r"\s*[-+.]?\d[\d.]*(?:[eEdD][-+]?\d+)?(?:\s|$)")
# Names between spaces, with the density and the temperature among them in any order.
_NAMES = re.compile(r"(?=.*\b(?:dens\w*|rho)\s)(?=.*\b(?:temp\w*|T)\s)\s*#?[^,;|\[(]*$", re.IGNORECASE)
_ROW = re.compile(r"\s*(?:#|[-+.\d]\S*\s+[-+.\d])")  # two numbers, or a comment above them


def read_listed_names(text: Text) -> Sheet | None:
    """A count of variables, their names one to a line, and the rows. The first column, the radius, has no name."""
    start = text.find(_VARIABLES.match)
    promised = next((int(match[1]) for match in map(_POINTS.match, text.head) if match), None)
    if not (count := start and _VARIABLES.match(text.head[start - 1])) or (count[1] and promised is None):
        return None
    header, width, end = ["radius"], 1 + int(count[2]), start
    for number, line in text.lines_from(start + 1):
        if len(header) == width or _NUMBER_FIRST.match(line):
            # If the count is too high, the names still hold if there is one for each value.
            width = len(header) if len(line.split()) == len(header) else width
            break
        if (name := line.strip().lstrip("#").strip()) and not _POINTS.match(line):
            header, end = [*header, name], number
    if len(header) != width:
        raise InputError(f"line {start} promises {width - 1} variables, but {len(header) - 1} are named")
    units = {"radius": "cm"} | ({} if count[1] else {"mass": "g", "entr": "kB/baryon"})
    # Castro's older networks misspell fluorine.
    aliases = {name: name.replace("flourine", "fluorine") for name in header if "flourine" in name}
    rows = text.rows(end, width, promised, wrapped=True)
    return Sheet(CASTRO if count[1] else PROGENITOR, header, start, rows, aliases=aliases, units=units)


def read_white_dwarf(text: Text) -> Sheet | None:
    """A line of names, and below it a count of rows."""
    filled = [(number, line) for number, line in enumerate(text.head, start=1) if line.strip()]
    for (start, names), (end, count), (_, row) in zip(filled, filled[1:], filled[2:], strict=False):
        if re.fullmatch(r"\s*\d{1,9}\s*", count) and _NAMES.match(names) and _ROW.match(row):
            header = names.replace("#", " ").split()
            # Models for the flame give carbon and neon only. The rest is oxygen.
            species = {meaning.name for meaning in map(interpret, header) if is_species(meaning.name)}
            balance = "o16" if species == {"c12", "ne22"} and len(header) <= 5 else None
            units = {name: "cm" for name in header if name.lower() in ("r", "rad", "radius")}
            rows = text.rows(end, len(header), int(count))
            return Sheet(WHITE_DWARF, header, start, rows, units=units, balance=balance)
    return None
