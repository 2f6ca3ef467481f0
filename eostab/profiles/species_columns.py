"""Chooses the columns that give the composition, and makes species of X, Y and Z."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from eostab.composition.nuclides import parse_species
from eostab.composition.spellings import impossible_isotope
from eostab.errors import InputError
from eostab.inputs.arrays import SUM_TOLERANCE
from eostab.inputs.units import squeezed
from eostab.lookup.choices import Notes, listed, option
from eostab.lookup.composer import MEANS
from eostab.lookup.quantities import STATE_VARIABLES
from eostab.profiles.header import Columns, Header
from eostab.profiles.names import COMPOSITION, GROUPS, is_species

# Oxygen is about half of the metals in the Sun, and most of a white dwarf.
_METAL = "o16"


def choose_composition(header: Header, given: Collection[str], replacing: bool) -> Columns:
    """`given` are the species and means from elsewhere. They join the sheet's species, unless `replacing` them."""
    columns = {index: column for index, column in header.meanings.items() if column.name not in STATE_VARIABLES}
    overruled = {
        index: column.heading
        for index, column in columns.items()
        if header.choices.trust == "option"
        or (replacing and (column.name not in MEANS or column.name in given))
        or (column.name in GROUPS and any(map(is_species, given)))
    }
    if overruled:
        header.notes.add(f"the composition that was given is used in place of the columns {listed(overruled.values())}")
    header.ignored |= overruled.keys()

    for index, name in enumerate(header.names):
        # With one digit it is a numbered variable.
        is_checked = re.search(r"\d\d", name) and not replacing and index not in header.ignored | header.kept.keys()
        if is_checked and (fault := impossible_isotope(squeezed(name).removeprefix("x"))):
            heading = header.headings[index]
            raise InputError(f"column {heading!r}: {fault}; if it is no species, add {option('ignore', heading)}")

    chosen: Columns = {}
    first: dict[str, str] = {}
    for index, column in sorted(
        columns.items(), key=lambda item: (item[0] not in header.renamed, bool(item[1].logarithm))
    ):
        # A column that was renamed to a species adds to any other of that species, as ash=o16 does.
        is_added = is_species(column.name) and header.names[index] != column.heading
        if index in overruled or is_added:
            chosen |= {} if index in overruled else {index: column}
        elif column.name in given:
            remedy = f"{option('ignore', column.heading)} uses the option, and --trust option uses nothing else"
            raise InputError(f"{column.name} is given by an option and by the column {column.heading!r}; {remedy}")
        elif column.name not in first:
            first[column.name], chosen[index] = column.heading, column
        elif not (
            header.layout.only_nuclides
            or (header.layout.by_program and column.logarithm)
            or any(chosen[i].name == column.name for i in chosen.keys() & header.renamed)
        ):
            remedy = f"leave one out, as in {option('ignore', column.heading)}"
            raise InputError(f"{first[column.name]!r} and {column.heading!r} both give {column.name}; {remedy}")
    if COMPOSITION in first and (given or any(column.name not in (*MEANS, COMPOSITION) for column in chosen.values())):
        raise InputError(f"the column {first[COMPOSITION]!r} gives the composition, so nothing else may")
    return dict(sorted(chosen.items()))


def with_groups_as_species(given: Mapping[str, Any], metal: str | None, notes: Notes) -> dict[str, Any]:
    """`given`, with what X, Y and Z hold beyond the species that are listed as h1, he4 and `metal`."""
    fractions = {name: values for name, values in given.items() if name not in GROUPS}
    groups = {name: given[name] for name in GROUPS if name in given}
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
