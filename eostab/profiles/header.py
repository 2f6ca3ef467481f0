"""A sheet's columns as the user has named them: where each is, what it holds, and in which units."""

import math
import re
from typing import Any

import numpy as np

from eostab.composition.names import SHORT_PARTICLE_NAMES
from eostab.composition.spellings import read_species
from eostab.errors import InputError, did_you_mean
from eostab.inputs.units import factor_to_cgs
from eostab.lookup.choices import Choices, Notes, option
from eostab.lookup.composer import MEANS
from eostab.lookup.quantities import from_logarithm
from eostab.profiles.layouts.astropy_tables import astropy_factor
from eostab.profiles.layouts.sheet import Sheet
from eostab.profiles.names import COMPOSITION, GROUPS, TIME_UNITS, Column, interpret, is_species
from eostab.text.characters import plain_text

# Columns by their places in the header.
Columns = dict[int, Column]


class Header:
    """`headings` are the file's, and `names` what they stand for after any renaming."""

    def __init__(self, sheet: Sheet, choices: Choices, notes: Notes) -> None:
        self.sheet, self.layout, self.choices, self.notes = sheet, sheet.layout, choices, notes
        self.headings = sheet.header
        self.names = [sheet.aliases.get(heading, heading) for heading in self.headings]
        self.renamed = {self.position(old): new for old, new in choices.rename.items()}
        self.names = [self.renamed.get(index, name) for index, name in enumerate(self.names)]
        self.kept = {index: self.headings[index] for index in map(self.position, choices.keep)}
        self.ignored = set(map(self.position, choices.ignore)) | {
            i for i, n in enumerate(self.names) if n in ("_", "-")
        }
        self.meanings = {
            i: found for i in range(len(self.names)) if i not in self.ignored and (found := self._meaning(i))
        }

    def position(self, heading: str) -> int:
        """The place of a column that the user names, by its heading or by any other name for what it holds."""
        if heading in self.headings:
            return self.headings.index(heading)
        spelled, meaning = plain_text(heading).lower(), interpret(heading)
        places = [*enumerate(self.headings), *enumerate(self.names)]
        found = [index for index, other in places if spelled == other.lower().strip("'")]
        # `rho` finds `logRho` too, if no column has the density itself.
        alike = [
            (i, column)
            for i, other in places
            if meaning and (column := interpret(other)) and column.name == meaning.name
        ]
        found += [index for index, column in alike if meaning and column.logarithm == meaning.logarithm]
        found += [index for index, _ in alike]
        if not found:
            raise InputError(f"there is no column {heading!r:.80}{did_you_mean(heading, self.headings)}")
        return found[0]

    def _meaning(self, index: int) -> Column | None:
        heading, name, is_renamed = self.headings[index], self.names[index], index in self.renamed
        is_chosen, label = is_renamed or bool(self.choices.columns), self.sheet.units.get(heading, "")
        column = interpret(name)
        if name.upper() in GROUPS and (is_renamed or self.layout.only_nuclides):
            column = Column(name, name.upper())
        elif self.layout.particles and name in ("n", "p", "d", "t") and not is_chosen:
            column = Column(name, SHORT_PARTICLE_NAMES[name])
        elif not column and is_renamed and (spelling := read_species(name)):
            column = Column(name, spelling.species.name, note=spelling.note)
        if column is None or (self.layout.only_nuclides and column.note and not is_chosen):
            return None
        if column.name == "T" and TIME_UNITS.fullmatch(label) and not is_chosen:
            return None
        is_alias = is_species(column.name) and not is_renamed and name != heading
        column = column._replace(
            heading=heading, note=f"{heading} is taken for {column.name}" if is_alias else column.note
        )
        if is_renamed and not label:
            # Renaming `n [kg/m3]` to rho does not change its units.
            old, bracketed = interpret(heading), re.search(r"\[(.*)\]$", heading)
            label = old.units if old else bracketed[1] if bracketed else ""
        return column if column.units else column.in_units(label)

    def factor(self, index: int) -> float:
        """What takes a column's values to cgs, once any logarithm is undone."""
        column = self.meanings[index]
        factor, label = self._factor(column), self.sheet.units.get(column.heading)
        # A name such as `rho_cgs` may have been kept when the values were converted, or the other way round.
        is_chosen = index in self.renamed or self.choices.columns
        if label and not is_chosen and not math.isclose(self._factor(column.in_units(label)), factor, rel_tol=1e-6):
            raise InputError(
                f"the name of the column {column.heading!r} gives the units {column.units!r}, but it is labelled "
                f"{label!r:.60}; say which hold, as in {option('rename', column.renamed_with(label))}"
            )
        return factor

    def _factor(self, column: Column) -> float:
        if column.name in (*MEANS, COMPOSITION):
            return 1.0
        try:
            return factor_to_cgs(column.name, column.units, f"column {column.heading!r}")
        except InputError as error:
            if not self.layout.astropy_units:
                raise
            return astropy_factor(column, error)

    def in_cgs(self, index: int, values: Any) -> Any:
        """A column's values, as what they stand for."""
        column, factor = self.meanings[index], self.factor(index)
        values = from_logarithm(column.heading, values, column.logarithm)
        if column.note and np.any(values != 0):
            self.notes.add(column.note)
        return values if factor == 1 else values * factor
