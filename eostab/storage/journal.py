"""The record of the chunks that a build has finished. Holding it open also keeps other builds off the same output."""

import fcntl
import os
import re
from pathlib import Path
from typing import BinaryIO

from eostab.errors import TableError

_HEADER = re.compile(rb"eostab build (\w+) (\w+)\n")
_CHUNK = re.compile(rb"^chunk (\d+) crc ([0-9a-f]{8})$", re.MULTILINE)


def _open_locked(path: Path) -> BinaryIO:
    """The system drops the lock when its process ends, however that comes about, so it is never stale."""
    while True:
        file = path.open("a+b", buffering=0)
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            file.close()
            raise TableError(f"another build is writing {path.with_suffix('')}; wait for it, or use -o") from None
        except OSError:
            # Some cluster file systems have no locks. The writer's last check of every chunk still guards the table.
            return file
        # A build that finished between the open and the lock has removed the file that we hold.
        if os.fstat(file.fileno()).st_nlink:
            return file
        file.close()


class Journal:
    """A header that says what is being built, then one line a chunk. A line cut short by a kill is ignored."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._file = _open_locked(path)
        self._file.seek(0)
        content = self._file.read()
        header = _HEADER.match(content)
        self.identity = (header[1].decode(), header[2].decode()) if header else None
        self.chunks = {int(index): int(crc, 16) for index, crc in _CHUNK.findall(content)} if header else {}

    def start(self, identity: tuple[str, str]) -> None:
        self._file.truncate(0)
        self._file.write(f"eostab build {identity[0]} {identity[1]}\n".encode())
        self.identity, self.chunks = identity, {}

    def record(self, index: int, crc: int) -> None:
        self._file.write(f"\nchunk {index} crc {crc:08x}".encode())
        self.chunks[index] = crc

    def remove(self) -> None:
        self._path.unlink(missing_ok=True)

    def close(self) -> None:
        self._file.close()
