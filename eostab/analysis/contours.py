"""Labelled contours on a map."""

from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from scipy.ndimage import binary_dilation

from eostab.analysis import captions
from eostab.analysis.fields import Field
from eostab.inputs.arrays import Array

_HALO = [patheffects.withStroke(linewidth=2, foreground="white")]
# As shares of the map's sides: the room that a label needs from the frame, and from another label.
_MARGIN = np.array([0.045, 0.025])
_SPACING = np.array([0.1, 0.06])
_SHORTEST_LABELLED = 0.08
# A quantity may rest on a round level, as grad_ad does on 1/4 where photons dominate. A contour exactly there would
# trace the error of interpolation, so each level is raised by this share of itself, which no eye can see.
_ABOVE_PLATEAU = 1e-5


def draw_contours(ax: Axes, field: Field, levels: Array) -> None:
    """Contours of the unflagged values. The scales and limits of `ax` must be set already."""
    # A quantity may jump at melting. Without a gap there, every level in the jump would be drawn along that line.
    solid = field.melting_T[:, None] >= field.T
    beside_melting = binary_dilation(solid) & ~solid
    sound = np.ma.masked_where((field.flags > 0) | beside_melting | ~np.isfinite(field.values), field.values).T
    if not sound.count():
        return
    levels = np.asarray(levels) * (1 + _ABOVE_PLATEAU)
    contours = ax.contour(field.rho, field.T, sound, levels, colors="0.15", linewidths=0.5, linestyles="solid")
    if places := _label_places(ax, contours):
        style: Any = {"fmt": _label, "fontsize": "x-small", "colors": "black", "use_clabeltext": True}
        for label in ax.clabel(contours, manual=places, inline=False, **style):
            label.set(path_effects=_HALO, in_layout=False)


def _label(raised_level: float) -> str:
    return captions.number(raised_level / (1 + _ABOVE_PLATEAU))


def _label_places(ax: Axes, contours: ContourSet) -> list[tuple[float, float]]:
    """A free point near the middle of each line. Matplotlib's own choice often lies half outside the frame."""
    to_frame = ax.transData - ax.transAxes
    places, taken = [], np.empty((0, 2))
    for line in (line for level in contours.allsegs for line in level if len(line) > 1):
        points = to_frame.transform(line)
        along = np.concatenate([[0], np.hypot(*np.diff(points, axis=0).T).cumsum()])
        inside = ((points > _MARGIN) & (points < 1 - _MARGIN)).all(axis=1)
        free = inside & (abs(points[:, None] - taken) > _SPACING).any(axis=2).all(axis=1)
        if along[-1] > _SHORTEST_LABELLED and free.any():
            best = np.argmin(np.where(free, abs(along - along[-1] / 2), np.inf))
            places.append(tuple(line[best]))
            taken = np.vstack([taken, points[best]])
    return places
