"""The root group of a built file, as people and other programs see it."""

import shutil
import subprocess

import h5py
import numpy as np
import pytest
import xarray as xr
from building import SMALL, build
from support import reference_rows

import eostab
from eostab.config.table_config import parse_config
from eostab.generator import chunks
from eostab.generator.axis_surfaces import node_surfaces
from eostab.physics.shares import TERMS
from eostab.state import CUBE_QUANTITIES, QUANTITIES
from eostab.storage.checksum import cube_checksum
from eostab.storage.reader import read_runtime

THREE_AXES = """\
grid:
  log_rho: {min: 5, max: 8, points: 4}
  log_T: {min: 6.95, max: 7.15, points_per_decade: 20}
composition:
  axes:
    c12: {min: 0.1, max: 0.4, points: 4}
    ne22: [0, 0.02]
    he4: [0, 0.01, 0.1]
  fixed: {mg24: 0.05}
  balance: o16
physics: {preset: pc2010, lattice: fcc, gamma_melt: 200}
cube: {shares: true, plasma_parameters: true}
"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return build(THREE_AXES, tmp_path_factory.mktemp("cube") / "new" / "folder" / "table.h5")


@pytest.fixture(scope="module")
def cube(path):
    return xr.load_dataset(path)


def test_every_node_holds_the_physics_of_its_coordinates(cube):
    rho, T, c12, ne22, he4 = (
        cube[name].broadcast_like(cube.pressure).values for name in ("rho", "T", "x_c12", "x_ne22", "x_he4")
    )
    composition = {"c12": c12, "ne22": ne22, "he4": he4, "mg24": 0.05, "o16": 0.95 - c12 - ne22 - he4}
    state = eostab.Model("pc2010", "fcc", gamma_melt=200).evaluate(rho, T, composition)
    assert cube.pressure.dims == ("x_c12", "x_ne22", "x_he4", "log_rho", "log_T")
    assert 0 < cube.solid_fraction.mean() < 1
    for name in cube.data_vars.keys() & QUANTITIES:
        np.testing.assert_allclose(cube[name], getattr(state, name), rtol=1e-9, err_msg=name)


def test_nodes_match_the_reference_states(tmp_path):
    rows = [row for row in reference_rows("states") if len(row["composition"]) > 1]
    for number, row in enumerate(rows[:: len(rows) // 4]):
        log_rho, log_T = np.log10([row["rho"], row["T"]])
        text = f"""
        grid:
          log_rho: {{min: {log_rho}, max: {log_rho + 1}, points: 2}}
          log_T: {{min: {log_T}, max: {log_T + 1}, points: 2}}
        composition: {row["composition"]}
        physics: {{preset: {row["preset"]}, lattice: {row["lattice"]}, melting: {row["melting"]}}}
        """
        with h5py.File(build(text, tmp_path / f"{number}.nc")) as file:
            for name in ("pressure", "energy", "entropy", "cv"):
                assert file[name][0, 0] == pytest.approx(row[name], rel=1e-8)


def test_labels(cube):
    assert set(CUBE_QUANTITIES) <= set(cube.variables)
    assert all({"units", "long_name"} <= set(variable.attrs) for variable in cube.variables.values())
    node = cube.sel(x_c12=0.3, x_ne22=0.02, log_rho=7, log_T=7.05)
    assert (node.rho, node["T"]) == (1e7, 10**7.05)
    meanings = dict(zip(cube.flags.flag_meanings.split(), cube.flags.flag_masks, strict=True))
    assert meanings["unstable"] == eostab.Flag.UNSTABLE
    assert cube.flags.dtype == cube.flags.flag_masks.dtype == np.uint16
    assert (cube.format_version, cube.eostab_version) == (1, eostab.__version__)


@pytest.mark.parametrize("quantity", ["free_energy", "energy", "pressure", "entropy", "cv"])
def test_shares_add_up(cube, quantity):
    np.testing.assert_allclose(sum(cube[f"{quantity}_{term}"] for term in TERMS), cube[quantity], rtol=1e-11)


def test_plasma_parameters(cube):
    # Equation (1) of Potekhin & Chabrier (2000): x_r ≈ 1.009 (ρ₆ Z/A)^(1/3).
    assert cube.x_r.sel(x_ne22=0, log_rho=6).values == pytest.approx(1.009 * 0.5 ** (1 / 3), rel=5e-4)
    assert {"r_s", "theta", "Tp_over_T"} <= set(cube)


def test_the_config_attribute_builds_the_same_file(path, cube, tmp_path):
    assert build(cube.config, tmp_path / "again.nc").read_bytes() == path.read_bytes()


def test_storage(path):
    with h5py.File(path) as file:
        assert file.attrs["cube_checksum"] == cube_checksum(file)
        assert file.id.get_create_plist().get_version()[0] == 2
        assert all(dataset.chunks is None for dataset in file["runtime"].values())
    with xr.open_datatree(path) as tree:
        assert tree["runtime/thermal"].dims == ("node", "phase", "ln_rho_ye", "ln_T", "rho_order", "T_order")


@pytest.mark.skipif(not shutil.which("ncdump"), reason="needs ncdump from netCDF")
def test_ncdump_reads_the_header(path):
    header = subprocess.run(["ncdump", "-h", path], capture_output=True, text=True, check=True).stdout
    assert "double pressure(x_c12, x_ne22, x_he4, log_rho, log_T)" in header
    assert "phony" not in header


def test_chunks_that_cut_every_axis_land_in_their_places(tmp_path, monkeypatch):
    text = SMALL.replace("decade: 10", "decade: 2").replace("c12", "he4")
    whole = build(text, tmp_path / "whole.nc")
    monkeypatch.setattr(chunks, "CHUNK_POINTS", 16)
    monkeypatch.setattr(chunks, "CHUNK_COMPOSITIONS", 2)
    pieces = build(text, tmp_path / "pieces.nc")
    xr.testing.assert_allclose(xr.load_dataset(pieces), xr.load_dataset(whole), rtol=1e-11)

    config, data = parse_config(text), read_runtime(pieces)
    direct = node_surfaces(config.physics, config.composition.species, data.mass_fractions, data.ln_rho_ye, data.ln_T)
    for name, values in direct._asdict().items():
        np.testing.assert_allclose(getattr(data, name), values, rtol=1e-8, err_msg=name)


def test_the_widest_range_allowed_builds(tmp_path):
    text = "grid: {log_rho: {min: -20, max: 17, points: 38}, log_T: {min: 2, max: 14, points: 25}}\ncomposition: "
    cube = xr.load_dataset(build(text + "{axes: {h1: [0, 0.5, 1]}, balance: fe56}", tmp_path / "wide.nc"))
    undefined = cube.sound_speed.isnull()
    assert undefined.any()
    assert (cube.flags.values[undefined] & eostab.Flag.UNSTABLE).all()


def test_a_value_that_is_not_finite_stops_the_build(tmp_path, monkeypatch):
    def spoiled(*arguments):
        surfaces = node_surfaces(*arguments)
        surfaces.thermal[1, 0, 0, 4, 2, 2] = np.nan
        return surfaces

    monkeypatch.setattr(chunks, "node_surfaces", spoiled)
    with pytest.raises(eostab.ConfigError, match=r"no finite free energy at rho Y_e = 500000, T = 1e\+07, c12=0.5"):
        build(SMALL, tmp_path / "table.nc")
    assert not list(tmp_path.iterdir())


def test_a_cube_value_that_is_not_finite_stops_the_build(tmp_path, monkeypatch):
    evaluate = eostab.Model.evaluate

    def spoiled(*arguments):
        state = evaluate(*arguments)
        state.sound_speed[0, 0, 0] = np.nan
        return state

    monkeypatch.setattr(eostab.Model, "evaluate", spoiled)
    with pytest.raises(eostab.ConfigError, match="no finite sound_speed"):
        build(SMALL, tmp_path / "table.nc")
    assert not list(tmp_path.iterdir())
