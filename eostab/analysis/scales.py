"""Chooses how a quantity's values map to colours or to height."""

from typing import NamedTuple

import numpy as np
from matplotlib import colormaps, colors, ticker
from numpy.typing import NDArray

from eostab.errors import InputError, one_of
from eostab.inputs.arrays import Array

SCALES = ("linear", "log", "symlog")
# Values that span less than this factor read better on a linear scale.
_LINEAR_SPAN = 30
_MOST_SYMLOG_DECADES = 18
# Values that differ by less than this share, as Y_e does over a map, are one value.
_ROUNDING = 1e-12


class Scale(NamedTuple):
    kind: str
    least: float
    greatest: float
    threshold: float  # a symlog scale is linear below this size
    cuts_off: tuple[bool, bool]  # whether some values lie below it, and above it

    def norm(self) -> colors.Normalize:
        if self.kind == "symlog":
            return colors.SymLogNorm(self.threshold, vmin=self.least, vmax=self.greatest)
        return (colors.LogNorm if self.kind == "log" else colors.Normalize)(self.least, self.greatest)

    def ticks(self) -> Array:
        """Round values that are well apart on the scale."""
        if self.kind == "linear" or (self.kind == "log" and self.greatest < 10 * self.least):
            values = np.array(ticker.MaxNLocator(10, steps=(1, 2, 5, 10)).tick_values(self.least, self.greatest))
        else:
            smallest = self.threshold if self.kind == "symlog" else self.least
            top = np.floor(np.log10(max(-self.least, self.greatest)))
            powers = np.arange(np.ceil(np.log10(smallest)), top + 1)
            stride = 1 + len(powers) * (2 if self.least < 0 < self.greatest else 1) // 14
            values = 10 ** powers[::stride]
            if self.kind == "symlog":
                values = 10 ** powers[stride - 1 :: stride]
                values = np.concatenate([-values[::-1], [0], values])
        return np.array([value for value in values if self.least <= value <= self.greatest])

    def colour_map(self) -> colors.Colormap:
        """Diverging, with zero as its pale middle, for values of both signs; otherwise sequential."""
        if not self.least < 0 < self.greatest:
            return colormaps["viridis"]
        zero = float(self.norm()(0.0))
        places = 0.5 + (np.linspace(0, 1, 256) - zero) / (2 * max(zero, 1 - zero))
        return colors.ListedColormap(colormaps["RdBu_r"](places))


def choose_scale(
    values: Array, doubtful: NDArray[np.bool_], kind: str | None, limits: tuple[float, float] | None
) -> Scale:
    """Points that are not `doubtful` set the scale, since the fits can run wild at the others."""
    kind = None if kind is None else one_of("the scale", kind, SCALES)
    if limits and not limits[0] < limits[1]:
        raise InputError(f"the limits must rise, but run from {limits[0]:g} to {limits[1]:g}")
    finite = values[np.isfinite(values)]
    sound = values[np.isfinite(values) & ~doubtful]
    typical = sound if sound.size > finite.size / 10 else finite
    if kind == "log":
        typical = typical[typical > 0]
        if (limits[0] <= 0) if limits else not typical.size:
            raise InputError("a log scale needs positive values; try symlog")
    if not typical.size:
        typical = np.ones(1)
    least, greatest = limits or (float(typical.min()), float(typical.max()))
    if not limits and greatest - least <= _ROUNDING * abs(least):
        least, greatest = least - (abs(least) / 10 or 1), greatest + (abs(least) / 10 or 1)

    largest = max(-least, greatest)
    small = float(np.quantile(abs(typical[typical != 0]), 0.1)) if typical.any() else largest
    if kind is None and least > 0:
        kind = "log" if greatest > _LINEAR_SPAN * least else "linear"
    elif kind is None:
        kind = "symlog" if largest > _LINEAR_SPAN * small else "linear"
    threshold = 10 ** max(np.floor(np.log10(min(small, largest))), np.ceil(np.log10(largest)) - _MOST_SYMLOG_DECADES)
    return Scale(kind, least, greatest, threshold, (bool((finite < least).any()), bool((finite > greatest).any())))
