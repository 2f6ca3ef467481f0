"""The compositions that a table spans, and a caller's composition in the table's order."""

from collections.abc import Mapping
from functools import cached_property, lru_cache
from math import prod
from typing import Any

import numpy as np

from eostab.composition.nuclides import parse_species
from eostab.errors import InputError, OutOfRangeError
from eostab.inputs import ROUNDING_BELOW_ZERO, Array, Composition, as_array, describe_first
from eostab.storage.layout import RuntimeData

PLAIN_NUMBERS = (float, int)


class Span:
    """A table's species and composition nodes."""

    def __init__(self, nuclides: tuple[tuple[int, int], ...], axis_points: tuple[int, ...], nodes: Array) -> None:
        self.nuclides = nuclides  # (Z, A)
        self.axis_points = axis_points
        self.nodes = nodes

    @classmethod
    def of(cls, data: RuntimeData) -> "Span":
        nuclides = tuple(zip(data.charge.tolist(), data.mass_number.tolist(), strict=True))
        return cls(nuclides, tuple(data.axis_points.tolist()), data.mass_fractions)

    def at(self, fractions: Array) -> "Span":
        """The span of one composition alone."""
        fractions = np.maximum(fractions, 0)
        return Span(self.nuclides, (0,) * len(self.nuclides), fractions[None] / fractions.sum())

    @cached_property
    def names(self) -> tuple[str, ...]:
        import periodictable

        return tuple(f"{periodictable.elements[charge].symbol.lower()}{mass}" for charge, mass in self.nuclides)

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
        return self.names[-1] if any(self.axis_points) else None

    @property
    def fixed(self) -> dict[str, float]:
        return {
            name: float(value)
            for name, points, value in zip(self.names, self.axis_points, self.nodes[0], strict=True)
            if not points and name != self.balance
        }

    def __str__(self) -> str:
        parts = [f"{name} {values[0]:g} to {values[-1]:g}" for name, values in self.axes.items()]
        parts += [f"{name} = {value:g}" for name, value in self.fixed.items()]
        return ", ".join(parts + ([f"the rest {self.balance}"] if self.balance else []))

    def plain_fractions(self, composition: object) -> list[float] | None:
        """The fractions of a dict of plain numbers, quickly; None for anything that needs `arrays`."""
        if type(composition) is not dict or not composition:
            return None
        fractions = [0.0] * len(self.nuclides)
        for place, value in zip(_places(self.nuclides, tuple(composition)), composition.values(), strict=True):
            if not isinstance(value, PLAIN_NUMBERS) or (place is None and value != 0):
                return None
            if place is not None:
                fractions[place] = value
        return fractions

    def arrays(self, composition: Composition | None) -> dict[str, Array]:
        """The mass fractions as arrays, by the caller's names. Their values are for the kernel to judge."""
        if composition is None:
            if len(self.nodes) > 1:
                raise InputError(f"this table needs a composition: it spans {self}")
            return {}
        if not isinstance(composition, Mapping) or not composition:
            example = dict(zip(self.names, self.nodes[len(self.nodes) // 2].round(6).tolist(), strict=True))
            raise InputError(
                f"the composition must map species to mass fractions, as in {example}, not {composition!r:.60}"
            )
        arrays = {}
        for place, (name, value) in zip(_places(self.nuclides, tuple(composition)), composition.items(), strict=True):
            arrays[name] = values = as_array(f"the mass fraction of {name}", value)
            if place is None and (present := ~(np.abs(values) <= ROUNDING_BELOW_ZERO)).any():
                error: Any = OutOfRangeError(
                    f"mass fraction {describe_first(name, values, present)}, but the table has no "
                    f"{parse_species(name).name}: it spans {self}. Count it as another species, "
                    "or build a table that has it"
                )
                error.index = tuple(map(int, np.unravel_index(np.argmax(present), present.shape)))
                raise error
        return arrays

    def stack(self, arrays: dict[str, Array], shape: tuple[int, ...]) -> Array | None:
        """A copy of `arrays` in the table's order: [species] if all points share it, or else [species, *shape]."""
        if not arrays:
            return None
        places = _places(self.nuclides, tuple(arrays))
        present = {place: values for place, values in zip(places, arrays.values(), strict=True) if place is not None}
        shared = all(values.size == 1 for values in present.values())
        fractions = np.empty((len(self.nuclides), *(() if shared else shape)))
        for place in range(len(self.nuclides)):
            fractions[place] = 0 if place not in present else present[place].item() if shared else present[place]
        return fractions


@lru_cache(maxsize=256)
def _places(nuclides: tuple[tuple[int, int], ...], names: tuple[str, ...]) -> tuple[int | None, ...]:
    """Where each name stands among a table's nuclides; None if it is not one of them."""
    named = [parse_species(name) for name in names]
    for species in named:
        if named.count(species) > 1:
            raise InputError(f"the composition names {species.name} twice")
    place_of = {nuclide: place for place, nuclide in enumerate(nuclides)}
    return tuple(place_of.get((species.charge, species.mass_number)) for species in named)
