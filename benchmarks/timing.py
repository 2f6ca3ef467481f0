"""What the benchmarks share: their tables, and how they time their cases."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import eostab

HERE = Path(__file__).resolve().parent
NATIVE = Path(eostab.__file__).parent / "runtime" / "native"
ROUNDS = 7

Case = tuple[int, Callable[[], object]]  # points, and the work


def shipped_table(name: str, folder: Path, species: str | None = None) -> Path:
    """The table of a shipped config, perhaps with other species, built in `folder` unless it is there already."""
    if not (path := folder / f"{species or name}.nc").exists():
        config = HERE.parent / "configs" / f"{name}.yaml"
        changes = ["--set", f"composition.species={species}"] if species else []
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(
            [sys.executable, "-m", "eostab", "build", config, *changes, "-o", path],
            check=True,
            stdout=subprocess.DEVNULL,
        )
    return path


def best_nanoseconds(cases: dict[str, Case], clock: Callable[[], float] = time.process_time) -> dict[str, float]:
    """The cases take turns, so that a busy machine slows all alike. Each keeps its best time for a point."""
    best = dict.fromkeys(cases, np.inf)
    for _ in range(ROUNDS):
        for name, (points, work) in cases.items():
            started = clock()
            work()
            best[name] = min(best[name], (clock() - started) / points * 1e9)
    return best
