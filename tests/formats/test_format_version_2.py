"""A species table, as release 1.1 wrote it, opens whole and gives the right values. A damaged one is refused."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr
from oracle import states

import eostab
from eostab.config.table_config import load_config, parse_config
from eostab.storage.checksum import file_checksums
from eostab.storage.reader import read_runtime

TABLE = Path(__file__).with_name("version_2.nc")
MIXTURE = {"h1": 0.002, "c12": 0.4, "neut": 0.05, "o16": 0.547, "prot": 0.001}
POOLED = "h1:0.003 c12:0.4 neut:0.05 o16:0.547"


@pytest.mark.parametrize(("rho", "T", "phase"), [(1.3e6, 5.1e6, "liquid"), (2.7e6, 1.9e6, "solid")])
def test_lookups_give_the_oracles_states(rho, T, phase):
    exact = states.state(rho, T, POOLED, preset="extended")
    table = eostab.open_table(TABLE)
    state = table.evaluate(rho, T, MIXTURE)
    assert table.species == tuple(MIXTURE)
    assert (exact["phase"], state.solid_fraction) == (phase, phase == "solid")
    # A quintic's first derivative is good to about h⁵/1e4 and its second to h⁴/2e3, and here h is 0.6.
    for name, bound in {"pressure": 1e-5, "energy": 1e-5, "eta": 1e-5, "entropy": 1e-3, "cv": 1e-3}.items():
        assert getattr(state, name) == pytest.approx(float(exact[name]), rel=bound), name


def test_the_cube_is_whole_and_agrees_with_the_surfaces():
    with h5py.File(TABLE) as file:
        for group, checksums in file_checksums(file).items():
            assert {name: file[group].attrs[name] for name in checksums} == checksums
    cube, table = xr.load_dataset(TABLE), eostab.open_table(TABLE)
    assert (cube.format_version, cube.species.values.tolist()) == (2, ["h1", "c12", "o16", "prot"])
    for species in cube.species.values:
        state = table.evaluate(cube.rho.values[:, None], cube["T"].values, {species: 1})
        for name in ("pressure", "energy", "entropy", "cv"):
            np.testing.assert_allclose(cube[name].sel(species=species), getattr(state, name), rtol=1e-3, err_msg=name)


def test_its_config_still_means_the_same():
    assert parse_config(xr.load_dataset(TABLE).config) == load_config(TABLE.with_suffix(".yaml"))


def test_what_the_reader_returns():
    data = read_runtime(TABLE)
    assert data.names == tuple(MIXTURE)
    assert (data.charge.tolist(), data.mass_number.tolist()) == ([1, 6, 0, 8, 1], [1, 12, 1, 16, 1])
    assert data.ions.liquid.shape == (len(data.ions.ln_rho_ye), len(data.ions.liquid_ln_T), 3, 3, 3)
    assert not any(map(len, (data.axis_points, data.mass_fractions, data.cold, data.thermal, data.node_flags)))


def overwrite(name, change):
    def edit(file):
        values = change(file[name][()])
        del file[name]
        file[name] = values

    return edit


def rename(names):
    return lambda file: file["runtime"].attrs.create("species", np.bytes_(names))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda file: file.pop("ions"), "the group ions is missing"),
        (lambda file: file.pop("electrons"), "the group electrons is missing"),
        (lambda file: file.pop("ions/solid"), "ions/solid is missing"),
        (lambda file: file["ions"].attrs.pop("checksum"), "no checksum for the group ions"),
        (lambda file: file["runtime"].attrs.pop("species"), "does not name its species"),
        (rename("h1 o16 neut c12 prot"), "names of its species do not match"),
        (rename("h1 c12 neut o16"), "names of its species do not match"),
        (rename("h1 c12 neut o16 h1"), "names of its species do not match"),
        (rename("h1 c12 neut o16 ash"), "names of its species do not match"),
        (overwrite("ions/liquid", lambda values: values * (1 + 1e-15)), "group ions do not match its checksum"),
        (overwrite("electrons/photon_constant", lambda value: 2 * value), "group electrons do not match its checksum"),
        (overwrite("electrons/cold", lambda values: values[1:]), "electrons/cold has the wrong shape"),
        (overwrite("ions/cold", lambda values: values[:, 1:]), "ions/liquid has the wrong shape"),
        (overwrite("ions/stabilize", float), "ions/stabilize has type float64"),
    ],
)
def test_damage_is_named(tmp_path, edit, message):
    with h5py.File(shutil.copy(TABLE, tmp_path), "r+") as file:
        edit(file)
    with pytest.raises(eostab.TableError, match=f"is damaged .*{message}"):
        read_runtime(tmp_path / TABLE.name)
