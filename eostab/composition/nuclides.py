"""The nuclides that can exist, by name."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import ceil
from typing import Any

from eostab.composition.masses import atomic_mass
from eostab.composition.names import MEAN_NAMES, SAME_NUCLIDES, SHORT_PARTICLE_NAMES, canonical_name, elements
from eostab.errors import InputError


@dataclass(frozen=True)
class Species:
    """A fully ionised nuclide: its name (`c12`), charge Z and mass number A."""

    name: str
    charge: int
    mass_number: int
    true_mass: float | None = field(default=None, compare=False)

    @property
    def mass(self) -> float:
        """The mass that the physics uses, in m_u: A, unless this came from `with_atomic_mass`."""
        return self.true_mass or float(self.mass_number)

    @property
    def nuclide(self) -> tuple[int, int]:
        """(Z, A). Species that share it, such as h1 and prot, are one to the physics."""
        return self.charge, self.mass_number

    def with_atomic_mass(self) -> "Species":
        """The same species with the mass of its neutral atom."""
        return replace(self, true_mass=atomic_mass(*self.nuclide))


NEUTRON = Species("neut", 0, 1)
# Reaction networks list the protons of photodisintegration apart from hydrogen. The physics pools them.
_NUCLEONS = {species.name: species for species in (NEUTRON, Species("prot", 1, 1), Species("p_nse", 1, 1))}


def commonest_isotope(element: Any) -> str:
    """The name of the isotope that is commonest on Earth; for an element that decays, the one nearest its mass."""
    abundance, mass_number = max((isotope.abundance, isotope.isotope) for isotope in element)
    return f"{element.symbol.lower()}{mass_number if abundance else round(element.mass)}"


def _mass_numbers(element: Any) -> tuple[int, int]:
    """The least and greatest A. The bounds lie just outside the nuclides of reaction networks, and so catch typos."""
    Z = element.number
    proton_rich, neutron_rich = ceil(Z * (1.3 + 0.009 * Z)), int(min(4.2 * Z, 3.5 * Z + 6))
    return min(*element.isotopes, proton_rich), max(*element.isotopes, neutron_rich)


@lru_cache(maxsize=4096, typed=True)
def parse_species(text: object) -> Species:
    """The nuclide that `text` names, or an InputError that says what is wrong with the name."""
    name = canonical_name(text)
    if name is None:
        raise InputError(_why_not_a_species(text))
    if name in _NUCLEONS:
        return _NUCLEONS[name]

    symbol, number = re.split(r"(\d+)", name)[:2]
    mass_number = int(number)
    if symbol not in elements():
        raise InputError(f"species {text!r}: there is no element {symbol.capitalize()!r}")
    element = elements()[symbol]
    lightest, heaviest = _mass_numbers(element)
    if not lightest <= mass_number <= heaviest:
        meant = SHORT_PARTICLE_NAMES.get(name) or commonest_isotope(element)
        raise InputError(
            f"species {text!r} is an impossible isotope: {element.name} (Z = {element.number}) has mass numbers "
            f"{lightest} to {heaviest}; did you mean {meant!r}?"
        )
    return Species(name, element.number, mass_number)


@lru_cache(maxsize=4096, typed=True)
def canonical_key(key: object) -> str:
    """The name that a key of a composition stands for: `he4` for `He-4` or `X_he4`, and `ye` for `Y_e`."""
    if not isinstance(key, str):
        return parse_species(key).name
    mean = key.strip().lower().replace("_", "")
    return mean if mean in MEAN_NAMES else parse_species(re.sub("^[xX]_", "", key)).name


def counterpart(name: str, held: Collection[str]) -> str:
    """The name under which `held` has this species' nuclide, as h1 for prot; else `name` itself."""
    if name in held:
        return name
    return next((other for same in SAME_NUCLIDES if name in same for other in same if other in held), name)


def _why_not_a_species(text: object) -> str:
    word = str(text).strip().lower()
    if word == "x":
        return f"{text!r} is not a species: write X, Y and Z as nuclides, as in h1=0.7,he4=0.28,o16=0.02"
    if word == "n":
        return f"species {text!r}: write 'neut' for free neutrons, or 'n14' for nitrogen"
    if word in SHORT_PARTICLE_NAMES:
        return f"species {text!r} needs an element and a mass number; did you mean {SHORT_PARTICLE_NAMES[word]!r}?"
    if word in elements():
        return f"species {text!r} needs a mass number; did you mean {commonest_isotope(elements()[word])!r}?"
    return f"{text!r} is not a species: give an element and a mass number, as in 'c12'"
