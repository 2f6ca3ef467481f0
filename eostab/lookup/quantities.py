"""The quantities of a lookup, by the names that the user gives them."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from eostab.composition.nuclides import parse_species
from eostab.definitions.quantities import ALL_QUANTITIES, COMPOSITION_DERIVATIVES, LABELS, Quantity, usual_quantities
from eostab.errors import InputError, did_you_mean
from eostab.lookup.choices import listed, split_names
from eostab.state import USUAL_SYMBOLS, State
from eostab.text.characters import squeezed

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
_BY_SPECIES = re.compile(r"(d[Pefs][_/]?dX|mass_fractions)(?:[_\[(]?([\w-]+)[\])]?)?", re.IGNORECASE)


def quantity_name(text: str, known: Iterable[str] = ALL_QUANTITIES) -> str:
    """The one of `known` that `text` names, in any letter case or by its usual symbol."""
    by_spelling = {squeezed(name): name for name in known}
    word = squeezed(text).replace("-", "")
    word = word if word in by_spelling else BY_SPELLING.get(word, word).lower()
    if word not in by_spelling:
        names, meant = list(by_spelling.values()), USUAL_SYMBOLS.get(text) or USUAL_SYMBOLS.get(text.lower(), "")
        hint = " or ".join(repr(name) for name in meant.split() if name in names)
        hint = f"; did you mean {hint}?" if hint else did_you_mean(text, names) or f"; choose from {', '.join(names)}"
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


def requested(quantities: Sequence[str], more: Iterable[str] = ()) -> list[str]:
    """The names in `-q`, as `LABELS` or `more` spell them. One by species may name a species, as `dP_dX_he4` does."""
    names = []
    for text in split_names(quantities):
        match = _BY_SPECIES.fullmatch(text)
        name = quantity_name(match[1].replace("/", "_") if match else text, [*LABELS, *more])
        names.append(f"{name}_{parse_species(match[2]).name}" if match and match[2] else name)
    return names


def by_species(name: str) -> tuple[str, str] | None:
    """("dP_dX", "he4") for `dP_dX_he4`; None for any other kind of name."""
    quantity, _, species = name.rpartition("_")
    return (quantity, species) if quantity in LABELS.keys() - ALL_QUANTITIES.keys() else None


def result_names(wanted: Sequence[str], composition: Sequence[str], nuclides: Sequence[str] = ()) -> list[str]:
    """The quantities to compute, with `dP_dX` as one for each species. `nuclides` are those in equilibrium."""
    names = ["rho", "T"]
    for name in wanted or usual_quantities(composition):
        kind = (by_species(name) or [name])[0]
        if kind in COMPOSITION_DERIVATIVES and {"abar", "ye"} & {*composition}:
            raise InputError(
                f"{name} needs mass fractions; an average ion has dP_dabar, dP_dzbar, de_dabar and de_dzbar"
            )
        if name.endswith(("_dabar", "_dzbar")) and "abar" not in composition:
            raise InputError(f"{name} needs an average ion, as in -x abar=12,zbar=6; species have dP_dX and de_dX")
        if kind == "mass_fractions" and not nuclides:
            raise InputError(f"{name} needs --equilibrium; a table in equilibrium has alpha_fraction and its like")
        each = nuclides if name == "mass_fractions" else composition if name in COMPOSITION_DERIVATIVES else ()
        names += [f"{name}_{species}" for species in each] or [name]
    # Flags are never left out: without them a clamped or unstable point would look like any other.
    return [*dict.fromkeys(name for name in names if name != "flags"), "flags"]


def read_results(state: State, names: Iterable[str]) -> dict[str, Any]:
    results = {}
    for name in names:
        quantity, species = by_species(name) or (name, "")
        values = getattr(state, quantity)
        if species and species not in values:
            raise InputError(f"there is no {name}: the species are {listed(list(values))}")
        results[name] = values[species] if species else values
    return results


def labels(names: Iterable[str]) -> dict[str, Quantity]:
    """The units and meaning of each of `names` that is a quantity."""
    found = {}
    for name in names:
        quantity, species = by_species(name) or (name, "")
        if label := LABELS.get(quantity):
            symbol = rf"{label.symbol[:-1]}_\mathrm{{{species}}}$" if species else label.symbol
            found[name] = Quantity(label.units, label.long_name, symbol)
    return found
