"""CSV and other delimited text, which is what a file is taken for if it has no other layout."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from eostab.errors import InputError
from eostab.lookup.choices import Choices
from eostab.profiles.cells import SPREADSHEET_ERROR, is_missing
from eostab.profiles.layouts import trajectory
from eostab.profiles.layouts.sheet import Item, Layout, Sheet
from eostab.profiles.layouts.text import Text
from eostab.profiles.names import holds
from eostab.text.characters import plain_text

PLAIN = Layout("plain text", by_program=False)
NUMBER = re.compile(r"[-+.,\d]+(?:[eEdD][-+]?\d+)?")

# Of two that split a header equally well, the later is taken.
_SEPARATORS = (" ", "|", "\t", ";", ",")
# A spreadsheet's error values begin with # too, and must not pass for comments.
_COMMENT = re.compile(rf"\s*(?!{SPREADSHEET_ERROR}|##+[,;\t]\s*[-+.\d#])(?:#|!|%|//|```)")
_COMMENT_MARK = re.compile(r"^\s*(?:[#!%]+|//)")
_INVERSE_UNIT = r"[A-Za-z]+\^?-[123]\b"
_NUMERIC = re.compile(r"^[+-]?[.,]?\d|[:=] ?[\d.]")


class _Header(NamedTuple):
    """A line that could be the header. The greater of two is the likelier."""

    known_count: int
    uncommented: bool
    line: int
    rank: int  # of the rows' separator
    cells: list[str]
    known: list[int]  # the places of the headings that have a meaning


def read(text: Text, choices: Choices) -> Sheet:
    renamed = {old.lower() for old in choices.rename}
    text.by_program = False
    if choices.columns:
        header = _named_header(text.head, choices.columns)
    else:
        header = _find_header(text.head, lambda cell: bool(holds(cell)) or cell.lower() in renamed)
    separator = _SEPARATORS[header.rank]
    sheet = Sheet(
        PLAIN, header.cells, header.line, rows(text, header.line, header.cells, separator, header.known), separator
    )
    if choices.columns:
        sheet.header_line = 0
    first_row = next((n for n, line in enumerate(text.head) if n >= header.line and _is_row(line)), len(text.head))
    return trajectory.with_settings(sheet, text.head[:first_row])


def _is_row(line: str) -> bool:
    return bool(re.search(r"\d", line)) and not _COMMENT.match(line) and not trajectory.SETTING.fullmatch(line)


def _split(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split() if separator == " " else line.rstrip("\n").split(separator)
    return next(
        csv.reader([" ".join(line.split()) if separator == " " else line], delimiter=separator, skipinitialspace=True),
        [],
    )


def _trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells that a spreadsheet leaves at the end."""
    return cells[: max((index + 1 for index, cell in enumerate(cells) if cell.strip()), default=0)]


def _split_header(line: str, separator: str) -> list[str]:
    line = _COMMENT_MARK.sub("", line).lstrip(" ")
    # Units in brackets belong to the name before them.
    spaced = r'"[^"]*"|[^\s\[(]+(?:\s*(?:\[.{0,60}?\]|\(.{0,60}?\)))*'
    cells = [cell.strip('"') for cell in re.findall(spaced, line)] if separator == " " else _split(line, separator)
    return _trimmed([plain_text(cell) for cell in cells])


def readings(comment: str, width: int) -> Iterator[list[str]]:
    """The ways to split a comment into `width` cells, with or without a label such as `units:` in front."""
    text = _COMMENT_MARK.sub("", comment).strip(" ")
    for version in dict.fromkeys((text, re.sub(r"^[\w ]+:", "", text).strip())):
        # Units that stand alone in brackets are cells of their own, and g cm^-3 is one cell.
        spaced = re.findall(rf"\[.{{0,60}}?\]|\(.{{0,60}}?\)|\S+(?: {_INVERSE_UNIT})*", version)
        splits = [_split_header(version, mark) + [""] * version.endswith(mark) * width for mark in _SEPARATORS]
        for cells in (*splits, spaced, re.split(r"\s{2,}", version)):
            if len(_trimmed(cells)) <= width <= len(cells) and not any(re.fullmatch(_INVERSE_UNIT, c) for c in cells):
                yield [plain_text(cell.strip(",;")) for cell in cells[:width]]


def _find_header(lines: list[str], is_known: Callable[[str], bool]) -> _Header:
    """The line that names the most columns, of those under which the first row of numbers fits.

    A title may mention such names too, and the header may be a comment, as `numpy.savetxt` writes it.
    """
    found: list[_Header] = []
    for number, line in enumerate(lines, start=1):
        own = []
        for rank, mark in enumerate(_SEPARATORS):
            cells = _split_header(line, mark) if mark in line or mark == "," else []
            if known := [index for index, cell in enumerate(cells) if not NUMBER.fullmatch(cell) and is_known(cell)]:
                own.append(_Header(len(known), not _COMMENT.match(line), number, rank, cells, known))
        if _is_row(line):
            splits = [_trimmed([plain_text(cell) for cell in _split(line, mark)]) for mark in _SEPARATORS]
            rival = max((one.known_count for one in own), default=0)
            if fitting := [fit for one in found if one.known_count > rival and (fit := _fitted(one, splits))]:
                return max(fitting)
        found += [] if trajectory.SETTING.fullmatch(line) else own
    if found:
        # No row fits: there is none, or they have faults that reading them will name. Prose is mostly other words.
        return max(found, key=lambda one: (2 * one.known_count >= len(one.cells), one))
    if not (first := next((line.strip() for line in lines if line.strip()), "")):
        raise InputError("there is nothing to read; give rows below a header such as rho,T,c12,o16")
    width = max((len(cells) for _, _, cells in islice(_numeric_rows(lines), len(_SEPARATORS))), default=2)
    raise InputError(
        f"no line names the columns (the first is {first!r:.60}); add a header such as rho,T,c12,o16, or name them in "
        f"order, with _ for any to skip, as in --columns {','.join(['rho', 'T', *'_' * width][:width])}"
    )


def _fitted(header: _Header, splits: list[list[str]]) -> _Header | None:
    """The header with the separator by which a row fits under it, given the row as each separator splits it."""
    cells = splits[header.rank]
    if len(cells) == len(header.cells) and all(_NUMERIC.search(cells[index]) for index in header.known):
        return header
    # A header that a person typed may have commas where the program's rows have spaces, or the other way round.
    for rank in (0, -1) if header.known_count > 1 and _SEPARATORS[header.rank] in " ," else ():
        if len(splits[rank]) == len(header.cells) and all(NUMBER.fullmatch(c) and "," not in c for c in splits[rank]):
            return header._replace(rank=rank % len(_SEPARATORS))
    return None


def _numeric_rows(lines: list[str]) -> Iterator[tuple[int, int, list[str]]]:
    """Each way to split a line into cells that are mostly numbers, with the line's number and the separator's rank."""
    for number, line in enumerate(lines, start=1):
        for rank, mark in enumerate(_SEPARATORS) if _is_row(line) else ():
            cells = _trimmed([plain_text(cell) for cell in _split(line, mark)])
            if 2 * sum(bool(NUMBER.fullmatch(cell)) for cell in cells) >= len(cells):
                yield number, rank, cells


def _named_header(lines: list[str], names: Sequence[str]) -> _Header:
    """The user's names, as a header just above the first line that is mostly numbers."""
    wrong = (0, 0)
    for number, rank, cells in _numeric_rows(lines):
        if wrong[0] not in (0, number):
            break
        if len(cells) == len(names):
            return _Header(
                len(names), True, number - 1, rank, list(names), [i for i, n in enumerate(names) if holds(n)]
            )
        wrong = max(wrong, (number, len(cells))) if len(cells) > 1 else wrong
    problem = f"line {wrong[0]} has {wrong[1]} values" if wrong[0] else "no line has numbers"
    raise InputError(f"{problem}, but {len(names)} columns were named")


def rows(text: Text, header_line: int, header: list[str], separator: str, known: Sequence[int] = ()) -> Iterator[Item]:
    """The comments, and the rows, each with at least the header's cells; no empty rows or repeated headers."""
    footer: tuple[int, str] | None = None
    has_rows = False
    for number, line in text:
        if number <= header_line or _COMMENT.match(line):
            cells = _split(line, separator) if number > header_line and not re.match(r"\s*\W+ ", line) else []
            if len(cells) >= len(header) and 0 not in known and any(_NUMERIC.search(cells[i].strip()) for i in known):
                text.notes.add(
                    f"line {number} was left out as a comment, but could be a row: {line.strip()!r:.60}; to keep such "
                    "a row, put its first cell in double quotes; to mark it as a comment, put a space after the mark",
                    "commented row",
                )
            yield number, line.strip()
            continue
        cells = _quoted(text, number, line, separator) if '"' in line else _split(line, separator)
        if re.fullmatch(r"[-=:+\s]*", plain_text("".join(cells))) or _trimmed([c.strip() for c in cells]) == header:
            continue
        fitted = _in_columns(cells, header, separator)
        if _is_prose(line, cells, fitted is not None, known[0] if known else 0):
            if has_rows or not trajectory.SETTING.fullmatch(line):
                footer = footer or (number, line)
            yield number, line.strip()
        elif footer or fitted is None:
            raise _misfit(*footer or (number, line), len(header), separator)
        else:
            has_rows = True
            text.check_end(number, line, _trimmed(fitted) or fitted)
            yield number, fitted
    if footer and not has_rows:
        raise _misfit(*footer, len(header), separator)
    if footer:
        text.leave_out(footer[0])


def _is_prose(line: str, cells: list[str], fits: bool, place: int) -> bool:
    """Whether a line is no row at all, such as `Lsun= 3.8e33`. A faulty row has a number at `place`, or fits."""
    if not line.lstrip(' "')[:1].isalpha():
        return False
    cell = plain_text(cells[place]) if place < len(cells) else "none"
    has_number = bool(_NUMERIC.search(cell)) or is_missing(cell)
    fits = fits and len(_trimmed(cells)) > 1  # a spreadsheet pads a note to the width of the rows
    return (not has_number and not fits) or (bool(trajectory.SETTING.fullmatch(line)) and not (has_number and fits))


def _misfit(number: int, line: str, width: int, separator: str) -> InputError:
    count = len(_split(line, separator))
    hint = "; with decimal commas, put semicolons between values" if count > width and separator == "," else ""
    if count == width:
        return InputError(f"line {number}: {line.strip()!r:.80} is no row, but rows follow it; begin a comment with #")
    return InputError(f"line {number}: {line.strip()!r:.80} has {count} values, but the header names {width}{hint}")


def _quoted(text: Text, number: int, line: str, separator: str) -> list[str]:
    def lines() -> Iterator[str]:
        # The reader asks for another line only while a quoted cell is open.
        for _, more in chain([(number, line)], text):
            yield " ".join(more.split()) if separator == " " else more
        raise csv.Error

    try:
        return next(csv.reader(lines(), delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError(f"line {number}: a quotation mark is never closed") from None


def _in_columns(cells: list[str], header: list[str], separator: str) -> list[str] | None:
    """A cell for each heading; None if there are too few or too many."""
    # Tabs may be repeated to line columns up. An empty first heading is not that, but the index of a data frame.
    if separator == "\t" and header[0] and ("" in header or len(cells) != len(header)):
        filled = [cell for cell in cells if cell.strip()]
        if len(filled) == sum(map(bool, header)):
            return [filled.pop(0) if heading else "" for heading in header]
    extra = "".join(cells[len(header) :]).strip()
    return cells[: len(header)] if len(cells) >= len(header) and extra[:1] in ("", "#") else None
