"""Computes chunks in worker processes on this machine.

The standard library's pools hang if a worker is killed while it sends a result, and their workers outlive a killed
parent, as loky's do. Here each worker has a pipe of its own, which ends when either side does.
"""

import os
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Generator, Sequence
from multiprocessing.connection import Pipe, wait

from eostab.errors import EostabError
from eostab.generator.chunks import Chunk, Values
from eostab.generator.execution.cores import available_cores
from eostab.generator.execution.threads import ONE_THREAD

Results = Generator[tuple[Chunk, Values], None, None]

# One to work on and one waiting, so that a worker need not wait for its last result to be written.
CHUNKS_A_WORKER = 2


def worker_count(jobs: int | None, chunks: int) -> int:
    """Starting a worker costs about as much as a chunk or two, so a small table gets fewer than `jobs`."""
    return max(1, min(jobs or available_cores(), chunks // CHUNKS_A_WORKER))


class _Worker:
    def __init__(self) -> None:
        self.connection, far_end = Pipe()
        self.chunks: deque[Chunk] = deque()
        with far_end:
            # In a process group of its own, a worker does not hear Ctrl-C: the parent ends it.
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "eostab.generator.execution.worker", str(far_end.fileno())],
                env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)},
                stdin=subprocess.DEVNULL,
                pass_fds=[far_end.fileno()],
                process_group=0,
            )

    def send(self, chunk: Chunk) -> None:
        self.chunks.append(chunk)
        try:
            self.connection.send(chunk)
        except OSError:
            raise self._death() from None

    def receive(self) -> tuple[Chunk, Values]:
        try:
            result = self.connection.recv()
        except (EOFError, OSError):
            raise self._death() from None
        if isinstance(result, Exception):
            raise result
        return self.chunks.popleft(), result

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self.connection.close()

    def _death(self) -> EostabError:
        code = self.process.wait()
        cause = f"was ended by signal {-code}" if code < 0 else f"failed with exit code {code}"
        hint = "; if memory ran out, use fewer --jobs" if code == -signal.SIGKILL else ""
        return EostabError(f"worker process {self.process.pid} {cause}{hint}")


def compute_locally(chunks: Sequence[Chunk], jobs: int | None) -> Results:
    """Each chunk with its values, in the order in which they finish. `jobs` is None for all cores."""
    count = worker_count(jobs, len(chunks))
    if count == 1:
        for chunk in chunks:
            yield chunk, chunk.compute()
        return

    waiting = deque(chunks)
    workers: list[_Worker] = []
    try:
        for _ in range(count):
            workers.append(_Worker())
        for worker in workers * CHUNKS_A_WORKER:
            worker.send(waiting.popleft())
        while busy := {worker.connection: worker for worker in workers if worker.chunks}:
            ready = wait(busy)
            for worker in (busy[connection] for connection in busy if connection in ready):
                result = worker.receive()
                if waiting:
                    worker.send(waiting.popleft())
                yield result
    finally:
        for worker in workers:
            worker.stop()
