"""Builds a table: config, grid, chunks through the physics, file."""

import os
import time
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from hashlib import sha256
from math import prod
from pathlib import Path

import numpy as np

from eostab.config.table_config import Config, suffix_problem
from eostab.errors import ConfigError
from eostab.generator.chunks import Chunk, CubeChunk, plan_chunks
from eostab.generator.execution.cluster import compute_on_cluster
from eostab.generator.execution.pool import compute_locally
from eostab.generator.fingerprint import config_digest
from eostab.generator.grid import PAIR_LOG_T, Grid, make_grid
from eostab.generator.progress import Progress
from eostab.generator.variables import describe_file
from eostab.storage.reader import is_table
from eostab.storage.skeleton import make_skeleton
from eostab.storage.writer import TableWriter


@dataclass(frozen=True)
class Summary:
    config: Config  # with every axis resolved
    cube_sizes: dict[str, int]
    size: int  # bytes
    memory: int  # bytes that a lookup reads into memory
    seconds: float
    flag_counts: Counter[int]  # nodes of the cube with each mask
    measured_errors: dict[str, float]  # for the quantities that have a tolerance
    surface_bytes: int = 0  # the part of the file that lookups read


class Plan:
    """All that is known of a table before it is computed."""

    def __init__(self, config: Config) -> None:
        self.grid: Grid = make_grid(config)
        self.groups = describe_file(self.grid)
        self.skeleton = make_skeleton(self.groups)
        self.chunks = plan_chunks(self.grid)

    @property
    def memory(self) -> int:
        """The bytes that an open table holds."""
        return self.surface_bytes + self.grid.polynomial_bytes

    @property
    def surface_bytes(self) -> int:
        """The part of the file that lookups read."""
        return sum(slot.dtype.itemsize * prod(slot.shape) for path, slot in self.skeleton.slots.items() if "/" in path)

    def digest(self) -> str:
        """Covers what a tolerance chose, and where each chunk lies in the file."""
        boxes = [chunk.box for chunk in self.chunks]
        return sha256(repr((config_digest(self.grid.config), self.skeleton.slots, boxes)).encode()).hexdigest()


def checked_output(name: str | os.PathLike[str], config_path: Path | None = None, force: bool = False) -> Path:
    """The file that a build will replace, with links followed. Without `force`, it must be a table, empty or absent."""
    if "\0" in os.fspath(name):
        raise ConfigError(f"the output {name!r} holds a control character")
    output = Path(os.path.realpath(os.path.expanduser(name)))  # noqa: PTH111 (pathlib raises for an unknown user)
    if output.is_dir() or os.fspath(name).endswith("/"):
        raise ConfigError(f"the output {name} is a folder; name a file, such as {Path(name) / 'table.nc'}")
    if output.exists() and config_path and output.samefile(config_path):
        raise ConfigError(f"the output {name} is the config itself; choose another name")
    if output.exists() and not output.is_file():
        raise ConfigError(f"the output {name} is not an ordinary file")
    if problem := suffix_problem(os.fspath(name)):
        raise ConfigError(problem)
    if not force and output.exists() and output.stat().st_size and not is_table(output):
        raise ConfigError(
            f"the output {name} exists and is not an eostab table; choose another name, or replace it with --force "
            "(force=True in Python)"
        )
    return output


def _warn_of_weak_points(config: Config) -> None:
    physics = config.physics
    if physics.pairs and not physics.radiation and config.log_T.max > PAIR_LOG_T:
        warnings.warn(
            "with pairs but no radiation, thin gas near 2e8 K needs far more than 20 temperatures a decade; "
            "measure the table with `eostab check`, or give a tolerance",
            stacklevel=2,
        )


def _count_flags(writer: TableWriter, chunks: list[Chunk]) -> Counter[int]:
    counts: Counter[int] = Counter()
    for chunk in chunks:
        if isinstance(chunk, CubeChunk):
            masks, nodes = np.unique(writer.read("flags", chunk.box), return_counts=True)
            counts.update(dict(zip(masks.tolist(), nodes.tolist(), strict=True)))
    return counts


def _fill(
    writer: TableWriter, chunks: list[Chunk], jobs: int | None, scheduler: str | None, progress: Progress
) -> None:
    missing = [chunk for chunk in chunks if not writer.holds(chunk.index, chunk.regions())]
    if len(missing) < len(chunks):
        progress.notify(f"Resuming: {len(chunks) - len(missing)} of {len(chunks)} chunks are already finished.")
    points = sum(chunk.points for chunk in chunks)
    progress.start(points, points - sum(chunk.points for chunk in missing))
    if scheduler is None:
        results = compute_locally(missing, jobs)
    else:
        results = compute_on_cluster(missing, scheduler, progress.notify)
    with closing(results):
        for chunk, values in results:
            writer.write(chunk.index, chunk.regions(), values)
            progress.advance(chunk.points)


def _build_to_tolerance(
    config: Config, build: Callable[[Config], Plan], writer: TableWriter, jobs: int | None, progress: Progress
) -> tuple[Plan, dict[str, float]]:
    """The plan of the sealed file, and its measured errors."""
    if not config.tolerance:
        return build(config), {}
    from eostab.generator.tolerance import Resolution
    from eostab.runtime.table import open_table

    resolution = Resolution(config, jobs, progress.notify)
    resolved: Config | None = resolution.choose()
    while resolved:
        plan = build(resolved)
        measured = resolution.verify(open_table(writer.partial))
        resolved = resolution.refine(measured)
    writer.seal({f"measured_error_{name}": np.float64(error) for name, error in measured.errors.items()})
    return plan, measured.errors


def plan_table(config: Config, jobs: int | None = None) -> Plan:
    """What a build would make. For a config with a tolerance, this runs the search for its resolution."""
    _warn_of_weak_points(config)
    if not config.tolerance:
        return Plan(config)
    from eostab.generator.tolerance import Resolution

    return Plan(Resolution(config, jobs, Progress().notify).choose())


def build_table(
    config: Config,
    output: Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    restart: bool = False,
    progress: Progress | None = None,
) -> Summary:
    """Build a table, or finish a build of it that was stopped.

    Parameters
    ----------
    config, output
        What to build, and the file to write. An old file is replaced only by a whole table.
    jobs
        The most processes to use; None for one on each core.
    scheduler
        The address of a dask.distributed scheduler whose workers compute the chunks instead.
    restart
        Discard an unfinished build of `output`.
    progress
        Told of each finished chunk.
    """
    started = time.perf_counter()
    progress = progress or Progress()
    _warn_of_weak_points(config)
    request = config_digest(config)

    def build(resolved: Config) -> Plan:
        plan = Plan(resolved)
        writer.begin(plan.groups, plan.skeleton, (request, plan.digest()))
        _fill(writer, plan.chunks, jobs, scheduler, progress)
        writer.seal({})
        return plan

    with TableWriter(output) as writer:
        if restart:
            writer.forget_chunks()
        writer.require_same_request(request)
        try:
            plan, errors = _build_to_tolerance(config, build, writer, jobs, progress)
            flag_counts = _count_flags(writer, plan.chunks)
            writer.publish({chunk.index: chunk.regions() for chunk in plan.chunks})
        except ConfigError:
            # The same config would fail in the same way, so there is nothing to resume.
            writer.forget_chunks()
            raise
        except BaseException:
            if writer.finished_chunks:
                progress.notify(f"The finished chunks are kept in {writer.partial}; the same command resumes.")
            raise
    seconds = time.perf_counter() - started
    return Summary(
        plan.grid.config,
        plan.grid.cube_sizes,
        plan.skeleton.size,
        plan.memory,
        seconds,
        flag_counts,
        errors,
        plan.surface_bytes,
    )
