"""Nuclides, and the ways that people spell them."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from eostab.composition.names import SHORT_PARTICLE_NAMES, canonical_name, elements
from eostab.errors import InputError

__all__ = ["NEUTRON", "PROTON", "Species", "canonical_name", "commonest_isotope", "elements", "parse_species"]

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


def commonest_isotope(element: Any) -> str:
    """The name of the isotope that is commonest on Earth; for an element that decays, the one nearest its mass."""
    abundance, mass_number = max((isotope.abundance, isotope.isotope) for isotope in element)
    return f"{element.symbol.lower()}{mass_number if abundance else round(element.mass)}"


@lru_cache(maxsize=1024)
def parse_species(text: object) -> Species:
    """The nuclide that `text` names, or an InputError that says what is wrong with the name."""
    name = canonical_name(text)
    if name is None:
        raise InputError(_why_not_a_species(text))
    if name in _NUCLEONS:
        return _NUCLEONS[name]

    symbol = name.rstrip("0123456789")
    mass_number = int(name[len(symbol) :])
    if symbol not in elements():
        raise InputError(f"species {text!r}: there is no element {symbol.capitalize()!r}")
    element = elements()[symbol]
    lightest = min(element.isotopes)
    heaviest = max(*element.isotopes, int(_CRUST_MASS_TO_CHARGE * element.number))
    if not lightest <= mass_number <= heaviest:
        meant = SHORT_PARTICLE_NAMES.get(name) or commonest_isotope(element)
        raise InputError(
            f"species {text!r} is an impossible isotope: {element.name} (Z = {element.number}) has mass numbers "
            f"{lightest} to {heaviest}; did you mean {meant!r}?"
        )
    return Species(name, element.number, mass_number)


def _why_not_a_species(text: object) -> str:
    word = str(text).strip().lower()
    if word == "n":
        return f"species {text!r}: write 'neut' for free neutrons, or 'n14' for nitrogen"
    if word in SHORT_PARTICLE_NAMES:
        return f"species {text!r} needs an element and a mass number; did you mean {SHORT_PARTICLE_NAMES[word]!r}?"
    if word in elements():
        return f"species {text!r} needs a mass number; did you mean {commonest_isotope(elements()[word])!r}?"
    return f"{text!r} is not a species: give an element and a mass number, as in 'c12'"
