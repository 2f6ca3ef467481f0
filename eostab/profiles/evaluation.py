"""A lookup along a file, a block of rows at a time."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from eostab.errors import InputError
from eostab.lookup.results import Lookup
from eostab.profiles.points import PointReader, Points


def blocks(lookup: Lookup, reader: PointReader, also: Sequence[str]) -> Iterator[tuple[Points, Any, Any]]:
    """Each block of rows with an array for each result, and for each quantity in `also`. The only one may be empty."""
    for count, points in enumerate(reader):
        if not points.rows:
            yield points, dict.fromkeys(lookup.names(points.inputs), np.empty(0)), dict.fromkeys(also, np.empty(0))
            continue
        lookup.composer.headings = reader.selection.headings
        lookup.composer.ye_tolerance = reader.header.layout.ye_tolerance
        reader.refuse_doubtful(points)
        try:
            results, more = lookup(points.inputs, also)
        except InputError as error:
            raise _first_bad_row(lookup, points) or error from None
        if count == 0:
            reader.selection.note_unused()
        results, more = ({k: np.broadcast_to(v, len(points.rows)) for k, v in one.items()} for one in (results, more))
        yield points, results, more


def _first_bad_row(lookup: Lookup, points: Points) -> InputError | None:
    """Looked up alone, the row gets a message with its values and no index into the block."""

    def error_in(rows: int | slice) -> InputError | None:
        try:
            lookup({name: values[rows] if np.ndim(values) else values for name, values in points.inputs.items()})
        except InputError as error:
            return error
        return None

    first, last = 0, len(points.rows) - 1
    while first < last:
        middle = (first + last) // 2
        first, last = (first, middle) if error_in(slice(first, middle + 1)) else (middle + 1, last)
    error = error_in(first)
    return error and InputError(f"line {points.rows[first].line}: {error}")
