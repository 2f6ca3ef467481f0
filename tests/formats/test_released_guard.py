"""A stabilised table of format 2 keeps the release's guard for good, and one of format 3 keeps its own."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from building import build
from released_tables import BOUND, FROZEN, NAMES, departure, path_of, points_of, rows_of
from support import column

import eostab
from eostab.definitions.bounds import GUARD
from eostab.physics import options
from eostab.storage.layout import GUARD_PARAMETERS
from eostab.storage.reader import read_runtime

RELEASED = [0.5, 0.985, 0.6, 0.12, 0.3, 0.9, 0.45, 0.5, 0.06, 0.02, 0.3, 0.4, 12, 1.1, 2]
IN_RELEASE = GUARD_PARAMETERS[: len(RELEASED)]
RELEASED += [0, 0.5, 1.39e-3, 0.01]  # a term that the release lacked, switched off, and the bound of a flag


def departure_in(table, rows):
    state = table.evaluate(*points_of(rows))
    return departure(rows, [getattr(state, name) for name in FROZEN])


def with_guard(name, guard):
    data = read_runtime(path_of(name))
    return eostab.Table(replace(data, ions=replace(data.ions, guard=np.array(guard, float))))


@pytest.mark.parametrize("name", NAMES)
def test_the_release_values_come_back(name):
    table, rows = eostab.open_table(path_of(name)), rows_of(name)
    for served in (table, pickle.loads(pickle.dumps(table)), with_guard(name, RELEASED)):
        assert departure_in(served, rows).max() < BOUND
    rho, T, composition = points_of(rows)
    state = table.evaluate(rho, T, composition)
    np.testing.assert_array_equal(state.solid_fraction, column(rows, "solid_fraction"))
    np.testing.assert_array_equal(state.flags & eostab.Flag.STABILIZED == 0, column(rows, "depends_on") == "none")
    found = table.invert(composition, rho=rho, energy=column(rows, "energy"))
    assert (abs(found.T - T) * state.cv < BOUND * abs(state.energy)).all()


@pytest.mark.parametrize("parameter", IN_RELEASE)
def test_each_regime_is_reached_and_a_table_follows_its_own_guard(parameter):
    guard = [value * (0.95 if key == parameter else 1) for key, value in zip(GUARD_PARAMETERS, RELEASED, strict=True)]
    moved = []
    for name in NAMES:
        rows = rows_of(name)
        moved += list(departure_in(with_guard(name, guard), rows)[column(rows, "depends_on") == parameter])
    assert moved and min(moved) > 1000 * BOUND


def test_new_defaults_go_into_new_tables_and_leave_old_ones_alone(monkeypatch, tmp_path):
    assert set(GUARD._fields) == set(GUARD_PARAMETERS)
    monkeypatch.setattr(options, "GUARD", GUARD._replace(thin_width=0.45))
    rows = rows_of("bounded")
    new = build(path_of("bounded").with_suffix(".yaml").read_text(), tmp_path / "new.nc")
    assert read_runtime(new).ions.guard[GUARD_PARAMETERS.index("thin_width")] == 0.45
    assert read_runtime(path_of("bounded")).ions.guard is None
    assert departure_in(eostab.open_table(path_of("bounded")), rows).max() < BOUND
