"""Each number and formula that Potekhin & Chabrier (2000) print, beside what this code finds.

tests/theory/test_paper_claims.py asserts the verdicts, and benchmarks/validation.py prints them.

Where the paper prints a number, the bounds are what its digits allow. Where it says that two things are equal, they
are a few times the first term that the comparison neglects, which is named beside the claim.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import paper_formulas as formulas
import paper_surveys as surveys
import phonons

from eostab import theory
from eostab.physics.lattices import LATTICES
from eostab.theory.crystal import debye_einstein_frequencies
from eostab.theory.fits import rigid_fit
from eostab.theory.reciprocal import BRILLOUIN_RADIUS


class Claim(NamedTuple):
    subject: str
    printed: str
    measure: Callable[[], float]
    lowest: float  # the bounds that the printed words allow
    highest: float
    style: str  # how the measured value is shown
    holds: bool = True

    def shown(self, value):
        return "differs by under 1e-08" if abs(value) < 1e-8 else re.sub("^-", "−", self.style.format(value))

    def allows(self, value):
        return self.lowest <= value <= self.highest

    def row(self, value):
        """The cells of the table that benchmarks/validation.py prints."""
        return self.subject, self.printed, self.shown(value), "yes" if self.allows(value) else "**no**"


def exact(subject, measure, tolerance=1e-10, printed="equal"):
    """`measure` gives a relative difference that should vanish. The default allows for rounding alone."""
    return Claim(subject, printed, measure, 0, tolerance, "differs by {:.0e}")


def rounded(subject, printed, measure):
    """A number that should be right to its last printed digit."""
    decimals = len(printed.partition(".")[2])
    half = 0.5 * 10.0**-decimals
    return Claim(subject, printed, measure, float(printed) - half, float(printed) + half, f"{{:.{decimals + 1}f}}")


def percent(subject, printed, measure, highest, lowest=0.0, holds=True):
    """`measure` gives a relative difference, and the bounds are in per cent."""
    return Claim(subject, printed, measure, lowest / 100, highest / 100, "{:.1%}", holds)


def estimate(name, holds=True):
    return Claim(name, "within 0.005%", partial(formulas.estimate_error, name), 0, 5e-5, "{:.4%}", holds)


def _lattice_claims(lattice, alpha, gamma):
    constants = LATTICES[lattice]

    def table_error():
        printed = constants.mu_minus_2, constants.mu_minus_1, constants.mu_1
        return max(abs(value / phonons.moment(lattice, n) - 1) for n, value in zip((-2, -1, 1), printed, strict=True))

    def displacement_error():
        eta = np.geomspace(0.1, 100, 60)
        model = theory.mean_square_displacement(1, eta, lattice=lattice)
        return np.abs(model / phonons.exact_displacement(lattice, 1, eta) - 1).max()

    def solid(statistic, quantum):
        return lambda: statistic(surveys.solid_fit_errors(lattice, quantum))

    return [
        exact(
            f"{lattice}: C_M against Ewald's sum", lambda: abs(constants.madelung - phonons.madelung_constant(lattice))
        ),
        # Half of the last digit of μ₋₂ is 4e-5 of it.
        exact(f"{lattice}: μ₋₂, μ₋₁, μ₁ against the phonon spectrum", table_error, 4e-5, "5 digits or more"),
        rounded(f"{lattice}: α", alpha, lambda: debye_einstein_frequencies(lattice)[0]),
        rounded(f"{lattice}: γ", gamma, lambda: debye_einstein_frequencies(lattice)[1]),
        percent(f"{lattice}: r_T² against the phonon spectrum, worst", "1.6%", displacement_error, 1.65),
        rounded(f"{lattice}: k₁/q_BZ", "0.94", lambda: theory.matching_wavenumber(lattice=lattice) / BRILLOUIN_RADIUS),
        percent(f"{lattice}: classical screening fit, mean error", "1%", solid(np.mean, False), 1),
        percent(
            f"{lattice}: classical screening fit, worst", "3.1%", solid(np.max, False), 3.15, holds=lattice == "fcc"
        ),
        percent(f"{lattice}: quantum screening fit, mean error", "1%", solid(np.mean, True), 1),
        percent(f"{lattice}: quantum screening fit, worst", "3%", solid(np.max, True), 3),
    ]


def _liquid(statistic, method, quantity):
    return lambda: statistic(surveys.liquid_fit_errors(method, quantity))


CLAIMS = [
    # Parameters
    estimate("x_r ≈ 0.014005/r_s"),
    estimate("x_r ≈ 1.0088 (ρ₆Z/A)^(1/3)"),
    estimate("Γ_e ≈ 22.547 x_r/T₆"),
    estimate("1/θ ≈ 5930 (γ_r − 1)/T₆"),
    estimate("θ ≈ 0.543 r_s/Γ_e"),
    estimate("θ ≈ 1/(263 Γ_e)"),
    estimate("η_i ≈ 0.3428 Γ √x_r Z^(−7/6)/√A"),
    estimate("k_TF a_e ≈ √(3Γ_e)"),
    estimate("k_TF a_e ≈ 0.185 (1 + 1/x_r²)^(1/4)", holds=False),
    # One-component plasma
    exact("Small-Γ f_ii against the integral of u_ii, Γ ≤ 0.3", formulas.expansion_error, 1e-5, "5 digits"),
    # The term in Γ^(9/2) is 3e-4 of the whole here, and the next is thirty times smaller.
    exact("Small-Γ u_ii against HNC, Γ = 0.03", partial(surveys.expansion_against_hnc, 0.03), 6e-5, "to order Γ^(9/2)"),
    exact("Liquid u_ii and C_V,ii against automatic differentiation", formulas.liquid_derivative_error),
    # The fit approaches the limit as √Γ, and Γ is 1e-6.
    exact("Liquid f_ii against the Debye-Hückel limit", formulas.ion_debye_hueckel_error, 1e-3, "equal as Γ → 0"),
    Claim("Liquid f_ii at Γ = 1", "near −0.4368", lambda: rigid_fit("ocp_liquid", 1).f, -0.438, -0.436, "{:.4f}"),
    Claim("Γ_m, second row of the liquid fit", "175.0 ± 0.4", theory.melting_coupling, 174.6, 175.4, "{:.2f}"),
    Claim(
        "Γ_m, first row of the liquid fit",
        "175.0 ± 0.4",
        partial(theory.melting_coupling, liquid_fit="dewitt_slattery"),
        174.6,
        175.4,
        "{:.2f}",
    ),
    Claim("C_V of the crystal less the liquid's at Γ = 175", "negative", formulas.cv_jump, -np.inf, 0, "{:.2f} k"),
    # Screening in the liquid. The fit approaches its limits as √Γ = 3e-5 and as Z^(−1/3) = 1e-4.
    exact("Liquid f_ie against the Debye-Hückel limit", formulas.screening_debye_hueckel_error, 1e-4, "equal as Γ → 0"),
    exact(
        "Liquid f_ie against the Thomas-Fermi limit, Z = 1e12",
        partial(formulas.thomas_fermi_error, "screening_liquid"),
        5e-4,
        "equal as Z → ∞",
    ),
    percent("Liquid f_ie against screened HNC, mean", "1 to 3%", _liquid(np.mean, "hnc", "f"), 3),
    percent("Liquid u_ie against screened HNC, mean", "1 to 3%", _liquid(np.mean, "hnc", "u"), 3),
    percent("Liquid f_ie against screened HNC, worst", "4.3%", _liquid(np.max, "hnc", "f"), 4.35, holds=False),
    percent("Liquid u_ie against screened HNC, worst", "4.3%", _liquid(np.max, "hnc", "u"), 4.35, holds=False),
    percent("Liquid f_ie against Galam-Hansen, mean", "1 to 3%", _liquid(np.mean, "perturbation", "f"), 3, holds=False),
    percent("Liquid u_ie against Galam-Hansen, mean", "1 to 3%", _liquid(np.mean, "perturbation", "u"), 3),
    percent("Liquid f_ie against Galam-Hansen, worst", "4.3%", _liquid(np.max, "perturbation", "f"), 4.35, holds=False),
    percent("Liquid u_ie against Galam-Hansen, worst", "4.3%", _liquid(np.max, "perturbation", "u"), 4.35, holds=False),
    percent("Galam-Hansen f_ie against HNC, worst", "2%", partial(surveys.method_gap, "f"), 2.5, holds=False),
    percent("Galam-Hansen u_ie against HNC, worst", "2%", partial(surveys.method_gap, "u"), 2.5, holds=False),
    Claim(
        "1 − 1/ε for ε − 1: change over (k_TF a)³/6",
        "about 1",
        surveys.inverse_change_over_estimate,
        0.8,
        1.2,
        "{:.2f}",
    ),
    percent("1 − 1/ε for ε − 1: change at Γ = 1, Z = 26", "near 40%", surveys.inverse_change_for_iron, 45, 30),
    # The crystal
    *_lattice_claims("bcc", "0.399", "0.899"),
    *_lattice_claims("fcc", "0.413", "0.892"),
    exact("Closed forms of u′, u₀″ and u₁″ against sum and integral", formulas.electrostatic_error),
    Claim("Shortest reciprocal vector over q_BZ, bcc", "about 2", formulas.shortest_vector, 1.5, 2.5, "{:.2f}"),
    percent("Spread of f_ie among the models of S″ at Γ = 3000", "gone", surveys.model_spread, 3, holds=False),
    rounded("a_TF", "0.00352", lambda: formulas.A_TF),
    # The fit approaches the limit as 1.2 Z^(−0.267) = 7e-4, and the lattice sum as Z^(−1/3) = 1%.
    exact(
        "Crystal f_ie against the Thomas-Fermi limit, Z = 1e12",
        partial(formulas.thomas_fermi_error, "screening_solid_pc2000_bcc"),
        3e-3,
        "equal as Z → ∞",
    ),
    percent("Lattice sum against the Thomas-Fermi limit, Z = 1e6", "near", formulas.lattice_thomas_fermi_error, 3),
    Claim("F_ie/F_ii over Z^(2/3), large Z", "0.004", formulas.screening_over_madelung, 0.0035, 0.0045, "{:.4f}"),
    Claim("F_ie/F_tot over Z^(2/3), iron", "0.004", formulas.screening_over_total, 0.001, 0.01, "{:.5f}", holds=False),
    Claim(
        "Rise of Γ_m from x_r = 10 to 1e4, Z = 26", "about 0", surveys.melting_shift_past_x_10, -2, 2, "{:.1f}", False
    ),
    exact("Crystal u_ie and C_V,ie against automatic differentiation", formulas.crystal_derivative_error, 1e-9),
    # Both low-temperature forms neglect a square of T, over T_p or T_F, which is under 1e-8.
    exact("Low-T form of the fit's C_V,ie", formulas.cold_fit_error, 1e-6, "equal as T → 0"),
    Claim(
        "Printed low-T C_V,ie over the derivative of f_ie",
        "1",
        formulas.printed_cv_limit_ratio,
        0.9,
        1.1,
        "{:.2f}",
        False,
    ),
    percent("Fit's low-T C_V,ie against the corrected limit, worst", "agrees", surveys.cold_fit_gap, 10, holds=False),
    percent("C_V,i ≈ 1.6π⁴/(αη_i)³ against the harmonic crystal", "about equal", formulas.debye_law_error, 5),
    exact("C_V,e of degenerate electrons", formulas.electron_cv_error, 1e-6, "equal as T → 0"),
    percent("Exchange C_V against −(α/2π) C_V,e at x_r = 1000", "equal at x_r ≫ 1", formulas.exchange_cv_error, 1),
    Claim("C_V,ee/C_V,e there, with the blend ξ", "−0.001", formulas.blend_cv_share, -0.002, 0, "{:.2f}", False),
    Claim(
        "Least C_V of iron with the blend ξ, an ion",
        "smooth enough",
        surveys.least_blend_cv,
        0,
        np.inf,
        "{:.1f} k",
        False,
    ),
]
