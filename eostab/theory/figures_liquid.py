"""Figures 1 to 3 of the paper: the liquid's energy, its freezing point and its screening."""

import numpy as np
from matplotlib.figure import Figure

from eostab.physics.options import resolve_options
from eostab.theory.fits import fit, is_degenerate, rigid_fit
from eostab.theory.liquid import liquid_screening, solve_hnc
from eostab.theory.melting import liquid_less_crystal, melting_coupling
from eostab.theory.weak_coupling import weak_coupling_expansion


def energy() -> Figure:
    figure = Figure(figsize=(6.4, 6.4))
    upper, lower = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    coupling, weak = np.geomspace(0.005, 200, 400), np.geomspace(0.005, 1, 200)
    fitted = rigid_fit("ocp_liquid", coupling).u
    points = np.array([0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8, 1, 2, 5, 10, 20, 50, 100, 200])
    hnc = np.array([solve_hnc(point).u for point in points])

    upper.plot(coupling, fitted / coupling**1.5, "k", label="fit")
    for terms, name in enumerate(("Debye-Hückel", "Abe", "Cohen-Murphy"), start=1):
        upper.plot(weak, weak_coupling_expansion(weak, terms=terms).u / weak**1.5, f"C{terms - 1}-.", label=name)
    upper.plot(points, hnc / points**1.5, "C3^", fillstyle="none", label="HNC")
    upper.set(xscale="log", xlim=(0.005, 220), ylim=(-1, 0), ylabel=r"$u_{ii}/\Gamma^{3/2}$")
    upper.set_title("Internal energy of the one-component liquid")
    upper.legend(loc="upper left")

    lower.axhline(0, color="k", linewidth=0.6)
    expansion = weak_coupling_expansion(weak).u
    lower.plot(weak, 1e3 * (rigid_fit("ocp_liquid", weak).u - expansion), "C2-.", label="Cohen-Murphy")
    lower.plot(points, 1e3 * (rigid_fit("ocp_liquid", points).u - hnc), "C3^", fillstyle="none", label="HNC")
    first_row = rigid_fit("ocp_liquid_dewitt_slattery", coupling).u
    lower.plot(coupling, 1e3 * (fitted - first_row), "C4:", label="fit's first row")
    lower.set(ylim=(-2, 2), xlabel=r"$\Gamma$", ylabel=r"$10^3\,(u_\mathrm{fit} - u)$")
    lower.legend(loc="upper left")
    return figure


def melting() -> Figure:
    figure = Figure(figsize=(6.4, 4))
    axes = figure.subplots()
    coupling = np.linspace(170, 180, 50)
    axes.axvspan(174.6, 175.4, color="0.9", label=r"the paper's $175.0 \pm 0.4$")
    axes.axhline(0, color="k", linewidth=0.6)
    for label, style, preset, row in (
        ("fit's second row", "k-", "pc2000", "caillol"),
        ("fit's first row", "C1:", "pc2000", "dewitt_slattery"),
        ("pc2022 crystal", "C0--", "pc2022", "caillol"),
    ):
        root = melting_coupling(preset=preset, liquid_fit=row)
        difference = liquid_less_crystal(resolve_options(preset=preset, liquid_fit=row), coupling)
        axes.plot(coupling, difference, style, label=rf"{label}: $\Gamma_m = {root:.2f}$")
    axes.set(xlim=(170, 180), xlabel=r"$\Gamma$", ylabel=r"$f_\mathrm{liquid} - f_\mathrm{crystal}$")
    axes.set_title("Melting of the classical one-component plasma")
    axes.legend(loc="upper left")
    return figure


def screening() -> Figure:
    figure = Figure(figsize=(9, 5))
    left, right = figure.subplots(1, 2)

    coupling, points = np.geomspace(1, 200, 100), np.geomspace(1, 200, 9)
    for index, x_r in enumerate((0.03, 0.1, 0.3, 1, 10)):
        colour = f"C{index}"
        left.plot(coupling, -fit("screening_liquid", 6, x_r, coupling).u / coupling, colour, label=f"$x_r = {x_r:g}$")
        valid = points[is_degenerate(6, x_r, points)]
        left.plot(valid, -liquid_screening(6, x_r, valid, method="hnc").u / valid, f"{colour}o")
        left.plot(valid, -liquid_screening(6, x_r, valid).u / valid, f"{colour}--", linewidth=1)
    left.set(xscale="log", yscale="log", xlabel=r"$\Gamma$", ylabel=r"$-u_{ie}/\Gamma$", title="$Z = 6$")
    left.legend(loc="upper right", ncols=2)
    left.set_ylim(top=0.6)

    x, x_points = np.geomspace(0.1, 30, 100), np.geomspace(0.1, 30, 9)
    for colour, Z in (("C5", 26), ("C9", 6)):
        right.plot(x, -fit("screening_liquid", Z, x, 150).u / 150, colour, label=f"$Z = {Z}$")
        right.plot(x_points, -liquid_screening(Z, x_points, 150, method="hnc").u / 150, f"{colour}o")
        right.plot(x, -liquid_screening(Z, x, 150).u / 150, f"{colour}--", linewidth=1)
    for style, label in (("k-", "fit"), ("ko", "screened HNC"), ("k--", "Galam-Hansen integral")):
        right.plot([], [], style, label=label)
    right.set(xscale="log", yscale="log", xlabel="$x_r$", ylabel=r"$-u_{ie}/\Gamma$", title=r"$\Gamma = 150$")
    right.legend()
    figure.suptitle("Screening energy of the liquid")
    return figure
