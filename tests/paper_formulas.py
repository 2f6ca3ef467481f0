"""The closed forms and estimates of Potekhin & Chabrier (2000), as printed, and their differences from the code."""

import numpy as np
from scipy.integrate import quad
from scipy.special import erf

import eostab
from eostab import theory
from eostab.autodiff.cold_thermal import zero
from eostab.autodiff.taylor import SECOND
from eostab.constants import (
    ATOMIC_MASS,
    BOLTZMANN,
    CHARGE_SQUARED,
    ELECTRON_MASS,
    ELECTRON_REST_ENERGY,
    FINE_STRUCTURE,
    GAS_CONSTANT,
)
from eostab.physics.plasma import Plasma
from eostab.physics.terms.exchange import relativistic_exchange
from eostab.physics.thermodynamics import state_functions
from eostab.theory.dielectric import kohn_wavenumber
from eostab.theory.fits import density_parameter, fit, quantum_parameter, rigid_fit
from eostab.theory.reciprocal import BRILLOUIN_RADIUS, bragg_rule

A_TF = 54 / 175 * (12 / np.pi) ** (1 / 3) * FINE_STRUCTURE
CARBON = {"c12": 1.0}
PAPER = eostab.Model("pc2000", melting="unmatched", pairs=False, radiation=False)
LIQUID_ROWS = {
    "ocp_liquid_dewitt_slattery": (-0.9070, 0.62954, 4.56e-3, 211.6, -1.0e-4, 4.62e-3),
    "ocp_liquid": (-0.907347, 0.62849, 4.50e-3, 170.0, -8.4e-5, 3.70e-3),
}
SOLID_ROWS = {"bcc": (1.1866, 0.684, 17.9, 41.5, 0.205), "fcc": (1.1857, 0.663, 17.1, 40.0, 0.212)}


def worst(found, expected):
    return np.abs(np.divide(found, expected) - 1).max()


def estimate_error(name):
    """For carbon, at a state far inside the limit that the estimate is for."""
    limits = {
        "θ ≈ 0.543 r_s/Γ_e": (1e-6, 1e3),
        "θ ≈ 1/(263 Γ_e)": (5e24, 1e9),
        "k_TF a_e ≈ √(3Γ_e)": (1e-6, 1e7),
    }
    rho, T = limits.get(name, (1e6, 1e5))
    r_s, x, coupling, theta, eta = PAPER.plasma_parameters(rho, T, CARBON)
    gamma_e, T6 = coupling / 6 ** (5 / 3), T / 1e6

    def k_tf_a_e():
        n_e = rho / 2 / ATOMIC_MASS
        below, above = BOLTZMANN * T * PAPER.evaluate(rho * np.array([1 - 1e-4, 1 + 1e-4]), T, CARBON).eta
        return np.sqrt(4 * np.pi * CHARGE_SQUARED * 2e-4 * n_e / (above - below)) * (4 * np.pi / 3 * n_e) ** (-1 / 3)

    pairs = {
        "x_r ≈ 0.014005/r_s": (0.014005 / r_s, x),
        "x_r ≈ 1.0088 (ρ₆Z/A)^(1/3)": (1.0088 * (rho / 2e6) ** (1 / 3), x),
        "Γ_e ≈ 22.547 x_r/T₆": (22.547 * x / T6, gamma_e),
        "1/θ ≈ 5930 (γ_r − 1)/T₆": (5930 / T6 * (np.sqrt(1 + x**2) - 1), 1 / theta),
        "θ ≈ 0.543 r_s/Γ_e": (0.543 * r_s / gamma_e, theta),
        "θ ≈ 1/(263 Γ_e)": (1 / (263 * gamma_e), theta),
        "η_i ≈ 0.3428 Γ √x_r Z^(−7/6)/√A": (0.3428 * coupling * np.sqrt(x / 12) * 6 ** (-7 / 6), eta),
        "k_TF a_e ≈ √(3Γ_e)": (np.sqrt(3 * gamma_e), k_tf_a_e()),
        "k_TF a_e ≈ 0.185 (1 + 1/x_r²)^(1/4)": (0.185 * (1 + x**-2) ** 0.25, k_tf_a_e()),
    }
    return worst(*pairs[name])


def expansion_error():
    G = np.geomspace(1e-4, 0.3, 20)
    log = np.log(G)
    u = -np.sqrt(3) / 2 * G**1.5 - 3 * G**3 * (3 / 8 * np.log(3 * G) + np.euler_gamma / 2 - 1 / 3)
    u -= G**4.5 * (1.6875 * np.sqrt(3) * log - 0.23511)
    f = -(G**1.5) / np.sqrt(3) - G**3 * (3 / 8 * log + 0.24225) - G**4.5 * (0.64952 * log - 0.19658)
    return worst([f, u], theory.weak_coupling_expansion(G))


def liquid_derivative_error():
    G, errors = np.geomspace(0.01, 300, 30), []
    for name, (A1, A2, B1, B2, B3, B4) in LIQUID_ROWS.items():
        A3 = -np.sqrt(3) / 2 - A1 / np.sqrt(A2)
        u = G**1.5 * (A1 / np.sqrt(G + A2) + A3 / (G + 1)) + B1 * G**2 / (G + B2) + B3 * G**2 / (G**2 + B4)
        cv = G**1.5 / 2 * (A3 * (G - 1) / (G + 1) ** 2 - A1 * A2 / (G + A2) ** 1.5)
        cv += G**2 * (B3 * (G**2 - B4) / (G**2 + B4) ** 2 - B1 * B2 / (G + B2) ** 2)
        found = rigid_fit(name, G)
        errors.append(worst([u, cv], [found.u, found.cv]))
    return max(errors)


def ion_debye_hueckel_error():
    return worst(rigid_fit("ocp_liquid", 1e-6).f, -(1e-6**1.5) / np.sqrt(3))


def screening_debye_hueckel_error():
    """Debye and Hückel's −(κa)³/9 for ions and electrons together, less that of each alone."""
    Z, coupling = np.array([1, 6, 26]), 1e-9
    ions, electrons = 3 * coupling, 3 * coupling / Z  # (κa)²
    expected = -((ions + electrons) ** 1.5 - ions**1.5 - electrons**1.5) / 9
    return worst(fit("screening_liquid", Z, 0.01, coupling).f, expected)


def thomas_fermi_error(name):
    """Salpeter's −(18/175)(k_TF a)² Γ. The crystal's fit is for any x_r, the liquid's for Z r_s³ ≪ 1."""
    Z, x, coupling = 1e12, 1e5, 1e32
    return worst(fit(name, Z, x, coupling).f, -A_TF * Z ** (2 / 3) * np.hypot(1, 1 / x) * coupling)


def lattice_thomas_fermi_error():
    return worst(theory.crystal_screening(1e6, 1, 1e20), -A_TF * 1e4 * np.sqrt(2) * 1e20)


def cv_jump():
    crystal = rigid_fit("harmonic_bcc", 175).cv + rigid_fit("anharmonic_classical", 175).cv
    return crystal - 1.5 - rigid_fit("ocp_liquid", 175).cv


def electrostatic_error():
    G, eta = np.array([500, 2000]), np.array([[0.1], [10]])
    r, k1 = np.sqrt(theory.mean_square_displacement(G, eta)), theory.matching_wavenumber()
    elastic = G * (-0.895929255682 + r**2 / 2 + np.sqrt(3 / np.pi) / (2 * r))
    u0 = -np.sqrt(3 / np.pi) * G / (2 * r)
    u1 = k1**3 / (18 * np.pi) * eta / np.tanh(eta / 2)
    u1 = u1 - G / np.pi * (k1 - np.sqrt(3 * np.pi) / (2 * r) * erf(r * k1 / np.sqrt(3)))
    return worst(elastic + u0 + u1, theory.electrostatic_energy(G, eta))


def shortest_vector():
    return theory.elastic_structure_factor(10, 200)[0][0] / BRILLOUIN_RADIUS


def screening_over_madelung():
    """Over Z^(2/3), in the limit of large Z, x_r and Γ."""
    return fit("screening_solid_pc2000_bcc", 1e12, 1e5, 1e32).f / (-0.895929 * 1e32) / 1e8


def screening_over_total():
    """Over Z^(2/3), for iron at 1e10 g/cm³ and 1e7 K."""
    shares = PAPER.shares(1e10, 1e7, {"fe56": 1.0})
    return -shares["screening"].free_energy / sum(share.free_energy for share in shares.values()) / 26 ** (2 / 3)


def _solid_fit_parameters(lattice, Z, x):
    a1, a2, a3, a4, q = SOLID_ROWS[lattice]
    s = 1 / (1 + 0.01 * np.log(Z) ** 1.5 + 0.097 / Z**2)
    b1 = 1 - a1 * Z**-0.267 + 0.27 / Z
    b2 = 1 + 2.25 / Z ** (1 / 3) * (1 + a2 * Z**5 + 0.222 * Z**6) / (1 + 0.222 * Z**6)
    A = (a4 / (1 + np.log(Z)) + a3 * x**2) / (1 + (0.395 * np.log(Z) + 0.347 * Z**-1.5) * x**2)
    return 0.00352 * Z ** (2 / 3) * b1 * np.sqrt(1 + b2 / x**2), A, s, q


def crystal_derivative_error():
    Z, x, G = np.meshgrid([1.0, 6, 26, 92], [0.01, 1, 100], [80, 1e3, 3e4])
    errors = []
    for lattice in SOLID_ROWS:
        f_infinity, A, s, q = _solid_fit_parameters(lattice, Z, x)
        q_eta = q * quantum_parameter(Z, x, G, 2 * Z)
        Q = np.hypot(1, q_eta)
        u = -f_infinity * G * (1 + A * (1 - s / Q**2) * (Q / G) ** s)
        cv = f_infinity * s * A * (G / Q) ** (1 - s) * (q_eta**2 - 1 + s) / Q**3
        found = fit(f"screening_solid_pc2000_{lattice}", Z, x, G, 2 * Z)
        errors.append(worst([u, cv], [found.u, found.cv]))
    return max(errors)


def cold_fit_error():
    Z, x, G = 6, 1, 1e8
    f_infinity, A, s, q = _solid_fit_parameters("bcc", Z, x)
    R_S = 12 * ATOMIC_MASS / ELECTRON_MASS * density_parameter(x) * Z ** (7 / 3)
    printed = f_infinity * s * A * (R_S / (3 * q**2)) ** ((1 - s) / 2) / (q * G * np.sqrt(3 / R_S))
    return worst(printed, fit("screening_solid_pc2000_bcc", Z, x, G, 12).cv)


def printed_cv_limit_ratio():
    """For carbon at x_r = 1 and T_p/T = 245, over −T ∂²F/∂T² by differences."""
    Z, x, G = 6, 1, 2e4
    eta, kohn, k1 = quantum_parameter(Z, x, G, 12), kohn_wavenumber(Z), theory.matching_wavenumber()

    def integral(lowest, highest):
        return quad(lambda k: theory.susceptibility(k / kohn, x) * k**2, lowest, highest, epsrel=1e-6)[0]

    rule = bragg_rule("bcc", k1, kohn)
    at_peaks, at_nodes = (theory.susceptibility(k / kohn, x) * k**2 for k in (rule.peaks, rule.nodes))
    lattice_sum = 2 / (3 * np.pi) * (rule.peak_weights @ at_peaks + (rule.weights * (1 - rule.resolved)) @ at_nodes)
    bracket = lattice_sum / 3 - 2 / (9 * np.pi) * (integral(k1, kohn) + integral(kohn, np.inf))

    T = np.array([0.9, 1, 1.1])
    differenced = -np.diff(T * theory.crystal_screening(Z, x, G / T, eta / T), 2)[0] / 0.1**2
    return np.pi**2 / (0.399**3 * eta) * bracket / differenced


def debye_law_error():
    return worst(1.6 * np.pi**4 / (0.399 * 1e4) ** 3, rigid_fit("harmonic_bcc", 1e6, 1e4).cv)


def electron_cv_error():
    rho, T = 1e7, 1e5
    x = PAPER.plasma_parameters(rho, T, CARBON).x_r
    printed = 6 * BOLTZMANN * T / ELECTRON_REST_ENERGY * np.pi**2 * np.hypot(1, x) / x**2
    return worst(printed, PAPER.shares(rho, T, CARBON)["electrons"].cv * 12 / GAS_CONSTANT)


def exchange_cv_error():
    """The relativistic exchange term alone, at x_r = 1000."""
    rho, T = np.array([2e15]), np.array([1e6])
    exchange = relativistic_exchange(Plasma(rho / 2, T, SECOND)) * (GAS_CONSTANT / 2)
    found = state_functions(rho, T, exchange, zero(SECOND))["cv"]
    return worst(-FINE_STRUCTURE / (2 * np.pi) * PAPER.shares(rho, T, CARBON)["electrons"].cv, found)


def blend_cv_share():
    """C_V,ee/C_V,e at the same state, with the blend ξ."""
    shares = PAPER.shares(2e15, 1e6, CARBON)
    return shares["exchange_correlation"].cv / shares["electrons"].cv
