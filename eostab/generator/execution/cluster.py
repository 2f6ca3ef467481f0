"""Computes chunks on a dask.distributed cluster. Values come back over the network; workers touch no file."""

import logging
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from eostab.errors import EostabError
from eostab.generator.chunks import Chunk, Values
from eostab.generator.execution.pool import CHUNKS_A_WORKER, Results
from eostab.generator.fingerprint import code_digest

CONNECT_SECONDS = 10
NO_WORKER_SECONDS = 300
# Results wait in the memory of the workers, and come here one at a time.
_LEAST_IN_FLIGHT = 4
_POLL_SECONDS = 1.0


def _compute(chunk: Chunk, expected_digest: str) -> Values:
    if code_digest() != expected_digest:
        raise EostabError("a Dask worker has another version of eostab; install the same one on every machine")
    return chunk.compute()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise EostabError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    # Dask would log, with tracebacks, the failures that are reported here in one line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    if not address.strip():
        raise EostabError("the address of the Dask scheduler is empty")
    try:
        return Client(address, timeout=CONNECT_SECONDS)
    except Exception as error:  # a bad address raises anything from AssertionError to OSError
        raise EostabError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _gather(client: Any, chunks: Sequence[Chunk], notify: Callable[[str], None]) -> Results:
    from distributed import wait

    waiting = deque(chunks)
    running: dict[Any, Chunk] = {}
    threads = 0
    last_count = last_worker = time.monotonic() - _POLL_SECONDS
    told = False
    while waiting or running:
        # Workers may join and leave. The scheduler gives a lost worker's chunks to the others.
        if (now := time.monotonic()) - last_count >= _POLL_SECONDS:
            threads, last_count = sum(client.nthreads().values()), now
        if threads:
            last_worker, told = now, False
        elif now - last_worker > NO_WORKER_SECONDS:
            raise EostabError(f"the Dask cluster has had no workers for {NO_WORKER_SECONDS} s")
        elif not told:
            notify(f"The Dask cluster has no workers; waiting up to {NO_WORKER_SECONDS} s for one.")
            told = True

        while waiting and len(running) < max(_LEAST_IN_FLIGHT, CHUNKS_A_WORKER * threads):
            chunk = waiting.popleft()
            running[client.submit(_compute, chunk, code_digest(), pure=False)] = chunk
        with suppress(TimeoutError):
            for future in wait(list(running), timeout=_POLL_SECONDS, return_when="FIRST_COMPLETED").done:
                # A result that was lost with its worker is pending again, and must not hold up the others.
                if future.done():
                    values = future.result(timeout=_POLL_SECONDS)
                    yield running.pop(future), values
                    future.release()


def compute_on_cluster(chunks: Sequence[Chunk], address: str, notify: Callable[[str], None]) -> Results:
    """Each chunk with its values, in the order in which they finish."""
    client = _connect(address)
    try:
        yield from _gather(client, chunks, notify)
    except EostabError:
        raise
    except (Exception, CancelledError) as error:
        if client.status != "running" or isinstance(error, CancelledError | OSError):
            raise EostabError(f"lost the connection to the Dask scheduler at {address}") from None
        cause = " ".join(str(error).split())
        raise EostabError(
            f"the Dask cluster at {address} failed: {type(error).__name__}: {cause:.300} "
            "(the scheduler and every worker need this version of eostab)"
        ) from None
    finally:
        with suppress(Exception):
            client.close(timeout=CONNECT_SECONDS)
