"""Turns the compositions that callers pass into checked mass fractions."""

from collections.abc import Container, Iterable, Mapping
from typing import Any

import numpy as np

from eostab.composition.nuclides import Species, parse_species
from eostab.errors import InputError
from eostab.inputs.arrays import ROUNDING_BELOW_ZERO, SUM_TOLERANCE, Array, as_array, common_shape, describe_first


def as_mapping(composition: Any) -> dict[str, Any]:
    """A composition as a plain dict that is not empty. Its names and values are not checked, and a dict is not copied.

    It may be the name of one species; any mapping, an xarray Dataset among them; a pandas Series by species; a
    DataArray with a dimension `species`; or a DataFrame, astropy table or structured array with a column for each.
    """
    given = composition if type(composition) is dict else _without_repeats(_items(composition))
    if not given:
        raise InputError(
            "the composition must map species to mass fractions, as in {'c12': 0.5, 'o16': 0.5}, or name one species, "
            f"not {composition!r:.60}"
        )
    return given


def refuse_repeat(name: str, earlier: Container[str]) -> None:
    """Two spellings can give one name, and the second value would then silently replace the first."""
    if name in earlier:
        raise InputError(f"the composition names {name} twice")


def _items(composition: Any) -> Iterable[tuple[Any, Any]]:
    if isinstance(composition, str):
        return [(composition, 1.0)]
    if isinstance(composition, Mapping):
        return composition.items()
    if "species" in getattr(composition, "indexes", ()):
        names = composition.indexes["species"]
        return [(name, composition.isel(species=place, drop=True)) for place, name in enumerate(names)]
    if names := getattr(composition, "colnames", None) or getattr(getattr(composition, "dtype", None), "names", None):
        return [(name, composition[name]) for name in names]
    return composition.items() if hasattr(composition, "iloc") else ()


def _without_repeats(items: Iterable[tuple[Any, Any]]) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for name, value in items:
        refuse_repeat(name, given)
        given[name] = value
    return given


def mass_fractions(composition: Any) -> dict[Species, Array]:
    """A composition, checked and normalised, in new arrays of one shape. `h1` and `prot` stay apart."""
    fractions: dict[Species, Array] = {}
    by_name: dict[str, Array] = {}
    for text, value in as_mapping(composition).items():
        species = parse_species(text)
        refuse_repeat(species.name, by_name)
        values = as_array(f"the mass fraction of {species.name}", value)
        bad = ~((values >= -ROUNDING_BELOW_ZERO) & (values <= 1 + SUM_TOLERANCE))
        if bad.any():
            raise InputError(f"mass fraction {describe_first(species.name, values, bad)}: it must be between 0 and 1")
        fractions[species] = by_name[species.name] = np.maximum(values, 0.0)

    common_shape(by_name)
    total = np.asarray(sum(fractions.values()))
    bad = np.abs(total - 1) > SUM_TOLERANCE
    if bad.any():
        raise InputError(f"mass fractions must sum to 1, but their {describe_first('sum', total, bad)}")
    _require_charge(fractions, total)
    return {species: np.asarray(values / total) for species, values in fractions.items()}


def _require_charge(fractions: dict[Species, Array], total: Array) -> None:
    if all(species.charge for species in fractions):
        return
    charged = sum((values for species, values in fractions.items() if species.charge), np.zeros(total.shape))
    if (bad := charged == 0).any():
        raise InputError(
            f"mass fraction {describe_first('neut', total, bad)}: matter with no charged species is not a plasma"
        )
