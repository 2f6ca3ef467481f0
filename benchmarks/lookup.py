"""The speed of lookup and inversion against the Helmholtz EOS in the same process: `python benchmarks/lookup.py`.

The peers are not ours to distribute. Each is passed as a shared library, which finds its own helm_table.dat
(`eostab export helm` writes one).

--microphysics has AMReX-Astro Microphysics's Helmholtz eos() for the network aprox13, behind two C functions:
    void peer_init(void);
    double peer_loop(int mode, long n, double *rho, double *T, double *e, double *X, double *out);
  peer_loop calls eos() on an eos_t for each of n points, with X as [n][13]. Mode 0 takes (rho, T) and leaves e in
  `out`. Mode 1 takes (rho, e), with T as the guess, and leaves T there. What it returns is not used.

--timmes has Timmes's Fortran behind python-helmholtz's call_helmeos(n, rho, T, abar, zbar). It must read its table
  only once.
"""

import argparse
import ctypes
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha512
from operator import attrgetter
from pathlib import Path

import numpy as np
from loops import POINT_SETS, Loops, Points, compile_loops
from timing import Case, best_nanoseconds, shipped_table

import eostab
from eostab.runtime.kernel import INSTRUCTIONS, _kernel

POINTS, PYTHON_POINTS = 100_000, 2_000
TIMMES_AT_ONCE = 1000
MIXTURE = {"c12": 0.43, "o16": 0.57}  # between nodes
PEER, PEER_INVERSE, TIMMES = "Microphysics (ρ, T)", "Microphysics (ρ, e), guess within 1%", "Timmes, batch"
# The peer that each case is compared with, and the speed over it that is aimed at.
COMPARISONS = {
    "lean (ρ, T)": (PEER, "1.3×; crystal 1×"),
    "(ρ, T) with flags and s": (PEER, ""),
    "lean (ρ, e), guess within 1%": (PEER_INVERSE, "2.5×"),
    "lean (ρ, e), no guess": (PEER_INVERSE, ""),
    "batch": (TIMMES, "3×"),
    "batch from Python": (TIMMES, ""),
    "batch of dP/dX, de/dX and dF/dX": (PEER, ""),
    "one composition, lean (ρ, T)": (PEER, ""),
    "one composition, lean (ρ, e), no guess": (PEER, "1×"),
    "one composition, batch": (TIMMES, ""),
}
eight_outputs = attrgetter("pressure", "energy", "entropy", "cv", "chi_rho", "chi_T", "gamma1", "sound_speed")


def our_cases(loops: Loops, alpha: eostab.Table, fixed: eostab.Table, points: Points) -> dict[str, Case]:
    rho, T, x, guess = points
    return {
        "lean (ρ, T)": loops.case("lean", alpha, rho, T, x),
        "(ρ, T) with flags and s": loops.case("with_flags_and_entropy", alpha, rho, T, x),
        "lean (ρ, e), guess within 1%": loops.inversion(alpha, rho, T, x, guess),
        "lean (ρ, e), no guess": loops.inversion(alpha, rho, T, x),
        "batch": loops.case("batch", alpha, rho, T, x),
        "batch from Python": (len(rho), lambda: eight_outputs(alpha.evaluate(rho, T, x))),
        "batch of dP/dX, de/dX and dF/dX": loops.case("derivatives", alpha, rho, T, x),
        "one composition, lean (ρ, T)": loops.case("lean", fixed, rho, T),
        "one composition, lean (ρ, e), no guess": loops.inversion(fixed, rho, T),
        "one composition, batch": loops.case("batch", fixed, rho, T),
        "one composition, one point a call from Python": (
            PYTHON_POINTS,
            lambda: [eight_outputs(fixed.evaluate(rho.item(i), T.item(i))) for i in range(PYTHON_POINTS)],
        ),
    }


def microphysics_cases(peer: ctypes.CDLL, points: Points) -> dict[str, Case]:
    """The peer inverts its own energies."""
    rho, T, x, guess = points
    energy, out = np.zeros((2, len(rho)))

    def run(mode: int, T: np.ndarray, to: np.ndarray) -> None:
        peer.peer_loop(mode, ctypes.c_long(len(rho)), rho.ctypes, T.ctypes, energy.ctypes, x.ctypes, to.ctypes)

    run(0, T, energy)
    return {PEER: (len(rho), lambda: run(0, T, out)), PEER_INVERSE: (len(rho), lambda: run(1, guess, out))}


def timmes_case(loops: Loops, peer: ctypes.CDLL, state: eostab.State) -> Case:
    """It is spared the means over the species, which it takes as inputs."""
    arrays = [np.ascontiguousarray(values) for values in (state.rho, state.T, state.abar, state.zbar)]
    pointers = [values.ctypes for values in arrays]
    return POINTS, lambda: loops.library.with_timmes(peer.call_helmeos_, TIMMES_AT_ONCE, POINTS, *pointers)


def report(columns: dict[str, dict[str, float]]) -> None:
    print("\nCPU ns a point, and the speed over the peer's. Unless a row says otherwise, it is for 13 species that")
    print("differ at each point, one point a call from C.\n")
    print(f"| | {' | '.join(columns)} | peer | target |\n{'|---' * (len(columns) + 3)}|")
    for name in next(iter(columns.values())):
        peer, target = COMPARISONS.get(name, ("", ""))
        cells = [
            f"{ns[name]:.0f}" + (f" ({ns[peer] / ns[name]:.2f}×)" if peer in ns else "") for ns in columns.values()
        ]
        print(f"| {name} | {' | '.join(cells)} | {peer} | {target} |", flush=True)


def thread_speedups(fixed: eostab.Table) -> tuple[float, float]:
    """Of lookups, and of a hash that shares nothing, which shows whether the machine had two cores to give."""
    halves = 10 ** np.random.default_rng(2).uniform(4, 10, (2, 2, 2_000_000))

    def look_up(half: np.ndarray) -> None:
        eight_outputs(fixed.evaluate(*half))

    with ThreadPoolExecutor(1) as alone, ThreadPoolExecutor(2) as pool:
        cases: dict[str, Case] = {
            "one": (1, lambda: list(alone.map(look_up, halves))),
            "two": (1, lambda: list(pool.map(look_up, halves))),
            "hash, one": (1, lambda: list(alone.map(sha512, halves))),
            "hash, two": (1, lambda: list(pool.map(sha512, halves))),
        }
        wall = best_nanoseconds(cases, time.perf_counter)
    return wall["one"] / wall["two"], wall["hash, one"] / wall["hash, two"]


def opening_cost(path: Path) -> str:
    """In a fresh process, once eostab and the libraries that a Table needs are imported."""
    code = (
        "import resource, sys, time; from eostab import open_table\n"
        "def peak(): return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss\n"
        "started, before = time.time(), peak(); table = open_table(sys.argv[1])\n"
        "print(f'{time.time() - started:.2f} s and {(peak() - before) / 1e3:.0f} MB')"
    )
    # A shell in between keeps this process's own peak from being inherited.
    return min(
        subprocess.check_output(["sh", "-c", '"$@"; :', "sh", sys.executable, "-c", code, path], text=True).strip()
        for _ in range(2)
    )


def main(folder: Path, scratch: Path, microphysics: ctypes.CDLL | None, timmes: ctypes.CDLL | None) -> None:
    loops, dwarf = Loops(compile_loops(scratch)), shipped_table("white_dwarf", folder)
    alpha = eostab.open_table(shipped_table("supernova", folder, "aprox13"))
    fixed = eostab.open_table(dwarf).fix_composition(MIXTURE)
    print(f"Instructions in use: {INSTRUCTIONS[_kernel.instructions(alpha._handle)]}.")
    if microphysics:
        microphysics.peer_init()
    columns = {}
    for name, make_points in POINT_SETS.items():
        points = make_points(POINTS)
        state = alpha.evaluate(points.rho, points.T, points.x)
        print(f"Of the points '{name}', {state.solid_fraction.mean():.0%} are solid.")
        cases = our_cases(loops, alpha, fixed, points)
        if microphysics:
            cases |= microphysics_cases(microphysics, points)
        if timmes:
            cases[TIMMES] = timmes_case(loops, timmes, state)
        columns[name] = best_nanoseconds(cases)
    report(columns)
    speedup, control = thread_speedups(fixed)
    print(f"\nTwo threads are {speedup:.2f} times as fast as one. Two threads of SHA-512 gained {control:.2f} times.")
    for path in (dwarf, shipped_table("supernova", folder)):
        print(f"Opening {path.name} takes {opening_cost(path)}.")


def shared_library(path: str) -> ctypes.CDLL:
    try:
        return ctypes.CDLL(str(Path(path).resolve()))
    except OSError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--microphysics", type=shared_library, metavar="LIBRARY")
    parser.add_argument("--timmes", type=shared_library, metavar="LIBRARY")
    parser.add_argument("--folder", type=Path, help="keep the tables here, and use those that are there")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        main(options.folder or Path(scratch), Path(scratch), options.microphysics, options.timmes)
