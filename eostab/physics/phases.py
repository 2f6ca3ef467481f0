"""The terms of each phase: the electrons', each ion's, and their means over a mixture."""

from math import log
from typing import Any

import numpy as np

from eostab.autodiff.cold_thermal import ColdThermal, Terms, added, total
from eostab.autodiff.dual import value_of
from eostab.autodiff.switches import ONSET, fade, step
from eostab.autodiff.taylor import Taylor, polynomial, where
from eostab.composition.mixture import Mixture
from eostab.physics.options import Options
from eostab.physics.plasma import Ion, Plasma
from eostab.physics.term_kinds import ElectronTerm, MixtureTerm, SpeciesTerm
from eostab.physics.terms import terms_of

# A mobile ion is part of the crystal above this coupling of its own, and wholly liquid below a third of it.
_FROZEN_COUPLING, _THAW_FACTOR = 175.0, 3.0
_THIN_BLEND_WIDTH = 0.1  # in r_s


def electron_terms(plasma: Plasma, options: Options, ideal_gas: bool = True) -> Terms:
    """F/(N_e kT) of each term that belongs to the electrons; without `ideal_gas`, of their interactions alone."""
    return {
        term.name: plasma.restore(term.formula(plasma.plain, options))
        for term in terms_of(ElectronTerm)
        if (ideal_gas if term.ideal else options.interactions)
    }


def ion_terms(ion: Ion, options: Options, solid: bool) -> Terms:
    """F/(N_i kT) of each term of one species alone, in one phase, as the fits give it."""
    return {
        term.name: formula(ion, options)
        for term in terms_of(SpeciesTerm)
        if (formula := term.solid if solid else term.liquid) and (term.ideal or options.interactions)
    }


def mobile_ion_terms(ion: Ion, options: Options) -> Terms:
    """eostab's own form for an ion in a crystal, which keeps its liquid's c_V where it would not freeze alone.

    Above the temperature T_b at which its own Γ is 175, F = (1 − w) F_solid + w (F_liquid − G). G is the tangent in T
    of F_liquid − F_solid at T_b, and w rises from 0 to 1 at 3 T_b. The cold parts of F_liquid − G are the crystal's.
    """
    plasma, solid = ion.plasma, ion_terms(ion, options, True)
    T_b = ion.coulomb_temperature / _FROZEN_COUPLING
    u = (plasma.T / T_b).log() / log(_THAW_FACTOR)
    if np.all(value_of(u.value) < 1e-6):
        return solid
    at_T_b = Ion(plasma.line_through(T_b.value), ion.Z, ion.A)
    gap = (total(ion_terms(at_T_b, options, False).values()) - total(ion_terms(at_T_b, options, True).values())).thermal
    tangent = gap.y_coefficient(0, plasma.order) + gap.y_coefficient(1, plasma.order) * (1 - T_b / plasma.T)

    liquid = ion_terms(ion, options, False) | {"melting_shift": ColdThermal.only_thermal(-tangent)}
    u = where(u.value < 1, where(u.value > 0, u, 0.0), 1.0)
    thawed, frozen = _smooth_step(u), _smooth_step(1 - u)
    if options.stabilize:
        # In thin hydrogen the phases' fits differ so much that w makes c_V swing below zero. 1 − (1 − u)⁵ does not.
        thin = step((plasma.r_s - options.guard.thin_r_s - ONSET * options.guard.thin_width) / _THIN_BLEND_WIDTH)
        sooner = thin * (frozen - ((1 - u) ** 2) ** 2 * (1 - u)) * (1.0 * (ion.Z < 2))
        thawed, frozen = thawed + sooner, frozen - sooner
    return added(
        {name: ColdThermal(term.cold, term.thermal * frozen) for name, term in solid.items()},
        {name: ColdThermal.only_thermal(term.thermal * thawed) for name, term in liquid.items()},
    )


def _smooth_step(u: Taylor) -> Taylor:
    """Rises from 0 to 1 as u does, with four continuous derivatives. Its values at u and 1 − u add up to 1."""
    return (u**2) ** 2 * u * polynomial(u, (126, -420, 540, -315, 70))


def mixture_terms(plasma: Plasma, mixture: Mixture, options: Options, solid: bool, cold_mixing: bool = True) -> Terms:
    """F/(N_i kT) of each term in one phase that belongs to the mixture, less the ideal mixing.

    Without `cold_mixing`, the crystal's terms that do not depend on T are left out. They cost a sum over all pairs of
    species, and the melting shift cancels them.
    """
    terms = {}
    for term in terms_of(MixtureTerm):
        formula = term.solid if solid else term.liquid
        wanted = options.interactions and (cold_mixing or not (solid and term.solid_is_cold))
        if formula and wanted and (value := formula(plasma, mixture, options)) is not None:
            terms[term.name] = value
    return terms


def liquid_terms(plasma: Plasma, mixture: Mixture, options: Options) -> Terms:
    """F/(N_i kT) of the ions' terms in the liquid."""
    own = plasma.mean(mixture, lambda ion: ion_terms(ion, options, False))
    return own | mixture_terms(plasma, mixture, options, False)


def solid_terms(plasma: Plasma, mixture: Mixture, options: Options, cold_mixing: bool = True) -> Terms:
    """The same in the crystal, before any shift."""
    mobile = options.light_ions == "mobile"
    own = plasma.mean(mixture, lambda ion: mobile_ion_terms(ion, options) if mobile else ion_terms(ion, options, True))
    if options.stabilize and options.anharmonic_cubic:
        own["anharmonic"] *= anharmonic_weight(mixture, options)
    return own | mixture_terms(plasma, mixture, options, True, cold_mixing)


def melting_coupling(mixture: Mixture, options: Options) -> Any:
    """Γ_m, the ⟨Γ⟩ at which a mixture freezes: `gamma_melt` [1 + a/√(1 + 4a²)], a = `melting_rise` (⟨Z²⟩/⟨Z⟩² − 1).

    This is eostab's own fit to the coupling at which the phases have equal F, with Ogata's rule for the crystal.
    """
    if not options.melting_rise or mixture.has_one_charge:
        return options.gamma_melt
    a = options.melting_rise * (mixture.mean_square_charge / mixture.mean_charge**2 - 1)
    return options.gamma_melt * (1 + a / np.sqrt(1 + 4 * a**2))


def anharmonic_weight(mixture: Mixture, options: Options) -> Any:
    """The factor by which `stabilize` fades out an anharmonic term that runs away; 1 for one that cannot.

    A term −c/Γ³ in F/(N_i kT) has the entropy 4c/Γ³. For light ions among heavy ones that can reach 1e5 k an ion at
    melting, which is too much to take back without a negative pressure.
    """
    inverse_gamma_e = mixture.coupling_factor / melting_coupling(mixture, options)
    entropy = 4 * options.anharmonic_cubic * inverse_gamma_e**3 * mixture.mean(lambda Z: Z**-5)
    return fade(entropy - options.guard.fade_entropy)
