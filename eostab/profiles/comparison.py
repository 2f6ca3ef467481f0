"""The difference between the pressure that is computed along a model and the model's own."""

from collections import Counter
from typing import Any

import numpy as np

from eostab.definitions.quantities import Quantity
from eostab.errors import InputError
from eostab.profiles.cells import BadCell
from eostab.profiles.points import PointReader, Points

DIFFERENCE = Quantity("1", "relative difference", r"$P/P_\mathrm{file} - 1$")


class _Sizes:
    """The sizes of differences, counted to two digits, so that memory does not grow with the file."""

    def __init__(self) -> None:
        self._counts: Counter[float] = Counter()
        self._largest = (0.0, 0)  # with its line

    def add(self, differences: Any, lines: Any) -> None:
        if differences.size:
            self._counts.update(float(f"{size:.1e}") for size in np.abs(differences))
            worst = np.argmax(np.abs(differences))
            if abs(differences[worst]) >= abs(self._largest[0]):
                self._largest = differences[worst], lines[worst]

    def summary(self, kind: str) -> list[str]:
        if not (count := self._counts.total()):
            return []
        sizes = sorted(self._counts)
        median = sizes[np.searchsorted(np.cumsum([self._counts[size] for size in sizes]), count / 2)]
        largest, line = self._largest
        rows = "1 row" if count == 1 else f"{count} rows"
        return [f"  {rows} {kind}: median size {median:.1e}, largest {largest:+.1e} on line {line}"]


class PressureComparison:
    """Gives the file's pressure and the difference for each block, and sums them up at the end."""

    def __init__(self, reader: PointReader) -> None:
        if not (columns := [column for column in reader.header if column.name == "pressure"]):
            raise InputError("--compare needs a column of pressures; if there is one, name it, as in --rename OLD=P")
        if "pressure" in reader.selection.headings:
            raise InputError("--compare has nothing to show, because the file's pressure fixes the state")
        self._column = min(columns, key=lambda column: (len(column.label) == 1, bool(column.meaning.logarithm)))
        self._column.ignored = True  # so that it is not reported as unused
        self._numbers, self._unflagged, self._flagged = reader.numbers, _Sizes(), _Sizes()

    def columns(self, points: Points, pressure: Any, flags: Any) -> dict[str, Any]:
        column = self._column
        try:
            values = points.peek(column)
            own = column.in_cgs(self._numbers.read(points.cells(column), column.heading) if values is None else values)
        except BadCell as error:
            raise points.located(error) from None
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            difference = pressure / np.where(own > 0, own, np.nan) - 1
        lines, known = np.array([row.line for row in points.rows]), np.isfinite(difference)
        for sizes, where in ((self._unflagged, known & (flags == 0)), (self._flagged, known & (flags > 0))):
            sizes.add(difference[where], lines[where])
        return {"file_pressure": own, "pressure_difference": difference}

    def summary(self) -> str:
        lines = self._unflagged.summary("with no flag") + self._flagged.summary("with flags")
        return "\n".join(["P / P(file) - 1:", *(lines or ["  no row has both"])])
