"""The record of who is building a table, from what, and which chunks are finished."""

import fcntl
import os
import re
import secrets
import socket
from pathlib import Path
from urllib.parse import quote

_WRITER = re.compile(rb"writer ([0-9a-f]+) (\S*)\n")
_HEADER = re.compile(rb"^eostab build (\w+) (\w+)\n", re.MULTILINE)
_CHUNK = re.compile(rb"^chunk (\d+) crc ([0-9a-f]{8})$", re.MULTILINE)


class Journal:
    """A line for the writer, one for what is being built, then one a chunk. A line cut short by a kill is ignored.

    An open journal is locked, where the file system can do that: BlockingIOError says that another build has it.
    The system drops the lock when its process ends, however that comes about, so it is never stale.
    """

    def __init__(self, path: Path, *, new: bool) -> None:
        self.path = path
        flags = os.O_RDWR | os.O_APPEND | os.O_NOFOLLOW | (os.O_CREAT | os.O_EXCL if new else 0)
        self._file = os.fdopen(os.open(path, flags, 0o666), "r+b", buffering=0)
        try:
            self._locked_on = self._lock()
            content = self._file.read()
            writer, header = _WRITER.match(content), _HEADER.search(content)
            self.token = writer[1].decode() if writer else secrets.token_hex(4)
            # Some mounts keep each machine's locks apart, so a free lock proves nothing about another machine.
            self.writer_has_ended = bool(writer and self._locked_on and writer[2] == self._locked_on.encode())
            self.identity = (header[1].decode(), header[2].decode()) if header else None
            self.chunks = {int(index): int(crc, 16) for index, crc in _CHUNK.findall(content)} if header else {}
            if new:
                self._name_writer()
        except BaseException:
            self.close()
            raise

    def start(self, identity: tuple[str, str]) -> None:
        self._file.truncate(0)
        self._name_writer()
        self._file.write(f"eostab build {identity[0]} {identity[1]}\n".encode())
        self.identity, self.chunks = identity, {}

    def record(self, index: int, crc: int) -> None:
        self._file.write(f"\nchunk {index} crc {crc:08x}".encode())
        self.chunks[index] = crc

    def fileno(self) -> int:
        return self._file.fileno()

    def close(self) -> None:
        self._file.close()

    def _lock(self) -> str:
        """The name of this machine, or "" if the file system has no locks, as on some Lustre, NFS and Cray mounts."""
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise
        except OSError:
            return ""
        return quote(os.fsencode(socket.gethostname()))

    def _name_writer(self) -> None:
        self._file.write(f"writer {self.token} {self._locked_on}\n".encode())
