"""The mass fractions that a caller may leave to the table."""

import numpy as np
import pytest
from synthetic_tables import random_data

from eostab import InputError, OutOfRangeError, Table
from eostab.runtime.implied_fractions import fill_implied

NODES = np.array([0.0, 0.5])
ONE_AXIS = {"c12": NODES}, {"ne22": 0.125}, "o16"
TWO_AXES = {"h1": NODES, "c12": NODES}, {}, "o16"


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
        (({}, {}, None), {"c12": 0.25}, {}),
    ],
)
def test_what_is_filled_in(table, given, added):
    assert fill_implied(given, *table) == given | added


def test_protons_count_as_the_tables_hydrogen():
    assert fill_implied({"prot": 0.125, "h1": 0.125, "C-12": 0.5}, *TWO_AXES) == {"h1": 0.25, "c12": 0.5, "o16": 0.25}


def test_a_wrong_fixed_value_is_named():
    with pytest.raises(OutOfRangeError, match=r"ne22\[1\] = 0.25, but the table holds ne22 fixed at 0.125"):
        fill_implied({"c12": 0.25, "ne22": [0.125, 0.25]}, *ONE_AXIS)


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
