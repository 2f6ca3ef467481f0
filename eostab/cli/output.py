"""Results as text, CSV or JSON, to the terminal or to a file that is replaced only when it is complete."""

import csv
import io
import json
import math
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from eostab.definitions.flags import MEANINGS, Flag, flag_names
from eostab.definitions.quantities import Quantity
from eostab.text.characters import printable

# Columns by name, each a list of floats or of text; `flags` holds masks.
Block = Mapping[str, list[Any]]

_SIGNED_NUMBER = re.compile(r"[+-][\d.,]+(?:[eEdD][+-]?\d+)?")


def _inert(text: str) -> str:
    """Text for a CSV cell. A spreadsheet runs a cell that begins like a formula, unless an apostrophe comes first."""
    text = "\n".join(map(printable, text.split("\n")))
    formula = unicodedata.normalize("NFKC", text).lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if formula and not _SIGNED_NUMBER.fullmatch(text) else text


def _json_ready(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _json_ready(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_json_ready(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def to_json(value: Any, indent: int | None = 2) -> str:
    """Strict JSON, which has no NaN or infinity: they become null."""
    try:
        return json.dumps(value, indent=indent, allow_nan=False)
    except ValueError:
        return json.dumps(_json_ready(value), indent=indent)


def aligned(rows: Iterable[Sequence[str]], right: Sequence[int] = (), indent: str = "") -> str:
    """Rows of cells as lines with their columns lined up; those numbered in `right` are flush right."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]

    def line(row: Sequence[str]) -> str:
        cells = (cell.rjust(widths[i]) if i in right else cell.ljust(widths[i]) for i, cell in enumerate(row))
        return (indent + "  ".join(cells)).rstrip()

    return "\n".join(map(line, rows))


def listing(values: Mapping[str, Any], labels: Mapping[str, Quantity]) -> str:
    """One state for a person to read: a line for each value, with its units and meaning."""
    rows = []
    for name, value in values.items():
        if name == "flags":
            meanings = [MEANINGS[flag] for flag in Flag if value & flag]
            for flag, meaning in zip(flag_names(value) or ["ok"], meanings or [""], strict=True):
                rows.append((name, flag, "", meaning))
        else:
            units, meaning = labels.get(name, Quantity("1", "mass fraction"))
            rows.append((name, f"{value:.10g}", "" if units == "1" else units, meaning))
    return aligned(rows, right=[1])


def _with_flag_names(block: Block, joined: bool) -> Block:
    if "flags" not in block:
        return block
    names: dict[int, Any] = {mask: flag_names(mask) for mask in set(block["flags"])}
    if joined:
        names = {mask: "|".join(listed) or "ok" for mask, listed in names.items()}
    return {**block, "flags": [names[mask] for mask in block["flags"]]}


def _is_text(column: list[Any]) -> bool:
    return bool(column) and isinstance(column[0], str)


def write_csv(blocks: Iterable[Block], stream: TextIO) -> None:
    """Numbers have the shortest spelling that reads back to the same double."""
    writer = csv.writer(stream, lineterminator="\n")
    for count, block in enumerate(blocks):
        if count == 0:
            writer.writerow(map(_inert, block))
        inert = {name: list(map(_inert, column)) if _is_text(column) else column for name, column in block.items()}
        writer.writerows(zip(*_with_flag_names(inert, joined=True).values(), strict=True))


def write_json(blocks: Iterable[Block], stream: TextIO) -> None:
    """An array with an object for each row."""
    before = "[\n"
    for block in blocks:
        for row in zip(*_with_flag_names(block, joined=False).values(), strict=True):
            stream.write(before + to_json(dict(zip(block, row, strict=True)), indent=None))
            before = ",\n"
    stream.write("[]\n" if before == "[\n" else "\n]\n")


def write_text(blocks: Iterable[Block], stream: TextIO) -> None:
    """Columns of fixed width, so that no row has to wait for a later one."""
    for count, block in enumerate(blocks):
        widths = [max(len(name), 13) for name in block]
        columns = _with_flag_names(block, joined=True).values()
        cells = [map(printable if _is_text(column) else "{:.6e}".format, column) for column in columns]
        header = [map(printable, block)] if count == 0 else []
        for row in (*header, *zip(*cells, strict=True)):
            stream.write("  ".join(map(str.rjust, row, widths)) + "\n")


WRITERS = {"text": write_text, "csv": write_csv, "json": write_json}


def write_state(values: Mapping[str, Any], labels: Mapping[str, Quantity], output_format: str, stream: TextIO) -> None:
    """A single state: a listing, one CSV row, or one JSON object."""
    block = {name: [value] for name, value in values.items()}
    if output_format == "csv":
        write_csv([block], stream)
    elif output_format == "json":
        print(to_json({name: value for name, (value,) in _with_flag_names(block, joined=False).items()}), file=stream)
    else:
        print(listing(values, labels), file=stream)


@contextmanager
def destination(path: Path | None) -> Iterator[TextIO]:
    """A UTF-8 stream to the file at `path`, or to standard output."""
    if path is None or str(path) == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        yield sys.stdout
    else:
        from eostab.storage.files import replacing

        with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as stream:
            yield stream
