"""The average ion, and the quantities that a Model's State computes only when they are read."""

import pickle

import mpmath as mp
import numpy as np
import pytest

from eostab import InputError, Model
from eostab import constants as c
from eostab.state import CUBE_QUANTITIES, QUANTITIES

CO = {"c12": 0.5, "o16": 0.5}
RHO, T = np.logspace(-3, 9, 7)[:, None] * 1.1, np.logspace(3.1, 9.5, 6)


@pytest.mark.parametrize("means", [{"abar": 56, "zbar": 26}, {"abar": [56] * 6, "ye": 26 / 56}])
def test_an_average_ion_of_whole_numbers_is_that_nuclide(means):
    model = Model(stabilize=True)
    average, iron = model.evaluate(RHO, T, means), model.evaluate(RHO, T, "fe56")
    for name in (*CUBE_QUANTITIES, "ye", "abar", "zbar", "latent_heat"):
        np.testing.assert_allclose(getattr(average, name), getattr(iron, name), rtol=1e-10, err_msg=name)
    assert np.isnan(iron.dP_dabar).all()
    with pytest.raises(InputError, match="needs a composition of species"):
        _ = average.dP_dX


def test_below_charge_one_the_ions_and_neutrals_are_one_ideal_gas():
    rho, hot, abar, zbar = 1e-11, 2e6, 1.3, 0.25
    gases = [(1 / abar, abar * c.ATOMIC_MASS, 1), (zbar / abar, c.ELECTRON_MASS, 2)]
    expected = sum(
        Y * (2.5 + np.log(spin * (m * c.BOLTZMANN * hot / (2 * np.pi * c.HBAR**2)) ** 1.5 * c.ATOMIC_MASS / (Y * rho)))
        for Y, m, spin in gases
    )
    relativistic = zbar / abar * 15 / 4 * c.BOLTZMANN * hot / c.ELECTRON_REST_ENERGY
    state = Model(radiation=False).evaluate(rho, hot, {"abar": abar, "zbar": zbar})
    # The next relativistic term is (kT/m_e c²)² = 1e-7 of k, against 40 k.
    assert state.entropy / c.GAS_CONSTANT == pytest.approx(expected + relativistic, rel=1e-7)


def test_the_free_energy_is_continuous_at_charge_one():
    F = Model(stabilize=True).evaluate(RHO, T, {"abar": 2, "zbar": [[[1 - 1e-14]], [[1]]]}).free_energy
    np.testing.assert_allclose(F[0], F[1], rtol=1e-10)


@pytest.mark.parametrize("stabilize", [False, True])
@pytest.mark.parametrize(("abar", "zbar"), [(13.7, 6.86), (1.4, 0.3), (3.0, 1.2)])
def test_derivatives_by_abar_and_zbar_match_differences(abar, zbar, stabilize):
    model, h = Model("extended", stabilize=stabilize, radiation=False, pairs=False), 1e-5
    state = model.evaluate(RHO, T, {"abar": abar, "zbar": zbar})
    steps = h * np.array([[1, -1, 0, 0], [0, 0, 1, -1]])[..., None, None]
    moved = model.evaluate(RHO, T, {"abar": abar + steps[0], "zbar": zbar + steps[1]})
    for symbol, f in (("P", moved.pressure), ("e", moved.energy)):
        for mean, first in (("abar", 0), ("zbar", 2)):
            expected = (f[first] - f[first + 1]) / (2 * h)
            # Rounding in f, at 1e-14, gives 1e-9, and the step's own error is about as large.
            error = np.abs(getattr(state, f"d{symbol}_d{mean}") - expected)
            assert (error <= 1e-6 * (np.abs(expected) + np.abs(f[0]))).all(), (symbol, mean)


@pytest.mark.parametrize("options", [{}, {"stabilize": True}, {"melting": "unmatched"}], ids=str)
def test_the_latent_heat_is_the_jump_in_energy_at_melting(options):
    model, X = Model(**options), {"he4": 0.3, "c12": 0.6, "neut": 0.1}
    rho = np.logspace(-1, 9, 11)
    T_melt = model.melting_temperature(rho, X)
    solid, liquid = model.evaluate(rho, T_melt * np.array([[1 - 1e-14], [1 + 1e-14]]), X).energy
    # The energies are up to 1e4 times the jump, and good to 1e-14.
    np.testing.assert_allclose(model.evaluate(rho, 1e9, X).latent_heat, liquid - solid, rtol=1e-8)


def test_without_melting_matter_is_always_liquid():
    model = Model(melting="none")
    state = model.evaluate(RHO, T, CO)
    assert not (state.solid_fraction.any() or state.latent_heat.any() or model.melting_temperature(RHO, CO).any())
    np.testing.assert_allclose(state.cv, Model(gamma_melt=1e12).evaluate(RHO, T, CO).cv, rtol=1e-12)


def test_means_count_free_neutrons():
    state = Model().evaluate([1e6, 1e7], 1e9, {"neut": 0.2, "he4": 0.8})
    np.testing.assert_allclose([state.ye, state.abar, state.zbar], [[0.4] * 2, [2.5] * 2, [1.0] * 2])


@pytest.mark.parametrize(("rho", "hot"), [(1e-9, 1e9), (1e4, 2e9), (1e7, 3e9), (1e8, 1e9)])
def test_leptons_and_their_pressure_against_quadrature(rho, hot):
    state = Model().evaluate(rho, hot, CO)
    tau = c.BOLTZMANN * hot / c.ELECTRON_REST_ENERGY
    mu = 1 + state.eta * tau

    def integral(weight):
        def integrand(p):
            return weight(p) * sum(1 / (1 + mp.exp((mp.hypot(1, p) + sign * mu) / tau)) for sign in (-1, 1))

        return float(mp.quad(integrand, [0, mu, 2 * mu, 40])) / (np.pi**2 * c.COMPTON_LENGTH**3)

    assert state.lepton_density == pytest.approx(integral(lambda p: p**2), rel=1e-10)
    pressure = integral(lambda p: p**4 / (3 * mp.hypot(1, p))) * c.ELECTRON_REST_ENERGY
    assert state.electron_pressure == pytest.approx(pressure, rel=1e-10)


def test_without_pairs_the_leptons_are_the_net_electrons():
    assert Model(pairs=False).evaluate(2, 1e10, CO).lepton_density == pytest.approx(1 / c.ATOMIC_MASS, rel=1e-14)


def test_the_gas_pressure_keeps_its_digits_under_radiation():
    rho = np.logspace(-20, 8, 8)[:, None]
    expected = Model(radiation=False).evaluate(rho, T, CO).pressure
    np.testing.assert_allclose(Model().evaluate(rho, T, CO).gas_pressure, expected, rtol=1e-12)


def test_the_derivatives_of_eta_match_differences():
    h = 1e-5
    steps = np.exp(h * np.array([[0, 1, -1, 0, 0], [0, 0, 0, 1, -1]]))[..., None, None]
    s = Model().evaluate(RHO * steps[0], T * steps[1], CO)
    for first, slope in ((1, RHO * s.deta_drho[0]), (3, T * s.deta_dT[0])):
        assert (np.abs((s.eta[first] - s.eta[first + 1]) / (2 * h) - slope) < 1e-7 * (np.abs(s.eta[0]) + 1)).all()


@pytest.mark.parametrize("names", [("c12", "o16"), ("abar", "zbar")])
def test_changing_an_input_or_a_result_changes_nothing_else(names):
    def inputs():
        first, second = ([0.4, 0.6], [0.6, 0.4]) if "c12" in names else ([12.0, 16.0], [6.0, 8.0])
        return np.array([1e6, 1e7]), np.array([1e6, 1e8]), dict(zip(names, np.array([first, second]), strict=True))

    rho, hot, composition = inputs()
    state, expected = Model().evaluate(rho, hot, composition), Model().evaluate(*inputs())
    for values in (rho, hot, *composition.values()):
        values *= 0.1
    for name in QUANTITIES:
        np.testing.assert_array_equal(getattr(state, name), getattr(expected, name), err_msg=name)
        getattr(state, name)[...] = 0


def test_a_pickled_state_still_computes_the_rest():
    state = Model().evaluate([1e6, 1e7], 1e7, CO)
    copy = pickle.loads(pickle.dumps(state))
    np.testing.assert_array_equal(copy.dP_dX["o16"], state.dP_dX["o16"])


@pytest.mark.parametrize("composition", [{"neut": 1, "fe56": 1e-30, "h1": 0}, {"abar": 1, "zbar": 1e-30}], ids=str)
def test_the_most_extreme_input_gives_finite_values(composition):
    state = Model(stabilize=True).evaluate(np.logspace(-30, 25, 8)[:, None], np.logspace(-2, 16, 7), composition)
    slopes = (
        [state.dP_dzbar, state.de_dabar] if "abar" in composition else [*state.dP_dX.values(), *state.de_dX.values()]
    )
    assert np.isfinite([state.gamma1, state.latent_heat, state.lepton_density, state.deta_drho, *slopes]).all()
