"""The policy tolerant and EOSTAB_FROM_STATE, in C under sanitizers and floating-point traps."""

import pytest
from building import build
from toolchain import execute

TWO_AXES = """
    grid: {log_rho: {min: 4, max: 9, points: 11}, log_T: {min: 7.5, max: 9.5, points: 7}}
    composition: {axes: {he4: [0, 0.1], c12: [0.1, 0.2, 0.4]}, fixed: {ne22: 0.02}, balance: o16}
    """


@pytest.mark.parametrize("table", ["species", "one_axis", "two_axes"])
def test_trial_fractions_and_guesses_from_a_state(builds, small_tables, tmp_path, table):
    path = small_tables.get(table) or tmp_path / "table.nc"
    if table == "two_axes":
        build(TWO_AXES, path)
    done = execute([builds.sanitized("trial_states"), path])
    assert done.stdout == done.stderr == ""
