"""Checks on the species, density and options of a phase diagram."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from eostab.composition.mixture import Mixture
from eostab.composition.nuclides import Species
from eostab.errors import InputError
from eostab.inputs.arrays import Array
from eostab.physics.options import resolve_options
from eostab.physics.terms.mixing_correction import refuse_ogata_poles
from eostab.theory.arguments import within
from eostab.theory.failures import FitRangeWarning
from eostab.theory.freezing.energies import PhaseEnergies
from eostab.theory.freezing.trial_crystals import MOST_SPECIES

# From water's density to that of nuclei, in g/cm³. Well inside these, the fits raise errors or warnings of their own.
_DENSITIES = (1.0, 1e14)


def checked_energies(species: Sequence[Species], given: Mapping[str, Any]) -> PhaseEnergies:
    """The physics for `Model`'s options, where `solid_mixing` is "ogata" unless it is given."""
    _check_species(species)
    rule = given.get("solid_mixing")
    options = resolve_options(**{**given, "solid_mixing": "ogata" if rule is None else rule})
    if not options.interactions:
        raise InputError("a phase diagram needs interactions: ideal gases never freeze")
    # These three stand in for the phase diagram in `Model`, which keeps one composition.
    options = replace(options, light_ions="frozen", melting_rise=0.0, melting_width=0.0)
    try:
        refuse_ogata_poles(Mixture(dict.fromkeys(species, 1.0)), replace(options, melting="unmatched"))
    except InputError:
        reason = f"Ogata's mixing rule breaks down for charges as unlike as those of {_names(species)}"
        if rule is not None:
            raise InputError(f"{reason}; the rule 'pc2010' is rough, but finite") from None
        message = f"{reason}. The rule 'pc2010' stands in for it, and the result may be far from the truth"
        warnings.warn(message, FitRangeWarning, stacklevel=3)
        options = replace(options, solid_mixing="pc2010")
    return PhaseEnergies(tuple(map(options.weighed, species)), options)


def _names(species: Sequence[Species]) -> str:
    by_charge = sorted(species, key=lambda nuclide: nuclide.charge)
    return f"{by_charge[0].name} and {by_charge[-1].name}"


def _check_species(species: Sequence[Species]) -> None:
    seen: dict[tuple[int, int], str] = {}
    for nuclide in species:
        if not nuclide.charge:
            raise InputError("free neutrons take no part in freezing: give the ions alone")
        if twin := seen.get((nuclide.charge, nuclide.mass_number)):
            raise InputError(f"{twin} and {nuclide.name} are the same nuclide: the species must differ")
        seen[nuclide.charge, nuclide.mass_number] = nuclide.name
    if len(species) > MOST_SPECIES:
        raise InputError(
            f"at most {MOST_SPECIES} species can freeze together, not {len(species)}: leave out the rarest"
        )


def checked_density(rho: ArrayLike | None, rho_ye: ArrayLike | None) -> Array:
    """Whichever of the two is given, in g/cm³."""
    if rho is not None and rho_ye is None:
        return within("rho", rho, *_DENSITIES)
    if rho_ye is not None and rho is None:
        return within("rho_ye", rho_ye, *_DENSITIES)
    raise InputError("give the density as either rho or rho_ye, in g/cm^3")
