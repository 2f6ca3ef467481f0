"""Writes a table chunk by chunk under a temporary name, so that a build can be killed at any moment and resumed.

NAME.partial holds the arrays at their final offsets, and NAME.journal the CRC-32 of each finished chunk. A chunk counts
only if the bytes on disk match its CRC, so nothing rests on the order in which writes reached the disk.
"""

import errno
import os
import shutil
import stat
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import product
from math import prod
from pathlib import Path
from typing import Self

import h5py
import numpy as np
from numpy.typing import NDArray

from eostab.errors import TableError
from eostab.storage.checksum import file_checksums
from eostab.storage.journal import Journal
from eostab.storage.skeleton import Attributes, Group, Skeleton, Slot, make_skeleton
from eostab.text import size_text

Box = tuple[slice, ...]
Regions = Mapping[str, Box]


def _beside(output: Path, ending: str) -> Path:
    return output.with_name(f"{output.name}.{ending}")


def require_space(output: Path, size: int) -> None:
    """Refuse a table that the disk cannot hold. An old table is no help: it stays until the new one is whole."""
    folder = next(parent for parent in output.parents if parent.exists())
    partial = _beside(output, "partial")
    free = shutil.disk_usage(folder).free + (partial.stat().st_blocks * 512 if partial.exists() else 0)
    if size > free:
        raise TableError(
            f"not enough disk space: the table needs {size_text(size)}, and {folder} has {size_text(free)}"
        )


def _contiguous_runs(slot: Slot, box: Box) -> Iterator[tuple[int, int]]:
    """Offset and length in bytes of each contiguous part of a box, in C order."""
    shape = slot.shape
    strides = [slot.dtype.itemsize * prod(shape[axis + 1 :]) for axis in range(len(box))]
    last = max((axis for axis, part in enumerate(box) if part.stop - part.start < shape[axis]), default=0)
    length = (box[last].stop - box[last].start) * strides[last]
    for index in product(*(range(part.start, part.stop) for part in box[:last]), [box[last].start]):
        yield slot.offset + sum(i * stride for i, stride in zip(index, strides, strict=False)), length


class TableWriter:
    """The one build that may write to `output`, for as long as it is entered.

    A box indexes the leading dimensions of a dataset, with the cube's composition axes flattened to one.
    """

    def __init__(self, output: Path) -> None:
        self.output = output
        self.partial = _beside(output, "partial")
        self._descriptor = -1

    def __enter__(self) -> Self:
        with self._plain_errors():
            self.output.parent.mkdir(parents=True, exist_ok=True)
            self._journal = Journal(_beside(self.output, "journal"))
        if not self.partial.exists():
            self._journal.chunks.clear()
        return self

    def __exit__(self, *_failure: object) -> None:
        if self._descriptor >= 0:
            os.close(self._descriptor)
        if not self._journal.chunks:
            with suppress(OSError):
                self.partial.unlink(missing_ok=True)
                self._journal.remove()
        self._journal.close()

    @property
    def finished_chunks(self) -> int:
        return len(self._journal.chunks)

    def forget_chunks(self) -> None:
        """Give up what is finished; the temporary files then go on exit."""
        self._journal.chunks.clear()

    def require_same_request(self, request: str) -> None:
        """Refuse to throw away the finished chunks of some other build."""
        if self._journal.chunks and self._journal.identity and self._journal.identity[0] != request:
            raise TableError(
                f"cannot resume the unfinished build of {self.output}: the config has changed since, or eostab has. "
                "Restore the config to resume, or pass --restart to discard that build"
            )

    def begin(self, groups: dict[str, Group], skeleton: Skeleton, identity: tuple[str, str]) -> None:
        """Reserve the whole file. Finished chunks are kept if they were made under the same `identity`."""
        self._groups, self._skeleton = groups, skeleton
        with self._plain_errors():
            require_space(self.output, skeleton.size)
            if self._descriptor < 0:
                self._descriptor = os.open(self.partial, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
            if self._journal.identity != identity or not self._journal.chunks:
                self._journal.start(identity)
                os.ftruncate(self._descriptor, 0)
            os.ftruncate(self._descriptor, skeleton.size)
            if hasattr(os, "posix_fallocate"):
                try:
                    os.posix_fallocate(self._descriptor, 0, skeleton.size)
                except OSError as error:
                    if error.errno not in (errno.EOPNOTSUPP, errno.EINVAL):
                        raise

    def holds(self, index: int, regions: Regions) -> bool:
        """Whether the chunk is on disk, exactly as it was computed."""
        if index not in self._journal.chunks:
            return False
        crc = 0
        for path, box in regions.items():
            crc = zlib.crc32(self.read(path, box).data, crc)
        return crc == self._journal.chunks[index]

    def read(self, path: str, box: Box) -> NDArray:
        """The values in a box, flattened."""
        with self._plain_errors():
            parts = [os.pread(self._descriptor, length, offset) for offset, length in self._runs(path, box)]
        return np.frombuffer(b"".join(parts), self._skeleton.slots[path].dtype)

    def write(self, index: int, regions: Regions, values: Mapping[str, NDArray]) -> None:
        crc = 0
        with self._plain_errors():
            for path, box in regions.items():
                content = np.ascontiguousarray(values[path], self._skeleton.slots[path].dtype).data.cast("B")
                crc = zlib.crc32(content, crc)
                runs = list(self._runs(path, box))
                assert len(content) == sum(length for _, length in runs), f"{path} does not fit its box"
                for number, (offset, length) in enumerate(runs):
                    self._write_at(offset, content[number * length : (number + 1) * length])
            self._journal.record(index, crc)

    def seal(self, attributes: Attributes) -> None:
        """Make the temporary file a table, with its checksums and these values for root attributes that it has."""
        self._groups["/"].attributes.update(attributes)
        with self._plain_errors():
            self._write_skeleton(self._skeleton)
            with h5py.File(self.partial, "r", locking=False) as file:
                for group, checksums in file_checksums(file).items():
                    self._groups[group].attributes.update(checksums)
            final = make_skeleton(self._groups)
            assert (final.size, final.slots) == (self._skeleton.size, self._skeleton.slots)
            self._write_skeleton(final)

    def publish(self, chunks: Mapping[int, Regions]) -> None:
        """Put the sealed file in the place of any old table, in one step."""
        with self._plain_errors():
            os.fsync(self._descriptor)
        if not all(self.holds(index, regions) for index, regions in chunks.items()):
            raise TableError(f"{self.partial} changed while it was being built; run the build again to mend it")
        with self._plain_errors():
            with suppress(OSError):
                self.partial.chmod(stat.S_IMODE(self.output.stat().st_mode) | stat.S_IWUSR)
            self.partial.replace(self.output)
        self.forget_chunks()

    def _runs(self, path: str, box: Box) -> Iterator[tuple[int, int]]:
        slot = self._skeleton.slots[path]
        if "/" not in path:
            slot = slot._replace(shape=(prod(slot.shape[:-2]), *slot.shape[-2:]))
        return _contiguous_runs(slot, box)

    def _write_skeleton(self, skeleton: Skeleton) -> None:
        for offset, content in skeleton.patches:
            self._write_at(offset, memoryview(content))

    def _write_at(self, offset: int, content: memoryview) -> None:
        while content:
            written = os.pwrite(self._descriptor, content, offset)
            offset, content = offset + written, content[written:]

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except TableError:
            raise
        except OSError as error:
            cause = error.strerror or str(error)
            if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                cause = f"the disk is full, or has no space for a file of this size ({cause})"
            elif error.errno == errno.EEXIST:
                cause = f"{error.filename} is not a folder"
            kept = "; the old table is unchanged" if os.path.isfile(self.output) else ""  # noqa: PTH113 (never raises)
            raise TableError(f"cannot write {self.output}: {cause}{kept}") from None
