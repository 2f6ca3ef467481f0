"""Run the benchmarks of speed and memory, one after another: `python benchmarks/run.py`.

The table of configs/nse.yaml takes minutes to build; `--folder` keeps it and the others for the next run.
With `--large`, the build benchmark also makes a table of 2e7 nodes, which needs 9 GB of disk.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import HERE, shipped_table

PEERS = ("microphysics", "timmes")


def wall_seconds(*arguments: str) -> float:
    times = []
    for _ in range(5):
        started = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        times.append(time.perf_counter() - started)
    return min(times)


def run(script: str, *options: str | Path) -> None:
    """Each gets a fresh process, so that none inherits another's heap or caches."""
    print(f"\n== {script}", flush=True)
    subprocess.run([sys.executable, HERE / script, *options], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true")
    for peer in PEERS:
        parser.add_argument(f"--{peer}", metavar="LIBRARY", help="a peer of lookup.py, which says what it must be")
    parser.add_argument("--folder", type=Path, help="keep the tables here, and use those that are there")
    given = parser.parse_args()
    peers = [f"--{peer}={library}" for peer in PEERS if (library := getattr(given, peer))]

    usage, bare = wall_seconds("-m", "eostab", "--help"), wall_seconds("-c", "pass")
    print(f"eostab --help: {usage:.2f} s, {usage / bare:.1f} times the start of Python alone", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.folder or Path(scratch)
        run("lookup.py", "--folder", folder, *peers)
        if shutil.which("valgrind"):
            run("instructions.py", "--folder", folder)
        else:
            print("\ninstructions.py is left out, since valgrind is not installed.")
        run("inversion.py")
        run("interop.py", shipped_table("supernova", folder))
        run("build.py", *(["--large"] if given.large else []))
        run("equilibrium.py", shipped_table("nse", folder))


if __name__ == "__main__":
    main()
