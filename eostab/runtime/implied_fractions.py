"""Fills in the mass fractions that a table implies, so that people need give only those on its axes."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from eostab.composition.average_ion import read_average_ion
from eostab.composition.nuclides import parse_species
from eostab.composition.reading import as_mapping, refuse_repeat
from eostab.definitions.codes import RAISING_POLICIES
from eostab.errors import InputError, OutOfRangeError
from eostab.inputs.arrays import SUM_TOLERANCE, Array, as_array, common_shape, describe_first

_SAME_NUCLIDE = {"prot": "h1", "h1": "prot"}


class _Table(Protocol):
    @property
    def axes(self) -> dict[str, Array]: ...
    @property
    def fixed(self) -> dict[str, float]: ...
    @property
    def balance(self) -> str | None: ...
    @property
    def out_of_range(self) -> str: ...


def fill_implied(
    composition: Any, axes: Mapping[str, Array], fixed: Mapping[str, float], balance: str | None, strict: bool = True
) -> dict[str, Any]:
    """A composition by canonical name, with a table's fixed species and its balance where they were left out.

    Plain numbers stay plain, and everything else becomes an array of doubles. A species table has no axes and nothing
    fixed, so nothing is added: a species that is left out counts as zero.

    Wrong values are passed on for the kernel to judge under its policy. If `strict`, which is for the policies that
    raise, a wrong value of a fixed species is refused here, where the kernel would blame a sum that was made here.
    """
    varying = [*axes, balance] if axes and balance else []
    given = _by_canonical_name(composition, {*varying, *fixed})
    missing = [name for name in varying if name not in given]
    left_out = {name: value for name, value in fixed.items() if name not in given}
    if not missing and not left_out:
        return given

    if any(isinstance(values, np.ndarray) for values in given.values()):
        common_shape({name: np.asarray(values) for name, values in given.items()})
    with np.errstate(invalid="ignore", over="ignore"):
        rest = 1 - sum(given.values())
    if missing != [balance] and np.all(abs(rest) <= SUM_TOLERANCE):
        return given
    if strict:
        _require_fixed(fixed, given)
    # With several axes, giving a missing axis species the rest would hide a wrong sum.
    if missing == [balance] or (len(missing) == 1 and len(axes) == 1):
        given[missing[0]] = np.maximum(rest - sum(left_out.values()), 0.0)
    return left_out | given


def _by_canonical_name(composition: Any, held: set[str]) -> dict[str, Any]:
    """A table that holds only one of `h1` and `prot` gets both under the name that it holds."""
    given: dict[str, Any] = {}
    for text, value in as_mapping(composition).items():
        name = parse_species(text).name
        refuse_repeat(name, given)
        given[name] = value if isinstance(value, float) else as_array(f"the mass fraction of {name}", value)
    for name, twin in _SAME_NUCLIDE.items():
        if name in given and name not in held and twin in held:
            common_shape({key: np.asarray(given[key]) for key in (name, twin) if key in given})
            given[twin] = given.get(twin, 0.0) + given.pop(name)
    return given


def _require_fixed(fixed: Mapping[str, float], given: Mapping[str, Any]) -> None:
    for name in filter(fixed.__contains__, given):
        values = np.asarray(given[name])
        if (bad := abs(values - fixed[name]) > SUM_TOLERANCE).any():
            error: Any = OutOfRangeError(
                f"mass fraction {describe_first(name, values, bad)}, but the table holds {name} fixed at "
                f"{fixed[name]:.9g}"
            )
            error.index = tuple(map(int, np.unravel_index(np.argmax(bad), bad.shape)))
            raise error


def require_fixed_values(table: _Table, given: Mapping[str, Any]) -> None:
    """Raise an OutOfRangeError if `given`, by canonical name, differs from what the table holds fixed."""
    _require_fixed(table.fixed, given)


def complete_composition(table: _Table, given: Mapping[str, Any]) -> dict[str, Any]:
    """`fill_implied` for a table. `given` may be an average ion, or empty if the table has only one composition."""
    if given and read_average_ion(given):
        return dict(given)
    if given:
        return fill_implied(given, table.axes, table.fixed, table.balance, table.out_of_range in RAISING_POLICIES)
    if table.axes:
        example = ",".join(f"{name}={nodes[len(nodes) // 2]:g}" for name, nodes in table.axes.items())
        raise InputError(f"this table needs a composition: give {' and '.join(table.axes)}, as in {example}")
    if not table.fixed:
        raise InputError("this table needs a composition: give the mass fraction of each species that is present")
    return table.fixed
