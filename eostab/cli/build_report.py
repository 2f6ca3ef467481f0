"""What `eostab build` shows: the closing summary and the dry run."""

from collections.abc import Iterator, Mapping
from math import prod

from eostab.config.table_config import Config
from eostab.definitions.flags import MEANINGS, Flag
from eostab.generator.builder import Plan, Summary
from eostab.generator.estimate import core_seconds
from eostab.generator.execution.pool import worker_count
from eostab.text.numbers import size_text

_SPECIES_SHOWN = 21  # all of aprox21, in one line
_SMALL_CUBE_BYTES = 1_000_000  # below this, the file's own metadata may outweigh the cube


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.1f} s"
    return f"{seconds / 60:.1f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _size_lines(config: Config, cube_sizes: dict[str, int], size: int, surfaces: int, memory: int) -> Iterator[str]:
    def listed(counts: Mapping[str, int | None]) -> str:
        return ", ".join(f"{name} {count}" for name, count in counts.items())

    points = {name: axis.points for name, axis in config.axes.items()}
    if names := config.composition.listed:
        shown = names if len(names) <= _SPECIES_SHOWN else (*names[: _SPECIES_SHOWN - 2], "...", names[-1])
        yield f"  species  any mixture of {len(names)}: {' '.join(shown)}"
    if points == cube_sizes:
        yield f"  nodes    {prod(cube_sizes.values()):,} ({listed(cube_sizes)})"
    else:
        yield f"  grid     {listed(points)}"
        yield f"  nodes    {prod(cube_sizes.values()):,} in the cube ({listed(cube_sizes)})"
    yield f"  size     {size_text(size)}"
    yield f"  memory   {'about ' * (memory > surfaces)}{size_text(memory)} for lookups"
    if (cube := size - surfaces) > max(surfaces, _SMALL_CUBE_BYTES):
        yield (
            f"  cube     {size_text(cube)}, most of the file. Lookups do not read it; the config's `cube` key "
            "thins it, as in --set cube.every=4"
        )


def _percent(part: int, whole: int) -> str:
    return "<0.1%" if 0 < part < whole / 1000 else f"{part / whole:.1%}"


def summary_lines(summary: Summary, output: str) -> Iterator[str]:
    counts = summary.flag_counts
    nodes = counts.total()
    yield f"Wrote {output}"
    yield from _size_lines(summary.config, summary.cube_sizes, summary.size, summary.surface_bytes, summary.memory)
    yield f"  time     {_duration(summary.seconds)}"
    for name, error in summary.measured_errors.items():
        yield f"  error    {error:.2g} at most in {name} (tolerance {summary.config.tolerance[name]:g})"
    pure = ", which are of pure species; `eostab check` samples mixtures" if summary.config.composition.listed else ""
    yield f"  flagged  {_percent(nodes - counts[0], nodes)} of the cube's nodes{pure}"
    for flag in Flag:
        if flagged := sum(count for mask, count in counts.items() if mask & flag):
            yield f"    {_percent(flagged, nodes):>6}  {str(flag.name).lower()}: {MEANINGS[flag]}"


def dry_run_lines(plan: Plan, output: str, jobs: int | None) -> Iterator[str]:
    yield f"Would write {output}"
    yield from _size_lines(plan.grid.config, plan.grid.cube_sizes, plan.skeleton.size, plan.surface_bytes, plan.memory)
    seconds, workers = core_seconds(plan.chunks), worker_count(jobs, len(plan.chunks))
    parallel = f", or {_duration(seconds / workers)} on {workers}" if workers > 1 else ""
    yield f"  time     about {_duration(seconds)} of computing on one core{parallel}"
