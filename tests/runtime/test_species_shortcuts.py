"""The kernel's shortcuts in a species table: the last step by Taylor series, and derivatives that share their work."""

import numpy as np
import pytest
from sampling import random_points

import eostab


@pytest.mark.parametrize("error", [0, 9e-6, -9e-6, 1e-2, -0.2])
def test_an_inversion_ends_on_the_state_of_a_lookup(shipped_table, error):
    """A step of 1e-5 leaves its square in the second derivatives, times up to 1e3 where pairs set in."""
    table = eostab.open_table(shipped_table("supernova"))
    rho, T, composition = random_points(table, 1500, seed=8)
    found = table.invert(composition, rho=rho, energy=table.evaluate(rho, T, composition).energy, guess=T * (1 + error))
    state = table.evaluate(rho, found.T, composition)
    np.testing.assert_allclose(found.pressure, state.pressure, rtol=1e-12)
    assert (abs(found.energy - state.energy) < 1e-12 * (abs(state.energy) + state.pressure / rho)).all()
    for name in ("cv", "gamma1", "dP_drho"):
        np.testing.assert_allclose(getattr(found, name), getattr(state, name), rtol=1e-7, err_msg=name)


def test_derivatives_by_differencing_through_the_melting_band(tmp_path):
    """Adding h of a species is the same as a density higher by h, with the fractions normalised."""
    config = {
        "grid": {"log_rho": {"min": 0, "max": 10, "points": 41}, "log_T": {"min": 3.5, "max": 9.5, "points": 25}},
        "composition": {"species": ["h1", "he4", "neut", "c12", "kr84"]},
        "physics": {"preset": "eostab2026", "stabilize": True, "melting_width": 0.2, "masses": "atomic"},
        "cube": {"every": 8},
    }
    eostab.build_table(config, output=tmp_path / "band.nc", jobs=1, progress=False)
    table, random, h = eostab.open_table(tmp_path / "band.nc"), np.random.default_rng(0), 1e-6
    X, rho = 0.001 + 0.995 * random.dirichlet([0.5] * 5, 300), 10 ** random.uniform(1, 9.9, 300)
    T = np.clip(table.melting_temperature(rho, X) * random.uniform(0.6, 1.4, 300), 4e3, 3e9)
    state = table.evaluate(rho, T, X)
    assert ((state.solid_fraction > 0) & (state.solid_fraction < 1)).mean() > 0.3
    for name, step in zip(table.species, h * np.eye(5), strict=True):
        more, less = (table.evaluate(rho * (1 + s * h), T, (X + s * step) / (1 + s * h)) for s in (1, -1))
        by_P = (more.pressure - less.pressure) / (2 * h)
        by_e = (more.energy * (1 + h) - less.energy * (1 - h)) / (2 * h)
        # The differences are off by h² times a third derivative, which the guard's switches make up to 1e7.
        assert (abs(state.dP_dX[name] - by_P) < 1e-5 * (abs(by_P) + abs(state.pressure))).all(), name
        assert (abs(state.de_dX[name] - by_e) < 1e-5 * (abs(by_e) + abs(state.pressure) / rho)).all(), name
