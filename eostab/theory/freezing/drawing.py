"""The picture of a phase diagram."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import chain, pairwise, product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from eostab.inputs.arrays import Array
from eostab.theory.freezing.binary import Azeotrope, Gaps, ThreePhases, TieLines

_MEGAKELVIN = 1e6
_GAP_LEVELS = 150


def draw(
    lines: TieLines,
    azeotropes: Sequence[Azeotrope],
    three_phases: Mapping[str, Sequence[ThreePhases]],
    gaps_at: Callable[[Array], list[Gaps]],
    ax: Axes | None,
) -> Axes:
    """`three_phases` is by kind. `gaps_at` gives the gaps between two solids at each of some temperatures."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").add_subplot()
    ax.set(xlim=(0, 1), ylabel="temperature (10⁶ K)")
    freezes = np.isfinite(lines.temperature)
    if not freezes.any():
        ax.text(0.5, 0.5, "no freezing point", ha="center", transform=ax.transAxes)
        return ax

    T = lines.temperature / _MEGAKELVIN
    coldest, hottest = T[freezes].min(), T[freezes].max()
    bottom = coldest - min(0.5 * (hottest - coldest), 0.5 * coldest)
    outline = [np.append(X[freezes], Y[freezes][::-1]) for X, Y in ((lines.liquid, lines.solid), (T, T))]
    ax.fill(*outline, color="#dbe9f6", linewidth=0, label="liquid and crystal")
    just_below = [point.temperature * (1 - 1e-6) for point in chain(*three_phases.values())]
    levels = np.sort([*np.linspace(bottom, hottest, _GAP_LEVELS) * _MEGAKELVIN, *just_below])
    _shade_gaps(ax, levels / _MEGAKELVIN, gaps_at(levels))
    ax.plot(lines.liquid, T, color="C0", label="liquidus")
    ax.plot(lines.solid, T, color="C3", label="solidus")
    if lines.outside_fits[freezes].any():
        doubtful = np.where(lines.outside_fits, T, np.nan)
        ax.plot(lines.liquid, doubtful, color="gold", linewidth=7, alpha=0.6, zorder=1.5, label="outside the fits")
    _mark_points(ax, {"azeotrope": azeotropes, **three_phases})
    for point in chain(*three_phases.values()):
        ends = point.liquid, *point.solids
        ax.hlines(point.temperature / _MEGAKELVIN, min(ends), max(ends), color="black", linewidth=0.6)
    ax.set_ylim(bottom, hottest + 0.08 * (hottest - bottom))
    ax.legend(loc="upper left" if T[freezes][0] < T[freezes][-1] else "upper right", frameon=False)
    return ax


def _shade_gaps(ax: Axes, levels: Array, gaps: list[Gaps]) -> None:
    """Joins each gap to those that it overlaps at the next temperature."""
    strips = [
        [(below[0], cold), (below[1], cold), (above[1], hot), (above[0], hot)]
        for (cold, colder_gaps), (hot, hotter_gaps) in pairwise(zip(levels, gaps, strict=True))
        for below, above in product(colder_gaps, hotter_gaps)
        if below[0] < above[1] and above[0] < below[1]
    ]
    if strips:
        ax.add_collection(PolyCollection(strips, color="#e6e1d8", linewidth=0.4, label="two crystals"))


def _mark_points(ax: Axes, kinds: Mapping[str, Sequence[Azeotrope | ThreePhases]]) -> None:
    for (name, points), marker in zip(kinds.items(), "ovs", strict=True):
        if points:
            X, T = [point[0] for point in points], [point.temperature / _MEGAKELVIN for point in points]
            ax.plot(X, T, marker, color="black", markersize=5, label=name)
