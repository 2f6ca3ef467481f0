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
from eostab.profiles.choices import Choices, Notes, in_python_terms
from eostab.profiles.column_names import COMPOSITION, GROUPS, STATE_VARIABLES, Column, interpret
from eostab.profiles.fractions import Composer, with_groups_as_species
from eostab.profiles.layouts import CONVENTIONS
from eostab.profiles.layouts.sheet import Conventions, Sheet
from eostab.profiles.selection import Selection
from eostab.runtime.table import Table

_ARRAYS = Conventions("arrays")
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
    defaults: Mapping[str, float] | None = None,
    **options: Any,
) -> ProfileInputs:
    """The inputs of a lookup along a profile. Anything that may be a species is used, or is an InputError.

    Parameters
    ----------
    profile
        An xarray Dataset; or a DataFrame, an astropy table or a mapping, whose rows lie along a dimension `zone`.
    table
        The table that will be asked, whose balance and fixed species are filled in. None stands for a Model.
    composition
        Used in place of the profile's species. It must still agree with the profile's Y_e.
    defaults
        Mass fractions for species that the profile lacks, unless it has the table's balance.
    **options
        `given`, `ignore`, `rename`, `balance`, `normalize`, `trace` and `trust`, as the commands have them.

    Returns
    -------
    ProfileInputs

    Examples
    --------
    >>> found = profile_inputs({"logRho": [6, 7], "T": 1e7, "carbon-12": 0.1, "He": 0.9})
    >>> list(found.state), list(found.composition), found.notes
    (['rho', 'T'], ['c12', 'he4'], ["'He' is taken for he4, the commonest isotope of helium"])
    """
    if unknown := options.keys() - {"given", "ignore", "rename", "balance", "normalize", "trace", "trust"}:
        raise InputError(f"a profile has no option {min(unknown)!r}")
    notes = Notes()
    try:
        choices = Choices(**{name: value for name, value in options.items() if value is not None})
        state, fractions = _inputs(profile, table, composition, defaults or {}, choices, notes)
    except InputError as error:
        error.args = (in_python_terms(str(error)),)
        raise
    return ProfileInputs(state, fractions, [in_python_terms(note) for note in notes.texts])


def _inputs(
    profile: Any, table: Table | None, composition: Any, defaults: Mapping[str, float], choices: Choices, notes: Notes
) -> tuple[dict[str, xr.DataArray], dict[str, xr.DataArray]]:
    columns = _columns(profile)
    constants = {} if composition is None or _is_empty(composition) else by_name(composition)
    conventions = CONVENTIONS.get(str(getattr(profile, "attrs", {}).get("layout")), _ARRAYS)
    sources = list(columns.values())
    sheet = Sheet(conventions, list(columns), 0, (), units={name: _label(name, one) for name, one in columns.items()})
    selection = Selection(sheet, choices, constants, notes, replacing=True)
    if any(column.name == COMPOSITION for column in selection.composition.values()):
        raise InputError("a variable `composition` cannot be used; give each species a variable of its own")

    @cache
    def numbers(index: int) -> xr.DataArray:
        return _labelled(selection.used.get(index), sources[index])

    given = {name: _labelled(Column(name, name), value, stripped=False) for name, value in constants.items()}
    template = _common([*map(numbers, selection.used), *given.values()])

    def spread(values: xr.DataArray) -> Array:
        return values.variable.set_dims(template.sizes).transpose(*template.dims).values

    def peek(index: int) -> Array | None:
        source = sources[index]
        dimensions = set(getattr(source, "dims", ()))
        if not (dimensions <= set(template.dims) or dimensions > set(template.dims)):
            return None
        try:
            # A variable with a dimension more may hold several species.
            found = numbers(index)
            return spread(found.max(list(dimensions - set(template.dims))))
        except ValueError:  # it is text, or has units or a shape that no mass fraction could have
            return None

    values: dict[str, Any] = {name: spread(value) for name, value in given.items()}
    selection.settle(peek, values)
    for index, column in selection.used.items():
        found = selection.in_cgs(index, spread(numbers(index)))
        values[column.name] = values[column.name] + found if column.name in values else found
    state = {name: values.pop(name) for name in STATE_VARIABLES if name in values}
    guessed = any(name in values for name in GROUPS)
    values = with_groups_as_species(values, choices.balance, notes)
    selection.refuse_doubtful(peek, values)
    if table is None or table.balance not in values:
        values = {**defaults, **values}
    fractions = Composer(table, table.out_of_range if table else "raise", choices, conventions, notes)(values, guessed)

    def wrapped(arrays: Mapping[str, Any]) -> dict[str, xr.DataArray]:
        return {name: template.copy(data=np.broadcast_to(one, template.shape)) for name, one in arrays.items()}

    return wrapped(state), wrapped(fractions)


def _columns(profile: Any) -> dict[str, Any]:
    if isinstance(profile, xr.Dataset):
        columns = {str(name): profile[name] for name in profile.variables}
        for name in [name for name in columns if name.lower() in _ALL_FRACTIONS and "species" in columns[name].indexes]:
            stacked = columns.pop(name).transpose("species", ...)
            fractions = without_repeats((str(one.species.item()), one.drop_vars("species")) for one in stacked)
            if repeated := columns.keys() & fractions.keys():
                raise InputError(f"the profile gives {min(repeated)} twice, once in {name!r}")
            columns |= fractions
        return columns
    names = getattr(profile, "colnames", None) or getattr(getattr(profile, "dtype", None), "names", None)
    if names is None and (isinstance(profile, Mapping) or hasattr(profile, "columns")):
        names = list(profile)
    if names is None:
        raise InputError(
            f"a profile must be an xarray.Dataset, a DataFrame or a mapping, not a {type(profile).__name__}"
        )
    if len(set(map(str, names))) < len(names):
        raise InputError("the profile has two columns of one name")
    return {str(name): profile[name] for name in names}


def _is_empty(composition: Any) -> bool:
    return isinstance(composition, Mapping) and not composition


def _is_quantity(source: Any) -> bool:
    return take_apart(source.data if isinstance(source, xr.DataArray) else source) is not None


def _label(heading: str, source: Any) -> str:
    """The units in the attributes of a logarithm, or of a variable with units in its name. `as_array` judges others."""
    column = interpret(heading)
    is_needed = re.match("(?i)log|lg|ln", heading) or (column and column.units)
    return str(source.attrs.get("units", "")) if is_needed and isinstance(source, xr.DataArray) else ""


def _labelled(column: Column | None, source: Any, stripped: bool = True) -> xr.DataArray:
    """A column's numbers. If they carry their own units, they are converted to cgs."""
    is_labelled = isinstance(source, xr.DataArray)
    if column and stripped and (column.logarithm or column.units):
        # `Selection` applies the units that the name states, so the values must have none of their own.
        if column.units and _is_quantity(source):
            raise InputError(f"{column.heading!r} has units in its name and in its values; rename it {column.name}")
        values = as_array(column.heading, source.data if is_labelled else source)
    else:
        values = as_array(column.name if column else "a column", source)
    if is_labelled:
        return xr.DataArray(values, source.coords, source.dims)
    if values.ndim > 1:
        raise InputError(f"an array has {values.ndim} dimensions and no names for them; pass an xarray.Dataset")
    return xr.DataArray(values, dims=["zone"] * values.ndim)


def _common(arrays: list[xr.DataArray]) -> xr.DataArray:
    """An array with the dimensions and coordinates of all."""
    try:
        return xr.broadcast(*xr.align(*arrays, join="exact", copy=False))[0].rename(None)
    except ValueError as error:
        raise InputError(f"the profile's variables do not line up: {error}") from None
