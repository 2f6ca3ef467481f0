"""A table of format version 1, as the first release wrote it, opens whole and gives the right values."""

from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr
from support import column, composition_columns, reference_rows

import eostab
from eostab.config.table_config import load_config, parse_config
from eostab.storage.checksum import cube_checksum

TABLE = Path(__file__).with_name("version_1.nc")


@pytest.mark.parametrize(("interpolation", "first", "second"), [(None, 1e-5, 1e-3), ("bicubic", 1e-4, 2e-2)])
def test_lookups_give_the_reference_states(interpolation, first, second):
    rows = [
        row
        for row in reference_rows("carbon_oxygen")
        if 4.2 < np.log10(row["rho"]) < 4.6 and 5.8 < np.log10(row["T"]) < 6.2
    ]
    solid = column(rows, "phase") == "solid"
    assert solid.any() and not solid.all()
    table = eostab.open_table(TABLE, interpolation)
    state = table.evaluate(column(rows, "rho"), column(rows, "T"), composition_columns(rows))
    np.testing.assert_array_equal(state.solid_fraction, solid)
    for name in ("pressure", "energy", "eta", "coupling"):
        np.testing.assert_allclose(getattr(state, name), column(rows, name), rtol=first, err_msg=name)
    for name in ("entropy", "cv", "chi_rho", "chi_T", "gamma1"):
        np.testing.assert_allclose(getattr(state, name), column(rows, name), rtol=second, err_msg=name)


def test_the_cube_is_whole_and_agrees_with_the_surfaces():
    with h5py.File(TABLE) as file:
        assert file.attrs["cube_checksum"] == cube_checksum(file)
    cube = xr.load_dataset(TABLE)
    assert (cube.format_version, len(cube.data_vars)) == (1, 21)
    carbon = cube.x_c12.values[:, None, None]
    composition = {"c12": carbon, "o16": 1 - carbon}
    state = eostab.open_table(TABLE).evaluate(cube.rho.values[:, None], cube["T"].values, composition)
    for name, values in cube.data_vars.items():
        np.testing.assert_allclose(values, getattr(state, name), rtol=1e-9, err_msg=name)


def test_its_config_still_means_the_same():
    assert parse_config(xr.load_dataset(TABLE).config) == load_config(TABLE.with_suffix(".yaml"))
