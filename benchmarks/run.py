"""Run the benchmarks of speed and memory, one after another: `python benchmarks/run.py`.

With `--large`, the build benchmark also makes a table of 2e7 nodes, which needs 9 GB of disk.
"""

import argparse
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent


def wall_seconds(*arguments: str) -> float:
    times = []
    for _ in range(5):
        started = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        times.append(time.perf_counter() - started)
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--helmholtz", metavar="LIBRARY", help="the peer of lookup.py, which says what it must be")
    given = parser.parse_args()
    large = ["--large"] if given.large else []
    peer = ["--helmholtz", given.helmholtz] if given.helmholtz else []

    usage, bare = wall_seconds("-m", "eostab", "--help"), wall_seconds("-c", "pass")
    print(f"eostab --help: {usage:.2f} s, {usage / bare:.1f} times the start of Python alone", flush=True)
    # Each gets a fresh process, so that none inherits another's heap or caches.
    for script, *options in (["lookup.py", *peer], ["inversion.py"], ["build.py", *large]):
        print(f"\n== {script}", flush=True)
        subprocess.run([sys.executable, HERE / script, *options], check=True)


if __name__ == "__main__":
    main()
