"""What numba and JAX add to a lookup: `python benchmarks/interop.py [TABLE]`. Times are CPU ns for a point."""

import ctypes
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import jax
import numba
import numpy as np
from timing import NATIVE, best_nanoseconds, shipped_table

import eostab
from eostab.interop import jax_lookup, numba_lookup
from eostab.runtime.kernel import _kernel

POINTS = 50_000
# It calls the very function that numba does, the one in Python's copy of the kernel.
C_LOOP = """
#include "eostab.h"
typedef int Evaluate(const eostab_table *, double, double, const double *, int, eostab_state *);
double loop(Evaluate *evaluate, const eostab_table *table, const double *rho, const double *T, const double *x,
            size_t count, size_t species) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        eostab_state state;
        if (evaluate(table, rho[i], T[i], x + i * species, 0, &state) == EOSTAB_OK) sum += state.pressure;
    }
    return sum;
}
"""


def main(folder: Path) -> None:
    jax.config.update("jax_enable_x64", True)
    table = eostab.open_table(sys.argv[1] if len(sys.argv) > 1 else shipped_table("supernova", folder))
    random = np.random.default_rng(0)
    rho, T = np.geomspace(1e4, 1e9, POINTS), np.geomspace(1e8, 5e9, POINTS)
    X = random.dirichlet(np.ones(len(table.species)), POINTS)
    energy = table.evaluate(rho, T, X).energy

    compile_c = [os.environ.get("CC", "cc"), "-O2", "-shared", "-fPIC", f"-I{NATIVE}", "-xc", "-"]
    subprocess.run([*compile_c, "-o", folder / "loop.so"], input=C_LOOP, text=True, check=True)
    c_loop = ctypes.CDLL(str(folder / "loop.so")).loop
    handle, evaluate, *_ = map(ctypes.c_void_p, _kernel.addresses(table._handle))

    look = numba_lookup(table)

    @numba.njit
    def numba_loop(rho: np.ndarray, T: np.ndarray, X: np.ndarray) -> float:
        total = 0.0
        for i in range(rho.size):
            total += look(rho[i], T[i], X[i]).pressure
        return total

    def in_jax(given: tuple[str, str], second: np.ndarray, by: tuple[int, ...] = (), **options: object) -> object:
        look = jax_lookup(table, given, **options)

        def pressure(*inputs: jax.Array) -> jax.Array:
            return look(*inputs).pressure

        function = jax.jit(jax.vmap(jax.grad(pressure, by) if by else pressure))
        inputs = jax.device_put((rho, second, X, 1.01 * T))
        return lambda: jax.block_until_ready(function(*inputs))

    plain, inverse = ("rho", "T"), ("rho", "energy")
    cases = {
        "C, one point a call": lambda: c_loop(
            evaluate, handle, rho.ctypes, T.ctypes, X.ctypes, *map(ctypes.c_size_t, X.shape)
        ),
        "numba, one point a call": lambda: numba_loop(rho, T, X),
        "NumPy, table.evaluate": lambda: table.evaluate(rho, T, X),
        "JAX, every field": in_jax(plain, T),
        "JAX, pressure alone": in_jax(plain, T, quantities="pressure"),
        "JAX, its gradient by rho and T": in_jax(plain, T, (0, 1), quantities="pressure"),
        "JAX, and by X": in_jax(plain, T, (0, 1, 2), quantities="pressure"),
        "JAX, the same with every field": in_jax(plain, T, (0, 1, 2)),
        "JAX, pressure from rho and e": in_jax(inverse, energy, quantities="pressure"),
        "JAX, its gradient by rho and e": in_jax(inverse, energy, (0, 1), quantities="pressure"),
    }
    for name, time in best_nanoseconds({name: (POINTS, work) for name, work in cases.items()}).items():
        print(f"{name:34} {time:7.0f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
