"""Draws quantities along a stellar model, a panel each, with the crystal and the flagged zones marked."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from eostab.analysis.captions import axis_label
from eostab.definitions.quantities import Quantity
from eostab.errors import InputError
from eostab.inputs.arrays import Array
from eostab.profiles.points import PointReader, Points
from eostab.text.characters import printable

DEFAULT_QUANTITIES = ("rho", "T", "pressure", "coupling")
# More panels than this are too flat to read.
MOST_PANELS = 12

# The columns that place a zone in its star, or a step along a trajectory, the best first.
_COORDINATES = ("mass", "m", "radius", "r", "q", "logr", "lnr", "time", "t", "zone", "grid")
_WIDTH, _PANEL_HEIGHT, _MARGINS = 7.0, 1.75, 1.0  # inches
_CRYSTAL: dict[str, Any] = {"color": "tab:blue", "alpha": 0.18, "linewidth": 0}
_FLAGGED: dict[str, Any] = {"color": "tab:red", "marker": ".", "markersize": 3, "linestyle": "none"}
# Positive values that span more than this factor read better on a logarithmic scale.
_LINEAR_SPAN = 10
_FEW_ZONES = 30


class StarPlot:
    """Gathers the results along a file, and draws them. `along` names the column for the horizontal axis."""

    def __init__(self, reader: PointReader, along: str | None) -> None:
        known = {column.label.lower().split("[")[0].strip(): column for column in reversed(reader.selection.unused)}
        usual = (known[name] for name in _COORDINATES if name in known)
        self._layout, self._column = reader.header.layout, reader.header.find(along) if along else next(usual, None)
        self._along = along
        self._parts: list[dict[str, Any]] = []
        self._places: list[Array] = []

    def add(self, points: Points, columns: Mapping[str, Any]) -> None:
        """`columns` has the quantities to draw, `solid_fraction` and `flags`."""
        self._parts.append({name: np.array(values) for name, values in columns.items()})
        places = None if self._column is None else points.peek(self._column)
        self._places.append(np.full(len(points.rows), np.nan) if places is None else places)

    def figure(self, labels: Mapping[str, Quantity], title: str) -> Figure:
        """A panel for each quantity in `labels`."""
        columns = {name: np.concatenate([part[name] for part in self._parts]) for name in self._parts[0]}
        if not columns["flags"].size:
            raise InputError("there are no rows to draw")
        places, place_label = self._coordinate()
        solid, flagged = columns["solid_fraction"] > 0, columns["flags"] > 0
        figure = Figure(figsize=(_WIDTH, _MARGINS + _PANEL_HEIGHT * max(len(labels), 2)), layout="constrained")
        panels = figure.subplots(len(labels), sharex=True, squeeze=False)[:, 0]
        for panel, (name, label) in zip(panels, labels.items(), strict=True):
            _draw_panel(panel, places, columns[name], flagged, label)
            for span in _spans(places, solid):
                panel.axvspan(*span, **_CRYSTAL)
        panels[-1].set_xlabel(place_label, parse_math=False)
        marks: list[Any] = [Patch(label="crystal", **_CRYSTAL)] if solid.any() else []
        marks += [Line2D([], [], label="flagged zones", **_FLAGGED)] if flagged.any() else []
        if marks:
            figure.legend(handles=marks, loc="outside lower center", ncols=2, frameon=False)
        figure.suptitle(printable(title) + ("" if solid.any() else " (no crystal)"), parse_math=False)
        figure.align_ylabels()
        return figure

    def _coordinate(self) -> tuple[Array, str]:
        places = np.concatenate(self._places)
        if self._along and not np.isfinite(places).any():
            raise InputError(f"the column {self._along!r:.60} has no numbers to draw along")
        if self._column is None or not np.isfinite(places).any():
            return np.arange(1.0, places.size + 1), "row"
        name = self._column.label
        if name == "q" and self._layout.name.startswith("MESA"):
            return places, "enclosed share of the mass, q"
        units = self._column.stated
        return places, printable(name + (f" ({units})" if units else ""))


def _draw_panel(panel: Axes, places: Array, values: Array, flagged: Any, label: Quantity) -> None:
    panel.plot(places, values, color="black", linewidth=1.2, marker="." if places.size < _FEW_ZONES else None)
    panel.plot(places[flagged], values[flagged], **_FLAGGED)
    finite = values[np.isfinite(values)]
    sizes = np.abs(finite[finite != 0])
    if finite.size and finite.min() > 0:
        panel.set_yscale("log" if finite.max() > _LINEAR_SPAN * finite.min() else "linear")
    elif sizes.size and sizes.max() > _LINEAR_SPAN * (typical := np.median(sizes)):
        panel.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(typical)))
        panel.yaxis.get_major_locator().set_params(numticks=7)  # type: ignore[call-arg]
    panel.set_title(axis_label(label).replace("\n", " "), loc="right", fontsize="medium", pad=3)
    panel.grid(alpha=0.25)


def _spans(places: Array, inside: Any) -> Iterator[Sequence[float]]:
    """The extent of each run of zones, which reaches halfway to its neighbours."""
    edges = np.concatenate([places[:1], (places[1:] + places[:-1]) / 2, places[-1:]])
    changes = np.flatnonzero(np.diff(inside, prepend=False, append=False))
    yield from ((edges[first], edges[last]) for first, last in zip(changes[::2], changes[1::2], strict=True))
