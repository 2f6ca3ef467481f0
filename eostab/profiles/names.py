"""What a heading means, however it is spelled: a name, perhaps with a logarithm before it and units after it."""

import re
from functools import lru_cache
from typing import NamedTuple

from eostab.composition.nuclides import canonical_name
from eostab.composition.spellings import read_species
from eostab.errors import InputError
from eostab.inputs.units import factor_to_cgs, squeezed
from eostab.lookup.composer import MEANS
from eostab.lookup.quantities import BY_SPELLING, STATE_VARIABLES
from eostab.text.characters import plain_text

# The mass fractions of all hydrogen, all helium and all the rest.
GROUPS = ("X", "Y", "Z")
# A column whose cells each hold a whole composition.
COMPOSITION = "composition"
TIME_UNITS = re.compile(
    r"(?i)[\[(]?(?:10\^\S+ ?|1e\S+ )?(?:[mµμun]?s(?:ec(?:ond)?s?)?|min|h(?:ou)?r?s?|d(?:ays?)?|[kMG]?y(?:ea)?rs?)[\])]?"
)

# As `squeezed` leaves them.
_SPELLINGS = {
    "ye": "ye yel yelec yelectron electronfraction electronfrac elecfrac",
    "abar": "abar ā bara <a> amean",
    "zbar": "zbar z̄ barz <z> zmean",
    "mu_e": "mue μe",
    "sumy": "sumy",
    "X": "xmassfractionh xfrac",
    "Y": "ymassfractionhe yfrac",
    "Z": "zmassfractionmetals zfrac metals metallicity xmetals zmetals",
    COMPOSITION: COMPOSITION,
}
_BY_SPELLING = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_LONGEST_HEADING = 60
# A column's number may come first, KEPLER puts "cell" before each name, and people write names in LaTeX.
_DECORATION = re.compile(r"(?i)^\[?\d+\]?[:=]|^cell[ _]|\\(?:mathrm|rm|text)|[$\\]")
# T9 is the temperature in 1e9 K.
_NAME = re.compile(r"(log10|log|lg|ln)?(?:(?:t|temp)(10|[6-9])|(.+))")
_TRAILING_UNITS = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\)|/(.+))")
_FRACTION_UNITS = re.compile(r"(?i)%|percent|g ?/ ?g|(?:mass[ _]?)?frac(?:tion)?")
# Papers put the units inside the logarithm: log(T/K), log10(rho / [kg m-3]).
_UNITS_IN_LOGARITHM = re.compile(r"(?i)((?:log_?10|log|lg|ln) ?\(\s*[^/()]+?)\s*/\s*\[?([^\[\]]+?)\]?\s*\)")


class Column(NamedTuple):
    """What a column holds."""

    heading: str  # as the file spells it
    name: str  # one of STATE_VARIABLES, MEANS or GROUPS, a species or COMPOSITION
    logarithm: str | None = None  # "log" or "ln"
    units: str = ""
    note: str = ""  # what was assumed in reading the name, for the user to see

    def in_units(self, units: str) -> "Column":
        """Units such as `dex(K)` make it a logarithm."""
        logarithm = self.logarithm or ("log" if units.startswith("dex") else None)
        return self._replace(
            logarithm=logarithm, units=re.sub(r"^(?:log10|log|ln|dex) ?", "", units) if logarithm else units
        )

    def renamed_with(self, units: str) -> str:
        """The item for --rename that states the column's units."""
        return f"{self.heading}={self.logarithm or ''}{self.name} [{re.sub(r'[][]', '', units)}]"


def is_species(name: str) -> bool:
    """Whether the `name` of a Column is that of a species."""
    return name not in (*STATE_VARIABLES, *MEANS, *GROUPS, COMPOSITION)


def factor(name: str, units: str) -> float | None:
    """What takes `units` to cgs; None if they are no units of the quantity."""
    try:
        return factor_to_cgs(name, units, "")
    except InputError:
        return None


def interpret(heading: str) -> Column | None:
    """The meaning of a heading such as `logRho`, `T [K]` or `X(12C)`, or None if the name alone settles none."""
    text = plain_text(heading)
    return _interpret(text) if len(text) <= _LONGEST_HEADING else None


def undecorated(name: str) -> str:
    return _DECORATION.sub("", name)


def holds(heading: str) -> str:
    """The name of what a heading stands for; empty if it has no meaning."""
    return column.name if (column := interpret(heading)) else ""


@lru_cache(maxsize=4096)
def _interpret(text: str) -> Column | None:
    if column := _named(text, text):
        return column
    if (match := _UNITS_IN_LOGARITHM.fullmatch(text)) and (column := _if_units_suit(text, f"{match[1]})", match[2])):
        return column
    if match := _TRAILING_UNITS.fullmatch(text):
        name, units = match[1], match[2] or match[3] or match[4] or ""
        # In `H [%]` the units show that H is hydrogen.
        if _FRACTION_UNITS.fullmatch(units) and name.upper() in GROUPS:
            return Column(text, name.upper(), units=units)
        if _FRACTION_UNITS.fullmatch(units) and (column := _named(text, f"X_{name}")):
            return column._replace(note=column.note.replace(f"'X_{name}'", repr(name))).in_units(units)
        if column := _named(text, name):
            return _with_units(column, units)
    for joint in re.finditer("[_ ]", text):
        name, units = text[: joint.start()], text[joint.end() :]
        # P_bar is as often a mean, and T_1 is an index.
        is_word = units.lower() not in ("bar", "none") and any(map(str.isalpha, units))
        if is_word and (column := _if_units_suit(text, name, units)):
            return column
    return None


def _named(heading: str, name: str) -> Column | None:
    """The meaning of a name that has no units after it."""
    word = squeezed(undecorated(name)).replace("-", "")
    if word in _BY_SPELLING:
        return Column(heading, _BY_SPELLING[word])
    if not (match := _NAME.fullmatch(word)):
        return None
    logarithm, power, rest = match[1] and ("ln" if match[1] == "ln" else "log"), match[2], match[3]
    if power or rest in BY_SPELLING:
        return (
            Column(heading, "T", logarithm, f"1e{power} K") if power else Column(heading, BY_SPELLING[rest], logarithm)
        )
    for spelling in (read_species(name), read_species(canonical_name(word) or "")):
        if spelling and not spelling.ambiguous:
            return Column(heading, spelling.species.name, note=spelling.note)
    # Only a nuclide's logarithm is read: log_Fe is seldom that of a mass fraction.
    if logarithm and canonical_name(rest.lstrip("x")) and (spelling := read_species(rest)) and not spelling.note:
        return Column(heading, spelling.species.name, logarithm)
    return None


def _with_units(column: Column, units: str) -> Column | None:
    if column.name == "T" and TIME_UNITS.fullmatch(units.strip()):
        return None
    # People write T9 [K] as well as T9 [GK].
    return column if column.units and factor("T", units) == 1 else column.in_units(units)


def _if_units_suit(heading: str, name: str, units: str) -> Column | None:
    """For headings such as `rho_cgs` and `T_K`, whose end may be something else, as in `T_eff`."""
    column = _named(heading, name)
    return (
        _with_units(column, units) if column and column.name in STATE_VARIABLES and factor(column.name, units) else None
    )
