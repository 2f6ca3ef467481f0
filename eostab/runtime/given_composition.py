"""A composition that has been read, fitted to a table: completed, and put in the kernel's order.

Its values are for the kernel to judge, under the table's policy.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from eostab.composition.average_ion import read_average_ion
from eostab.composition.nuclides import canonical_key, counterpart
from eostab.composition.reading import Given, read_composition, read_electron_fraction
from eostab.errors import InputError, OutOfRangeError
from eostab.inputs.arrays import (
    ROUNDING_BELOW_ZERO,
    SUM_TOLERANCE,
    Array,
    Composition,
    describe_first,
    refuse_crossed_dimensions,
)
from eostab.runtime.composition_range import CompositionRange
from eostab.runtime.results import Rows

PLAIN_NUMBERS = (float, int)
_AVERAGE_KEYS = ("abar", "zbar")


@dataclass(frozen=True)
class GivenComposition:
    """Arrays by the names of the kernel's rows. Empty for a table's only composition."""

    arrays: dict[str, Array]
    places: Mapping[str, int]  # of all rows; an array that has none is a species that is absent
    is_average: bool = False

    def rows(self, shape: tuple[int, ...]) -> Rows:
        """A copy in the kernel's order, for points of this shape."""
        if not self.arrays:
            return Rows(None)
        filled = {self.places[name]: values for name, values in self.arrays.items() if name in self.places}
        varies = any(values.size != 1 for values in filled.values())
        # Rows of zeros are left untouched, so that the species of a large network that are not given cost no memory.
        rows = np.zeros((len(self.places), *(shape if varies else ())))
        for place, values in filled.items():
            rows[place] = values if varies else values.item()
        return Rows(rows, varies, self.is_average)


def read_given(
    composition: Composition | None, served: CompositionRange, policy: str, beside: Mapping[str, Any]
) -> GivenComposition:
    """What the kernel is to get for a caller's composition. `beside` has the call's other inputs."""
    if composition is None:
        refuse_crossed_dimensions(beside, {})
        if not served.is_single:
            raise InputError(f"this table needs a composition: it spans {served}")
        return GivenComposition({}, {})
    given = read_composition(composition, () if served.takes_ye else served.names, beside)
    if served.takes_ye:
        return GivenComposition({"ye": read_electron_fraction(given)}, served.places)
    if ion := read_average_ion(given):
        if not served.any_mixture:
            raise InputError(
                f"abar and zbar need a table whose config lists `species`, such as `elements`; this one spans {served}"
            )
        return GivenComposition({"abar": ion.abar, "zbar": ion.zbar}, {"abar": 0, "zbar": 1}, is_average=True)
    arrays = _completed(given, served, policy)
    for name in [name for name in arrays if name not in served.places]:
        present = ~(np.abs(arrays[name]) <= ROUNDING_BELOW_ZERO)
        if present.any():
            remedy = "Count it as another species, or build a table that has it"
            raise _out_of_range(name, arrays[name], present, f"has no {name}: it spans {served}. {remedy}")
    return GivenComposition(arrays, served.places)


def complete_composition(table: Any, composition: Mapping[str, Any]) -> dict[str, Any]:
    """The whole composition that a `Table` would use. `composition` may be empty if the table has only one."""
    served: CompositionRange = table._served
    if composition:
        given = read_composition(composition)
        whole = given if given.has_means else _completed(given, served, table.out_of_range)
        return {name: values if values.ndim else values.item() for name, values in whole.items()}
    if axes := served.axes:
        example = ",".join(f"{name}={nodes[len(nodes) // 2]:g}" for name, nodes in axes.items())
        raise InputError(f"this table needs a composition: give {' and '.join(axes)}, as in {example}")
    if served.any_mixture:
        raise InputError("this table needs a composition: give the mass fraction of each species that is present")
    return served.fixed


def _completed(given: Given, served: CompositionRange, policy: str) -> dict[str, Array]:
    """Mass fractions by the table's names, with its fixed species and its balance where they were left out."""
    arrays: dict[str, Array] = {}
    for name, values in given.items():
        name = counterpart(name, served.places)
        arrays[name] = np.asarray(arrays[name] + values) if name in arrays else values
    if served.any_mixture or arrays.keys() >= served.places.keys():
        return arrays

    fixed = served.fixed
    missing = [name for name in served.names if name not in arrays and name not in fixed]
    left_out = {name: np.asarray(value) for name, value in fixed.items() if name not in arrays}
    with np.errstate(invalid="ignore", over="ignore"):
        rest: Any = 1 - sum(arrays.values())
    if missing != [served.balance] and np.all(abs(rest) <= SUM_TOLERANCE):
        return arrays
    if policy == "raise":  # the kernel would blame a sum that is made here
        require_fixed_values(fixed, arrays)
    # With several axes, giving a missing axis species the rest would hide a wrong sum.
    if missing == [served.balance] or len(missing) == len(served.axes) == 1:
        rest = rest - sum(left_out.values())
        arrays[missing[0]] = np.asarray(rest if policy == "tolerant" else np.maximum(rest, 0.0))
    return left_out | arrays


def require_fixed_values(fixed: Mapping[str, float], given: Mapping[str, Any]) -> None:
    """Raise an OutOfRangeError if `given`, by canonical name, differs from what a table holds fixed."""
    for name in filter(fixed.__contains__, given):
        values = np.asarray(given[name])
        if (bad := abs(values - fixed[name]) > SUM_TOLERANCE).any():
            raise _out_of_range(name, values, bad, f"holds {name} fixed at {fixed[name]:.9g}")


def _out_of_range(name: str, values: Array, bad: Any, but: str) -> OutOfRangeError:
    error: Any = OutOfRangeError(f"mass fraction {describe_first(name, values, bad)}, but the table {but}")
    error.index = tuple(map(int, np.unravel_index(np.argmax(bad), np.shape(bad))))
    return error


def plain_numbers(composition: object, served: CompositionRange) -> tuple[list[float], bool] | None:
    """The short way for one composition in plain numbers: the kernel's row, and whether it is an average ion.

    None for anything that needs `read_given`, which also explains every fault.
    """
    if type(composition) is np.ndarray and composition.shape == (len(served.nuclides),) and not served.takes_ye:
        return (composition.tolist(), False) if composition.dtype.kind == "f" else None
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
        places = tuple(species.index(canonical_key(name)) for name in names)
    except ValueError:
        return None
    return places if len(set(places)) == len(places) and (may_omit or len(places) == len(species)) else None
