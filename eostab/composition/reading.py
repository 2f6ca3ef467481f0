"""The door through which every composition comes: whatever its form, it leaves as a `Given`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from eostab.composition.names import MEAN_NAMES
from eostab.composition.nuclides import Species, canonical_key, parse_species
from eostab.errors import InputError
from eostab.inputs.arrays import (
    ROUNDING_BELOW_ZERO,
    SUM_TOLERANCE,
    Array,
    Composition,
    as_array,
    common_shape,
    describe_first,
    refuse_crossed_dimensions,
)


class Given(dict[str, Array]):
    """A composition that has been read: mass fractions by canonical name, or else some of abar, zbar and ye.

    Its arrays broadcast together, and may be the caller's own. Their values are not checked, since which ones are
    wrong depends on the model or the table's policy.
    """

    @property
    def has_means(self) -> bool:
        return next(iter(self), None) in MEAN_NAMES


def read_composition(
    composition: Composition, order: Sequence[str] = (), beside: Mapping[str, Any] | None = None
) -> Given:
    """Read anything that `by_name` takes. `beside` has the call's other inputs, whose labels must fit its own."""
    if isinstance(composition, Given):
        return composition
    named = by_name(composition, order)
    refuse_crossed_dimensions(beside or {}, named)
    given = Given(
        (name, as_array(name if name in MEAN_NAMES else f"the mass fraction of {name}", value))
        for name, value in named.items()
    )
    common_shape(given)
    return given


def by_name(composition: Composition, order: Sequence[str] = ()) -> dict[str, Any]:
    """A composition's values, with any labels and units that they have, by canonical name.

    It may be the name of one species; any mapping, such as an xarray Dataset or a Composition of pynucastro; a pandas
    Series by species; a DataArray with a coordinate `species`; or a DataFrame, astropy table or structured array with
    a column for each. Where an `order` of species is known, it may also be a plain array [..., species].
    """
    named = without_repeats((canonical_key(key), value) for key, value in _items(composition, order))
    if not named:
        raise InputError(
            "the composition must map species to mass fractions, as in {'c12': 0.5, 'o16': 0.5}, or name one species, "
            f"not {composition!r:.60}"
        )
    means = [name for name in named if name in MEAN_NAMES]
    if means and len(means) < len(named):
        other = next(name for name in named if name not in means)
        raise InputError(
            f"the composition has both {means[0]!r} and {other!r}: give either mass fractions, "
            "or 'abar' with 'zbar' or 'ye'"
        )
    return named


def without_repeats(items: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """Two spellings can give one name, and in a plain dict the second value would silently replace the first."""
    named: dict[str, Any] = {}
    for name, value in items:
        if name in named:
            raise InputError(f"the composition names {name} twice")
        named[name] = value
    return named


def _items(composition: Any, order: Sequence[str]) -> Iterable[tuple[Any, Any]]:
    if isinstance(composition, str):
        return [(composition, 1.0)]
    if isinstance(composition, Mapping) or hasattr(type(composition), "iloc"):
        return composition.items()
    if "species" in getattr(composition, "indexes", ()):
        names = composition.indexes["species"]
        return [(name, composition.isel(species=place, drop=True)) for place, name in enumerate(names)]
    if names := getattr(composition, "colnames", None) or getattr(getattr(composition, "dtype", None), "names", None):
        return [(name, composition[name]) for name in names]
    is_array = isinstance(composition, list | tuple) or hasattr(composition, "__array__")
    return _in_order(composition, order) if order and is_array else ()


def _in_order(composition: Any, order: Sequence[str]) -> Iterable[tuple[str, Any]]:
    if not hasattr(composition, "dims"):
        composition = as_array("the mass fractions", composition)
    elif "species" in composition.dims:
        composition = composition.transpose(..., "species")
    elif composition.dims and composition.dims[-1] in composition.indexes:
        # Its labels may name the species in another order, or be those of the points.
        raise InputError(
            f"the composition's last dimension is {composition.dims[-1]!r}; rename the one of its species to 'species'"
        )
    if composition.shape[-1:] != (len(order),):
        hint = "; transpose it" if composition.shape[:1] == (len(order),) else ""
        raise InputError(
            f"an array of mass fractions needs a last axis of {len(order)}, in the order of table.species, but its "
            f"shape is {composition.shape}{hint}"
        )
    return [(name, composition[..., place]) for place, name in enumerate(order)]


def mass_fractions(composition: Composition) -> dict[Species, Array]:
    """A composition, checked and normalised, in new arrays of one shape. `h1` and `prot` stay apart."""
    fractions: dict[Species, Array] = {}
    for name, values in read_composition(composition).items():
        species = parse_species(name)
        bad = ~((values >= -ROUNDING_BELOW_ZERO) & (values <= 1 + SUM_TOLERANCE))
        if bad.any():
            raise InputError(f"mass fraction {describe_first(name, values, bad)}: it must be between 0 and 1")
        fractions[species] = np.maximum(values, 0.0)

    total = np.asarray(sum(fractions.values()))
    bad = np.abs(total - 1) > SUM_TOLERANCE
    if bad.any():
        raise InputError(f"mass fractions must sum to 1, but their {describe_first('sum', total, bad)}")
    _require_charge(fractions, total)
    return {species: np.asarray(values / total) for species, values in fractions.items()}


def read_electron_fraction(composition: Composition) -> Array:
    """Y_e, unchecked, which is all that matter in nuclear statistical equilibrium is given."""
    given = read_composition(composition)
    if list(given) != ["ye"]:
        raise InputError(
            "in nuclear statistical equilibrium the composition is Y_e alone, as in {'ye': 0.47}, "
            f"but this has {', '.join(given):.60}"
        )
    return given["ye"]


def _require_charge(fractions: dict[Species, Array], total: Array) -> None:
    if all(species.charge for species in fractions):
        return
    charged = sum((values for species, values in fractions.items() if species.charge), np.zeros(total.shape))
    if (bad := charged == 0).any():
        raise InputError(
            f"mass fraction {describe_first('neut', total, bad)}: matter with no charged species is not a plasma"
        )
