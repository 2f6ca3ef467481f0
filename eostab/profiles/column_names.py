"""What the names of columns and quantities mean, however they are spelled."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eostab.composition.nuclides import canonical_name, parse_species
from eostab.errors import InputError, did_you_mean
from eostab.inputs import Array
from eostab.state import QUANTITIES
from eostab.text import plain_text
from eostab.units import squeezed

# The quantities of which two fix a state: their spellings, as `squeezed` leaves them.
_SPELLINGS = {
    "rho": ("rho", "density", "dens", "den", "d", "ρ", "massdensity"),
    "T": ("t", "temperature", "temp"),
    "pressure": ("pressure", "p", "pres", "press"),
    "energy": ("energy", "e", "eint", "ener", "internalenergy"),
    "entropy": ("entropy", "s", "entr"),
    "enthalpy": ("enthalpy", "h"),
}
# 1e50 is beyond every density, temperature and pressure of a plasma, in cgs.
_LARGEST_LOGARITHM = {"log": 50, "ln": 115}
STATE_VARIABLES = tuple(_SPELLINGS)
# A column whose cells each hold a whole composition.
COMPOSITION = "composition"

_BY_SPELLING = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings}
_TRAILING_UNITS = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\)|/(.+))")
_VARIABLE = re.compile(r"(log10|log|lg|ln)?(.+)")


class Column(NamedTuple):
    """A column that the lookup can use."""

    heading: str  # as the file spells it
    name: str  # one of STATE_VARIABLES, a species or COMPOSITION
    logarithm: str | None = None  # "log" or "ln"
    units: str = ""


def without_logarithm(units: str) -> str:
    """`K` for `log10 K`."""
    return re.sub(r"^(?:log10|log|ln|dex) ?", "", units)


def _without_units(heading: str, text: str, units: str) -> Column | None:
    word = squeezed(text).replace("-", "")
    if (match := _VARIABLE.fullmatch(word)) and match[2] in _BY_SPELLING:
        logarithm = match[1] and ("ln" if match[1] == "ln" else "log")
        return Column(heading, _BY_SPELLING[match[2]], logarithm, without_logarithm(units) if logarithm else units)
    if word == COMPOSITION:
        return Column(heading, COMPOSITION)
    for spelling in filter(canonical_name, (word, word.removeprefix("x"))):
        try:
            return Column(heading, parse_species(spelling).name, None, units)
        except InputError:
            continue
    return None


def interpret(heading: str) -> Column | None:
    """The meaning of a heading such as `logRho`, `T [K]` or `X(12C)`, or None if it has none here."""
    text = plain_text(heading)
    if len(text) > 60:
        return None
    if column := _without_units(text, text, ""):
        return column
    if match := _TRAILING_UNITS.fullmatch(text):
        return _without_units(text, match[1], match[2] or match[3] or match[4] or "")
    return None


def impossible_isotope(heading: str) -> str:
    """What is wrong with a heading that is an element with a mass number that it cannot have; otherwise empty."""
    word = squeezed(heading).removeprefix("x")
    # P1, v2 and the like are numbered variables.
    if re.search(r"\d\d", word) and canonical_name(word):
        try:
            parse_species(word)
        except InputError as error:
            return str(error) if "isotope" in str(error) else ""
    return ""


def why_unused(heading: str) -> str:
    """The likely meaning of a heading that has none, in brackets; empty if nothing is close."""
    word = squeezed(heading)
    hint = did_you_mean(word, ("rho", "density", "temperature", "logRho", "logT", *STATE_VARIABLES[2:]))
    return f" ({hint.removeprefix('; ')})" if hint else ""


def quantity_name(text: str, known: Iterable[str] = QUANTITIES) -> str:
    """The one of `known` that `text` names, in any letter case or by its usual symbol."""
    by_spelling = {squeezed(name): name for name in known}
    word = squeezed(text).replace("-", "")
    word = word if word in by_spelling else _BY_SPELLING.get(word, word).lower()
    if word not in by_spelling:
        names = list(by_spelling.values())
        raise InputError(
            f"there is no quantity {text!r}{did_you_mean(text, names) or '; choose from ' + ', '.join(names)}"
        )
    return by_spelling[word]


def split_names(lists: Sequence[str]) -> list[str]:
    """The names in a repeated option whose values may each hold several, between commas."""
    return [name.strip() for names in lists for name in names.split(",") if name.strip()]


def too_large(values: Array, logarithm: str | None) -> NDArray[np.bool_]:
    return values > _LARGEST_LOGARITHM.get(logarithm or "", np.inf)


def from_logarithm(label: str, values: Any, logarithm: str | None = "log") -> Any:
    """The numbers, or labelled arrays, whose `logarithm` ("log", "ln" or None) is `values`."""
    if logarithm is None:
        return values
    plain = np.asarray(values, dtype=float)
    if (bad := too_large(plain, logarithm)).any():
        value = plain[bad][0]
        meant = np.log10(value) if logarithm == "log" else np.log(value)
        raise InputError(
            f"{label} = {value:g} is too large for a logarithm; if that is the value itself, give {meant:.6g}"
        )
    return np.power(10.0, values) if logarithm == "log" else np.exp(values)
