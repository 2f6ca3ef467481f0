"""The policy for hydro codes, and the edges that flags name under every policy."""

import numpy as np
import pytest
from synthetic_tables import random_data, toy_data

from eostab import Flag, InputError, OutOfRangeError, Table

DATA = toy_data()  # rho 1e3 to 1e7, T 1e5 to 1e8
FLOOR = Table(DATA, out_of_range="floor")
AXIS = Table(random_data(axes={"c12": [0.2, 0.5, 0.7]}), out_of_range="floor")
EDGES = Flag.TOO_COLD | Flag.TOO_HOT | Flag.TOO_THIN | Flag.TOO_DENSE
# Nine points, so that both the vector code and the code for one point serve some.
each_shape = pytest.mark.parametrize("ones", [1.0, np.ones(9)], ids=["point", "batch"])


@each_shape
@pytest.mark.parametrize(
    ("given", "raised", "edges"),
    [
        ((1e5, 10), (1e5, 1e5), Flag.TOO_COLD),
        ((1e-20, 1e7), (1e3, 1e7), Flag.TOO_THIN),
        ((1, 1), (1e3, 1e5), Flag.TOO_THIN | Flag.TOO_COLD),
    ],
)
def test_a_state_too_cold_or_thin_is_raised_to_the_edge(given, raised, edges, ones):
    state = FLOOR.evaluate(given[0] * ones, given[1])
    np.testing.assert_array_equal(state.flags, edges | Flag.CLAMPED | Flag.OUT_OF_RANGE)
    for name in ("rho", "T", "pressure", "cp"):
        np.testing.assert_array_equal(getattr(state, name), getattr(Table(DATA).evaluate(*raised), name))


@each_shape
@pytest.mark.parametrize("target", ["energy", "pressure", "entropy", "enthalpy"])
def test_a_target_below_the_cold_curve_gives_the_coldest_state(target, ones):
    state = FLOOR.invert(rho=1e6 * ones, **{target: -1e30})
    np.testing.assert_array_equal(state.T, 1e5)
    np.testing.assert_array_equal(state.flags, Flag.TOO_COLD | Flag.CLAMPED | Flag.NO_SOLUTION)
    np.testing.assert_array_equal(getattr(state, target), getattr(FLOOR.evaluate(1e6, 1e5), target))


@each_shape
@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"rho": 1e5, "T": 2e8}, "too hot .* T.* = 200000000.0 is outside"),
        ({"rho": 1.0, "T": 2e8}, "too hot"),
        ({"rho": 2e7, "T": 1.0}, "too dense .* rho.* = 20000000.0 is outside"),
        ({"rho": 1e5, "energy": 1e25}, "too hot .* has no solution"),
        ({"rho": 1.0, "energy": 1e25}, "too hot .* has no solution"),
        ({"rho": 2e7, "energy": 1.0}, "too dense"),
        ({"T": 1e6, "pressure": 1e40}, "too dense .* has no solution"),
        ({"T": 1.0, "pressure": 1e40}, "too dense"),
    ],
)
def test_a_state_too_hot_or_dense_is_an_error(given, message, ones):
    inputs = {name: value * ones for name, value in given.items()}
    with pytest.raises(OutOfRangeError, match=message):
        FLOOR.evaluate(**inputs) if set(given) == {"rho", "T"} else FLOOR.invert(**inputs)


@pytest.mark.parametrize("rho", [0, -1, np.nan])
def test_what_is_no_density_is_not_raised(rho):
    with pytest.raises(InputError, match="positive and finite"):
        FLOOR.evaluate(rho, 1e6)


@pytest.mark.parametrize("policy", ["clamp", "nan"])
def test_flags_name_the_edge_under_the_other_policies(policy):
    table = Table(DATA, out_of_range=policy)
    found = [
        table.evaluate([1e5, 1e5, 1, 1e9], [1, 1e9, 1e6, 1e6]),
        table.invert(rho=[1e5, 1e5, 1, 1e9], energy=[1, 1e25, 1e16, 2e16]),
        table.invert(T=[1, 1e9, 1e6, 1e6], pressure=[1e20, 1e22, 1, 1e40]),
    ]
    for state in found:
        assert list(state.flags & EDGES) == [Flag.TOO_COLD, Flag.TOO_HOT, Flag.TOO_THIN, Flag.TOO_DENSE]


@each_shape
@pytest.mark.parametrize(
    ("given", "used"), [((0.404, 0.6), 0.404 / 1.004), ((0.398, 0.597), 0.4), ((0.705, 0.295), 0.7)], ids=str
)
def test_mass_fractions_a_little_off_are_mended_and_flagged(given, used, ones):
    state = AXIS.evaluate(1e5, 1e7, {"c12": given[0] * ones, "o16": given[1]})
    exact = AXIS.evaluate(1e5, 1e7, {"c12": used, "o16": 1 - used})
    np.testing.assert_allclose(state.pressure, exact.pressure, rtol=1e-11)
    assert not exact.flags & Flag.NORMALIZED
    np.testing.assert_array_equal(state.flags, exact.flags | Flag.NORMALIZED)


@each_shape
@pytest.mark.parametrize("T", [1e7, 1.0], ids=["inside", "too cold as well"])
@pytest.mark.parametrize(
    ("given", "message"),
    [((0.4, 0.62), "sum to 1, to within 0.01"), ((0.72, 0.28), "outside the table's range"), ((1, -0.02), "between")],
)
def test_mass_fractions_further_off_are_an_error(given, message, T, ones):
    with pytest.raises(InputError, match=message):
        AXIS.evaluate(1e5, T, {"c12": given[0] * ones, "o16": given[1]})
