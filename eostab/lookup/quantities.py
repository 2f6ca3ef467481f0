"""The quantities of a lookup, by the names that the user gives them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from eostab.composition.nuclides import parse_species
from eostab.definitions.quantities import COMPOSITION_DERIVATIVES, CUBE_QUANTITIES, QUANTITIES, Quantity
from eostab.errors import InputError, did_you_mean
from eostab.inputs.units import squeezed
from eostab.lookup.choices import listed, split_names
from eostab.state import State

# The quantities of which two fix a state, with their spellings as `squeezed` leaves them.
_SPELLINGS = {
    "rho": "rho density dens den d ρ massdensity",
    "T": "t temperature temp",
    "pressure": "pressure p pres press",
    "energy": "energy e eint ener internalenergy einternal specificenergy specintenergy",
    "entropy": "entropy s entr specificentropy",
    "enthalpy": "enthalpy h",
}
STATE_VARIABLES = tuple(_SPELLINGS)
BY_SPELLING = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
# 1e50 is beyond every density, temperature and pressure of a plasma, in cgs.
LARGEST_LOGARITHM = {"log": 50, "ln": 115}
_BY_SPECIES = re.compile(r"(d[Pefs])[_/]?dX(?:[_\[(]?([\w-]+)[\])]?)?", re.IGNORECASE)


def quantity_name(text: str, known: Iterable[str] = QUANTITIES) -> str:
    """The one of `known` that `text` names, in any letter case or by its usual symbol."""
    by_spelling = {squeezed(name): name for name in known}
    word = squeezed(text).replace("-", "")
    word = word if word in by_spelling else BY_SPELLING.get(word, word).lower()
    if word not in by_spelling:
        names = list(by_spelling.values())
        hint = did_you_mean(text, names) or f"; choose from {', '.join(names)}"
        raise InputError(f"there is no quantity {text!r}{hint}")
    return by_spelling[word]


def from_logarithm(label: str, values: Any, logarithm: str | None = "log") -> Any:
    """The numbers, or labelled arrays, whose `logarithm` ("log", "ln" or None) is `values`."""
    if logarithm is None:
        return values
    plain = np.asarray(values, dtype=float)
    if (bad := plain > LARGEST_LOGARITHM[logarithm]).any():
        value = plain[bad][0]
        meant = np.log10(value) if logarithm == "log" else np.log(value)
        raise InputError(
            f"{label} = {value:g} is too large for a logarithm; if that is the value itself, give {meant:.6g}"
        )
    return np.power(10.0, values) if logarithm == "log" else np.exp(values)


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
