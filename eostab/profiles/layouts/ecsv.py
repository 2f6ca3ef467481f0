"""Astropy's ECSV: a YAML header in comments, with each column's units, above CSV.

The rows are read as plain text, because astropy would hold them all. It is needed only for rare units.
"""

import csv
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from eostab.errors import InputError
from eostab.profiles.layouts import plain
from eostab.profiles.layouts.sheet import Item, Layout, Sheet
from eostab.profiles.layouts.text import Text

ECSV = Layout("ECSV table", astropy_units=True)

# Enough for thousands of columns, and few enough for YAML to parse in seconds.
_LONGEST_HEADER = 1 << 20


def read(text: Text) -> Sheet | None:
    import yaml

    if not 0 < (start := text.find(lambda line: line.lstrip().startswith("# %ECSV"))) <= 5:
        return None
    comments = [line for _, line in takewhile(lambda item: item[1].strip()[:1] in "#", text.lines_from(start + 1))]
    source = "".join(line[2:] for line in comments if not line.startswith("##"))
    try:
        # This loader builds only text, lists and mappings, whatever the tags say.
        meta: Any = len(source) < _LONGEST_HEADER and yaml.load(source, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        units = {column["name"]: column.get("unit", "") for column in meta["datatype"]}
        separator = meta.get("delimiter", " ")
        if separator not in (" ", ",") or not all(isinstance(word, str) for word in (*units, *units.values())):
            raise TypeError
    except (yaml.YAMLError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError("the ECSV header is damaged: it must be YAML with a list `datatype` of columns") from None
    number, names = next(text.lines_from(start + 1 + len(comments)), (len(text.head), ""))
    header = next(csv.reader([names.strip()], delimiter=separator, skipinitialspace=True), [])
    if not header or header != list(units):
        raise InputError(f"line {number} names other columns than the ECSV header, which has {', '.join(units)}")
    return Sheet(
        ECSV, header, number, _unmasked(plain.rows(text, number, header, separator), header), separator, units=units
    )


def _unmasked(items: Iterator[Item], header: list[str]) -> Iterator[Item]:
    """A masked cell is empty, unless astropy wrote the mask as a column of its own."""
    masks = {place: header.index(f"{name}.mask") for place, name in enumerate(header) if f"{name}.mask" in header}
    for number, cells in items:
        if isinstance(cells, list):
            yield number, ["" if i in masks and cells[masks[i]] == "True" else cell for i, cell in enumerate(cells)]
