"""Nuclides, and the ways that people spell them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from eostab.errors import InputError

_SYMBOL_FIRST = re.compile(r"([a-z]{1,2})[-_ ]?([0-9]{1,3})")
_NUMBER_FIRST = re.compile(r"([0-9]{1,3})[-_ ]?([a-z]{1,2})")
_PARTICLES = {"p": "prot", "proton": "prot", "d": "h2", "t": "h3", "a": "he4", "alpha": "he4"}
# Nuclei in neutron-star crusts are richer in neutrons than any yet measured, up to about this A/Z.
_CRUST_MASS_TO_CHARGE = 3.5


@dataclass(frozen=True)
class Species:
    """A fully ionised nuclide: its name (`c12`), charge Z and mass number A."""

    name: str
    charge: int
    mass_number: int


NEUTRON = Species("neut", 0, 1)
# Reaction networks list the protons of photodisintegration apart from hydrogen. The physics pools the two.
PROTON = Species("prot", 1, 1)
_NUCLEONS = {species.name: species for species in (NEUTRON, PROTON)}


def canonical_name(text: object) -> str | None:
    """`c12` for `c12`, `C12`, `12C` or `C-12`; None for text that is not spelled like a nuclide."""
    spelled = text.strip().lower() if isinstance(text, str) else ""
    if spelled in _NUCLEONS:
        return spelled
    if match := _SYMBOL_FIRST.fullmatch(spelled):
        return f"{match[1]}{int(match[2])}"
    if match := _NUMBER_FIRST.fullmatch(spelled):
        return f"{match[2]}{int(match[1])}"
    return None


@lru_cache(maxsize=1024)
def parse_species(text: object) -> Species:
    """The nuclide that `text` names, or an InputError that says what is wrong with the name."""
    import periodictable

    elements = {element.symbol.lower(): element for element in periodictable.elements if element.number > 0}
    name = canonical_name(text)
    if name in _NUCLEONS:
        return _NUCLEONS[name]
    if name is None:
        word = str(text).strip().lower()
        if word in _PARTICLES:
            raise InputError(f"species {text!r} needs an element and a mass number; did you mean {_PARTICLES[word]!r}?")
        if word in ("n", "neutron"):
            raise InputError(f"species {text!r}: write 'neut' for free neutrons, or 'n14' for nitrogen")
        for symbol, element in elements.items():
            if word in (symbol, element.name):
                raise InputError(f"species {text!r} needs a mass number; did you mean '{symbol}{round(element.mass)}'?")
        raise InputError(f"{text!r} is not a species: give an element and a mass number, as in 'c12'")

    symbol = name.rstrip("0123456789")
    mass_number = int(name[len(symbol) :])
    if symbol not in elements:
        raise InputError(f"species {text!r}: there is no element {symbol.capitalize()!r}")
    element = elements[symbol]
    lightest = min(element.isotopes)
    heaviest = max(*element.isotopes, int(_CRUST_MASS_TO_CHARGE * element.number))
    if not lightest <= mass_number <= heaviest:
        raise InputError(
            f"species {text!r} is an impossible isotope: {element.name} (Z = {element.number}) has mass numbers "
            f"{lightest} to {heaviest}; did you mean '{symbol}{round(element.mass)}'?"
        )
    return Species(name, element.number, mass_number)
