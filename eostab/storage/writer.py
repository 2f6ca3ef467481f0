"""Writes a table chunk by chunk under a temporary name, so that a build can be killed at any moment and resumed.

NAME.partial holds the arrays at their final offsets, and NAME.journal the CRC-32 of each finished chunk. A chunk counts
only if the bytes on disk match its CRC, so nothing rests on the order in which writes reached the disk.
`drafts.py` says how two builds of one table keep apart.
"""

import errno
import os
import zlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, suppress
from itertools import product
from math import prod
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from eostab.errors import TableError
from eostab.storage import files
from eostab.storage.checksum import file_checksums
from eostab.storage.drafts import Draft, open_drafts
from eostab.storage.reader import open_for_reading
from eostab.storage.skeleton import Attributes, Group, Skeleton, Slot, make_skeleton

Box = tuple[slice, ...]
Regions = Mapping[str, Box]

_BYTES_A_BLOCK = 512  # the unit of st_blocks on every file system


def require_space(output: Path, size: int, draft: Path | None = None) -> None:
    """Refuse a table that the disk cannot hold. The space that its draft has taken counts as free."""
    draft = draft or output.with_name(f"{output.name}.partial")
    files.require_space(output, size, reserved=draft.stat().st_blocks * _BYTES_A_BLOCK if draft.exists() else 0)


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
        self._plain_errors = files.plain_write_errors(output)
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        with self._plain_errors:
            self.output.parent.mkdir(parents=True, exist_ok=True)
            self._draft, self._other_drafts = open_drafts(self.output, self._cleanup)
        self._journal = self._draft.journal
        return self

    def __exit__(self, _kind: object, failure: BaseException | None, _traceback: object) -> None:
        with self._plain_errors, self._cleanup:
            lost_draft = not self._draft.is_in_place()
            if lost_draft or not self._journal.chunks:
                with suppress(OSError):
                    self._draft.remove()
        if lost_draft and isinstance(failure, Exception):
            raise TableError(
                f"another build has taken over {self.output}, or {self.partial.name} or its journal was removed; "
                "this build has stopped without writing the table"
            ) from None

    @property
    def partial(self) -> Path:
        """The file that will become the table."""
        return self._draft.path

    @property
    def finished_chunks(self) -> int:
        """How many chunks this build would leave to be resumed."""
        with suppress(OSError):
            if self._draft.is_in_place():
                return len(self._journal.chunks)
        return 0

    def forget_chunks(self) -> None:
        """Give up what is finished; the temporary files then go on exit."""
        self._journal.chunks.clear()
        self._remove_drafts(self._other_drafts)

    def require_same_request(self, request: str) -> None:
        """Refuse to throw away the finished chunks of some other build."""
        for journal in (draft.journal for draft in (self._draft, *self._other_drafts)):
            if journal.chunks and journal.identity and journal.identity[0] != request:
                raise TableError(
                    f"cannot resume the unfinished build of {self.output}: the config has changed since, or eostab "
                    "has. Restore the config to resume, or pass --restart to discard that build"
                )

    def begin(self, groups: dict[str, Group], skeleton: Skeleton, identity: tuple[str, str]) -> None:
        """Reserve the whole file. Finished chunks are kept if they were made under the same `identity`."""
        self._groups, self._skeleton = groups, skeleton
        self._remove_drafts([d for d in self._other_drafts if d.journal.identity != identity or not d.journal.chunks])
        with self._plain_errors:
            try:
                require_space(self.output, skeleton.size, self.partial)
            except TableError as error:
                if self._other_drafts:
                    other = self._other_drafts[0].path
                    raise TableError(f"{error}; resuming here copies {other}, which --restart would discard") from None
                raise
            if self._draft.descriptor < 0:
                self._draft.create()
            descriptor = self._draft.descriptor
            if self._journal.identity != identity or not self._journal.chunks:
                self._journal.start(identity)
                os.ftruncate(descriptor, 0)
            os.ftruncate(descriptor, skeleton.size)
            if hasattr(os, "posix_fallocate"):
                try:
                    os.posix_fallocate(descriptor, 0, skeleton.size)
                except OSError as error:
                    if error.errno not in (errno.EOPNOTSUPP, errno.EINVAL):
                        raise

    def holds(self, index: int, regions: Regions) -> bool:
        """Whether the chunk is on disk, exactly as it was computed. One in another build's draft is copied here."""
        for draft in (self._draft, *self._other_drafts):
            if (values := self._verified(draft, index, regions)) is not None:
                if draft is not self._draft:
                    self._store(index, regions, values)
                return True
        return False

    def read(self, path: str, box: Box) -> NDArray:
        """The values in a box, flattened."""
        return np.frombuffer(self._bytes(self._draft, path, box), self._skeleton.slots[path].dtype)

    def write(self, index: int, regions: Regions, values: Mapping[str, NDArray]) -> None:
        """Store a new chunk. Ask `holds` of every chunk first: the other drafts are removed now."""
        self._remove_drafts(self._other_drafts)
        self._store(index, regions, values)

    def seal(self, attributes: Attributes) -> None:
        """Make the temporary file a table, with its checksums and these values for root attributes that it has."""
        self._remove_drafts(self._other_drafts)
        self._groups["/"].attributes.update(attributes)
        with self._plain_errors:
            self._write_skeleton(self._skeleton)
            with open_for_reading(self.partial) as file:
                for group, checksums in file_checksums(file).items():
                    self._groups[group].attributes.update(checksums)
            final = make_skeleton(self._groups)
            assert (final.size, final.slots) == (self._skeleton.size, self._skeleton.slots)
            self._write_skeleton(final)

    def publish(self, chunks: Mapping[int, Regions]) -> None:
        """Put the sealed file in the place of any old table, in one step."""
        with self._plain_errors:
            os.fsync(self._draft.descriptor)
        if not all(self.holds(index, regions) for index, regions in chunks.items()):
            raise TableError(f"{self.partial} changed while it was being built; run the build again to mend it")
        with self._plain_errors:
            self._draft.publish(self.output)
        self.forget_chunks()

    def _remove_drafts(self, drafts: list[Draft]) -> None:
        if not drafts:
            return
        with self._plain_errors:
            # What was copied must be safe before its source goes.
            if self._journal.chunks:
                os.fsync(self._draft.descriptor)
                os.fsync(self._journal.fileno())
            for draft in list(drafts):
                self._other_drafts.remove(draft)
                draft.remove()
                draft.close()

    def _verified(self, draft: Draft, index: int, regions: Regions) -> dict[str, NDArray] | None:
        """A chunk's values, if the draft has them and they match their checksum."""
        if index not in draft.journal.chunks:
            return None
        contents = {path: self._bytes(draft, path, box) for path, box in regions.items()}
        crc = 0
        for content in contents.values():
            crc = zlib.crc32(content, crc)
        if crc != draft.journal.chunks[index]:
            return None
        return {path: np.frombuffer(content, self._skeleton.slots[path].dtype) for path, content in contents.items()}

    def _bytes(self, draft: Draft, path: str, box: Box) -> bytes:
        with self._plain_errors:
            return b"".join(os.pread(draft.descriptor, length, offset) for offset, length in self._runs(path, box))

    def _store(self, index: int, regions: Regions, values: Mapping[str, NDArray]) -> None:
        crc = 0
        with self._plain_errors:
            self._draft.require_in_place()
            for path, box in regions.items():
                content = np.ascontiguousarray(values[path], self._skeleton.slots[path].dtype).data.cast("B")
                crc = zlib.crc32(content, crc)
                runs = list(self._runs(path, box))
                assert len(content) == sum(length for _, length in runs), f"{path} does not fit its box"
                for number, (offset, length) in enumerate(runs):
                    self._write_at(offset, content[number * length : (number + 1) * length])
            self._journal.record(index, crc)

    def _runs(self, path: str, box: Box) -> Iterator[tuple[int, int]]:
        slot = self._skeleton.slots[path]
        if "/" not in path:
            flat = len(slot.shape) - len(box) + 1
            slot = slot._replace(shape=(prod(slot.shape[:flat]), *slot.shape[flat:]))
        return _contiguous_runs(slot, box)

    def _write_skeleton(self, skeleton: Skeleton) -> None:
        for offset, content in skeleton.patches:
            self._write_at(offset, memoryview(content))

    def _write_at(self, offset: int, content: memoryview) -> None:
        while content:
            written = os.pwrite(self._draft.descriptor, content, offset)
            offset, content = offset + written, content[written:]
