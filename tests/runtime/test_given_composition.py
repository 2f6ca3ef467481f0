"""The forms in which a table takes a composition, and the mass fractions that a caller may leave to it."""

import numpy as np
import pytest
import xarray as xr
from synthetic_tables import random_data

from eostab import InputError, Model, OutOfRangeError, Table, open_table
from eostab.config.table_config import config_from_mapping
from eostab.runtime.given_composition import complete_composition

ONE_AXIS = {"axes": {"c12": [0.0, 0.5]}, "fixed": {"ne22": 0.125}}
TWO_AXES = {"axes": {"h1": [0.0, 0.5], "c12": [0.0, 0.5]}}
# Of the small species table: neut, h1, he4, c12, o16.
X = np.array([[0.125, 0.25, 0.125, 0.5, 0.0], [0.0, 0.0, 0.25, 0.125, 0.625]])


def fill_implied(given, table, policy="raise"):
    return complete_composition(Table(random_data(**table), out_of_range=policy), given)


class Nucleus:
    """As much of pynucastro's as eostab reads. Importing the real one takes seconds."""

    def __init__(self, name):
        self.short_spec_name = name


@pytest.fixture(scope="module")
def table(small_table):
    return open_table(small_table("species"))


@pytest.mark.parametrize(
    ("table", "given", "added"),
    [
        (ONE_AXIS, {"c12": 0.25}, {"ne22": 0.125, "o16": 0.625}),
        (ONE_AXIS, {"o16": 0.625}, {"ne22": 0.125, "c12": 0.25}),
        (ONE_AXIS, {"c12": 0.25, "o16": 0.625}, {"ne22": 0.125}),
        (ONE_AXIS, {"c12": 0.25, "o16": 0.75}, {}),  # whole as it is, for the table to refuse
        (TWO_AXES, {"h1": 0.25, "c12": 0.5}, {"o16": 0.25}),
        (TWO_AXES, {"h1": 0.25}, {}),
        (TWO_AXES, {"h1": 0.25, "o16": 0.5}, {}),
    ],
)
def test_what_is_filled_in(table, given, added):
    assert fill_implied(given, table) == given | added


def test_protons_count_as_the_tables_hydrogen():
    assert fill_implied({"prot": 0.125, "h1": 0.125, "C-12": 0.5}, TWO_AXES) == {"h1": 0.25, "c12": 0.5, "o16": 0.25}


def test_a_wrong_fixed_value_is_named():
    with pytest.raises(OutOfRangeError, match=r"ne22\[1\] = 0.25, but the table holds ne22 fixed at 0.125"):
        fill_implied({"c12": 0.25, "ne22": [0.125, 0.25]}, ONE_AXIS)


def test_a_table_fills_them_in():
    data = random_data(axes={"c12": [0.2, 0.7]}, fixed={"ne22": 0.125})
    table, whole = Table(data), {"c12": 0.25, "ne22": 0.125, "o16": 0.625}
    assert table.evaluate(1e5, 1e7, {"c12": 0.25}).cv == table.evaluate(1e5, 1e7, whole).cv
    assert table.melting_temperature(1e5, {"c12": 0.25}) == table.melting_temperature(1e5, whole)
    assert table.fix_composition({"c12": 0.25}).fixed == whole
    lenient = Table(data, out_of_range="nan").evaluate(1e5, 1e7, {"c12": [0.25, np.nan, 0.95]})
    np.testing.assert_array_equal(lenient.cv, [table.evaluate(1e5, 1e7, whole).cv, np.nan, np.nan])
    with pytest.raises(InputError, match="do not broadcast"):
        table.evaluate(1e5, 1e7, {"c12": [0.25] * 2, "ne22": [0.125] * 3})


def test_the_balance_of_a_trial_state_is_not_clipped():
    assert fill_implied({"c12": 1.0}, ONE_AXIS, "tolerant")["o16"] == -0.125
    assert fill_implied({"c12": 1.0}, ONE_AXIS, "floor")["o16"] == 0


@pytest.mark.parametrize(
    "array",
    [X, X[0], X.tolist(), X.astype(np.float32), X[:, None, :], xr.DataArray(X.T, dims=("species", "zone"))],
    ids=["rows", "one", "lists", "single precision", "broadcast", "labelled"],
)
def test_an_array_is_in_the_order_of_the_tables_species(table, array):
    rows = X if isinstance(array, xr.DataArray) else np.asarray(array, float)
    named = {name: rows[..., place] for place, name in enumerate(["neut", "h1", "he4", "c12", "o16"])}
    for rho in (1e6, [1e6, 1e7]):
        expected = table.evaluate(rho, 1e8, named)
        np.testing.assert_allclose(table.evaluate(rho, 1e8, array).cv, expected.cv, rtol=1e-13)
        np.testing.assert_allclose(table.invert(array, rho=rho, energy=expected.energy).T, 1e8, rtol=1e-9)
    np.testing.assert_array_equal(table.melting_temperature(1e7, array), table.melting_temperature(1e7, named))


def test_an_axis_table_takes_an_array_too():
    table = Table(random_data(**ONE_AXIS))
    assert table.fix_composition([0.25, 0.125, 0.625]).fixed == {"c12": 0.25, "ne22": 0.125, "o16": 0.625}


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (X.T, r"last axis of 5.*\(5, 2\); transpose it"),
        (X[0, :4], r"last axis of 5.*\(4,\)"),
        (X[0] * 2, "must sum to 1"),
        (["c12", "o16"], "must be a real number"),
        (xr.DataArray(X[0], {"isotope": ["o16", "c12", "he4", "h1", "neut"]}), "rename the one of its species"),
    ],
)
def test_a_wrong_array_is_refused(table, array, message):
    with pytest.raises(InputError, match=message):
        table.evaluate(1e6, 1e8, array)


def test_the_nuclei_of_pynucastro_are_keys(table):
    neutron = Nucleus("n")
    nuclei = {neutron: 0.125, Nucleus("h1"): 0.25, Nucleus("p_nse"): 0.125, Nucleus("he4"): 0.5}
    for source in (table, Model()):
        state, expected = (source.evaluate(1e6, 1e8, one) for one in (nuclei, {"neut": 0.125, "h1": 0.375, "he4": 0.5}))
        assert (state.cv, state.dP_dX[neutron]) == pytest.approx((expected.cv, expected.dP_dX["neut"]), rel=1e-12)
    config = {"grid": {axis: {"min": 6, "max": 7, "points": 2} for axis in ("log_rho", "log_T")}}
    listed = config_from_mapping(config | {"composition": {"species": list(nuclei)}}).composition.listed
    assert listed == ("neut", "h1", "p_nse", "he4")


@pytest.mark.parametrize("rho", [1e6, [1e6]], ids=["one point", "batch"])
def test_trial_fractions_reach_the_kernel(small_table, rho):
    floor, tolerant = (open_table(small_table("species"), out_of_range=policy) for policy in ("floor", "tolerant"))
    # These sum to 1 before they are clipped, and to 1.012 after.
    assert floor.evaluate(rho, 1e8, [0, -0.006, -0.006, 0.506, 0.506]).abar == pytest.approx(1 / (0.5 / 12 + 0.5 / 16))
    assert tolerant.evaluate(rho, 1e8, {"c12": 1.019, "o16": -0.019}).abar == pytest.approx(
        1 / (1.019 / 12 - 0.019 / 16)
    )
    for wrong, message in (({"c12": np.nan}, "c12 = nan: it must be finite"), ({"neut": 1.0}, "no charged matter")):
        with pytest.raises(InputError, match=message):
            tolerant.evaluate(rho, 1e8, wrong)
