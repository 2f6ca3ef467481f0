"""Columns whose names do not settle whether they are species, such as `p`, `C`, `X` or `ash`.

Their values can settle it, since a mass fraction lies between 0 and 1 and all of them sum to 1. One that stays in
doubt is an error wherever it could hold mass that the known species leave unaccounted for.
"""

import re
from collections.abc import Mapping
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from eostab.composition.spellings import may_be_species, read_species
from eostab.definitions.quantities import QUANTITIES
from eostab.inputs.arrays import SUM_TOLERANCE, Array
from eostab.inputs.units import squeezed
from eostab.profiles.column_names import STATE_VARIABLES, Column, interpret

# Fractions that were printed with three digits sum to 1 within this.
ROUNDED = 3e-3

_NUCLEONS, _HYDROGEN_ISOTOPES, _GROUPS = {"n", "p"}, {"d", "t"}, {"x", "y", "z"}
# Letters that stand for a species too often to pass over, even in a file that names no other.
_USUAL_LETTERS = {*_NUCLEONS, *_GROUPS, "h", "c", "o"}
# Beside other elements, these are elements too. Alone, they may be an enthalpy, or a density or temperature of ions.
_ELEMENTS_IN_COMPANY = {"h", "ne", "na", "ni", "ti"}
_LOGARITHMS = {"log", "lg", "ln"}
_NO_UNITS = re.compile(r"\s*[\[(](?:-|1|none|dimensionless|%|)[\])]$")
# The words, and the beginnings of words, that name other things in a stellar model.
_OTHER_VARIABLE = re.compile(
    r"[dxv]?[ijklmqrtuvwe]|d|id|no|num\w*|ind\w*|idx|row|zone|cell|grid|shell|point|step|cycle|model|run|case|unnamed"
    r"|time\w*|age|rad\w*|height|depth|dist\w*|pos\w*|coord\w*|mass|[mrl]sun|vol\w*|area|angle|theta|phi|psi|omega"
    r"|vel\w*|v[xyz]|d[xyz]|speed|mach|cs|csound|grav\w*|lum\w*|flux|opac\w*|kap\w*|tau|cond\w*|visc\w*|eps\w*|rate"
    r"|grad\w*|nabla\w*|del\w*|chi\w*|gam\w*|eta|beta|mu|phase|flags?|weight|err\w*|sigma|ratio|conv\w*|mix\w*"
    r"|rho\w*|dens\w*|temp\w*|teff|pres\w*|pgas|prad|energy|entropy|log\w*|ln\w*"
)


class Doubt(Enum):
    NAMED = auto()  # named like a species that is unknown, as `ash` is
    LETTER = auto()  # a letter that often stands for a species
    UNKNOWN = auto()  # a name that says little or nothing


class Suspect(NamedTuple):
    doubt: Doubt
    reason: str
    is_logarithm: bool = False
    is_density: bool = False  # of one species, as `rho_he4` is, so that its values may have any size


def suspect(heading: str) -> Suspect | None:
    """Why a column that is not in use might be a species; None if it cannot be one."""
    name = _NO_UNITS.sub("", heading)
    if name.lower() in _USUAL_LETTERS:
        return Suspect(Doubt.LETTER, "its name and values suit a mass fraction")
    if reason := may_be_species(name):
        return Suspect(Doubt.NAMED, reason, is_density=bool(re.match("(?i)rho|dens|num|n_", name)))
    words = re.findall(r"[a-z]+", re.sub("(?<=[a-z])(?=[A-Z][a-z]|[A-Z]$)", " ", name).lower())
    fits = "its values fit in the mass that the species leave"
    # Such as `mass_H` or `logX`.
    if len(rest := set(words) - {"mass", *_LOGARITHMS}) == 1 and rest <= _USUAL_LETTERS | _ELEMENTS_IN_COMPANY:
        return Suspect(Doubt.UNKNOWN, fits, is_logarithm=not _LOGARITHMS.isdisjoint(words))
    is_known = name in QUANTITIES or (len(name) > 1 and interpret(name)) or re.search(r"[\[(/]", name)
    if not name or is_known or any(map(_OTHER_VARIABLE.fullmatch, words)):
        return None
    return Suspect(Doubt.UNKNOWN, fits)


def suspect_among_nuclides(heading: str) -> Suspect | None:
    """As `suspect`, for a layout that names its species like `c12`.

    Its other columns may mention a species, as `eps_c12` does, so only a name that is one as a whole is in doubt.
    """
    if (spelling := read_species(heading)) and not spelling.ambiguous:
        return Suspect(Doubt.NAMED, f"it may be {spelling.species.name}") if spelling.note else None
    found = None if "_" in heading else suspect(heading)
    return found if found and found.doubt is not Doubt.UNKNOWN else None


def could_be_fraction(values: Array | None) -> bool:
    return values is not None and not np.any((values < -ROUNDED) | (values > 1 + ROUNDED))


def could_hold(column: Suspect, values: Array | None, missing: Any) -> Any:
    """Where a column could hold some of the `missing` mass; None if it cannot be a mass fraction at all."""
    if values is None:
        return missing > SUM_TOLERANCE if column.doubt is Doubt.NAMED else None
    if column.doubt is Doubt.NAMED:
        # It may be in percent, a number fraction or a logarithm.
        if np.any(values > 100) and not column.is_density:
            return None
        return (values != 0) & ~np.isnan(values) & (missing > SUM_TOLERANCE)
    if column.is_logarithm:
        values = 10 ** np.minimum(values, 1)
    fits = values <= missing + ROUNDED
    if not could_be_fraction(values) or (column.doubt is Doubt.UNKNOWN and np.any(values > missing + ROUNDED)):
        return None
    return fits & (np.minimum(values, missing) > SUM_TOLERANCE)


def settle(candidates: Mapping[int, tuple[str, Array]], total: Any, known: list[Column]) -> dict[int, Column]:
    """Those of the `candidates`, each a heading with values from 0 to 1, that prove to give the composition.

    `known` are the columns that give it for certain, and `total` is the sum of their mass fractions.
    """
    by_word = {squeezed(heading): index for index, (heading, _) in candidates.items()}

    def summed(words: set[str]) -> Any:
        return sum(candidates[by_word[word]][1] for word in words)

    named = _GROUPS & {column.name.lower() for column in known}
    groups = (_GROUPS & set(by_word)) - named
    is_whole = len(groups) == 3 and _excess(summed(groups)) <= ROUNDED
    if named or is_whole or (len(groups) == 2 and not known and could_be_fraction(summed(groups))):
        note = "X, Y and Z are taken for the mass fractions of hydrogen, helium and metals"
        return {by_word[word]: Column(candidates[by_word[word]][0], word.upper(), note=note) for word in groups}

    spellings = {word: read_species(candidates[index][0]) for word, index in by_word.items() if word not in _GROUPS}
    species = {word: spelling for word, spelling in spellings.items() if spelling}
    elements = any("commonest" in column.note for column in known) or bool({"c", "o"} & set(species))
    # N and P beside other elements are elements, and n and p beside nuclides are nucleons. Otherwise the user must say.
    for word in _NUCLEONS & set(species):
        if (species[word].species.mass_number > 1) != elements:
            del species[word]
    nucleons = _NUCLEONS <= set(species) and not elements
    words = {word for word in species if nucleons or word not in _HYDROGEN_ISOTOPES}
    words = {word for word in words if word in _USUAL_LETTERS | _HYDROGEN_ISOTOPES or elements or word == "ne"}

    likely = words & ({"c", "o"} | (_ELEMENTS_IN_COMPANY if elements else set()))
    if words and (known or len(words) > 1) and (excess := _excess(total + summed(words))) <= ROUNDED:
        # They complete the sum: it is much nearer to 1 with them than without.
        if nucleons or 10 * excess < _excess(total):
            likely = words
    elif likely and not could_be_fraction(total + summed(likely)):
        likely = set()
    return {
        by_word[word]: Column(candidates[by_word[word]][0], species[word].species.name, note=species[word].note)
        for word in likely
    }


def is_candidate(heading: str) -> bool:
    """Whether `settle` might find a column of this name to be a mass fraction."""
    column = interpret(heading)
    if column and not (column.name in STATE_VARIABLES and len(heading) == 1):
        return False
    return heading.lower() in _GROUPS or bool(read_species(heading))


def _excess(total: Any) -> float:
    """How far sums are from 1, at most. A row with a missing value does not count."""
    return float(np.max(np.nan_to_num(np.abs(total - 1)), initial=0))
