"""A table inside numba's compiled code, against the same table in Python."""

import gc

import numpy as np
import pytest

import eostab
from eostab.interop import numba_lookup

numba = pytest.importorskip("numba")
X = np.array([0.01, 0.1, 0.2, 0.3, 0.39])


@pytest.fixture(scope="module")
def table(small_table):
    return eostab.open_table(small_table("species"))


def test_every_field_is_the_tables_and_a_fault_is_an_error(table):
    look = numba_lookup(table)
    found, state = look(1e6, 1e8, X), table.evaluate(1e6, 1e8, X)
    assert found._asdict() == state.to_dict(found._fields)
    with pytest.raises(eostab.OutOfRangeError, match="temperature is outside"):
        look(1e6, 1e12, X)
    with pytest.raises(eostab.InputError, match="sum is not 1"):
        look(1e6, 1e8, 2 * X)
    with pytest.raises(eostab.InputError, match="5 mass fractions"):
        look(1e6, 1e8, X[:4])
    with pytest.raises(numba.TypingError, match="one point"):
        look(np.array([1e6, 1e7]), 1e8, X)


def test_an_inversion_in_a_compiled_loop_outlives_its_table(small_table):
    table = eostab.open_table(small_table("species"), out_of_range="nan")
    look = numba_lookup(table, ("rho", "energy"), ["T", "eta"])

    @numba.njit
    def solve(rho, energy, by_species):
        return [look(rho, energy[i], by_species[:, i], 1e8)[:] for i in range(energy.size)]

    state = table.evaluate(1e6, [2e7, 1e9], X)
    inputs = 10**6, np.append(state.energy, -1e30), np.tile(X[:, None], 3)  # an integer, and X with a stride
    expected = [*zip(state.T, state.eta, strict=True), (np.nan, np.nan)]
    solve(*inputs)
    table = look = state = None
    gc.collect()
    np.testing.assert_allclose(solve(*inputs), expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"given": ("energy", "rho")}, "in that order"),
        ({"given": "rho"}, "one of the pairs"),
        ({"quantities": ["presure"]}, "did you mean 'pressure'"),
        ({"quantities": []}, "at least one"),
        ({"table": eostab.Model()}, "needs a table"),
    ],
)
def test_wrong_arguments_are_explained(table, arguments, message):
    with pytest.raises(eostab.InputError, match=message):
        numba_lookup(**{"table": table} | arguments)
