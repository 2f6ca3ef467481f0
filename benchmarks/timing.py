"""How the benchmarks of lookup time their cases, from Python and from C."""

import ctypes
import os
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import eostab

HERE = Path(__file__).resolve().parent
NATIVE = Path(eostab.__file__).parent / "runtime" / "native"
ROUNDS = 7

Case = tuple[int, Callable[[], object]]  # points, and the work


def run_eostab(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "eostab", *arguments], check=True, capture_output=True)


def shipped_table(name: str, folder: Path) -> Path:
    """The table of a shipped config, built in `folder` unless it is there already."""
    if not (path := folder / f"{name}.nc").exists():
        run_eostab("build", HERE.parent / "configs" / f"{name}.yaml", "-o", path)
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


class _Work(ctypes.Structure):
    _fields_ = (
        ("table", ctypes.c_void_p),
        ("pair", ctypes.c_int),
        ("sizes", ctypes.c_size_t * 2),
        ("arrays", ctypes.c_void_p * 5),
    )


class CLoops:
    """lookup.c with the kernel, compiled as the Python package's kernel is, so that it can use that one's tables."""

    def __init__(self, folder: Path) -> None:
        compiler = [os.environ.get("CC", "cc"), "-std=c99", "-O3", "-ffp-contract=off", "-fno-math-errno", "-fPIC"]

        def compiled(source: Path) -> Path:
            made = folder / f"{source.stem}.o"
            subprocess.run([*compiler, f"-I{NATIVE}", "-c", source, "-o", made], check=True)
            return made

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects = list(pool.map(compiled, [HERE / "lookup.c", *NATIVE.glob("kernel/*.c")]))
        subprocess.run([*compiler, "-shared", "-Wl,-Bsymbolic", *objects, "-lm", "-o", folder / "loops.so"], check=True)
        self.library = ctypes.CDLL(str(folder / "loops.so"))

    def case(
        self,
        loop: str,
        table: eostab.Table,
        first: np.ndarray,
        second: np.ndarray,
        x: np.ndarray | None = None,
        pair: int = 0,
        guess: np.ndarray | None = None,
    ) -> Case:
        """One of lookup.c's loops. `x` is [point, species]."""
        pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
        handle = pointer(("PyCapsule_GetPointer", ctypes.pythonapi))(table._handle, b"eostab.table")
        species = 0 if x is None else x.shape[1]
        arrays = first, second, guess, x, np.zeros(len(first) * max(8, 3 * species * loop.startswith("derivatives")))

        def work() -> None:
            addresses = tuple(None if array is None else array.ctypes.data for array in arrays)
            if status := getattr(self.library, loop)(
                ctypes.byref(_Work(handle, pair, (len(first), species), addresses))
            ):
                raise RuntimeError(f"{table} gave the status {status}")

        return len(first), work

    def helmholtz_case(self, peer: ctypes.CDLL, at_once: int, *inputs: np.ndarray) -> Case:
        """Timmes's Fortran at arrays of rho, T, abar and zbar."""
        count = len(inputs[0]) // at_once * at_once
        arrays = [np.ascontiguousarray(values) for values in inputs]
        return count, lambda: self.library.with_helmholtz(
            peer.call_helmeos_, at_once, ctypes.c_size_t(count), *(values.ctypes for values in arrays)
        )
