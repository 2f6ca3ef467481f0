"""Reads the runtime group of a table file, and says what is wrong with a file that is not a sound table."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from eostab.errors import EostabError, InputError, TableError
from eostab.storage.checksum import runtime_checksum
from eostab.storage.layout import FORMAT_VERSION, RUNTIME_DATASETS, RUNTIME_GROUP, RuntimeData

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_FIXED_LENGTHS = {"limit": 4, "phase": 2, "rho_order": 3, "T_order": 3}
# h5py maps libhdf5's complaints about broken metadata to all of these.
_HDF5_ERRORS = (OSError, KeyError, RuntimeError, ValueError, TypeError, OverflowError)


def read_runtime(path: str | os.PathLike[str]) -> RuntimeData:
    """All that a lookup needs, with the version, shapes and checksum verified. The file is closed on return."""
    with table_file(path) as file:
        group = file[RUNTIME_GROUP]
        _check_shapes(path, group)
        try:
            values = {name: np.asarray(group[name][()], dtype) for name, (dtype, _) in RUNTIME_DATASETS.items()}
        except MemoryError:
            raise TableError(f"{path} does not fit in memory") from None
        stored = _integer_attribute(group, "checksum")
    if stored is None:
        raise _damaged(path, "it has no checksum")
    if stored != runtime_checksum(values):
        raise _damaged(path, "its contents do not match its checksum")
    fields: dict[str, Any] = {name: value if value.ndim else value.item() for name, value in values.items()}
    return RuntimeData(**fields)


@contextmanager
def table_file(path: str | os.PathLike[str]) -> Iterator[h5py.File]:
    """A table file of a known format, open for reading. A failure to read it, in the block too, is a TableError."""
    try:
        _check_signature(path)
    except TableError:
        _refuse_unfinished(path)
        raise
    try:
        with h5py.File(path, "r") as file:
            _check_format(path, file)
            yield file
    except EostabError:
        raise
    except _HDF5_ERRORS as error:
        _refuse_unfinished(path)
        if "truncated file" in str(error):
            raise TableError(f"{path} is truncated: copy or build it again") from None
        if isinstance(error, BlockingIOError):
            raise TableError(f"{path} is locked by a program that is writing to it") from None
        raise _damaged(path, " ".join(str(error).split())) from None


def _refuse_unfinished(path: str | os.PathLike[str]) -> None:
    """For a file that cannot be read: say so if it is a build's working file, or the table that one will become."""
    name = os.fspath(path)
    table, suffix = os.path.splitext(name)  # noqa: PTH122 (os.path takes any name without raising)
    if suffix in (".partial", ".journal") and os.path.lexists(name):
        problem = f"{name} is not a table yet: the build of {table} is unfinished"
    elif not os.path.lexists(name) and os.path.lexists(f"{name}.partial"):
        problem = f"{name} does not exist yet: its build is unfinished"
    else:
        return
    raise TableError(f"{problem}; if it has stopped, the same `eostab build` command resumes it") from None


def _damaged(path: object, cause: str) -> TableError:
    return TableError(f"{path} is damaged ({cause}): copy or build it again")


def _check_signature(path: str | os.PathLike[str]) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the path of a table must be a string or a Path, not {path!r:.60}")
    try:
        if Path(path).exists() and not Path(path).is_file():
            raise TableError(f"{path} is not a table: it is {'a folder' if Path(path).is_dir() else 'not a file'}")
        with Path(path).open("rb") as file:
            start = file.read(len(_HDF5_SIGNATURE))
    except TableError:
        raise
    except FileNotFoundError:
        raise TableError(f"{path} does not exist; `eostab build CONFIG` makes a table") from None
    except (OSError, ValueError) as error:
        raise TableError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
    if len(start) < len(_HDF5_SIGNATURE) and _HDF5_SIGNATURE.startswith(start):
        raise TableError(f"{path} is {'truncated' if start else 'empty'}: copy or build it again")
    if start != _HDF5_SIGNATURE and not h5py.is_hdf5(path):
        hint = "; `eostab build` makes one from a config" if Path(path).suffix.lower() in (".yaml", ".yml") else ""
        raise TableError(f"{path} is not an eostab table: it is not an HDF5 or netCDF-4 file{hint}")


def _check_format(path: object, file: h5py.File) -> None:
    version = _integer_attribute(file, "format_version")
    if version is None or version < 1:
        raise TableError(f"{path} is not an eostab table: it has no valid format_version attribute")
    if version > FORMAT_VERSION:
        raise TableError(
            f"{path} has format version {version}, newer than the {FORMAT_VERSION} that this eostab reads: "
            f"upgrade eostab"
        )
    if RUNTIME_GROUP not in file or not isinstance(file[RUNTIME_GROUP], h5py.Group):
        raise TableError(
            f"{path} is not a whole eostab table: it has no {RUNTIME_GROUP!r} group "
            f"(a copy saved from xarray leaves it out)"
        )


def _integer_attribute(owner: h5py.Group, name: str) -> int | None:
    # netCDF writers store a number as an array of one.
    value = np.asarray(owner.attrs[name] if name in owner.attrs else None)  # noqa: SIM401 (get hides damage)
    return int(value.item()) if value.size == 1 and value.dtype.kind in "iu" else None


def _check_shapes(path: object, group: h5py.Group) -> None:
    lengths = dict(_FIXED_LENGTHS)
    for name, (dtype, dimensions) in RUNTIME_DATASETS.items():
        if name not in group or not isinstance(dataset := group[name], h5py.Dataset):
            raise _damaged(path, f"{RUNTIME_GROUP}/{name} is missing")
        if dataset.dtype.newbyteorder("<") != np.dtype(dtype):
            raise _damaged(path, f"{RUNTIME_GROUP}/{name} has type {dataset.dtype}, not {np.dtype(dtype)}")
        shape = dataset.shape
        if (
            shape is None
            or len(shape) != len(dimensions)
            or any(
                n < 1 or lengths.setdefault(dimension, n) != n for dimension, n in zip(dimensions, shape, strict=True)
            )
        ):
            raise _damaged(path, f"{RUNTIME_GROUP}/{name} has the wrong shape, {shape}")
