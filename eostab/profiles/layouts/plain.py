"""CSV and other delimited text, which is what a file is taken for if it has no other layout."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, takewhile
from typing import NamedTuple

from eostab.errors import InputError
from eostab.lookup.choices import Choices
from eostab.profiles.cells import SPREADSHEET_ERROR, is_missing
from eostab.profiles.layouts import trajectory
from eostab.profiles.layouts.sheet import Item, Layout, Sheet
from eostab.profiles.layouts.text import Text
from eostab.profiles.names import interpret
from eostab.text.characters import plain_text

PLAIN = Layout("plain text", by_program=False)
NUMBER = re.compile(r"[-+.,\d]+(?:[eEdD][-+]?\d+)?")

# Of two that split a header equally well, the later is taken.
_SEPARATORS = (" ", "|", "\t", ";", ",")
# A spreadsheet's error values begin with # too, and must not pass for comments.
_COMMENT = re.compile(rf"\s*(?!{SPREADSHEET_ERROR}|##+[,;\t]\s*[-+.\d#])(?:#|!|%|//|```)")
_COMMENT_MARK = re.compile(r"^\s*(?:[#!%]+|//)")
_RULE = re.compile(r"[-=:+\s]*")
_INVERSE_UNIT = r"[A-Za-z]+\^?-[123]\b"
_NUMERIC = re.compile(r"^[+-]?[.,]?\d|[:=] ?[\d.]")


class _Header(NamedTuple):
    """A line that could be the header. The greater of two is the likelier."""

    shares_separator: bool  # with the rows
    known_count: int
    uncommented: bool
    line: int
    rank: int  # of the rows' separator
    cells: list[str]


def read(text: Text, choices: Choices) -> Sheet:
    text.by_program = False
    found = _named_header(text.head, choices.columns) if choices.columns else _find_header(text.head, choices.rename)
    *_, line, rank, header = found
    sheet = Sheet(PLAIN, header, line, rows(text, line, header, _SEPARATORS[rank], choices.rename), _SEPARATORS[rank])
    return trajectory.with_settings(sheet, [*text.head[:line], *takewhile(_is_no_row, text.head[line:])])


def _is_no_row(line: str) -> bool:
    return bool(_COMMENT.match(line) or not re.search(r"\d", line) or trajectory.SETTING.fullmatch(line))


def _split(line: str, separator: str, more: Iterable[str] = ()) -> list[str]:
    """A quoted cell may go on in `more` lines."""
    if '"' not in line:
        return line.split() if separator == " " else line.rstrip("\n").split(separator)
    lines = (" ".join(one.split()) if separator == " " else one for one in chain([line], more))
    try:
        return next(csv.reader(lines, delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # the cell has outgrown the reader's limit
        raise InputError(f"the quotation mark in {line!r:.60} is never closed") from None


def _trimmed(cells: Iterable[str]) -> list[str]:
    """As plain text, without the empty cells that a spreadsheet leaves at the end."""
    plain = [plain_text(cell) for cell in cells]
    while plain and not plain[-1]:
        plain.pop()
    return plain


def _split_header(line: str, separator: str) -> list[str]:
    line = _COMMENT_MARK.sub("", line).lstrip(" ")
    # Units in brackets belong to the name before them.
    spaced = re.finditer(r'"[^"]*"|[^\s\[(]+(?:\s*(?:\[.{0,60}?\]|\(.{0,60}?\)))*', line)
    return _trimmed((cell[0].strip('",;') for cell in spaced) if separator == " " else _split(line, separator))


def readings(comment: str, width: int) -> Iterator[list[str]]:
    """The ways to split a comment into `width` cells, with or without a label such as `units:` in front."""
    text = _COMMENT_MARK.sub("", comment).strip(" ")
    for version in dict.fromkeys((text, re.sub(r"^[\w ]+:", "", text).strip())):
        # Units that stand alone in brackets are cells of their own, and g cm^-3 is one cell.
        spaced = re.findall(rf"\[.{{0,60}}?\]|\(.{{0,60}}?\)|\S+(?: {_INVERSE_UNIT})*", version)
        splits = [_split_header(version, mark) for mark in _SEPARATORS] + [version.split(","), version.split(";")]
        for cells in (*splits, spaced, re.split(r"\s{2,}", version)):
            if len(_trimmed(cells)) <= width <= len(cells) and not any(re.fullmatch(_INVERSE_UNIT, c) for c in cells):
                yield [plain_text(cell.strip(",;")) for cell in cells[:width]]


def _known(header: list[str], renamed: Collection[str]) -> list[int]:
    """The places of the headings that have a meaning, or that the user gives one."""
    return [i for i, cell in enumerate(header) if interpret(cell).name or cell.lower() in map(str.lower, renamed)]


def _find_header(lines: list[str], renamed: Collection[str]) -> _Header:
    """The line that names the most columns, of those under which the first row of numbers fits.

    A title may mention such names too, and the header may be a comment, as `numpy.savetxt` writes it.
    """
    found: list[_Header] = []
    for number, line in enumerate(lines, start=1):
        # A long line is slow to examine, and a long header stands just above its rows.
        is_far = len(line) > 400 and all(map(_is_no_row, lines[number : number + 3])) and number + 3 < len(lines)
        own = []
        for rank, mark in enumerate(() if is_far or trajectory.SETTING.fullmatch(line) else _SEPARATORS):
            cells = _split_header(line, mark) if mark in line or mark == "," else []
            if known := _known(cells, renamed):
                own.append(_Header(True, len(known), not _COMMENT.match(line), number, rank, cells))
        splits = [] if _is_no_row(line) else [_trimmed(_split(line, mark)) for mark in _SEPARATORS]
        rival = max((one.known_count for one in own), default=0)
        fits = (_fitted(one, splits, renamed) for one in found if splits and one.known_count > rival)
        if fitting := [*filter(None, fits)]:
            return max(fitting)
        found += own
    if found:
        # No row fits: there is none, or they have faults that reading them will name. Prose is mostly other words.
        return max(found, key=lambda one: (2 * one.known_count >= len(one.cells), one))
    if not (first := next((line.strip() for line in lines if line.strip()), "")):
        raise InputError("there is nothing to read; give rows below a header such as rho,T,c12,o16")
    example = ",".join(["rho", "T", *"_" * (max(_first_row(lines)[1], default=2) - 2)])
    raise InputError(
        f"no line names the columns (the first is {first!r:.60}); add a header such as rho,T,c12,o16, or name them in "
        f"order, with _ for any to skip, as in --columns {example}"
    )


def _fitted(header: _Header, splits: list[list[str]], renamed: Collection[str]) -> _Header | None:
    """The header with the separator by which a row fits under it, given the row as each separator splits it."""
    cells = splits[header.rank]
    if len(cells) == len(header.cells) and all(_NUMERIC.search(cells[i]) for i in _known(header.cells, renamed)):
        return header
    # A header that a person typed may have commas where the program's rows have spaces, or the other way round.
    for rank in (0, len(splits) - 1) if header.known_count > 1 and _SEPARATORS[header.rank] in " ," else ():
        if len(splits[rank]) == len(header.cells) and all(NUMBER.fullmatch(c) and "," not in c for c in splits[rank]):
            return header._replace(shares_separator=False, rank=rank)
    return None


def _first_row(lines: list[str], least: int = 2) -> tuple[int, dict[int, int]]:
    """The number of the first line that is mostly numbers, and the separator's rank for each count of its cells."""
    for number, line in enumerate(lines, start=1):
        splits = enumerate([] if _is_no_row(line) else [_trimmed(_split(line, mark)) for mark in _SEPARATORS])
        numeric = [
            (len(cells), rank) for rank, cells in splits if 2 * len([*filter(NUMBER.fullmatch, cells)]) >= len(cells)
        ]
        if max(numeric, default=(0,))[0] >= least:
            return number, dict(reversed(numeric))
    return 0, {}


def _named_header(lines: list[str], names: Sequence[str]) -> _Header:
    number, ranks = _first_row(lines, least=min(len(names), 2))
    if len(names) not in ranks:
        problem = f"line {number} has {max(ranks)} values" if ranks else "no line has numbers"
        raise InputError(f"{problem}, but {len(names)} columns were named")
    return _Header(True, len(names), True, number - 1, ranks[len(names)], list(names))


def rows(
    text: Text, header_line: int, header: list[str], separator: str, renamed: Collection[str] = ()
) -> Iterator[Item]:
    """The comments, and the rows, each with a cell for each heading; no empty rows or repeated headers."""
    footer, has_rows, known = None, False, _known(header, renamed)
    for number, line in text:
        if number <= header_line or _COMMENT.match(line):
            cells = _split(line, separator) if number > header_line and not re.match(r"\s*\W+ ", line) else []
            if len(cells) >= len(header) and 0 not in known and any(_NUMERIC.search(cells[i].strip()) for i in known):
                problem = f"line {number} was left out as a comment, but could be a row: {line.strip()!r:.60}"
                text.notes.add(f"{problem}; quote a row's first cell, or put a space after a comment's mark", "#row")
            yield number, line.strip()
            continue
        cells = _split(line, separator, _within_quotes(text, number))
        if _RULE.fullmatch(plain_text("".join(cells))) or (header[-1] in line and _trimmed(cells) == header):
            continue
        fitted = _in_columns(cells, header, separator)
        if _is_prose(line, cells, fitted is not None, known[0] if known else 0):
            if not footer and (has_rows or not trajectory.SETTING.fullmatch(line)):
                footer = number, line
            yield number, line.strip()
        elif footer or fitted is None:
            raise _misfit(*footer or (number, line), len(header), separator)
        else:
            has_rows = True
            text.check_end(number, line, fitted)
            yield number, fitted
    if footer and not has_rows:
        raise _misfit(*footer, len(header), separator)
    if footer:
        text.leave_out(footer[0])


def _within_quotes(text: Text, number: int) -> Iterator[str]:
    yield from (line for _, line in text)
    raise InputError(f"line {number}: a quotation mark is never closed")


def _is_prose(line: str, cells: list[str], fits: bool, place: int) -> bool:
    """Whether a line is no row at all, such as `Lsun= 3.8e33`. A faulty row has a number at `place`, or fits."""
    if not line.lstrip(' "')[:1].isalpha():
        return False
    # A spreadsheet pads a note to the width of the rows.
    fits = fits and (place > 0 or is_missing(cells[0]) or len(_trimmed(cells)) > 1)
    has_number = place < len(cells) and bool(_NUMERIC.search(cells[place].strip()))
    return not (fits and has_number if trajectory.SETTING.fullmatch(line) else fits or has_number)


def _misfit(number: int, line: str, width: int, separator: str) -> InputError:
    count = len(_split(line, separator))
    hint = "; with decimal commas, put semicolons between values" if count > width and separator == "," else ""
    problem = f"has {count} values, but the header names {width}{hint}" if count != width else "is not a row of numbers"
    return InputError(f"line {number}: {line.strip()!r:.80} {problem}")


def _in_columns(cells: list[str], header: list[str], separator: str) -> list[str] | None:
    """A cell for each heading; None if there are too few or too many."""
    # Tabs may be repeated to line columns up. An empty first heading is not that, but the index of a data frame.
    if separator == "\t" and header[0] and ("" in header or len(cells) != len(header)):
        filled = [cell for cell in cells if cell.strip()]
        if len(filled) == sum(map(bool, header)):
            return [filled.pop(0) if heading else "" for heading in header]
    extra = "".join(cells[len(header) :]).strip()
    return cells[: len(header)] if len(cells) >= len(header) and extra[:1] in ("", "#") else None
