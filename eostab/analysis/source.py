"""Finds the interpolant that belongs to an xarray dataset, in the file that the dataset was opened from."""

import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from eostab.errors import TableError
from eostab.runtime.table import Table
from eostab.storage.layout import RuntimeData
from eostab.storage.reader import read_runtime, table_file


@dataclass(frozen=True)
class Source:
    """One version of one table file. It is small, so Dask can send it to workers in place of the table."""

    path: str
    fingerprint: int

    def table(self, interpolation: str | None = None, out_of_range: str = "raise") -> Table:
        return _table(self, interpolation, out_of_range)


@contextmanager
def open_cube(path: Path) -> Iterator[xr.Dataset]:
    """A table in xarray, opened with no file lock. A file that is not a table gives a TableError that says why."""
    with table_file(path):
        pass
    with path.open("rb") as stream, xr.open_dataset(stream, engine="h5netcdf") as dataset:
        dataset.encoding["source"] = str(path.absolute())
        yield dataset


def _fingerprint(attributes: Mapping[Any, Any]) -> int:
    """The checksum alone would not do, since tables of unlike species can have the same thinned cube."""
    parts = (np.ravel(attributes.get(name, "")).tolist() for name in ("cube_checksum", "config"))
    return zlib.crc32(b"".join(item if isinstance(item, bytes) else str(item).encode() for (item, *_) in parts))


def find_source(dataset: xr.Dataset) -> Source:
    encodings = [dataset.encoding, *(variable.encoding for variable in dataset.variables.values())]
    path = next((encoding["source"] for encoding in encodings if "source" in encoding), None)
    if not {"cube_checksum", "config"} <= dataset.attrs.keys() or not isinstance(path, str) or path.startswith("<"):
        raise TableError(
            "ds.eos interpolates from the table's file, and this dataset does not lead to one: open the table by its "
            "path with xarray.open_dataset, and keep its attributes (.sel and .isel do; arithmetic and .merge may not)"
        )
    return Source(path, _fingerprint(dataset.attrs))


# A large table's surfaces take much memory, so few are kept.
@lru_cache(maxsize=2)
def _runtime(source: Source) -> RuntimeData:
    if not Path(source.path).exists():
        raise TableError(f"ds.eos interpolates from {source.path}, which is no longer there; open the table again")
    with table_file(source.path) as file:
        if _fingerprint(file.attrs) != source.fingerprint:
            raise TableError(f"{source.path} has been replaced since this dataset was opened; open it again")
    return read_runtime(source.path)


@lru_cache(maxsize=4)
def _table(source: Source, interpolation: str | None, out_of_range: str) -> Table:
    return Table(_runtime(source), interpolation, out_of_range)
