"""One reader for each layout of file. To add one, write its module and list it in `_READERS`."""

from dataclasses import replace
from typing import IO

from eostab.errors import InputError
from eostab.lookup.choices import Choices, Notes
from eostab.profiles.layouts import astropy_tables, ecsv, fgong, gyre, hydro_codes, kepler, mesa, phantom, plain
from eostab.profiles.layouts.sheet import Sheet
from eostab.profiles.layouts.text import Text, decompressed
from eostab.text.decoding import peek

# Each gives None, and takes no line, if the head of the text is not in its layout.
_READERS = (
    ecsv.read,
    mesa.read_profile,
    mesa.read_model,
    hydro_codes.read_listed_names,
    hydro_codes.read_white_dwarf,
    kepler.read,
    phantom.read,
    fgong.read,
    gyre.read,
)
# The layouts whose rules still hold for a dataset that was read from one, by the name in its attributes.
CODES = {layout.name: layout for layout in (mesa.PROFILE, mesa.MODEL, fgong.FGONG, gyre.GYRE, kepler.KEPLER)}
# Enough to reach past the description at the top of one of astropy's text formats.
_HEAD_BYTES = 1 << 14


def open_sheet(stream: IO[bytes], choices: Choices, notes: Notes) -> Sheet:
    """The columns of a file of any layout."""
    first_bytes, stream = peek(decompressed(stream), _HEAD_BYTES)
    if not (sheet := astropy_tables.read(first_bytes, stream)):
        text = Text(stream, choices.encoding, notes)
        if not (sheet := next(filter(None, (read(text) for read in _READERS)), None)):
            return plain.read(text, choices)
    if not (names := choices.columns):
        return sheet
    if len(names) != len(sheet.header):
        raise InputError(f"{len(names)} columns were named, but the file has {len(sheet.header)} columns")
    units = {new: sheet.units[old] for new, old in zip(names, sheet.header, strict=True) if old in sheet.units}
    return replace(sheet, header=list(names), units=units)
