"""What clusters do to a build: slow links, and file systems without locks."""

import os
import socket
import sys
import threading
import time
from contextlib import ExitStack, suppress

import pytest
from toolchain import PROGRAMS, execute, tool

# The two errors that mounts without locks give: ENOLCK, and the Linux kernel's own ENOTSUPP.
NO_LOCK_ERRORS = (37, 524)


def without_locks(folder, number):
    """The environment of a process in which every `flock`, HDF5's included, fails with this error number."""
    if sys.platform != "linux":
        pytest.skip("LD_PRELOAD needs Linux")
    library = folder / "failing_flock.so"
    if not library.exists():
        execute([tool("cc"), "-shared", "-fPIC", PROGRAMS / "failing_flock.c", "-o", library])
    environment = {name: value for name, value in os.environ.items() if name != "HDF5_USE_FILE_LOCKING"}
    return environment | {"LD_PRELOAD": str(library), "FLOCK_ERRNO": str(number)}


class SlowLink(ExitStack):
    """A proxy on loopback for a server on loopback. All its connections share one rate of bytes from the server."""

    def __init__(self, server_address, bytes_a_second):
        super().__init__()
        self._server = ("127.0.0.1", int(server_address.rpartition(":")[2]))
        self._rate = bytes_a_second
        self._wire = threading.Lock()
        self._listener = self._closed_on_exit(socket.create_server(("127.0.0.1", 0)))
        self.address = f"tcp://127.0.0.1:{self._listener.getsockname()[1]}"
        self.bytes_received = 0
        threading.Thread(target=self._accept, daemon=True).start()

    def _closed_on_exit(self, end):
        self.enter_context(end)
        self.callback(self._hang_up, end)
        return end

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._closed_on_exit(self._listener.accept()[0])
                far = self._closed_on_exit(socket.create_connection(self._server))
                for route in ((near, far, False), (far, near, True)):
                    threading.Thread(target=self._forward, args=route, daemon=True).start()

    def _forward(self, source, sink, slowly):
        with suppress(OSError):
            while packet := source.recv(4096):
                if slowly:
                    with self._wire:
                        self.bytes_received += len(packet)
                        time.sleep(len(packet) / self._rate)
                sink.sendall(packet)
        self._hang_up(sink)

    @staticmethod
    def _hang_up(end):
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
