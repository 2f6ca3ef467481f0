"""MESA's profiles (`profile6.data`) and saved models (`.mod`)."""

import math
import re
import shlex
from collections.abc import Iterator
from contextlib import suppress

from eostab.profiles.layouts.sheet import Item, Layout, Sheet, attribute
from eostab.profiles.layouts.text import Text, is_filled

PROFILE = Layout("MESA profile", only_nuclides=True, stellar=True)
MODEL = PROFILE._replace(name="MESA model")

# From MESA's profile_columns.list. Other columns are in cgs.
_PROFILE_UNITS = {"mass": "Msun", "radius": "Rsun", "logR": "log10 Rsun", "luminosity": "Lsun", "entropy": "kB/baryon"}
# The ground state and the isomer of aluminium 26 are one nuclide to an equation of state.
_ISOMERS = {"al26-1": "al26", "al26-2": "al26"}
# A history has the layout of a profile, with a row for each time step. These columns follow the star's centre.
_CENTRE = re.compile(r"(log_)?c(?:enter|ntr)_(Rho|T|ye|abar)")
_SHELLS = re.compile(r"\s*n_shells\s+\d+\s*$", re.IGNORECASE)
_MODEL_HEADER = re.compile(r"\s*ln\w+\s+(?:ln\w+\s+)*(?:lnT|lnd|lnPgas)\s", re.IGNORECASE)
_PROPERTY = re.compile(r"\s*([A-Za-z][\w/]*)\s+('[^']*'|\S+)")


def _counts_columns(line: str) -> bool:
    """Whether a line is 1 2 3 ..., as MESA writes above each line of names."""
    words = line.split() if line.lstrip().startswith("1") else []
    return len(words) > 1 and all(word == str(place) for place, word in enumerate(words, start=1))


def read_profile(text: Text) -> Sheet | None:
    filled = [(number, line) for number, line in enumerate(text.head, start=1) if is_filled(line)][:8]
    counts = [_counts_columns(line) for _, line in filled]
    if (
        first := next((place for place in range(len(filled) - 4) if counts[place] and counts[place + 3]), None)
    ) is None:
        return None
    (_, names), (_, values), _, (start, line) = filled[first + 1 : first + 5]
    header, attrs = line.split(), {}
    with suppress(ValueError):  # the columns do not depend on it
        attrs = dict(zip(names.split(), map(attribute, shlex.split(values)), strict=True))
    rows = text.rows(start, len(header), zones if isinstance(zones := attrs.get("num_zones"), int) else None)
    sheet = Sheet(PROFILE, header, start, rows, aliases=_ISOMERS, units=_PROFILE_UNITS, attrs=attrs)
    if {"model_number", "star_age"} & set(header):
        centre = {
            match[2]: f"{match[0]}={match[1] or ''}{match[2]}" for match in map(_CENTRE.fullmatch, header) if match
        }
        sheet.why_no_state = "this is a MESA history, not a profile: its rows are time steps. Give a profile*.data"
        if {"Rho", "T"} <= centre.keys():
            sheet.why_no_state += f"; or, to follow the centre, add --rename {','.join(centre.values())}"
    return sheet


def read_model(text: Text) -> Sheet | None:
    if not text.find(_SHELLS.match) or not (start := text.find(_MODEL_HEADER.match)):
        return None
    header = ["zone", *text.head[start - 1].split()]  # the column of zone numbers has no name
    properties = filter(None, map(_PROPERTY.match, text.head[: start - 1]))
    attrs = {match[1].replace("/", "_"): attribute(match[2]) for match in properties}
    rows = text.rows(start, len(header), attrs.get("n_shells"), end="previous")
    if "dq" in header and "q" not in header:
        header, rows = [*header, "q"], _with_enclosed_mass(rows, header.index("dq"))
    return Sheet(MODEL, header, start, rows, aliases=_ISOMERS, units={"lnR": "ln cm"}, attrs=attrs)


def _with_enclosed_mass(items: Iterator[Item], dq: int) -> Iterator[Item]:
    """Adds a profile's `q`: the share of the star's mass within each zone's outer edge. Zone 1 is the surface."""
    above = 0.0
    for number, cells in items:
        if isinstance(cells, list):
            cells, share = [*cells, repr(1 - above)], attribute(cells[dq])
            above += math.nan if isinstance(share, str) else share
        yield number, cells
