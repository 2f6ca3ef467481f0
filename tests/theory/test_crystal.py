import numpy as np
import phonons
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import erf

from eostab import theory
from eostab.physics.lattices import LATTICES
from eostab.theory.crystal import debye_einstein_frequencies, inelastic_structure_factor
from eostab.theory.dielectric import kohn_wavenumber
from eostab.theory.reciprocal import BRILLOUIN_RADIUS, HANDOVER_WIDTH, bragg_rule

pytestmark = pytest.mark.parametrize("lattice", ["bcc", "fcc"])


def test_shells_are_the_reciprocal_vectors(lattice):
    lengths = np.linalg.norm(phonons.lattice_vectors(lattice, 9)[1], axis=1)
    distinct, counts = np.unique(lengths[lengths < 25].round(9), return_counts=True)
    positions, areas = theory.elastic_structure_factor(25, 300, 2, lattice=lattice)
    np.testing.assert_allclose(positions, distinct, rtol=1e-9)
    # (2π)³ n δ(k − G), averaged over directions.
    expected = (2 * np.pi) ** 3 * 3 / (4 * np.pi) * counts / (4 * np.pi * distinct**2)
    np.testing.assert_allclose(areas, expected * theory.debye_waller_factor(positions, 300, 2, lattice=lattice), 1e-8)


@given(eta=st.floats(1e-4, 300))
def test_displacement_is_the_papers_integral(lattice, eta):
    alpha, gamma = debye_einstein_frequencies(lattice)
    debye = quad(lambda t: t / np.expm1(t), 0, alpha * eta, epsabs=0, epsrel=1e-13)[0]
    einstein = eta / (3 * gamma * np.expm1(gamma * eta))
    expected = (LATTICES[lattice].mu_minus_1 * eta / 2 + einstein + 2 * debye / (alpha**3 * eta)) / 200
    assert theory.mean_square_displacement(200, eta, lattice=lattice) == pytest.approx(expected, rel=1e-12)


def test_displacement_has_the_limits_of_the_exact_spectrum(lattice):
    classical, quantum = theory.mean_square_displacement([200, 1e12], [0, 1e10], lattice=lattice)
    # One unit in the last digit of the paper's moments, such as 12.973 and 2.79855.
    assert 200 * classical == pytest.approx(phonons.moment(lattice, -2), abs=1e-3)
    assert 200 * quantum == pytest.approx(phonons.moment(lattice, -1), abs=1e-5)


def test_inelastic_part_is_piecewise(lattice):
    k1 = theory.matching_wavenumber(lattice=lattice)
    below, above = k1 * (1 - 1e-12), k1
    assert theory.inelastic_structure_factor(below, 200, lattice=lattice) == pytest.approx(k1**2 / 600)
    assert theory.inelastic_structure_factor(below, 200, 3, lattice=lattice) == pytest.approx(
        k1**2 / 400 / np.tanh(1.5)
    )
    expected = 1 - np.exp(-LATTICES[lattice].mu_minus_2 * k1**2 / 600)
    assert theory.inelastic_structure_factor(above, 200, lattice=lattice) == pytest.approx(expected)
    for model, values in {"uncorrelated": [expected] * 2, "truncated": [0, expected], "none": [0, 0]}.items():
        assert inelastic_structure_factor([below, above], 200, lattice=lattice, inelastic=model) == pytest.approx(
            values
        )


@given(coupling=st.floats(500, 1e5), eta=st.floats(1e-3, 10))
def test_electrostatic_energy_is_the_papers_closed_form(lattice, coupling, eta):
    r = np.sqrt(theory.mean_square_displacement(coupling, eta, lattice=lattice))
    k1 = theory.matching_wavenumber(lattice=lattice)
    uncorrelated = coupling * (r**2 / 2 - LATTICES[lattice].madelung)
    small_k = k1**3 / (18 * np.pi) * eta / np.tanh(eta / 2)
    small_k -= coupling / np.pi * (k1 - np.sqrt(3 * np.pi) / (2 * r) * erf(r * k1 / np.sqrt(3)))
    for model, expected in {"uncorrelated": uncorrelated, "piecewise": uncorrelated + small_k}.items():
        energy = theory.electrostatic_energy(coupling, eta, lattice=lattice, inelastic=model)
        assert energy == pytest.approx(expected, rel=1e-11)


def test_static_lattice_sum_gives_the_madelung_constant(lattice):
    energy = theory.electrostatic_energy(1e20, lattice=lattice) / 1e20
    assert energy == pytest.approx(-phonons.madelung_constant(lattice), rel=1e-12)


def test_matching_wavenumber_gives_equipartition(lattice):
    energy = theory.electrostatic_energy(1e6, lattice=lattice) + 1e6 * phonons.madelung_constant(lattice)
    # The next term is of order μ₋₂²/Γ, which is 2e-4.
    assert energy == pytest.approx(1.5, abs=1e-3)
    # The paper prints 0.94 for both lattices.
    assert theory.matching_wavenumber(lattice=lattice) / BRILLOUIN_RADIUS == pytest.approx(0.94, abs=0.005)


@pytest.mark.parametrize(
    ("Z", "x_r", "coupling", "eta"), [(1, 0.01, 80, 0), (6, 1, 200, 5), (26, 100, 1000, 0), (92, 2, 3000, 20)]
)
def test_screening_is_the_plain_sum_and_adaptive_integral(lattice, Z, x_r, coupling, eta):
    kohn, k1 = kohn_wavenumber(Z), theory.matching_wavenumber(lattice=lattice)
    # The Debye-Waller factor is below 1e-30 at the last peak.
    positions, areas = theory.elastic_structure_factor(300, coupling, eta, lattice=lattice)
    elastic = areas @ theory.susceptibility(positions / kohn, x_r)

    def integrand(k):
        return inelastic_structure_factor(k, coupling, eta, lattice=lattice) * theory.susceptibility(k / kohn, x_r)

    pieces = [(0, k1), (k1, kohn), (kohn, 2 * kohn), (2 * kohn, np.inf)]
    inelastic = sum(quad(integrand, *piece, epsabs=0, epsrel=1e-9)[0] for piece in pieces)
    for model, integral in {"piecewise": elastic + inelastic, "none": elastic}.items():
        found = theory.crystal_screening(Z, x_r, coupling, eta, lattice=lattice, inelastic=model)
        assert found == pytest.approx(-coupling / np.pi * integral, rel=1e-8)  # ten times what is asked of quad


@pytest.mark.parametrize("Z", [1, 26, 1000])
@pytest.mark.parametrize("power", [0, 2])
def test_lattice_sum_is_converged_with_no_debye_waller_factor_to_help(lattice, Z, power):
    """The slowest sums that occur, those of f_ie and of its heat capacity, as the hand-over moves out."""
    kohn = kohn_wavenumber(Z)

    def sum_less_mean(width):
        rule = bragg_rule(lattice, 1.0, kohn, width)
        at_peaks, at_nodes = (k**power * theory.susceptibility(k / kohn, 1) for k in (rule.peaks, rule.nodes))
        return rule.peak_weights @ at_peaks - (rule.weights * rule.resolved * (rule.nodes > 1)) @ at_nodes

    assert sum_less_mean(HANDOVER_WIDTH) == pytest.approx(sum_less_mean(3 * HANDOVER_WIDTH), rel=1e-10)
    assert sum_less_mean(HANDOVER_WIDTH) != pytest.approx(sum_less_mean(1.0), rel=1e-7)


@pytest.mark.parametrize(("Z", "x_r"), [(2, 0.1), (6, 1), (26, 10)])
def test_heat_capacity_tends_to_its_limit(lattice, Z, x_r):
    """At fixed density Γ and T_p/T both go as 1/T, and C_V = −T ∂²(Tf)/∂T²."""
    T = np.array([0.9, 1, 1.1])
    coupling, eta = 2e4, 200
    free_energy = T * theory.crystal_screening(Z, x_r, coupling / T, eta / T, lattice=lattice)
    differenced = -np.diff(free_energy, 2)[0] / 0.1**2
    # The limit leaves out terms of relative size (T/αT_p)², which is 2e-4.
    assert theory.crystal_screening_cv_limit(Z, x_r, coupling, eta, lattice=lattice) == pytest.approx(differenced, 1e-3)
