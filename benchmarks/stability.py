"""Count unstable points with `stabilize`, in Model and in tables, and draw the map of docs/background/physics.md.

`python benchmarks/stability.py` counts, which takes several minutes. Given the name of a picture, it draws.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

import eostab
from eostab import Flag
from eostab.checking.relative_errors import ionised

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from sampling import axis, build_at_20_a_decade, random_points

LOG_RHO, LOG_T = (-10, 11), (3, 11)
POINTS, MIXTURES, BLOCK = 1_000_000, 10_000_000, 200_000
PHYSICS: dict[str, Any] = {"preset": "eostab2026", "stabilize": True}
FAULTS = "{} unstable, {} fall on melting"
MAPPED = {"H": {"h1": 1}, "He": {"he4": 1}, "C/O": {"c12": 0.5, "o16": 0.5}, "Ni": {"ni56": 1}}
TABLES = [
    *MAPPED.values(),
    {"h1": 0.35, "ni56": 0.65},
    *(axis(*pair) for pair in (("c12", "o16"), ("h1", "he4"), ("he4", "c12"), ("o16", "fe56"), ("h1", "c12"))),
    axis("h1", "ni56"),
]


def count_faults(eos: Any, rho: Any, T: Any, composition: Any) -> list[int]:
    """Unstable points, and densities at which the energy falls on melting. Every tenth T is moved next to melting."""
    T_melt = eos.melting_temperature(rho, composition)
    near = np.clip(T_melt * np.linspace(0.98, 1.02, rho.size), *10.0 ** np.array(LOG_T))
    state = eos.evaluate(rho, np.where(np.arange(rho.size) % 10, T, near), composition)
    falls = (T_melt > 10 ** LOG_T[0]) & ~(state.latent_heat > 0)
    return [np.count_nonzero(state.flags & Flag.UNSTABLE), np.count_nonzero(falls)]


def draw_map(path: str) -> None:
    log_rho, log_T = np.meshgrid(np.linspace(*LOG_RHO, 300), np.linspace(LOG_T[0], 9.5, 200))
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    regions = {"changed by stabilize": "#9ecae1", "unstable without it": "#de2d26"}
    for ax, (name, composition) in zip(figure.subplots(1, len(MAPPED), sharey=True), MAPPED.items(), strict=True):
        points = 10**log_rho, 10**log_T, composition
        changed = eostab.Model(**PHYSICS).evaluate(*points).flags & Flag.STABILIZED
        unstable = eostab.Model("eostab2026").evaluate(*points).flags & Flag.UNSTABLE
        for mask, colour in zip((changed, unstable), regions.values(), strict=True):
            ax.contourf(log_rho, log_T, mask > 0, [0.5, 1.5], colors=[colour])
        ax.contour(log_rho, log_T, ionised(*points), [0.5], colors="black", linestyles="--", linewidths=1)
        melting = np.log10(eostab.Model("eostab2026").melting_temperature(10 ** log_rho[0], composition))
        lines = ax.plot(log_rho[0], melting, "k-", lw=1, label="melting line")
        lines += ax.plot([], [], "k--", lw=1, label="edge of the ionised domain")
        ax.set(title=name, xlabel="log ρ (g/cm³)", ylim=(log_T.min(), log_T.max()))
    figure.axes[0].set_ylabel("log T (K)")
    patches = [Patch(color=colour, label=label) for label, colour in regions.items()]
    figure.legend(handles=[*patches, *lines], loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path, dpi=90)


def try_mixtures(table: eostab.Table) -> None:
    """Random mixtures of a species table, from even ones to traces of 1e-30, a block at a time."""
    faults = np.zeros(2, int)
    for seed in range(MIXTURES // BLOCK):
        faults += count_faults(table, *random_points(table, BLOCK, seed=seed))
    rho, T, composition = random_points(table, POINTS)
    state = table.evaluate(rho, T, composition)
    found = table.invert(composition, rho=rho, energy=state.energy)
    missed = np.count_nonzero(~(abs(found.energy - state.energy) <= 1e-12 * (abs(state.energy) + state.pressure / rho)))
    print(f"{MIXTURES:,} mixtures, {table.model}: {FAULTS.format(*faults)}")
    print(f"  {missed} of {POINTS:,} (rho, e) inversions missed", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.nc")
        for width in (0, 0.02):
            build_at_20_a_decade(path, LOG_RHO, LOG_T, {"species": "aprox21"}, **PHYSICS, melting_width=width)
            try_mixtures(eostab.open_table(path, out_of_range="nan"))
        for composition in TABLES:
            table = eostab.open_table(build_at_20_a_decade(path, LOG_RHO, LOG_T, composition, **PHYSICS), "biquintic")
            in_model = FAULTS.format(*count_faults(table.model, *random_points(table, POINTS // 10)))
            in_table = FAULTS.format(*count_faults(table, *random_points(table, POINTS)))
            print(f"{'/'.join(table.species)}, {len(table.axes)} axes: Model {in_model}; table {in_table}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        draw_map(sys.argv[1])
    else:
        main()
