"""The compositions that a table serves: one, those on its axes, or any mixture of its species."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import prod

import numpy as np

from eostab.inputs.arrays import Array
from eostab.storage.layout import RuntimeData


@dataclass(frozen=True, eq=False)
class CompositionRange:
    """A table's species and composition nodes."""

    nuclides: tuple[tuple[int, int], ...]  # (Z, A)
    axis_points: tuple[int, ...]
    nodes: Array  # [node, species]; none in a species table
    listed_names: tuple[str, ...]  # empty if they follow from the nuclides

    @classmethod
    def of(cls, data: RuntimeData) -> "CompositionRange":
        nuclides = tuple(zip(data.charge.tolist(), data.mass_number.tolist(), strict=True))
        names = data.names if getattr(data, "equilibrium", None) is None else ("ye",)
        return cls(nuclides, tuple(data.axis_points.tolist()), data.mass_fractions, names)

    def at(self, fractions: Array) -> "CompositionRange":
        """The range of one composition alone."""
        fractions = np.maximum(fractions, 0)
        total = 1 if self.takes_ye else fractions.sum()
        return replace(self, axis_points=(0,) * len(self.nuclides), nodes=fractions[None] / total)

    @property
    def any_mixture(self) -> bool:
        return not len(self.nodes)

    @property
    def is_single(self) -> bool:
        return len(self.nodes) == 1

    @cached_property
    def takes_ye(self) -> bool:
        """Whether this is a table of nuclear statistical equilibrium, whose one row is Y_e."""
        return self.listed_names == ("ye",)

    @cached_property
    def names(self) -> tuple[str, ...]:
        if self.listed_names:
            return self.listed_names
        import periodictable

        return tuple(f"{periodictable.elements[Z].symbol.lower()}{A}" for Z, A in self.nuclides)

    @cached_property
    def places(self) -> dict[str, int]:
        """Where each of `names` stands in a composition."""
        return {name: place for place, name in enumerate(self.names)}

    @property
    def axes(self) -> dict[str, Array]:
        axes = {}
        for j, points in enumerate(self.axis_points):
            if points:
                stride = prod(max(1, later) for later in self.axis_points[j + 1 :])
                axes[self.names[j]] = self.nodes[::stride, j][:points].copy()
        return axes

    @property
    def balance(self) -> str | None:
        return self.names[-1] if any(self.axis_points) and not self.takes_ye else None

    @property
    def fixed(self) -> dict[str, float]:
        if self.any_mixture:
            return {}
        return {
            name: float(value)
            for name, points, value in zip(self.names, self.axis_points, self.nodes[0], strict=True)
            if not points and name != self.balance
        }

    @property
    def charge_range(self) -> tuple[int, int]:
        """The least and greatest charge of an average ion. With hydrogen, the least is 0."""
        charges = [charge for charge, _ in self.nuclides if charge]
        return min(charges) if min(charges) > 1 else 0, max(charges)

    def __str__(self) -> str:
        if self.any_mixture:
            shown = self.names if len(self.names) <= 32 else (*self.names[:8], "...", *self.names[-8:])
            return f"any mixture of {', '.join(shown)}"
        parts = [f"{name} {values[0]:g} to {values[-1]:g}" for name, values in self.axes.items()]
        parts += [f"{name} = {value:g}" for name, value in self.fixed.items()]
        return ", ".join(parts + ([f"the rest {self.balance}"] if self.balance else []))
