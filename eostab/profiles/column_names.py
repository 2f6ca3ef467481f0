"""What the names of columns and quantities mean, however they are spelled."""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eostab.composition.nuclides import canonical_name
from eostab.composition.spellings import impossible_isotope, read_species
from eostab.definitions.quantities import QUANTITIES
from eostab.errors import InputError, did_you_mean
from eostab.inputs.arrays import Array
from eostab.inputs.units import factor_to_cgs, squeezed
from eostab.text.characters import plain_text, printable

# Spellings are listed as `squeezed` leaves them. First the quantities of which two fix a state.
_SPELLINGS = {
    "rho": ("rho", "density", "dens", "den", "d", "ρ", "massdensity"),
    "T": ("t", "temperature", "temp"),
    "pressure": ("pressure", "p", "pres", "press"),
    "energy": ("energy", "e", "eint", "ener", "internalenergy", "einternal", "specificenergy", "specintenergy"),
    "entropy": ("entropy", "s", "entr", "specificentropy"),
    "enthalpy": ("enthalpy", "h"),
}
# Means over the composition. mu_e is 1/ye, and sumy is 1/abar.
_MEANS = {
    "ye": ("ye", "yel", "yelec", "yelectron", "electronfraction", "electronfrac", "elecfrac"),
    "abar": ("abar", "ā", "bara", "<a>", "amean"),
    "zbar": ("zbar", "z̄", "barz", "<z>", "zmean"),
    "mu_e": ("mue", "μe"),
    "sumy": ("sumy",),
}
# The mass fractions of all hydrogen, all helium and all the rest.
_GROUPS = {
    "X": ("xmassfractionh", "xfrac"),
    "Y": ("ymassfractionhe", "yfrac"),
    "Z": ("zmassfractionmetals", "zfrac", "metals", "metallicity", "xmetals", "zmetals"),
}
STATE_VARIABLES, MEANS, GROUPS = tuple(_SPELLINGS), tuple(_MEANS), tuple(_GROUPS)
# A column whose cells each hold a whole composition.
COMPOSITION = "composition"

# 1e50 is beyond every density, temperature and pressure of a plasma, in cgs.
_LARGEST_LOGARITHM = {"log": 50, "ln": 115}
_LONGEST_HEADING = 60
_BY_SPELLING = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings}
_WITHOUT_LOGARITHM = {spelling: name for name, spellings in (_MEANS | _GROUPS).items() for spelling in spellings} | {
    COMPOSITION: COMPOSITION
}
_TRAILING_UNITS = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\)|/(.+))")
# KEPLER puts "cell" before each name, and people write names in LaTeX.
_DECORATION = re.compile(r"(?i)^cell[ _]|\\(?:mathrm|rm|text)|[$\\]")
_FRACTION_UNITS = re.compile(r"(?i)%|percent|g ?/ ?g|(?:mass[ _]?)?frac(?:tion)?")
# Papers put the units inside the logarithm: log(T/K), log10(rho / [kg m-3]).
_UNITS_IN_LOGARITHM = re.compile(r"(?i)((?:log_?10|log|lg|ln) ?\(\s*[^/()]+?)\s*/\s*\[?([^\[\]]+?)\]?\s*\)")
_LOGARITHM = re.compile(r"(log10|log|lg|ln)?(.+)")


class Column(NamedTuple):
    """What a column holds."""

    heading: str  # as the file spells it
    name: str  # one of STATE_VARIABLES, MEANS or GROUPS, a species or COMPOSITION
    logarithm: str | None = None  # "log" or "ln"
    units: str = ""
    note: str = ""  # what was assumed in reading the name, for the user to see

    @property
    def is_species(self) -> bool:
        return is_species(self.name)


def is_species(name: str) -> bool:
    """Whether the `name` of a Column is that of a species."""
    return name not in (*STATE_VARIABLES, *MEANS, *GROUPS, COMPOSITION)


def without_logarithm(units: str) -> str:
    """`K` for `log10 K` or `dex(K)`."""
    return re.sub(r"^(?:log10|log|ln|dex) ?", "", units)


def with_units(column: Column, units: str) -> Column:
    """A column in the given units. Units such as `dex(K)` make it a logarithm."""
    if not units:
        return column
    logarithm = "log" if units.startswith("dex") else None
    if column.logarithm or logarithm:
        return column._replace(logarithm=column.logarithm or logarithm, units=without_logarithm(units))
    return column._replace(units=units)


def _without_units(heading: str, text: str) -> Column | None:
    word = squeezed(_DECORATION.sub("", text)).replace("-", "")
    if word in _WITHOUT_LOGARITHM:
        return Column(heading, _WITHOUT_LOGARITHM[word])
    if not (match := _LOGARITHM.fullmatch(word)):
        return None
    logarithm = match[1] and ("ln" if match[1] == "ln" else "log")
    if match[2] in _BY_SPELLING:
        return Column(heading, _BY_SPELLING[match[2]], logarithm)
    for spelling in (read_species(text), read_species(canonical_name(word) or "")):
        if spelling and not spelling.ambiguous:
            return Column(heading, spelling.species.name, note=spelling.note)
    # Only a nuclide's logarithm is read: log_Fe is seldom that of a mass fraction.
    if (
        logarithm
        and (spelling := read_species(match[2]))
        and not spelling.note
        and canonical_name(match[2].lstrip("x"))
    ):
        return Column(heading, spelling.species.name, logarithm)
    return None


def _with_joined_units(heading: str) -> Column | None:
    """A heading such as `rho_cgs` or `T_K`. The end must be units that suit the quantity, as that of `T_eff` is not."""
    for joint in re.finditer("[_ ]", heading):
        name, units = heading[: joint.start()], heading[joint.end() :]
        # P_bar is as often a mean, and T_1 is an index.
        if units.lower() in ("bar", "none", "-") or not any(map(str.isalpha, units)):
            continue
        if column := _in_own_units(heading, name, units):
            return column
    return None


def _in_own_units(heading: str, name: str, units: str) -> Column | None:
    """The state variable `name` in `units`; None if it is no such variable, or they are not units of it."""
    column = _without_units(heading, name)
    if column is None or column.name not in STATE_VARIABLES:
        return None
    try:
        factor_to_cgs(column.name, units, "")
    except InputError:
        return None
    return with_units(column, units)


def interpret(heading: str) -> Column | None:
    """The meaning of a heading such as `logRho`, `T [K]` or `X(12C)`, or None if the name alone settles none."""
    text = plain_text(heading)
    return _interpret(text) if len(text) <= _LONGEST_HEADING else None


@lru_cache(maxsize=4096)
def _interpret(text: str) -> Column | None:
    if column := _without_units(text, text):
        return column
    if (match := _UNITS_IN_LOGARITHM.fullmatch(text)) and (column := _in_own_units(text, f"{match[1]})", match[2])):
        return column
    if match := _TRAILING_UNITS.fullmatch(text):
        name, units = match[1], match[2] or match[3] or match[4] or ""
        # In `H [%]` the units show that H is hydrogen.
        if _FRACTION_UNITS.fullmatch(units) and name.upper() in GROUPS:
            return Column(text, name.upper(), units=units)
        column = _without_units(text, f"X_{name}") if _FRACTION_UNITS.fullmatch(units) else None
        if column := column or _without_units(text, name):
            return with_units(column._replace(note=column.note.replace(f"'X_{name}'", repr(name))), units)
    return _with_joined_units(text)


def isotope_fault(heading: str) -> str:
    """Why a heading such as `c99` names no isotope; empty if it does, or has one digit as numbered variables do."""
    word = squeezed(heading).removeprefix("x")
    return impossible_isotope(word) if re.search(r"\d\d", word) else ""


def why_unused(heading: str) -> str:
    """The likely meaning of a heading that has none, in brackets; empty if nothing is close."""
    word = squeezed(heading[:_LONGEST_HEADING])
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


def listed(headings: Collection[str]) -> str:
    """The first few headings, for a message."""
    shown = ", ".join(printable(heading[:120]) for heading in islice(headings, 8))
    return shown + (f" and {len(headings) - 8} more" if len(headings) > 8 else "")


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
