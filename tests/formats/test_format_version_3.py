"""Tables of format 3, as they were first written, open whole and give the right values."""

from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr

import eostab
from eostab.config.table_config import load_config, parse_config
from eostab.storage.checksum import file_checksums

FOLDER = Path(__file__).parent


@pytest.mark.parametrize("path", sorted(FOLDER.glob("version_3_*.nc")), ids=lambda path: path.stem)
def test_the_file_is_whole_and_its_config_still_means_the_same(path):
    with h5py.File(path) as file:
        for group, checksums in file_checksums(file).items():
            assert {name: file[group].attrs[name] for name in checksums} == checksums
    cube = xr.load_dataset(path)
    assert cube.format_version == 3
    assert parse_config(cube.config) == load_config(path.with_suffix(".yaml"))


@pytest.mark.parametrize("kind", ["axis", "species"])
def test_a_crystal_its_melting_band_and_its_liquid(kind):
    X = {"c12": 0.44, "o16": 0.56}
    table = eostab.open_table(FOLDER / f"version_3_{kind}.nc")
    model = eostab.Model("eostab2026", melting_width=0.05, masses="atomic")
    T = model.melting_temperature(1.6e6, X) * np.array([0.8, 0.97, 1.02, 1.2])
    found, exact = table.evaluate(1.6e6, T, X), model.evaluate(1.6e6, T, X)
    # A quintic's first derivative is good to about h⁵/1e4 and its second to h⁴/2e3, and here h is 0.6.
    for name, bound in {"pressure": 1e-5, "energy": 1e-5, "entropy": 1e-3, "cv": 1e-3, "solid_fraction": 1e-9}.items():
        np.testing.assert_allclose(getattr(found, name), getattr(exact, name), rtol=bound, err_msg=name)


def test_nuclear_equilibrium():
    exact = np.genfromtxt(FOLDER / "version_3_equilibrium.csv", delimiter=",", names=True)
    state = eostab.open_table(FOLDER / "version_3_equilibrium.nc").evaluate(
        exact["rho"], exact["T"], {"ye": exact["ye"]}
    )
    # P has the accuracy that the manual gives. A rare species changes by a factor of 2 from one node to the next.
    bounds = dict.fromkeys(exact.dtype.names, 0.02) | {"pressure": 3e-4, "energy": 1e-3, "nuclear_energy": 1e-3}
    for name, bound in (bounds | {"flags": 0}).items():
        np.testing.assert_allclose(getattr(state, name), exact[name], rtol=bound, err_msg=name)
