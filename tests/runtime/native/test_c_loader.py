"""The loader on unsound files, under the sanitizers, beside Python's reader."""

import os
import shutil
import sys

import h5py
import numpy as np
import pytest
from released_tables import FOLDER
from toolchain import execute

import eostab
from eostab.storage.checksum import file_checksums
from eostab.storage.layout import FORMAT_VERSION, groups_of

OK, BAD_ARGUMENT, DAMAGED, UNREADABLE, FOREIGN, NEWER = 0, 16, 18, 19, 20, 21


@pytest.fixture
def c_open(builds, tmp_path):
    # libhdf5 1.10 loses a few hundred bytes on each damaged header. The threads program checks that we close all.
    (tmp_path / "known_leaks").write_text("leak:libhdf5\n")

    def opened(*paths, use=False):
        environment = {"LSAN_OPTIONS": f"suppressions={tmp_path / 'known_leaks'}:print_suppressions=0"}
        command = [builds.sanitized("hostile"), "files" if use else "open", *paths]
        done = execute(command, env=os.environ | environment, errors="replace")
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
                for group, checksums in file_checksums(file).items():
                    file[group].attrs.update(checksums)

    return make


def replaced(name, change, reseal=False):
    def replace(file):
        path = name if "/" in name else f"runtime/{name}"
        values = change(file[path][()])
        del file[path]
        file[path] = values

    return edited(replace, reseal)


def rewritten(change):
    return lambda source, path: path.write_bytes(change(source.read_bytes()))


def with_version(value):
    return edited(lambda file: file.attrs.create("format_version", value))


def stored_datasets(path):
    """{path in the file: type} of all that a lookup reads."""
    with h5py.File(path) as file:
        groups = groups_of(file)
    return {f"{group}/{name}": dtype for group, datasets in groups.items() for name, (dtype, _) in datasets.items()}


def repack(source, path):
    """Big-endian and compressed, behind a user block, with attributes as arrays of one as netCDF writes them."""
    with h5py.File(source) as old, h5py.File(path, "w", userblock_size=512) as new:
        new.attrs["format_version"] = np.array([old.attrs["format_version"]], ">i2").ravel()
        for name, dtype in stored_datasets(source).items():
            values = np.asarray(old[name], dtype.replace("<", ">"))
            new.create_dataset(name, data=values, compression="gzip" if values.ndim else None)
        for group in new:
            new[group].attrs["checksum"] = np.ravel(old[group].attrs["checksum"])
        if "species" in old["runtime"].attrs:
            new["runtime"].attrs["species"] = old["runtime"].attrs["species"]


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
    "as released, without electrons": (edited(lambda file: file.move("electrons", "other")), OK, ""),
    "changed electrons": (
        replaced("electrons/leptons", lambda v: v + 1),
        DAMAGED,
        "electrons do not match its checksum",
    ),
    "short electrons": (replaced("electrons/cold", lambda v: v[1:]), DAMAGED, "electrons/cold has the wrong shape"),
    "called a species table": (with_version(2), DAMAGED, "is damaged"),
}
SPECIES_FILES = {
    "sound": (shutil.copy, OK, ""),
    "repacked": (repack, OK, ""),
    "called an axis table": (with_version(1), DAMAGED, "runtime/axis_points is missing"),
    "no electrons": (edited(lambda file: file.move("electrons", "other")), DAMAGED, "the group electrons is missing"),
    "no ions": (edited(lambda file: file.move("ions", "other")), DAMAGED, "the group ions is missing"),
    "no dataset": (edited(lambda file: file.move("ions/solid", "ions/x")), DAMAGED, "ions/solid is missing"),
    "no checksum": (edited(lambda file: file["ions"].attrs.pop("checksum")), DAMAGED, "no checksum for the group ions"),
    "changed setting": (replaced("ions/stabilize", lambda v: np.int32(1)), DAMAGED, "ions do not match its checksum"),
    "wide setting": (replaced("ions/stabilize", np.int64), DAMAGED, "ions/stabilize has"),
    "short nuclides": (replaced("ions/liquid", lambda v: v[:, :, 1:]), DAMAGED, "ions/liquid has the wrong shape"),
    "sealed NaN": (replaced("ions/liquid", lambda v: v * np.nan, reseal=True), DAMAGED, "not finite"),
    "sealed disorder": (replaced("ions/solid_ln_T", lambda v: v[::-1], reseal=True), DAMAGED, "is damaged"),
    "called format 2": (with_version(2), DAMAGED, "runtime do not match its checksum"),
    "short guard": (replaced("ions/guard", lambda v: v[1:]), DAMAGED, "ions/guard has the wrong shape"),
    "sealed empty guard": (replaced("ions/guard", lambda v: 0 * v, reseal=True), DAMAGED, "the guard is impossible"),
    "sealed mass": (replaced("mass", lambda v: v + 1, reseal=True), DAMAGED, "a mass is far from its mass number"),
    "sealed band": (replaced("melting_width", lambda v: v + 1, reseal=True), DAMAGED, "melting_width is not from 0"),
    "sealed other nuclide": (replaced("charge", lambda v: np.maximum(v, 1), reseal=True), DAMAGED, "is damaged"),
}
EQUILIBRIUM_FILES = {
    "sound": (shutil.copy, OK, ""),
    "no group": (edited(lambda file: file.move("equilibrium", "other")), DAMAGED, "runtime/cold has the wrong shape"),
    "doubles": (replaced("equilibrium/fields", np.float64), DAMAGED, "equilibrium/fields has"),
    "short": (replaced("equilibrium/high_flags", lambda v: v[1:]), DAMAGED, "high_flags has the wrong shape"),
    "changed": (replaced("equilibrium/fields", lambda v: 2 * v), DAMAGED, "equilibrium do not match its checksum"),
    "sealed NaN": (replaced("equilibrium/fields", lambda v: v * np.nan, reseal=True), DAMAGED, "a field is not finite"),
    "sealed Y_e": (replaced("mass_fractions", lambda v: v + 1, reseal=True), DAMAGED, "Y_e is not between 0 and 1"),
}
BOTH_KINDS = pytest.mark.parametrize("table", ["tiny", "tiny_species"])


@pytest.mark.parametrize(
    ("table", "files"), [("tiny", FILES), ("tiny_species", SPECIES_FILES), ("equilibrium", EQUILIBRIUM_FILES)]
)
def test_c_and_python_name_the_same_fault(c_open, small_tables, tmp_path, table, files):
    paths = [tmp_path / name for name in files]
    for path, (make, _, _) in zip(paths, files.values(), strict=True):
        make(FOLDER / "version_3_equilibrium.nc" if table == "equilibrium" else small_tables[table], path)
    for path, (status, message), (_, expected, words) in zip(paths, c_open(*paths), files.values(), strict=True):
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
    table = shutil.copy(small_tables["tiny"], tmp_path / "Straße.nc")
    results = c_open("", "a/" * 400 + "t.nc", table / "t.nc", table)
    assert [status for status, _ in results] == [BAD_ARGUMENT, UNREADABLE, UNREADABLE, OK]
    assert results[1][1].endswith("a/t.nc does not exist; `eostab build CONFIG` makes a table")
    assert "Not a directory" in results[2][1]


@pytest.mark.skipif(sys.platform != "linux", reason="it preloads a library as Linux does")
@pytest.mark.parametrize("errno", [11, 37, 38, 524])  # held by another, no locks, no such call, Cray's "not supported"
@pytest.mark.parametrize("insist", [False, True])
def test_no_file_lock_is_needed(builds, small_tables, tmp_path, errno, insist):
    """When told to insist, libhdf5 locks as its old versions always do, and the loader reads from memory instead."""
    paths = [small_tables["tiny_species"], tmp_path / "repacked", tmp_path / "half"]
    for path in paths[1:]:
        FILES[path.name][0](small_tables["tiny"], path)
    environment = {name: value for name, value in os.environ.items() if name != "HDF5_USE_FILE_LOCKING"} | {
        "LD_PRELOAD": str(builds.program("libfailing_flock.so")),
        "FLOCK_ERRNO": str(errno),
        "ASAN_OPTIONS": "verify_asan_link_order=0",
        **({"HDF5_USE_FILE_LOCKING": "TRUE"} if insist else {}),
    }
    done = execute([builds.sanitized("hostile"), "open", *paths], env=environment)
    assert done.stdout.splitlines() == ["0 ", "0 ", f"{DAMAGED} {paths[2]} is truncated: copy or build it again"]
    assert "flock" in done.stderr or not insist


@pytest.mark.skipif(sys.platform != "linux", reason="it needs glibc's traps and GNU's linker")
def test_traps_are_held_while_hdf5_works(builds, small_tables):
    assert execute([builds.program("open_with_traps"), small_tables["tiny"]]).stderr == ""


@BOTH_KINDS
def test_damage_at_random_places(c_open, small_tables, tmp_path, table):
    """A changed byte is refused wherever Python refuses it, and always if it lies in an array that lookups read."""
    content = np.fromfile(small_tables[table], np.uint8)
    read = np.zeros(content.size, bool)
    with h5py.File(small_tables[table]) as file:
        for dataset in (file[name].id for name in stored_datasets(small_tables[table])):
            read[dataset.get_offset() :][: dataset.get_storage_size()] = True
    random = np.random.default_rng(5)
    places = [*range(0, 64, 4), *random.choice(np.flatnonzero(read), 20), *random.choice(np.flatnonzero(~read), 60)]
    paths = [tmp_path / f"{k}.nc" for k in range(len(places))]
    for path, place in zip(paths, places, strict=True):
        changed = content.copy()
        changed[place] ^= 1 << random.integers(8)
        changed.tofile(path)
    for path, place, (status, message) in zip(paths, places, c_open(*paths), strict=True):
        assert status in ((DAMAGED,) if read[place] else (OK, DAMAGED, FOREIGN)), (place, message)
        assert bool(message) == bool(python_message(path)), (place, message)


@BOTH_KINDS
def test_nonsense_with_a_true_checksum_is_refused_or_harmless(c_open, small_tables, tmp_path, table):
    random = np.random.default_rng(6)
    awkward = {"f": [np.nan, np.inf, 0, -1, 1e308, -1e308, 5e-324, 1e30], "i": [0, -1, 1, 3, 2**31 - 1], "u": [65535]}
    paths = []
    for name, dtype in stored_datasets(small_tables[table]).items():
        if table == "tiny" and name.startswith("electrons/"):
            continue  # the species table covers these
        for value in awkward[np.dtype(dtype).kind]:

            def spoil(file, name=name, value=value):
                values = np.array(file[name])
                values.flat[random.integers(values.size, size=1 + values.size // 20)] = value
                file[name][...] = values

            paths.append(tmp_path / f"{name.replace('/', ' ')} {value}.nc")
            edited(spoil, reseal=True)(small_tables[table], paths[-1])
    assert {status for status, _ in c_open(*paths, use=True)} == {OK, DAMAGED}
