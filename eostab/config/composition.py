"""The compositions that a table spans, and how a config describes them."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from eostab.composition.names import canonical_name
from eostab.composition.networks import NETWORKS
from eostab.composition.nuclides import NEUTRON, Species, counterpart, parse_species
from eostab.config.axes import Axis, Tolerances, decimal, read_fraction, read_fraction_axis
from eostab.config.document import Entry, plain_key
from eostab.config.equilibrium import read_equilibrium
from eostab.config.species_list import means_a_network, read_species_list
from eostab.errors import InputError, did_you_mean
from eostab.inputs.arrays import ROUNDING_BELOW_ZERO, SUM_TOLERANCE, Array

MAX_AXES = 3
MAX_SPECIES = 32  # of an axis table
# Each key under `composition`, with its row in the manual.
KEYS = {
    "species": "The species of a table that serves any mixture of them, or a network's name",
    "axes": f"Up to {MAX_AXES} species that vary. Each has `min`, `max` and `points`, or is a list of values.",
    "fixed": "Species with a constant mass fraction",
    "balance": "The species that takes what the others leave. Axes need one.",
    "equilibrium": "The nuclides, or a network such as `nse`, of a table in nuclear statistical equilibrium",
    "ye": "That table's axis of Y_e: `min`, `max` and `points`, or a list of values",
}
# A table in equilibrium has one "species": all the protons, bound or free. Their fraction is Y_e.
_ALL_PROTONS = Species("ye", 1, 1)
_SPECIES_HINT = "list the species under 'species', as in composition: {species: [neut, he4, ni56]}"


@dataclass(frozen=True)
class CompositionSpace:
    """The compositions of a table. Names are canonical (`c12`).

    An axis table has species that vary, species that do not, and one that takes the rest. A species table has none of
    these, and serves any mixture of the species in `listed`. A table in equilibrium has the one axis "ye".
    """

    axes: dict[str, Axis]
    fixed: dict[str, float]
    balance: str | None
    listed: tuple[str, ...] = ()
    atomic_masses: bool = False  # from the config's physics
    equilibrium: tuple[str, ...] = ()  # the nuclides that are in it

    @property
    def any_mixture(self) -> bool:
        """Whether this is a species table."""
        return bool(self.listed)

    @property
    def species(self) -> tuple[Species, ...]:
        """In the file's order: as listed, or else axes, fixed, balance."""
        if self.equilibrium:
            return (_ALL_PROTONS,)
        names = self.listed or [*self.axes, *self.fixed, *([self.balance] if self.balance else [])]
        species = map(parse_species, names)
        return tuple(map(Species.with_atomic_mass, species) if self.atomic_masses else species)

    @property
    def nuclides(self) -> tuple[Species, ...]:
        """The species that have surfaces in a species table: all but free neutrons and the second of h1 and prot."""
        first: dict[tuple[int, int], Species] = {}
        for species in self.species:
            first.setdefault(species.nuclide, species)
        return tuple(species for species in first.values() if species.charge)

    def mass_fractions(self) -> Array:
        """The nodes of an axis table, [node, species], with the last axis fastest."""
        varying = np.meshgrid(*(axis.nodes() for axis in self.axes.values()), indexing="ij")
        count = varying[0].size if varying else 1
        columns = [values.ravel() for values in varying] + [np.full(count, value) for value in self.fixed.values()]
        if self.balance:
            rest = 1 - sum(columns, np.zeros(count))
            # What rounding leaves of 1 − 0.9 − 0.1 is not a trace of the species.
            columns.append(np.where(rest > 1e-15, rest, 0.0))
        fractions = np.stack(columns, axis=1)
        return fractions if self.axes else fractions / fractions.sum()

    def as_yaml(self) -> dict[str, Any]:
        if self.listed:
            return {"species": list(self.listed)}
        if self.equilibrium:
            return {"equilibrium": list(self.equilibrium), "ye": self.axes["ye"].as_yaml()}
        if not self.balance:
            return dict(self.fixed)
        axes = {name: axis.as_yaml() for name, axis in self.axes.items()}
        return {"axes": axes, "fixed": dict(self.fixed), "balance": self.balance}


def _species_name(spelled: str) -> str:
    if plain_key(spelled) in KEYS:
        raise InputError(f"{spelled!r} belongs directly under 'composition'; check its indentation")
    if plain_key(spelled) in NETWORKS:
        raise InputError(f"{spelled!r} is a network; for any mixture of it, write 'species: {plain_key(spelled)}'")
    species = parse_species(spelled)
    if species == NEUTRON:
        raise InputError(f"free neutrons need a species table: {_SPECIES_HINT}")
    return species.name


def _key_or_species(spelled: str) -> str:
    if plain_key(spelled) == "y_e":
        return "ye"
    if plain_key(spelled) in KEYS:
        return plain_key(spelled)
    if canonical_name(spelled) is None and (hint := did_you_mean(spelled, KEYS)):
        raise InputError(f"unknown key {spelled!r:.40}{hint}")
    return _species_name(spelled)


def _read_species(entry: Entry) -> str:
    with entry.located():
        return _species_name(entry.text())


def read_composition(entry: Entry, tolerances: Tolerances) -> CompositionSpace:
    if entry.is_list:
        entry.fail("expected mass fractions, as in {c12: 0.5, o16: 0.5}, or for any mixture {species: [c12, o16]}")
    if not (entry.is_mapping or entry.is_empty):
        if plain_key(entry.text()) == "nse":
            entry.fail(
                "equilibrium needs a range of Y_e: write {equilibrium: nse, ye: {min: ..., max: ..., points: ...}}"
            )
        if means_a_network(entry.text()):
            return CompositionSpace({}, {}, None, read_species_list(entry))
        return CompositionSpace({}, {_read_species(entry): 1.0}, None)
    plain = entry.mapping(_key_or_species)
    if plain.keys() & {"equilibrium", "ye"}:
        nuclides, axis = read_equilibrium(entry, plain, tolerances)
        return CompositionSpace({"ye": axis}, {}, None, equilibrium=nuclides)
    if "species" in plain:
        for name, place in plain.items():
            if name != "species":
                place.fail(f"{name!r} cannot go with 'species': that table serves any mixture, so remove one of them")
        return CompositionSpace({}, {}, None, read_species_list(plain["species"]))
    axes, fixed = (plain.pop(key).mapping(_species_name) if key in plain else {} for key in ("axes", "fixed"))
    balance = plain.pop("balance", None)
    balance_name = _read_species(balance) if balance else None

    named = [*axes.items(), *fixed.items(), *plain.items(), *([(str(balance_name), balance)] if balance else [])]
    seen: dict[str, Entry] = {}
    for name, place in named:
        if name in seen:
            line = f" on line {seen[name].line}" if seen[name].line else ""
            place.fail(f"{name} is repeated; it is also {seen[name].key}{line}")
        if (twin := counterpart(name, seen)) != name:
            place.fail(f"{name} and {twin} are the same nuclide: add them up, or list both under 'species'")
        seen[name] = place
    if not named:
        entry.fail("name at least one species, as in {c12: 0.5, o16: 0.5}")
    if len(named) > MAX_SPECIES:
        entry.fail(f"{len(named)} species are more than the limit of {MAX_SPECIES}; a table of 'species' takes more")
    if len(axes) > MAX_AXES:
        entry.fail(f"{len(axes)} axes are more than the limit of {MAX_AXES}; {_any_mixture_hint(seen)}")
    for place in plain.values():
        if place.is_mapping or place.is_list:
            place.fail("a species that varies belongs under 'axes'")

    space = CompositionSpace(
        {name: read_fraction_axis(place, tolerances) for name, place in axes.items()},
        {name: read_fraction(place) for name, place in (fixed | plain).items()},
        balance_name,
    )
    _check_sum(space, entry)
    return space


def _any_mixture_hint(names: Iterable[str]) -> str:
    return f"for any mixture of these, write composition: {{species: [{', '.join(names)}]}}"


def _check_sum(space: CompositionSpace, entry: Entry) -> None:
    most = {name: axis.max for name, axis in space.axes.items()} | space.fixed
    total = float(sum(map(decimal, most.values()), Fraction(0)))
    terms = " + ".join(f"{name} {value:.10g}" for name, value in most.items())
    if space.balance:
        # Nodes on an axis must keep their values, so only a single composition can be normalised.
        if total - 1 > (ROUNDING_BELOW_ZERO if space.axes else SUM_TOLERANCE):
            entry.fail(
                f"the balance, {space.balance}, would be negative ({1 - total:.3g}) at {terms}; "
                f"the {'greatest ' if space.axes else ''}mass fractions of the others must sum to 1 or less"
                + (f"; {_any_mixture_hint(s.name for s in space.species)}" if space.axes else "")
            )
    elif space.axes:
        entry.fail("'balance' is missing: with axes, one species must take what is left")
    elif abs(total - 1) > SUM_TOLERANCE:
        hint = "; correct them, or name a 'balance' species for the rest" if total < 1 else ""
        entry.fail(f"the mass fractions must sum to 1, but {terms} = {total:.10g}{hint}")
