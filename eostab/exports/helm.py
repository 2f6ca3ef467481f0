"""Writes helm_table.dat, the text format of Timmes's Helmholtz equation of state. See docs/tasks/helmholtz.md."""

import os
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, NamedTuple

import numpy as np

from eostab.errors import TableError
from eostab.inputs import Array
from eostab.storage.writer import require_space

_BLOCK_COLUMNS = (9, 4, 4, 4)
_BYTES_PER_NUMBER = 25  # with a sign and the separator
_NODES_AT_ONCE = 8192


class Axis(NamedTuple):
    """Nodes evenly spaced in a base-10 logarithm."""

    low: float
    high: float
    points: int

    def values(self, index: np.ndarray) -> Array:
        """By the arithmetic that readers use, since the file does not hold its nodes."""
        return 10.0 ** (self.low + index * ((self.high - self.low) / (self.points - 1)))


def write_helm_table(
    path: Path,
    density: Axis,
    temperature: Axis,
    blocks_at: Callable[[Array, Array], list[Array]],
    advance: Callable[[int], None] = lambda nodes: None,
) -> None:
    """Write the four blocks that `blocks_at(d, T)` computes. A file at `path` is replaced only by a whole table."""
    nodes = density.points * temperature.points
    # The later blocks wait in files of their own, so that each node is computed once and memory stays flat.
    require_space(path, nodes * _BYTES_PER_NUMBER * (sum(_BLOCK_COLUMNS) + max(_BLOCK_COLUMNS[1:])))
    with _replacing(path) as table, ExitStack() as stack:
        waiting = [stack.enter_context(TemporaryFile(dir=path.parent)) for _ in _BLOCK_COLUMNS[1:]]
        for first in range(0, nodes, _NODES_AT_ONCE):
            j, i = np.divmod(np.arange(first, min(first + _NODES_AT_ONCE, nodes)), density.points)
            for file, block in zip([table, *waiting], blocks_at(density.values(i), temperature.values(j)), strict=True):
                if not np.isfinite(block).all():
                    raise TableError(f"cannot write {path}: the physics is not finite somewhere on this grid")
                file.write(_lines(block))
            advance(i.size)
        for file in waiting:
            file.seek(0)
            shutil.copyfileobj(file, table)
            file.close()


def _lines(block: Array) -> bytes:
    """Seventeen digits give each double back exactly. helmeos splits at two spaces, so there is no padding."""
    line = b"  ".join([b"%.16E"] * block.shape[1]) + b"\n"
    return line * len(block) % tuple(block.ravel().tolist())


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    partial = path.with_name(f"{path.name}.{secrets.token_hex(4)}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except TableError:
        raise
    except FileExistsError as error:
        raise TableError(f"cannot write {path}: {error.filename} is not a folder") from None
    except OSError as error:
        raise TableError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            partial.unlink()
