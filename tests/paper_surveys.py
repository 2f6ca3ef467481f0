"""The fits of Potekhin & Chabrier (2000) against the calculations behind them, over the ranges that they state."""

from functools import cache

import numpy as np
from paper_formulas import PAPER, worst

from eostab import theory
from eostab.constants import GAS_CONSTANT
from eostab.theory.dielectric import kohn_wavenumber, thomas_fermi_wavenumber
from eostab.theory.fits import CLASSICAL_MASS, fit, is_degenerate, quantum_parameter


@cache
def solid_fit_errors(lattice, quantum):
    charges = [3, 4, 6, 8, 12, 18, 26, 30] if quantum else [1, 2, 3, 4, 6, 8, 12, 18, 26, 40, 60, 92]
    # A scan ten times finer in x_r finds the largest errors at the last two values.
    x_r = [*np.geomspace(0.01, 100, 17), 1.26, 1.58]
    Z, x, coupling = np.meshgrid(charges, x_r, np.geomspace(80, 3e4, 7), indexing="ij")
    A = 2 * Z if quantum else CLASSICAL_MASS
    calculated = theory.crystal_screening(Z, x, coupling, quantum_parameter(Z, x, coupling, A), lattice=lattice)
    return np.abs(fit(f"screening_solid_pc2000_{lattice}", Z, x, coupling, A).f / calculated - 1)


def _degenerate_points(charges, x_r, couplings):
    Z, coupling, x = np.meshgrid(charges, couplings, x_r, indexing="ij")
    kept = is_degenerate(Z, x, coupling)
    return Z[kept], x[kept], coupling[kept]


STRONG_COUPLING = _degenerate_points([1, 2, 6, 12, 26], [0.1, 0.3, 1, 3, 10], [100, 200])
MILD_RELATIVITY = _degenerate_points([1, 6, 26], [0.1, 0.3, 1], [1, 10, 100])


@cache
def _calculated(method, strong):
    return theory.liquid_screening(*(STRONG_COUPLING if strong else MILD_RELATIVITY), method=method)


def liquid_fit_errors(method, quantity):
    fitted = fit("screening_liquid", *STRONG_COUPLING)
    return np.abs(getattr(fitted, quantity) / getattr(_calculated(method, True), quantity) - 1)


def method_gap(quantity):
    return worst(*(getattr(_calculated(method, False), quantity) for method in ("perturbation", "hnc")))


def expansion_against_hnc(coupling):
    return worst(theory.weak_coupling_expansion(coupling).u, theory.solve_hnc(coupling).u)


def inverse_change(Z, x_r, coupling):
    """What f_ie gains when 1 − 1/ε stands for ε − 1 in Galam and Hansen's integral."""
    liquid = theory.solve_hnc(coupling)
    chi = theory.susceptibility(liquid.ka / kohn_wavenumber(Z), x_r)
    at_zero = thomas_fermi_wavenumber(Z, x_r) ** 2 / (3 * coupling)
    return coupling / np.pi * np.trapezoid([at_zero, *liquid.structure_factor * chi**2 / (1 + chi)], dx=liquid.ka[0])


def inverse_change_over_estimate():
    return inverse_change(6, 10, 10) / (thomas_fermi_wavenumber(6, 10) ** 3 / 6)


def inverse_change_for_iron():
    """Relative to the result with 1 − 1/ε."""
    change = inverse_change(26, 10, 1)
    return change / -(theory.liquid_screening(26, 10, 1).f + change)


def model_spread():
    """For carbon, between the two simplified models that the paper draws, over the x_r of its fit."""
    x = np.geomspace(0.01, 100, 9)
    high, middle, low = (
        theory.crystal_screening(6, x, 3000, inelastic=name) for name in ("uncorrelated", "piecewise", "none")
    )
    return ((high - low) / middle).max()


def cold_fit_gap():
    Z, x = np.meshgrid([3, 6, 12, 26], [0.1, 1, 10])
    limit = theory.crystal_screening_cv_limit(Z, x, 1e8, quantum_parameter(Z, x, 1e8, 2 * Z))
    return worst(fit("screening_solid_pc2000_bcc", Z, x, 1e8, 2 * Z).cv, limit)


def melting_shift_past_x_10():
    return theory.melting_coupling(Z=26, x_r=1e4) - theory.melting_coupling(Z=26, x_r=10)


def least_blend_cv():
    """Without pairs and photons, over the band of Γ_e in which the blend sets in."""
    iron, rho = {"fe56": 1.0}, np.geomspace(1e6, 1e10, 9)[:, None]
    gamma_e_at_1_kelvin = PAPER.plasma_parameters(rho, 1.0, iron).coupling / 26 ** (5 / 3)
    return PAPER.evaluate(rho, gamma_e_at_1_kelvin / np.linspace(0.07, 0.2, 200), iron).cv.min() * 56 / GAS_CONSTANT
