"""Round trips through `Table.invert`, for every pair and both orders, on states that are chosen to be hard.

Run `python benchmarks/inversion.py [--points N] [TABLE ...]`. With no table it builds four of the shipped configs.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from timing import shipped_table

import eostab
from eostab.definitions.codes import PAIRS

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))
from round_trips import hard_states, round_trip_error  # noqa: E402

CONFIGS = ("white_dwarf", "hydrogen_helium", "stabilized", "supernova")
TARGET = 1e-12


def try_table(path: Path, interpolation: str, points: int) -> None:
    table = eostab.open_table(path, interpolation, out_of_range="nan")
    values, composition = hard_states(table, points)
    unstable = values["flags"] & eostab.Flag.UNSTABLE != 0
    print(f"{path.stem}, {interpolation}: {points:,} states, of which {unstable.sum():,} are unstable")
    print(f"  {'pair':20} {'ns a point':>10} {'largest error':>14} {f'over {TARGET:g}':>11} {'not found':>10}")
    for pair in PAIRS:
        started = time.process_time()
        state = table.invert(composition, **{name: values[name] for name in pair})
        seconds = time.process_time() - started
        error = round_trip_error(state, values, pair)
        found = np.isfinite(error)
        print(
            f"  {', '.join(pair):20} {seconds / points * 1e9:10.0f} {error[found].max():14.1e} "
            f"{np.sum(error[found] > TARGET):11} {np.sum(~found):10}"
        )


def main(points: int = 50_000, tables: Sequence[Path] = ()) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for path in tables or [shipped_table(name, Path(folder)) for name in CONFIGS]:
            for interpolation in ("biquintic", "bicubic"):
                try_table(path, interpolation, points)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", type=Path)
    parser.add_argument("--points", type=int, default=100_000)
    main(**vars(parser.parse_args()))
