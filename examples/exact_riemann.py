"""The exact solution of shock_tube.c's problem: python exact_riemann.py PROFILE.csv... [--plot FILE]

It takes the physics from `Model`, so it shares neither the table nor the inversion with the hydro code.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

import eostab

LEFT, RIGHT = (1e7, 1e8), (1e6, 1e7)  # g/cm³ and K
LENGTH, END_TIME = 1e6, 8e-4  # cm, s
UNITS = {"rho": "g/cm³", "velocity": "cm/s", "pressure": "dyn/cm²", "T": "K"}


class RiemannSolution:
    """For two states at rest, with the higher pressure on the left: a rarefaction, a contact and a shock.

    `eos(rho, T)` gives an object with State's attributes.
    """

    def __init__(self, eos: Callable[..., Any], left: tuple[float, float], right: tuple[float, float]) -> None:
        self.eos, self.left, self.right = eos, eos(*left), eos(*right)
        ends = np.log([left[0], right[0]])

        def along_isentrope(ln_rho: float, y: NDArray) -> list[float]:
            state = eos(np.exp(ln_rho), np.exp(y[0]))
            return [state.gamma3 - 1, -state.sound_speed / self.left.sound_speed]

        self._isentrope = solve_ivp(
            along_isentrope, ends, [np.log(left[1]), 0], method="DOP853", dense_output=True, rtol=1e-9, atol=1e-9
        ).sol

        def state_behind_fan(pressure: float) -> tuple[Any, Any]:
            return self._expanded(np.exp(ln_rho_at(np.clip(np.log(pressure), *ln_rho_at.x[[0, -1]]))))

        def velocity_gap(rho: float) -> float:
            shocked, velocity = self._shocked(rho)
            return velocity - state_behind_fan(shocked.pressure)[1]

        ln_rho = np.linspace(*ends[::-1], 200)
        ln_rho_at = CubicSpline(np.log(self._expanded(np.exp(ln_rho))[0].pressure), ln_rho)
        rho = brentq(velocity_gap, 1.1 * right[0], 3.9 * right[0], rtol=1e-9)
        self.behind_shock, self.velocity = self._shocked(rho)
        self.behind_fan, _ = state_behind_fan(self.behind_shock.pressure)
        self.shock_speed = self.velocity / (1 - right[0] / rho)

    def _expanded(self, rho: Any) -> tuple[Any, Any]:
        """The state and velocity in the fan, where ds = 0 and du = −c dlnρ."""
        ln_T, mach = self._isentrope(np.log(rho))
        return self.eos(rho, np.exp(ln_T)), mach * self.left.sound_speed

    def _shocked(self, rho: float) -> tuple[Any, Any]:
        """The state and velocity behind a shock that reaches this density, from Hugoniot's relation."""
        ahead, squeeze = self.right, 1 / self.right.rho - 1 / rho

        def energy_gap(ln_T: float) -> float:
            state = self.eos(rho, np.exp(ln_T))
            return (state.energy - ahead.energy) / ((state.pressure + ahead.pressure) / 2 * squeeze) - 1

        state = self.eos(rho, np.exp(brentq(energy_gap, np.log(ahead.T), np.log(1e3 * ahead.T), xtol=1e-10)))
        return state, np.sqrt((state.pressure - ahead.pressure) * squeeze)

    def at(self, speed: NDArray) -> dict[str, NDArray]:
        """The flow at x/t = `speed`, with x from the diaphragm."""
        fan, velocity = self._expanded(np.geomspace(self.left.rho, self.behind_fan.rho, 2000))
        regions = [speed > self.shock_speed, speed > self.velocity]
        flow = {"velocity": np.where(regions[0], 0, np.interp(speed, velocity - fan.sound_speed, velocity))}
        for name in ("rho", "pressure", "T"):
            in_fan = np.interp(speed, velocity - fan.sound_speed, getattr(fan, name))
            flow[name] = np.select(regions, [getattr(self.right, name), getattr(self.behind_shock, name)], in_fan)
        return flow


def solve() -> RiemannSolution:
    return RiemannSolution(
        partial(eostab.Model("eostab2026").evaluate, composition={"c12": 0.5, "o16": 0.5}), LEFT, RIGHT
    )


def read_profile(path: str) -> NDArray:
    lines = Path(path).read_text().splitlines()
    if len(lines) < 3 or not {"x", *UNITS} <= set(lines[0].split(",")):
        raise ValueError(f"{path} is not the output of shock_tube")
    return np.genfromtxt(lines, delimiter=",", names=True)


def errors(profile: NDArray, exact: RiemannSolution) -> dict[str, float]:
    """The L1 error against the exact means over the cells, relative to the L1 norm."""
    samples = 64
    x = (np.arange(profile.size * samples) + 0.5) / (profile.size * samples) * LENGTH
    flow = exact.at((x - LENGTH / 2) / END_TIME)
    means = {name: flow[name].reshape(-1, samples).mean(axis=1) for name in UNITS}
    return {name: np.abs(profile[name] - mean).sum() / np.abs(mean).sum() for name, mean in means.items()}


def draw(profile: NDArray, exact: RiemannSolution, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 6), layout="constrained")
    figure.suptitle("Shock tube in degenerate carbon and oxygen")
    x = np.linspace(0, LENGTH, 4000)
    flow = exact.at((x - LENGTH / 2) / END_TIME)
    for axes, (name, units) in zip(figure.subplots(2, 2).flat, UNITS.items(), strict=True):
        axes.plot(x / 1e5, flow[name], color="black", linewidth=0.8, label="exact")
        axes.plot(profile["x"] / 1e5, profile[name], ".", markersize=3, label=f"{profile.size} cells")
        axes.set(xlabel="x (km)", ylabel=f"{name} ({units})")
    figure.axes[0].legend()
    figure.savefig(path)


@click.command(help="Print the error of each of shock_tube's profiles as CSV.")
@click.argument("paths", metavar="PROFILE...", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False))
@click.option("--plot", type=Path, help="Also draw the last profile in this file.")
def main(paths: tuple[str, ...], plot: Path | None) -> None:
    try:
        profiles = [read_profile(path) for path in paths]
        exact = solve()
        if plot:
            draw(profiles[-1], exact, plot)
    except (OSError, ValueError) as error:
        raise click.ClickException(str(error)) from None
    print(",".join(["cells", *UNITS]))
    for profile in profiles:
        print(profile.size, *(f"{error:.3e}" for error in errors(profile, exact).values()), sep=",")


if __name__ == "__main__":
    main()
