"""Traces the curves of two species' phase diagram, and finds the special points on them.

X is the mass fraction of the second species.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eostab.inputs.arrays import Array
from eostab.theory.freezing.energies import PhaseEnergies
from eostab.theory.freezing.solid_gaps import split_crystals
from eostab.theory.freezing.tangent import Coexistence, freeze

EVEN_LIQUIDS = np.arange(101) / 100
# Liquids are added until neighbours differ by less than _SMOOTH in the crystal's X and in ln T. Where the crystals
# still differ by more when the liquids are _SAME_LIQUID apart, two crystals coexist with one liquid.
_SMOOTH, _SAME_LIQUID = 0.02, 1e-9
_SAME_TEMPERATURE = 1e-5  # in ln T; far more than the liquidus changes over _SAME_LIQUID
_TRACE = 1e-6  # this X stands in for a pure liquid, whose crystal cannot be richer or poorer than it
_SECANT_STEPS = 5  # each gains one or two digits within an interval of the curves

Gaps = list[tuple[float, float]]


class TieLines(NamedTuple):
    """Liquids and the crystals that freeze from them, by rising X. Each field is an array.

    Attributes
    ----------
    liquid, solid : ndarray
        X in each phase.
    temperature : ndarray
        K. Against `liquid` it is the liquidus, and against `solid` the solidus.
    outside_fits : ndarray of bool
        Whether a `FitRangeWarning` applies there.

    Examples
    --------
    >>> from eostab import theory
    >>> theory.phase_diagram("c12", "o16", rho=1e7).tie_lines([0.5, 0.6]).solid.round(2)
    array([0.57, 0.72])
    """

    liquid: Array
    solid: Array
    temperature: Array
    outside_fits: NDArray[np.bool_]


class Azeotrope(NamedTuple):
    """A liquid that freezes with no change of composition.

    Attributes
    ----------
    X : float
        The mass fraction of the second species.
    temperature : float
        In K.

    Examples
    --------
    >>> from eostab import theory
    >>> print(f"{theory.phase_diagram('c12', 'o16', rho=1e7).azeotropes[0].X:.1f}")
    0.2
    """

    X: float
    temperature: float


class ThreePhases(NamedTuple):
    """A liquid, and the two crystals that coexist with it.

    Attributes
    ----------
    liquid : float
        X of the liquid.
    solids : tuple of float
        X of each crystal.
    temperature : float
        In K.

    Examples
    --------
    >>> from eostab import theory
    >>> eutectic = theory.phase_diagram("c12", "ne20", rho=1e8).eutectics[0]
    >>> print(eutectic.solids[0] < eutectic.liquid < eutectic.solids[1])
    True
    """

    liquid: float
    solids: tuple[float, float]
    temperature: float


class Curves(NamedTuple):
    """X of some liquids, X of their first crystals, and the temperatures."""

    liquid: Array
    solid: Array
    T: Array

    def steep(self) -> NDArray[np.bool_]:
        """For each pair of neighbours, whether the crystal or the temperature changes by much."""
        return (np.abs(np.diff(self.solid)) > _SMOOTH) | (np.abs(np.diff(np.log(self.T))) > _SMOOTH)


class Binary:
    """Two species at one ρY_e. Every array here has one dimension."""

    def __init__(self, energies: PhaseEnergies, rho_ye: float) -> None:
        self.energies, self.rho_ye = energies, rho_ye

    def freeze(self, X: Array) -> Coexistence:
        liquid = self.energies.charge_fractions(np.column_stack([1 - X, X]))
        return freeze(self.energies, liquid, np.full(X.size, self.rho_ye))

    def solid_of(self, found: Coexistence) -> Array:
        return self.energies.mass_fractions(found.crystal)[:, 1]

    def at(self, X: Array) -> Curves:
        found = self.freeze(X)
        return Curves(X, self.solid_of(found), found.T)

    @cached_property
    def curves(self) -> Curves:
        """From X = 0 to 1, with enough points to draw them."""
        points, new = np.empty((3, 0)), EVEN_LIQUIDS
        while new.size:
            points = np.column_stack([points, np.array(self.at(new))])
            points = points[:, points[0].argsort()]
            steep, widths = Curves(*points).steep(), np.diff(points[0])
            before = np.flatnonzero(steep & (widths > _SAME_LIQUID))
            new = np.linspace(points[0, before], points[0, before + 1], 9)[1:-1].ravel()
        # Closing in on a jump leaves a crowd of points that add nothing.
        needed = steep | (widths > 1e-4) | (np.abs(np.diff(points[1])) > 1e-3)
        return Curves(*points[:, np.append(needed, True) | np.append(True, needed)])

    @cached_property
    def three_phases(self) -> tuple[ThreePhases, ...]:
        liquid, solid, T = (values.tolist() for values in self.curves)
        jumps = self.curves.steep() & (np.abs(np.diff(np.log(T))) < _SAME_TEMPERATURE)
        return tuple(ThreePhases(liquid[at], (solid[at], solid[at + 1]), T[at]) for at in np.flatnonzero(jumps))

    @cached_property
    def azeotropes(self) -> tuple[Azeotrope, ...]:
        def gain(curves: Curves) -> Array:
            return (curves.solid - curves.liquid) / (curves.liquid * (1 - curves.liquid))

        inside = self.at(np.clip(self.curves.liquid, _TRACE, 1 - _TRACE))
        gains = gain(inside)
        before = np.flatnonzero((gains[:-1] * gains[1:] < 0) & ~self.curves.steep())
        ends = np.array([before, before + 1])
        found = self._zero_between(inside.liquid[ends], gains[ends], gain)
        return tuple(map(Azeotrope, found.liquid.tolist(), found.T.tolist()))

    def solidus(self, X: Array) -> Array:
        """The lowest temperature at which the curve of the crystals passes X; NaN if it does not."""
        liquid, solid, _ = self.curves
        rows, before = self._coldest_crossings(X)
        ends = np.array([before, before + 1])
        result = np.full(X.shape, np.nan)
        result[rows] = self._zero_between(liquid[ends], solid[ends] - X[rows], lambda at: at.solid - X[rows]).T
        return result

    def solid_gaps(self, T: Array) -> list[Gaps]:
        """At each temperature, the gaps whose two crystals do not melt."""
        indices, ends = split_crystals(self.energies, self.rho_ye, T)
        rows, before = self._coldest_crossings(ends.mean(axis=1))
        gaps: list[Gaps] = [[] for _ in T]
        for row in rows[T[indices[rows]] <= self.curves.T[before]]:
            gaps[indices[row]].append((float(ends[row, 0]), float(ends[row, 1])))
        return gaps

    def _coldest_crossings(self, X: Array) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Which of these solids the curves pass, and for each of those the index of the point before."""
        _, solid, T = self.curves
        sides = np.sign(solid - X[:, None])
        passes = sides[:, :-1] * sides[:, 1:] <= 0
        rows = np.flatnonzero(passes.any(axis=1))
        return rows, np.where(passes[rows], T[:-1] + T[1:], np.inf).argmin(axis=1)

    def _zero_between(self, liquids: Array, values: Array, function: Callable[[Curves], Array]) -> Curves:
        """By false position, from two rows of liquids at which `function` has these values."""
        columns = np.arange(liquids.shape[1])
        for _ in range(_SECANT_STEPS):
            span = values[0] - values[1]
            found = self.at(liquids[0] + (liquids[1] - liquids[0]) * values[0] / np.where(span == 0, 1, span))
            side = (function(found) * values[1] > 0).astype(int)
            liquids[side, columns], values[side, columns] = found.liquid, function(found)
        return found
