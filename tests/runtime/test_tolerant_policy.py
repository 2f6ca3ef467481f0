"""`out_of_range="tolerant"`: as floor, and it serves the mass fractions that an integrator tries."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from small_tables import json_rows

import eostab
from eostab import Flag, InputError, OutOfRangeError

TRIAL = {"he4": -0.019, "c12": 0.519, "o16": 0.5}


@pytest.fixture(scope="module")
def table(small_table):
    return eostab.open_table(small_table("species"), out_of_range="tolerant")


def test_a_negative_fraction_continues_the_physics_through_zero(table):
    """Against Model's values at positive fractions, continued by a parabola. Clipping would be off by 1e-3 in P."""
    helium = 0.019 * np.arange(3)
    exact = eostab.Model().evaluate(1e5, 1e9, {"he4": helium, "c12": 0.5 - helium, "o16": 0.5})
    for state in (table.evaluate(1e5, 1e9, TRIAL), table.evaluate([1e5] * 9, 1e9, TRIAL)):
        assert np.all(state.flags == Flag.NORMALIZED)
        for name in ("pressure", "energy"):
            np.testing.assert_allclose(getattr(state, name), getattr(exact, name) @ [3, -3, 1], rtol=2e-5)
    assert table.invert(TRIAL, rho=1e5, energy=state.energy[0]).T == pytest.approx(1e9, rel=1e-10)


def test_a_jacobian_sees_no_kink(table):
    helium = np.array([-1e-5, 0, 1e-5])
    state = table.evaluate(1e5, 1e9, {"he4": helium, "c12": 0.5 - helium, "o16": 0.5})
    below, above = np.diff(state.energy) / 1e-5
    np.testing.assert_allclose([below, *(state.de_dX["he4"] - state.de_dX["c12"])], above, rtol=1e-4)


@given(st.lists(st.floats(-3, 3), min_size=5, max_size=5).filter(lambda X: max(X[1:]) > 1e-3))
def test_any_finite_fractions_with_some_charged_matter_are_served(table, X):
    state = table.evaluate(1e7, 1e9, np.array(X))
    assert 0 < state.pressure < np.inf and 0 < state.cv < np.inf and 0 < state.sound_speed < np.inf


def test_what_is_still_an_error(table):
    with pytest.raises(OutOfRangeError, match="too hot"):
        table.evaluate(1e6, 1e11, TRIAL)
    with pytest.raises(InputError, match="he4 = nan: it must be finite"):
        table.evaluate(1e6, 1e8, TRIAL | {"he4": np.nan})
    with pytest.raises(InputError, match="no charged matter"):
        table.evaluate(1e6, 1e8, {"neut": 1.2, "c12": -0.2})
    assert table.evaluate(1e6, 1.0, TRIAL).T == table.T_range[0]


def test_an_axis_table_serves_a_trial_too(small_table):
    table = eostab.open_table(small_table("carbon_oxygen"), out_of_range="tolerant")
    state = table.evaluate(1e6, 1e7, {"c12": [-0.019, 0.0]})
    assert state.flags[0] & Flag.NORMALIZED
    assert state.pressure[0] == pytest.approx(state.pressure[1], rel=1e-3)


def test_the_command_line_and_xarray_take_the_policy(table, small_table):
    path, expected = small_table("species"), table.evaluate(1e6, 1e8, TRIAL).pressure
    points = "rho,T,he4,c12,o16\n1e6,1e8,-0.019,0.519,0.5\n"
    (row,) = json_rows("query", path, "-", "--out-of-range", "tolerant", "-q", "P", input=points)
    with xr.open_dataset(path, engine="h5netcdf") as cube:
        labelled = cube.eos.evaluate(rho=1e6, T=1e8, composition=TRIAL, out_of_range="tolerant")
    assert row["pressure"] == labelled.pressure == expected
