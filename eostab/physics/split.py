"""A free energy in two parts, so that a thermal part of 1e-13 of the whole keeps its digits."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from eostab.physics.taylor import Order, Taylor


@dataclass(frozen=True, slots=True)
class Split:
    """F/(NkT) = cold/T + thermal. `cold`, in kelvin, is what survives at T = 0 and depends on density alone."""

    cold: Taylor
    thermal: Taylor

    @classmethod
    def only_cold(cls, cold: Taylor) -> Split:
        return cls(cold, zero(cold.order))

    @classmethod
    def only_thermal(cls, thermal: Taylor) -> Split:
        return cls(zero(thermal.order), thermal)

    def whole(self, T: Taylor) -> Taylor:
        """F/(NkT)."""
        return self.cold / T + self.thermal

    def __add__(self, other: Split) -> Split:
        return Split(self.cold + other.cold, self.thermal + other.thermal)

    def __sub__(self, other: Split) -> Split:
        return Split(self.cold - other.cold, self.thermal - other.thermal)

    def __mul__(self, factor: Any) -> Split:
        """`factor` may depend on density and composition, but not on temperature."""
        return Split(self.cold * factor, self.thermal * factor)


def zero(order: Order) -> Taylor:
    return Taylor({0: 0.0}, order)


def total(parts: Iterable[Split]) -> Split:
    first, *others = parts
    return sum(others, first)
