"""The cost of the physics and of a build: time, speed-up on all cores, and memory against the number of nodes.

Run `python benchmarks/build.py`. With `--large` it also builds 2e7 nodes, which takes minutes and 9 GB of disk.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

import eostab
from eostab.generator.execution.pool import available_cores

WHITE_DWARF = Path(__file__).resolve().parent.parent / "configs" / "white_dwarf.yaml"
COMPOSITIONS = 11  # in that config
POINTS = 100_000
REPEATS = 3
SAMPLING_SECONDS = 0.05


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_bytes: int  # resident, summed over the build and its workers


def least_cpu_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def children_cpu_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def run_build(config: Path, folder: Path, jobs: int) -> Run:
    """The whole command, with its start-up."""
    output = folder / "table.nc"
    started, peak = time.perf_counter(), 0
    cpu_before = children_cpu_seconds()
    job = psutil.Popen([sys.executable, "-m", "eostab", "build", config, "-o", output, "-j", str(jobs), "--quiet"])
    while job.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(process.memory_info().rss for process in [job, *job.children()]))
        time.sleep(SAMPLING_SECONDS)
    seconds = time.perf_counter() - started
    if job.returncode:
        raise subprocess.CalledProcessError(job.returncode, job.args)
    output.unlink()
    return Run(seconds, children_cpu_seconds() - cpu_before, peak)


def time_model() -> None:
    random = np.random.default_rng(0)
    rho, T = 10 ** random.uniform(4, 10, (2, POINTS))
    carbon = random.uniform(0, 1, POINTS)
    model = eostab.Model()
    physics = least_cpu_seconds(lambda: model.evaluate(rho, T, {"c12": carbon, "o16": 1 - carbon}).gamma1) / POINTS
    reference = least_cpu_seconds(lambda: [np.log1p(np.exp(carbon)) for _ in range(20)]) / (20 * POINTS)
    print(f"Model on C/O, random points: {physics * 1e6:.1f} µs a point")
    print(f"  {physics / reference:.0f} times numpy's log1p(exp(x)), which takes {reference * 1e9:.1f} ns")


def time_white_dwarf(folder: Path) -> None:
    serial, cpu, _ = min(run_build(WHITE_DWARF, folder, 1) for _ in range(REPEATS))
    print(f"White-dwarf build, one core: {serial:.1f} s ({cpu:.1f} s of CPU)")
    if (cores := available_cores()) > 1:
        parallel = min(run_build(WHITE_DWARF, folder, cores) for _ in range(REPEATS)).seconds
        print(f"  on {cores} cores: {parallel:.1f} s, {serial / parallel:.2f} times as fast")


def time_scaling(folder: Path, sides: list[int]) -> None:
    """The white-dwarf table with more points on both sides. The ratios are to the first row."""
    print(f"Builds on {available_cores()} cores:")
    print(f"{'nodes':>12} {'s':>7} {'CPU µs a node':>14} {'ratio':>6} {'peak MB':>8} {'ratio':>6}")
    first = None
    for side in sides:
        config = folder / "config.yaml"
        config.write_text(WHITE_DWARF.read_text().replace("points_per_decade: 20", f"points: {side}"))
        nodes = COMPOSITIONS * side**2
        seconds, cpu, peak = run_build(config, folder, available_cores())
        first = first or (cpu / nodes, peak)
        print(
            f"{nodes:12,} {seconds:7.1f} {cpu / nodes * 1e6:14.1f} {cpu / nodes / first[0]:6.2f} "
            f"{peak / 1e6:8.0f} {peak / first[1]:6.2f}"
        )


def main(large: bool = False) -> None:
    time_model()
    with tempfile.TemporaryDirectory() as folder:
        time_white_dwarf(Path(folder))
        time_scaling(Path(folder), [121, 241, 481, *([1351] if large else [])])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true", help="also build a table of 2e7 nodes")
    main(parser.parse_args().large)
