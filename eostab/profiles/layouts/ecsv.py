"""Astropy's ECSV: a YAML header in comments, with each column's units, above CSV.

The rows are read here, one at a time, because astropy would hold them all. It is needed only for rare units.
"""

import csv
from collections.abc import Iterator, Sequence
from typing import Any

from eostab.errors import InputError
from eostab.profiles.layouts.sheet import Conventions, Lines, Row, Sheet

ECSV = Conventions("ECSV table", astropy_units=True)

# Enough for thousands of columns, and few enough for YAML to parse in seconds.
_LONGEST_HEADER = 1 << 20


def is_table(head: Sequence[str]) -> bool:
    return any(line.lstrip().startswith("# %ECSV") for line in head[:5])


def read_table(lines: Lines) -> Sheet:
    next(line for _, line in lines if "%ECSV" in line)
    text = ""
    for number, line in lines:
        if line.strip() and not line.startswith("#"):
            header_line, names = number, line
            break
        text += "" if line.startswith("##") else line[2:]
        if len(text) > _LONGEST_HEADER:
            raise InputError(f"the ECSV header is longer than {_LONGEST_HEADER} characters")
    else:
        raise InputError("no line below the ECSV header names the columns")
    units, separator = _parse_header(text)
    header = next(csv.reader([names.strip()], delimiter=separator, skipinitialspace=True))
    if header != list(units):
        raise InputError(f"line {header_line} names other columns than the ECSV header, which has {', '.join(units)}")
    return Sheet(ECSV, header, header_line, _rows(lines, header, separator), separator, units=units)


def _parse_header(text: str) -> tuple[dict[str, str], str]:
    """The units of each column, and the separator."""
    import yaml

    try:
        # This loader builds only text, lists and mappings, whatever the tags say.
        header: Any = yaml.load(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        units = {column["name"]: column.get("unit", "") for column in header["datatype"]}
        separator = header.get("delimiter", " ")
        if separator not in (" ", ",") or not all(isinstance(text, str) for text in (*units, *units.values())):
            raise TypeError
    except (yaml.YAMLError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError("the ECSV header is damaged: it must be YAML with a list `datatype` of columns") from None
    return units, separator


def _rows(lines: Lines, header: list[str], separator: str) -> Iterator[Row]:
    # A masked cell is empty, unless astropy wrote the mask as a column of its own.
    masks = {header.index(f"{name}.mask"): place for place, name in enumerate(header) if f"{name}.mask" in header}
    number = 0

    def texts() -> Iterator[str]:
        nonlocal number
        for number, line in lines:  # noqa: B007 (the rows are numbered by it)
            if line.strip() and not line.lstrip().startswith("#"):
                yield line.strip() + "\n"

    try:
        for cells in csv.reader(texts(), delimiter=separator, skipinitialspace=True):
            if len(cells) != len(header):
                raise InputError(
                    f"line {number}: the header names {len(header)} columns, but this row has {len(cells)}"
                )
            for mask, place in masks.items():
                cells[place] = "" if cells[mask] == "True" else cells[place]
            yield Row(number, cells)
    except csv.Error:
        raise InputError(f"line {number}: a quotation mark is never closed") from None
