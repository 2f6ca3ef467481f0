"""The classical liquid of one species in a rigid background, as F/(N_i kT)."""

from math import sqrt

from eostab.autodiff.cold_thermal import ColdThermal
from eostab.physics.plasma import Ion
from eostab.physics.term_kinds import SpeciesTerm

# A₁, A₂, B₁, B₂, B₃, B₄: Potekhin & Chabrier (2000), Eq. (15) and Table I, by the Monte Carlo data that each row fits.
LIQUID_FITS = {
    "dewitt_slattery": (-0.9070, 0.62954, 4.56e-3, 211.6, -1.0e-4, 4.62e-3),
    "caillol": (-0.907347, 0.62849, 4.50e-3, 170.0, -8.4e-5, 3.70e-3),
}


def classical_liquid(ion: Ion, fit: str) -> ColdThermal:
    """Potekhin & Chabrier (2000), Eq. (16):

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


TERM = SpeciesTerm(
    "classical_liquid",
    "classical ion-ion correlation (liquid)",
    liquid=lambda ion, options: classical_liquid(ion, options.liquid_fit),
)
