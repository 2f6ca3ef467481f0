"""The layout that Castro and Flash-X share: a count of variables, their names one to a line, and then the rows."""

import re
from itertools import chain

from eostab.errors import InputError
from eostab.profiles.layouts.sheet import Conventions, Lines, Sheet, spaced_rows

_NUMBER_FIRST = re.compile(r"[-+.]?\d[\d.]*(?:[eEdD][-+]?\d+)?(?:\s|$)")


def read_listed_names(
    conventions: Conventions, lines: Lines, variables: re.Pattern[str], points: re.Pattern[str]
) -> Sheet:
    """`variables` and `points` match the lines with the two counts. The first column, the radius, has no name."""
    header, width, promised, count_line = ["radius"], None, None, 0
    for number, line in lines:
        name = line.strip().lstrip("#").strip()
        if match := points.match(line):
            promised = int(match[1])
        elif match := variables.match(line):
            width, count_line = 1 + int(match[1]), number
        elif width and _NUMBER_FIRST.match(name):
            # The count is too high. The names still hold if there is one for each value.
            if len(line.split()) != len(header):
                break
            width, lines = len(header), chain([(number, line)], lines)
        elif width and name:
            header.append(name)
        if len(header) == width:
            rows = spaced_rows(lines, len(header), promised, wrapped=True)
            return Sheet(conventions, header, count_line, rows, units={"radius": "cm"})
    raise InputError(f"line {count_line} promises {(width or 1) - 1} variables, but {len(header) - 1} are named")
