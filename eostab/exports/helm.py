"""Writes helm_table.dat, the text format of Timmes's Helmholtz equation of state. See docs/reference/exports.md."""

import shutil
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

import numpy as np

from eostab.errors import TableError
from eostab.exports.grids import Axis
from eostab.inputs.arrays import Array
from eostab.storage.files import plain_write_errors, replacing, require_space

_BLOCK_COLUMNS = (9, 4, 4, 4)
_BYTES_PER_NUMBER = 25  # with a sign and the separator
_NODES_AT_ONCE = 8192


class Reader(NamedTuple):
    """A program that reads the format: the grid that is compiled into it, and the file that it looks for."""

    title: str
    density: Axis
    temperature: Axis
    file_name: str = "helm_table.dat"
    advice: str = ""


STANDARD_GRID = Axis(-12.0, 15.0, 541), Axis(3.0, 13.0, 201)
_COARSE_GRID = Axis(-12.0, 15.0, 271), Axis(3.0, 13.0, 101)
READERS = {
    "castro": Reader("Castro", *STANDARD_GRID),
    "flash": Reader(
        "Flash-X",
        *STANDARD_GRID,
        advice="Delete any helm_table.bdat, which Flash-X reads in preference. Older FLASH versions have other grids: "
        "compare EOSIMAX and EOSJMAX in your source.",
    ),
    "helmeos": Reader("helmeos", *STANDARD_GRID),
    "maestroex": Reader("MAESTROeX", *STANDARD_GRID),
    "microphysics": Reader("Microphysics", *STANDARD_GRID),
    "phantom": Reader("Phantom", *_COARSE_GRID, "helm_data.tab", "Put it in eos/helmholtz of Phantom's data folder."),
    "python-helmholtz": Reader("python-helmholtz", *STANDARD_GRID),
    "singularity": Reader(
        "singularity-eos", *_COARSE_GRID, advice="singularity-eos supports only its own copy of the table."
    ),
}


def readers_of(density: Axis, temperature: Axis) -> list[str]:
    """The titles of the known readers that take this grid as they are."""
    grid = density, temperature
    return [reader.title for reader in READERS.values() if (reader.density, reader.temperature) == grid]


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
    with plain_write_errors(path), replacing(path, make_folders=True) as temporary, ExitStack() as stack:
        table = stack.enter_context(temporary.open("wb"))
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
