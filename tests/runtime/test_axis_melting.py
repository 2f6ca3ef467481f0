"""Axis tables with a melting coupling that depends on the mixture, a melting band, and atomic masses."""

import h5py
import numpy as np
import pytest
from building import build, run
from once import made_once, shared_folder
from round_trips import hard_states, round_trip_error
from support import reference_rows

import eostab
from eostab.definitions.codes import PAIRS

WIDTH = 0.02
PHYSICS = {"preset": "eostab2026", "melting_width": WIDTH, "masses": "atomic"}
CONFIG = """
    grid: {log_rho: {min: 6, max: 7.5, points_per_decade: 12}, log_T: {min: 6, max: 7.5, points_per_decade: 12}}
    composition: {axes: {c12: {min: 0.3, max: 0.7, points: 9}}, fixed: {ne22: 0.02}, balance: o16}
    interpolation: biquintic
    cube: {every: 6}
    physics: %s
"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return made_once(shared_folder(tmp_path_factory, "band") / "band.nc", lambda path: build(CONFIG % PHYSICS, path))


def around_melting(table, count):
    """Half of the points are in the band."""
    random = np.random.default_rng(1)
    rho, X = 10 ** random.uniform(6, 7.5, count), {"c12": random.uniform(0.3, 0.7, count), "ne22": 0.02}
    X["o16"] = 0.98 - X["c12"]
    return rho, table.melting_temperature(rho, X) * (1 + WIDTH * random.uniform(-2, 2, count)), X


@pytest.mark.parametrize(
    "row",
    [row for row in reference_rows("crystals") if "neut" not in row["composition"]][::12],
    ids=lambda row: f"{row['rho']:g}",
)
def test_a_table_of_one_mixture_matches_the_reference(row, tmp_path):
    def axis(value):
        return {"min": np.log10(value) - 0.07, "max": np.log10(value) + 0.08, "points": 4}

    config = {"grid": {"log_rho": axis(row["rho"]), "log_T": axis(row["T"])}, "composition": row["composition"]}
    config |= {"physics": {"preset": "eostab2026"}, "interpolation": "biquintic"}
    table = eostab.open_table(eostab.build_table(config, tmp_path / "t.nc", jobs=1, progress=False))
    state = table.evaluate(row["rho"], row["T"])
    assert state.solid_fraction == (row["phase"] == "solid")
    assert table.melting_temperature(row["rho"]) == pytest.approx(row["melting_temperature"], rel=1e-12)
    bounds = dict.fromkeys(("entropy", "cv", "chi_rho", "chi_T", "gamma1", "eta"), 3e-3)
    for name, bound in (bounds | {"pressure": 1e-6, "energy": 1e-6, "coupling": 1e-12}).items():
        assert getattr(state, name) == pytest.approx(row[name], rel=bound), name


def test_lookups_through_the_band_match_the_model(path):
    table, model = eostab.open_table(path), eostab.Model(**PHYSICS)
    points = around_melting(table, 200)
    found, exact = table.evaluate(*points), model.evaluate(*points)
    assert 80 < np.count_nonzero(exact.solid_fraction % 1) < 120
    bounds = dict.fromkeys(("entropy", "cv", "chi_rho", "chi_T", "gamma1", "latent_heat"), 3e-3)
    bounds |= {"pressure": 1e-6, "energy": 1e-6} | dict.fromkeys(("coupling", "ye", "abar"), 1e-12)
    for name, bound in bounds.items():
        np.testing.assert_allclose(getattr(found, name), getattr(exact, name), rtol=bound, err_msg=name)
    np.testing.assert_allclose(found.solid_fraction, exact.solid_fraction, atol=1e-11)


@pytest.mark.parametrize("order", ["bicubic", "biquintic"])
def test_the_heat_capacity_holds_the_latent_heat(path, order):
    """Outside the band the table is the sharp one, so the difference of its energies is the sharp model's heat."""
    table, X = eostab.open_table(path, order), {"c12": 0.52}
    T_melt = table.melting_temperature(4e6, X)
    T = T_melt * (1 + WIDTH * np.linspace(-1.5, 1.5, 3000))
    state = table.evaluate(4e6, T, X)
    heat = (np.diff(T) * (state.cv[1:] + state.cv[:-1]) / 2).sum()
    assert heat == pytest.approx(state.energy[-1] - state.energy[0], rel=1e-4)
    assert heat > state.latent_heat[0] > 3 * state.cv[0] * (T[-1] - T[0])
    assert (np.diff(state.solid_fraction) <= 0).all() and (state.solid_fraction[[0, -1]] == [1, 0]).all()
    solid, liquid = table.evaluate(4e6, T_melt * np.array([1, 1 + 1e-13]), X).energy
    assert liquid == pytest.approx(solid, rel=1e-13)


@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
def test_inversions_pass_through_the_band(path, pair):
    table = eostab.open_table(path, out_of_range="nan")
    values, X = hard_states(table, 1000)
    assert round_trip_error(table.invert(X, **{name: values[name] for name in pair}), values, pair).max() < 1e-12
    rho, T, X = around_melting(table, 300)
    start = table.evaluate(rho, T, X)
    found = table.invert(X, **{name: getattr(start, name) for name in pair})
    # T is fixed only through the thermal part of a target, which is 1e-5 of P, and a band is 4% wide.
    np.testing.assert_allclose(found.solid_fraction, start.solid_fraction, atol=1e-5)
    np.testing.assert_allclose(found.cv, start.cv, rtol=1e-4)


def test_a_band_whose_middle_is_outside_the_table(tmp_path):
    """Here the melting temperature runs from 0.7 of the least T to 1.9 times the greatest."""
    physics = {"melting_width": 0.5}
    grid = {"log_rho": {"min": 5.7, "max": 7.6, "points": 20}, "log_T": {"min": 6.36, "max": 6.56, "points": 5}}
    config = {"grid": grid, "composition": {"c12": 1}, "physics": physics, "interpolation": "biquintic"}
    table = eostab.open_table(eostab.build_table(config, tmp_path / "t.nc", jobs=1, progress=False))
    rho, T = np.geomspace(*table.rho_range, 30)[:, None], np.array(table.T_range)
    found, exact = table.evaluate(rho, T), eostab.Model(**physics).evaluate(rho, T, {"c12": 1})
    np.testing.assert_allclose(found.cv, exact.cv, rtol=3e-4)
    np.testing.assert_allclose(found.latent_heat, exact.latent_heat, rtol=3e-4)
    np.testing.assert_allclose(table.invert(rho=rho, energy=found.energy).T, found.T, rtol=1e-9)
    with pytest.raises(eostab.OutOfRangeError):
        table.invert(rho=rho, energy=found.energy[:, :1] - 0.01 * T[0] * found.cv[:, :1])


def test_a_batch_a_point_and_a_fixed_table_agree(path):
    table = eostab.open_table(path)
    rho, T, X = around_melting(table, 19)
    batch = table.evaluate(rho, T, X)
    for k in range(len(rho)):
        own = {"c12": float(X["c12"][k])}
        for state in (table.evaluate(rho[k], T[k], own), table.fix_composition(own).evaluate(rho[k], T[k])):
            for name in ("energy", "cv", "dP_drho", "coupling", "solid_fraction", "flags"):
                assert getattr(state, name) == pytest.approx(getattr(batch, name)[k], rel=1e-11), name


def test_a_check_passes(path):
    result = run("check", path, "--samples", 1500, "--interpolation", "bicubic", "-t", "all=0.05")
    assert result.exit_code == 0, result.stdout


@pytest.mark.parametrize(
    ("physics", "version"),
    [
        ({"preset": "extended"}, 1),
        ({"preset": "eostab2026", "melting": "none"}, 1),
        ({"preset": "eostab2026"}, 3),
        ({"melting_width": 0.01}, 3),
        ({"masses": "atomic"}, 3),
    ],
)
def test_only_a_table_that_an_older_eostab_would_misread_has_format_3(physics, version, tmp_path):
    axis = {"min": 6, "max": 7, "points": 2}
    config = {"grid": {"log_rho": axis, "log_T": axis}, "composition": {"c12": 1}, "physics": physics}
    with h5py.File(eostab.build_table(config, tmp_path / "t.nc", jobs=1, progress=False)) as file:
        assert file.attrs["format_version"] == version
