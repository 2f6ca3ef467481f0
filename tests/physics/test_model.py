"""Model against analytic limits and its own differences, with its options and its handling of input.

A bound without a comment allows for rounding alone, with a margin of ten or more.
"""

import pickle
from dataclasses import asdict
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from eostab import Flag, InputError, Model
from eostab import constants as c
from eostab.physics.reduced_terms import term
from eostab.state import CUBE_QUANTITIES, QUANTITIES

CO = {"c12": 0.5, "o16": 0.5}
PRESETS = ("pc2000", "pc2010", "pc2022")


def test_a_weakly_coupled_mixture_has_the_sackur_tetrode_entropy():
    rho, T = 1e-11, 2e6
    nucleons = rho / c.ATOMIC_MASS
    gases = [(0.7, c.ATOMIC_MASS, 1), (0.3 / 4, 4 * c.ATOMIC_MASS, 1), (0.85, c.ELECTRON_MASS, 2)]
    expected = sum(
        Y * (2.5 + np.log(spin * (m * c.BOLTZMANN * T / (2 * np.pi * c.HBAR**2)) ** 1.5 / (Y * nucleons)))
        for Y, m, spin in gases
    )
    relativistic = 0.85 * 15 / 4 * c.BOLTZMANN * T / c.ELECTRON_REST_ENERGY
    state = Model(radiation=False).evaluate(rho, T, {"h1": 0.7, "he4": 0.3})
    # The Coulomb terms and the next order in kT/(m_e c²) each add about 1e-7 k, to over 50 k.
    assert state.entropy / c.GAS_CONSTANT == pytest.approx(expected + relativistic, rel=1e-7)


def test_a_weakly_coupled_mixture_has_the_debye_hueckel_free_energy():
    rho, T = 1e-6, 1e7
    shares = Model().shares(rho, T, {"h1": 0.5, "c12": 0.5})
    coulomb = ("exchange_correlation", "classical_liquid", "screening", "mixing_correction")
    charge_sum = rho / c.ATOMIC_MASS * (0.5 * 1 * 2 + 0.5 / 12 * 6 * 7)
    kappa = np.sqrt(4 * np.pi * c.CHARGE_SQUARED * charge_sum / (c.BOLTZMANN * T))
    expected = -c.BOLTZMANN * T * kappa**3 / (12 * np.pi * rho)
    # The couplings here are under 1e-3, and the next terms are smaller by about that much.
    assert sum(shares[name].free_energy for name in coulomb) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(("anharmonic", "gamma_melt"), [("classical", 175.19), ("bc2022", 175.74)])
def test_the_classical_one_component_plasma_melts_where_it_should(anharmonic, gamma_melt):
    def gap(gamma, part):
        names = ("ideal_ions", "ocp_liquid", "harmonic_bcc", f"anharmonic_{anharmonic}")
        parts = [getattr(term(name, 1, 1e12, 1, gamma), part) for name in names]
        return parts[0] + parts[1] - parts[2] - parts[3]

    found = brentq(gap, 150, 200, args=("f",))
    # These two bounds are one unit in the last digit of the expected values.
    assert found == pytest.approx(gamma_melt, abs=0.01)
    if anharmonic == "classical":
        assert gap(found, "u") == pytest.approx(0.746, abs=1e-3)


@given(
    log_rho=st.floats(-6, 10),
    log_T=st.floats(4, 10.5),
    carbon=st.floats(0, 1),
    preset=st.sampled_from(PRESETS),
    stabilize=st.booleans(),
)
def test_derivatives_match_differences(log_rho, log_T, carbon, preset, stabilize):
    h = 1e-5
    rho, T = 10**log_rho * np.exp([0, h, -h, 0, 0]), 10**log_T * np.exp([0, 0, 0, h, -h])
    s = Model(preset, stabilize=stabilize).evaluate(rho, T, {"c12": carbon, "ne22": 1 - carbon})
    if np.ptp(s.solid_fraction):
        return

    def check(values, first, slope):
        # Rounding, at 1e-14, gives a difference an error of 1e-9. The step's own error is h² times the curvature.
        noise = 1e-8 * (np.abs(values[0]) + np.abs(s.free_energy[0] * values[0] / s.energy[0]))
        assert (values[first] - values[first + 1]) / (2 * h) == pytest.approx(slope[0], rel=1e-5, abs=noise)

    check(s.free_energy, 1, s.pressure / rho)
    check(s.free_energy, 3, -s.entropy * T)
    check(s.pressure, 1, s.dP_drho * rho)
    check(s.pressure, 3, s.dP_dT * T)
    check(s.energy, 1, s.de_drho * rho)
    check(s.entropy, 3, s.cv)
    check(s.entropy, 1, -s.dP_dT / rho)


def test_derived_quantities_of_an_ideal_monatomic_gas():
    s = Model(radiation=False).evaluate(1e-12, 1e5, {"he4": 1})
    R = 0.75 * c.GAS_CONSTANT
    expected = {"cp": 2.5 * R, "enthalpy": 2.5e5 * R, "gamma1": 5 / 3, "gamma3": 5 / 3, "grad_ad": 0.4, "chi_T": 1}
    # Relativity moves these by kT/(m_e c²) = 2e-5.
    for name, value in (expected | {"sound_speed": (5 / 3 * R * 1e5) ** 0.5}).items():
        assert getattr(s, name) == pytest.approx(value, rel=2e-4), name


def test_sound_in_a_photon_gas_travels_at_c_over_root_three():
    state = Model().evaluate(1e-8, 1e12, CO)
    # The pairs' mass lowers it by a few per cent of (m_e c²/kT)² = 4e-5.
    assert state.sound_speed_relativistic == pytest.approx(c.SPEED_OF_LIGHT / 3**0.5, rel=1e-5)


@pytest.mark.parametrize("gamma_melt", [175, 140, 230])
@pytest.mark.parametrize("preset", PRESETS)
def test_melting_is_continuous_and_obeys_clausius_clapeyron(preset, gamma_melt):
    model = Model(preset, gamma_melt=gamma_melt)
    T = model.melting_temperature(1e6, CO)
    s = model.evaluate(1e6, T * np.array([1 - 1e-13, 1 + 1e-13]), CO)
    assert list(s.solid_fraction) == [1, 0]
    assert s.coupling[0] == pytest.approx(gamma_melt, rel=1e-11)
    heat = T * np.diff(s.entropy)[0]
    assert abs(np.diff(s.free_energy)[0]) < 1e-9 * heat
    assert np.diff(s.pressure)[0] / 1e6 == pytest.approx(heat / 3, rel=1e-8)  # since T_m goes as ρ^(1/3)


def test_the_first_liquid_fit_is_its_row_of_the_paper():
    model = Model(liquid_fit="dewitt_slattery")
    G = model.evaluate(1e6, 1e7, {"c12": 1}).coupling
    A3 = -(3**0.5) / 2 + 0.907 / 0.62954**0.5
    u = G**1.5 * (-0.907 / (G + 0.62954) ** 0.5 + A3 / (G + 1)) + G**2 * (
        4.56e-3 / (G + 211.6) - 1e-4 / (G**2 + 4.62e-3)
    )
    energy = model.shares(1e6, 1e7, {"c12": 1})["classical_liquid"].energy
    assert energy == pytest.approx(u * c.GAS_CONSTANT * 1e7 / 12, rel=1e-12)


@pytest.mark.parametrize(
    ("option", "changed"),
    [
        ({"quantum_liquid": "wigner_kirkwood"}, {"quantum_liquid"}),
        ({"anharmonic": "classical"}, {"anharmonic"}),
        ({"solid_screening": "pc2000"}, {"screening"}),
        ({"exchange_correlation": "relativistic_blend"}, {"exchange_correlation"}),
        ({"mixing_corrections": False}, {"mixing_correction"}),
        ({"lattice": "fcc"}, {"harmonic", "screening"}),
        ({"radiation": False}, {"photons"}),
        ({"pairs": False}, {"electrons"}),
    ],
)
def test_each_option_changes_its_own_terms_alone(option, changed):
    plain, varied = (Model(melting="unmatched", **given).shares(1e6, [1e6, 1e7, 3e9], CO) for given in ({}, option))
    assert {name for name in plain if not np.array_equal(plain[name], varied[name])} == changed


@pytest.mark.parametrize("stabilize", [False, True])
def test_shares_add_up(stabilize):
    model, points = Model(stabilize=stabilize), (np.logspace(-3, 9, 9)[:, None], np.logspace(4, 10, 7), CO)
    state, shares = model.evaluate(*points), np.array(list(model.shares(*points).values()))
    whole = np.array([state.free_energy, state.energy, state.pressure, state.entropy, state.cv])
    assert (np.abs(shares.sum(axis=0) - whole) <= 1e-11 * np.abs(shares).sum(axis=0)).all()


def test_plasma_parameters_match_the_papers_estimates():
    p = Model().plasma_parameters(8e6, 2e7, {"c12": 1})
    x = 1.0088 * 4 ** (1 / 3)
    gamma = 22.547 * x / 20 * 6 ** (5 / 3)
    expected = (
        0.014005 / x,
        x,
        gamma,
        20 / 5930 / (np.hypot(1, x) - 1),
        0.3428 * gamma * (x / 12) ** 0.5 / 6 ** (7 / 6),
    )
    assert p == pytest.approx(expected, rel=5e-4)  # the estimates have four digits, and older constants


@pytest.mark.parametrize("trace", [0, 1e-300, 1e-30, 1e-17])
@pytest.mark.parametrize("other", ["he4", "c13", "fe56"])
def test_a_vanishing_species_changes_nothing(other, trace):
    pure = Model().evaluate(1e6, [1e5, 1e8], {"c12": 1})
    mixed = Model().evaluate(1e6, [[1e5], [1e8]], {"c12": [1, 0.5], other: [trace, 0.5]})
    for name in (*CUBE_QUANTITIES, "abar", "latent_heat"):
        np.testing.assert_allclose(getattr(mixed, name)[:, 0], getattr(pure, name), rtol=1e-11, err_msg=name)


@pytest.mark.parametrize(("preset", "pairs", "stabilize"), list(product(PRESETS, [True, False], [True, False])))
def test_all_accepted_input_gives_finite_values(preset, pairs, stabilize):
    hydrogen = np.array([0, 0.5, 1])[:, None, None]
    rho, T = np.logspace(-30, 25, 23)[:, None], np.logspace(-2, 16, 19)
    s = Model(preset, pairs=pairs, stabilize=stabilize).evaluate(rho, T, {"h1": hydrogen, "u238": 1 - hydrogen})
    assert np.isfinite([s.free_energy, s.pressure, s.energy, s.entropy, s.cv, s.dP_drho, s.dP_dT, s.eta]).all()
    assert (s.flags[~np.isfinite(s.sound_speed)] & Flag.UNSTABLE).all()


def test_scalars_arrays_and_empty_input():
    model = Model()
    one = model.evaluate(1e6, 1e7, {"C-12": 0.5, "16O": 0.5000004})
    many = model.evaluate([[1e6], [1e7]], [1e5, 1e7, 1e9], {"c12": 0.5 / 1.0000004, "o16": [0.5000004 / 1.0000004]})
    for name in QUANTITIES:
        assert isinstance(getattr(one, name), np.generic)
        assert getattr(many, name).shape == (2, 3)
        assert getattr(many, name)[0, 1] == pytest.approx(getattr(one, name), rel=1e-12, nan_ok=True)
    assert model.evaluate([], 1e7, CO).gamma1.shape == (0,)


def test_models_and_states_can_be_pickled_and_rebuilt():
    model = Model("PC2000", gamma_melt=180, anharmonic="bc2022")
    assert pickle.loads(pickle.dumps(model)).options == Model(**asdict(model.options)).options == model.options
    assert repr(model) == "Model(preset='pc2000', gamma_melt=180.0, anharmonic='bc2022')"
    state = model.evaluate(1e6, 1e7, CO)
    assert pickle.loads(pickle.dumps(state)).gamma1 == state.gamma1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1e6, -1], 1e7, CO), r"rho\[1\] = -1.0"),
        ((1e6, np.nan, CO), "T = nan"),
        ((np.ma.array([1e6, 1e7], mask=[0, 1]), 1e7, CO), r"rho\[1\] = nan"),
        ((1e6, 1e30, CO), r"T = 1e\+30.*1e\+16 K"),
        (("dense", 1e7, CO), "rho must be a real number"),
        ((1e6 + 1j, 1e7, CO), "rho must be a real number"),
        (([1, 2], [1, 2, 3], CO), "do not broadcast"),
        ((1e6, 1e7, {}), "must map species"),
        ((1e6, 1e7, 12), "must map species"),
        ((1e6, 1e7, {"c12": 0.5, "o16": 0.4}), "sum = 0.9"),
        ((1e6, 1e7, {"c12": [1, 1.5], "o16": [0, -0.5]}), r"c12\[1\] = 1.5"),
        ((1e6, 1e7, {"c12": 0.5, "12C": 0.5}), "c12 twice"),
        ((1e6, 1e7, {"carbon": 1}), "did you mean 'c12'"),
        ((1e6, 1e7, {"c120": 1}), "impossible isotope"),
        ((1e6, 1e7, {"p": 1}), "did you mean 'prot'"),
        ((1e6, 1e7, {"n": 1}), "write 'neut'"),
        ((1e6, 1e7, {"neut": 1}), "no charged species"),
        ((1e6, 1e7, {"neut": 1, "h1": [1e-30, 1e-60]}), r"ye\[1\] = 1e-60"),
        ((1e6, 1e7, {"abar": 4, "zbar": 5}), "at most abar"),
        ((1e6, 1e7, {"abar": 1e300, "zbar": 5}), r"abar = 1e\+300"),
        ((1e6, 1e7, {"q7": 1}), "no element 'Q'"),
    ],
)
def test_bad_points_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Model().evaluate(*arguments)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"preset": "pc2021"}, "did you mean 'pc2022'"),
        ({"pairs": "no"}, "true or false"),
        ({"gamma_melt": float("nan")}, "gamma_melt"),
        ({"lattice": None}, "bcc, fcc"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        Model(**options)


def test_without_interactions_cold_dense_ions_are_an_ideal_gas():
    model = Model("eostab2026", stabilize=True, radiation=False, melting_width=0.1, interactions=False)
    state = model.evaluate(1e7, 1e5, {"c12": 0.5, "fe56": 0.5})
    assert (state.solid_fraction, state.latent_heat) == (0, 0)
    # The ions have 1e-6 of the pressure.
    ideal = 1e7 * 1e5 * c.GAS_CONSTANT * (0.5 / 12 + 0.5 / 56)
    assert state.pressure - state.electron_pressure == pytest.approx(ideal, rel=1e-8)


def test_atomic_masses_set_the_number_of_particles_and_their_wavelengths():
    """Thin gas has the Sackur-Tetrode entropy. The masses, in m_u, are from the 2020 Atomic Mass Evaluation."""
    fractions, masses = {"h1": 0.6, "he4": 0.3, "neut": 0.1}, np.array([1.00782503, 4.00260325, 1.00866492])
    rho, T = 1e-6, 1e7
    model = Model(masses="atomic", interactions=False, radiation=False)
    shares, state = model.shares(rho, T, fractions), model.evaluate(rho, T, fractions)
    n = rho * np.array(list(fractions.values())) / (masses * c.ATOMIC_MASS)
    volume = (c.PLANCK**2 / (2 * np.pi * masses * c.ATOMIC_MASS * c.BOLTZMANN * T)) ** 1.5
    entropy = c.BOLTZMANN * n @ (2.5 - np.log(n * volume)) / rho
    assert state.entropy - shares["electrons"].entropy == pytest.approx(entropy, rel=1e-8)
    assert state.pressure == pytest.approx(c.BOLTZMANN * T * n @ [2, 3, 1], rel=1e-8)
    assert state.dP_dX["neut"] == pytest.approx(c.BOLTZMANN * T * n[2] / 0.1, rel=1e-8)
    assert state.dP_dX["he4"] == pytest.approx(3 * c.BOLTZMANN * T * n[1] / 0.3, rel=1e-8)
