"""The speed of lookup and inversion, against SciPy's spline, `helmeos`, and the batch lookup itself.

Run `python benchmarks/lookup.py [TABLE]`. Every case reads eight outputs at random points of the white-dwarf table,
with biquintic interpolation. The cases take turns, so that a busy machine slows all alike; each keeps its best time.
"""

import ctypes
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha512
from operator import attrgetter
from pathlib import Path

import numpy as np
from helmeos import HelmTable
from scipy.interpolate import RectBivariateSpline

import eostab
from eostab.runtime import _kernel
from eostab.runtime.kernel import INSTRUCTIONS
from eostab.storage.layout import RUNTIME_DATASETS, RuntimeData
from eostab.storage.reader import read_runtime

HERE = Path(__file__).resolve().parent
NATIVE = Path(eostab.__file__).parent / "runtime" / "native"
POINTS, PEER_POINTS, SINGLE_POINTS, THREAD_POINTS = 1_000_000, 50_000, 5_000, 2_000_000
ROUNDS = 7
MIXTURE = {"c12": 0.43, "o16": 0.57}  # between nodes
eight_outputs = attrgetter("pressure", "energy", "entropy", "cv", "chi_rho", "chi_T", "gamma1", "sound_speed")

Cases = dict[str, tuple[int, Callable[[], object]]]  # points, and the work


def run_eostab(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "eostab", *arguments], check=True, capture_output=True)


def best_nanoseconds(cases: Cases, clock: Callable[[], float] = time.process_time) -> dict[str, float]:
    best = dict.fromkeys(cases, np.inf)
    for _ in range(ROUNDS):
        for name, (points, work) in cases.items():
            started = clock()
            work()
            best[name] = min(best[name], (clock() - started) / points * 1e9)
    return best


def peer_cases(data: RuntimeData, rho: np.ndarray, T: np.ndarray, folder: Path) -> Cases:
    rho, T = rho[:PEER_POINTS], T[:PEER_POINTS]
    spline = RectBivariateSpline(data.ln_rho_ye, data.ln_T, data.thermal[0, 0, :, :, 0, 0], kx=5, ky=5)

    def with_scipy() -> object:
        r, t = np.log(rho / 2), np.log(T)
        return [spline.ev(r, t, dx, dy) for dx, dy in ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))]

    run_eostab("export", "helm", "-o", folder / "helm_table.dat")
    helm = HelmTable(str(folder / "helm_table.dat"), 201, 3, 13, 541, -12, 15)
    return {"scipy": (PEER_POINTS, with_scipy), "helmeos": (PEER_POINTS, lambda: helm.eos_DT(rho, T, 14.0, 7.0))}


def c_cases(data: RuntimeData, rho: np.ndarray, T: np.ndarray, folder: Path) -> Cases:
    sources = [HERE / "lookup.c", *NATIVE.glob("kernel/*.c")]
    flags = ["-std=c99", "-O3", "-ffp-contract=off", "-fno-math-errno", "-shared", "-fPIC", f"-I{NATIVE}"]
    subprocess.run([os.environ.get("CC", "cc"), *flags, *sources, "-lm", "-o", folder / "lookup.so"], check=True)
    library = ctypes.CDLL(str(folder / "lookup.so"))

    class Data(ctypes.Structure):
        _fields_ = (
            ("sizes", ctypes.c_size_t * 6),
            ("arrays", ctypes.c_void_p * 13),
            ("gamma_melt", ctypes.c_double),
            ("default_order", ctypes.c_int32),
        )

    sizes = ctypes.sizeof(Data), *data.mass_fractions.shape[::-1], *data.eta.shape[:2], len(data.background)
    arrays = tuple(getattr(data, name).ctypes.data for name, (_, axes) in RUNTIME_DATASETS.items() if axes)
    cube, fixed, plain = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_void_p()
    check(library.eostab_create(ctypes.byref(Data(sizes, arrays, data.gamma_melt, 5)), ctypes.byref(cube), None))
    for table in (fixed, plain):
        check(library.eostab_fix_composition(cube, (ctypes.c_double * 2)(*MIXTURE.values()), ctypes.byref(table)))
    check(library.eostab_limit_instructions(plain, 0))
    eight = np.zeros((8, POINTS))
    points = ctypes.c_size_t(POINTS), rho.ctypes, T.ctypes, eight.ctypes
    return {
        "c batch": (POINTS, lambda: check(library.look_up_batch(fixed, *points))),
        "c plain": (POINTS, lambda: check(library.look_up_batch(plain, *points))),
        "c single": (POINTS, lambda: check(library.look_up_singly(fixed, *points))),
    }


def check(status: int) -> None:
    if status:
        raise RuntimeError(f"the kernel returned status {status}")


def python_cases(table: eostab.Table, rho: np.ndarray, T: np.ndarray) -> Cases:
    random = np.random.default_rng(1)
    carbon = random.random(POINTS)
    varying = {"c12": carbon, "o16": 1 - carbon}
    fixed = table.fix_composition(MIXTURE)
    energy, guess = fixed.evaluate(rho, T).energy, T * random.uniform(0.99, 1.01, POINTS)
    singles = list(zip(rho[:SINGLE_POINTS].tolist(), T[:SINGLE_POINTS].tolist(), strict=True))

    def one_at_a_time() -> None:
        for point in singles:
            eight_outputs(table.evaluate(*point, MIXTURE))

    return {
        "batch": (POINTS, lambda: eight_outputs(fixed.evaluate(rho, T))),
        "varying": (POINTS, lambda: eight_outputs(table.evaluate(rho, T, varying))),
        "invert": (POINTS, lambda: eight_outputs(fixed.invert(rho=rho, energy=energy))),
        "guessed": (POINTS, lambda: eight_outputs(fixed.invert(rho=rho, energy=energy, guess=guess))),
        "single": (SINGLE_POINTS, one_at_a_time),
    }


def thread_speedups(table: eostab.Table) -> tuple[float, float]:
    """Of lookups, and of a hash that shares nothing, which shows whether the machine had two cores to give."""
    halves = 10 ** np.random.default_rng(2).uniform(4, 10, (2, 2, THREAD_POINTS))
    fixed = table.fix_composition(MIXTURE)

    def look_up(half: np.ndarray) -> None:
        eight_outputs(fixed.evaluate(*half))

    with ThreadPoolExecutor(1) as alone, ThreadPoolExecutor(2) as pool:
        cases: Cases = {
            "one": (1, lambda: list(alone.map(look_up, halves))),
            "two": (1, lambda: list(pool.map(look_up, halves))),
            "hash, one": (1, lambda: list(alone.map(sha512, halves))),
            "hash, two": (1, lambda: list(pool.map(sha512, halves))),
        }
        wall = best_nanoseconds(cases, time.perf_counter)
    return wall["one"] / wall["two"], wall["hash, one"] / wall["hash, two"]


def open_seconds(path: Path) -> float:
    """In a fresh process, once eostab and the libraries that a Table needs are imported."""
    code = "import sys; from time import time; from eostab import open_table\n"
    code += "started = time(); open_table(sys.argv[1]); print(time() - started)"
    return min(float(subprocess.check_output([sys.executable, "-c", code, path])) for _ in range(3))


def show(case: str, measured: str, value: float, unit: str, least: float = 0, most: float = np.inf) -> None:
    target = f"at least {least:g}" if least else f"at most {most:.3g}"
    print(f"{case:44} {measured:>9} {value:7.3g} {unit:13} {target:13} {'' if least <= value <= most else 'MISSED'}")


def report(ns: dict[str, float]) -> None:
    def took(name: str) -> str:
        return f"{ns[name]:.0f} ns"

    print(f"SciPy takes {took('scipy')} a point, helmeos {took('helmeos')}, and our plain C batch {took('c plain')}.")
    for name, language in (("batch", "Python"), ("c batch", "C")):
        show(f"batch from {language}, one composition", took(name), ns["scipy"] / ns[name], "× SciPy", least=18)
        show("", "", ns["helmeos"] / ns[name], "× helmeos", least=25)
    print("A lookup below is one point of the batch from Python.")
    for name, case, most in (
        ("varying", "batch, composition differing at each point", 2.5),
        ("invert", "(rho, e) inversion, no guess", 4),
        ("guessed", "(rho, e) inversion, guess within 1%", 2.5),
        ("c single", "one point at a time from C", 2),
    ):
        show(case, took(name), ns[name] / ns["batch"], "lookups", most=most)
    allowed = ns["scipy"] / 18
    print(f"  The batch target allows {allowed:.0f} ns a lookup. Against that, the four rows above are", end=" ")
    print(", ".join(f"{ns[name] / allowed:.2f}" for name in ("varying", "invert", "guessed", "c single")) + ".")
    show("one point at a time from Python", "", ns["single"] / 1e3, "µs", most=5 * ns["batch"] / 1e3 + 10)


def main(path: Path | None = None) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if path is None:
            path = folder / "white_dwarf.nc"
            run_eostab("build", HERE.parent / "configs" / "white_dwarf.yaml", "-o", path)
        data, table = read_runtime(path), eostab.open_table(path, "biquintic")
        rho, T = 10 ** np.random.default_rng(0).uniform(4, 10, (2, POINTS))
        cases = peer_cases(data, rho, T, folder) | c_cases(data, rho, T, folder) | python_cases(table, rho, T)
        print(f"Instructions in use: {INSTRUCTIONS[_kernel.instructions(table._handle)]}.")
        report(best_nanoseconds(cases))
        speedup, control = thread_speedups(table)
        show("two threads, large batch", "", speedup, "× one thread", least=1.7)
        print(f"  Two threads of SHA-512 gained {control:.2f} times in the same run.")
        show("opening the table", "", open_seconds(path), "s", most=0.2)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:2]))
