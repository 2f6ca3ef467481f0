"""Arithmetic on a quantity held as its limit at T = 0 and its excess over that limit.

A formula run on these gives its thermal part without subtracting two nearly equal numbers. The excess must be
small beside the limit, or the limit zero.
"""

from __future__ import annotations

from typing import Any

from eostab.autodiff.taylor import Taylor


class Excess:
    """limit + excess. Anything else in an expression counts as independent of temperature, and goes on the right."""

    __slots__ = ("excess", "limit")

    def __init__(self, limit: Any, excess: Taylor) -> None:
        self.limit = limit
        self.excess = excess

    def __neg__(self) -> Excess:
        return Excess(-self.limit, -self.excess)

    def __add__(self, other: Any) -> Excess:
        if isinstance(other, Excess):
            return Excess(self.limit + other.limit, self.excess + other.excess)
        return Excess(self.limit + other, self.excess)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Excess:
        if isinstance(other, Excess):
            return Excess(self.limit - other.limit, self.excess - other.excess)
        return Excess(self.limit - other, self.excess)

    def __rsub__(self, other: float) -> Excess:
        return -self + other

    def __mul__(self, other: Any) -> Excess:
        if isinstance(other, Excess):
            excess = self.excess * (other.excess + other.limit) + other.excess * self.limit
            return Excess(self.limit * other.limit, excess)
        return Excess(self.limit * other, self.excess * other)

    __rmul__ = __mul__

    def __truediv__(self, other: Excess) -> Excess:
        limit = self.limit / other.limit
        return Excess(limit, (self.excess - other.excess * limit) / (other.excess + other.limit))

    def sqrt(self) -> Excess:
        root = self.limit.sqrt()
        return Excess(root, self.excess / ((self.excess + self.limit).sqrt() + root))

    def log1p(self) -> Excess:
        return Excess(self.limit.log1p(), (self.excess / (1 + self.limit)).log1p())

    def arctan(self) -> Excess:
        return Excess(self.limit.arctan(), (self.excess / (1 + (self.excess + self.limit) * self.limit)).arctan())
