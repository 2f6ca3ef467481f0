"""The columns in use, and their values in cgs, for files and for arrays in memory alike."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from eostab.definitions.quantities import QUANTITIES
from eostab.errors import InputError
from eostab.inputs.arrays import SUM_TOLERANCE, Array
from eostab.lookup.choices import listed, option
from eostab.lookup.composer import MEANS
from eostab.lookup.quantities import LARGEST_LOGARITHM, STATE_VARIABLES
from eostab.profiles import doubtful
from eostab.profiles.cells import BadCell
from eostab.profiles.header import Column, Header
from eostab.profiles.names import COMPOSITION, is_species
from eostab.profiles.species_columns import choose_composition, with_groups_as_species
from eostab.profiles.state_columns import check_values, choose_state, unless_a_time, with_hint

# The numbers in a column; None if it holds anything else.
Peek = Callable[[Column], Array | None]


class Selection:
    """`constants` are the state variables and the composition that were given apart from the sheet.

    With `replacing`, a composition among them takes the place of the sheet's species; otherwise the two are joined.
    """

    def __init__(self, header: Header, constants: Mapping[str, Any], replacing: bool = False) -> None:
        self.header, self.constants = header, constants
        given = [name for name in constants if name not in STATE_VARIABLES]
        if header.choices.trust == "option" and not given:
            raise InputError("--trust option needs a composition, as in -x c12=0.5,o16=0.5")
        self._replaced = header.choices.trust == "option" or (replacing and bool(given))
        state = choose_state(header, [name for name in constants if name in STATE_VARIABLES])
        # Asking for each factor refuses bad units before any row is read.
        self.used = [column for column in state + choose_composition(header, given, self._replaced) if column.factor]
        self._suspects: dict[Column, doubtful.Suspect] = {}

    @property
    def headings(self) -> dict[str, str]:
        """The headings of the columns in use, by what they hold."""
        return {column.name: column.heading for column in self.used}

    @property
    def unused(self) -> list[Column]:
        return [column for column in self.header if column not in self.used and not column.ignored]

    def settle(self, peek: Peek) -> None:
        """Judge the columns by the first rows' values. Call it once, before any are read."""
        only_nuclides = self.header.layout.only_nuclides
        # Unless it is helium, alpha is a mixing length, a viscosity or a lapse.
        self.used = [
            one for one in self.used if one.heading.lower() != "alpha" or doubtful.could_be_fraction(peek(one))
        ]
        self.used = [unless_a_time(self.header, column, peek) for column in self.used]
        for column in self.used[:2]:
            check_values(self.header, column, peek)
        if self._replaced:
            return
        if not (only_nuclides or COMPOSITION in self.headings):
            self.used += doubtful.proven_species(self.unused, self.used, self.constants, peek)
        self.used.sort(key=lambda column: (column.name not in STATE_VARIABLES, column.index))
        for column in self.unused:
            found = doubtful.suspect(column.label, only_nuclides)
            # Keeping a column says that it is no species, unless it is named like one.
            if found and (found.is_named or not column.kept) and found.could_hold(peek(column), 1.0) is not None:
                self._suspects[column] = found

    def read(self, numbers: Callable[[Column], Any], extra: Mapping[str, Any] = {}) -> dict[str, Any]:
        """The state variables, species and means, from the columns' `numbers`, the constants and any `extra`."""
        found = {**self.constants, **extra}
        for column, values in ((column, numbers(column)) for column in self.used if column.name != COMPOSITION):
            try:
                values = column.in_cgs(values)
            except InputError as error:
                row = int(np.argmax(values > LARGEST_LOGARITHM[column.meaning.logarithm or "log"]))
                raise BadCell(row, str(error), column.heading) from None
            found[column.name] = found[column.name] + values if column.name in found else values
        return with_groups_as_species(found, self.header.choices.balance, self.header.notes)

    def refuse_doubtful(self, peek: Peek, inputs: Mapping[str, Any]) -> None:
        """Raise a BadCell if a column that is not in use could hold mass that `inputs` leave unaccounted for."""
        masses = [values for name, values in inputs.items() if is_species(name)]
        if not np.any((missing := 1 - sum(masses)) > SUM_TOLERANCE):
            return
        for column, suspect in list(self._suspects.items()):
            if not masses and (inputs.keys() & set(MEANS) or not (suspect.is_named or suspect.is_letter)):
                continue
            if (where := suspect.could_hold(peek(column), missing)) is None:
                del self._suspects[column]
            elif np.any(where):
                rename, ignore = option("rename", f"{column.heading}=SPECIES"), option("ignore", column.heading)
                problem = f"the species leave mass for the column {column.heading!r:.60} ({suspect.reason})"
                raise BadCell(int(np.argmax(where)), f"{problem}; name it with {rename}, or pass it over with {ignore}")

    def note_unused(self) -> None:
        """Name the columns that are passed over. Those of a stellar code are many, and only the doubtful are named."""
        unused = self._suspects if self.header.layout.by_program else self.unused
        passed = ("", *(QUANTITIES if self.header.choices.given else ()))
        if named := [column for column in unused if not column.kept and column.heading not in passed]:
            remedy = f"to keep one with no warning, add {option('keep', named[0].heading)}"
            self.header.notes.add(f"columns not used: {listed([*map(with_hint, named)])}; {remedy}")
