"""Lays out a small map for each flag that occurs, since flags overlap too much to share one."""

import math

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from eostab.definitions.flags import Flag

# Shares of a panel's place that are left free: beside it, and above it for its title.
_GAP_BESIDE, _GAP_ABOVE = 0.08, 0.06
# In points: room for the panels' tick labels, inside the labels of the frame.
_LABEL_PADS = {"x": 20, "y": 30}


def flag_panels(frame: Axes, flags: NDArray[np.integer]) -> dict[Flag, Axes]:
    """Titled axes inside `frame`, which keeps only its labels. With no flag set there is one, for `Flag(0)`."""
    present = int(np.bitwise_or.reduce(flags, axis=None))
    causes = [flag for flag in Flag if flag & present] or [Flag(0)]
    columns = math.ceil(math.sqrt(len(causes)))
    rows = math.ceil(len(causes) / columns)
    width, height = 1 / (columns - _GAP_BESIDE), 1 / rows

    frame.set(frame_on=False, xticks=[], yticks=[])
    frame.xaxis.labelpad, frame.yaxis.labelpad = _LABEL_PADS["x"], _LABEL_PADS["y"]
    panels = {}
    for index, flag in enumerate(causes):
        row, column = divmod(index, columns)
        panel = frame.inset_axes(
            (column * width, 1 - (row + 1) * height, width * (1 - _GAP_BESIDE), height - _GAP_ABOVE)
        )
        panel.set_title(str(flag.name).lower() if flag else "no flags", fontsize="small", pad=3)
        panel.tick_params(
            which="both", labelsize="x-small", labelleft=column == 0, labelbottom=index + columns >= len(causes)
        )
        if flag:
            # A region may be too small to see.
            share = np.format_float_positional(100 * np.mean(flags & flag > 0), 2, fractional=False, trim="-")
            panel.text(0.03, 0.96, f"{share}%", fontsize="x-small", va="top", transform=panel.transAxes)
        panels[flag] = panel
    return panels
