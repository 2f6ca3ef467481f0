"""Which nuclides take part in an equilibrium, and the Y_e that they can reach. This needs no nuclear data."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from eostab.composition.names import canonical_name
from eostab.composition.networks import NETWORKS
from eostab.composition.nuclides import Species, canonical_key, parse_species
from eostab.errors import InputError, OutOfRangeError, did_you_mean
from eostab.inputs.arrays import Array, describe_first
from eostab.physics.equilibrium.solver import YE_ROUNDING

MOST_NUCLIDES = 3000
_LEAST_YE = 1e-9  # with free neutrons. The protons' chemical potential loses a digit for each decade of Y_e.

# The network `nse`. Of each element up to selenium it has the isotopes from the lightest to the heaviest that reaches a
# mass fraction of 1e-3, for ρ from 1e5 to 1e11 g/cm³, T from 3e9 to 3e10 K and Y_e from 0.4 to 0.55.
_NSE_ISOTOPES = (
    "h1-3 he3-4 li6-6 c12-12 o16-16 ne20-20 mg24-25 al26-29 si27-32 p29-35 s30-37 cl31-38 ar32-43 k35-47 ca36-51 "
    "sc41-54 ti42-55 v43-57 cr44-59 mn47-63 fe48-65 co50-68 ni51-72 cu55-75 zn56-78 ga60-81 ge60-83 as70-85 se77-87"
)
_NSE = [
    f"{symbol}{A}"
    for symbol, least, most in re.findall(r"([a-z]+)(\d+)-(\d+)", _NSE_ISOTOPES)
    for A in range(int(least), int(most) + 1)
]
_NAMED = NETWORKS | {"nse": ("neut", *_NSE)}


def read_network(equilibrium: Any) -> tuple[Species, ...]:
    """The distinct nuclides in a network's name, or in a list of nuclides and such names, in their order."""
    listed = getattr(equilibrium, "unique_nuclei", equilibrium)  # a network of pynucastro
    if isinstance(listed, str):
        listed = listed.replace(",", " ").split()
    if not isinstance(listed, Iterable) or hasattr(listed, "items"):
        raise InputError(
            f"equilibrium must be a list of nuclides, as in ['neut', 'h1', 'he4', 'ni56'], or the name of a network "
            f"such as 'nse', not {equilibrium!r:.60}"
        )
    nuclides: dict[tuple[int, int], Species] = {}
    for item in listed:
        for species in map(parse_species, _members(item)):
            nuclides.setdefault(species.nuclide, species)
    if not any(charge for charge, _ in nuclides):
        raise InputError("equilibrium needs at least one charged nuclide, or the name of a network such as 'nse'")
    if len(nuclides) > MOST_NUCLIDES:
        raise InputError(f"{len(nuclides)} nuclides in equilibrium are more than the limit of {MOST_NUCLIDES}")
    return tuple(nuclides.values())


def _members(item: Any) -> tuple[str, ...]:
    if isinstance(item, str):
        if (name := item.strip().lower().replace("approx", "aprox")) in _NAMED:
            return _NAMED[name]
        if canonical_name(item) is None and did_you_mean(name, _NAMED):
            raise InputError(f"there is no network {item!r:.40}; the networks are {', '.join(_NAMED)}")
    return (canonical_key(item),)


def network_name(names: tuple[str, ...]) -> str | list[str]:
    """The name of the network that has just these nuclides, or else their list."""
    return next((name for name, members in _NAMED.items() if members == names), list(names))


def ye_range(nuclides: Iterable[Species]) -> tuple[float, float]:
    """The least and greatest Y_e of any mixture of the nuclides."""
    ratios = [species.charge / species.mass_number for species in nuclides]
    return max(min(ratios), _LEAST_YE), max(ratios)


def refuse_unreachable(ye: Array, nuclides: Iterable[Species]) -> None:
    least, greatest = ye_range(nuclides)
    if np.any(bad := ~((ye >= least - YE_ROUNDING) & (ye <= greatest + YE_ROUNDING))):
        reach = f"Y_e from {least:.12g} to {greatest:.12g}" if least < greatest else f"only Y_e = {least:.12g}"
        raise OutOfRangeError(f"{describe_first('ye', ye, bad)}: these nuclides reach {reach}")
