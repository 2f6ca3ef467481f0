"""The ways in which people and libraries write the cgs units of the inputs."""

import re

from eostab.errors import InputError
from eostab.state import QUANTITIES
from eostab.text import plain_text

# As `squeezed` leaves them.
_UNITS = {
    "rho": ("g/cm3", "gcm-3", "g/cc", "gcc", "gram/centimeter3"),
    "T": ("k", "kelvin"),
    "pressure": ("dyn/cm2", "dyne/cm2", "dynes/cm2", "dyncm-2", "erg/cm3", "ergcm-3", "ba", "barye"),
    "energy": ("erg/g", "ergg-1", "erg/gram"),
    "entropy": ("erg/g/k", "erg/gk", "ergg-1k-1", "erg/k/g", "erg/gram/kelvin"),
    "enthalpy": ("erg/g", "ergg-1", "erg/gram"),
}
_NO_UNITS = ("", "-", "1", "cgs", "g/g", "massfraction", "fraction", "dimensionless")


def squeezed(text: str) -> str:
    """In lower case, without spaces or the marks that only group and join."""
    return re.sub(r"[\s_^*·.(){}\[\]]", "", plain_text(text).lower())


def are_cgs(name: str, units: str) -> bool:
    """Whether `units` is a way to write the units in which eostab takes `name`."""
    return squeezed(units) in (*_UNITS.get(name, ()), *_NO_UNITS)


def require_cgs(name: str, units: str, owner: str) -> None:
    if not are_cgs(name, units):
        wanted = f"in {QUANTITIES[name].units}" if name in QUANTITIES else "as a mass fraction"
        raise InputError(f"{owner} has the units {units!r}, but {name} is needed {wanted}; convert it first")


def refuse_other_units(name: str, value: object) -> None:
    """NumPy would drop the units of an xarray, astropy, pint or unyt input without a word."""
    units = getattr(value, "unit", None) or getattr(value, "units", None) or getattr(value, "attrs", {}).get("units")
    if name in _UNITS and units:
        require_cgs(name, str(units), f"the input {name}")
