"""Configs that ask for an accuracy instead of a resolution."""

import numpy as np
import pytest
import xarray as xr
from building import Watcher, build, run

import eostab
from eostab.config.table_config import parse_config
from eostab.generator import tolerance

OPEN = """\
grid:
  log_rho: {min: 4, max: 5.5}
  log_T: {min: 7, max: 8}
composition: {c12: 0.5, o16: 0.5}
"""


@pytest.fixture(autouse=True)
def small_samples(monkeypatch):
    monkeypatch.setattr(tolerance, "_PROBE_SAMPLES", 300)
    monkeypatch.setattr(tolerance, "_FINAL_SAMPLES", 2000)


def largest_errors(path, composition):
    """On points of this test's own, with none of the code that the build measures with."""
    rho, T = 10 ** np.random.default_rng(7).uniform([4, 7], [5.5, 8], (5000, 2)).T
    found = eostab.open_table(path).evaluate(rho, T, composition)
    exact = eostab.Model().evaluate(rho, T, composition)
    return {
        "pressure": np.abs(found.pressure / exact.pressure - 1).max(),
        "energy": (np.abs(found.energy - exact.energy) / (np.abs(exact.energy) + exact.pressure / rho)).max(),
        "cv": np.abs(found.cv / exact.cv - 1).max(),
    }


@pytest.mark.parametrize(
    ("order", "asked", "bounds"),
    [
        ("bicubic", "1e-5", {"pressure": 1e-5, "energy": 1e-5}),
        ("biquintic", "{cv: 1e-6}", {"cv": 1e-6}),
    ],
)
def test_the_tolerance_is_met_without_waste_and_recorded(tmp_path, order, asked, bounds):
    path = build(f"{OPEN}interpolation: {order}\ntolerance: {asked}", tmp_path / "table.nc")
    errors, attributes = largest_errors(path, {"c12": 0.5, "o16": 0.5}), xr.load_dataset(path).attrs
    assert 0.02 < max(errors[name] / bound for name, bound in bounds.items()) <= 1
    for name, bound in bounds.items():
        assert attributes[f"tolerance_{name}"] == bound
        assert attributes[f"measured_error_{name}"] == pytest.approx(errors[name], rel=0.3)


def test_a_composition_axis_is_chosen_and_a_given_axis_is_kept(tmp_path):
    text = OPEN.replace("5.5}", "5.5, points: 25}").replace("8}", "8, tolerance: 1e-7}")
    text = text.replace("{c12: 0.5, o16: 0.5}", "{axes: {he4: {min: 0, max: 1}}, balance: c12}")
    path = build(text + "interpolation: biquintic", tmp_path / "table.nc")
    cube = xr.load_dataset(path)
    assert cube.sizes["log_rho"] == 25 and cube.sizes["x_he4"] > 4
    helium = np.random.default_rng(8).uniform(size=5000)
    assert largest_errors(path, {"he4": helium, "c12": 1 - helium})["pressure"] <= 1e-7
    assert [axis.points for axis in parse_config(cube.config).axes.values()] == list(cube.pressure.shape)


def test_a_table_that_misses_is_built_again(tmp_path, monkeypatch):
    monkeypatch.setattr(tolerance, "_SHARE_OF_AN_AXIS", 8)
    watcher = Watcher()
    path = build(OPEN + "tolerance: 1e-5", tmp_path / "table.nc", progress=watcher)
    assert any("building again" in message for message in watcher.messages)
    assert largest_errors(path, {"c12": 0.5, "o16": 0.5})["pressure"] <= 1e-5


def test_a_dry_run_shows_the_choice(tmp_path):
    (tmp_path / "config.yaml").write_text(OPEN + "tolerance: 1e-3")
    command = ("build", tmp_path / "config.yaml", "-o", tmp_path / "table.nc")
    foretold, built = run(*command, "--dry-run").stdout, run(*command).stdout
    assert foretold.splitlines()[1:3] == built.splitlines()[1:3]
    assert "at most in pressure (tolerance 0.001)" in built


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (OPEN + "tolerance: 1e-17", "rounding in double precision"),
        (OPEN.replace("8}", "8, points: 3}") + "tolerance: 1e-6", "fixes log_T at 3 points.* at rho = .*biquintic"),
        (OPEN.replace("5.5", "4.1").replace("8}", "7.1}") + "tolerance: 1e-12", "does best with 101 points, the limit"),
        (OPEN.replace("4, max: 5.5", "-5, max: -4").replace("7, max: 8", "3, max: 4") + "tolerance: 1e-3", "has none"),
    ],
    ids=["rounding", "fixed axis", "too fine", "nothing ionised"],
)
def test_a_tolerance_out_of_reach_says_why_and_keeps_the_old_table(tmp_path, text, message):
    (tmp_path / "table.nc").write_text("old")
    with pytest.raises(eostab.ConfigError, match=message):
        build(text, tmp_path / "table.nc")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_resolution_that_is_all_given_is_verified_on_the_whole_table(tmp_path, monkeypatch):
    monkeypatch.setattr(tolerance.Resolution, "_probe", lambda *_: None)
    text = OPEN.replace("5.5}", "5.5, points: 4}").replace("8}", "8, points: 4}")
    with pytest.raises(eostab.ConfigError, match="fixes the points of every axis"):
        build(text + "tolerance: 1e-6", tmp_path / "table.nc")
    assert not list(tmp_path.iterdir())


SPECIES = (
    OPEN.replace("{c12: 0.5, o16: 0.5}", "{species: [he4, c12, n14, o16, ne22, fe56]}") + "interpolation: biquintic\n"
)


def test_a_species_table_meets_its_tolerance_for_any_mixture(tmp_path):
    path = build(SPECIES + "tolerance: {cv: 1e-5}\ncube: {every: 4, species: [c12]}", tmp_path / "table.nc")
    names = eostab.open_table(path).species
    mixtures = dict(zip(names, np.random.default_rng(9).dirichlet(np.full(6, 0.3), 5000).T, strict=True))
    assert 1e-7 < largest_errors(path, mixtures)["cv"] <= 1e-5
    assert xr.load_dataset(path).measured_error_cv <= 1e-5


def test_a_species_table_is_refused_if_a_fixed_axis_holds_its_error_up(tmp_path):
    with pytest.raises(eostab.ConfigError, match="on log_rho, and more do not help; the config fixes log_T"):
        build(SPECIES.replace("8}", "8, points: 2}") + "tolerance: 1e-9", tmp_path / "table.nc")
