"""Opening a table file without a lock, and beside a build's working files."""

import shutil

import h5py
import pytest
import xarray as xr
from support import ROOT

from eostab import TableError
from eostab.storage.reader import open_for_reading, read_runtime


@pytest.fixture
def table(tmp_path):
    return shutil.copy(ROOT / "tests" / "formats" / "version_1.nc", tmp_path / "table.nc")


@pytest.mark.parametrize("locking", [True, False])
def test_a_file_that_hdf5_has_open_already_is_read(table, locking):
    with h5py.File(table, "r", locking=locking):
        assert read_runtime(table).charge.tolist() == [6, 8]


def test_xarray_can_open_a_file_that_is_being_read(table):
    with open_for_reading(table) as file, xr.open_dataset(table, engine="h5netcdf") as cube:
        assert cube.pressure[0, 0, 0] == file["pressure"][0, 0, 0]


@pytest.mark.parametrize("draft", ["t[1].nc.partial", "t[1].nc.build-0123abcd.partial", "t[1].nc.journal"])
def test_a_draft_is_not_taken_for_a_table(tmp_path, draft):
    (tmp_path / draft).write_bytes(bytes(100))
    with pytest.raises(TableError, match=r"the build of \S+/t\[1\]\.nc is unfinished"):
        read_runtime(tmp_path / draft)
    with pytest.raises(TableError, match="does not exist yet: its build is unfinished"):
        read_runtime(tmp_path / "t[1].nc")
    with pytest.raises(TableError, match="does not exist; `eostab build"):
        read_runtime(tmp_path / "t1.nc")
