"""The ideal gas of electrons and positrons, at any degeneracy and relativity.

It is F_id of the electrons in Potekhin & Chabrier (2000), Eq. (10), but from the Fermi integrals and not from a fit.
"""

from math import pi, prod
from typing import Any

from eostab.autodiff.cold_thermal import ColdThermal, zero
from eostab.autodiff.taylor import Taylor, either, polynomial, power_sum, where
from eostab.constants import BOLTZMANN, COMPTON_LENGTH
from eostab.physics import fermi
from eostab.physics.plasma import REST_TEMPERATURE, Plasma
from eostab.physics.quadrature import fermi_surface_rule
from eostab.physics.term_kinds import ElectronTerm

DENSITY_UNIT = 1 / (3 * pi**2 * COMPTON_LENGTH**3)  # the density at which p_F = m_e c, cm⁻³

# Above this T_F/T, the bottom of the band and the positrons add under exp(−38).
_DEGENERATE = 38.0
# The mean of √(1 + p²) − 1 over the Fermi sphere, by powers of its radius. It gives every digit below 0.25.
_GROUND_SERIES = {2.0 * k: 3 / (2 * k + 3) * prod((0.5 - i) / (i + 1) for i in range(k)) for k in range(1, 14)}


def ideal_electrons(plasma: Plasma, pairs: bool) -> ColdThermal:
    """F/(N_e kT) per net electron, without its rest mass and without −V times `pair_pressure`.

    The cold part is `ground_state` where the gas is degenerate, and zero elsewhere: in thin hot gas the dependence
    on density is far smaller than the rounding error of the ground state.
    """

    def degenerate(x: Taylor, tau: Taylor) -> Taylor:
        thermal = _about_fermi_surface(x, tau)
        return thermal + fermi.neutral_pair_pressure(tau) / x**3 if pairs else thermal

    is_degenerate = plasma.fermi_temperature.value > _DEGENERATE * plasma.T.value
    thermal = either(
        is_degenerate, degenerate, lambda x, tau: fermi.free_energy(x**3, tau, pairs), plasma.x, plasma.tau
    )
    return ColdThermal(where(is_degenerate, ground_state(plasma), 0.0), thermal)


def ground_state(plasma: Plasma) -> Taylor:
    """The kinetic energy per electron at T = 0, over k, in kelvin: 3[xγ(1 + 2x²) − arsinh x]/(8x³) − 1."""
    return REST_TEMPERATURE * either(
        plasma.x.value < 0.25,
        lambda x, _: power_sum(x, _GROUND_SERIES),
        lambda x, gamma: 3 / 8 * (x * gamma * (1 + 2 * x**2) - x.arcsinh()) / x**3 - 1,
        plasma.x,
        plasma.lorentz,
    )


def pair_pressure(T: Taylor) -> Taylor:
    """The pressure of electrons and positrons at zero net charge, dyn/cm²."""
    return fermi.neutral_pair_pressure(T / REST_TEMPERATURE) * T * (DENSITY_UNIT * BOLTZMANN)


def degeneracy(electrons: ColdThermal, T: Taylor) -> Any:
    """η = ∂F/∂N_e over kT, as a series whose highest power of ln ρ is incomplete."""
    f = electrons.whole(T)
    return f + f.d_dx()


def _about_fermi_surface(x: Taylor, tau: Taylor) -> Taylor:
    """(F − F_cold)/(N_e kT) of the degenerate gas, from F = Nμ − PV and an integral about the Fermi surface.

    In units of x²/γ, with q = kT and a level at d above the Fermi energy, the cold gas has the density
    N(d) = (1 + 2d + κd²)^(3/2), where κ = x²/γ². Then for μ at d,

        (F − F_cold)/kT = −(1/q) ∫₀^d (N − 1) − ∫₀^∞ [N(d + qy) − N(d − qy)] dy/(e^y + 1).

    This is stationary in d, so the Sommerfeld expansion of d to q⁴ makes it right to a part in q⁻¹⁰.
    """
    x2 = x**2
    kappa = x2 / (1 + x2)
    q = tau * ((1 + x2).sqrt() / x2)
    q2 = q**2
    # The derivatives of N at d = 0, over the first, which is 3.
    n2, n3, n4 = 1 + kappa, 3 * kappa - 1, 3 * (1 - kappa) ** 2
    first, second = pi**2 / 6, 7 * pi**4 / 360
    d = q2 * (q2 * (first**2 * n2 * (n3 - n2**2 / 2) - second * n4) - first * n2)
    displaced = 3 * d**2 / q * polynomial(d, (1 / 2, n2 / 6, n3 / 24, n4 / 120))

    # N(d ± qy) = (M ± H)^(3/2), and the difference is 2H (2M + S)/√(2M + 2S) with S = √(M² − H²).
    centre = 1 + d * (2 + kappa * d)
    H_over_y = 2 * q * (1 + kappa * d)
    curvature, H2_over_y2 = kappa * q2, H_over_y**2
    excited: Any = 0.0
    for y2, weight in fermi_surface_rule():
        M = centre + curvature * y2
        M_plus_S = M + (M**2 - H2_over_y2 * y2).sqrt()
        excited = excited + (M + M_plus_S) / M_plus_S.sqrt() * (weight * 2**0.5)
    return -displaced - H_over_y * excited


TERM = ElectronTerm(
    "electrons",
    "ideal electrons and positrons",
    lambda plasma, options: ideal_electrons(plasma, options.pairs),
    pressure=lambda T, options: pair_pressure(T) if options.pairs else zero(T.order),
    ideal=True,
)
