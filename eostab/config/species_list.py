"""The species of a species table: nuclides, names of networks, or both in one list."""

import warnings

from eostab.composition.names import canonical_name
from eostab.composition.networks import NETWORKS
from eostab.composition.nuclides import parse_species
from eostab.config.document import Entry
from eostab.errors import InputError, did_you_mean

MAX_LISTED_SPECIES = 1000


def _plain(spelled: str) -> str:
    return spelled.lower().removesuffix(".net").replace("approx", "aprox").replace("_", "").replace("-", "")


def _network_name(spelled: str) -> str:
    return next((name for name in NETWORKS if _plain(name) == _plain(spelled)), _plain(spelled))


def means_a_network(spelled: str) -> bool:
    """Whether this is the name of a network, or looks like a misspelt one."""
    name = _network_name(spelled)
    return name in NETWORKS or (canonical_name(spelled) is None and bool(did_you_mean(name, NETWORKS)))


def _members(spelled: str) -> tuple[str, ...]:
    if not means_a_network(spelled):
        return (parse_species(spelled).name,)
    if (name := _network_name(spelled)) not in NETWORKS:
        raise InputError(f"there is no network {spelled!r:.40}; the networks are {', '.join(NETWORKS)}")
    if name == "aprox21" and "approx" in spelled.lower():
        warnings.warn(
            f"{spelled!r} is MESA's spelling, but the species get the order of Microphysics's aprox21 (h1, he3, he4, "
            "...). To pass MESA's arrays (neut, h1, prot, ...), write mesa_approx21; otherwise write aprox21",
            stacklevel=2,
        )
    return NETWORKS[name]


def read_species_list(entry: Entry) -> tuple[str, ...]:
    """Canonical names, in the order given. A species that a network shares with the rest keeps its first place."""
    if entry.is_mapping:
        entry.fail("expected names without mass fractions, as in [he4, c12, o16]: the table serves any mixture")
    names: dict[str, None] = {}
    typed: dict[str, Entry] = {}
    for spelled, place in entry.names():
        with place.located():
            members = _members(spelled)
        if len(members) == 1:
            if members[0] in typed:
                place.fail_as_repeat(members[0], typed[members[0]])
            typed[members[0]] = place
        names |= dict.fromkeys(members)
    if len(names) > MAX_LISTED_SPECIES:
        entry.fail(f"{len(names)} species are more than the limit of {MAX_LISTED_SPECIES}")
    if not any(parse_species(name).charge for name in names):
        entry.fail("name at least one charged species, as in [he4, c12, o16], or a network such as aprox21")
    return tuple(names)
