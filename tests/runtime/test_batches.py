"""What a large batch costs: its passes through the kernel and its memory. And it can be interrupted."""

import pickle
import signal
import tracemalloc

import numpy as np
import pytest

import eostab
from eostab.runtime import results
from eostab.runtime.kernel import _kernel

CO = {"c12": 0.5, "o16": 0.5}


@pytest.fixture(scope="module")
def table(small_table):
    return eostab.open_table(small_table("species"))


@pytest.fixture
def calls(monkeypatch):
    """The arguments of each call of the kernel for a batch, or for derivatives."""
    made = []
    for name in ("batch", "derivatives"):
        call = getattr(_kernel, name)
        monkeypatch.setattr(_kernel, name, lambda *given, call=call: made.append(given) or call(*given))
    return made


def test_all_the_quantities_take_two_passes_and_the_first_is_lean(table, calls):
    rho, T = np.geomspace(1e5, 1e8, 9), np.geomspace(1e9, 1e7, 9)
    together = table.evaluate(rho, T, CO).to_dict()
    assert len(calls) == 2
    *_, columns, flags = calls[0]
    assert flags is None and columns[list(together).index("entropy")] is None
    for name, values in together.items():
        np.testing.assert_array_equal(values, getattr(table.evaluate(rho, T, CO), name), err_msg=name)


def test_one_derivative_of_a_large_batch_takes_the_memory_of_one(table, monkeypatch):
    monkeypatch.setattr(results, "_DERIVATIVES_IN_BLOCK", 1000)
    state = table.evaluate(np.geomspace(1e5, 1e8, 20_000), 1e8, CO)
    tracemalloc.start()
    slope = state.dP_dX["c12"]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * slope.nbytes


def test_derivatives_in_blocks_are_those_of_one_block(table, monkeypatch):
    carbon = np.linspace(0, 1, 12).reshape(3, 4)
    inputs = np.geomspace(1e5, 1e8, 4), np.geomspace(1e7, 1e9, 3)[:, None], {"c12": carbon, "he4": 1 - carbon}
    whole = table.evaluate(*inputs).to_dict(["ds_dX", "dP_dX"])
    monkeypatch.setattr(results, "_DERIVATIVES_IN_BLOCK", 25)
    state = table.evaluate(*inputs)
    assert state.dP_dX["o16"] is state.dP_dX["O-16"]
    np.testing.assert_equal(pickle.loads(pickle.dumps(state)).to_dict(list(whole)), whole)


def test_a_call_gives_the_same_bits_after_a_batch_that_fixes_its_composition(table):
    rho = np.geomspace(1e5, 1e8, 50)
    before = table.evaluate(rho, 1e8, CO).cv
    table.evaluate(np.full(4 * table.ln_rho_ye.size * table.ln_T.size, 1e6), 1e8, CO)
    np.testing.assert_array_equal(table.evaluate(rho, 1e8, CO).cv, before)


def test_the_first_fault_of_a_long_batch_is_named(table):
    T = np.full(10_000, 1e8)
    T[[5000, 9000]] = 1e12
    with pytest.raises(eostab.OutOfRangeError, match=r"T\[5000\]"):
        table.evaluate(1e6, T, CO)


def test_a_signal_stops_a_batch(table):
    """Inversions from P and s with no guess take microseconds each, so the whole batch would take seconds."""

    def interrupt(*_):
        raise KeyboardInterrupt

    count = 2_000_000
    P, s = np.full(count, 1e23), np.full(count, 1e8)
    found = np.zeros(count)
    columns = [found if name == "rho" else None for name in results.KERNEL_QUANTITIES]
    row = np.array([0, 0, 0, 0.5, 0.5]), False, False
    before = signal.signal(signal.SIGVTALRM, interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.02)
            _kernel.batch(table._handle, 7, count, P, s, None, None, row, columns, None)
    finally:
        signal.signal(signal.SIGVTALRM, before)
    assert found[0] != 0 and found[-1] == 0
