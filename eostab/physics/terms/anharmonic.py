"""The anharmonic correction to the crystal of one species, as F/(N_i kT). The fits are for bcc, and serve fcc too."""

from eostab.autodiff.cold_thermal import ColdThermal
from eostab.autodiff.taylor import Taylor, power_sum
from eostab.physics.plasma import Ion
from eostab.physics.term_kinds import SpeciesTerm


def anharmonic_classical(ion: Ion) -> ColdThermal:
    """Farouki & Hamaguchi (1993): −10.9/Γ − 247/(2Γ²) − 1.765e5/(3Γ³)."""
    return ColdThermal.only_thermal(power_sum(ion.gamma, {-1: -10.9, -2: -247 / 2, -3: -1.765e5 / 3}))


def anharmonic_pc2010(ion: Ion) -> ColdThermal:
    """Potekhin & Chabrier (2010): f_classical exp(−0.12 η²/10.9) − 0.12 η²/Γ."""
    cold = -0.12 * ion.plasma_temperature**2 / ion.coulomb_temperature
    return ColdThermal(cold, anharmonic_classical(ion).thermal * (-0.12 / 10.9 * ion.eta_to(2)).exp())


def anharmonic_bc2022(ion: Ion) -> ColdThermal:
    """Baiko & Chugunov (2022):

    [−10/(1 + 0.006η²) − 0.2/(1 + k₁η²) + q₁η²]/Γ − 124 (1 + k₂η⁴)^(3/4)/Γ² + (2.35η⁴ − 2.03e5/3)/Γ³
    """
    q1 = -0.62 / 6
    k1 = -(q1 + 0.06) / 0.2
    k2 = (1.12 / 248) ** (4 / 3)
    eta_over_gamma = ion.plasma_temperature / ion.coulomb_temperature
    cold = ion.coulomb_temperature * power_sum(eta_over_gamma, {2: q1, 3: -124 * k2**0.75, 4: 2.35})

    eta2 = ion.eta_to(2)
    first = -10 / (1 + 0.006 * eta2) - 0.2 / (1 + k1 * eta2)
    second = -124 * k2**0.75 * ion.eta_to(3) * (0.75 * (ion.eta_to(-4) / k2).log1p()).expm1()
    return ColdThermal(cold, (first + (second - 2.03e5 / 3 / ion.gamma) / ion.gamma) / ion.gamma)


def anharmonic_bc2022_bounded(ion: Ion) -> ColdThermal:
    """eostab's own form: the thermal part f of `anharmonic_bc2022` becomes 2 arsinh(f/2), so c_V stays under 11 k."""
    fit = anharmonic_bc2022(ion)
    return ColdThermal(fit.cold, _bounded(fit.thermal))


def runaway(thermal: Taylor) -> Taylor:
    """The part of a fit's thermal free energy that bounding would take away."""
    return thermal - _bounded(thermal)


def _bounded(thermal: Taylor) -> Taylor:
    return 2 * (thermal / 2).arcsinh()


ANHARMONIC_CORRECTIONS = {
    "classical": anharmonic_classical,
    "pc2010": anharmonic_pc2010,
    "bc2022": anharmonic_bc2022,
    "bc2022_bounded": anharmonic_bc2022_bounded,
}


TERM = SpeciesTerm(
    "anharmonic",
    "anharmonic correction (crystal)",
    solid=lambda ion, options: ANHARMONIC_CORRECTIONS[options.anharmonic](ion),
)
