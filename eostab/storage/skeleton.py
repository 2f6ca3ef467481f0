"""A netCDF-4 file without its large arrays: the bytes of everything else, and the place kept for each array.

HDF5 lays the file out in memory and never touches the disk. So a build that is killed cannot leave its metadata
half written, a full disk is an ordinary OSError, and the size of the file is known before any of it exists.
h5netcdf could make the dimensions, but it takes three times as long, and needs h5py 3.15 to leave out the clock's time.
"""

import io
from dataclasses import dataclass
from typing import Any, NamedTuple

import h5py
import numpy as np
from numpy.typing import NDArray

from eostab.storage.layout import BARE_DIMENSION

Attributes = dict[str, Any]

# netCDF lists variables and attributes in the order in which they were made.
_CREATION_ORDER = h5py.h5p.CRT_ORDER_TRACKED | h5py.h5p.CRT_ORDER_INDEXED


class Variable(NamedTuple):
    """A dataset. One with no `values` is given room, to be filled later."""

    dtype: str
    dimensions: tuple[str, ...]
    attributes: Attributes
    values: NDArray | None = None


class Group(NamedTuple):
    dimensions: dict[str, int]
    variables: dict[str, Variable]
    attributes: Attributes


class Slot(NamedTuple):
    """Where a contiguous array lies in the file."""

    offset: int
    dtype: np.dtype
    shape: tuple[int, ...]


@dataclass(frozen=True)
class Skeleton:
    size: int  # of the whole file, in bytes
    patches: list[tuple[int, bytes]]  # offset and content, to be written in this order
    slots: dict[str, Slot]  # by the dataset's path


class _Recorder(io.RawIOBase):
    """A file of any size that keeps only what is written to it."""

    def __init__(self) -> None:
        self.patches: list[tuple[int, bytes]] = []
        self.size = 0
        self._position = 0

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self.size)[whence]
        return self._position

    def truncate(self, size: int | None = None) -> int:
        self.size = self._position if size is None else size
        return self.size

    def write(self, data: Any) -> int:
        content = bytes(data)
        self.patches.append((self._position, content))
        self._position += len(content)
        self.size = max(self.size, self._position)
        return len(content)

    def readinto(self, buffer: Any) -> int:
        start, content = self._position, bytearray(len(buffer))
        for offset, patch in self.patches:
            low, high = max(start, offset), min(start + len(content), offset + len(patch))
            if low < high:
                content[low - start : high - start] = patch[low - offset : high - offset]
        memoryview(buffer).cast("B")[:] = content
        self._position += len(content)
        return len(content)


def _set_attributes(target: Any, attributes: Attributes) -> None:
    for name, value in attributes.items():
        # Fixed-length text lies in checksummed metadata. Variable-length text lies in a heap that is not.
        target.attrs[name] = np.bytes_(value.encode("ascii", "replace")) if isinstance(value, str) else value


def _create(group: h5py.Group, name: str, variable: Variable, shape: tuple[int, ...]) -> h5py.Dataset:
    properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    properties.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    properties.set_fill_time(h5py.h5d.FILL_TIME_NEVER)
    properties.set_obj_track_times(False)
    properties.set_attr_creation_order(_CREATION_ORDER)
    space = h5py.h5s.create_simple(shape) if shape else h5py.h5s.create(h5py.h5s.SCALAR)
    kind = h5py.h5t.py_create(np.dtype(variable.dtype))
    dataset = h5py.Dataset(h5py.h5d.create(group.id, name.encode(), kind, space, dcpl=properties))
    if variable.values is not None:
        dataset[...] = variable.values
    _set_attributes(dataset, variable.attributes)
    return dataset


def _create_dimensions(target: h5py.Group, group: Group, first_id: int) -> dict[str, h5py.Dataset]:
    """netCDF's dimensions, which are HDF5's dimension scales. Each has a number that is unique in the file."""
    ids = {name: np.int32(number) for number, name in enumerate(group.dimensions, first_id)}
    scales = {}
    for name, size in group.dimensions.items():
        if variable := group.variables.get(name):
            scales[name] = _create(target, name, variable, tuple(group.dimensions[key] for key in variable.dimensions))
            scales[name].make_scale(name)
            if len(variable.dimensions) > 1:
                # A coordinate of text also has a dimension for its letters, and no scale can be attached to a scale.
                scales[name].attrs["_Netcdf4Coordinates"] = np.array([ids[key] for key in variable.dimensions])
        else:
            scales[name] = target.create_dataset(name, (size,), ">f4", track_times=False)
            scales[name].make_scale(f"{BARE_DIMENSION}.{size:10d}")
        scales[name].attrs["_Netcdf4Dimid"] = ids[name]
    return scales


def _fill_group(target: h5py.Group, group: Group, first_dimension_id: int) -> dict[str, Slot]:
    _set_attributes(target, group.attributes)
    scales = _create_dimensions(target, group, first_dimension_id)
    slots = {}
    for name, variable in group.variables.items():
        if name in scales:
            continue
        dataset = _create(target, name, variable, tuple(group.dimensions[key] for key in variable.dimensions))
        for dimension, key in zip(dataset.dims, variable.dimensions, strict=True):
            dimension.attach_scale(scales[key])
        if variable.values is None:
            slots[dataset.name.lstrip("/")] = Slot(dataset.id.get_offset(), dataset.dtype, dataset.shape)
    return slots


def _timeless_and_ordered(kind: Any) -> Any:
    """Creation properties for a file or a group. Before 3.15, h5py's own would store the time of the build."""
    properties = h5py.h5p.create(kind)
    properties.set_obj_track_times(False)
    properties.set_link_creation_order(_CREATION_ORDER)
    properties.set_attr_creation_order(_CREATION_ORDER)
    return properties


def _new_file(recorder: _Recorder) -> h5py.File:
    access = h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    access.set_fileobj_driver(h5py.h5fd.fileobj_driver, recorder)
    # The format of HDF5 1.8 is the first with checksummed metadata, and every library since then reads it.
    access.set_libver_bounds(h5py.h5f.LIBVER_V18, h5py.h5f.LIBVER_V18)
    creation = _timeless_and_ordered(h5py.h5p.FILE_CREATE)
    return h5py.File(h5py.h5f.create(repr(recorder).encode(), h5py.h5f.ACC_TRUNC, fcpl=creation, fapl=access))


def _new_group(file: h5py.File, name: str) -> h5py.Group:
    return h5py.Group(h5py.h5g.create(file.id, name.encode(), gcpl=_timeless_and_ordered(h5py.h5p.GROUP_CREATE)))


def make_skeleton(groups: dict[str, Group]) -> Skeleton:
    """Lay out a file. The root is the group "/". Equal descriptions give equal bytes."""
    recorder = _Recorder()
    slots: dict[str, Slot] = {}
    dimensions = 0
    with _new_file(recorder) as file:
        for name, group in groups.items():
            slots |= _fill_group(file if name == "/" else _new_group(file, name), group, dimensions)
            dimensions += len(group.dimensions)
    return Skeleton(recorder.size, recorder.patches, slots)
