"""A sheet's columns as the user has named them: what each holds, and in which units."""

import math
import re
from collections.abc import Collection
from functools import cached_property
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
from eostab.profiles.names import COMPOSITION, DECORATION, GROUPS, Meaning, interpret, is_species
from eostab.text.characters import plain_text

_LETTER = re.compile(r"(?:(?i:log10|log|lg|ln)[ _(]*)?([td])\)?")


class Column:
    """`heading` is the file's. `label` stands for it after any renaming, and `stated` are the layout's units for it."""

    def __init__(self, header: "Header", index: int, heading: str) -> None:
        self._header, self.index, self.heading = header, index, heading
        self.label, self.stated = header.sheet.aliases.get(heading, heading), header.sheet.units.get(heading, "")
        self.renamed = self.kept = self.ignored = False
        self.meaning = Meaning()

    @property
    def name(self) -> str:
        return "" if self.ignored else self.meaning.name

    @property
    def is_chosen(self) -> bool:
        """Whether the user has said what it holds."""
        return self.renamed or bool(self._header.choices.columns)

    @property
    def letter(self) -> str:
        """`t` or `d`, if that is all that names it. They may as well be a time or a distance."""
        match = _LETTER.fullmatch(DECORATION.sub("", self.label))
        return match[1] if match and not self.meaning.units else ""

    def renamed_with(self, meaning: Meaning) -> str:
        """The item for --rename that gives the column a meaning."""
        units = re.sub(r"[][]", "", meaning.units) or "cgs"
        return f"{self.heading}={meaning.logarithm or ''}{meaning.name} [{units}]"

    def interpret(self) -> None:
        layout, label, stated = self._header.sheet.layout, self.label, self.stated
        meaning = interpret(label)
        if label.upper() in GROUPS and (self.renamed or layout.only_nuclides):
            meaning = Meaning(label.upper())
        elif layout.particles and label in ("n", "p", "d", "t") and not self.is_chosen:
            meaning = Meaning(SHORT_PARTICLE_NAMES[label])
        elif not meaning.name and self.renamed and (spelling := read_species(label)):
            meaning = Meaning(spelling.species.name, note=spelling.note)
        elif layout.only_nuclides and meaning.note and not self.is_chosen:
            meaning = Meaning()
        elif is_species(meaning.name) and not self.renamed and label != self.heading:
            meaning = meaning._replace(note=f"{self.heading} is taken for {meaning.name}")
        if self.renamed and not stated:
            # Renaming `n [kg/m3]` to rho, or `kT_MeV` to T, does not change its units.
            ends = [end for end in re.findall(r"[(_/](.*?)\)?$", self.heading) if meaning.in_units(end).factor]
            found = [interpret(self.heading).units, *re.findall(r"\[(.*)\]$", self.heading), *ends]
            stated = next(filter(None, found), "")
        self.meaning = meaning if meaning.units or not meaning.name else meaning.in_units(stated)

    @cached_property
    def factor(self) -> float:
        """What takes its values to cgs, once any logarithm is undone."""
        factor, labelled = self._factor(self.meaning), self.meaning.in_units(self.stated)
        # A name such as `rho_cgs` may have been kept when the values were converted, or the other way round.
        if self.stated and not self.is_chosen and not math.isclose(self._factor(labelled), factor, rel_tol=1e-6):
            raise InputError(
                f"the name of the column {self.heading!r} gives the units {self.meaning.units!r}, but it is labelled "
                f"{self.stated!r:.60}; say which hold, as in {option('rename', self.renamed_with(labelled))}"
            )
        return factor

    def _factor(self, meaning: Meaning) -> float:
        if meaning.name in (*MEANS, COMPOSITION):
            return 1.0
        try:
            return factor_to_cgs(meaning.name, meaning.units, f"column {self.heading!r}")
        except InputError as error:
            if not self._header.sheet.layout.astropy_units:
                raise
            return astropy_factor(meaning, error)

    def in_cgs(self, values: Any) -> Any:
        values = from_logarithm(self.heading, values, self.meaning.logarithm)
        if self.meaning.note and np.any(values != 0):
            self._header.notes.add(self.meaning.note)
        return values if self.factor == 1 else values * self.factor


class Header(list[Column]):
    def __init__(self, sheet: Sheet, choices: Choices, notes: Notes) -> None:
        self.sheet, self.layout, self.choices, self.notes = sheet, sheet.layout, choices, notes
        self.extend(Column(self, index, heading) for index, heading in enumerate(sheet.header))
        for column, label in [(self.find(old), new) for old, new in choices.rename.items()]:
            column.label, column.renamed = label, True
        kept, ignored = ({*map(self.find, names)} for names in (choices.keep, choices.ignore))
        for column in self:
            column.kept, column.ignored = column in kept, column in ignored or column.label in ("_", "-")
            column.interpret()

    def find(self, name: str) -> Column:
        """The column that the user names: by its heading, or by any name for what it holds, as `rho` does `logRho`."""
        spelled, meaning = plain_text(name).lower().replace(",", ""), interpret(name)

        def likeness(column: Column) -> tuple[bool, ...]:
            others = [
                other for other in map(interpret, (column.heading, column.label)) if other.name == meaning.name != ""
            ]
            is_spelled = spelled in (column.heading.lower().strip("'").replace(",", ""), column.label.lower())
            return name == column.heading, is_spelled, any(other[:2] == meaning[:2] for other in others), bool(others)

        if not self or not any(likeness(best := max(self, key=likeness))):
            raise InputError(f"there is no column {name!r:.80}{did_you_mean(name, self.sheet.header)}")
        return best

    def likeliest(self, columns: list[Column]) -> list[Column]:
        """Of several columns for one quantity, those that are likeliest to be meant."""

        def weakness(column: Column) -> tuple[int, ...]:
            # T_keV or T9 beside T is a copy. A program may write a quantity twice, as MESA does rho and density.
            is_copy = bool(interpret(column.label).units) and not re.search(r"[\[(/]", column.label)
            is_logarithm = self.layout.by_program and bool(column.meaning.logarithm)
            place = column.index if self.layout.only_nuclides else 0
            return not column.renamed, column.label in ("t", "d"), bool(column.letter), is_copy, is_logarithm, place

        best = {column.name: weakness(column) for column in sorted(columns, key=weakness, reverse=True)}
        return [column for column in columns if weakness(column) == best[column.name]]


def refuse_repeats(columns: list[Column], constants: Collection[str]) -> None:
    """No quantity may come from two columns, or from a column and an option."""
    first: dict[str, Column] = {}
    for column in columns:
        other = first.setdefault(column.name, column)
        if other is not column or column.name in constants:
            source = "an option" if other is column else repr(other.heading)
            remedy = f"leave one out, as in {option('ignore', min(column.heading, other.heading, key=len))}"
            remedy = "--trust option uses the option alone" if other is column and is_species(column.name) else remedy
            raise InputError(f"{source} and {column.heading!r} both give {column.name}; {remedy}")
