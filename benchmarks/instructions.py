"""The instructions of a call for one point, which a busy machine does not change: `python benchmarks/instructions.py`.

The points have 13 species, as in lookup.py. The counts are callgrind's, with AVX2, and include the calling loop.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from loops import POINT_SETS, ZONES, Loops, compile_loops
from timing import shipped_table

import eostab

# Each loop of lookup.c, its name, and the count aimed at outside crystals.
CASES = (
    ("lean", "lean (ρ, T)", 1500),
    ("with_flags_and_entropy", "(ρ, T) with flags and s", 2300),
    ("lean_from_energy", "lean (ρ, e), guess within 1%", 2500),
)


def run_loops(path: Path, library: Path) -> None:
    """The part that runs under callgrind, in the order of CASES within that of POINT_SETS."""
    table, loops, cases = eostab.open_table(path), Loops(library), []
    for make_points in POINT_SETS.values():
        rho, T, x, guess = make_points(ZONES)
        cases += [loops.case(loop, table, rho, T, x) for loop, _, _ in CASES[:2]]
        cases.append(loops.inversion(table, rho, T, x, guess))
    for _, work in cases:
        work()


def main(folder: Path, scratch: Path) -> None:
    options = ["-q", "--instr-atstart=no", f"--callgrind-out-file={scratch / 'count'}"]
    inputs = shipped_table("supernova", folder, "aprox13"), compile_loops(scratch, "-DUNDER_CALLGRIND")
    subprocess.run(["valgrind", "--tool=callgrind", *options, sys.executable, __file__, "--run", *inputs], check=True)

    print(f"| instructions a call | {' | '.join(POINT_SETS)} | target |\n{'|---' * (len(POINT_SETS) + 2)}|")
    for row, (_, name, target) in enumerate(CASES):
        dumps = (scratch / f"count.{1 + row + column * len(CASES)}" for column in range(len(POINT_SETS)))
        totals = (re.findall(r"^totals: (\d+)", dump.read_text(), re.MULTILINE)[0] for dump in dumps)
        print(f"| {name} | {' | '.join(f'{int(total) / ZONES:.0f}' for total in totals)} | {target} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="keep the table here, and use one that is there")
    parser.add_argument("--run", type=Path, nargs=2, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.run:
        run_loops(*given.run)
    elif not shutil.which("valgrind"):
        sys.exit("This needs valgrind, with its headers.")
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(given.folder or Path(scratch), Path(scratch))
