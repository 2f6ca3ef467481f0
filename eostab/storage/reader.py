"""Reads what a lookup needs from a table file, and says what is wrong with a file that is not a sound table."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

from eostab.composition.nuclides import parse_species
from eostab.errors import EostabError, InputError, TableError
from eostab.storage.checksum import group_checksum
from eostab.storage.layout import (
    EQUILIBRIUM_GROUP,
    FORMAT_VERSION,
    IONS_GROUP,
    RUNTIME_GROUP,
    Datasets,
    RuntimeData,
    fixed_lengths,
    groups_of,
    runtime_data,
)

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
# A build's working files. Where locks fail, a second build of the same table gives its own a suffix.
_DRAFT = re.compile(r"(.+?)(?:\.build-[0-9a-f]{8})?\.(?:partial|journal)", re.DOTALL)
# h5py maps libhdf5's complaints about broken metadata to all of these.
_HDF5_ERRORS = (OSError, KeyError, RuntimeError, ValueError, TypeError, OverflowError)


def read_runtime(path: str | os.PathLike[str]) -> RuntimeData:
    """All that a lookup needs, with the version, shapes and checksums verified. The file is closed on return."""
    with table_file(path) as file:
        layout = groups_of(file)
        fixed = fixed_lengths(equilibrium=EQUILIBRIUM_GROUP in layout)
        runtime_lengths = _checked_lengths(path, file, RUNTIME_GROUP, layout[RUNTIME_GROUP], fixed)
        for name, datasets in layout.items():
            # The ions have nodes of their own.
            _checked_lengths(path, file, name, datasets, fixed if name == IONS_GROUP else runtime_lengths)
        names = _species_names(path, file[RUNTIME_GROUP]) if IONS_GROUP in layout else ()
        groups = {name: _read_group(path, file[name], datasets) for name, datasets in layout.items()}
        config = file.attrs.get("config", "")
    if names:
        _check_species(path, names, groups)
    text = config.decode(errors="replace") if isinstance(config, bytes) else str(config)
    return replace(runtime_data(groups, names), config=text)


@contextmanager
def open_for_reading(path: str | os.PathLike[str]) -> Iterator[h5py.File]:
    """An HDF5 file, opened without a lock, since some cluster file systems have none.

    No lock is needed: a build never writes to a published table. HDF5 gets a Python file and not the name, because it
    would refuse `locking=False` for a file that xarray has open in the same process, and the other way round.
    """
    with Path(path).open("rb") as stream, h5py.File(stream, "r") as file:
        yield file


@contextmanager
def table_file(path: str | os.PathLike[str]) -> Iterator[h5py.File]:
    """A table file of a known format, open for reading. A failure to read it, in the block too, is a TableError."""
    try:
        _check_signature(path)
    except TableError:
        _refuse_unfinished(path)
        raise
    try:
        with open_for_reading(path) as file:
            _check_format(path, file)
            yield file
    except EostabError:
        raise
    except _HDF5_ERRORS as error:
        _refuse_unfinished(path)
        if "truncated file" in str(error):
            raise TableError(f"{path} is truncated: copy or build it again") from None
        raise _damaged(path, " ".join(str(error).split())) from None


def is_table(path: Path) -> bool:
    """Whether an existing file was built as a table. It may be damaged, or of a newer format."""
    try:
        with open_for_reading(path) as file:
            return "format_version" in file.attrs and RUNTIME_GROUP in file
    except _HDF5_ERRORS:
        # HDF5 opens no part of a truncated file. A build writes the root's attributes near the start.
        with suppress(OSError), path.open("rb") as stream:
            start = stream.read(1 << 20)
            return start.startswith(_HDF5_SIGNATURE) and b"eostab_version" in start
        return False


def _refuse_unfinished(path: str | os.PathLike[str]) -> None:
    """For a file that cannot be read: say so if it is a build's working file, or the table that one will become."""
    name = os.fspath(path)
    if (draft := _DRAFT.fullmatch(name)) and os.path.lexists(name):
        problem = f"{name} is not a table yet: the build of {draft[1]} is unfinished"
    elif not os.path.lexists(name) and _has_a_draft(name):
        problem = f"{name} does not exist yet: its build is unfinished"
    else:
        return
    raise TableError(f"{problem}; if it has stopped, the same `eostab build` command resumes it") from None


def _has_a_draft(name: str) -> bool:
    path = Path(name)
    with suppress(OSError, ValueError):
        drafts = (_DRAFT.fullmatch(other.name) for other in path.parent.iterdir())
        return any(draft and draft[1] == path.name for draft in drafts)
    return False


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


def _checked_lengths(
    path: object, file: h5py.File, group: str, datasets: Datasets, known: Mapping[str, int]
) -> dict[str, int]:
    """The length of each dimension of a group, whose datasets must agree with each other and with `known`."""
    if group not in file or not isinstance(file[group], h5py.Group):
        raise _damaged(path, f"the group {group} is missing")
    lengths = dict(known)
    for name, (dtype, dimensions) in datasets.items():
        if name not in file[group] or not isinstance(dataset := file[group][name], h5py.Dataset):
            raise _damaged(path, f"{group}/{name} is missing")
        if dataset.dtype.newbyteorder("<") != np.dtype(dtype):
            raise _damaged(path, f"{group}/{name} has type {dataset.dtype}, not {np.dtype(dtype)}")
        shape = dataset.shape
        if (
            shape is None
            or len(shape) != len(dimensions)
            or any(
                n < 1 or lengths.setdefault(dimension, n) != n for dimension, n in zip(dimensions, shape, strict=True)
            )
        ):
            raise _damaged(path, f"{group}/{name} has the wrong shape, {shape}")
    return lengths


def _read_group(path: object, group: h5py.Group, datasets: Datasets) -> dict[str, NDArray]:
    try:
        values = {name: np.asarray(group[name][()], dtype) for name, (dtype, _) in datasets.items()}
    except MemoryError:
        raise TableError(f"{path} does not fit in memory") from None
    stored = _integer_attribute(group, "checksum")
    if stored is None:
        raise _damaged(path, f"it has no checksum for the group {group.name[1:]}")
    if stored != group_checksum(values, datasets):
        raise _damaged(path, f"the contents of the group {group.name[1:]} do not match its checksum")
    return values


def _species_names(path: object, runtime: h5py.Group) -> tuple[str, ...]:
    text = runtime.attrs["species"] if "species" in runtime.attrs else None  # noqa: SIM401 (get hides damage)
    if isinstance(text, bytes):
        text = text.decode(errors="replace")
    if not isinstance(text, str) or not text.split():
        raise _damaged(path, f"the group {RUNTIME_GROUP} does not name its species")
    return tuple(text.split())


def _check_species(path: object, names: tuple[str, ...], groups: Mapping[str, Mapping[str, NDArray]]) -> None:
    """The names are outside the groups' checksums, and a wrong one would give another species' numbers."""
    runtime = groups[RUNTIME_GROUP]
    stored = list(zip(runtime["charge"].tolist(), runtime["mass_number"].tolist(), strict=True))
    try:
        species = [parse_species(name) for name in names]
    except InputError:
        species = []
    if [(s.charge, s.mass_number) for s in species] != stored or len(set(species)) < len(species):
        raise _damaged(path, "the names of its species do not match their charges and mass numbers")
    if groups[IONS_GROUP]["cold"].shape[1] != len({nuclide for nuclide in stored if nuclide[0] > 0}):
        raise _damaged(path, f"the group {IONS_GROUP} does not have one surface for each nuclide")
