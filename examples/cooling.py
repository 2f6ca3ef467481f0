"""The cooling of a massive white dwarf, from a table: python cooling.py TABLE [--plot FILE]

The core is isothermal and does not contract, and it shines by Mestel's law, L ∝ M T^(7/2). With no neutrinos
and no real envelope, the ages show the physics and are not fit for dating stars. The table freezes the mixture as it
is, and separation.py adds a second star in which oxygen settles into the crystal.

The age is found twice: by `solve_ivp` on c_V, and as a sum of T Δs. The first needs a table with a `melting_width`,
since a sharp transition keeps its latent heat out of c_V. If TABLE has none, a small one is built with its physics.
"""

from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import click
import numpy as np
from mass_radius import CARBON_OXYGEN, SOLAR_MASS, Star, build_star, open_carbon_oxygen
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from separation import Separation, separate

import eostab

MESTEL = 2e6 / SOLAR_MASS  # L/(M T^3.5), erg/(s g K^3.5)
GIGAYEAR = 3.15576e16  # s
ION_GAS_CONSTANT = 8.314462618e7 * (CARBON_OXYGEN["c12"] / 12 + CARBON_OXYGEN["o16"] / 16)  # k per ion, erg/(g K)


class Cooling(NamedTuple):
    """Means over the star's mass, for each step down in temperature."""

    edges: NDArray  # K, one more than the steps
    heat: NDArray  # all that the step gives off, erg/g
    sensible_heat: NDArray  # the part that is not latent
    solid_fraction: NDArray  # at the end of the step

    @property
    def T(self) -> NDArray:
        """The middle of each step."""
        return np.sqrt(self.edges[1:] * self.edges[:-1])

    def ages(self, heat: NDArray) -> NDArray:
        """In Gyr, at the end of each step."""
        return np.cumsum(heat / (MESTEL * self.T**3.5)) / GIGAYEAR

    def curves(self) -> dict[str, NDArray]:
        classical = -3 * ION_GAS_CONSTANT * np.diff(self.edges)
        return {"full": self.heat, "no_latent_heat": self.sensible_heat, "classical_crystal": classical}


def shells_of(star: Star) -> tuple[NDArray, NDArray]:
    """Their densities, and their shares of the mass."""
    return np.sqrt(star.rho[1:] * star.rho[:-1]), np.diff(star.enclosed_mass) / star.enclosed_mass[-1]


def cool(table: eostab.Table, star: Star, edges: NDArray) -> Cooling:
    rho, weights = shells_of(star)
    state = table.evaluate(rho, edges[:, None])
    # T ds includes the jump at freezing. So does de, but in cold matter it is a small difference of large numbers.
    heat = -np.sqrt(edges[1:] * edges[:-1]) * np.diff(state.entropy @ weights)
    latent = np.diff((state.solid_fraction * state.latent_heat) @ weights)
    return Cooling(edges, heat, heat - latent, state.solid_fraction[1:] @ weights)


def with_melting_band(table: eostab.Table) -> eostab.Table:
    physics = asdict(table.model.options)
    if physics["melting_width"]:
        return table
    ranges = {"log_rho": np.log10(table.rho_range), "log_T": np.log10(table.T_range)}
    grid = {name: {"min": low, "max": high, "points_per_decade": 10} for name, (low, high) in ranges.items()}
    config = {"grid": grid, "composition": CARBON_OXYGEN, "physics": physics | {"melting_width": 0.02}}
    with TemporaryDirectory() as folder:
        return eostab.open_table(
            eostab.build_table(config, Path(folder, "band.nc"), jobs=1, progress=False), "biquintic"
        )


def integrate_ages(table: eostab.Table, star: Star, edges: NDArray) -> NDArray:
    """In Gyr, at each of the temperatures `edges` after the first. c_V dT/dt = −L/M."""
    rho, weights = shells_of(star)

    def age_by_ln_T(ln_T: float, _: NDArray) -> float:
        T = np.exp(ln_T)
        return -T * (table.evaluate(rho, T).cv @ weights) / (MESTEL * T**3.5 * GIGAYEAR)

    # A step wider than the band could pass over it.
    ln_T, width = np.log(edges), table.model.options.melting_width
    return solve_ivp(age_by_ln_T, ln_T[[0, -1]], [0], t_eval=ln_T[1:], rtol=1e-4, max_step=width or np.inf).y[0]


def draw(cooling: Cooling, separation: Separation, star: Star, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(13, 4), layout="constrained")
    figure.suptitle(f"A C/O white dwarf of {star.mass / SOLAR_MASS:.2f} solar masses")
    left, middle, right = figure.subplots(1, 3)
    curves = cooling.curves() | {"with_separation": separation.heat}
    for (name, heat), style in zip(curves.items(), ("-", "--", ":", "-"), strict=True):
        capacity = -heat / np.diff(cooling.edges) / ION_GAS_CONSTANT
        left.semilogx(cooling.T, capacity, style, label=name.replace("_", " "))
        middle.plot(cooling.ages(heat), cooling.edges[1:] / 1e6, style)
    left.set(xlabel="core temperature (K)", ylabel="heat given off per kelvin (k per ion)", ylim=(0, None))
    left.legend()
    middle.set(xlabel="age (Gyr)", ylabel="core temperature (10⁶ K)", xlim=(0, 12), ylim=(0, 15))
    right.axhline(CARBON_OXYGEN["o16"], label="before freezing")
    right.plot(np.cumsum(separation.shells.mass), separation.shells.oxygen, "C3", label="frozen, with separation")
    right.set(xlabel="enclosed share of the mass", ylabel="mass fraction of oxygen", xlim=(0, 1), ylim=(0, 1))
    right.legend()
    figure.savefig(path)


@click.command(help="Print the cooling curve of a C/O white dwarf as CSV, with ages in Gyr.")
@click.argument("path", metavar="TABLE", type=Path)
@click.option("--central-rho", type=click.FloatRange(min=1e6), default=3e8, help="Central density in g/cm^3.")
@click.option("--plot", type=Path, help="Also draw the curve in this file.")
def main(path: Path, central_rho: float, plot: Path | None) -> None:
    try:
        table = open_carbon_oxygen(path)
        star = build_star(table, central_rho, shells=4000)
        cooling = cool(table, star, np.geomspace(1e8, 1e6, 161))
        ages = integrate_ages(with_melting_band(table), star, cooling.edges)
        separation = separate(build_star(table, central_rho, shells=300), cooling.edges)
        if plot:
            draw(cooling, separation, star, plot)
    except (eostab.EostabError, OSError) as error:
        raise click.ClickException(str(error)) from None
    columns = {"T": cooling.edges[1:], "solid_fraction": cooling.solid_fraction}
    columns |= {f"age_{name}": cooling.ages(heat) for name, heat in cooling.curves().items()}
    columns["age_by_solve_ivp"] = ages
    columns["age_with_separation"] = cooling.ages(separation.heat)
    columns["separation_delay"] = cooling.ages(separation.separation_heat)
    columns["liquid_oxygen"] = separation.liquid_oxygen[1:]
    print(",".join(columns))
    for row in zip(*columns.values(), strict=True):
        print(",".join(f"{value:.5g}" for value in row))


if __name__ == "__main__":
    main()
