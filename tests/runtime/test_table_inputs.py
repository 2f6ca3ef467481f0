"""What a Table accepts, what it refuses, and the policies for points that it cannot serve."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from synthetic_tables import random_data, toy_data

from eostab import Flag, InputError, OutOfRangeError, Table
from eostab.state import QUANTITIES

DATA = random_data(axes={"c12": [0.2, 0.3, 0.5, 0.7]}, fixed={"ne22": 0.02})
TABLES = {policy: Table(DATA, out_of_range=policy) for policy in ("raise", "clamp", "nan")}
TABLE = TABLES["raise"]
MIX = {"c12": 0.4, "ne22": 0.02, "o16": 0.58}
POLICY_BITS = Flag.CLAMPED | Flag.OUT_OF_RANGE | Flag.NO_SOLUTION | Flag.INVALID_INPUT
RESULTS = [name for name in QUANTITIES if name not in ("rho", "T", "flags")]


def with_one_bad(change):
    """Eleven points of which the tenth is changed, so that it falls in the tail of a vector loop, and its mirror."""
    inputs = {name: np.full(11, value) for name, value in ({"rho": 1e5, "T": 1e7} | MIX).items()}
    for name, value in change.items():
        inputs[name][[2, 9]] = value
    return inputs.pop("rho"), inputs.pop("T"), inputs


@pytest.mark.parametrize(
    ("change", "nearest", "flag", "message"),
    [
        (
            {"rho": 2e7},
            {"rho": 1e7},
            Flag.TOO_DENSE,
            r"rho\[2\] = 20000000.0 is outside the table's range, 1000 to 10000000 g cm-3",
        ),
        ({"rho": 5}, {"rho": 1e3}, Flag.TOO_THIN, r"rho\[2\] = 5.0 is outside .*not its logarithm"),
        (
            {"T": 1e5 * (1 - 1e-12)},
            {"T": 1e5},
            Flag.TOO_COLD,
            r"T\[2\] = 99999.9999999\d* is outside the table's range, 100000 to",
        ),
        (
            {"c12": 0.9, "o16": 0.08},
            {"c12": 0.7, "o16": 0.28},
            0,
            r"c12\[2\] = 0.9 is outside the table's range, 0.2 to 0.7",
        ),
    ],
)
def test_out_of_range(change, nearest, flag, message):
    with pytest.raises(OutOfRangeError, match=message) as error:
        TABLE.evaluate(*with_one_bad(change))
    assert error.value.index == (2,)
    bad, edge = np.isin(np.arange(11), [2, 9]), TABLE.evaluate(*with_one_bad(nearest))

    clamped, lost = (TABLES[policy].evaluate(*with_one_bad(change)) for policy in ("clamp", "nan"))
    np.testing.assert_array_equal(clamped.flags, edge.flags | bad * (Flag.CLAMPED | Flag.OUT_OF_RANGE | flag))
    np.testing.assert_array_equal(lost.flags, np.where(bad, Flag.OUT_OF_RANGE | flag, edge.flags))
    for name in ("rho", "T", *RESULTS):
        np.testing.assert_allclose(getattr(clamped, name), getattr(edge, name), rtol=1e-12)
    for name in RESULTS:
        np.testing.assert_array_equal(getattr(lost, name), np.where(bad, np.nan, getattr(edge, name)))


@pytest.mark.parametrize(
    ("change", "flag", "message"),
    [
        *(({name: value}, Flag.INVALID_INPUT, rf"{name}\[2\] = {value}: it must be positive and finite")
          for name in ("rho", "T") for value in (np.nan, -1.0, 0.0, np.inf)),
        ({"c12": np.nan}, Flag.INVALID_INPUT, r"c12\[2\] = nan: it must be between 0 and 1"),
        ({"c12": 1.0, "o16": -0.02}, Flag.INVALID_INPUT, r"o16\[2\] = -0.02: it must be between"),
        ({"o16": 0.5}, Flag.INVALID_INPUT, r"must sum to 1, but their sum\[2\] = 0.92"),
        ({"o16": 0.580002}, Flag.INVALID_INPUT, r"must sum to 1"),
        ({"ne22": 0.03, "o16": 0.57}, Flag.OUT_OF_RANGE, r"ne22\[2\] = 0.03, but the table holds ne22 fixed at 0.02"),
    ],
)  # fmt: skip
def test_bad_input_never_gives_a_number(change, flag, message):
    with pytest.raises(InputError, match=message):
        TABLE.evaluate(*with_one_bad(change))
    for policy in ("clamp", "nan"):
        state = TABLES[policy].evaluate(*with_one_bad(change))
        np.testing.assert_array_equal(state.flags[[2, 9]], flag)
        assert all(np.isnan(getattr(state, name)[[2, 9]]).all() for name in RESULTS)
        assert np.isfinite(state.pressure).sum() == 9


@pytest.mark.parametrize("policy", TABLES)
@pytest.mark.parametrize(
    ("composition", "message"),
    [
        (None, "needs a composition: it spans c12 0.2 to 0.7, ne22 = 0.02, the rest o16"),
        ({}, "must map species to mass fractions"),
        ([0.4, 0.6], "needs a last axis of 3"),
        (MIX | {"fe56": 1e-9}, "fe56 = 1e-09, but the table has no fe56"),
        (MIX | {"fe56": [0, np.nan]}, r"fe56\[1\] = nan, but the table has no fe56"),
        (MIX | {"C-12": 0}, "names c12 twice"),
        (MIX | {"carbon": 0}, "needs a mass number"),
        (MIX | {"c12": "half"}, "must be a real number"),
        (MIX | {"c12": [0.4] * 2, "o16": [0.58] * 3}, "do not broadcast"),
    ],
)
def test_a_malformed_composition_is_an_error_under_every_policy(policy, composition, message):
    with pytest.raises(InputError, match=message):
        TABLES[policy].evaluate(1e5, 1e7, composition)


def test_masked_and_huge_input():
    assert np.isnan(TABLES["clamp"].evaluate(np.ma.array([1e5, 1e5], mask=[0, 1]), 1e7, MIX).pressure[1])
    with pytest.raises(InputError, match="rho must be a real number"):
        TABLE.evaluate(10**400, 1e7, MIX)


@given(st.floats(), st.floats(), st.floats() | st.floats(0, 1))
def test_a_number_without_a_policy_flag_is_from_inside_the_table(rho, T, carbon):
    state = TABLES["clamp"].evaluate(rho, T, {"c12": carbon, "ne22": 0.02, "o16": 0.98 - carbon})
    if not state.flags & POLICY_BITS:
        assert 999 < rho < 1.001e7 and 0.999e5 < T < 1.001e8 and 0.199 < carbon < 0.701
    assert np.isnan(state.pressure) == bool(state.flags & Flag.INVALID_INPUT)


def test_the_edges_are_in_range_however_they_are_rounded():
    rho, T = np.exp(np.log(10) * np.array([[3], [7]])), np.array([1e5 * (1 - 1e-15), 1e8 * (1 + 1e-15)])
    for composition in ({"c12": 1 - 0.8, "o16": 0.78}, {"c12": 0.7, "o16": 0.2799995}):
        state = TABLE.evaluate(rho, T, composition | {"ne22": 0.02})
        assert not (state.flags & POLICY_BITS).any()
        np.testing.assert_array_equal(state.rho, np.broadcast_to(rho, (2, 2)))


def test_spellings_zero_fractions_and_rounded_sums():
    expected = TABLE.evaluate(1e5, 1e7, MIX).pressure
    assert TABLE.evaluate(1e5, 1e7, {"16O": 0.58, "Ne-22": 0.02, "C12": 0.4, "fe56": 0}).pressure == expected
    rounded = {name: x * (1 + 9e-7) for name, x in MIX.items()}
    assert TABLE.evaluate(1e5, 1e7, rounded).pressure == pytest.approx(expected, rel=1e-12)
    binary = Table(random_data(axes={"c12": [0, 1]}))
    assert binary.evaluate(1e5, 1e7, {"o16": 1}).cv == binary.evaluate(1e5, 1e7, {"c12": 0.0, "o16": 1.0}).cv


@pytest.mark.parametrize("number", [1e5, 100000, np.float32(1e5), np.array(1e5)], ids=repr)
def test_scalars_in_scalars_out(number):
    table = Table(toy_data())
    for state in (table.evaluate(number, 1e7), table.invert(rho=number, energy=1e16)):
        assert all(isinstance(getattr(state, name), np.generic) for name in QUANTITIES)
    assert isinstance(table.melting_temperature(number), np.float64)


def test_arrays_broadcast_whatever_their_layout():
    rho, T, carbon = np.geomspace(1e7, 1e3, 6)[::-2, None, None], np.array([[2e5], [3e7]], ">f4"), np.array([0.2, 0.6])
    state = TABLE.evaluate(rho, T, {"c12": carbon, "ne22": 0.02, "o16": 0.98 - carbon})
    assert all(getattr(state, name).shape == (3, 2, 2) for name in QUANTITIES)
    assert state.cv[2, 1, 0] == TABLE.evaluate(rho[2, 0, 0], 3e7, {"c12": 0.2, "ne22": 0.02, "o16": 0.98 - 0.2}).cv
    assert TABLE.evaluate([], 1e7, MIX).eta.shape == TABLE.invert(MIX, rho=[], energy=1e16).eta.shape == (0,)
    with pytest.raises(OutOfRangeError, match=r"T\[0, 1\] = 1.0 is outside"):
        TABLE.evaluate([[1e4], [1e5]], [1e6, 1], MIX)


def test_results_do_not_depend_on_what_the_caller_does_later():
    table, rho, T, carbon = Table(toy_data()), np.full(9, 1e5), np.full(9, 1e7), np.ones(9)
    expected = table.evaluate(1e5, 1e7)
    looked_up = table.evaluate(rho, T, {"c12": carbon})
    inverted = table.invert({"c12": carbon}, rho=rho, energy=looked_up.energy, guess=T)
    del table
    for array in (rho, T, carbon, looked_up.rho, looked_up.pressure, inverted.T, inverted.solid_fraction):
        array[:] = 0.5
    for name in ("free_energy", "enthalpy", "eta", "coupling", "flags"):
        np.testing.assert_allclose([getattr(looked_up, name), getattr(inverted, name)], getattr(expected, name), 1e-12)


def test_what_a_table_says_of_itself():
    assert (TABLE.species, TABLE.fixed, TABLE.balance) == (("c12", "ne22", "o16"), {"ne22": 0.02}, "o16")
    assert {name: list(nodes) for name, nodes in TABLE.axes.items()} == {"c12": [0.2, 0.3, 0.5, 0.7]}
    assert (TABLE.rho_range, TABLE.T_range, TABLE.interpolation) == ((1e3, 1e7), (1e5, 1e8), "biquintic")
    fixed = TABLE.fix_composition(MIX)
    assert (fixed.axes, fixed.fixed, fixed.balance) == ({}, pytest.approx(MIX), None)
    with pytest.raises(OutOfRangeError, match=r"holds c12 fixed at 0\.4|holds o16 fixed at 0\.58"):
        fixed.evaluate(1e5, 1e7, MIX | {"c12": 0.5, "o16": 0.48})
    with pytest.raises(OutOfRangeError, match=r"c12 = 0\.9 is outside"):
        TABLES["clamp"].fix_composition(MIX | {"c12": 0.9, "o16": 0.08})
    with pytest.raises(InputError, match="did you mean 'biquintic'"):
        Table(DATA, "quintic")


@pytest.mark.parametrize("table", [TABLES["nan"], Table(DATA, "bicubic").fix_composition(MIX)], ids=["cube", "fixed"])
def test_tables_and_states_pickle(table):
    state = table.evaluate([1e4, 1e6], 1e7, MIX)
    for twin in (pickle.loads(pickle.dumps(table)), copy.deepcopy(table)):
        assert repr(twin) == repr(table)
        np.testing.assert_array_equal(twin.evaluate([1e4, 1e6], 1e7, MIX).cp, pickle.loads(pickle.dumps(state)).cp)


def test_threads_share_a_table():
    rho = np.geomspace(1e3, 1e7, 20_000)

    def look_up(carbon):
        return TABLE.evaluate(rho, 1e7, {"c12": carbon, "ne22": 0.02, "o16": 0.98 - carbon}).dP_dT

    carbons = [0.25, 0.25, 0.6, 0.4] * 8
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_array_equal(list(pool.map(look_up, carbons)), [look_up(np.full(20_000, x)) for x in carbons])
