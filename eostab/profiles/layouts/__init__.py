"""One reader for each layout of file. To add one, write its module and list it in `_LAYOUTS`."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import IO, NamedTuple, TextIO

from eostab.errors import InputError
from eostab.profiles.compression import decompressed
from eostab.profiles.layouts import astropy_tables, castro, ecsv, flash, kepler, mesa, phantom, plain
from eostab.profiles.layouts.sheet import MAX_LINE_LENGTH, MAX_LINES_ABOVE_DATA, Comment, Conventions, Lines, Row, Sheet
from eostab.text.decoding import open_text, peek

# Enough to reach past the description at the top of one of astropy's text formats.
_HEAD_BYTES = 1 << 14


class Layout(NamedTuple):
    conventions: Conventions
    recognises: Callable[[Sequence[str]], bool]  # by the file's first lines
    read: Callable[[Lines], Sheet]


_LAYOUTS = (
    Layout(ecsv.ECSV, ecsv.is_table, ecsv.read_table),
    Layout(mesa.PROFILE, mesa.is_profile, mesa.read_profile),
    Layout(mesa.MODEL, mesa.is_model, mesa.read_model),
    Layout(castro.CASTRO, castro.is_model, castro.read_model),
    Layout(flash.PROGENITOR, flash.is_progenitor, flash.read_progenitor),
    Layout(flash.WHITE_DWARF, flash.is_white_dwarf, flash.read_white_dwarf),
    Layout(kepler.KEPLER, kepler.is_model, kepler.read_model),
    Layout(phantom.PHANTOM, phantom.is_profile, phantom.read_profile),
)
CONVENTIONS = {layout.conventions.layout: layout.conventions for layout in _LAYOUTS}


def open_sheet(stream: IO[bytes], encoding: str | None, useful: Callable[[str], bool], names: Sequence[str]) -> Sheet:
    """The columns of a file of any layout. `useful` and `names` are as for `plain.read_table`."""
    first_bytes, stream = peek(decompressed(stream), _HEAD_BYTES)
    if layout := astropy_tables.format_of(first_bytes):
        return _with_names(astropy_tables.read_table(stream, layout), names)
    lines = _numbered_lines(open_text(stream, encoding))
    head = list(islice(lines, MAX_LINES_ABOVE_DATA))
    texts = [line for _, line in _with_plain_spaces(iter(head))]
    for conventions, recognises, read in _LAYOUTS:
        if recognises(texts):
            # ECSV's comments are its header. Those of the others are people's, and may speak of units.
            comments: deque[Comment] = deque(maxlen=0 if conventions is ecsv.ECSV else MAX_LINES_ABOVE_DATA)
            sheet = read(_noting_comments(_with_plain_spaces(chain(head, lines)), comments))
            return _with_names(replace(sheet, rows=_with_comments(sheet, comments)), names)
    return plain.read_table(chain(head, lines), useful, names)


def _with_plain_spaces(lines: Lines) -> Lines:
    """Text that is copied from a web page has no-break spaces."""
    return ((number, line.replace("\xa0", " ")) for number, line in lines)


def _noting_comments(lines: Lines, comments: deque[Comment]) -> Lines:
    for number, line in lines:
        if line.lstrip().startswith("#"):
            comments.append(Comment(number, line.strip()))
        yield number, line


def _with_comments(sheet: Sheet, comments: deque[Comment]) -> Iterator[Row | Comment]:
    """The rows, each after the comments that were passed on the way to it."""
    for row in sheet.rows:
        yield from (comment for comment in comments if comment.line != sheet.header_line)
        comments.clear()
        yield row


def _with_names(sheet: Sheet, names: Sequence[str]) -> Sheet:
    if not names:
        return sheet
    if len(names) != len(sheet.header):
        raise InputError(f"--columns has {len(names)} names, but the file has {len(sheet.header)} columns")
    units = {new: sheet.units[old] for new, old in zip(names, sheet.header, strict=True) if old in sheet.units}
    return replace(sheet, header=list(names), units=units)


def _numbered_lines(text: TextIO) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(iter(lambda: text.readline(MAX_LINE_LENGTH), ""), start=1):
        if len(line) == MAX_LINE_LENGTH:
            raise InputError(f"line {number} is longer than {MAX_LINE_LENGTH} characters")
        # Fixed-width exports pad with NUL, old DOS files end in Ctrl-Z, and joined files have a mark inside.
        yield number, line.replace("\0", "").replace("\x1a", "").lstrip("\ufeff")
