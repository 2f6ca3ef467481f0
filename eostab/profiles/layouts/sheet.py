"""What every layout's reader gives: named columns of text, a row at a time."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from eostab.lookup.composer import YE_TOLERANCE

# A line's number, with the cells of its row or with the text of its comment.
Item = tuple[int, list[str] | str]


class Row(NamedTuple):
    line: int
    cells: list[str]


class Layout(NamedTuple):
    """What a layout settles that the names of its columns do not."""

    name: str
    by_program: bool = True  # so the decimal mark is a point, and a quantity that comes twice is the same both times
    particles: bool = False  # columns n, p, d and t are neutrons, protons, deuterium and tritium
    only_nuclides: bool = False  # every species is named like c12, so no other column is read as one
    astropy_units: bool = False  # of which there are far more than eostab knows
    stellar: bool = False  # it is from a code of stellar evolution
    ye_tolerance: float = YE_TOLERANCE


@dataclass
class Sheet:
    """A file's columns. Each row has at least a cell for each heading."""

    layout: Layout
    header: list[str]
    header_line: int
    rows: Iterable[Item]
    separator: str = " "
    # By heading: the usual name of a column that the layout names in its own way, and the units that it implies.
    aliases: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    balance: str | None = None  # the species that the layout leaves out, and that takes the rest of the mass
    attrs: dict[str, Any] = field(default_factory=dict)  # what the file says of the whole model
    why_no_state: str = ""  # the error to give if no two columns fix a state


def attribute(text: str) -> Any:
    """A value from a header, as a number if it is one."""
    try:
        return int(text) if re.fullmatch(r"[-+]?\d{1,18}", text) else float(re.sub("[dD]", "e", text))
    except ValueError:
        return text.strip("'\"").strip()
