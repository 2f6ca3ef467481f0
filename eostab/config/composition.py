"""The compositions that a table spans, and how a config describes them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from eostab.composition.nuclides import Species, canonical_name, parse_species
from eostab.config.axes import Axis, Tolerances, decimal, read_fraction, read_fraction_axis
from eostab.config.document import Entry, plain_key
from eostab.errors import InputError, did_you_mean
from eostab.inputs import ROUNDING_BELOW_ZERO, SUM_TOLERANCE, Array

MAX_AXES = 3
MAX_SPECIES = 32
_KEYS = ("axes", "fixed", "balance")


@dataclass(frozen=True)
class CompositionSpace:
    """Species that vary, species that do not, and the one that takes the rest. Names are canonical (`c12`)."""

    axes: dict[str, Axis]
    fixed: dict[str, float]
    balance: str | None

    @property
    def species(self) -> tuple[Species, ...]:
        """In the file's order: axes, fixed, balance."""
        return tuple(map(parse_species, [*self.axes, *self.fixed, *([self.balance] if self.balance else [])]))

    def mass_fractions(self) -> Array:
        """[node, species], with the last axis fastest."""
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
        if not self.balance:
            return dict(self.fixed)
        axes = {name: axis.as_yaml() for name, axis in self.axes.items()}
        return {"axes": axes, "fixed": dict(self.fixed), "balance": self.balance}


def _species_name(spelled: str) -> str:
    if plain_key(spelled) in _KEYS:
        raise InputError(f"{spelled!r} belongs directly under 'composition'; check its indentation")
    return parse_species(spelled).name


def _key_or_species(spelled: str) -> str:
    if plain_key(spelled) in _KEYS:
        return plain_key(spelled)
    if canonical_name(spelled) is None and (hint := did_you_mean(spelled, _KEYS)):
        raise InputError(f"unknown key {spelled!r:.40}{hint}")
    return _species_name(spelled)


def _read_species(entry: Entry) -> str:
    with entry.located():
        return _species_name(entry.text())


def read_composition(entry: Entry, tolerances: Tolerances) -> CompositionSpace:
    if not (entry.is_mapping or entry.is_list or entry.is_empty):
        return CompositionSpace({}, {_read_species(entry): 1.0}, None)
    plain = entry.mapping(_key_or_species)
    axes, fixed = (plain.pop(key).mapping(_species_name) if key in plain else {} for key in ("axes", "fixed"))
    balance = plain.pop("balance", None)
    balance_name = _read_species(balance) if balance else None

    named = [*axes.items(), *fixed.items(), *plain.items(), *([(str(balance_name), balance)] if balance else [])]
    seen: dict[str, Entry] = {}
    for name, place in named:
        if name in seen:
            place.fail(f"{name} is repeated; it is also {seen[name].key} on line {seen[name].line}")
        seen[name] = place
    if not named:
        entry.fail("name at least one species, as in {c12: 0.5, o16: 0.5}")
    if len(named) > MAX_SPECIES:
        entry.fail(f"{len(named)} species are more than the limit of {MAX_SPECIES}")
    if len(axes) > MAX_AXES:
        entry.fail(f"{len(axes)} axes are more than the limit of {MAX_AXES}")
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
            )
    elif space.axes:
        entry.fail("'balance' is missing: with axes, one species must take what is left")
    elif abs(total - 1) > SUM_TOLERANCE:
        hint = "; correct them, or name a 'balance' species for the rest" if total < 1 else ""
        entry.fail(f"the mass fractions must sum to 1, but {terms} = {total:.10g}{hint}")
