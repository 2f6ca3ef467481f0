"""Print the table of docs/background/accuracy.md: the largest errors of lookups against the physics."""

import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import eostab
from eostab.checking.relative_errors import trusted
from eostab.config.measured import MEASURED

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from sampling import axis, build_at_20_a_decade, largest_errors

POINTS = 400_000
CO = {"c12": 0.5, "o16": 0.5}
EVERYWHERE = (-12, 15), (3, 13)
DWARF = (4, 10), (4, 10)
# Name: log ρ, log T, composition, physics.
CASES: dict[str, tuple[Any, ...]] = {
    "H": (*EVERYWHERE, {"h1": 1}, {}),
    "C/O": (*EVERYWHERE, CO, {}),
    "Fe": (*EVERYWHERE, {"fe56": 1}, {}),
    "C/O axis": (*DWARF, axis("c12", "o16"), {}),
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


def main() -> None:
    print("| case | log ρ | log T | bicubic P, e | bicubic, the rest | biquintic P, e | biquintic, the rest |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for name, (log_rho, log_T, composition, physics) in CASES.items():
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


if __name__ == "__main__":
    main()
