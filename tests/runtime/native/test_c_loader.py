"""The loader on unsound files, under the sanitizers, beside Python's reader."""

import os
import shutil

import h5py
import numpy as np
import pytest
from toolchain import execute

import eostab
from eostab.storage.checksum import runtime_checksum
from eostab.storage.layout import FORMAT_VERSION, RUNTIME_DATASETS

OK, BAD_ARGUMENT, DAMAGED, UNREADABLE, FOREIGN, NEWER = 0, 16, 18, 19, 20, 21


@pytest.fixture
def c_open(builds, tmp_path):
    # libhdf5 1.10 loses a few hundred bytes on each damaged header. The threads program checks that we close all.
    (tmp_path / "known_leaks").write_text("leak:libhdf5\n")

    def opened(*paths, **environment):
        environment["LSAN_OPTIONS"] = f"suppressions={tmp_path / 'known_leaks'}:print_suppressions=0"
        done = execute([builds.sanitized("hostile"), "files", *paths], env=os.environ | environment, errors="replace")
        assert done.stderr == ""
        results = [line.split(" ", 1) for line in done.stdout.splitlines()]
        assert len(results) == len(paths)
        return [(int(status), message) for status, message in results]

    return opened


def python_message(path):
    try:
        eostab.open_table(path)
    except eostab.TableError as error:
        return str(error)
    return ""


def edited(change, reseal=False):
    def make(source, path):
        shutil.copy(source, path)
        with h5py.File(path, "r+") as file:
            change(file)
            if reseal:
                file["runtime"].attrs["checksum"] = np.uint32(runtime_checksum(file["runtime"]))

    return make


def replaced(name, change, reseal=False):
    def replace(file):
        values = change(file["runtime"][name][()])
        del file["runtime"][name]
        file["runtime"][name] = values

    return edited(replace, reseal)


def rewritten(change):
    return lambda source, path: path.write_bytes(change(source.read_bytes()))


def with_version(value):
    return edited(lambda file: file.attrs.create("format_version", value))


def repack(source, path):
    """Big-endian and compressed, behind a user block, with attributes as arrays of one as netCDF writes them."""
    with h5py.File(source) as old, h5py.File(path, "w", userblock_size=512) as new:
        new.attrs["format_version"] = np.array([FORMAT_VERSION], ">i2")
        new.create_group("runtime").attrs["checksum"] = [old["runtime"].attrs["checksum"]]
        for name, (dtype, dimensions) in RUNTIME_DATASETS.items():
            values = np.asarray(old["runtime"][name], dtype.replace("<", ">"))
            new["runtime"].create_dataset(name, data=values, compression="gzip" if dimensions else None)


FILES = {
    "sound": (shutil.copy, OK, ""),
    "repacked": (repack, OK, ""),
    "missing": (lambda source, path: None, UNREADABLE, "does not exist"),
    "folder": (lambda source, path: path.mkdir(), UNREADABLE, "it is a folder"),
    "pipe": (lambda source, path: os.mkfifo(path), UNREADABLE, "it is not a file"),
    "empty": (rewritten(lambda content: b""), DAMAGED, "is empty"),
    "five bytes": (rewritten(lambda content: content[:5]), DAMAGED, "is truncated"),
    "half": (rewritten(lambda content: content[: len(content) // 2]), DAMAGED, "is truncated"),
    "one byte short": (rewritten(lambda content: content[:-1]), DAMAGED, "is truncated"),
    "text with %s and %n": (rewritten(lambda content: b"grid: {}\n" * 500), FOREIGN, "not an HDF5 or netCDF-4 file"),
    "short text": (rewritten(lambda content: b"x"), FOREIGN, "not an HDF5 or netCDF-4 file"),
    "other HDF5": (lambda source, path: h5py.File(path, "w").close(), FOREIGN, "no valid format_version"),
    "version as text": (with_version("1"), FOREIGN, "no valid format_version"),
    "two versions": (with_version([1, 1]), FOREIGN, "no valid format_version"),
    "version zero": (with_version(0), FOREIGN, "no valid format_version"),
    "newer": (with_version(FORMAT_VERSION + 1), NEWER, f"newer than the {FORMAT_VERSION} that this eostab reads"),
    "much newer": (with_version(2**32 + 1), NEWER, "upgrade eostab"),
    "cube only": (edited(lambda file: file.move("runtime", "other")), FOREIGN, "has no 'runtime' group"),
    "no dataset": (edited(lambda file: file.move("runtime/eta", "runtime/x")), DAMAGED, "runtime/eta is missing"),
    "no checksum": (edited(lambda file: file["runtime"].attrs.pop("checksum")), DAMAGED, "it has no checksum"),
    "changed value": (replaced("thermal", lambda v: np.nextafter(v, 0)), DAMAGED, "do not match its checksum"),
    "single precision": (replaced("cold", np.float32), DAMAGED, "runtime/cold has"),
    "signed flags": (replaced("node_flags", np.int16), DAMAGED, "runtime/node_flags has"),
    "short axis": (replaced("ln_T", lambda v: v[1:]), DAMAGED, "runtime/eta has the wrong shape"),
    "no species": (replaced("charge", lambda v: v[:0]), DAMAGED, "runtime/charge has the wrong shape"),
    "five limits": (replaced("limits", lambda v: np.append(v, 1)), DAMAGED, "runtime/limits has the wrong shape"),
    "high rank": (replaced("thermal", lambda v: v[None, None]), DAMAGED, "runtime/thermal has the wrong shape"),
    "null space": (replaced("gamma_melt", lambda v: h5py.Empty("f8")), DAMAGED, "gamma_melt has the wrong shape"),
    "sealed NaN": (replaced("cold", lambda v: v * np.nan, reseal=True), DAMAGED, "cold is not finite"),
    "sealed disorder": (replaced("ln_T", lambda v: v[::-1], reseal=True), DAMAGED, "ln_T does not increase"),
}


def test_c_and_python_name_the_same_fault(c_open, small_tables, tmp_path):
    paths = [tmp_path / name for name in FILES]
    for path, (make, _, _) in zip(paths, FILES.values(), strict=True):
        make(small_tables["tiny"], path)
    for path, (status, message), (_, expected, words) in zip(paths, c_open(*paths), FILES.values(), strict=True):
        assert status == expected, (path.name, message)
        for said in (message, python_message(path)):
            assert (said.startswith(str(path)) and words in said) if words else not said, (path.name, said)


def test_a_small_file_cannot_claim_the_machines_memory(c_open, small_tables, tmp_path):
    def inflate(file):
        for name, shape in (("background_ln_T", (2**40,)), ("background", (2**40, 3))):
            del file["runtime"][name]
            file["runtime"].create_dataset(name, shape, "f8", chunks=True)

    edited(inflate)(small_tables["tiny"], tmp_path / "t.nc")
    [(status, message)] = c_open(tmp_path / "t.nc")
    assert status == DAMAGED
    assert "larger than the file" in message


def test_awkward_paths(c_open, small_tables, tmp_path):
    locked = shutil.copy(small_tables["tiny"], tmp_path / "Straße.nc")
    with h5py.File(locked, "r+", locking=True):
        results = c_open("", "a/" * 400 + "t.nc", locked / "t.nc", locked, HDF5_USE_FILE_LOCKING="TRUE")
    assert [status for status, _ in results] == [BAD_ARGUMENT, UNREADABLE, UNREADABLE, UNREADABLE]
    assert results[1][1].endswith("a/t.nc does not exist; `eostab build CONFIG` makes a table")
    assert "Not a directory" in results[2][1]
    assert "a program is writing to it" in results[3][1]
    assert c_open(locked) == [(OK, "")]


def test_damage_at_random_places(c_open, small_tables, tmp_path):
    """A changed byte is refused wherever Python refuses it, and always if it lies in an array that lookups read."""
    content = np.fromfile(small_tables["tiny"], np.uint8)
    read = np.zeros(content.size, bool)
    with h5py.File(small_tables["tiny"]) as file:
        for dataset in (file["runtime"][name].id for name in RUNTIME_DATASETS):
            read[dataset.get_offset() :][: dataset.get_storage_size()] = True
    random = np.random.default_rng(5)
    places = [*range(0, 64, 4), *random.choice(np.flatnonzero(read), 20), *random.choice(np.flatnonzero(~read), 120)]
    paths = [tmp_path / f"{k}.nc" for k in range(len(places))]
    for path, place in zip(paths, places, strict=True):
        changed = content.copy()
        changed[place] ^= 1 << random.integers(8)
        changed.tofile(path)
    for path, place, (status, message) in zip(paths, places, c_open(*paths), strict=True):
        assert status in ((DAMAGED,) if read[place] else (OK, DAMAGED, FOREIGN)), (place, message)
        assert bool(message) == bool(python_message(path)), (place, message)


def test_nonsense_with_a_true_checksum_is_refused_or_harmless(c_open, small_tables, tmp_path):
    random = np.random.default_rng(6)
    awkward = {"f": [np.nan, np.inf, 0, -1, 1e308, -1e308, 5e-324, 1e30], "i": [0, -1, 1, 3, 2**31 - 1], "u": [65535]}
    paths = []
    for name, (dtype, _) in RUNTIME_DATASETS.items():
        for value in awkward[np.dtype(dtype).kind]:

            def spoil(file, name=name, value=value):
                values = np.array(file["runtime"][name])
                values.flat[random.integers(values.size, size=1 + values.size // 20)] = value
                file["runtime"][name][...] = values

            paths.append(tmp_path / f"{name} {value}.nc")
            edited(spoil, reseal=True)(small_tables["tiny"], paths[-1])
    assert {status for status, _ in c_open(*paths)} == {OK, DAMAGED}
