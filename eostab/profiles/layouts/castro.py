"""Initial models of Castro and MAESTROeX: two counts, then a comment with the name of each variable.

Their newer layout, with all the names in one comment, is plain text.
"""

import re
from collections.abc import Sequence

from eostab.profiles.layouts.name_lists import read_listed_names
from eostab.profiles.layouts.sheet import Conventions, Lines, Sheet

CASTRO = Conventions("Castro or MAESTROeX model", particles=True)

_VARIABLES = re.compile(r"\s*#\s*num(?:ber)? of variables\s*=\s*(\d+)", re.IGNORECASE)
_POINTS = re.compile(r"\s*#\s*(?:npts|number of points)\s*=\s*(\d+)", re.IGNORECASE)


def is_model(head: Sequence[str]) -> bool:
    return any(map(_VARIABLES.match, head)) and any(map(_POINTS.match, head))


def read_model(lines: Lines) -> Sheet:
    sheet = read_listed_names(CASTRO, lines, _VARIABLES, _POINTS)
    # Their older networks misspell fluorine.
    sheet.aliases = {name: name.replace("flourine", "fluorine") for name in sheet.header if "flourine" in name}
    return sheet
