"""The checksums of a table file: zlib's CRC-32 over the datasets' little-endian bytes in C order."""

import zlib
from collections.abc import Iterable, Iterator, Mapping
from math import prod
from typing import Any

import h5py
import numpy as np

from eostab.storage.layout import BARE_DIMENSION, Datasets, groups_of

_BLOCK_BYTES = 1 << 24


def file_checksums(file: h5py.File) -> dict[str, dict[str, np.uint32]]:
    """What every checksum attribute of a table should be: {group: {attribute: value}}. The root is the group "/"."""
    checksums = {"/": {"cube_checksum": np.uint32(cube_checksum(file))}}
    for name, datasets in groups_of(file).items():
        if name in file:
            checksums[name] = {"checksum": np.uint32(group_checksum(file[name], datasets))}
    return checksums


def group_checksum(group: Mapping[str, Any], datasets: Datasets) -> int:
    """A group's `checksum` attribute. `group` maps the names in `datasets` to h5py datasets or to arrays."""
    return _crc((group[name], np.dtype(dtype)) for name, (dtype, _) in datasets.items())


def cube_checksum(file: h5py.Group) -> int:
    """The root's `cube_checksum` attribute, over its variables (coordinates too) sorted by name."""
    variables = (file[name] for name in sorted(file))
    return _crc((item, item.dtype.newbyteorder("<")) for item in variables if _is_variable(item))


def _is_variable(item: Any) -> bool:
    bare = BARE_DIMENSION.encode()
    return isinstance(item, h5py.Dataset) and not np.bytes_(item.attrs.get("NAME", b"")).startswith(bare)


def _crc(datasets: Iterable[tuple[Any, np.dtype]]) -> int:
    crc = 0
    for dataset, dtype in datasets:
        for block in _blocks(dataset, dtype.itemsize):
            crc = zlib.crc32(np.ascontiguousarray(block, dtype=dtype).data, crc)
    return crc


def _blocks(dataset: Any, item_bytes: int, prefix: tuple[int, ...] = ()) -> Iterator[Any]:
    """The values in C order, in pieces small enough that memory does not grow with the table."""
    shape = np.shape(dataset)[len(prefix) :]
    if not shape:
        yield dataset[()] if hasattr(dataset, "shape") else dataset
        return
    rows = _BLOCK_BYTES // max(1, item_bytes * prod(shape[1:]))
    if rows == 0:
        for row in range(shape[0]):
            yield from _blocks(dataset, item_bytes, (*prefix, row))
    else:
        for start in range(0, shape[0], rows):
            yield dataset[(*prefix, slice(start, start + rows))]
