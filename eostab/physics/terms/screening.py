"""Polarisation of the electrons by the ions. Each function gives F/(N_i kT) for one species."""

from math import e, pi, sqrt

import numpy as np

from eostab.autodiff.cold_thermal import ColdThermal
from eostab.autodiff.taylor import Taylor
from eostab.physics.lattices import LATTICES, Lattice
from eostab.physics.plasma import Ion
from eostab.physics.term_kinds import SpeciesTerm


def liquid_screening(ion: Ion) -> ColdThermal:
    """Potekhin & Chabrier (2000), Eqs. (19) and (21):

    −Γ_e (c_DH √Γ_e + c_TF a Γ_e^ν g₁h₁) / (1 + [b √Γ_e + a g₂ Γ_e^ν/r_s] h₂)
    """
    plasma, Z = ion.plasma, ion.Z
    gamma_e, root, r_s, x = plasma.gamma_e, plasma.sqrt_gamma_e, plasma.r_s, plasma.x

    c_DH = Z / sqrt(3) * ((1 + Z) ** 1.5 - 1 - Z**1.5)
    c_TF = 18 / 175 * (12 / pi) ** (2 / 3) * Z ** (7 / 3) * (1 - Z ** (-1 / 3) + 0.2 * Z**-0.5)
    a = 1.11 * Z**0.475
    b = 0.2 + 0.078 * np.log(Z) ** 2
    a_gamma_nu = a * plasma.gamma_e_to(1.16 + 0.08 * np.log(Z))
    g1 = 1 + 0.78 / np.sqrt(Z) * root / (21 + gamma_e * (Z / r_s) ** 3)
    g2_scale = (Z - 1) / 9 * r_s**3 / (1 + 6 * r_s**2)
    g2 = 1 + g2_scale * (1 + 1 / (0.001 * Z**2 + 2 * gamma_e))
    x2 = x**2
    h1 = (1 + x2 / 5) / (1 + 0.18 * Z**-0.25 * x + (0.37 * Z**-0.5 + 1 / 5) * x2)
    h2 = 1 / plasma.lorentz

    ratio = (c_DH * root + a_gamma_nu * g1 * (c_TF * h1)) / (1 + (b * root + a_gamma_nu * g2 / r_s) * h2)
    # The limit at Γ_e → ∞ is approached by powers of Γ_e below 1, so that subtracting it costs few digits.
    limit = c_TF * h1 * r_s / ((1 + g2_scale) * h2)
    return ColdThermal(-limit * plasma.coulomb_temperature, (limit - ratio) * gamma_e)


def solid_screening(ion: Ion, lattice: Lattice, variant: str) -> ColdThermal:
    """Potekhin & Chabrier (2000), Eq. (42): −f_∞(x) Γ [1 + A(x) (Q(η)/Γ)^s], where Q → qη as T → 0."""
    Z, x2 = ion.Z, ion.plasma.x**2
    a1, a2, a3, a4 = lattice.screening_a
    q = lattice.screening_q

    s = 1 / (1 + 0.01 * np.log(Z) ** 1.5 + 0.097 / Z**2)
    b1 = 1 - a1 * Z**-0.267 + 0.27 / Z
    b2 = 1 + 2.25 / Z ** (1 / 3) * (1 + a2 * Z**5 + 0.222 * Z**6) / (1 + 0.222 * Z**6)
    b3 = a4 / (1 + np.log(Z))
    b4 = 0.395 * np.log(Z) + 0.347 * Z**-1.5
    f_infinity = 0.00352 * Z ** (2 / 3) * b1 * (1 + b2 / x2).sqrt()
    A = (b3 + a3 * x2) / (1 + b4 * x2)

    static = -f_infinity * ion.coulomb_temperature
    zero_point = static * A * (q * ion.plasma_temperature / ion.coulomb_temperature) ** s
    log_growth = _LOG_Q_SQUARED_OVER_Y[variant](q**2 * ion.eta_to(2))
    return ColdThermal(static + zero_point, zero_point * (s / 2 * log_growth).expm1() / ion.plasma.T)


def _quantum_factor_pc2000(y: Taylor) -> Taylor:
    """ln(Q²/y) for Q² = 1 + y, with y = (qη)²."""
    return (1 / y).log1p()


def _quantum_factor_pc2010(y: Taylor) -> Taylor:
    """ln(Q²/y) for Potekhin & Chabrier's (2010) Q² = ln(1 + e^y)/ln(e − (e − 2)e^−y), safe from overflow."""
    decay = (-y).exp()
    return (decay.log1p() / y).log1p() - ((2 / e - 1) * decay).log1p().log1p()


_LOG_Q_SQUARED_OVER_Y = {"pc2000": _quantum_factor_pc2000, "pc2010": _quantum_factor_pc2010}

TERM = SpeciesTerm(
    "screening",
    "electron screening of the ions",
    liquid=lambda ion, _: liquid_screening(ion),
    solid=lambda ion, options: solid_screening(ion, LATTICES[options.lattice], options.solid_screening),
)
