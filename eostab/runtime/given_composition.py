"""A caller's composition on its way into a table. Its form is checked once, here; its values are for the kernel."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from eostab.composition.average_ion import read_average_ion
from eostab.composition.nuclides import parse_species
from eostab.errors import InputError, OutOfRangeError
from eostab.inputs.arrays import ROUNDING_BELOW_ZERO, Array, Composition, describe_first
from eostab.runtime.composition_range import CompositionRange
from eostab.runtime.implied_fractions import fill_implied
from eostab.runtime.results import Rows

PLAIN_NUMBERS = (float, int)
_AVERAGE_KEYS = ("abar", "zbar")


@dataclass(frozen=True)
class GivenComposition:
    """Mass fractions by canonical name, or abar and zbar. Empty for a table's only composition."""

    arrays: dict[str, Array]
    places: dict[str, int]  # the row of each array that the kernel is to get
    row_count: int
    is_average: bool = False

    def rows(self, shape: tuple[int, ...]) -> Rows:
        """A copy in the kernel's order, for points of this shape."""
        if not self.arrays:
            return Rows(None)
        varies = any(self.arrays[name].size != 1 for name in self.places)
        # Rows of zeros are left untouched, so that the species of a large network that are not given cost no memory.
        values = np.zeros((self.row_count, *(shape if varies else ())))
        filled = set()
        for name, place in self.places.items():
            given = self.arrays[name] if varies else self.arrays[name].item()
            values[place] = values[place] + given if place in filled else given
            filled.add(place)
        return Rows(values, varies, self.is_average)


def read_given(composition: Composition | None, served: CompositionRange, strict: bool) -> GivenComposition:
    """`strict` is for the policies under which a wrong value is an error."""
    if composition is None:
        if not served.is_single:
            raise InputError(f"this table needs a composition: it spans {served}")
        return GivenComposition({}, {}, 0)
    if ion := read_average_ion(composition):
        if not served.any_mixture:
            raise InputError(
                f"abar and zbar need a table whose config lists `species`, such as `elements`; this one spans {served}"
            )
        return GivenComposition({"abar": ion.abar, "zbar": ion.zbar}, {"abar": 0, "zbar": 1}, 2, is_average=True)
    filled = fill_implied(composition, served.axes, served.fixed, served.balance, strict)
    arrays = {name: np.asarray(values) for name, values in filled.items()}
    for name, values in arrays.items():
        if name not in served.places:
            _require_absent(name, values, served)
    places = {name: served.places[name] for name in arrays if name in served.places}
    return GivenComposition(arrays, places, len(served.names))


def _require_absent(name: str, values: Array, served: CompositionRange) -> None:
    if (present := ~(np.abs(values) <= ROUNDING_BELOW_ZERO)).any():
        error: Any = OutOfRangeError(
            f"mass fraction {describe_first(name, values, present)}, but the table has no {name}: it spans {served}. "
            "Count it as another species, or build a table that has it"
        )
        error.index = tuple(map(int, np.unravel_index(np.argmax(present), present.shape)))
        raise error


def plain_numbers(composition: object, served: CompositionRange) -> tuple[list[float], bool] | None:
    """The short way for a dict of plain numbers: the kernel's row, and whether it is an average ion.

    None for anything that needs `read_given`, which also explains every fault.
    """
    if type(composition) is not dict or not composition:
        return None
    names = tuple(composition)
    is_average = names == _AVERAGE_KEYS
    places = (0, 1) if is_average else _places(served.names, served.any_mixture, names)
    if places is None:
        return None
    row = [0.0] * (2 if is_average else len(served.nuclides))
    for place, value in zip(places, composition.values(), strict=True):
        if not isinstance(value, PLAIN_NUMBERS):
            return None
        row[place] = value
    return row, is_average


@lru_cache(maxsize=256)
def _places(species: tuple[str, ...], may_omit: bool, names: tuple[str, ...]) -> tuple[int, ...] | None:
    """Where each name stands among a table's species; None unless each is one of them, once, and none is implied."""
    try:
        places = tuple(species.index(parse_species(name).name) for name in names)
    except ValueError:
        return None
    return places if len(set(places)) == len(places) and (may_omit or len(places) == len(species)) else None
