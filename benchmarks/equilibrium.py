"""Print the errors of a table over Y_e against its model, and its stability: `python benchmarks/equilibrium.py TABLE`.

The largest errors are sought in ever smaller boxes around the worst of the random points.
"""

import sys
import time
from typing import Any

import numpy as np

import eostab
from eostab.constants import ATOMIC_MASS, MEV

POINTS, STABILITY_POINTS = 30_000, 4_000_000
EQUILIBRIUM_T = 5e9  # K
KEV = 1e-3 * MEV
RADII, STARTS, AROUND = (0.02, 0.007, 0.003), 20, 10  # of the search; the radii are shares of each axis
# The unit of each error; None for a relative one.
UNITS = {
    "pressure": None,
    "energy": KEV / ATOMIC_MASS,
    "entropy": None,
    "cv": None,
    "gamma1": None,
    "abar": None,
    "nuclear_energy": KEV / ATOMIC_MASS,
    "mu_n": KEV,
    "mu_p": KEV,
    "heavy_fraction": 1.0,
}


def points_at(table: eostab.Table, unit_cube: Any, T_range: tuple[float, float]) -> tuple[Any, Any, dict[str, Any]]:
    rho, T = (
        (low * (high / low) ** share).clip(low, high)
        for share, (low, high) in zip(unit_cube, (table.rho_range, T_range), strict=False)
    )
    return rho, T, {"ye": np.interp(unit_cube[2], (0, 1), table.axes["ye"][[0, -1]])}


def errors_at(table: eostab.Table, points: Any) -> Any:
    """As [quantity, point]."""
    found, exact = (eos.evaluate(*points).to_dict(UNITS) for eos in (table, table.model))
    return np.array([abs((found[name] - exact[name]) / (unit or exact[name])) for name, unit in UNITS.items()])


def print_errors(table: eostab.Table, T_range: tuple[float, float], random: np.random.Generator) -> None:
    places = random.random((3, POINTS))
    started = time.process_time()
    errors = errors_at(table, points_at(table, places, T_range))
    cost = (time.process_time() - started) / POINTS
    quantiles = np.quantile(errors, (0.5, 0.99), axis=1).T
    for radius in RADII:
        worst = np.repeat(places[:, np.unique(np.argsort(-errors)[:, :STARTS])], AROUND, axis=1)
        near = (worst + random.uniform(-radius, radius, worst.shape)).clip(0, 1)
        places, errors = (
            np.hstack([places, near]),
            np.hstack([errors, errors_at(table, points_at(table, near, T_range))]),
        )
    print(f"\nT from {T_range[0]:.3g} to {T_range[1]:.3g} K. Model took {cost * 1e3:.2f} ms a point.")
    print("Energies are in keV a nucleon, and chemical potentials in keV.\n")
    print("| quantity | median | 99% | largest | at ρ, T, Y_e |\n|---|---|---|---|---|")
    for name, (median, high), row in zip(UNITS, quantiles, errors, strict=True):
        rho, T, composition = points_at(table, places[:, row.argmax()], T_range)
        print(f"| {name} | {median:.0e} | {high:.0e} | {row.max():.1e} | {rho:.2g}, {T:.3g}, {composition['ye']:.4f} |")


def main() -> None:
    table, random = eostab.open_table(sys.argv[1]), np.random.default_rng(0)
    coolest, hottest = table.T_range
    for T_range in ((max(coolest, EQUILIBRIUM_T), hottest), (coolest, min(hottest, EQUILIBRIUM_T))):
        if T_range[0] < T_range[1]:
            print_errors(table, T_range, random)
    everywhere = random.uniform(-0.01, 1.01, (3, STABILITY_POINTS)).clip(0, 1)  # some lie on the edges
    unstable = eostab.decode_flags(table.evaluate(*points_at(table, everywhere, table.T_range)))["unstable"]
    print(f"\nP, c_V or dP/drho is not positive at {unstable.sum()} of {STABILITY_POINTS:,} random points.")


if __name__ == "__main__":
    main()
