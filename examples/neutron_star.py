"""The ocean and outer crust of an accreting neutron star: python neutron_star.py [--plot FILE]

The ashes of X-ray bursts sink, capture electrons and freeze. The layer is thin, isothermal and Newtonian.
The ashes' mass numbers are a sketch of an rp-process, with peaks at its waiting points, and come from no network.
"""

from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
import periodictable
from numpy.typing import NDArray
from scipy.integrate import cumulative_trapezoid

import eostab

MODEL = eostab.Model("eostab2026")
GRAVITY, RADIUS = 1.6e14, 1.2e6  # cm/s² and cm, for 1.4 solar masses
MASS_UNIT, ELECTRON_MASS = 931.494, 0.511  # MeV
RHO_YE_UNIT = 9.739e5  # g/cm³, where the electrons' Fermi momentum is m_e c
CARBON, CARBON_BURNS = 0.01, 5e8  # its mass fraction, and the ρY_e at which a superburst takes it
ASH_A = np.arange(56, 107)
ASH = 0.2 + sum(np.exp(-(((ASH_A - peak) / 1.5) ** 2)) for peak in (64, 68, 72, 76, 80, 104))


class Layer(NamedTuple):
    """From the top of the ocean downwards."""

    rho: NDArray  # g/cm³
    composition: dict[str, NDArray]


def charge_after_captures(A: int, fermi_energy: NDArray) -> NDArray:
    """From the most bound isobar, a nucleus captures an electron whenever the Fermi energy, in MeV, pays for it."""
    masses = {atom.number: atom[A].mass for atom in periodictable.elements if A in atom.isotopes}
    Z = min(masses, key=masses.__getitem__)
    thresholds = [(masses[z - 1] - masses[z]) * MASS_UNIT for z in range(Z, min(masses), -1)]
    return Z - np.searchsorted(np.maximum.accumulate(thresholds), fermi_energy)


def build_layer(shells: int = 120) -> Layer:
    rho_ye = np.geomspace(1e6, 1e10, shells)
    fermi_energy = ELECTRON_MASS * (np.hypot(1, np.cbrt(rho_ye / RHO_YE_UNIT)) - 1)
    composition = {"c12": CARBON * (rho_ye < CARBON_BURNS)}
    ye = composition["c12"] / 2
    for A, share in zip(ASH_A.tolist(), ASH / ASH.sum(), strict=True):
        X, Z = share * (1 - composition["c12"]), charge_after_captures(A, fermi_energy)
        composition |= {f"{periodictable.elements[z].symbol}{A}": X * (z == Z) for z in np.unique(Z).tolist()}
        ye = ye + X * Z / A
    return Layer(rho_ye / ye, composition)


def summarise(layer: Layer, state: eostab.State) -> dict[str, NDArray]:
    """For each temperature, the first axis of `state`: where the crust begins, and the heat that each part holds."""
    column = state.pressure / GRAVITY  # g/cm²
    depth = cumulative_trapezoid(1 / state.rho, column, initial=0) / 100  # m, below the first shell
    # The melting temperature jumps where the composition does. The crust begins where it first reaches T.
    ln_T_melt = np.log(np.maximum.accumulate(MODEL.melting_temperature(*layer)))
    rows = []
    for row, T in enumerate(state.T[:, 0]):
        capacity = 4 * np.pi * RADIUS**2 * cumulative_trapezoid(state.cp[row], column[row], initial=0)
        rho, metres, ocean = (np.interp(np.log(T), ln_T_melt, values) for values in (layer.rho, depth[row], capacity))
        rows.append([T, rho, metres, ocean, capacity[-1] - ocean])
    names = ("T", "melting_rho", "melting_depth_in_m", "ocean_heat_capacity", "crust_heat_capacity")
    return dict(zip(names, np.transpose(rows), strict=True))


def draw(layer: Layer, state: eostab.State, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4), layout="constrained")
    figure.suptitle(f"An accreted ocean and crust of {len(layer.composition)} species")
    left, right = figure.subplots(1, 2, sharex=True)
    left.loglog(layer.rho, MODEL.melting_temperature(*layer), label="the ashes")
    left.loglog(layer.rho, MODEL.melting_temperature(layer.rho, "fe56"), "--", label="iron")
    left.set(xlabel="density (g/cm³)", ylabel="melting temperature (K)")
    for T, capacity in zip(state.T[:, 0], state.cp * state.abar / 8.314462618e7, strict=True):
        right.plot(layer.rho, capacity, label=f"{T:.0e} K")
    right.set(xlabel="density (g/cm³)", ylabel="$c_P$ (k per ion)", ylim=(0, 10))
    for axes in (left, right):
        axes.legend()
    figure.savefig(path)


@click.command(help="Print the melting depth and the heat capacities, in erg/K, of a neutron star's envelope as CSV.")
@click.option("--plot", type=Path, help="Also draw the layer in this file.")
def main(plot: Path | None) -> None:
    layer = build_layer()
    state = MODEL.evaluate(layer.rho, np.array([[5e7], [1e8], [2e8], [4e8]]), layer.composition)
    try:
        if plot:
            draw(layer, state, plot)
    except OSError as error:
        raise click.ClickException(str(error)) from None
    columns = summarise(layer, state) | {"flagged_share": (state.flags != 0).mean(axis=1)}
    print(",".join(columns))
    for row in zip(*columns.values(), strict=True):
        print(",".join(f"{value:.4g}" for value in row))


if __name__ == "__main__":
    main()
