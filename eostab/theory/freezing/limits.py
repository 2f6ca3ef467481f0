"""Where the two coexisting phases are outside the ranges of the fits."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from eostab.definitions.flags import Flag
from eostab.physics.validity import range_flags
from eostab.theory.freezing.energies import COUPLING_RANGE, PhaseEnergies, normalised
from eostab.theory.freezing.tangent import Coexistence

_TRACE = 1e-3  # a species with a smaller share of the ions in both phases is not reported, as in `Model`'s flags
_NEVER_FREEZES = 1e12  # a `gamma_melt` that has the liquid's range checked at any coupling


def causes_for_doubt(energies: PhaseEnergies, found: Coexistence) -> dict[str, NDArray[np.bool_]]:
    """Each cause that holds for some liquid, in words, with the liquids for which it holds."""
    freezes = np.isfinite(found.T)
    causes = {"the fits give no freezing point, so the results are NaN": ~freezes}
    if freezes.any():
        for cause, holds in _range_causes(energies, Coexistence(*(values[freezes] for values in found))).items():
            causes[cause] = np.zeros_like(freezes)
            causes[cause][freezes] = holds
    return {cause: holds for cause, holds in causes.items() if holds.any()}


def _range_causes(energies: PhaseEnergies, found: Coexistence) -> dict[str, NDArray[np.bool_]]:
    lowest, highest = COUPLING_RANGE
    couplings = energies.coulomb_temperatures(found.rho_ye) / found.T[:, None]
    shares = np.maximum(normalised(found.liquid / energies.charges), normalised(found.crystal / energies.charges))
    causes: dict[str, NDArray[np.bool_]] = {}
    for species, coupling, present in zip(energies.species, couplings.T, shares.T > _TRACE, strict=True):
        light = f"the light species {species.name} has a coupling below {lowest:g}, outside the crystal's fits"
        heavy = f"{species.name} has a coupling above {highest:g}, outside the liquid's fits"
        causes |= {light: present & (coupling < lowest), heavy: present & (coupling > highest)}

    options = replace(energies.options, melting="unmatched", gamma_melt=_NEVER_FREEZES)
    for phase, c in {"liquid": found.liquid, "crystal": found.crystal}.items():
        flags = range_flags(found.rho_ye, found.T, energies.mixture(c), options, phase == "crystal")
        # ANHARMONIC_RANGE says no more than the check of each coupling above.
        for flag in (flag for flag in Flag if flag != Flag.ANHARMONIC_RANGE):
            causes[f"the {phase} has the flag {flag.name}"] = np.uint32(flags) & int(flag) != 0
    return causes


def anywhere(causes: dict[str, NDArray[np.bool_]], count: int) -> NDArray[np.bool_]:
    """Whether any cause holds, for each of `count` liquids."""
    return np.any([np.zeros(count, bool), *causes.values()], axis=0)
