"""Tables of format version 1, as releases 1.0 and 1.1 wrote them, open whole and give the right values."""

from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr
from oracle.rows import electron_results
from support import column, composition_columns, reference_rows

import eostab
from eostab.config.table_config import load_config, parse_config
from eostab.storage.checksum import cube_checksum
from eostab.storage.reader import read_runtime


@pytest.fixture(params=["version_1.nc", "version_1_electrons.nc"])
def path(request):
    return Path(__file__).with_name(request.param)


@pytest.mark.parametrize(("interpolation", "first", "second"), [(None, 1e-5, 1e-3), ("bicubic", 1e-4, 2e-2)])
def test_lookups_give_the_reference_states(path, interpolation, first, second):
    rows = [
        row
        for row in reference_rows("carbon_oxygen")
        if 4.2 < np.log10(row["rho"]) < 4.6 and 5.8 < np.log10(row["T"]) < 6.2
    ]
    solid = column(rows, "phase") == "solid"
    assert solid.any() and not solid.all()
    table = eostab.open_table(path, interpolation)
    state = table.evaluate(column(rows, "rho"), column(rows, "T"), composition_columns(rows))
    np.testing.assert_array_equal(state.solid_fraction, solid)
    for name in ("pressure", "energy", "eta", "coupling"):
        np.testing.assert_allclose(getattr(state, name), column(rows, name), rtol=first, err_msg=name)
    for name in ("entropy", "cv", "chi_rho", "chi_T", "gamma1"):
        np.testing.assert_allclose(getattr(state, name), column(rows, name), rtol=second, err_msg=name)


def test_the_cube_is_whole_and_agrees_with_the_surfaces(path):
    with h5py.File(path) as file:
        assert file.attrs["cube_checksum"] == cube_checksum(file)
    cube = xr.load_dataset(path)
    assert (cube.format_version, len(cube.data_vars)) == (1, 21)
    carbon = cube.x_c12.values[:, None, None]
    composition = {"c12": carbon, "o16": 1 - carbon}
    state = eostab.open_table(path).evaluate(cube.rho.values[:, None], cube["T"].values, composition)
    for name, values in cube.data_vars.items():
        np.testing.assert_allclose(values, getattr(state, name), rtol=1e-9, err_msg=name)


def test_its_config_still_means_the_same(path):
    assert parse_config(xr.load_dataset(path).config) == load_config(path.with_suffix(".yaml"))


def test_the_electrons_are_read_where_the_file_has_them(path):
    data = read_runtime(path)
    assert (data.ions, data.names) == (None, ())
    if path.name == "version_1.nc":
        assert data.electrons is None
        return
    rho_ye, T = np.exp(data.ln_rho_ye[2]), np.exp(data.ln_T[3])
    pressure = rho_ye * (data.electrons.cold[2, 1] + T * data.electrons.thermal[2, 3, 1, 0])
    exact = electron_results({"rho_ye": rho_ye, "T": T})["pressure"]
    assert pressure == pytest.approx(float(exact), rel=1e-10)  # a node has no error of interpolation
