"""Formats that only astropy reads: FITS, VOTable, IPAC, and the journals' machine-readable tables.

Astropy reads a whole table, so these are the only layouts whose memory grows with the file.
"""

import io
import re
from typing import IO

from eostab.definitions.quantities import QUANTITIES
from eostab.errors import InputError
from eostab.profiles.layouts.sheet import Layout, Sheet
from eostab.profiles.names import Meaning

# For each: astropy's name for it, and what its first bytes hold.
_FORMATS = {
    "FITS table": ("fits", re.compile(rb"\ASIMPLE  =")),
    "VOTable": ("votable", re.compile(rb"\A\s*<(?s:.*)<?VOTABLE")),
    "IPAC table": ("ascii.ipac", re.compile(rb"(?m)^\|(?: *(?:double|float|real|int|long|char|[dfrilc]) *\|){2,}\s*$")),
    "machine-readable table": ("ascii.cds", re.compile(rb"(?im)^Byte-by-byte Description")),
}


def read(head: bytes, stream: IO[bytes]) -> Sheet | None:
    """Its rows are numbered from 1, in place of lines."""
    if not (layout := next((layout for layout, (_, mark) in _FORMATS.items() if mark.search(head)), None)):
        return None
    try:
        from astropy.table import Table
    except ImportError:
        raise InputError(f"this {layout} needs astropy: `pip install astropy`, or save it as CSV") from None

    name, data = _FORMATS[layout][0], stream.read()
    try:
        source = data.decode(errors="replace").splitlines() if name.startswith("ascii") else io.BytesIO(data)
        table = Table.read(source, format=name)
    except Exception as error:  # astropy's readers raise many kinds
        raise InputError(f"astropy cannot read this {layout}: {error!s:.200}") from None
    columns = list(table.itercols())
    rows = ([*map(_text, values)] for values in zip(*(column.tolist() for column in columns), strict=True))
    units = {column.name: str(column.unit or "") for column in columns}
    return Sheet(Layout(layout, astropy_units=True), list(units), 0, enumerate(rows, start=1), units=units)


def astropy_factor(meaning: Meaning, refusal: InputError) -> float:
    """What takes a column to cgs, for units that eostab itself has met with a `refusal`."""
    try:
        from astropy import units
    except ImportError:
        raise InputError(f"{refusal}; astropy knows more units, if you install it") from None
    wanted = QUANTITIES[meaning.name].units if meaning.name in QUANTITIES else ""
    try:
        return float(units.Unit(meaning.units).to(wanted))
    except (ValueError, TypeError):
        raise refusal from None


def _text(value: object) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return "" if value is None else str(value)
