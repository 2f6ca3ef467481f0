"""Chooses the columns that fix the state and give the composition, for files and for arrays in memory alike."""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from eostab.composition.names import SHORT_PARTICLE_NAMES
from eostab.composition.spellings import read_species
from eostab.definitions.quantities import QUANTITIES
from eostab.errors import InputError, did_you_mean
from eostab.inputs.arrays import SUM_TOLERANCE, Array
from eostab.inputs.units import factor_to_cgs
from eostab.profiles import column_names as names
from eostab.profiles import doubtful
from eostab.profiles.choices import Choices, Notes
from eostab.profiles.column_names import COMPOSITION, GROUPS, MEANS, STATE_VARIABLES, Column, listed
from eostab.profiles.doubtful import Doubt
from eostab.profiles.layouts.astropy_tables import astropy_factor
from eostab.profiles.layouts.sheet import Sheet
from eostab.runtime.table import PAIRS
from eostab.text.characters import plain_text, printable

# The numbers in a column, by its place in the header; None if it holds anything else.
Peek = Callable[[int], Array | None]

# Headings that often mean something else.
_OTHER_MEANINGS = {"t": "a time", "d": "a distance"}
_ONE_LETTER = re.compile(r"(?:(?i:log10|log|lg|ln)[ _(]*)?([td])\)?")
_PARTICLES = {letter: SHORT_PARTICLE_NAMES[letter] for letter in "npdt"}
_SKIPPED = ("_", "-")


class DoubtfulColumn(InputError):
    """A column that may be a species; `index` is the first flat place at which that matters."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


class Selection:
    """The columns in use, by their places in the sheet's header.

    `constants` are the state variables and the composition that were given apart from the sheet. With `replacing`, a
    composition among them takes the place of the sheet's species; otherwise the two are joined.
    """

    def __init__(
        self, sheet: Sheet, choices: Choices, constants: Collection[str], notes: Notes, replacing: bool = False
    ) -> None:
        self._sheet, self._choices, self._constants, self._notes = sheet, choices, constants, notes
        self.header = sheet.header
        self._renamed = {self.position(old): new for old, new in choices.rename.items()}
        self.names = [self._renamed.get(i) or sheet.aliases.get(text, text) for i, text in enumerate(self.header)]
        self.kept = {self.header[index]: index for index in map(self.position, choices.keep)}
        self.ignored = set(map(self.position, choices.ignore))
        self.ignored |= {index for index, name in enumerate(self.names) if name in _SKIPPED}
        self.meanings = {
            index: column
            for index in range(len(self.header))
            if index not in self.ignored and (column := self._meaning(index))
        }
        self._has_option = any(name not in STATE_VARIABLES for name in constants)
        if choices.trust == "option" and not self._has_option:
            raise InputError("--trust option needs a composition, as in -x c12=0.5,o16=0.5")
        self._replaced = choices.trust == "option" or (replacing and self._has_option)
        self.state = self._choose_state()
        self.composition = self._choose_composition()
        self._require_two_state_variables()
        self._factors = {index: self.factor(column) for index, column in self.used.items()}
        self._refuse_conflicting_units()
        self._suspects: dict[int, doubtful.Suspect] = {}

    @property
    def used(self) -> dict[int, Column]:
        return self.state | self.composition

    @property
    def units_from_user(self) -> set[str]:
        """The quantities whose units the user has stated, which no comment in the file can overrule."""
        return {column.name for name in self._renamed.values() if (column := names.interpret(name)) and column.units}

    def position(self, heading: str) -> int:
        """The place of a column that the user names, by its heading or by any other name for what it holds."""
        if heading in self.header:
            return self.header.index(heading)
        spelled, meaning = plain_text(heading).lower(), names.interpret(heading)
        for known in (self.header, getattr(self, "names", ())):
            for index, other in enumerate(known):
                if spelled in (other.lower(), other.lower().strip("'")):
                    return index
            for index, other in enumerate(known):
                if meaning and (found := names.interpret(other)) and meaning[1:3] == found[1:3]:
                    return index
        raise InputError(f"there is no column {heading!r:.80}{did_you_mean(heading, self.header)}")

    def factor(self, column: Column) -> float:
        """What takes a column's values to cgs, once any logarithm is undone."""
        if column.name in (*MEANS, COMPOSITION):
            return 1.0
        try:
            return factor_to_cgs(column.name, column.units, f"column {column.heading!r}")
        except InputError as error:
            if not self._sheet.conventions.astropy_units:
                raise
            return astropy_factor(column, error)

    def in_cgs(self, index: int, values: Any) -> Any:
        """The values of a column in use, as what they stand for."""
        column, factor = self.used[index], self._factors.get(index, 1.0)
        values = names.from_logarithm(column.heading, values, column.logarithm)
        if column.note and np.any(values != 0):
            self._notes.add(column.note)
        return values if factor == 1 else values * factor

    def _refuse_conflicting_units(self) -> None:
        """A name such as `rho_cgs` may have been kept when the values were converted, or the other way round."""
        for index, column in self.used.items():
            stated = self._sheet.units.get(column.heading)
            if not stated or index in self._renamed or self._choices.columns:
                continue
            if not math.isclose(self.factor(names.with_units(column, stated)), self._factors[index], rel_tol=1e-6):
                raise InputError(
                    f"the name of the column {column.heading!r} gives the units {column.units!r}, but it is labelled "
                    f'{stated!r:.60}; say which hold, as in --rename "{column.heading}={column.name} [{stated:.60}]"'
                )

    def _meaning(self, index: int) -> Column | None:
        heading, name, conventions = self.header[index], self.names[index], self._sheet.conventions
        column = names.interpret(name)
        is_chosen = index in self._renamed or bool(self._choices.columns)
        if name.lower() in ("x", "y", "z") and (index in self._renamed or conventions.only_nuclides):
            column = Column(name, name.upper())
        elif conventions.particles and name in _PARTICLES and not is_chosen:
            column = Column(name, _PARTICLES[name])
        elif not column and index in self._renamed and (spelling := read_species(name)):
            column = Column(name, spelling.species.name, note=spelling.note)
        if column is None or (conventions.only_nuclides and column.note and not is_chosen):
            return None
        note = column.note
        if column.is_species and index not in self._renamed and name != heading:
            note = f"{heading} is taken for {column.name}"
        column = column._replace(heading=heading, note=note)
        if column.units:
            return column
        # Renaming `n [kg/m3]` to rho does not change its units.
        bracketed = re.search(r"\[(.*)\]$", heading) if index in self._renamed else None
        old = names.interpret(heading) if index in self._renamed else None
        stated = self._sheet.units.get(heading) or (old.units if old else bracketed[1] if bracketed else "")
        return names.with_units(column, stated)

    def _choose_state(self) -> dict[int, Column]:
        state = {index: column for index, column in self.meanings.items() if column.name in STATE_VARIABLES}
        if self._choices.given:
            positions = [self._given_position(heading, state) for heading in self._choices.given]
            if strays := [self.header[index] for index in positions if index not in state]:
                raise InputError(f"{listed(strays)} cannot fix a state; choose from {', '.join(STATE_VARIABLES)}")
            return self._without_repeats({index: state[index] for index in positions}, choose=False)
        if {"rho", "T"} <= {*self._constants, *(column.name for column in state.values())}:
            state = self._preferred(state)
            self._note_doubtful_letters(state.values())
            state = {index: column for index, column in state.items() if column.name in ("rho", "T")}
        return self._without_repeats(state)

    def _given_position(self, heading: str, state: dict[int, Column]) -> int:
        """`--given rho` finds `logRho` too, if no column has the density itself."""
        try:
            return self.position(heading)
        except InputError:
            meaning = names.interpret(heading)
            for index, column in state.items():
                if meaning and column.name == meaning.name:
                    return index
            raise

    def _preferred(self, columns: dict[int, Column]) -> dict[int, Column]:
        """Where several columns give the same quantity, only those that are likeliest to be meant."""

        def weakness(index: int) -> tuple[bool, ...]:
            column, name = columns[index], self.names[index]
            # Beside another temperature, t is a time. T_keV beside T is a copy.
            return (
                index not in self._renamed,
                name in _OTHER_MEANINGS,
                bool(column.units) and name.endswith(column.units) and name[-len(column.units) - 1] in "_ ",
                self._sheet.conventions.by_program and bool(column.logarithm),
            )

        best: dict[str, tuple[bool, ...]] = {}
        for index, column in columns.items():
            best[column.name] = min(weakness(index), best.get(column.name, weakness(index)))
        return {index: column for index, column in columns.items() if weakness(index) == best[column.name]}

    def _without_repeats(self, columns: dict[int, Column], choose: bool = True) -> dict[int, Column]:
        chosen: dict[str, int] = {}
        for index, column in (self._preferred(columns) if choose else columns).items():
            if column.name in self._constants:
                remedy = "" if column.name in STATE_VARIABLES else "; --trust option uses the option alone"
                raise InputError(f"{column.name} is given by an option and by the column {column.heading!r}{remedy}")
            first = chosen.setdefault(column.name, index)
            # MESA may write both rho and density.
            if first != index and not (choose and self._sheet.conventions.only_nuclides):
                is_state = column.name in STATE_VARIABLES
                remedy = "name the columns to use with --given" if is_state else "remove one, or name it in --ignore"
                raise InputError(f"{self.header[first]!r} and {column.heading!r} both give {column.name}; {remedy}")
        return {index: columns[index] for index in chosen.values()}

    def _note_doubtful_letters(self, state: Collection[Column]) -> None:
        """Letter case never changes a result, so `t` is a temperature even where other columns could fix the state."""
        headings = dict.fromkeys(self._constants, "") | {column.name: column.heading for column in state}
        for column in state:
            pairs = [pair for pair in PAIRS if column.name not in pair and set(pair) <= set(headings)]
            if pairs and (letter := _ONE_LETTER.fullmatch(column.heading)):
                other = ",".join(filter(None, map(headings.get, pairs[0])))
                self._notes.add(
                    f"column {column.heading!r} is taken for the {QUANTITIES[column.name].long_name}; if it is "
                    f"{_OTHER_MEANINGS[letter[1]]}, " + (f"add --given {other}" if other else "rename it")
                )

    def _choose_composition(self) -> dict[int, Column]:
        columns = {index: column for index, column in self.meanings.items() if column.name not in STATE_VARIABLES}
        if self._choices.trust == "option":
            overruled = columns
        elif self._replaced:
            overruled = {i: c for i, c in columns.items() if c.name not in MEANS or c.name in self._constants}
        elif any(map(names.is_species, self._constants)):
            overruled = {index: column for index, column in columns.items() if column.name in GROUPS}
        else:
            overruled = {}
        if overruled:
            headings = listed([column.heading for column in overruled.values()])
            self._notes.add(f"the composition that was given is used in place of the columns {headings}")
        self.ignored |= set(overruled)
        columns = {index: column for index, column in columns.items() if index not in overruled}

        for index, name in enumerate(self.names):
            is_passed = self._replaced or index in self.ignored or index in self.kept.values()
            if not is_passed and (fault := names.isotope_fault(name)):
                raise InputError(f"column {self.header[index]!r}: {fault}; if it is no species, name it in --ignore")
        # A column that was renamed to a species adds to any other of that species, as ash=o16 does.
        added = {i: c for i, c in columns.items() if c.is_species and self.names[i] != self.header[i]}
        columns = self._without_repeats({i: c for i, c in columns.items() if i not in added}) | added
        whole = [column for column in columns.values() if column.name == COMPOSITION]
        if whole and (self._has_option or any(c.is_species or c.name in GROUPS for c in columns.values())):
            raise InputError(f"the column {whole[0].heading!r} gives the composition, so nothing else may")
        return dict(sorted(columns.items()))

    def _require_two_state_variables(self) -> None:
        found = [column.heading for column in self.state.values()]
        found += [f"--{name}" for name in self._constants if name in STATE_VARIABLES]
        if len(found) > 2:
            raise InputError(f"two quantities fix a state, but there are {listed(found)}; choose with --given")
        if len(found) < 2:
            unknown = [text for index, text in enumerate(self.header) if text and index not in self.meanings]
            others = [text + names.why_unused(text) for text in unknown[:8]] + unknown[8:]
            raise InputError(
                f"two of {', '.join(STATE_VARIABLES)} are needed to fix a state; found {listed(found) or 'none'}"
                + (f", and did not recognise {listed(others)}; --rename says what a column holds" if others else "")
            )

    def settle(self, peek: Peek, constants: Mapping[str, Any]) -> None:
        """Decide by the first rows' values which doubtful columns are species. Call it once, before any are read."""
        for index, column in list(self.composition.items()):
            # Unless it is helium, alpha is a mixing length, a viscosity or a lapse.
            if column.heading.lower() == "alpha" and not doubtful.could_be_fraction(peek(index)):
                del self.composition[index]
        unused = [i for i in range(len(self.header)) if i not in self.used and i not in self.ignored]
        if self._replaced:
            return
        only_nuclides = self._sheet.conventions.only_nuclides
        if not only_nuclides:
            self._settle_candidates(peek, unused, constants)
        suspect = doubtful.suspect_among_nuclides if only_nuclides else doubtful.suspect
        for index in unused:
            if index in self.used or not (found := suspect(self.names[index])):
                continue
            # Keeping a column says that it is no species, unless it is named like one.
            is_cleared = index in self.kept.values() and found.doubt is not Doubt.NAMED
            if not is_cleared and doubtful.could_hold(found, peek(index), missing=1.0) is not None:
                self._suspects[index] = found

    def _settle_candidates(self, peek: Peek, unused: Sequence[int], constants: Mapping[str, Any]) -> None:
        known = [column for column in self.composition.values() if column.name not in MEANS]
        parts = [value for name, value in constants.items() if name not in STATE_VARIABLES and name not in MEANS]
        if any(column.name == COMPOSITION for column in known):
            return
        candidates = {
            index: (self.names[index], values)
            for index in unused
            if doubtful.is_candidate(self.names[index]) and not self._sheet.units.get(self.header[index])
            if (values := peek(index)) is not None and values.size and doubtful.could_be_fraction(values)
        }
        if not candidates:
            return
        for index, column in self.composition.items():
            if column.is_species and (values := peek(index)) is not None:
                parts.append(self.in_cgs(index, values))
        known += [Column(name, name) for name in constants if names.is_species(name)]
        found = doubtful.settle(candidates, sum(parts), known)
        if any(column.name in GROUPS for column in found.values()) and any(map(names.is_species, constants)):
            return
        found = {index: column._replace(heading=self.header[index]) for index, column in found.items()}
        taken = {*constants, *(column.name for column in self.composition.values())}
        found = {index: column for index, column in found.items() if column.name not in taken}
        self.composition = dict(sorted((self.composition | found).items()))

    def refuse_doubtful(self, peek: Peek, fractions: Mapping[str, Any]) -> None:
        """Raise a DoubtfulColumn if one that is not in use could hold mass that `fractions` leave unaccounted for."""
        masses = [values for name, values in fractions.items() if name not in MEANS]
        missing = 1 - sum(masses)
        for index, suspect in list(self._suspects.items()):
            if not masses and (suspect.doubt is Doubt.UNKNOWN or fractions):
                continue
            if not np.any(missing > SUM_TOLERANCE):
                return
            where = doubtful.could_hold(suspect, peek(index), missing)
            if where is None:
                del self._suspects[index]
            elif np.any(where):
                heading, reason = printable(self.header[index][:60]), suspect.reason
                raise DoubtfulColumn(
                    int(np.argmax(where)),
                    f"the species leave mass for the column '{heading}', and {reason}{'' if '?' in reason else '.'} "
                    f"Name its species with --rename {heading}=SPECIES, or pass it over with --ignore {heading}",
                )

    def note_unused(self) -> None:
        """Name the columns that are passed over. Those of a stellar code are many, and only the doubtful are named."""
        unused = [
            text + (" (see --given)" if index in self.meanings else names.why_unused(text))
            for index, text in enumerate(self.header)
            if text and index not in self.used and index not in self.ignored and text not in self.kept
            if not (self._choices.given and text in QUANTITIES)
            if not self._sheet.conventions.by_program or index in self._suspects
        ]
        if unused:
            self._notes.add(f"columns not used: {listed(unused)}; --keep copies a column to the output")
