"""Passes labelled arrays through a table, and labels what comes out."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from eostab.analysis.source import Source
from eostab.errors import InputError
from eostab.inputs import as_array
from eostab.runtime.implied_fractions import complete_composition
from eostab.state import QUANTITIES
from eostab.storage.layout import FLAG_ATTRIBUTES
from eostab.units import require_cgs


def labels(name: str) -> dict[str, Any]:
    """The attributes of a quantity, as in a table's cube."""
    return QUANTITIES[name]._asdict() | (FLAG_ATTRIBUTES if name == "flags" else {})


def as_labelled(name: str, value: Any, dimension: str) -> xr.DataArray:
    """An input as a DataArray. A plain sequence lies along `dimension`."""
    if isinstance(value, xr.DataArray | xr.Variable):
        # 10**ds.log_rho inherits the attributes of the logarithm, whose units of 1 pass.
        require_cgs(name, str(value.attrs.get("units", "")), f"the input {name}")
        return xr.DataArray(value)
    if name not in QUANTITIES:
        # as_array checks the units of the state variables, but would take a mass fraction in percent as it is.
        require_cgs(name, str(getattr(value, "unit", getattr(value, "units", ""))), f"the input {name}")
    values = as_array(name, value)
    if values.ndim > 1:
        raise InputError(f"{name} has {values.ndim} dimensions and no names for them; pass an xarray.DataArray")
    return xr.DataArray(values, dims=[dimension] * values.ndim)


def _look_up(
    source: Source, settings: tuple[str | None, str], names: list[str], outputs: Sequence[str], *arrays: Any
) -> tuple[Any, ...]:
    table = source.table(*settings)
    given = dict(zip(names, arrays, strict=True))
    state = {name: given.pop(name) for name in names if name in QUANTITIES}
    guess = given.pop("guess", None)
    composition = complete_composition(table, given)
    if state.keys() == {"rho", "T"}:
        found = table.evaluate(state["rho"], state["T"], composition)
    else:
        found = table.invert(composition, **state, guess=guess)
    return tuple(np.asarray(getattr(found, name), np.uint16 if name == "flags" else float) for name in outputs)


def _melting_point(source: Source, names: list[str], rho: Any, *fractions: Any) -> Any:
    table = source.table()
    return table.melting_temperature(rho, complete_composition(table, dict(zip(names, fractions, strict=True))))


def _apply(function: Callable[..., Any], inputs: Mapping[str, xr.DataArray], types: Sequence[type]) -> Any:
    try:
        xr.align(*inputs.values(), join="exact", copy=False)
    except ValueError as error:
        raise InputError(f"the inputs {', '.join(inputs)} do not line up: {error}") from None
    return xr.apply_ufunc(
        function,
        *inputs.values(),
        output_core_dims=[()] * len(types),
        output_dtypes=types,
        dask="parallelized",
        keep_attrs="drop_conflicts",
    )


def look_up(
    source: Source, settings: tuple[str | None, str], inputs: Mapping[str, xr.DataArray], outputs: Sequence[str]
) -> xr.Dataset:
    """The `outputs`, at least two, at `inputs`: two state variables, any species, any guess. Dask stays lazy."""
    types = [np.uint16 if name == "flags" else float for name in outputs]
    arrays = _apply(partial(_look_up, source, settings, list(inputs), outputs), inputs, types)
    # The cube's own rho and T are coordinates, which the results of the same names replace.
    variables = {name: array.drop_vars(outputs, errors="ignore") for name, array in zip(outputs, arrays, strict=True)}
    for name, variable in variables.items():
        variable.attrs = labels(name)
    indexes = {name: index for name, index in arrays[0].coords.items() if name in outputs and name in arrays[0].dims}
    return xr.Dataset(variables).assign_coords(indexes)


def melting_point(source: Source, rho: xr.DataArray, fractions: Mapping[str, xr.DataArray]) -> xr.DataArray:
    T = _apply(partial(_melting_point, source, list(fractions)), {"rho": rho, **fractions}, [float])
    T = T.drop_vars("T", errors="ignore").rename("melting_temperature")
    T.attrs = {"units": "K", "long_name": "melting temperature"}
    return T
