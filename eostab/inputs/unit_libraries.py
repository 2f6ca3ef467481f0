"""Converts the quantities of astropy, pint and unyt to cgs, each with its own library.

None of them is imported here: a caller who holds one of their objects has imported it already.
"""

import re
import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eostab.constants import BOLTZMANN
from eostab.errors import InputError
from eostab.inputs.units import BASE_UNITS, dimensions_of, factor_to_cgs, needed_as

Array = NDArray[np.float64]
# The error of a library's factor between two spellings of the same units.
_ROUNDING = 1e-14


class Measured(NamedTuple):
    """A library's quantity, taken apart."""

    magnitude: Any
    units: Any
    convert: Callable[[Array, str], Array]  # numbers in these units -> numbers in the units that the text names
    refusal: type[Exception]  # what `convert` raises for wrong dimensions


def take_apart(value: Any) -> Measured | None:
    """The numbers and the units of a quantity or an astropy column; None for anything else."""
    if (astropy := sys.modules.get("astropy.units")) and isinstance(getattr(value, "unit", None), _units_of(astropy)):
        return _from_astropy(astropy, value)
    if (pint := sys.modules.get("pint")) and isinstance(value, pint.Quantity):
        return Measured(
            value.magnitude,
            value.units,
            lambda numbers, target: type(value)(numbers, value.units).m_as(target),
            pint.PintError,
        )
    if (unyt := sys.modules.get("unyt")) and isinstance(value, unyt.unyt_array):
        return Measured(
            value.view(np.ndarray),
            value.units,
            lambda numbers, target: unyt.unyt_array(numbers, value.units).to(target or "dimensionless").ndview,
            unyt.exceptions.UnitConversionError,
        )
    return None


def take_apart_items(items: Sequence[Any]) -> Measured | None:
    """Quantities that all have the same units, as one. Converting them together is many times faster."""
    first = take_apart(items[0])
    if first is None or any(type(item) is not type(items[0]) or hasattr(item, "mask") for item in items):
        return None
    parts = [part for item in items if (part := take_apart(item)) and part.units == first.units]
    return first._replace(magnitude=[part.magnitude for part in parts]) if len(parts) == len(items) else None


def _units_of(astropy: Any) -> tuple[type, ...]:
    return astropy.UnitBase, astropy.FunctionUnitBase


def _from_astropy(astropy: Any, value: Any) -> Measured:
    def convert(numbers: Array, target: str) -> Array:
        return value.unit.to(astropy.Unit(target), numbers, astropy.temperature() if target == "K**1" else [])

    # A Quantity and a Column are arrays, and an NDData holds one.
    magnitude = value if isinstance(value, np.ndarray) else value.data
    return Measured(np.asarray(magnitude), value.unit, convert, ValueError)


def to_cgs(name: str, numbers: Array, measured: Measured) -> Array:
    """`numbers`, which are in the units of `measured`, in cgs. They are returned as they are if that is cgs."""
    # An inversion's guess may be a temperature or a density, and its units tell which.
    for quantity in ("T", "rho") if name == "guess" else (name,):
        powers = zip(BASE_UNITS, dimensions_of(quantity), strict=True)
        target = " * ".join(f"{unit}**{power}" for unit, power in powers if power)
        try:
            return numbers if _is_in(measured, target) else np.asarray(measured.convert(numbers, target), np.float64)
        except measured.refusal:
            continue
    try:
        # rho / (g / cm**3) is a usual way to get a bare number, and leaves a quantity without dimensions.
        if _is_in(measured, ""):
            return numbers
    except measured.refusal:
        pass
    units = str(measured.units)
    if name in ("T", "guess") and re.fullmatch(r"[a-zA-Z]?eV|[a-z]*electron_volt", units):  # kT
        return np.asarray(measured.convert(numbers, "erg") / BOLTZMANN)
    # An astropy column keeps units that astropy cannot parse, such as g/cc, as their text.
    if type(measured.units).__name__ == "UnrecognizedUnit":
        return np.asarray(numbers * factor_to_cgs(name, units, f"the input {name}"))
    needed = "a guess is a temperature or a density" if name == "guess" else needed_as(name)
    raise InputError(f"the input {name} has the units {units!r}, which have the wrong dimensions: {needed}")


def _is_in(measured: Measured, target: str) -> bool:
    # Two values are tried, since one could match by chance in units with an offset or a logarithm.
    probe = np.array([1.0, 2.0])
    return bool(np.all(abs(measured.convert(probe.copy(), target) / probe - 1) < _ROUNDING))
