"""Chooses the columns that give the composition, and makes species of X, Y and Z."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from eostab.composition.nuclides import parse_species
from eostab.composition.spellings import impossible_isotope
from eostab.errors import InputError
from eostab.inputs.arrays import SUM_TOLERANCE
from eostab.lookup.choices import Notes, listed, option
from eostab.lookup.composer import MEANS
from eostab.lookup.quantities import STATE_VARIABLES
from eostab.profiles.header import Column, Header, refuse_repeats
from eostab.profiles.names import COMPOSITION, GROUPS, is_species
from eostab.text.characters import squeezed

# Oxygen is about half of the metals in the Sun, and most of a white dwarf.
_METAL = "o16"


def choose_composition(header: Header, given: Collection[str], replacing: bool) -> list[Column]:
    """`given` are the species and means from elsewhere. They join the sheet's species, unless `replacing` them."""
    columns = [column for column in header if column.name not in ("", *STATE_VARIABLES)]
    overruled = [
        column
        for column in columns
        if header.choices.trust == "option"
        or (replacing and (column.name not in MEANS or column.name in given))
        or (column.name in GROUPS and any(map(is_species, given)))
    ]
    for column in overruled:
        column.ignored = True
    if overruled:
        headings = listed([column.heading for column in overruled])
        header.notes.add(f"the composition that was given is used in place of the columns {headings}")
    for column in header:
        # With one digit it is a numbered variable.
        is_checked = re.search(r"\d\d", column.label) and not (
            replacing or column.name or column.ignored or column.kept
        )
        if is_checked and (fault := impossible_isotope(squeezed(column.label).removeprefix("x"))):
            remedy = f"if it is no species, add {option('ignore', column.heading)}"
            raise InputError(f"column {column.heading!r}: {fault}; {remedy}")

    # A column that was renamed to a species adds to any other of that species, as ash=o16 does.
    added = [column for column in columns if is_species(column.name) and column.label != column.heading]
    columns = header.likeliest([column for column in columns if column.name and column not in added])
    refuse_repeats(columns, given)
    names = {column.name for column in columns + added}
    if COMPOSITION in names and (given or names - {*MEANS, COMPOSITION}):
        raise InputError("a column `composition` gives the whole composition, so nothing else may")
    return columns + added


def with_groups_as_species(given: Mapping[str, Any], metal: str | None, notes: Notes) -> dict[str, Any]:
    """`given`, with what X, Y and Z hold beyond the species that are listed as h1, he4 and `metal`."""
    fractions = {name: values for name, values in given.items() if name not in GROUPS}
    groups = {name: given[name] for name in GROUPS if name in given}
    if list(groups) == ["X"] and "he4" in given:
        groups["Y"] = given["he4"] + given.get("he3", 0.0)
    if len(groups) == 2:
        (absent,) = set(GROUPS) - set(groups)
        groups[absent] = np.maximum(1 - sum(groups.values()), 0.0)
    charges = {name: parse_species(name).charge for name in fractions if is_species(name)}
    for group, name in zip(GROUPS, ("h1", "he4", metal or _METAL), strict=True):
        if group not in groups:
            continue
        members = [given[key] for key, charge in charges.items() if {1: "X", 2: "Y"}.get(charge, "Z") == group]
        rest = groups[group] - sum(members)
        rest = np.where(rest <= SUM_TOLERANCE, 0.0, rest) if members else rest
        fractions[name] = fractions.get(name, 0.0) + rest
        if group == "Z" and not metal and np.any(rest > 0):
            unlisted = " that no column lists" if members else ""
            notes.add(f"{name} stands for the metals (Z){unlisted}; --balance SPECIES names another")
    return fractions
