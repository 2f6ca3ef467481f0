"""The points at which lookups are measured, and the C loops that run over them."""

import ctypes
import os
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
from timing import HERE, NATIVE, Case

import eostab
from eostab.runtime.kernel import _kernel

SPECIES = 13  # of the network aprox13
ZONES = 1000


class Points(NamedTuple):
    rho: np.ndarray
    T: np.ndarray
    x: np.ndarray  # [point, species]
    guess: np.ndarray  # of T, within 1%


def _with_guess(rho: np.ndarray, T: np.ndarray, x: np.ndarray) -> Points:
    return Points(rho, T, x, T * np.random.default_rng(1).uniform(0.99, 1.01, len(T)))


def _hot_random(count: int) -> Points:
    """Each point is unrelated to the one before, so that its cells are seldom in the cache."""
    random = np.random.default_rng(0)
    rho, T = 10 ** random.uniform(4, 10, count), 10 ** random.uniform(8, 10, count)
    return _with_guess(rho, T, random.dirichlet(np.ones(SPECIES), count))


def _along_a_star(count: int, outer_log_T: float) -> Points:
    """Sweeps in order through a star like a presupernova core: T goes as the cube root of rho, and ashes lie inside."""
    depth = np.resize(np.linspace(1, 0, ZONES), count)
    shells = np.exp(-(((depth[:, None] - np.linspace(0, 1, SPECIES)) / 0.1) ** 2)) + 1e-10
    x = shells / shells.sum(axis=1, keepdims=True)
    return _with_guess(10 ** (4 + 5.5 * depth), 10 ** (outer_log_T + 1.8 * depth), x)


POINT_SETS = {
    "hot, random": _hot_random,
    "along a star": lambda count: _along_a_star(count, 8.1),
    "crystal, in order": lambda count: _along_a_star(count, 5.0),
}


def compile_loops(folder: Path, *options: str) -> Path:
    command = [os.environ.get("CC", "cc"), "-O2", "-shared", "-fPIC", f"-I{NATIVE}", *options, HERE / "lookup.c"]
    subprocess.run([*command, "-o", folder / "loops.so"], check=True)
    return folder / "loops.so"


class _Work(ctypes.Structure):
    _fields_ = (("kernel", ctypes.c_void_p * 5), ("sizes", ctypes.c_size_t * 2), ("arrays", ctypes.c_void_p * 5))


class Loops:
    def __init__(self, library: Path) -> None:
        self.library = ctypes.CDLL(str(library))

    def case(
        self,
        loop: str,
        table: eostab.Table,
        rho: np.ndarray,
        second: np.ndarray,
        x: np.ndarray | None = None,
        guess: np.ndarray | None = None,
    ) -> Case:
        """One of lookup.c's loops."""
        arrays = rho, second, np.zeros(len(rho)) if guess is None else guess, x, np.zeros(len(rho) * 3 * SPECIES)
        sizes = len(rho), 0 if x is None else x.shape[1]

        def work() -> None:
            addresses = tuple(None if array is None else array.ctypes.data for array in arrays)
            given = _Work(_kernel.addresses(table._handle), sizes, addresses)
            if self.library.run(getattr(self.library, loop), ctypes.byref(given)):
                raise RuntimeError(f"a point of the loop '{loop}' failed in {table}")

        return len(rho), work

    def inversion(
        self,
        table: eostab.Table,
        rho: np.ndarray,
        T: np.ndarray,
        x: np.ndarray | None = None,
        guess: np.ndarray | None = None,
    ) -> Case:
        """Lean calls from rho and the table's own energy at T."""
        energy = np.ascontiguousarray(table.evaluate(rho, T, x).energy)
        return self.case("lean_from_energy", table, rho, energy, x, guess)
