"""Fills in the mass fractions that a table implies, so that people need give only those on its axes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from eostab.errors import InputError, OutOfRangeError
from eostab.inputs import SUM_TOLERANCE
from eostab.runtime.table import Table


def require_fixed_values(table: Table, given: Mapping[str, Any]) -> None:
    for name in filter(table.fixed.__contains__, given):
        values, held = np.ravel(given[name]), table.fixed[name]
        if (others := values[abs(values - held) > SUM_TOLERANCE]).size:
            raise OutOfRangeError(
                f"mass fraction {name} = {others[0]:.9g}, but the table holds {name} fixed at {held:.9g}"
            )


def complete_composition(table: Table, given: Mapping[str, Any]) -> dict[str, Any]:
    """`given`, by canonical name, with the table's fixed species and its balance where they are left out.

    A composition that is wrong is passed on for the table to refuse, unless it would blame a sum that was made here.
    """
    varying = [*table.axes, table.balance] if table.axes else []
    if varying and not given:
        example = ",".join(f"{name}={nodes[len(nodes) // 2]:g}" for name, nodes in table.axes.items())
        raise InputError(f"this table needs a composition: give {' and '.join(table.axes)}, as in {example}")
    missing = [name for name in varying if name not in given]
    if missing != [table.balance] and given and np.all(abs(sum(given.values()) - 1) <= SUM_TOLERANCE):
        return dict(given)
    if table.out_of_range == "raise":
        require_fixed_values(table, given)
    full = {**table.fixed, **given}
    # With several axes, giving a missing axis species the rest would hide a wrong sum.
    if missing == [table.balance] or (len(missing) == 1 and len(varying) == 2):
        full[str(missing[0])] = np.maximum(1 - sum(full.values()), 0.0)
    return full
