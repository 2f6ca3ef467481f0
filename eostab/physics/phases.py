"""The ions' terms in each phase, averaged over the species, and the melting line between the phases."""

from typing import Any

from eostab.autodiff.cold_thermal import ColdThermal, total
from eostab.autodiff.switches import fade
from eostab.autodiff.taylor import VALUE, Order, Taylor
from eostab.composition.mixture import Mixture
from eostab.physics.options import Options
from eostab.physics.plasma import Plasma, electron_coulomb_temperature
from eostab.physics.term_kinds import ElectronTerm, MixtureTerm, SpeciesTerm
from eostab.physics.terms import terms_of
from eostab.physics.terms.anharmonic import ANHARMONIC_CUBIC

Terms = dict[str, ColdThermal]  # by the names in `shares.TERMS`

# `stabilize` fades the anharmonic term out once it gives the crystal this much entropy at melting, in k an ion.
# That is more than any latent heat.
_FADE_ENTROPY = 2.0


def electron_terms(plasma: Plasma, options: Options, ideal_gas: bool = True) -> Terms:
    """F/(N_e kT) of each term that belongs to the electrons; without `ideal_gas`, of their interactions alone."""
    return {
        term.name: plasma.restore(term.formula(plasma.plain, options))
        for term in terms_of(ElectronTerm)
        if ideal_gas or term.name != "electrons"
    }


def species_terms(plasma: Plasma, mixture: Mixture, options: Options, solid: bool) -> Terms:
    """F/(N_i kT) of each term in one phase that belongs to one species, averaged over the ions."""
    formulas = {term.name: f for term in terms_of(SpeciesTerm) if (f := term.solid if solid else term.liquid)}
    means = plasma.mean(mixture, lambda ion: [formula(ion, options) for formula in formulas.values()])
    return dict(zip(formulas, means, strict=True))


def mixture_terms(plasma: Plasma, mixture: Mixture, options: Options, solid: bool, cold_mixing: bool = True) -> Terms:
    """F/(N_i kT) of each term in one phase that belongs to the mixture, less the ideal mixing.

    Without `cold_mixing`, the crystal's terms that do not depend on T are left out. They cost a sum over all pairs of
    species, and the melting shift cancels them.
    """
    terms = {}
    for term in terms_of(MixtureTerm):
        formula = term.solid if solid else term.liquid
        wanted = cold_mixing or not (solid and term.solid_is_cold)
        if formula and wanted and (value := formula(plasma, mixture, options)) is not None:
            terms[term.name] = value
    return terms


def liquid_terms(plasma: Plasma, mixture: Mixture, options: Options) -> Terms:
    """Both kinds for the liquid."""
    return species_terms(plasma, mixture, options, False) | mixture_terms(plasma, mixture, options, False)


def solid_terms(plasma: Plasma, mixture: Mixture, options: Options, cold_mixing: bool = True) -> Terms:
    """Both kinds for the crystal, before any shift."""
    terms = species_terms(plasma, mixture, options, True) | mixture_terms(plasma, mixture, options, True, cold_mixing)
    if options.stabilize:
        terms["anharmonic"] *= anharmonic_weight(mixture, options)
    return terms


def melting_temperature(rho_ye: Any, mixture: Mixture, options: Options) -> Any:
    """The temperature at which ⟨Γ⟩ = Γ_m, K. Matter is solid at and below it. It is 0 if nothing freezes."""
    T = electron_coulomb_temperature(rho_ye) * mixture.coupling_factor / options.gamma_melt
    return 0 * T if options.melting == "none" else T


def melting_line(rho_ye: Any, mixture: Mixture, options: Options, order: Order) -> Plasma:
    """The plasma at melting. Its first variable moves along the line, and its second in ln T off the line."""
    return Plasma(rho_ye, melting_temperature(rho_ye, mixture, options), order, T_slope=1 / 3)


def liquid_minus_solid(plasma: Plasma, mixture: Mixture, options: Options, cold_mixing: bool = True) -> Taylor:
    """(F_liquid − F_solid)/(N_i k), K, before any shift."""
    liquid = total(liquid_terms(plasma, mixture, options).values())
    gap = liquid - total(solid_terms(plasma, mixture, options, cold_mixing).values())
    return gap.cold + gap.thermal * plasma.T


def melting_shift(plasma: Plasma, mixture: Mixture, options: Options, cold_mixing: bool) -> ColdThermal:
    """What the sum of `solid_terms` gains so that it meets the liquid's on the melting line."""
    line = melting_line(plasma.rho_ye, mixture, options, Order(plasma.order.x, 0, plasma.order.x))
    return ColdThermal.only_cold(liquid_minus_solid(line, mixture, options, cold_mixing).truncated(plasma.order))


def latent_heat(line: Plasma, mixture: Mixture, options: Options, order: Order) -> Taylor:
    """The fits' own (E_liquid − E_solid)/(N_i kT) along a `melting_line`, as a series of this order in ln ρ."""
    unmatched = options.melting == "unmatched"
    gap = liquid_minus_solid(line, mixture, options, cold_mixing=unmatched)
    jump = -gap.y_coefficient(1, order)
    if unmatched:
        jump = jump + gap.y_coefficient(0, order)
    return jump / line.T.y_coefficient(0, order)


def latent_heat_is_negative(rho_ye: Any, mixture: Mixture, options: Options) -> Any:
    if options.stabilize or options.melting == "none":
        return False
    return latent_heat(melting_line(rho_ye, mixture, options, Order(0, 1, 1)), mixture, options, VALUE).value < 0


def anharmonic_weight(mixture: Mixture, options: Options) -> Any:
    """The factor by which `stabilize` fades out an anharmonic term that runs away; 1 for a bounded term.

    A term −c/Γ³ in F/(N_i kT) has the entropy 4c/Γ³. For light ions among heavy ones that can reach 1e5 k an ion at
    melting, which is too much to take back without a negative pressure.
    """
    mean_inverse_cube = (mixture.coupling_factor / options.gamma_melt) ** 3 * mixture.mean(lambda Z: Z**-5)
    return fade(4 * ANHARMONIC_CUBIC[options.anharmonic] * mean_inverse_cube - _FADE_ENTROPY)
