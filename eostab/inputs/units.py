"""Units written as text, in files and attributes, and their factors to cgs.

astropy, pint and unyt each read one dialect and are optional, so the few units of an equation of state are read here.
"""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from eostab.constants import ATOMIC_MASS, BOLTZMANN
from eostab.definitions.quantities import QUANTITIES
from eostab.errors import InputError
from eostab.text.characters import plain_text, squeezed
from eostab.text.numbers import parse_number

# Powers of g, cm, s and K.
Dimensions = tuple[int, ...]
BASE_UNITS = ("g", "cm", "s", "K")


class _Unit(NamedTuple):
    in_cgs: float
    dimensions: Dimensions


_NONE, _MASS, _LENGTH, _TIME, _TEMPERATURE = (0, 0, 0, 0), (1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1)
_FORCE, _ENERGY, _PRESSURE = (1, 1, -2, 0), (1, 2, -2, 0), (1, -1, -2, 0)
_ELECTRON_VOLT = 1.602176634e-12  # erg, exact in the SI

# The first spelling of these is a symbol that takes a prefix, and the others are words that do.
_PREFIXED = {
    "g gram": _Unit(1, _MASS),
    "m meter metre": _Unit(100, _LENGTH),
    "s second": _Unit(1, _TIME),
    "K kelvin": _Unit(1, _TEMPERATURE),
    "N newton": _Unit(1e5, _FORCE),
    "J joule": _Unit(1e7, _ENERGY),
    "eV electronvolt": _Unit(_ELECTRON_VOLT, _ENERGY),
    "Pa pascal": _Unit(10, _PRESSURE),
    "bar bar": _Unit(1e6, _PRESSURE),
}
_PREFIXES = {
    ("", ""): 1,
    ("m", "milli"): 1e-3,
    ("c", "centi"): 1e-2,
    ("h", "hecto"): 1e2,
    ("k", "kilo"): 1e3,
    ("M", "mega"): 1e6,
    ("G", "giga"): 1e9,
    ("T", "tera"): 1e12,
}
_UNPREFIXED = {
    "gm": _Unit(1, _MASS),
    "amu baryon nucleon": _Unit(ATOMIC_MASS, _MASS),
    "cc": _Unit(1, (0, 3, 0, 0)),
    "sec": _Unit(1, _TIME),
    "dyn dyne": _Unit(1, _FORCE),
    "erg": _Unit(1, _ENERGY),
    "ba barye": _Unit(1, _PRESSURE),
    "atm": _Unit(1.01325e6, _PRESSURE),
    "kb": _Unit(BOLTZMANN, (1, 2, -2, -1)),
    "% percent": _Unit(1e-2, _NONE),
    "ppm": _Unit(1e-6, _NONE),
}


def _known_units() -> tuple[dict[str, _Unit], dict[str, _Unit]]:
    """Symbols in their own letter case, and what may be written in any case. MK and mK are only in the first."""
    symbols: dict[str, _Unit] = {}
    words: dict[str, _Unit] = {}
    for spellings, unit in _PREFIXED.items():
        symbol, *names = spellings.split()
        for (letter, prefix), factor in _PREFIXES.items():
            symbols[letter + symbol] = scaled = _Unit(factor * unit.in_cgs, unit.dimensions)
            words |= {prefix + name: scaled for name in names}
    words |= {symbol.lower(): unit for symbol, unit in symbols.items() if symbol[0] not in "mM" or symbol == "m"}
    words |= {"mev": symbols["MeV"]}
    return symbols, words | {word: unit for spellings, unit in _UNPREFIXED.items() for word in spellings.split()}


_SYMBOLS, _WORDS = _known_units()
# As `squeezed` leaves them. These say nothing against cgs, for any quantity.
_NO_UNITS = ("", "-", "1", "cgs", "none", "dimensionless", "unitless")
_FRACTION_UNITS = ("massfraction", "fraction")
_SI_IN_CGS = (1e3, 1e2, 1, 1)  # kg, m, s and K
_SCALE = re.compile(r"[x×*]?\s*(?:([\d.]+)\s*[x×*]\s*)?(?:10(?:\^|\*\*)([+-]?\d+)|([\d.]+(?:[eEdD][+-]?\d+)?))")
_FACTOR = re.compile(r"[\s*·⋅.]*(/?)\s*([A-Za-z]+|%)(?:\s*(?:\^|\*\*)\s*)?([+-]?\d)?")
_LONGEST_UNITS = 80
# As people write units, and as they are read here. T9 and NuGrid's T9K are 1e9 K.
_IN_WORDS = {
    r"(?:°|\bdeg(?:rees?)?)[ ._]*(?=K)": "",
    r"^T_?(10|[3-9]) ?K?$": r"1e\1 K",
    r"^thousands?(?: of)?": "1e3",
    r"^millions?(?: of)?": "1e6",
    r"^billions?(?: of)?": "1e9",
    r"\bcubic (\w+)": r"\g<1>3",
}


def dimensions_of(name: str) -> Dimensions:
    """The powers of `BASE_UNITS` in a quantity. Any other name, such as a species, is a pure number."""
    unit = _product(QUANTITIES[name].units) if name in QUANTITIES else None
    return unit.dimensions if unit else _NONE


def needed_as(name: str) -> str:
    """The end of a message: `rho is needed in g cm-3`."""
    return (
        f"{name} is needed in {QUANTITIES[name].units}" if any(dimensions_of(name)) else f"{name} must be a pure number"
    )


def factor_to_cgs(name: str, units: str, owner: str) -> float:
    """What to multiply values in `units` by to have them in cgs. It is exactly 1 for cgs.

    Parameters
    ----------
    name
        A key of `QUANTITIES`. Any other name is that of a pure number, such as a mass fraction.
    units
        Text such as `kg/m^3`, `g_cm3`, `1e6 K`, `GPa`, `keV` for a temperature, `SI` or `%`.
    owner
        What has the units, for the InputError that is raised if they are unknown or have the wrong dimensions.

    Examples
    --------
    >>> factor_to_cgs("rho", "kg/m^3", "column 2"), factor_to_cgs("T", "10^6 K", "column 3")
    (0.001, 1000000.0)
    """
    factor = _factor(name, units)
    if factor is None:
        raise InputError(f"{owner} has the units {units!r:.80}, but {needed_as(name)}, and they cannot be converted")
    return factor


def are_cgs(name: str, units: str) -> bool:
    """Whether `units` is a way to write the units in which eostab takes `name`."""
    return _factor(name, units) == 1


def require_cgs(name: str, units: str, owner: str) -> None:
    """Raise an InputError unless `are_cgs`."""
    if not are_cgs(name, units):
        raise InputError(f"{owner} has the units {units!r:.80}, but {needed_as(name)}; convert it first")


@lru_cache(maxsize=256)
def _factor(name: str, units: str) -> float | None:
    if len(units) > _LONGEST_UNITS:
        return None
    wanted = dimensions_of(name)
    scale, text = _split_scale(units)
    word = squeezed(text)
    if not 0 < scale < math.inf:
        return None
    if word in _NO_UNITS or (word in _FRACTION_UNITS and not any(wanted)):
        return scale
    if word in ("si", "mks"):
        return _rounded(scale * math.prod(unit**power for unit, power in zip(_SI_IN_CGS, wanted, strict=True)))

    text = re.sub(r"(?i)[\s_]per[\s_]", "/", text).replace("k_B", "kB")
    # In a heading, an underscore stands for a space (g_cm-3) or for a slash (g_cm3), and gcc is g/cc.
    for reading in (text.replace("_", " "), text.replace("_", "/"), re.sub("(?i)^gcc$", "g/cc", text)):
        unit = _product(reading)
        if unit and unit.dimensions == wanted:
            return _rounded(scale * unit.in_cgs)
        if unit and wanted == _TEMPERATURE and word.endswith("ev") and unit.dimensions == _ENERGY:
            return scale * unit.in_cgs / BOLTZMANN
    return None


def _split_scale(units: str) -> tuple[float, str]:
    """(1e6, "K") for `10^6 K`. The scale is NaN if it cannot be read."""
    # Superscripts get a caret first: made plain, 10⁶ would be 106.
    text = plain_text(re.sub("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", units))
    text = re.sub(r"\\(?:mathrm|rm|text)|[{}$\[\]()]", "", re.sub(r"\\[, ;]|~", " ", text)).strip()
    for spelling, plain in _IN_WORDS.items():
        text = re.sub(spelling, plain, text, flags=re.IGNORECASE)
    match = _SCALE.match(text)
    if not match:
        return 1.0, text
    if match.end() == len(text) and text != "1" and not re.search(r"[eEdD^*]", text):
        return math.nan, text  # the 2 of T(2) is an index
    try:
        scale = parse_number(match[1] or "1") * parse_number(f"1e{match[2]}" if match[2] else match[3])
    except InputError:
        scale = math.nan
    return scale, text[match.end() :].lstrip(" _")


def _product(text: str) -> _Unit | None:
    """A product of powers of units. All that follows a slash is in the denominator, as in `J/kg K`."""
    in_cgs, position, below = 1.0, 0, False
    dimensions: Dimensions = _NONE
    while position < len(text):
        match = _FACTOR.match(text, position)
        units = match and _run_together(match[2])
        if not match or not units:
            return None
        position, below = match.end(), below or bool(match[1])
        for unit, power in zip(units, [*[1] * (len(units) - 1), int(match[3] or 1)], strict=True):
            signed = -power if below else power
            in_cgs *= unit.in_cgs**signed
            dimensions = tuple(have + signed * more for have, more in zip(dimensions, unit.dimensions, strict=True))
    return _Unit(in_cgs, dimensions)


def _run_together(word: str) -> list[_Unit]:
    """The one unit that `word` names, or the two that are run together in it, as in `gcm-3`."""
    # gK and gk are a gram kelvin here, although GK is a gigakelvin.
    if word not in ("gK", "gk") and (unit := _single(word)):
        return [unit]
    for cut in range(len(word) - 1, 0, -1):
        if (first := _single(word[:cut])) and (second := _single(word[cut:])):
            return [first, second]
    return []


def _single(word: str) -> _Unit | None:
    lower = word.lower()
    return _SYMBOLS.get(word) or _WORDS.get(lower) or (_WORDS.get(lower.removesuffix("s")) if len(word) > 3 else None)


def _rounded(factor: float) -> float:
    """Without the rounding of the products, so that a power of ten is exact."""
    return float(f"{factor:.14g}")
