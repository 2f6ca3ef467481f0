"""Columns whose names do not settle whether they are species, such as `p`, `C`, `X` or `ash`.

Their values can settle it, since a mass fraction lies between 0 and 1 and all of them sum to 1. One that stays in
doubt is an error wherever it could hold mass that the known species leave unaccounted for.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from eostab.composition.spellings import may_be_species, read_species
from eostab.definitions.quantities import QUANTITIES
from eostab.inputs.arrays import SUM_TOLERANCE, Array
from eostab.profiles.header import Column
from eostab.profiles.names import GROUPS, Meaning, interpret, is_species
from eostab.text.characters import squeezed

# Fractions that were printed with three digits sum to 1 within this.
ROUNDED = 3e-3
# X and Y beside a few listed isotopes leave at most this to the other metals.
_UNLISTED_METALS = 0.1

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


class Suspect(NamedTuple):
    """A column that may be a species."""

    reason: str
    is_named: bool = False  # like a species, as `ash` is, so its values may be in percent or a logarithm
    is_letter: bool = False  # that often stands for a species
    is_logarithm: bool = False
    most: float = 100  # a density of one species, such as `rho_he4`, has no limit

    def could_hold(self, values: Array | None, missing: Any) -> Any:
        """Where it could hold some of the `missing` mass; None if it cannot be a mass fraction at all."""
        if values is None:
            return missing > SUM_TOLERANCE if self.is_named else None
        if self.is_named:
            return None if np.any(values > self.most) else (np.nan_to_num(values) != 0) & (missing > SUM_TOLERANCE)
        values = 10 ** np.minimum(values, 1) if self.is_logarithm else values
        if not could_be_fraction(values) or (not self.is_letter and np.any(values > missing + ROUNDED)):
            return None
        return (values <= missing + ROUNDED) & (np.minimum(values, missing) > SUM_TOLERANCE)


def suspect(heading: str, only_nuclides: bool) -> Suspect | None:
    """Why a column that is not in use might be a species; None if it cannot be one."""
    name = _NO_UNITS.sub("", heading)
    if only_nuclides and (spelling := read_species(name)) and not spelling.ambiguous:
        return Suspect(f"it may be {spelling.species.name}", is_named=True) if spelling.note else None
    # In such a layout, other columns may mention a species, as `eps_c12` does.
    if only_nuclides and "_" in name:
        return None
    if name.lower() in _USUAL_LETTERS:
        return Suspect("its name and values suit a mass fraction", is_letter=True)
    if reason := may_be_species(name):
        return Suspect(reason, is_named=True, most=np.inf if re.match("(?i)rho|dens|num|n_", name) else 100)
    words = set(re.findall(r"[a-z]+", re.sub("(?<=[a-z])(?=[A-Z][a-z]|[A-Z]$)", " ", name).lower()))
    # Such as `mass_H` or `logX`.
    has_letter = len(rest := words - {"mass", *_LOGARITHMS}) == 1 and rest <= _USUAL_LETTERS | _ELEMENTS_IN_COMPANY
    is_known = name in QUANTITIES or (len(name) > 1 and interpret(name).name) or re.search(r"[\[(/]", name)
    if only_nuclides or not name or (not has_letter and (is_known or any(map(_OTHER_VARIABLE.fullmatch, words)))):
        return None
    return Suspect("its values fit in the mass that the species leave", is_logarithm=bool(words & _LOGARITHMS))


def could_be_fraction(values: Array | None) -> bool:
    return values is not None and not np.any((values < -ROUNDED) | (values > 1 + ROUNDED))


def proven_species(
    unused: list[Column], used: list[Column], constants: Mapping[str, Any], peek: Callable[[Column], Any]
) -> list[Column]:
    """Those of the `unused` columns that their values prove to give the composition. They get their meanings."""
    columns = {
        squeezed(column.label): column
        for column in unused
        if (len(column.label) == 1 or not column.name)
        and (column.label.lower() in (*_GROUPS, "y(he4)") or read_species(column.label))
        if not column.stated and could_be_fraction(values := peek(column)) and values.size
    }
    if not columns:
        return []
    given = {name: values for name, values in constants.items() if is_species(name)}
    parts = (column.in_cgs(peek(column)) for column in used if is_species(column.name) and peek(column) is not None)
    known = [column.meaning for column in used if is_species(column.name) or column.name in GROUPS]
    found = _meanings(columns, peek, sum(parts) + sum(given.values()), [*known, *map(Meaning, given)])
    taken = {*constants, *(meaning.name for meaning in known), *(GROUPS if given else ())}
    words = [word for word in found if found[word].name not in taken]
    for word in words:
        columns[word].meaning = found[word]
    return [columns[word] for word in words]


def _meanings(
    columns: Mapping[str, Column], peek: Callable[[Column], Any], total: Any, known: list[Meaning]
) -> dict[str, Meaning]:
    """`known` give the composition for certain, and `total` is the sum of their mass fractions."""

    def summed(words: set[str]) -> Any:
        return sum(peek(columns[word]) for word in words)

    named = _GROUPS & {meaning.name.lower() for meaning in known}
    groups = (_GROUPS & set(columns)) - named
    # Listed isotopes that leave most of the mass to two such columns are only parts of those groups.
    are_parts = _excess(total) > 1 - _UNLISTED_METALS and _excess(total + summed(groups)) < _UNLISTED_METALS
    is_pair = len(groups) == 2 and could_be_fraction(summed(groups))
    is_pair = is_pair and (are_parts or not any(is_species(meaning.name) for meaning in known))
    note = "X, Y and Z are taken for the mass fractions of hydrogen, helium and metals"
    if groups == {"x"} and "yhe4" in columns:  # as tables of solar models have it
        return {"x": Meaning("X", note=note), "yhe4": Meaning("he4")}
    if named or is_pair or (len(groups) == 3 and _excess(summed(groups)) <= ROUNDED):
        return {word: Meaning(word.upper(), note=note) for word in groups}

    species = {word: found for word in set(columns) - _GROUPS if (found := read_species(columns[word].label))}
    elements = any("commonest" in meaning.note for meaning in known) or bool({"c", "o"} & set(species))
    # N and P beside other elements are elements, and n and p beside nuclides are nucleons. Otherwise the user must say.
    words = {word for word in species if word not in _NUCLEONS or (species[word].species.mass_number > 1) == elements}
    nucleons = _NUCLEONS <= words and not elements
    if elements:
        words -= _HYDROGEN_ISOTOPES
    else:
        words &= _USUAL_LETTERS | {"ne"} | (_HYDROGEN_ISOTOPES if nucleons else set())

    likely = words & {"c", "o", *_ELEMENTS_IN_COMPANY} if elements else set()
    if words and (known or len(words) > 1) and (excess := _excess(total + summed(words))) <= ROUNDED:
        # They complete the sum: it is much nearer to 1 with them than without.
        likely = words if nucleons or 10 * excess < _excess(total) else likely
    elif not could_be_fraction(total + summed(likely)):
        likely = set()
    return {word: Meaning(species[word].species.name, note=species[word].note) for word in likely}


def _excess(total: Any) -> float:
    """How far sums are from 1, at most. A row with a missing value does not count."""
    return float(np.max(np.nan_to_num(np.abs(total - 1)), initial=0))
