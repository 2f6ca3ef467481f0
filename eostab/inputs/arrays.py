"""Turns the numbers that callers pass into arrays in cgs, and checks their values, labels and shapes."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eostab.definitions import bounds
from eostab.errors import InputError
from eostab.inputs.unit_libraries import take_apart, take_apart_items, to_cgs
from eostab.inputs.units import are_cgs, dimensions_of, needed_as, require_cgs

Array = NDArray[np.float64]
# A mapping of species to mass fractions, or anything else that `composition.reading.by_name` takes.
Composition = Any

SUM_TOLERANCE, ROUNDING_BELOW_ZERO = bounds.SUM_TOLERANCE, bounds.FRACTION_ROUNDING
_PLAIN_TYPES = frozenset((float, int, np.float64, np.float32, np.int64))


def as_array(name: str, value: Any) -> Array:
    """`value` as doubles in cgs, with masked entries as NaN so that they cannot pass for data.

    `name` is a key of `QUANTITIES`, or "guess", or else describes a pure number. Whatever carries units is converted.
    The result may be the caller's own array.
    """
    if type(value) is np.ndarray and value.dtype.kind in "fiu":
        return np.asarray(value, np.float64)
    try:
        return _numbers(name, value)[0]
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError, RecursionError):
        raise InputError(f"{name} must be a real number or an array of them, not {value!r:.60}") from None


def _numbers(name: str, value: Any) -> tuple[Array, bool]:
    """The numbers in cgs, and whether they came with units."""
    if type(value) in _PLAIN_TYPES:
        return np.asarray(value, np.float64), False
    if isinstance(value, Sequence) and not isinstance(value, str | bytes | memoryview):
        return _from_items(name, value)
    if (held := _held_array(value)) is not None:
        numbers, had_units = _numbers(name, held)
        if not had_units:
            require_cgs_labels(name, value)
        return numbers, had_units

    measured = take_apart(value)
    if measured is None and isinstance(value, np.ma.MaskedArray):
        measured = take_apart(value.data)
    if measured:
        numbers, had_units = to_cgs(name, _numbers(name, measured.magnitude)[0], measured), True
    else:
        require_cgs_labels(name, value)
        numbers, had_units = _from_array(name, value)
    # On other objects `mask` means something else: it is a setting of a netCDF4 variable, and a method in pandas.
    mask = getattr(value, "mask", False) if measured or isinstance(value, np.ndarray) else False
    if np.any(mask):
        numbers = np.where(mask, np.nan, numbers)
    return numbers, had_units


def _held_array(value: Any) -> Any:
    """What an xarray, pandas or Dask object holds, which may be a quantity; None for any other object."""
    if _is_from(value, "pint_pandas"):
        return value.quantity
    if hasattr(type(value), "dims") and hasattr(type(value), "data"):
        return value.data
    if _is_from(value, "dask") and hasattr(value, "compute"):
        return value.compute()
    if _is_from(value, "pandas") and hasattr(type(value), "array"):
        if hasattr(value.array, "quantity"):
            return value.array
        return value.values if take_apart(value.values) else value.to_numpy(na_value=np.nan)
    return None


def _is_from(value: object, library: str) -> bool:
    """Whether a class of `value` is defined in `library`, found without importing it."""
    return any(kind.__module__.partition(".")[0] == library for kind in type(value).__mro__)


def _from_array(name: str, value: Any) -> tuple[Array, bool]:
    # A netCDF4 variable gives its mask only when it is asked for the whole array.
    array = np.asanyarray(value)
    if array is not value and isinstance(array, np.ma.MaskedArray):
        return _numbers(name, array)
    array = np.asarray(array)
    # Complex numbers, durations, dates, and a table of one column, which NumPy would take without its units.
    if value is None or array.dtype.kind in "cmM" or hasattr(value, "colnames"):
        raise TypeError
    if array.dtype == object and (array.ndim or isinstance(value, np.ndarray)):
        numbers, had_units = _from_items(name, array.ravel().tolist())
        return numbers.reshape(array.shape), had_units
    return np.asarray(array, np.float64), False


def _from_items(name: str, items: Sequence[Any]) -> tuple[Array, bool]:
    if _are_plain(items):
        return np.array(items, np.float64), False
    if measured := take_apart_items(items):
        return to_cgs(name, _numbers(name, measured.magnitude)[0], measured), True
    arrays, with_units = zip(*(_numbers(name, np.nan if item is None else item) for item in items), strict=True)
    if any(with_units) and any(dimensions_of(name)):
        for array, had_units in zip(arrays, with_units, strict=True):
            if not had_units and not np.isnan(array).all():
                raise InputError(f"some items of {name} have units and others have none; give them to all or to none")
    return np.array(arrays, np.float64), any(with_units)


def _are_plain(items: Sequence[Any]) -> bool:
    """Whether these are bare numbers, or lists of them to any depth."""
    types = set(map(type, items))
    return types <= _PLAIN_TYPES or (types <= {list, tuple} and _are_plain(list(chain.from_iterable(items))))


def require_cgs_labels(name: str, value: Any) -> None:
    """Refuse an input that is labelled with other units than cgs, in its `attrs` or by a library unknown here.

    Such a label is not used to convert, because arithmetic can leave it on values that it no longer describes.
    """
    if name == "guess":
        return
    if hasattr(type(value), "attrs"):
        units = value.attrs.get("units", value.attrs.get("unit", ""))
        if isinstance(units, Mapping):  # a column of a DataFrame inherits the units of all the columns
            units = units.get(getattr(value, "name", None), "")
        units = units.decode(errors="replace") if isinstance(units, bytes) else str(units)
        # A mass fraction made by full_like(rho, 0.5) inherits the label of rho.
        inherited = not any(dimensions_of(name)) and (are_cgs("rho", units) or are_cgs("T", units))
        if not inherited and not are_cgs(name, units):
            raise InputError(
                f"the attrs of the input {name} give the units {units!r}, but {needed_as(name)}. Convert the values "
                "if that is true of them, and then correct or remove attrs['units'], which arithmetic leaves unchanged"
            )
    elif units := getattr(value, "unit", None) or getattr(value, "units", None):
        require_cgs(name, str(units), f"the input {name}")


def describe_first(name: str, values: Array, bad: NDArray[np.bool_]) -> str:
    """`rho[3] = -1.0` for the first entry at which `bad` holds."""
    index = np.unravel_index(np.argmax(bad), np.shape(bad))
    place = f"[{', '.join(map(str, index))}]" if index else ""
    return f"{name}{place} = {float(values[index])!r}"


def positive_array(name: str, value: ArrayLike) -> Array:
    """`value` as doubles, all finite and above zero."""
    values = as_array(name, value)
    bad = ~((values > 0) & (values < np.inf))
    if bad.any():
        raise InputError(f"{describe_first(name, values, bad)}: it must be positive and finite")
    return values


def refuse_crossed_dimensions(inputs: Mapping[str, Any], composition: Mapping[str, Any]) -> None:
    """Arrays broadcast by position here, which would pair up labelled arrays that lie along different dimensions."""
    _refuse_reordered_rows(inputs, composition)
    labelled = {
        name: dims for name, value in {**inputs, **composition}.items() if (dims := getattr(value, "dims", None))
    }
    longest = max(labelled.values(), key=len, default=())
    if any(dims != longest[-len(dims) :] for dims in labelled.values()):
        listed = ", ".join(f"{name} {dims}" for name, dims in labelled.items())
        raise InputError(
            f"the inputs lie along different dimensions: {listed}. Pass them through xarray.broadcast first, "
            "or use ds.eos.evaluate, which goes by their names"
        )


def _refuse_reordered_rows(inputs: Mapping[str, Any], composition: Mapping[str, Any]) -> None:
    """pandas would pair the rows of a DataFrame and a Series by their labels, and here they go by position."""
    rows = next((value.index for value in composition.values() if _has_rows(value)), None)
    if rows is None:
        return
    for name, value in inputs.items():
        differs = _has_rows(value) and len(value) == len(rows) and not value.index.equals(rows)
        if differs and set(value.index) == set(rows):
            raise InputError(
                f"{name} has the composition's rows in another order; pass {name}.loc[composition.index], "
                f"or {name}.to_numpy() to pair them by position"
            )


def _has_rows(value: object) -> bool:
    return hasattr(type(value), "iloc") and _is_from(value, "pandas")


def common_shape(arrays: Mapping[str, Array]) -> tuple[int, ...]:
    """The shape to which the named arrays broadcast."""
    try:
        return np.broadcast_shapes(*(values.shape for values in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in arrays.items())
        raise InputError(f"the shapes of the inputs do not broadcast: {shapes}") from None
