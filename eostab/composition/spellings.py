"""What the name of a column in somebody's file says about a species.

This takes more than `parse_species` does, because people cannot easily change what their programs write.
"""

import re
from difflib import get_close_matches
from typing import NamedTuple

from eostab.composition.names import SHORT_PARTICLE_NAMES, canonical_name, elements
from eostab.composition.nuclides import Species, commonest_isotope, parse_species
from eostab.errors import InputError
from eostab.text.characters import plain_text

# No name of a species is longer, and the limit keeps the searches below quick.
_LONGEST_NAME = 60
_FRACTION = r"(?:mass[ _-]?)?frac(?:tion)?|mf"
# X_He4, x(c12), XHe, "mass fraction of He4" and he4_frac.
_MARKED = (
    re.compile(rf"(?:x|{_FRACTION})[ _.:-]*[(\[{{](.+)[)\]}}]", re.IGNORECASE),
    re.compile(rf"(?:x[ _-]?)?(?:{_FRACTION})(?:[ _]of)?[ _.:-]*(.+)", re.IGNORECASE),
    re.compile(r"x[ _.:-]*(.+)", re.IGNORECASE),
    re.compile(rf"(.+?)[ _.-]*(?:{_FRACTION})", re.IGNORECASE),
)
# In files these are as often the density or temperature of electrons or ions, or Avogadro's number.
_ALSO_VARIABLES = ("ne", "ni", "ti", "na")
# Zinc. The symbols of later elements are far more often variables: cs, te, pr, dy.
_HEAVIEST_USUAL_CHARGE = 30
# What follows the x of a coordinate.
_COORDINATE = re.compile(
    r"c?m|km|k?pc|au|r_?sun|pos(ition)?|coord(inate)?|vel(ocity)?|mom(entum)?|cent(er|re)|left|right|min|max|[0-3]v?"
)
_GROUPS = ("ash", "ashes", "fuel", "metal", "metals", "metallicity", "heavy", "heavies", "ige", "ime", "nse")


class Spelling(NamedTuple):
    """The species that a name stands for."""

    species: Species
    note: str = ""  # what was assumed, for the user to read; empty if nothing was
    ambiguous: bool = False  # the name is as likely to be something else, as `p` may be pressure


def read_species(name: str) -> Spelling | None:
    """The species whose mass fraction a column of this name would hold, or None.

    Letter case matters only where it must: `n` and `p` are nucleons, and `N` and `P` are elements.

    Examples
    --------
    >>> read_species("X(carbon-12)").species.name
    'c12'
    >>> read_species("He").note
    "'He' is taken for he4, the commonest isotope of helium"
    >>> read_species("p").ambiguous, read_species("X_p").ambiguous
    (True, False)
    """
    text = plain_text(name).strip("'\"")
    if len(text) > _LONGEST_NAME:
        return None
    if spelling := _read_word(text, text, marked=False):
        return spelling
    for word in _marked_words(text):
        if not _COORDINATE.fullmatch(word) and (spelling := _read_word(text, word, marked=True)):
            return spelling
    return None


def may_be_species(name: str) -> str:
    """Why a name that `read_species` cannot resolve may still be a species; empty if there is no reason to think so.

    Examples
    --------
    >>> may_be_species("flourine-18")
    "it looks like a species; did you mean 'fluorine-18'?"
    >>> may_be_species("radius")
    ''
    """
    text = plain_text(name).strip("'\"")
    if len(text) > _LONGEST_NAME or read_species(text):
        return ""
    marked = [word for word in _marked_words(text) if not _COORDINATE.fullmatch(word.lower())]
    for word in (text, *marked):
        if reason := impossible_isotope(word) or _misspelt_element(word):
            return reason
    words = re.findall(r"[^\W_]+", text)
    if any(word.lower() in _GROUPS for word in (*words, *marked)) or re.search("(iron|fe).?(group|peak)", text.lower()):
        return "it may be a group of species"
    if marked and re.match(r"x[ _(\[{]|.*frac", text.lower()) and "solid" not in text.lower():
        return "it is named like a mass fraction"
    without_prefix = re.sub("(?i)^(log(10)?|lg|ln|y)x?", "", text)
    without_isomer = re.sub(r"(?<=\d)[gm]\d?$", "", text)  # al26g and al26m are two states of al26
    for word in (*words, *re.findall(r"[A-Za-z]+[-_ ]\d+", text), without_prefix, without_isomer):
        if (spelling := read_species(word)) and not spelling.ambiguous and word.lower() != "alpha":
            return f"it names {spelling.species.name}, but may not be its mass fraction"
    return ""


def _marked_words(text: str) -> list[str]:
    """What is left of a name without the part that marks it as a mass fraction."""
    return [match[1].strip("()[]{} ") for pattern in _MARKED if (match := pattern.fullmatch(text))]


def _read_word(name: str, word: str, marked: bool) -> Spelling | None:
    lower = word.lower()
    if lower in SHORT_PARTICLE_NAMES and word not in ("N", "P"):
        species = parse_species(SHORT_PARTICLE_NAMES[lower])
        return Spelling(species, f"{name!r} is taken for {species.name}", not marked)
    if lower == "y" and not marked:
        return Spelling(parse_species("he4"), f"{name!r} is taken for he4", True)
    if element := elements().get(lower):
        species = parse_species(commonest_isotope(element))
        note = f"{name!r} is taken for {species.name}, the commonest isotope of {element.name}"
        is_symbol = len(lower) <= 2
        is_variable = not marked and (len(lower) == 1 or lower in _ALSO_VARIABLES)
        return Spelling(species, note, is_symbol and (is_variable or element.number > _HEAVIEST_USUAL_CHARGE))
    try:
        return Spelling(parse_species(re.sub(r"[\^{}$()\[\]]", "", word)))
    except InputError:
        return None


def impossible_isotope(word: str) -> str:
    """What is wrong with a name that is an element with a mass number that it cannot have; otherwise empty."""
    # P2, v3 and the like are numbered variables.
    if canonical_name(word) and not re.fullmatch(r"[A-Za-z][-_ ]?\d", word):
        try:
            parse_species(word)
        except InputError as error:
            return str(error) if "isotope" in str(error) else ""
    return ""


def _misspelt_element(word: str) -> str:
    match = re.fullmatch(r"([a-z]{4,})([-_ ]?\d{1,3})?", word.lower())
    if not match:
        return ""
    # Without a mass number, only a near miss of a usual element counts: "radius" is one letter from radium.
    names = [name for name, element in elements().items() if match[2] or element.number <= _HEAVIEST_USUAL_CHARGE]
    close = get_close_matches(match[1], [*names, "neutron", "proton", "deuterium"], n=1, cutoff=0.8)
    if not close or match[1] in ("radius", "photon", "photons", "neutrino", "neutrinos"):
        return ""
    return f"it looks like a species; did you mean '{close[0]}{match[2] or ''}'?"
