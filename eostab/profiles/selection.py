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
from eostab.profiles.header import Header
from eostab.profiles.names import COMPOSITION, GROUPS, Column, is_species
from eostab.profiles.species_columns import choose_composition, with_groups_as_species
from eostab.profiles.state_columns import choose_state, why_unused

# The numbers in a column, by its place in the header; None if it holds anything else.
Peek = Callable[[int], Array | None]

# No matter is ionised by heat below this, in K, and none is denser than this, in g/cm³.
_COLDEST, _DENSEST = 1e3, 1e16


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
        self.used = choose_state(header, constants) | choose_composition(header, given, self._replaced)
        for index in self.used:
            header.factor(index)
        self._suspects: dict[int, doubtful.Suspect] = {}

    @property
    def headings(self) -> dict[str, str]:
        """The headings of the columns in use, by what they hold."""
        return {column.name: column.heading for column in self.used.values()}

    def settle(self, peek: Peek) -> None:
        """Judge the columns by the first rows' values. Call it once, before any are read."""
        header = self.header
        for index, column in list(self.used.items()):
            # Unless it is helium, alpha is a mixing length, a viscosity or a lapse.
            if column.heading.lower() == "alpha" and not doubtful.could_be_fraction(peek(index)):
                del self.used[index]
            elif column.name in ("rho", "T") and (values := peek(index)) is not None:
                self._note_unlikely(index, values[~np.isnan(values)], peek)
        if self._replaced:
            return
        unused = [index for index in range(len(header.names)) if index not in self.used and index not in header.ignored]
        if not header.layout.only_nuclides and COMPOSITION not in self.headings:
            self._add_proven_species(peek, unused)
        for index in unused:
            if index not in self.used and (found := doubtful.suspect(header.names[index], header.layout.only_nuclides)):
                # Keeping a column says that it is no species, unless it is named like one.
                is_cleared = index in header.kept and not found.is_named
                if not is_cleared and found.could_hold(peek(index), missing=1.0) is not None:
                    self._suspects[index] = found

    def _note_unlikely(self, index: int, values: Array, peek: Peek) -> None:
        header, column = self.header, self.used[index]
        if column.logarithm or not values.size:
            return
        least, most, heading = values.min() * header.factor(index), values.max() * header.factor(index), column.heading
        # In a header of capitals, T beside T9 may be a time.
        others = [i for i, one in header.meanings.items() if one.name == "T" and one.units and i != index]
        if header.names[index] == "T" and len(others) == 1 and not header.choices.given and index not in header.renamed:
            copy = peek(others[0])
            if copy is not None and np.nanmax(header.in_cgs(others[0], copy), initial=0) > 2 * most:
                other = header.headings[others[0]]
                raise InputError(
                    f"{heading!r} and {other!r} differ; if {heading} is a time, add {option('ignore', heading)}"
                )
        logarithm = option("rename", f"{heading}=log{column.name}")
        if column.name == "T" and most < _COLDEST:
            causes = [
                f"in other units, say so, as in {option('rename', column.renamed_with('GK' if most < 100 else 'MK'))}"
            ]
            causes += [f"a logarithm, add {logarithm}"] if 2 < least and most < 13 else []
            causes += ["a time, the temperature is missing"] if header.names[index] == "t" else []
            header.notes.add(
                f"every T in column {heading!r} is below {_COLDEST:g} K; if it is {'; if it is '.join(causes)}"
            )
        elif column.name == "rho" and least < 0 and most < 16:
            header.notes.add(f"column {heading!r} has negative densities; if it is a logarithm, add {logarithm}")
        elif column.name == "rho" and least > _DENSEST:
            header.notes.add(f"every rho in column {heading!r} is above {_DENSEST:g} g/cm3; is it a number density?")

    def _add_proven_species(self, peek: Peek, unused: list[int]) -> None:
        header = self.header
        places = {header.names[index]: index for index in unused if not header.sheet.units.get(header.headings[index])}
        candidates = {
            name: values
            for name, index in places.items()
            if doubtful.is_candidate(name) and (values := peek(index)) is not None
            if values.size and doubtful.could_be_fraction(values)
        }
        if not candidates:
            return
        given = [Column(name, name) for name in self.constants if is_species(name)]
        parts = [self.constants[column.name] for column in given]
        parts += [
            header.in_cgs(i, values)
            for i in self.used
            if is_species(self.used[i].name) and (values := peek(i)) is not None
        ]
        known = [column for column in self.used.values() if is_species(column.name) or column.name in GROUPS]
        for column in doubtful.settle(candidates, sum(parts), known + given):
            if column.name not in {*self.constants, *self.headings} and not (given and column.name in GROUPS):
                index = places[column.heading]
                self.used[index] = header.meanings[index] = column._replace(heading=header.headings[index])
        self.used = dict(sorted(self.used.items()))

    def read(self, numbers: Callable[[int], Any], extra: Mapping[str, Any] = {}) -> dict[str, Any]:
        """The state variables, species and means, from the columns' `numbers`, the constants and any `extra`."""
        found = {**self.constants, **extra}
        for index, column in self.used.items():
            if column.name != COMPOSITION:
                values = numbers(index)
                try:
                    values = self.header.in_cgs(index, values)
                except InputError as error:
                    row = int(np.argmax(values > LARGEST_LOGARITHM[column.logarithm or "log"]))
                    raise BadCell(row, str(error), column.heading) from None
                found[column.name] = found[column.name] + values if column.name in found else values
        return with_groups_as_species(found, self.header.choices.balance, self.header.notes)

    def refuse_doubtful(self, peek: Peek, inputs: Mapping[str, Any]) -> None:
        """Raise a BadCell if a column that is not in use could hold mass that `inputs` leave unaccounted for."""
        masses = [values for name, values in inputs.items() if is_species(name)]
        missing = 1 - sum(masses)
        for index, suspect in list(self._suspects.items()) if np.any(missing > SUM_TOLERANCE) else ():
            if not masses and (inputs.keys() & set(MEANS) or not (suspect.is_named or suspect.is_letter)):
                continue
            if (where := suspect.could_hold(peek(index), missing)) is None:
                del self._suspects[index]
            elif np.any(where):
                heading, reason = self.header.headings[index], suspect.reason
                raise BadCell(
                    int(np.argmax(where)),
                    f"the species leave mass for the column {heading!r:.60}, and {reason}"
                    f"{'' if '?' in reason else '.'} Name its species with {option('rename', f'{heading}=SPECIES')}, "
                    f"or pass it over with {option('ignore', heading)}",
                )

    def note_unused(self) -> None:
        """Name the columns that are passed over. Those of a stellar code are many, and only the doubtful are named."""
        header = self.header
        unused = {
            text: " (see --given)" if index in header.meanings else why_unused(text)
            for index, text in enumerate(header.headings)
            if text and index not in self.used and index not in header.ignored | header.kept.keys()
            if not (header.choices.given and text in QUANTITIES)
            if not header.layout.by_program or index in self._suspects
        }
        if unused:
            named = listed([text + why for text, why in unused.items()])
            header.notes.add(
                f"columns not used: {named}; to keep one with no warning, add {option('keep', next(iter(unused)))}"
            )
