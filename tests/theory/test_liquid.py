import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.interpolate import CubicSpline

from eostab import theory
from eostab.theory.dielectric import kohn_wavenumber, thomas_fermi_wavenumber
from eostab.theory.liquid import solved_liquid


@pytest.mark.parametrize("coupling", [0.01, 0.03, 0.05])
def test_weak_coupling_gives_the_cluster_expansion(coupling):
    """The diagrams that HNC leaves out begin at Γ⁶, so it holds all three terms.

    What remains is smaller than the third term by about Γ^(3/2) ln Γ, which is under 0.04 here.
    """
    liquid = theory.solve_hnc(coupling)
    two, three = (np.array(theory.weak_coupling_expansion(coupling, terms=terms)) for terms in (2, 3))
    assert (np.abs([liquid.f, liquid.u] - three) < 0.2 * np.abs(three - two)).all()


@settings(max_examples=6)
@given(st.floats(-1, 2.6), st.sampled_from([{}, {"Z": 2, "x_r": 0.1}, {"Z": 26, "x_r": 10}]))
def test_energy_is_the_slope_of_the_free_energy(log_coupling, screening):
    below, at, above = (theory.solve_hnc(10**log_coupling * factor, **screening) for factor in (0.999, 1, 1.001))
    # The central difference errs by about the square of its step, 1e-6.
    assert (above.f - below.f) / 0.002 == pytest.approx(at.u, rel=1e-5)


@pytest.mark.parametrize("coupling", [0.1, 10, 300, 1000])
def test_bare_liquid_is_neutral_and_screens_perfectly(coupling):
    liquid = theory.solve_hnc(coupling)
    r, k = liquid.r_over_a, liquid.ka
    assert 3 * np.trapezoid((liquid.pair_distribution - 1) * r**2, r) == pytest.approx(-1, abs=1e-3)
    # The first k is a tenth of the inverse screening length or less, so the term in k⁴ is 1% at most.
    assert liquid.structure_factor[0] == pytest.approx(k[0] ** 2 / (3 * coupling), rel=0.03)
    assert liquid.pair_distribution.min() >= 0
    assert liquid.structure_factor.min() > 0


@pytest.mark.parametrize(("Z", "x_r", "coupling"), [(1, 0.1, 100), (6, 10, 300), (26, 0.1, 1)])
def test_screening_does_not_depend_on_the_grid(Z, x_r, coupling):
    screened, bare = solved_liquid(coupling, Z, x_r, 2), solved_liquid(coupling, Z, None, 2)
    f, u = theory.liquid_screening(Z, x_r, coupling, method="hnc")
    # Far below the 1% at which these results are compared with the fits. u has the coarser rule of integration.
    assert f == pytest.approx(screened.f - bare.f, rel=1e-5)
    assert u == pytest.approx(screened.u - bare.u, rel=1e-3)


@pytest.mark.parametrize(("Z", "x_r", "coupling"), [(1, 0.3, 3), (26, 10, 150), (1e5, 1, 20)])
def test_perturbation_is_the_galam_hansen_integral(Z, x_r, coupling):
    liquid, kohn = theory.solve_hnc(coupling), kohn_wavenumber(Z)
    structure = CubicSpline([0, *liquid.ka], [1 / (3 * coupling), *liquid.structure_factor / liquid.ka**2])
    k = np.linspace(1e-9, 60, 30001)
    near = np.trapezoid(k**2 * structure(k) * theory.susceptibility(k / kohn, x_r), k)
    far = quad(lambda k: theory.susceptibility(k / kohn, x_r), 60, np.inf, epsabs=0, epsrel=1e-6)[0]
    assert theory.liquid_screening(Z, x_r, coupling).f == pytest.approx(-coupling / np.pi * (near + far), rel=1e-5)


@pytest.mark.parametrize("coupling", [1, 10, 100])
def test_weak_screening_adds_the_ring_term_that_the_integral_lacks(coupling):
    """The long waves are in the random-phase limit at any Γ, where their free energy holds the constant (k_TF a)³/9."""
    full, first_order = (theory.liquid_screening(1, 10, coupling, method=name).f for name in ("hnc", "perturbation"))
    k_tf = thomas_fermi_wavenumber(1, 10)
    assert full - first_order == pytest.approx(k_tf**3 / 9, rel=k_tf)  # the next term has one more power of k_TF a


def test_the_two_methods_differ_at_second_order_in_the_screening():
    """ε − 1 goes as 1/x for slow electrons, so the methods' relative difference falls as x rises."""
    x_r = np.array([0.01, 0.1, 10])
    first_order, full = (theory.liquid_screening(2, x_r, 100, method=method).f for method in ("perturbation", "hnc"))
    difference = first_order / full - 1
    assert difference[0] > difference[1] > difference[2] > 0
    assert (difference < thomas_fermi_wavenumber(2, x_r) ** 2).all()


def test_screening_too_strong_for_a_liquid_is_reported():
    with pytest.raises(theory.ConvergenceError, match=r"do not converge at coupling 100: their solution ends near"):
        theory.solve_hnc(100, Z=1, x_r=0.001)


def test_a_screening_length_finer_than_the_grid_is_reported():
    with pytest.raises(theory.ConvergenceError, match="too strong for the HNC grid"):
        theory.liquid_screening(92, 1e-6, 0.2, method="hnc")


def test_a_result_cannot_be_spoilt_for_the_next_caller():
    with pytest.raises(ValueError, match="read-only"):
        theory.solve_hnc(1).structure_factor[0] = 0
