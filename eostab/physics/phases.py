"""The terms that make up each phase, averaged over the species, and the melting line between the phases."""

from collections.abc import Callable
from typing import Any

from eostab.autodiff.cold_thermal import ColdThermal, total
from eostab.autodiff.switches import fade
from eostab.autodiff.taylor import VALUE, Order, Taylor
from eostab.composition.mixture import Mixture
from eostab.physics.lattices import LATTICES
from eostab.physics.mixture import liquid_mixing_correction, solid_mixing_correction
from eostab.physics.options import Options
from eostab.physics.plasma import Ion, Plasma, electron_coulomb_temperature
from eostab.physics.terms.crystal import ANHARMONIC_CORRECTIONS, ANHARMONIC_CUBIC, harmonic_crystal
from eostab.physics.terms.liquid import QUANTUM_CORRECTIONS, classical_liquid, ideal_ions
from eostab.physics.terms.screening import liquid_screening, solid_screening

Terms = dict[str, ColdThermal]  # F/(N_i kT), by the names in `shares.TERMS`


def liquid_terms(plasma: Plasma, mixture: Mixture, options: Options) -> Terms:
    terms = _averaged(
        plasma,
        mixture,
        ideal_ions=ideal_ions,
        classical_liquid=lambda ion: classical_liquid(ion, options.liquid_fit),
        quantum_liquid=QUANTUM_CORRECTIONS[options.quantum_liquid],
        screening=liquid_screening,
    )
    if options.mixing_corrections and len(mixture.by_charge) > 1:
        terms["mixing_correction"] = liquid_mixing_correction(plasma, mixture)
    return terms


def solid_terms(plasma: Plasma, mixture: Mixture, options: Options) -> Terms:
    lattice = LATTICES[options.lattice]
    terms = _averaged(
        plasma,
        mixture,
        harmonic=lambda ion: harmonic_crystal(ion, lattice),
        anharmonic=ANHARMONIC_CORRECTIONS[options.anharmonic],
        screening=lambda ion: solid_screening(ion, lattice, options.solid_screening),
    )
    if options.stabilize:
        terms["anharmonic"] *= anharmonic_weight(mixture, options)
    if options.mixing_corrections and len(mixture.by_charge) > 1:
        terms["mixing_correction"] = solid_mixing_correction(plasma, mixture, options.solid_mixing)
    return terms


def melting_temperature(rho_ye: Any, mixture: Mixture, options: Options) -> Any:
    """The temperature at which ⟨Γ⟩ = Γ_m, K. Matter is solid at and below it. It is 0 if nothing freezes."""
    if options.melting == "none":
        return 0.0 * rho_ye
    return electron_coulomb_temperature(rho_ye) * mixture.coupling_factor / options.gamma_melt


def melting_line(rho_ye: Any, mixture: Mixture, options: Options, order: Order) -> Plasma:
    """The plasma at melting. Its first variable moves along the line, and its second in ln T off the line."""
    return Plasma(rho_ye, melting_temperature(rho_ye, mixture, options), order, T_slope=1 / 3)


def liquid_minus_solid(plasma: Plasma, mixture: Mixture, options: Options) -> Taylor:
    """(F_liquid − F_solid)/(N_i k), K, before any shift."""
    gap = total(liquid_terms(plasma, mixture, options).values()) - total(solid_terms(plasma, mixture, options).values())
    return gap.cold + gap.thermal * plasma.T


def melting_shift(plasma: Plasma, mixture: Mixture, options: Options) -> ColdThermal:
    """What the solid's F gains so that it meets the liquid's on the melting line."""
    along_line = Order(plasma.order.x, 0, plasma.order.x)
    gap = liquid_minus_solid(melting_line(plasma.rho_ye, mixture, options, along_line), mixture, options)
    return ColdThermal.only_cold(gap.truncated(plasma.order))


def latent_heat(line: Plasma, mixture: Mixture, options: Options, order: Order) -> Taylor:
    """(E_liquid − E_solid)/(N_i kT) along a `melting_line`, as a series of this order in ln ρ."""
    gap = liquid_minus_solid(line, mixture, options)
    jump = -gap.y_coefficient(1, order)
    if options.melting == "unmatched":
        jump = jump + gap.y_coefficient(0, order)
    return jump / line.T.y_coefficient(0, order)


def latent_heat_is_negative(rho_ye: Any, mixture: Mixture, options: Options) -> Any:
    if options.stabilize or options.melting == "none":
        return False
    return latent_heat(melting_line(rho_ye, mixture, options, Order(0, 1, 1)), mixture, options, VALUE).value < 0


def anharmonic_weight(mixture: Mixture, options: Options) -> Any:
    """For `stabilize`: 1, unless the Γ⁻³ term of light ions gives the crystal over 2k per ion of entropy at melting.

    That is more than any latent heat, and can reach 1e5 k, too much to take back without a negative pressure.
    """
    entropy = (
        4
        * ANHARMONIC_CUBIC[options.anharmonic]
        * (mixture.coupling_factor / options.gamma_melt) ** 3
        * mixture.mean(lambda Z: Z**-5)
    )
    return fade(entropy - 2)


def _averaged(plasma: Plasma, mixture: Mixture, **terms: Callable[[Ion], ColdThermal]) -> Terms:
    ions = plasma.ions(mixture)
    return {name: total(term(ion) * x for ion, x in ions) for name, term in terms.items()}
