"""The evenly spaced grids of other programs' formats, and the states of a table that they can hold."""

from math import ceil, log10
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eostab.errors import InputError, OutOfRangeError
from eostab.inputs.arrays import Array
from eostab.state import State

# The readers interpolate linearly, so they need a finer grid than eostab's own tables have.
POINTS_PER_DECADE = 40
# In log10. A table's limits are powers of ten, whose logarithms come back to about this.
_ROUNDING = 1e-12
_NODES_AT_ONCE = 1 << 19


class Axis(NamedTuple):
    """Nodes evenly spaced in a base-10 logarithm."""

    low: float
    high: float
    points: int

    @classmethod
    def spanning(cls, least: float, greatest: float) -> "Axis":
        """The axis from `least` to `greatest`, which are not logarithms, at the default spacing."""
        low, high = log10(least), log10(greatest)
        return cls(low, high, 1 + max(1, ceil((high - low - _ROUNDING) * POINTS_PER_DECADE)))

    @property
    def step(self) -> float:
        return (self.high - self.low) / (self.points - 1)

    def logarithms(self) -> Array:
        return np.linspace(self.low, self.high, self.points)

    def values(self, index: np.ndarray) -> Array:
        """The nodes with these indices, by the arithmetic of readers whose files do not hold them."""
        return 10.0 ** (self.low + index * self.step)

    def __str__(self) -> str:
        return f"{self.low:.6g} to {self.high:.6g}, {self.points} points"


def axis_within(name: str, wanted: Axis | None, covered: tuple[float, float]) -> Axis:
    """`wanted`, which must lie in a table's range of `name`; or else an axis over all of that range."""
    whole = Axis.spanning(*covered)
    if wanted and (wanted.low < whole.low - _ROUNDING or wanted.high > whole.high + _ROUNDING):
        raise OutOfRangeError(
            f"log {name} from {wanted.low:g} to {wanted.high:g} is not all in the table, "
            f"which covers {whole.low:g} to {whole.high:g}"
        )
    return wanted or whole


def row_blocks(rows: Axis, columns: Axis) -> list[slice]:
    """Runs of rows that are small enough to look up at once."""
    count = max(1, _NODES_AT_ONCE // columns.points)
    return [slice(first, min(first + count, rows.points)) for first in range(0, rows.points, count)]


def refuse_states(state: State, unfit: NDArray[np.bool_], problem: str, remedy: str) -> None:
    """Raise an error that gives the box around the `unfit` states, if there are any."""
    if unfit.any():
        rho, T = state.rho[unfit], state.T[unfit]
        raise InputError(
            f"{problem} between {rho.min():.3g} and {rho.max():.3g} g/cm^3, at temperatures up to {T.max():.3g} K; "
            f"{remedy}"
        )


def refuse_unstable(state: State, options: str) -> None:
    """The formats hold logarithms of P and of the sound speed, and have no flags with which to warn."""
    stable = (state.pressure > 0) & (state.cv > 0) & (state.dP_drho > 0)
    refuse_states(
        state,
        ~stable,
        "this format cannot hold the table's unstable states, which lie",
        f"leave them out with {options}, or build the table with `stabilize: true`",
    )
