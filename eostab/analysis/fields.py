"""The numbers behind a plot: one quantity, and the flags, over a grid of density and temperature."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from eostab.analysis.captions import nuclide
from eostab.definitions.quantities import ALL_QUANTITIES, COMPOSITION_DERIVATIVES, Quantity
from eostab.errors import InputError
from eostab.inputs.arrays import Array
from eostab.lookup.quantities import by_species, quantity_name, read_results, requested
from eostab.runtime.table import Table
from eostab.storage.layout import cube_dimension

_RESOLUTION = 500
# A table's nodes are decimals, which a user's value matches to rounding.
_ON_A_NODE = 1e-9
_DERIVATIVE_PREFIXES = tuple(name.lower().replace("_", "") for name in COMPOSITION_DERIVATIVES)


class Span(NamedTuple):
    """An axis of a plot: a range to fill with points, or the values at which to cut."""

    values: Sequence[float]
    is_range: bool

    def points(self) -> Array:
        return np.geomspace(self.values[0], self.values[1], _RESOLUTION) if self.is_range else np.array(self.values)


class Field(NamedTuple):
    name: str
    label: Quantity
    rho: Array
    T: Array
    values: Array  # [rho, T]
    flags: NDArray[np.integer]
    melting_T: Array  # [rho]


def field_name(text: str, dataset: xr.Dataset) -> str:
    """What `text` spells: a quantity, one species' derivative such as `dP_dX_he4`, or a variable of the cube."""
    if not str(text).lower().replace("_", "").startswith(_DERIVATIVE_PREFIXES):
        return quantity_name(text, [*ALL_QUANTITIES, *map(str, dataset.data_vars)])
    names = requested([text])
    if len(names) > 1 or not by_species(names[0]):
        raise InputError(f"a plot shows the derivative by one species: name it, as in dP_dX_he4, and not {text!r}")
    return names[0]


def is_interpolated(name: str) -> bool:
    return name in ALL_QUANTITIES or bool(by_species(name))


def interpolated_field(table: Table, name: str, composition: Mapping[str, float], rho: Span, T: Span) -> Field:
    densities, temperatures = rho.points(), T.points()
    state = table.evaluate(densities[:, None], temperatures, composition)
    values = read_results(state, [name])[name]
    if parts := by_species(name):
        plain = COMPOSITION_DERIVATIVES[parts[0]]
        label = Quantity(*plain, f"{plain.symbol.removesuffix('$')}({nuclide(parts[1])})$")
    else:
        label = ALL_QUANTITIES[name]
    if not np.isfinite(values).any():
        raise InputError(f"there is nothing to draw: this table has no finite {name} at this composition")
    melting_T = table.melting_temperature(densities, composition)
    return Field(name, label, densities, temperatures, values, state.flags, melting_T)


def _of_pure_species(variable: xr.DataArray, composition: Mapping[str, float]) -> xr.DataArray:
    if "species" not in variable.coords:
        raise InputError(f"{variable.name} cannot be drawn: it has no coordinate species")
    variable = variable if "species" in variable.dims else variable.expand_dims("species")
    held = variable["species"].values.tolist()
    for index, name in enumerate(held):
        if composition.get(name, 0.0) > 1 - _ON_A_NODE:
            return variable.isel(species=index)
    raise InputError(f"{variable.name} is known only for the cube's pure species: {', '.join(held)}")


def _on_nodes(variable: xr.DataArray, axis: str, wanted: Array, is_range: bool = False) -> xr.DataArray:
    if axis not in variable.coords:
        raise InputError(f"{variable.name} cannot be drawn: it has no coordinate {axis}")
    variable = variable if axis in variable.dims else variable.expand_dims(axis)
    nodes = variable[axis].values
    if is_range:
        indices = np.flatnonzero((nodes >= wanted[0] - _ON_A_NODE) & (nodes <= wanted[1] + _ON_A_NODE))
        if len(indices) < 2:
            raise InputError(f"{variable.name} is known only at nodes, and the range of {axis} has fewer than two")
        # A large cube has more nodes than a picture has pixels.
        return variable.isel({axis: indices[:: 1 + len(indices) // (4 * _RESOLUTION)]})
    indices = abs(nodes - wanted[:, None]).argmin(axis=1)
    for value, nearest in zip(wanted, nodes[indices], strict=True):
        if abs(value - nearest) > _ON_A_NODE:
            raise InputError(
                f"{variable.name} is known only at nodes; the nearest to {axis} = {value:g} is {nearest:g}"
            )
    return variable.isel({axis: indices})


def stored_field(table: Table, variable: xr.DataArray, composition: Mapping[str, float], rho: Span, T: Span) -> Field:
    """A variable that the interpolant does not give, such as one term's share, read from the cube."""
    if table.any_mixture:
        variable = _of_pure_species(variable, composition)
    for name in table.axes:
        variable = _on_nodes(variable, cube_dimension(name), np.array([composition.get(name, 0.0)])).squeeze(
            cube_dimension(name)
        )
    for axis, span in (("log_rho", rho), ("log_T", T)):
        variable = _on_nodes(variable, axis, np.log10(span.values), span.is_range)
    grid = (Span((10.0 ** variable[axis].values).tolist(), False) for axis in ("log_rho", "log_T"))
    label = Quantity(str(variable.attrs.get("units", "1")), str(variable.attrs.get("long_name", variable.name)))
    values = variable.transpose("log_rho", "log_T").values
    field = interpolated_field(table, "flags", composition, *grid)
    return field._replace(name=str(variable.name), label=label, values=values)
