"""The speed of lookup and inversion, for docs/background/performance.md: `python benchmarks/lookup.py`.

The peer is Timmes's Helmholtz EOS in Fortran, which is not ours to distribute. To include it, pass --helmholtz with a
shared library that has python-helmholtz's `call_helmeos`, and that reads the file of `eostab export helm` only once.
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
from timing import Case, CLoops, best_nanoseconds, run_eostab, shipped_table

import eostab
from eostab.composition.networks import NETWORKS
from eostab.runtime.kernel import INSTRUCTIONS, _kernel

POINTS, FEWER_POINTS, PYTHON_POINTS = 500_000, 100_000, 5_000
LOG_RANGE = (4, 10)  # of both rho and T
MIXTURE = {"c12": 0.43, "o16": 0.57}  # between nodes
ALPHA_CHAIN = NETWORKS["aprox13"]
RHO_ENERGY = 1
eight_outputs = attrgetter("pressure", "energy", "entropy", "cv", "chi_rho", "chi_T", "gamma1", "sound_speed")


def scattered_points(least_log_T: float = LOG_RANGE[0]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """rho, T, and mass fractions [point, species] of the alpha chain, each unrelated to the point before."""
    random = np.random.default_rng(0)
    rho, T = 10 ** random.uniform(*LOG_RANGE, POINTS), 10 ** random.uniform(least_log_T, LOG_RANGE[1], POINTS)
    return rho, T, random.dirichlet(np.ones(len(ALPHA_CHAIN)), POINTS)


def profile_points(zones: int = 1000) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Sweeps in order through a star like a presupernova core: T goes as the cube root of rho, and ashes lie inside."""
    depth = np.tile(np.linspace(1, 0, zones), POINTS // zones)
    shells = np.exp(-(((depth[:, None] - np.linspace(0, 1, len(ALPHA_CHAIN))) / 0.1) ** 2)) + 1e-10
    return 10 ** (4 + 5.5 * depth), 10 ** (8.1 + 1.8 * depth), shells / shells.sum(axis=1, keepdims=True)


def inversion_cases(
    loops: CLoops, table: eostab.Table, rho: np.ndarray, T: np.ndarray, x: np.ndarray | None
) -> dict[str, Case]:
    composition = None if x is None else dict(zip(table.species, x.T, strict=True))
    energy = table.evaluate(rho, T, composition).energy
    guess = T * np.random.default_rng(1).uniform(0.99, 1.01, len(T))
    few = slice(FEWER_POINTS)
    fewer = table, rho[few], energy[few], None if x is None else x[few], RHO_ENERGY
    return {
        "C batch": loops.case("in_a_batch", table, rho, T, x),
        "C, one point a call": loops.case("one_at_a_time", table, rho[few], T[few], fewer[3]),
        "C batch, (rho, e), guess within 1%": loops.case("in_a_batch", *fewer, guess[few]),
        "C batch, (rho, e), no guess": loops.case("in_a_batch", *fewer),
        "C, one point a call, (rho, e), guess within 1%": loops.case("one_at_a_time", *fewer, guess[few]),
        "C, one point a call, (rho, e), no guess": loops.case("one_at_a_time", *fewer),
        "Python batch": (len(rho), lambda: eight_outputs(table.evaluate(rho, T, composition))),
    }


def axis_cases(loops: CLoops, path: Path) -> dict[str, dict[str, Case]]:
    table = eostab.open_table(path, "biquintic")
    rho, T, x = scattered_points()
    singles = list(zip(rho[:PYTHON_POINTS].tolist(), T[:PYTHON_POINTS].tolist(), strict=True))
    one = inversion_cases(loops, table.fix_composition(MIXTURE), rho, T, None)
    one["Python, one point a call"] = (
        len(singles),
        lambda: [eight_outputs(table.evaluate(*p, MIXTURE)) for p in singles],
    )
    pairs = np.ascontiguousarray(x[:, :2] / x[:, :2].sum(axis=1, keepdims=True))
    return {"one composition": one, "one axis": inversion_cases(loops, table, rho, T, pairs)}


def species_cases(loops: CLoops, table: eostab.Table, points: tuple[np.ndarray, ...]) -> dict[str, Case]:
    rho, T, x = points
    cases = inversion_cases(loops, table, rho, T, x)
    few = slice(FEWER_POINTS)
    cases["C batch, all composition derivatives"] = loops.case(
        "derivatives_in_a_batch", table, rho[few], T[few], x[few]
    )
    return cases


def peer_cases(loops: CLoops, peer: ctypes.CDLL, points: tuple[np.ndarray, ...]) -> dict[str, Case]:
    rho, T, x = (values[:FEWER_POINTS] for values in points)
    state = eostab.Model().evaluate(1e6, 1e9, dict(zip(ALPHA_CHAIN, x[:1000].T, strict=True)))
    means = np.resize(state.abar, len(rho)), np.resize(state.zbar, len(rho))
    return {f"Helmholtz, {n} a call": loops.helmholtz_case(peer, n, rho, T, *means) for n in (1000, 1)}


def alpha_chain_table(folder: Path) -> eostab.Table:
    """The supernova table with just the thirteen species that the points have."""
    if not (path := folder / "alpha_chain.nc").exists():
        config = Path(__file__).resolve().parent.parent / "configs" / "supernova.yaml"
        run_eostab("build", config, "--set", "composition.species=aprox13", "-o", path)
    return eostab.open_table(path)


def thread_speedups(path: Path) -> tuple[float, float]:
    """Of lookups, and of a hash that shares nothing, which shows whether the machine had two cores to give."""
    halves = 10 ** np.random.default_rng(2).uniform(*LOG_RANGE, (2, 2, 4 * POINTS))
    fixed = eostab.open_table(path, "biquintic").fix_composition(MIXTURE)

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
        for _ in range(3)
    )


def report(groups: dict[str, dict[str, Case]]) -> None:
    ns = best_nanoseconds({f"{group}: {name}": case for group, cases in groups.items() for name, case in cases.items()})
    for group, cases in groups.items():
        peers = [ns[f"{group}: {name}"] for name in cases if name.startswith("Helmholtz")]
        print(f"\n{group:56} {'ns':>6} {'/ C batch':>10} {'Helmholtz /':>12}")
        for name in cases:
            took = ns[f"{group}: {name}"]
            against_peer = f"{min(peers) / took:12.1f}" if peers else ""
            print(f"  {name:54} {took:6.0f} {took / ns[f'{group}: C batch']:10.1f} {against_peer}")


def main(folder: Path, helmholtz: Path | None) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    loops, dwarf, alpha = CLoops(folder), shipped_table("white_dwarf", folder), alpha_chain_table(folder)
    print(f"Instructions in use: {INSTRUCTIONS[_kernel.instructions(alpha._handle)]}.")
    groups = axis_cases(loops, dwarf)
    points = {
        "13 species, scattered, above 1e8 K": scattered_points(8),
        "13 species, scattered, half of them crystal": scattered_points(),
        "13 species, in order along a star": profile_points(),
    }
    groups |= {name: species_cases(loops, alpha, values) for name, values in points.items()}
    if helmholtz:
        peer = ctypes.CDLL(str(helmholtz.resolve()))
        for name, values in (points | {"one composition": scattered_points()}).items():
            groups[name] |= peer_cases(loops, peer, values)
    report(groups)
    speedup, control = thread_speedups(dwarf)
    print(f"\nTwo threads are {speedup:.2f} times as fast as one. Two threads of SHA-512 gained {control:.2f} times.")
    for path in (dwarf, shipped_table("supernova", folder)):
        print(f"Opening {path.name} takes {opening_cost(path)}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--helmholtz", type=Path, metavar="LIBRARY")
    parser.add_argument("--folder", type=Path, help="keep the tables here, and use those that are there")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        main(options.folder or Path(scratch), options.helmholtz)
