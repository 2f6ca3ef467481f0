import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from round_trips import hard_states, round_trip_error
from synthetic_tables import DEGENERACY, PHOTONS, melting_temperature, random_data, toy_data

from eostab import Flag, InputError, OutOfRangeError, Table, open_table
from eostab.constants import GAS_CONSTANT as R
from eostab.definitions.codes import PAIRS
from eostab.state import CUBE_QUANTITIES

EDGES = np.uint32(Flag.TOO_COLD | Flag.TOO_HOT | Flag.TOO_THIN | Flag.TOO_DENSE)
each_pair = pytest.mark.parametrize("pair", PAIRS, ids="-".join)
NOISE = Table(random_data(axes={"c12": [0, 0.5, 1]}), out_of_range="nan")


def toy_at_melting(rho, solid_fraction, latent):
    """Worked out by hand from the toy's free energy."""
    T, cold = melting_temperature(rho / 2, 6 ** (5 / 3)), DEGENERACY * (rho / 2) ** (1 / 3)
    energy = cold + 1.5 * R * T + 3 * PHOTONS * T**4 / rho - solid_fraction * latent * R * T
    pressure = rho * (cold / 3 + R * T - solid_fraction * latent * R * T / 3) + PHOTONS * T**4
    entropy = R * (1.5 + 1.5 * np.log(T) - np.log(rho / 2) - solid_fraction * latent) + 4 * PHOTONS * T**3 / rho
    return {
        "rho": rho,
        "T": T,
        "energy": energy,
        "pressure": pressure,
        "entropy": entropy,
        "enthalpy": energy + pressure / rho,
    }


@pytest.mark.parametrize("interpolation", ["bicubic", "biquintic"])
@pytest.mark.parametrize("name", ["white_dwarf", "hydrogen_helium", "stabilized"])
def test_round_trips(shipped_table, name, interpolation):
    table = open_table(shipped_table(name), interpolation, "nan")
    values, composition = hard_states(table, 2000)
    for pair in PAIRS:
        state = table.invert(composition, **{name: values[name] for name in pair})
        assert round_trip_error(state, values, pair).max() < 1e-12, pair
        # The answer holds for a fresh lookup too, which must find the same phase.
        pure = state.solid_fraction % 1 == 0
        again = table.evaluate(state.rho, state.T, composition)
        np.testing.assert_array_equal(again.solid_fraction[pure], state.solid_fraction[pure])
        assert round_trip_error(again, values, pair)[pure].max() < 1e-12, pair


@each_pair
def test_no_guess_changes_the_result(shipped_table, pair):
    table = open_table(shipped_table("white_dwarf"), out_of_range="nan")
    values, composition = hard_states(table, 500, seed=1)
    given, unknown = {name: values[name] for name in pair}, "T" if "rho" in pair else "rho"
    plain = table.invert(composition, **given)
    wild = np.random.default_rng(0).choice([np.nan, -1, 0, np.inf, 1e-300, 1e4, 3e7, 1e10, 1e300], 500)
    for guess in (plain, 1.01 * values[unknown], wild, 1e6):
        state = table.invert(composition, **given, guess=guess)
        for name in ("rho", "T", "solid_fraction"):
            np.testing.assert_allclose(getattr(state, name), getattr(plain, name), rtol=1e-12)


@pytest.mark.parametrize("pair", [pair for pair in PAIRS if "T" not in pair], ids="-".join)
def test_a_target_in_the_gap_gives_the_lever_rule(pair):
    fraction = np.linspace(0.01, 0.99, 21)
    values = toy_at_melting(np.geomspace(2e3, 9e6, 21), fraction, latent=1)
    state = Table(toy_data()).invert(**{name: values[name] for name in pair})
    np.testing.assert_allclose(state.solid_fraction, fraction, atol=1e-7)
    for name, expected in values.items():
        np.testing.assert_allclose(getattr(state, name), expected, rtol=1e-8)
    # Derivatives are at constant solid fraction, so c_V has no latent heat in it.
    np.testing.assert_allclose(state.cv, 1.5 * R + 12 * PHOTONS * state.T**3 / state.rho, rtol=1e-8)
    expected = (DEGENERACY * (state.rho / 2) ** (1 / 3) - fraction * R * state.T) * 4 / 9 + R * state.T
    np.testing.assert_allclose(state.dP_drho, expected, rtol=1e-7)


@pytest.mark.parametrize("pair", [pair for pair in PAIRS if "T" in pair], ids="-".join)
def test_an_isotherm_has_a_gap_if_the_latent_heat_is_negative_and_else_gives_the_solid(pair):
    def invert(latent):
        # Unlike the other targets, s falls with density. So its gap opens if the latent heat is positive.
        latent = -latent if "entropy" in pair else latent
        values = toy_at_melting(1e5, 0.3, latent)
        return Table(toy_data(latent)).invert(**{name: values[name] for name in pair})

    assert (invert(-1).rho, invert(-1).solid_fraction) == pytest.approx((1e5, 0.3), rel=1e-7)
    assert invert(1).solid_fraction == 1
    assert invert(1).rho > 1e5


@pytest.mark.parametrize("latent", [-1, -1e-3])
@pytest.mark.parametrize("pair", [pair for pair in PAIRS if "T" not in pair], ids="-".join)
def test_a_negative_latent_heat_gives_the_liquid_whatever_the_guess(pair, latent):
    values = toy_at_melting(np.geomspace(2e3, 9e6, 64), 0.5, latent)
    for guess in (None, 0.6 * values["T"], 0.9999 * values["T"]):
        state = Table(toy_data(latent)).invert(**{name: values[name] for name in pair}, guess=guess)
        assert not state.solid_fraction.any()
        np.testing.assert_allclose(getattr(state, pair[1]), values[pair[1]], rtol=1e-12)


def test_of_many_roots_the_hottest_stable_one_is_returned():
    table, T = Table(toy_data(ripple=0.3)), np.geomspace(1e5, 1e8, 20001)
    line = table.evaluate(3e6, T)
    targets = line.energy[50::100]
    rising = (line.energy[:-1] <= targets[:, None]) & (targets[:, None] < line.energy[1:])
    assert np.mean(rising.sum(axis=1) > 1) > 0.5
    hottest = T[-2 - rising[:, ::-1].argmax(axis=1)]
    for guess in (None, T[50::100], 1e5):
        np.testing.assert_allclose(
            table.invert(rho=3e6, energy=targets, guess=guess).T[rising.any(axis=1)],
            hottest[rising.any(axis=1)],
            rtol=4e-4,
        )


def test_a_slope_that_is_negative_only_between_density_nodes():
    """A step in ∂P/∂T makes the interpolant overshoot next to it, so that P falls with T there."""
    data = toy_data()
    data.background[:] = 0
    data.thermal[:, :, 41:, :, 0, 0] += 30 * R * np.diff(data.ln_rho_ye)[0] * np.arange(40)[:, None]
    data.thermal[:, :, 41:, :, 1, 0] += 30 * R
    table, rho = Table(data), 2 * np.exp(np.linspace(*data.ln_rho_ye[40:42], 40))
    state = table.evaluate(rho, 3e7)
    assert (state.dP_dT < 0).any()
    np.testing.assert_allclose(table.invert(rho=rho, pressure=state.pressure).pressure, state.pressure, rtol=1e-12)


def test_enthalpy_on_an_isotherm_gives_the_denser_root_right_down_to_its_minimum():
    # h = (4/3) DEGENERACY (rho/2)^(1/3) + 2.5 R T + 4 P0/rho. More photons move its minimum into the table.
    data, T = toy_data(), 9e7
    data.background[:] *= 1e4
    table, least = Table(data), (9e4 * PHOTONS * T**4 * 2 ** (1 / 3) / DEGENERACY) ** 0.75
    thin = least * np.array([0.3, 0.5, 0.99, 0.9999, 1])
    state = table.invert(T=T, enthalpy=table.evaluate(thin, T).enthalpy)
    assert (state.rho[:-1] > least).all()
    np.testing.assert_allclose(state.rho[-3:], least**2 / thin[-3:], rtol=1e-4)
    with pytest.raises(OutOfRangeError):
        table.invert(T=T, enthalpy=table.evaluate(least, T).enthalpy * (1 - 1e-9))


def test_an_isenthalp_that_doubles_back_in_density(shipped_table):
    table = open_table(shipped_table("stabilized"))
    state = table.evaluate(np.geomspace(30, 300, 40)[:, None], np.geomspace(1e3, 1e4, 10))
    assert (state.cv + state.dP_dT / state.rho < 0).any()
    np.testing.assert_allclose(table.invert(pressure=state.pressure, enthalpy=state.enthalpy).T, state.T, rtol=1e-4)


def test_the_cold_corner_is_a_solution_though_its_heat_is_below_rounding(shipped_table):
    table, composition = open_table(shipped_table("white_dwarf")), {"c12": 0.5, "o16": 0.5}
    floor = table.evaluate(1e10, 1e4, composition).energy
    state = table.invert(composition, rho=1e10, energy=floor * (1 - 1e-13))
    assert (state.T, state.flags) == (1e4, table.evaluate(1e10, 1e4, composition).flags)
    with pytest.raises(
        OutOfRangeError, match=r"energy = .* has no solution: at rho = 10000000000.0 .* T 10000 to 1e\+10 K"
    ):
        table.invert(composition, rho=1e10, energy=floor * (1 - 2e-12))


@each_pair
def test_a_target_out_of_reach_follows_the_policy(pair):
    data = toy_data()
    inside = Table(data).evaluate(1e5, 1e7)
    given = {pair[0]: getattr(inside, pair[0]), pair[1]: np.array([getattr(inside, pair[1]), 1e40, -1e40, np.nan])}
    with pytest.raises(OutOfRangeError, match=rf"{pair[1]}\[1\] = 1e\+40") as error:
        Table(data).invert(**given)
    assert error.value.index == (1,)

    state = Table(data, out_of_range="nan").invert(**given)
    np.testing.assert_array_equal(state.flags & ~EDGES, [0, Flag.NO_SOLUTION, Flag.NO_SOLUTION, Flag.INVALID_INPUT])
    for name in set(CUBE_QUANTITIES) - {"flags", pair[0]}:
        np.testing.assert_array_equal(np.isnan(getattr(state, name)), [False, True, True, True], err_msg=name)

    state = Table(data, out_of_range="clamp").invert(**given)
    np.testing.assert_array_equal(state.flags & ~EDGES, [0, *[Flag.NO_SOLUTION | Flag.CLAMPED] * 2, Flag.INVALID_INPUT])
    np.testing.assert_array_equal(np.isnan(state.cv), [False, False, False, True])
    assert (np.isin(state.T[1:3], [1e5, 1e8]) | np.isin(state.rho[1:3], [1e3, 1e7])).all()
    if pair[0] == "rho":
        np.testing.assert_array_equal(state.T[1:3], [1e8, 1e5])


@each_pair
def test_quantities_read_later_are_of_the_phase_that_was_found(pair):
    """In a table of noise, the nearest state is often at the very end of a phase."""
    table = Table(random_data(fixed={"c12": 0.3}), out_of_range="clamp")
    values, _ = hard_states(table, 300)
    state = table.invert(**{pair[0]: values[pair[0]], pair[1]: 3 * values[pair[1]][::-1]})
    work = state.pressure / state.rho
    assert np.max(np.abs(state.enthalpy - state.energy - work) / (np.abs(state.energy) + np.abs(work))) < 1e-9


def test_a_clamped_density_is_flagged_in_an_inversion():
    table = Table(toy_data(), out_of_range="clamp")
    state = table.invert(rho=1e8, energy=table.evaluate(1e7, 3e7).energy)
    assert (state.rho, state.T, state.flags) == (
        1e7,
        pytest.approx(3e7),
        Flag.CLAMPED | Flag.OUT_OF_RANGE | Flag.TOO_DENSE,
    )


@pytest.mark.parametrize("names", [(), ("rho",), ("rho", "T"), ("energy", "entropy"), ("rho", "energy", "pressure")])
def test_other_pairs_are_refused(names):
    with pytest.raises(InputError, match=r"one of the pairs \(rho, energy\)"):
        NOISE.invert(**dict.fromkeys(names, 1e6))


@given(st.sampled_from(PAIRS), st.floats() | st.floats(1e5, 1e7), st.floats() | st.floats(-1e16, 1e16), st.floats())
def test_in_a_table_of_noise_any_input_ends_in_a_solution_or_a_flag(pair, first, second, guess):
    state = NOISE.invert({"c12": 0.3, "o16": 0.7}, **dict(zip(pair, (first, second), strict=True)), guess=guess)
    if state.flags & (Flag.NO_SOLUTION | Flag.INVALID_INPUT):
        assert np.isnan(state.pressure)
    else:
        size = {"entropy": 1e8, "pressure": 1e16 * state.rho}.get(pair[1], 1e16)
        assert getattr(state, pair[1]) == pytest.approx(second, rel=1e-9, abs=1e-9 * size)
