"""Model.invert: round trips, the latent-heat gap, the choice among solutions, and errors."""

from inspect import signature

import numpy as np
import pytest

from eostab import Flag, InputError, Model, OutOfRangeError, Table
from eostab.definitions.codes import PAIRS
from eostab.physics.free_energy import FreeEnergy

CO = {"c12": 0.5, "o16": 0.5}
MODEL = Model()


def invert(model, composition, values, pair):
    """The state found, which is checked to have the pair's values by the measure that tables use."""
    state = model.invert(composition, **{name: values[name] for name in pair})
    work = np.abs(state.energy) + np.abs(state.pressure) / state.rho
    scales = {"energy": work, "enthalpy": work, "entropy": np.abs(state.entropy) + 0.1 * np.abs(state.cv)}
    for name in pair:
        assert (np.abs(getattr(state, name) - values[name]) <= 1e-12 * scales.get(name, np.abs(values[name]))).all()
    return state


def values_of(state):
    return {name: getattr(state, name) for pair in PAIRS for name in pair}


def test_it_takes_the_arguments_of_a_table():
    assert list(signature(Model.invert).parameters) == list(signature(Table.invert).parameters)


@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
def test_round_trips_in_both_phases_and_in_the_gap(pair):
    rng = np.random.default_rng(0)
    rho, T, carbon = 10 ** rng.uniform(4, 10, 24), 10 ** rng.uniform(5.5, 10, 24), rng.random(24)
    rho[:4], T[:4] = [1e-8, 1e-3, 1, 1e10], [1e7, 1e6, 5e9, 1e4]
    X = {"c12": carbon, "o16": 1 - carbon}
    # The last six are on the melting line: one wholly in each phase, and four part melted.
    solid = np.concatenate([np.zeros(18), [0, 1, 0.3, 0.5, 0.999, 0.001]])
    T[18:] = MODEL.melting_temperature(rho, X)[18:]
    hotter, colder = (MODEL.evaluate(rho, T * (1 + step), X) for step in (1e-15, -1e-15))
    values = {name: value + solid * (getattr(colder, name) - value) for name, value in values_of(hotter).items()}
    state = invert(MODEL, X, values, pair)

    same = (hotter.chi_T > 1e-6) & (hotter.chi_rho > 1e-6)  # elsewhere rounding hides T or rho
    if pair[0] == "T" and pair[1] != "entropy":
        # A denser state can have the same values: a degenerate one, or a crystal, since P, e and h drop on freezing.
        assert (state.rho > rho * (1 - 1e-9))[same].all()
        assert (state.solid_fraction[18:] == 1).all()
        same &= (hotter.eta > 10) & (np.abs(hotter.coupling - 175) > 1)
    else:
        np.testing.assert_allclose(state.solid_fraction[18:], solid[18:], atol=1e-6)
    assert same.sum() > 8
    # The targets are met to 1e-12, and depend on rho and T to at least 1e-6.
    np.testing.assert_allclose([state.rho[same], state.T[same]], [rho[same], T[same]], rtol=1e-6)
    whole = state.solid_fraction % 1 == 0
    assert (MODEL.evaluate(state.rho, state.T, X).solid_fraction == state.solid_fraction)[whole].all()


def test_in_the_gap_derivatives_are_at_constant_solid_fraction():
    T = MODEL.melting_temperature(1e6, CO)
    ends = MODEL.evaluate(1e6, T * np.array([1 + 1e-15, 1 - 1e-15]), CO)
    state = MODEL.invert(CO, rho=1e6, energy=ends.energy[0] - 0.25 * ends.latent_heat[0])
    assert state.solid_fraction == pytest.approx(0.25, abs=1e-9)
    assert state.cv == pytest.approx(ends.cv @ [0.75, 0.25], rel=1e-9)
    assert state.de_dX["c12"] == pytest.approx(ends.de_dX["c12"] @ [0.75, 0.25], rel=1e-9)


@pytest.mark.parametrize(
    ("options", "composition"),
    [({"melting": "none"}, {"abar": 13.7, "zbar": 6.86}), ({"stabilize": True}, {"neut": 0.2, "fe56": 0.8})],
)
def test_other_kinds_of_matter_and_broadcasting(options, composition):
    model = Model("extended", **options)
    start = model.evaluate([[1e3], [1e7]], [1e6, 1e8, 5e9], composition)
    state = invert(model, composition, values_of(start) | {"rho": np.array([[1e3], [1e7]])}, ("rho", "entropy"))
    np.testing.assert_allclose(state.T, start.T, rtol=1e-9)
    assert model.invert(composition, rho=[], energy=1e17).T.shape == (0,)


@pytest.mark.parametrize("pair", [("rho", "energy"), ("pressure", "entropy")], ids="-".join)
def test_with_a_negative_latent_heat_the_liquid_comes_first(pair):
    X = {"he4": 0.5, "c12": 0.5}
    crystal = MODEL.evaluate(1e6, 0.999 * MODEL.melting_temperature(1e6, X), X)
    assert crystal.latent_heat < 0
    state = invert(MODEL, X, values_of(crystal), pair)
    assert (state.solid_fraction, state.T > crystal.T) == (0, True)


@pytest.mark.parametrize(("rho", "densest"), [(5e-2, True), (1e-6, False)])
def test_of_three_densities_the_densest_is_found_unless_rounding_hides_it(rho, densest):
    """The densest is where P rises from below zero, so a very small P cannot be met there to 1e-12."""
    thin = MODEL.evaluate(rho, 2.5e5, "c12")
    scan = MODEL.evaluate(np.logspace(-2, 3, 501), 2.5e5, "c12")
    last_below = scan.rho[scan.pressure < thin.pressure].max()
    assert (last_below > 1, thin.flags & Flag.UNSTABLE) == (True, 0)
    found = invert(MODEL, "c12", values_of(thin), ("T", "pressure")).rho
    assert found == (pytest.approx(last_below, rel=0.024) if densest else pytest.approx(rho, rel=1e-10))  # one step


def test_two_roots_close_to_a_minimum_are_not_missed():
    scan = MODEL.evaluate(np.logspace(4, 8, 2001), 1e9, CO)
    lowest = np.argmin(scan.energy)
    state = invert(MODEL, CO, {"T": 1e9, "energy": scan.energy[lowest + 2]}, ("T", "energy"))
    assert state.rho == pytest.approx(scan.rho[lowest + 2], rel=1e-8)


def test_a_solution_beyond_the_model_gives_way():
    """Cold matter at about 1e18 g/cm³ has the same enthalpy."""
    state = MODEL.invert(CO, T=1e9, enthalpy=MODEL.evaluate(1, 1e9, CO).enthalpy)
    assert state.rho == pytest.approx(1, rel=1e-10)


def test_an_unstable_solution_is_returned_with_its_flag_if_there_is_no_other():
    start = MODEL.evaluate(1, 1e4, "c12")
    assert invert(MODEL, "c12", values_of(start), ("T", "pressure")).flags & Flag.UNSTABLE


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ({"rho": 1e6, "T": 1e7}, InputError, "`evaluate` takes rho and T"),
        ({"energy": 1e17, "entropy": 1e8}, InputError, r"one of the pairs .*\(T, energy\)"),
        ({"rho": -1, "energy": 1e17}, InputError, "rho = -1.0"),
        ({"rho": 1e6, "energy": [1e17, np.inf]}, InputError, r"energy\[1\] = inf"),
        ({"rho": [1, 2], "energy": [1, 2, 3]}, InputError, "do not broadcast"),
        ({"rho": 1e6, "energy": [1e17, 1e10]}, OutOfRangeError, r"energy\[1\] = 10000000000.0.*always higher"),
        ({"T": 1e7, "pressure": 1e300}, OutOfRangeError, "always lower"),
        ({"pressure": 1e22, "enthalpy": 1.0}, OutOfRangeError, r"no state of the model has pressure = 1e\+22 and"),
    ],
)
def test_bad_input_and_unreachable_targets_are_named(given, error, message):
    with pytest.raises(error, match=message):
        MODEL.invert(CO, **given)


@pytest.fixture
def evaluations(monkeypatch):
    """The number of points in each evaluation of the free energy."""
    sizes, start = [], FreeEnergy.__init__
    monkeypatch.setattr(FreeEnergy, "__init__", lambda *given: sizes.append(np.size(given[1].T)) or start(*given))
    return sizes


@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
def test_a_guess_within_a_per_cent_takes_six_evaluations_at_most(pair, evaluations):
    model = Model("eostab2026")
    # A liquid, a crystal, a crystal whose guess is liquid, and hot gas, whose e and h recur in denser matter.
    points = [(1e7, 1e8), (1e7, 1e6), (1e7, 0.995 * model.melting_temperature(1e7, CO)), (1e-2, 3e7)]
    for rho, T in points[: 3 if pair in (("T", "energy"), ("T", "enthalpy")) else 4]:
        values, guess = values_of(model.evaluate(rho, T, CO)), model.evaluate(0.99 * rho, 1.01 * T, CO)
        evaluations.clear()
        found = model.invert(CO, **{name: values[name] for name in pair}, guess=guess)
        # One more if the guess is in the wrong phase and T also has to wait for the pressure.
        assert len(evaluations) <= 6 + (
            pair == ("pressure", "enthalpy") and guess.solid_fraction != found.solid_fraction
        )
        assert (found.rho, found.T) == pytest.approx((rho, T), rel=1e-9)  # the heat is at least 1e-5 of the target


@pytest.mark.parametrize(
    ("pair", "composition", "rho", "melting_share"),
    [
        (("rho", "energy"), {"he4": 0.5, "c12": 0.5}, 1e6, 0.999),  # a liquid has this energy too
        (("pressure", "entropy"), {"he4": 0.5, "c12": 0.5}, 1e6, 0.999),
        (("T", "pressure"), CO, 1e6, 1.00001),  # a crystal has this pressure too
        (("T", "enthalpy"), CO, 1e-2, 1e4),  # and so has degenerate gas
        (("T", "pressure"), "c12", 5e-2, 33),
    ],
)
def test_a_guess_at_another_solution_changes_nothing(pair, composition, rho, melting_share):
    other = MODEL.evaluate(rho, melting_share * MODEL.melting_temperature(rho, composition), composition)
    given = {name: getattr(other, name) for name in pair}
    plain, guessed = MODEL.invert(composition, **given), MODEL.invert(composition, **given, guess=other)
    assert (plain.rho, plain.T) != pytest.approx((other.rho, other.T), rel=1e-6)
    assert (guessed.rho, guessed.T) == pytest.approx((plain.rho, plain.T), rel=1e-12)


def test_useless_guesses_change_nothing():
    state = MODEL.evaluate(1e6, 1e8, CO)
    guess = [np.nan, 0, -1, np.inf, 1e-300, 1e300, 1e6]
    assert MODEL.invert(CO, rho=1e6, energy=state.energy, guess=guess).T == pytest.approx(1e8, rel=1e-10)
    found = MODEL.invert(CO, pressure=state.pressure, entropy=state.entropy, guess=guess)
    assert found.T == pytest.approx(1e8, rel=1e-10)
