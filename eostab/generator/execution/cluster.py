"""Computes chunks on a dask.distributed cluster. Values come back over the network; workers touch no file.

Dask's own timeouts cannot tell a slow link from a scheduler that has stopped, and some of its calls have none. So a
transfer may take as long as it needs, while the scheduler is asked every second, on another connection, for its
workers. Only its silence ends the build. All this runs in a thread, so that it goes on while a chunk is written.
"""

import asyncio
import logging
import pickle
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from importlib.util import find_spec
from queue import SimpleQueue
from typing import Any

from eostab.errors import EostabError
from eostab.generator.chunks import Chunk, Values
from eostab.generator.execution.pool import CHUNKS_A_WORKER, Results
from eostab.generator.fingerprint import code_digest, nuclear_data_version

CONNECT_SECONDS = 10
SILENT_SECONDS = 60
NO_WORKER_SECONDS = 300
_POLL_SECONDS = 1.0
_CLOSE_SECONDS = 2.0
# A busy scheduler is often silent for a few seconds, so the user is told only after this many polls.
_POLLS_BEFORE_NOTICE = 10
# Chunks on the cluster even when it has no workers: one that scales by demand starts them only if work is waiting.
_LEAST_IN_FLIGHT = 4
# One chunk arrives while another is written. The rest wait in the memory of the workers.
_CHUNKS_HELD_HERE = 2


def compute_on_cluster(chunks: Sequence[Chunk], address: str, notify: Callable[[str], None]) -> Results:
    """Each chunk with its values, in the order in which they finish."""
    if not find_spec("distributed"):
        raise EostabError("--scheduler needs Dask: pip install 'dask[distributed]'")
    if not address.strip():
        raise EostabError("the address of the Dask scheduler is empty")
    # Dask would log, with tracebacks, the failures that are reported here in one line.
    for name in ("client", "batched", "core"):
        logging.getLogger(f"distributed.{name}").addFilter(_not_from_a_build)
    logging.getLogger("distributed.comm.tcp").addFilter(_not_about_a_dropped_connection)

    session = _Session(chunks, address)
    session.start()
    try:
        for _ in chunks:
            while isinstance(event := session.events.get(), str):
                notify(event)
            if isinstance(event, BaseException):
                raise event
            yield event
            session.make_room()
    finally:
        session.stop()


def _not_from_a_build(_record: logging.LogRecord) -> bool:
    return not isinstance(threading.current_thread(), _Session)


def _not_about_a_dropped_connection(record: logging.LogRecord) -> bool:
    """A Client that fails to start leaves a connection open, and Dask complains of it as Python exits."""
    return not record.getMessage().startswith("Closing dangling stream")


class _Session(threading.Thread):
    """The talk with one cluster. Its `events` are finished chunks, notices for the user, and at most one error."""

    def __init__(self, chunks: Sequence[Chunk], address: str) -> None:
        super().__init__(daemon=True)
        self.events: SimpleQueue[tuple[Chunk, Values] | str | BaseException] = SimpleQueue()
        self._waiting = list(reversed(chunks))
        self._running: set[asyncio.Task[None]] = set()
        self._address = address
        self._client: Any = None
        self._other_version = ""
        self._worker_threads = 0
        self._silent_polls = 0
        self._room = asyncio.Semaphore(_CHUNKS_HELD_HERE)
        self._stopping = asyncio.Event()
        self._loop = asyncio.new_event_loop()

    def run(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve_until_stopped())

    def make_room(self) -> None:
        """Say that a chunk has been written, so that another may be fetched."""
        self._loop.call_soon_threadsafe(self._room.release)

    def stop(self) -> None:
        self._loop.call_soon_threadsafe(self._stopping.set)
        self.join(2 * _CLOSE_SECONDS)

    async def _serve_until_stopped(self) -> None:
        serving = asyncio.create_task(self._serve())
        await self._stopping.wait()
        for task in (serving, *self._running):
            task.cancel()
        if self._client is not None:
            with suppress(Exception):
                await self._client.close(timeout=_CLOSE_SECONDS)

    async def _serve(self) -> None:
        try:
            self._other_version = await _version_difference(self._address)
            from distributed import Client

            self._client = Client(self._address, timeout=CONNECT_SECONDS, asynchronous=True, set_as_default=False)
            await asyncio.wait_for(self._client, 2 * CONNECT_SECONDS)
            await self._watch()
        except Exception as error:
            self.events.put(self._explained(error))

    async def _watch(self) -> None:
        """Follow workers as they join and leave. The scheduler gives a lost worker's chunks to the others.

        Time is counted in polls and not by the clock, so that a build that was suspended does not blame the cluster.
        """
        idle_polls = 0
        while True:
            self._worker_threads = sum((await self._answer(self._client.nthreads())).values())
            idle_polls = 0 if self._worker_threads else idle_polls + 1
            if idle_polls == 1:
                self.events.put(f"The Dask cluster has no workers; waiting up to {NO_WORKER_SECONDS} s for one.")
            if idle_polls * _POLL_SECONDS > NO_WORKER_SECONDS:
                raise EostabError(f"the Dask cluster has had no workers for {NO_WORKER_SECONDS} s")
            self._submit()
            await asyncio.sleep(_POLL_SECONDS)

    async def _answer(self, question: Any) -> Any:
        answer = asyncio.ensure_future(question)
        self._silent_polls = 0
        try:
            while not (await asyncio.wait([answer], timeout=_POLL_SECONDS))[0]:
                self._silent_polls += 1
                if self._silent_polls == _POLLS_BEFORE_NOTICE:
                    self.events.put(f"The Dask scheduler does not answer; waiting up to {SILENT_SECONDS} s.")
                if self._silent_polls * _POLL_SECONDS >= SILENT_SECONDS:
                    raise EostabError(f"the Dask scheduler at {self._address} has not answered for {SILENT_SECONDS} s")
            return answer.result()
        finally:
            answer.cancel()

    def _submit(self) -> None:
        while self._waiting and len(self._running) < max(_LEAST_IN_FLIGHT, CHUNKS_A_WORKER * self._worker_threads):
            self._running.add(asyncio.create_task(self._compute(self._waiting.pop())))

    async def _compute(self, chunk: Chunk) -> None:
        try:
            future = self._client.submit(pickle.loads, pickle.dumps(_ComputedOnArrival(chunk)), pure=False)
            await future.exception()  # returns when the chunk is finished, without fetching it
            await self._room.acquire()
            self.events.put((chunk, await future))
            future.release()
        except (Exception, asyncio.CancelledError) as error:
            self.events.put(self._explained(error))
            return
        self._silent_polls = 0
        self._running.discard(asyncio.current_task())
        self._submit()

    def _explained(self, error: BaseException) -> EostabError:
        if isinstance(error, EostabError):
            return error
        cause = f"{type(error).__name__}: {' '.join(str(error).split()):.300}"
        if self._other_version:
            return EostabError(f"{self._other_version}; install the same version on every machine ({cause})")
        if isinstance(error, CancelledError | asyncio.CancelledError | OSError) or (
            self._client is not None and self._client.status != "running"
        ):
            return EostabError(f"lost the connection to the Dask scheduler at {self._address}")
        hint = " (every worker needs this version of eostab)" if isinstance(error, ImportError | AttributeError) else ""
        return EostabError(f"the Dask cluster at {self._address} failed: {cause}{hint}")


async def _version_difference(address: str) -> str:
    """How the scheduler's Dask differs from ours, or "". A bare request works between versions where a Client fails."""
    import distributed
    from distributed.versions import get_versions

    try:
        arguments = distributed.Security().get_connection_args("client")
        async with asyncio.timeout(CONNECT_SECONDS), distributed.rpc(address, connection_args=arguments) as scheduler:
            theirs = (await scheduler.versions())["packages"]["distributed"]
    except Exception as error:  # a bad address raises anything from AssertionError to OSError
        cause = f"no answer in {CONNECT_SECONDS} s" if isinstance(error, TimeoutError) else error
        raise EostabError(f"cannot reach a Dask scheduler at {address}: {cause}") from None
    ours = get_versions()["packages"]["distributed"]
    return "" if theirs == ours else f"the scheduler at {address} has Dask version {theirs}, and this machine {ours}"


class _ComputedOnArrival:
    """Unpickling this computes a chunk.

    So the scheduler, which unpickles every task, sees only bytes and needs no eostab. And a worker that lacks eostab
    fails inside the task, from where the error comes back.
    """

    def __init__(self, chunk: Chunk) -> None:
        self._chunk = chunk

    def __reduce__(self) -> tuple[Callable[..., Values], tuple[str, bytes, str]]:
        return _compute_on_worker, (code_digest(), pickle.dumps(self._chunk), nuclear_data_version(self._chunk.config))


def _compute_on_worker(expected_digest: str, pickled_chunk: bytes, nuclear_data: str) -> Values:
    if code_digest() != expected_digest:
        raise EostabError("a Dask worker has another version of eostab; install the same one on every machine")
    chunk = pickle.loads(pickled_chunk)
    if (own := nuclear_data_version(chunk.config)) != nuclear_data:
        raise EostabError(f"a Dask worker has {own}, and this machine {nuclear_data}; install the same on every one")
    return chunk.compute()
