"""What a config says about the cube: the values at nodes that a table holds for people, and that no lookup reads."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from eostab.composition.nuclides import counterpart, parse_species
from eostab.config.axes import Axis
from eostab.config.composition import CompositionSpace
from eostab.config.document import Entry
from eostab.definitions.quantities import CUBE_QUANTITIES, usual_quantities
from eostab.errors import InputError, one_of

# Each key under `cube`, with its row in the manual.
KEYS = {
    "every": "4 keeps every fourth node of `log_rho` and `log_T`, and the last.",
    "points_per_decade": "Thins the nodes to this spacing, in place of `every`",
    "species": "Keeps only these species of a species table. In equilibrium, adds their mass fractions.",
    "mass_fractions": "`true` adds the mass fraction of every nuclide in equilibrium.",
    "quantities": "Keeps only these variables, and `flags`",
    "shares": "`true` adds each term's share of F, e, P, s and c_V, as in `cv_harmonic`.",
    "plasma_parameters": "`true` adds `r_s`, `x_r`, `theta` and `Tp_over_T`.",
}
# The attributes of a State that a cube has unless its config names fewer.
STATE_VARIABLES = tuple(name for name in CUBE_QUANTITIES if name not in ("rho", "T"))
_IN_EQUILIBRIUM = usual_quantities(["ye"])[2:]


@dataclass(frozen=True)
class Cube:
    """The keys under `cube`."""

    every: int = 1
    points_per_decade: float | None = None
    species: tuple[str, ...] = ()  # empty for all the charged ones
    quantities: tuple[str, ...] = STATE_VARIABLES
    shares: bool = False
    plasma_parameters: bool = False
    mass_fractions: bool = False

    def thinned(self, axis: Axis) -> Axis:
        """The cube's nodes along `log_rho` or `log_T`. Both ends are always among them."""
        if axis.points is None:
            return axis
        if self.points_per_decade:
            return Axis(axis.min, axis.max, min(axis.points, axis.points_at(self.points_per_decade)))
        if self.every == 1:
            return axis
        kept = (*axis.nodes().tolist()[: -1 : self.every], axis.max)
        return Axis(axis.min, axis.max, len(kept), kept)

    def as_yaml(self) -> dict[str, Any]:
        """The keys that thin the cube appear only if they are used, so that release 1.0 can read all other configs."""
        thinning = {
            "every": self.every if self.every > 1 else None,
            "points_per_decade": self.points_per_decade,
            "species": list(self.species),
            "mass_fractions": self.mass_fractions,
            "quantities": list(self.quantities) if self.quantities != STATE_VARIABLES else None,
        }
        used = {key: value for key, value in thinning.items() if value}
        return used | {"shares": self.shares, "plasma_parameters": self.plasma_parameters}


def _read_names(entry: Entry, name_of: Callable[[str], str]) -> tuple[str, ...]:
    names = []
    for spelled, place in entry.names():
        with place.located():
            names.append(name_of(spelled))
    if not names:
        entry.fail("the list is empty; leave the key out to have them all")
    return tuple(dict.fromkeys(names))


def _read_species(entry: Entry, composition: CompositionSpace) -> tuple[str, ...]:
    if not (composition.any_mixture or composition.equilibrium):
        entry.fail("only a species table has species in its cube; for such a table, put 'species' under 'composition'")

    def name_of(spelled: str) -> str:
        species = parse_species(spelled)
        if not (species.charge or composition.equilibrium):
            raise InputError("the cube holds pure species, and neutrons alone are no plasma")
        name = counterpart(species.name, composition.equilibrium) if composition.equilibrium else species.name
        if name not in composition.listed + composition.equilibrium:
            raise InputError(f"{species.name} is not one of the table's species")
        return name

    return _read_names(entry, name_of)


def _read_quantities(entry: Entry, known: tuple[str, ...]) -> tuple[str, ...]:
    """Every cube has the flags, so that no value in it is silently wrong."""
    named = _read_names(entry, lambda spelled: one_of("a quantity", spelled.replace("-", "_"), known))
    return tuple(name for name in known if name in named or name == "flags")


def read_cube(fields: dict[str, Entry], composition: CompositionSpace) -> Cube:
    """`fields` are the entries under `cube`."""
    switches = ("shares", "plasma_parameters", "mass_fractions")
    given: dict[str, Any] = {name: fields[name].switch() for name in switches if name in fields}
    if given.get("mass_fractions") and not composition.equilibrium:
        fields["mass_fractions"].fail("only a table with 'equilibrium' has mass fractions to add to its cube")
    given["quantities"] = _IN_EQUILIBRIUM if composition.equilibrium else STATE_VARIABLES
    if entry := fields.get("every"):
        if "points_per_decade" in fields:
            entry.fail("give only one of every and points_per_decade")
        given["every"] = entry.whole_number()
        if given["every"] < 1:
            entry.fail(f"must be 1 or more, not {given['every']}; 4 keeps every fourth node")
    if entry := fields.get("points_per_decade"):
        given["points_per_decade"] = entry.number()
        if given["points_per_decade"] <= 0:
            entry.fail(f"must be above 0, not {given['points_per_decade']:g}")
    if entry := fields.get("species"):
        given["species"] = _read_species(entry, composition)
    if entry := fields.get("quantities"):
        given["quantities"] = _read_quantities(entry, given["quantities"])
    return Cube(**given)
