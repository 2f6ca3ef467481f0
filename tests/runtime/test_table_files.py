"""Opening files that are sound, and files that are not."""

import pickle
import subprocess
import sys
import zlib
from dataclasses import replace

import h5py
import numpy as np
import pytest
from synthetic_tables import random_data

from eostab import Model, Table, TableError, build_table, open_table
from eostab.storage import checksum
from eostab.storage.layout import RUNTIME_DATASETS

DATA = random_data(axes={"c12": [0, 0.5, 1]}, rows=3, columns=3)
POINT = 1e5, 1e7, {"c12": 0.3, "o16": 0.7}


@pytest.fixture
def path(tmp_path):
    arrays = {name: np.asarray(getattr(DATA, name), dtype) for name, (dtype, _) in RUNTIME_DATASETS.items()}
    with h5py.File(tmp_path / "table.h5", "w") as file:
        file.attrs["format_version"] = 1
        file.create_group("runtime").update(arrays)
        file["runtime"].attrs["checksum"] = np.uint32(zlib.crc32(b"".join(a.tobytes() for a in arrays.values())))
    return tmp_path / "table.h5"


def test_a_table_does_not_keep_its_file(path):
    table = open_table(path)
    h5py.File(path, "w").close()
    assert table.evaluate(*POINT).eta == Table(DATA).evaluate(*POINT).eta


def test_the_checksum_does_not_depend_on_the_block_size(path, monkeypatch):
    monkeypatch.setattr(checksum, "_BLOCK_BYTES", 100)
    with h5py.File(path) as file:
        assert checksum.group_checksum(file["runtime"], RUNTIME_DATASETS) == file["runtime"].attrs["checksum"]


def test_opening_loads_no_physics(path):
    code = "import sys, eostab; eostab.open_table(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, path], text=True).split()
    assert "eostab.runtime.table" in loaded
    assert not {"eostab.physics", "eostab.generator", "scipy", "xarray"} & set(loaded)


def overwrite(group, name, values):
    del group[name]
    group[name] = values


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda file: file.attrs.modify("format_version", 99), "format version 99, newer .* upgrade eostab"),
        (lambda file: file.attrs.pop("format_version"), "not an eostab table"),
        (lambda file: file.attrs.create("format_version", "one"), "not an eostab table"),
        (lambda file: file.pop("runtime"), "no 'runtime' group"),
        (lambda file: file.pop("runtime/cold"), "damaged .runtime/cold is missing"),
        (lambda file: file["runtime"].attrs.pop("checksum"), "damaged .it has no checksum"),
        (lambda file: overwrite(file, "runtime/eta", DATA.eta + 1e-15), "do not match its checksum"),
        (lambda file: overwrite(file, "runtime/eta", DATA.eta[1:]), "eta has the wrong shape"),
        (lambda file: overwrite(file, "runtime/limits", ["a", "b", "c", "d"]), "limits has type"),
    ],
)
def test_a_changed_file(path, edit, message):
    with h5py.File(path, "r+") as file:
        edit(file)
    with pytest.raises(TableError, match=message):
        open_table(path)


@pytest.mark.parametrize(("kept", "message"), [(0, "empty"), (4, "truncated"), (2000, "truncated"), (-1, "truncated")])
def test_a_truncated_file(path, kept, message):
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(TableError, match=f"table.h5 is {message}"):
        open_table(path)


def test_what_is_no_table_at_all(tmp_path):
    (tmp_path / "config.yaml").write_text("grid: {log_rho: {min: 4, max: 10}}")
    for name, message in (
        ("absent.nc", "does not exist"),
        ("", "is a folder"),
        ("config.yaml", "`eostab build` makes"),
    ):
        with pytest.raises(TableError, match=message):
            open_table(tmp_path / name)


def test_a_flipped_byte_is_noticed_or_harmless(path):
    sound, expected, refused = path.read_bytes(), Table(DATA).evaluate(*POINT).cv, 0
    for position in np.random.default_rng(0).integers(len(sound), size=80):
        path.write_bytes(sound[:position] + bytes([sound[position] ^ 0x10]) + sound[position + 1 :])
        try:
            assert open_table(path).evaluate(*POINT).cv == expected
        except TableError:
            refused += 1
    assert refused > 20


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"thermal": DATA.thermal * np.nan}, "thermal is not finite"),
        ({"background": DATA.background + 1e300}, "background .* is huge"),
        ({"cold": DATA.cold[:2]}, "wrong size"),
        ({"ln_T": DATA.ln_T[::-1]}, "ln_T does not increase"),
        ({"ln_rho_ye": DATA.ln_rho_ye + np.array([0, 0.1, 0])}, "does not increase evenly"),
        ({"limits": np.array([1e3, 1e8, 1e5, 1e8])}, "ln_rho_ye does not cover"),
        ({"limits": np.array([1e3, 1e7, 1e8, 1e5])}, "not two positive ranges"),
        ({"axis_points": np.array([4, 0])}, "do not match axis_points"),
        ({"axis_points": np.array([0, 3])}, "no balance"),
        ({"mass_fractions": DATA.mass_fractions[::-1]}, "axis does not increase"),
        ({"mass_fractions": DATA.mass_fractions * 0.9}, "do not sum to 1"),
        ({"charge": np.array([0, 8])}, "impossible charge"),
        ({"gamma_melt": np.nan}, "gamma_melt"),
        ({"default_order": 4}, "default_order"),
    ],
)
def test_arrays_that_contradict_each_other(change, message):
    with pytest.raises(TableError, match=message):
        Table(replace(DATA, **change))


def test_a_table_gives_the_model_that_it_was_built_from(path, tmp_path):
    grid = {name: {"min": 6, "max": 7, "points": 2} for name in ("log_rho", "log_T")}
    physics = {"preset": "pc2010", "radiation": False, "gamma_melt": 150}
    config = {"grid": grid, "composition": "c12", "physics": physics}
    table = open_table(build_table(config, tmp_path / "built.nc", jobs=1, progress=False))
    (tmp_path / "built.nc").unlink()
    assert pickle.loads(pickle.dumps(table)).model.options == table.model.options == Model(**physics).options
    with pytest.raises(TableError, match="does not record its config"):
        open_table(path).model  # noqa: B018
