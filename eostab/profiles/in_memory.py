"""The state and composition in a Dataset, a DataFrame or a mapping of arrays, chosen as a file's columns are."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from eostab.composition.reading import by_name, without_repeats
from eostab.errors import InputError
from eostab.inputs.arrays import Array, as_array
from eostab.inputs.unit_libraries import take_apart
from eostab.lookup.choices import Choices, Notes, in_python_terms
from eostab.lookup.composer import Composer
from eostab.lookup.quantities import STATE_VARIABLES
from eostab.profiles.header import Column, Header
from eostab.profiles.layouts import CODES
from eostab.profiles.layouts.sheet import Layout, Sheet
from eostab.profiles.names import COMPOSITION, TIME_UNITS, Meaning, interpret
from eostab.profiles.selection import Selection
from eostab.runtime.table import Table

# The names of a variable that holds every mass fraction, along a dimension `species`.
_ALL_FRACTIONS = ("x", "xa", "composition", "mass_fraction", "mass_fractions")


class ProfileInputs(NamedTuple):
    """What a table or a Model needs, as DataArrays in cgs that share their dimensions."""

    state: dict[str, xr.DataArray]  # rho and T, or another pair
    composition: dict[str, xr.DataArray]  # mass fractions by species, or abar and zbar
    notes: list[str]  # what was assumed, for the user to see


def profile_inputs(
    profile: Any,
    table: Table | None = None,
    composition: Any = None,
    defaults: Mapping[str, float] = {},
    **options: Any,
) -> ProfileInputs:
    """The inputs of a lookup along a profile, in `table` or, if that is None, in a Model.

    `composition` takes the place of the profile's species. `defaults` are mass fractions for species that the profile
    lacks, unless it has the table's balance. The `options` are those of the commands.
    """
    if unknown := options.keys() - {"given", "ignore", "rename", "balance", "normalize", "trace", "trust"}:
        raise InputError(f"a profile has no option {min(unknown)!r}")
    notes = Notes(tell=lambda note: None)
    try:
        choices = Choices(**{name: value for name, value in options.items() if value is not None})
        variables = _variables(profile)
        layout = CODES.get(str(getattr(profile, "attrs", {}).get("layout")), Layout("arrays"))
        sheet = Sheet(layout, list(variables), 0, (), units={name: _label(name, variables[name]) for name in variables})
        is_empty = composition is None or (isinstance(composition, Mapping) and not composition)
        selection = Selection(Header(sheet, choices, notes), {} if is_empty else by_name(composition), replacing=True)
        values, template = _read(selection, list(variables.values()))
        state = {name: values.pop(name) for name in STATE_VARIABLES if name in values}
        composer = Composer(table, table.out_of_range if table else "raise", choices, notes)
        composer.headings, composer.ye_tolerance = selection.headings, layout.ye_tolerance
        fractions = composer(values if table and table.balance in values else {**(defaults or {}), **values})
    except InputError as error:
        error.args = (in_python_terms(str(error)),)
        raise
    state, fractions = (
        {name: template.copy(data=np.broadcast_to(array, template.shape)) for name, array in arrays.items()}
        for arrays in (state, fractions)
    )
    return ProfileInputs(state, fractions, list(map(in_python_terms, notes.values())))


def _read(selection: Selection, sources: list[Any]) -> tuple[dict[str, Any], xr.DataArray]:
    """The inputs as plain arrays of one shape, and an array that has their dimensions and coordinates."""
    if COMPOSITION in selection.headings:
        raise InputError("a variable `composition` cannot be used; give each species a variable of its own")
    numbers = cache(
        lambda one: _labelled(one.heading, one.meaning if one in selection.used else Meaning(), sources[one.index])
    )
    given = {name: _labelled(name, Meaning(name), value) for name, value in selection.constants.items()}
    arrays = [*map(numbers, selection.used), *given.values()]
    try:
        template = xr.broadcast(*xr.align(*arrays, join="exact", copy=False))[0].rename(None)
    except ValueError as error:
        raise InputError(f"the profile's variables do not line up: {error}") from None

    def spread(values: xr.DataArray) -> Array:
        return values.variable.set_dims(template.sizes).transpose(*template.dims).values

    def peek(column: Column) -> Array | None:
        own, common = set(getattr(sources[column.index], "dims", ())), set(template.dims)
        try:
            # A variable with a dimension more may hold several species.
            return spread(numbers(column).max(list(own - common))) if own <= common or own > common else None
        except ValueError:  # it is text, or has units or a shape that no mass fraction could have
            return None

    selection.constants = {name: spread(value) for name, value in given.items()}
    selection.settle(peek)
    values = selection.read(lambda column: spread(numbers(column)))
    selection.refuse_doubtful(peek, values)
    return values, template


def _variables(profile: Any) -> dict[str, Any]:
    if isinstance(profile, xr.Dataset):
        items = [(str(name), profile[name]) for name in profile.variables]
        for name, stacked in [
            item for item in items if item[0].lower() in _ALL_FRACTIONS and "species" in item[1].indexes
        ]:
            items = [item for item in items if item[0] != name]
            items += [(str(one.species.item()), one.drop_vars("species")) for one in stacked.transpose("species", ...)]
        return without_repeats(items)
    names = getattr(profile, "colnames", None) or getattr(getattr(profile, "dtype", None), "names", None)
    if names is None and not (isinstance(profile, Mapping) or hasattr(profile, "columns")):
        raise InputError(f"a profile must be an xarray.Dataset, a DataFrame or a mapping, not {type(profile).__name__}")
    if len(set(map(str, names := names or list(profile)))) < len(names):
        raise InputError("the profile has two columns of one name")
    return {str(name): profile[name] for name in names}


def _label(heading: str, source: Any) -> str:
    """The units in the attributes of a logarithm, or of a variable with units in its name. `as_array` judges others."""
    label = str(source.attrs.get("units", "")) if isinstance(source, xr.DataArray) else ""
    is_needed = re.match("(?i)log|lg|ln", heading) or interpret(heading).units or TIME_UNITS.fullmatch(label)
    return label if is_needed else ""


def _labelled(heading: str, meaning: Meaning, source: Any) -> xr.DataArray:
    """A column's numbers. If they carry their own units, they are converted to cgs."""
    is_labelled = isinstance(source, xr.DataArray)
    if meaning.logarithm or meaning.units:
        # `Column` applies the units that the name states, so the values must have none of their own.
        plain = source.data if is_labelled else source
        if meaning.units and take_apart(plain) is not None:
            raise InputError(f"{heading!r} has units in its name and in its values; rename it {meaning.name}")
        values = as_array(heading, plain)
    else:
        values = as_array(meaning.name, source)
    if is_labelled:
        return xr.DataArray(values, source.coords, source.dims)
    if values.ndim > 1:
        raise InputError(f"an array has {values.ndim} dimensions and no names for them; pass an xarray.Dataset")
    return xr.DataArray(values, dims=["zone"] * values.ndim)
