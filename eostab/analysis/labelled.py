"""Passes labelled arrays through a table, and labels what comes out."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from eostab.analysis.source import Source
from eostab.composition.names import MEAN_NAMES
from eostab.definitions.flags import flag_attributes
from eostab.definitions.quantities import ALL_QUANTITIES, COMPOSITION_DERIVATIVES
from eostab.errors import InputError
from eostab.inputs.arrays import as_array, require_cgs_labels
from eostab.inputs.unit_libraries import take_apart

LABELS = ALL_QUANTITIES | COMPOSITION_DERIVATIVES
Labelled = Mapping[str, xr.DataArray]


class Lookup(NamedTuple):
    """What to ask of which table. It is small, so Dask can send it to workers."""

    source: Source
    interpolation: str | None
    out_of_range: str
    outputs: Sequence[str]  # at least two


def labels(name: str) -> dict[str, Any]:
    """The attributes of a quantity, as in a table's cube."""
    return LABELS[name]._asdict() | (flag_attributes() if name == "flags" else {})


def as_labelled(name: str, value: Any, dimension: str) -> xr.DataArray:
    """An input as a DataArray in cgs. A plain sequence lies along `dimension`, and a Dask array stays lazy."""
    if isinstance(value, xr.DataArray | xr.Variable):
        array = xr.DataArray(value)
        if array.chunks and take_apart(array.data) is None:
            require_cgs_labels(name, array)
            return array
        return array.copy(deep=False, data=as_array(name, array)).drop_attrs(deep=False)
    values = as_array(name, value)
    if values.ndim > 1:
        raise InputError(f"{name} has {values.ndim} dimensions and no names for them; pass an xarray.DataArray")
    return xr.DataArray(values, dims=[dimension] * values.ndim)


def _output_type(name: str) -> type:
    return np.uint32 if name == "flags" else float


def _look_up(lookup: Lookup, species: list[str], variables: list[str], *arrays: Any) -> tuple[Any, ...]:
    table = lookup.source.table(lookup.interpolation, lookup.out_of_range)
    composition = dict(zip(species, arrays[: len(species)], strict=True)) or None
    state = dict(zip(variables, arrays[len(species) :], strict=True))
    if state.keys() == {"rho", "T"}:
        found = table.evaluate(state["rho"], state["T"], composition)
    else:
        found = table.invert(composition, **state)

    def output(name: str) -> Any:
        values = getattr(found, name)
        if name in COMPOSITION_DERIVATIVES:
            return np.stack([values[key] for key in table.species], axis=-1)
        return np.asarray(values, _output_type(name))

    return tuple(map(output, lookup.outputs))


def _melting_point(source: Source, species: list[str], rho: Any, *fractions: Any) -> Any:
    table = source.table()
    return table.melting_temperature(rho, dict(zip(species, fractions, strict=True)) or None)


def _apply(function: Callable[..., Any], inputs: Labelled, **outputs: Any) -> Any:
    try:
        xr.align(*inputs.values(), join="exact", copy=False)
    except ValueError as error:
        raise InputError(f"the inputs {', '.join(inputs)} do not line up: {error}") from None
    return xr.apply_ufunc(function, *inputs.values(), dask="parallelized", keep_attrs="drop_conflicts", **outputs)


def look_up(lookup: Lookup, state: Labelled, composition: Labelled) -> xr.Dataset:
    """The outputs at two state variables, with any guess, and a composition. Dask arrays stay lazy."""
    # Bad settings are refused now, and not when a lazy result is computed.
    table, outputs = lookup.source.table(lookup.interpolation, lookup.out_of_range), lookup.outputs
    inputs = {**composition, **state}
    # A slice of a cube may bring a coordinate `species` already: that of the pure species which are looked up.
    varied = "varied_species" if any("species" in {*at.coords, *at.dims} for at in inputs.values()) else "species"
    by_species = [name for name in outputs if name in COMPOSITION_DERIVATIVES]
    if by_species and (not table.any_mixture or composition.keys() & MEAN_NAMES):
        raise InputError(f"{by_species[0]} needs a species table, and a composition of mass fractions")
    arrays = _apply(
        partial(_look_up, lookup, list(composition), list(state)),
        inputs,
        output_core_dims=[[varied] * (name in by_species) for name in outputs],
        output_dtypes=list(map(_output_type, outputs)),
        dask_gufunc_kwargs={"output_sizes": {varied: len(table.species)} if by_species else {}},
    )
    # The cube's own rho and T are coordinates, which the results of the same names replace.
    variables = {name: array.drop_vars(outputs, errors="ignore") for name, array in zip(outputs, arrays, strict=True)}
    for name, variable in variables.items():
        variable.attrs = labels(name)
    indexes: dict[Any, Any] = {
        name: index for name, index in arrays[0].coords.items() if name in outputs and name in arrays[0].dims
    }
    if by_species:
        indexes[varied] = list(table.species)
    return xr.Dataset(variables, attrs={"interpolation": table.interpolation}).assign_coords(indexes)


def melting_point(source: Source, rho: xr.DataArray, composition: Labelled) -> xr.DataArray:
    T = _apply(partial(_melting_point, source, list(composition)), {"rho": rho, **composition}, output_dtypes=[float])
    T = T.drop_vars("T", errors="ignore").rename("melting_temperature")
    T.attrs = {"units": "K", "long_name": "melting temperature"}
    return T
