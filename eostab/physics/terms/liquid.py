"""The ion liquid in a rigid background. Each function gives F/(N_i kT) for one species."""

from math import log, pi, sqrt

from eostab.autodiff.cold_thermal import ColdThermal, zero
from eostab.autodiff.taylor import Taylor, either, power_sum
from eostab.physics.plasma import Ion

# A₁, A₂, B₁, B₂, B₃, B₄: Potekhin & Chabrier (2000), Table I, by the Monte Carlo data that each row fits.
LIQUID_FITS = {
    "dewitt_slattery": (-0.9070, 0.62954, 4.56e-3, 211.6, -1.0e-4, 4.62e-3),
    "caillol": (-0.907347, 0.62849, 4.50e-3, 170.0, -8.4e-5, 3.70e-3),
}


def ideal_ions(ion: Ion) -> ColdThermal:
    """Boltzmann gas without spin: 3 ln η − (3/2) ln Γ − 1 − ½ ln(6/π), where η²/Γ = 3Γ/R_S."""
    degeneracy_temperature = 3 * ion.coulomb_temperature / ion.R_S
    return ColdThermal.only_thermal(1.5 * (degeneracy_temperature.log() - ion.plasma.T.log()) - (1 + log(6 / pi) / 2))


def classical_liquid(ion: Ion, fit: str) -> ColdThermal:
    """Potekhin & Chabrier (2000):

    A₁[√(Γ(A₂+Γ)) − A₂ arsinh √(Γ/A₂)] + 2A₃[√Γ − arctan √Γ] + B₁[Γ − B₂ ln(1 + Γ/B₂)] + (B₃/2) ln(1 + Γ²/B₄)
    """
    A1, A2, B1, B2, B3, B4 = LIQUID_FITS[fit]
    A3 = -sqrt(3) / 2 - A1 / sqrt(A2)
    gamma = ion.gamma
    root = ion.plasma.sqrt_gamma_e * ion.Z ** (5 / 6)
    beyond_linear = root / (root + (gamma + A2).sqrt())  # [√(Γ(A₂+Γ)) − Γ]/A₂
    thermal = (
        A1 * A2 * (beyond_linear - (root / sqrt(A2)).arcsinh())
        + 2 * A3 * (root - root.arctan())
        - B1 * B2 * (gamma / B2).log1p()
        + B3 / 2 * (gamma**2 / B4).log1p()
    )
    return ColdThermal((A1 + B1) * ion.coulomb_temperature, thermal)


def no_quantum_correction(ion: Ion) -> ColdThermal:
    return ColdThermal.only_thermal(zero(ion.plasma.order))


def wigner_kirkwood(ion: Ion) -> ColdThermal:
    """η²/24. It has no limit at T = 0, and counts as thermal."""
    return ColdThermal.only_thermal(ion.eta_to(2) / 24)


def quantum_liquid_bc2022(ion: Ion) -> ColdThermal:
    """Baiko & Chugunov (2022): Σ ln[sinh(C_i η/2)/(C_i η/2)] over three modes."""
    C1 = 0.351 * ion.R_S / (90 + ion.R_S)
    C2 = 0.294
    C3 = (1 - C2**2 - C1**2).sqrt()
    thermal = _oscillator(ion.eta * C1) + _oscillator(ion.eta * C2) + _oscillator(ion.eta * C3)
    return ColdThermal((C1 + C2 + C3) * ion.plasma_temperature / 2, thermal)


def _oscillator(z: Taylor) -> Taylor:
    """ln[(1 − exp(−z))/z], which is ln[sinh(z/2)/(z/2)] without its zero-point part z/2."""
    return either(
        z.value < 0.02,
        lambda z: power_sum(z, {1: -1 / 2, 2: 1 / 24, 4: -1 / 2880, 6: 1 / 181440}),
        lambda z: ((-z).expm1() / -z).log(),
        z,
    )


QUANTUM_CORRECTIONS = {
    "none": no_quantum_correction,
    "wigner_kirkwood": wigner_kirkwood,
    "bc2022": quantum_liquid_bc2022,
}
