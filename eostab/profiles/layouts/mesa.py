"""MESA's profiles (`profile6.data`) and saved models (`.mod`)."""

import math
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import takewhile

from eostab.errors import InputError
from eostab.profiles.layouts.sheet import Conventions, Lines, Row, Sheet, attribute, is_blank_or_comment, spaced_rows

PROFILE = Conventions("MESA profile", only_nuclides=True)
MODEL = Conventions("MESA model", only_nuclides=True)

# From MESA's profile_columns.list. Other columns are in cgs.
_PROFILE_UNITS = {"mass": "Msun", "radius": "Rsun", "logR": "log10 Rsun", "luminosity": "Lsun", "entropy": "kB/baryon"}
# The ground state and the isomer of aluminium 26 are one nuclide to an equation of state.
_ISOMERS = {"al26-1": "al26", "al26-2": "al26"}
_SHELLS = re.compile(r"\s*n_shells\s+\d+\s*$", re.IGNORECASE)
_MODEL_HEADER = re.compile(r"\s*ln\w+\s+(?:ln\w+\s+)*(?:lnT|lnd|lnPgas)\s", re.IGNORECASE)
_PROPERTY = re.compile(r"\s*([A-Za-z][\w/]*)\s+('[^']*'|\S+)")


def _counts_columns(line: str) -> bool:
    """Whether a line is 1 2 3 ..., as MESA writes above each line of names."""
    words = line.split() if line.lstrip().startswith("1") else []
    return len(words) > 1 and all(word == str(place) for place, word in enumerate(words, start=1))


def is_profile(head: Sequence[str]) -> bool:
    lines = [line for line in head if not is_blank_or_comment(line)][:8]
    return any(
        _counts_columns(first) and _counts_columns(second)
        for first, second in zip(lines, lines[3:-1], strict=False)  # between them are the header's names and values
    )


def read_profile(lines: Lines) -> Sheet:
    filled = ((number, line) for number, line in lines if not is_blank_or_comment(line))
    next(line for _, line in filled if _counts_columns(line))
    (_, names), (_, values), _, (header_line, header) = (next(filled) for _ in range(4))
    attrs = {}
    with suppress(ValueError):  # the columns do not depend on it
        attrs = dict(zip(names.split(), map(attribute, shlex.split(values)), strict=True))
    zones = attrs.get("num_zones")
    rows = spaced_rows(lines, len(header.split()), zones if isinstance(zones, int) else None)
    return Sheet(PROFILE, header.split(), header_line, rows, aliases=_ISOMERS, units=_PROFILE_UNITS, attrs=attrs)


def is_model(head: Sequence[str]) -> bool:
    return any(map(_SHELLS.match, head)) and any(map(_MODEL_HEADER.match, head))


def read_model(lines: Lines) -> Sheet:
    attrs = {}
    for number, line in lines:
        if _MODEL_HEADER.match(line):
            header, header_line = ["zone", *line.split()], number  # the column of zone numbers has no name
            break
        if match := _PROPERTY.match(line):
            attrs[match[1].replace("/", "_")] = attribute(match[2])
    else:
        raise InputError("no line names the columns")
    zones = attrs.get("n_shells")
    current = takewhile(lambda item: not item[1].lstrip().lower().startswith("previous"), lines)
    rows = spaced_rows(current, len(header), zones if isinstance(zones, int) else None)
    if "dq" in header and "q" not in header:
        header, rows = [*header, "q"], _with_enclosed_mass(rows, header.index("dq"))
    return Sheet(MODEL, header, header_line, rows, aliases=_ISOMERS, units={"lnR": "ln cm"}, attrs=attrs)


def _with_enclosed_mass(rows: Iterator[Row], dq: int) -> Iterator[Row]:
    """Adds a profile's `q`: the share of the star's mass within each zone's outer edge. Zone 1 is the surface."""
    above = 0.0
    for line, cells in rows:
        yield Row(line, [*cells, repr(1 - above)])
        share = attribute(cells[dq])
        above += math.nan if isinstance(share, str) else share
