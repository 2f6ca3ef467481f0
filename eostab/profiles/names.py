"""What a heading means, however it is spelled: a name, perhaps with a logarithm before it and units after it."""

import re
from functools import lru_cache
from typing import NamedTuple

from eostab.composition.nuclides import canonical_name
from eostab.composition.spellings import read_species
from eostab.errors import InputError
from eostab.inputs.units import factor_to_cgs
from eostab.lookup.composer import MEANS
from eostab.lookup.quantities import BY_SPELLING, STATE_VARIABLES
from eostab.text.characters import plain_text, squeezed

# The mass fractions of all hydrogen, all helium and all the rest.
GROUPS = ("X", "Y", "Z")
# A column whose cells each hold a whole composition.
COMPOSITION = "composition"
TIME_UNITS = re.compile(
    r"(?i)[\[(]?(?:(?:10\^|1e)\S+ ?)?(?:[mµμun]?s(?:ec(?:ond)?s?)?|min|h(?:ou)?r?s?|d(?:ays?)?|[kMG]?y(?:ea)?rs?)[\])]?"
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
DECORATION = re.compile(r"(?i)^\[?\d+\]?[:=]|^cell[ _]|\\(?:mathrm|rm|text)|[$\\]")
# T9 is the temperature in 1e9 K.
_NAME = re.compile(r"(?:(log10|log|lg)|(ln))?(?:(?:t|temp)(10|[6-9])k?|(.*))$")
_TRAILING_UNITS = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\)|/(.+))")
_FRACTION_UNITS = re.compile(r"(?i)%|percent|g ?/ ?g|(?:mass[ _]?)?frac(?:tion)?")
# Papers put the units inside the logarithm: log(T/K), log10(rho / [kg m-3]).
_UNITS_IN_LOGARITHM = re.compile(r"(?i)((?:log_?10|log|lg|ln) ?\(\s*[^/()]+?)\s*/\s*\[?([^\[\]]+?)\]?\s*\)")


class Meaning(NamedTuple):
    name: str = ""  # one of STATE_VARIABLES, MEANS or GROUPS, a species or COMPOSITION; empty if there is none
    logarithm: str | None = None  # "log" or "ln"
    units: str = ""
    note: str = ""  # what was assumed in reading the name, for the user to see

    def in_units(self, units: str) -> "Meaning":
        """Units of time make T no temperature, and units such as `dex(K)` make anything a logarithm."""
        if self.name == "T" and TIME_UNITS.fullmatch(units.strip()):
            return Meaning()
        if logarithm := self.logarithm or ("log" if units.startswith("dex") else None):
            units = re.sub(r"^(?:log10|log|ln|dex) ?", "", units)
        return self._replace(logarithm=logarithm, units=units)

    @property
    def factor(self) -> float | None:
        """What takes the units to cgs; None if they are no units of the quantity."""
        try:
            return factor_to_cgs(self.name, self.units, "")
        except InputError:
            return None


def is_species(name: str) -> bool:
    """Whether the `name` of a Meaning is that of a species."""
    return name not in ("", *STATE_VARIABLES, *MEANS, *GROUPS, COMPOSITION)


@lru_cache(maxsize=4096)
def interpret(heading: str) -> Meaning:
    """The meaning of a heading such as `logRho`, `T [K]` or `X(12C)`, as far as the name alone settles one."""
    text = plain_text(heading) if len(heading) <= _LONGEST_HEADING else ""
    if (meaning := _named(text)).name:
        return meaning
    # Where the end may be something else, as in T_eff, it must suit the quantity. P_bar is as often a mean.
    ends = [
        (text[: joint.start()], text[joint.end() :]) for joint in re.finditer(r"[_ ](?!(?i:bar|none)$|[\W\d]*$)", text)
    ]
    if match := _UNITS_IN_LOGARITHM.fullmatch(text):
        ends = [(f"{match[1]})", match[2])]
    elif match := _TRAILING_UNITS.fullmatch(text):
        name, units = match[1], match[2] or match[3] or match[4] or ""
        # In `H [%]` the units show that H is hydrogen.
        if _FRACTION_UNITS.fullmatch(units) and name.upper() in GROUPS:
            return Meaning(name.upper(), units=units)
        if _FRACTION_UNITS.fullmatch(units) and (meaning := _named(f"X_{name}")).name:
            return meaning._replace(units=units, note=meaning.note.replace(f"'X_{name}'", repr(name)))
        if (meaning := _named(name)).name:
            # People write T9 [K] as well as T9 [GK].
            return meaning if meaning.units and meaning.in_units(units).factor == 1 else meaning.in_units(units)
    meanings = (_named(name).in_units(units) for name, units in ends)
    return next((one for one in meanings if one.name in STATE_VARIABLES and one.factor), Meaning())


def _named(name: str) -> Meaning:
    """The meaning of a name that has no units after it."""
    word = squeezed(DECORATION.sub("", name)).replace("-", "")
    if word in _BY_SPELLING:
        return Meaning(_BY_SPELLING[word])
    log, ln, power, rest = _NAME.findall(word)[0]
    logarithm = "log" if log else ln or None
    if power or rest in BY_SPELLING:
        return Meaning("T", logarithm, f"1e{power} K") if power else Meaning(BY_SPELLING[rest], logarithm)
    for spelling in (read_species(name), read_species(canonical_name(word) or "")):
        if spelling and not spelling.ambiguous:
            return Meaning(spelling.species.name, note=spelling.note)
    # Only a nuclide's logarithm is read: log_Fe is seldom that of a mass fraction.
    if logarithm and canonical_name(rest.lstrip("x")) and (spelling := read_species(rest)) and not spelling.note:
        return Meaning(spelling.species.name, logarithm)
    return Meaning()
