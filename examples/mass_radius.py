"""The masses and radii of cold white dwarfs, from a table: python mass_radius.py TABLE [--plot FILE]

Gravity is Newtonian, and the star is isothermal and uniform in composition.
"""

from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

import eostab

GRAVITY = 6.67430e-8  # cm³/(g s²)
SOLAR_MASS = 1.98841e33  # g
CARBON_OXYGEN = {"c12": 0.5, "o16": 0.5}
CHANDRASEKHAR_MASS = 1.4563 * SOLAR_MASS  # for Y_e = 1/2 and ideal electrons


class Star(NamedTuple):
    """From the centre out to the table's least density; `radius` and `mass` include the layer above that."""

    rho: NDArray  # g/cm³
    enclosed_mass: NDArray  # g
    radius: float  # cm
    mass: float  # g


def open_carbon_oxygen(path: Path) -> eostab.Table:
    return eostab.open_table(path).fix_composition(CARBON_OXYGEN)


def build_star(table: eostab.Table, central_rho: float, T: float = 1e6, shells: int = 2) -> Star:
    """Integrate hydrostatic balance outwards in q = √ln(ρ_c/ρ), which starts in proportion to the radius."""
    surface_rho = max(table.rho_range[0], 1e4)  # thinner matter is not fully ionised

    def slopes(q: float, y: NDArray) -> list[float]:
        r, m = y
        rho = max(central_rho * np.exp(-q * q), surface_rho)
        dr_dq = 2 * q * table.evaluate(rho, T).dP_drho * r**2 / (GRAVITY * m)
        return [dr_dq, 4 * np.pi * r**2 * rho * dr_dq]

    q = np.linspace(1e-3, np.sqrt(np.log(central_rho / surface_rho)), shells)
    r = q[0] * np.sqrt(3 * table.evaluate(central_rho, T).dP_drho / (2 * np.pi * GRAVITY * central_rho))
    start = [r, 4 / 3 * np.pi * r**3 * central_rho]
    r, m = solve_ivp(slopes, q[[0, -1]], start, t_eval=q, rtol=1e-7).y

    # The thin layer outside is a polytrope of index 3/2, whose enthalpy pays for the rest of the climb.
    pressure = table.evaluate(surface_rho, T).pressure
    radius = 1 / (1 / r[-1] - 2.5 * pressure / surface_rho / (GRAVITY * m[-1]))
    mass = m[-1] + 4 * np.pi * r[-1] ** 4 * pressure / (GRAVITY * m[-1])
    return Star(central_rho * np.exp(-q * q), m, radius, mass)


def draw(stars: list[Star], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="mass (solar masses)", ylabel="radius (km)", title="Cold C/O white dwarfs")
    axes.plot([star.mass / SOLAR_MASS for star in stars], [star.radius / 1e5 for star in stars], "o-", markersize=3)
    axes.axvline(CHANDRASEKHAR_MASS / SOLAR_MASS, color="grey", linestyle="--", label="Chandrasekhar mass")
    axes.set_ylim(bottom=0)
    axes.legend(loc="lower left")
    figure.savefig(path)


@click.command(help="Print the mass-radius curve of cold C/O white dwarfs as CSV.")
@click.argument("path", metavar="TABLE", type=Path)
@click.option("--stars", "count", type=click.IntRange(min=2), default=25, help="Number of stars.")
@click.option("--plot", type=Path, help="Also draw the curve in this file.")
def main(path: Path, count: int, plot: Path | None) -> None:
    try:
        table = open_carbon_oxygen(path)
        least, greatest = table.rho_range
        if least > 1e4 or greatest < 1e7:
            raise click.ClickException("the table must cover densities from 1e4 to at least 1e7 g/cm^3")
        stars = [build_star(table, rho) for rho in np.geomspace(1e6, greatest, count)]
        if plot:
            draw(stars, plot)
    except (eostab.EostabError, OSError) as error:
        raise click.ClickException(str(error)) from None
    print("central_rho,mass_in_suns,radius_in_km")
    for star in stars:
        print(f"{star.rho[0]:.4e},{star.mass / SOLAR_MASS:.5f},{star.radius / 1e5:.1f}")


if __name__ == "__main__":
    main()
