"""The one name of a species, from any of its spellings. `nuclides` says whether the species exists."""

import re
from functools import cache
from typing import Any

from eostab.text.characters import plain_text

_ELEMENT_FIRST = re.compile(r"(?P<element>[a-z]+)[-_ ]?(?P<number>[0-9]{1,3})")
_NUMBER_FIRST = re.compile(r"(?P<number>[0-9]{1,3})[-_ ]?(?P<element>[a-z]+)")
_OTHER_ELEMENT_NAMES = {"aluminium": "al", "sulphur": "s", "caesium": "cs", "phosphorous": "p"}
# MESA's names for the ground state and the isomer of al26.
_ISOMERS = ("al26-1", "al26-2")
# KEPLER writes nt1 and pn1 for free neutrons and protons. Microphysics has a third kind of proton, for its NSE.
_PARTICLE_NAMES = {
    spelling: name
    for name, spellings in {
        "neut": "neut neutron neutrons nt1",
        "prot": "prot proton protons pn1",
        "p_nse": "p_nse p-nse proton-nse proton_nse",
        "h2": "deut deuteron deuterium",
        "h3": "trit triton tritium",
        "he4": "alpha",
    }.items()
    for spelling in spellings.split()
} | {name: name for name in _ISOMERS}
# These could also be elements or other variables, so `canonical_name` does not take them.
SHORT_PARTICLE_NAMES = {"n": "neut", "n1": "neut", "p": "prot", "p1": "prot", "d": "h2", "t": "h3", "a": "he4"}
# What a composition may give in place of mass fractions.
MEAN_NAMES = ("abar", "zbar", "ye")
# Reaction networks list these apart. To an equation of state each can stand for the others.
SAME_NUCLIDES = (("h1", "prot", "p_nse"), ("al26", *_ISOMERS))


@cache
def elements() -> dict[str, Any]:
    """The elements of `periodictable`, by symbol and by name in lower case."""
    import periodictable

    known = [element for element in periodictable.elements if element.number > 0]
    by_name = {word.lower(): element for element in known for word in (element.symbol, element.name)}
    return by_name | {word: by_name[symbol] for word, symbol in _OTHER_ELEMENT_NAMES.items()}


def canonical_name(text: object) -> str | None:
    """`c12` for `c12`, `C12`, `12C`, `C-12` or `carbon-12`; None for text that is not spelled like a nuclide."""
    if particle := getattr(text, "short_spec_name", None):  # a Nucleus of pynucastro, whose n is never nitrogen
        text = SHORT_PARTICLE_NAMES.get(particle, particle)
    spelled = plain_text(text).lower() if isinstance(text, str) else ""
    if spelled in _PARTICLE_NAMES:
        return _PARTICLE_NAMES[spelled]
    match = _ELEMENT_FIRST.fullmatch(spelled) or _NUMBER_FIRST.fullmatch(spelled)
    if not match:
        return None
    symbol = match["element"]
    if len(symbol) > 2:
        if symbol not in elements():
            return None
        symbol = elements()[symbol].symbol.lower()
    return f"{symbol}{int(match['number'])}"
