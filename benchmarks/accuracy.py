"""Print the figures of docs/background/accuracy.md: the largest errors of lookups against the physics."""

import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from timing import shipped_table

import eostab
from eostab import Flag
from eostab.checking.relative_errors import ionised, relative_error, trusted
from eostab.config.measured import MEASURED
from eostab.state import COMPOSITION_DERIVATIVES

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from sampling import axis, build_at_20_a_decade, largest_errors, random_points

POINTS, MIXTURES = 100_000, 50_000
CO = {"c12": 0.5, "o16": 0.5}
EVERYWHERE = (-12, 15), (3, 13)
DWARF = (4, 10), (4, 10)
# Name: log ρ, log T, composition, physics.
CASES: dict[str, tuple[Any, ...]] = {
    "H": (*EVERYWHERE, {"h1": 1}, {}),
    "C/O": (*EVERYWHERE, CO, {}),
    "Fe": (*EVERYWHERE, {"fe56": 1}, {}),
    "C/O axis": (*DWARF, axis("c12", "o16"), {}),
    "C/O axis of 21 nodes": (*DWARF, {"axes": {"c12": {"min": 0, "max": 1, "points": 21}}, "balance": "o16"}, {}),
    "H/He axis": ((-2, 6), (4, 10), axis("h1", "he4"), {}),
    "He/C axis": (*DWARF, axis("he4", "c12"), {}),
    "O/Fe axis": (*DWARF, axis("o16", "fe56"), {}),
    "C/O, `pc2010`": (*DWARF, CO, {"preset": "pc2010"}),
    "C/O, `pc2000`": (*DWARF, CO, {"preset": "pc2000"}),
    "C/O, pairs without photons": ((-12, 4), (7.5, 10), CO, {"radiation": False}),
    "C/O, `stabilize`": ((-10, 11), (3, 11), CO, {"stabilize": True}),
}


def radiation_dominated(exact: eostab.State, composition: Any) -> Any:
    return trusted(exact, composition) & (exact.chi_rho < 1e-3)


def species_errors(name: str, folder: Path) -> None:
    """Of a shipped species table, for random mixtures from even ones to traces of 1e-30."""
    path, model = shipped_table(name, folder), eostab.Model(preset="eostab2026", stabilize=True)
    points = random_points(eostab.open_table(path), MIXTURES)
    exact = model.evaluate(*points)
    kept = {"unflagged": trusted(exact, points[2]), "all": ionised(*points) & (exact.flags & Flag.UNTESTED_RANGE == 0)}
    state = eostab.open_table(path).evaluate(*points)
    errors = {q: relative_error(q, state, exact) for q in (*MEASURED, *COMPOSITION_DERIVATIVES)}
    for which, where in kept.items():
        found = ", ".join(f"{q} {error[where].max():.1e}" for q, error in errors.items())
        print(f"{name}, {where.sum()} {which} points of the ionised domain: {found}", flush=True)


def average_ion_errors(folder: Path) -> None:
    table, random = eostab.open_table(shipped_table("elements", folder)), np.random.default_rng(0)
    for least, greatest in ((0.05, 2), (2, 30)):
        zbar = np.exp(random.uniform(np.log(least), np.log(greatest), MIXTURES))
        means = {"abar": np.maximum(zbar / random.uniform(0.3, 0.6, MIXTURES), 1), "zbar": zbar}
        points = 10 ** random.uniform(5, 11, MIXTURES), 10 ** random.uniform(3, 11, MIXTURES), means
        state, exact = table.evaluate(*points), eostab.Model(preset="eostab2026", stabilize=True).evaluate(*points)
        kept = {"all": True, "unflagged": state.flags == 0}
        for which, where in kept.items():
            found = (f"{q} {relative_error(q, state, exact).max(where=where, initial=0):.1e}" for q in MEASURED[:4])
            print(f"elements, zbar {least} to {greatest}, {which}: {', '.join(found)}")


def main() -> None:
    print("| case | log ρ | log T | bicubic P, e | bicubic, the rest | biquintic P, e | biquintic, the rest |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for name, (log_rho, log_T, composition, changes) in CASES.items():
            physics = {"preset": "eostab2026"} | changes
            path = build_at_20_a_decade(Path(folder, "table.nc"), log_rho, log_T, composition, **physics)
            errors = largest_errors(path, eostab.Model(**physics), POINTS)
            groups = [
                np.max([found[q] for q in part]) for found in errors.values() for part in (MEASURED[:2], MEASURED[2:])
            ]
            cells = [name, *(f"{low} to {high}" for low, high in (log_rho, log_T)), *(f"{e:.1e}" for e in groups)]
            print(f"| {' | '.join(cells)} |", flush=True)

        path = build_at_20_a_decade(Path(folder, "table.nc"), (-12, 10), (5, 13), CO)
        print("\nC/O where chi_rho < 1e-3:")
        errors = largest_errors(path, eostab.Model(), POINTS, quantities=("cp", "dP_drho"), keep=radiation_dominated)
        for order, found in errors.items():
            print(order, *(f"{name} {error:.1e}" for name, error in found.items()))

        print()
        species_errors("supernova", Path(folder))
        average_ion_errors(Path(folder))


if __name__ == "__main__":
    main()
