"""Which columns a lookup gives, from the names that the user asks for."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from eostab.composition.nuclides import parse_species
from eostab.definitions.quantities import COMPOSITION_DERIVATIVES, CUBE_QUANTITIES, QUANTITIES, Quantity
from eostab.errors import InputError
from eostab.profiles.choices import split_names
from eostab.profiles.column_names import listed, quantity_name
from eostab.state import State

_BY_SPECIES = re.compile(r"(d[Pef])[_/]?dX(?:[_\[(]?([\w-]+)[\])]?)?", re.IGNORECASE)


def requested(quantities: Sequence[str]) -> list[str]:
    """The names in `-q`, as `QUANTITIES` spells them, or as `dP_dX` or `dP_dX_he4`."""
    names = []
    for text in split_names(quantities):
        if match := _BY_SPECIES.fullmatch(text):
            derivative = quantity_name(f"{match[1]}_dX", COMPOSITION_DERIVATIVES)
            names.append(f"{derivative}_{parse_species(match[2]).name}" if match[2] else derivative)
        else:
            names.append(quantity_name(text))
    return names


def by_species(name: str) -> tuple[str, str] | None:
    """("dP_dX", "he4") for `dP_dX_he4`; None for any other kind of name."""
    derivative, _, species = name.rpartition("_")
    return (derivative, species) if derivative in COMPOSITION_DERIVATIVES else None


def result_names(wanted: Sequence[str], composition: Sequence[str]) -> list[str]:
    """The quantities to compute, with `dP_dX` as one for each species of the `composition`."""
    if "abar" in composition and any(name in COMPOSITION_DERIVATIVES or by_species(name) for name in wanted):
        raise InputError(
            "an average ion has no derivatives by species; ask for dP_dabar, dP_dzbar, de_dabar or de_dzbar"
        )
    if "abar" not in composition and (by_means := [name for name in wanted if name.endswith(("_dabar", "_dzbar"))]):
        raise InputError(f"{by_means[0]} needs an average ion, as in -x abar=12,zbar=6; species have dP_dX and de_dX")
    names = ["rho", "T"]
    for name in wanted or CUBE_QUANTITIES:
        names += [f"{name}_{species}" for species in composition] if name in COMPOSITION_DERIVATIVES else [name]
    # Flags are never left out: without them a clamped or unstable point would look like any other.
    return [*dict.fromkeys(name for name in names if name != "flags"), "flags"]


def read_results(state: State, names: Sequence[str]) -> dict[str, Any]:
    results = {}
    for name in names:
        if parts := by_species(name):
            derivatives = getattr(state, parts[0])
            if parts[1] not in derivatives:
                raise InputError(f"there is no {name}: the species are {listed(list(derivatives))}")
            results[name] = derivatives[parts[1]]
        else:
            results[name] = getattr(state, name)
    return results


def labels(names: Sequence[str]) -> Mapping[str, Quantity]:
    """The units and meaning of each column that is not a mass fraction."""
    found = {name: QUANTITIES[name] for name in names if name in QUANTITIES}
    for name in names:
        if parts := by_species(name):
            label = COMPOSITION_DERIVATIVES[parts[0]]
            symbol = rf"{label.symbol[:-1]}_\mathrm{{{parts[1]}}}$"
            found[name] = Quantity(label.units, label.long_name, symbol)
    return found
