"""Where the break-up of iron makes a star's core unstable: python iron_break_up.py [TABLE] [--ye Y] [--plot FILE]

Breaking nuclei into alpha particles and nucleons takes heat that would otherwise have raised the pressure. Where that
takes the adiabatic exponent Γ₁ below 4/3, gravity wins and the core collapses.
"""

from pathlib import Path

import click
import numpy as np
from numpy.typing import NDArray

import eostab

RHO_RANGE = (1e6, 1e11)  # g/cm³
T_RANGE = (3e9, 3e10)  # K


def half_broken_up(state: eostab.State) -> NDArray:
    """For each density, the index of the temperature at which heavy nuclei are nearest to half of the mass."""
    return abs(state.heavy_fraction - 0.5).argmin(axis=1)


def draw(state: eostab.State, ye: float, path: Path) -> None:
    from matplotlib.colors import LogNorm, TwoSlopeNorm
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4), layout="constrained")
    figure.suptitle(f"Nuclear statistical equilibrium at $Y_e$ = {ye:g}")
    maps = [
        (state.gamma1, r"$\Gamma_1$", {"cmap": "RdBu", "norm": TwoSlopeNorm(4 / 3, 0.9, 1.5)}),
        (state.abar, r"$\bar{A}$", {"cmap": "viridis", "norm": LogNorm(1, 70)}),
    ]
    for axes, (values, label, style) in zip(figure.subplots(1, 2, sharey=True), maps, strict=True):
        axes.set(xscale="log", yscale="log", xlabel="density (g/cm³)")
        mesh = axes.pcolormesh(state.rho, state.T, values, shading="gouraud", rasterized=True, **style)
        figure.colorbar(mesh, ax=axes, label=label)
        line = axes.contour(state.rho, state.T, state.gamma1, [4 / 3], colors="black", linewidths=1)
        axes.clabel(line, fmt={4 / 3: r"$\Gamma_1 = 4/3$"}, fontsize="small")
        half = axes.contour(state.rho, state.T, state.heavy_fraction, [0.5], colors="tab:orange", linestyles="--")
        axes.clabel(half, fmt={0.5: "half is heavy nuclei"}, fontsize="small")
    figure.axes[0].set_ylabel("temperature (K)")
    figure.savefig(path)


@click.command(help="Print the states in which half of the heavy nuclei have broken up, as CSV.")
@click.argument("path", metavar="[TABLE]", type=Path, required=False)
@click.option("--ye", type=float, default=0.46, help="Electrons for each nucleon.")
@click.option("--points", type=click.IntRange(10, 2000), default=121, help="Densities, and as many temperatures.")
@click.option("--plot", type=Path, help="Also draw Gamma_1 and the mean mass number in this file.")
def main(path: Path | None, ye: float, points: int, plot: Path | None) -> None:
    rho, T = np.geomspace(*RHO_RANGE, points), np.geomspace(*T_RANGE, points)
    try:
        # The model and its table take the same call.
        eos = eostab.open_table(path) if path else eostab.Model("eostab2026", equilibrium="nse")
        state = eos.evaluate(rho[:, None], T, {"ye": ye})
        if plot:
            draw(state, ye, plot)
    except (eostab.EostabError, OSError) as error:
        raise click.ClickException(str(error)) from None
    print("rho,T,gamma1,abar")
    for row, column in list(enumerate(half_broken_up(state)))[:: max(points // 10, 1)]:
        print(f"{rho[row]:.3e},{T[column]:.3e},{state.gamma1[row, column]:.4f},{state.abar[row, column]:.2f}")


if __name__ == "__main__":
    main()
