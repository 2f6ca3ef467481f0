"""A free energy in two parts, so that a thermal part of 1e-13 of the whole keeps its digits."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from eostab.autodiff.taylor import Order, Taylor


@dataclass(frozen=True, slots=True)
class ColdThermal:
    """F/(NkT) = cold/T + thermal. `cold`, in kelvin, is what survives at T = 0 and depends on density alone."""

    cold: Taylor
    thermal: Taylor

    @classmethod
    def only_cold(cls, cold: Taylor) -> ColdThermal:
        return cls(cold, zero(cold.order))

    @classmethod
    def only_thermal(cls, thermal: Taylor) -> ColdThermal:
        return cls(zero(thermal.order), thermal)

    def whole(self, T: Taylor) -> Taylor:
        """F/(NkT)."""
        return self.cold / T + self.thermal

    def map(self, change: Callable[[Taylor], Taylor]) -> ColdThermal:
        """The same linear change to both parts."""
        return ColdThermal(change(self.cold), change(self.thermal))

    def __add__(self, other: ColdThermal) -> ColdThermal:
        return ColdThermal(self.cold + other.cold, self.thermal + other.thermal)

    def __sub__(self, other: ColdThermal) -> ColdThermal:
        return ColdThermal(self.cold - other.cold, self.thermal - other.thermal)

    def __mul__(self, factor: Any) -> ColdThermal:
        """`factor` may depend on density and composition, but not on temperature."""
        return ColdThermal(self.cold * factor, self.thermal * factor)


Terms = dict[str, ColdThermal]  # the parts of a sum, by name


def added(first: Terms, second: Terms) -> Terms:
    """The parts of both sums, with those of one name added together."""
    return first | {name: first[name] + part if name in first else part for name, part in second.items()}


def zero(order: Order) -> Taylor:
    return Taylor({0: 0.0}, order)


def total(parts: Iterable[ColdThermal]) -> ColdThermal:
    first, *others = parts
    return sum(others, first)
