"""Figures 5 to 7 of the paper: the crystal's electrostatic energy, its screening, and what that does to melting."""

import numpy as np
from matplotlib.figure import Figure

from eostab.physics.lattices import LATTICES
from eostab.theory.crystal import electrostatic_energy
from eostab.theory.crystal_polarisation import crystal_screening
from eostab.theory.failures import NoSingleRootError
from eostab.theory.fits import fit, quantum_parameter, rigid_fit
from eostab.theory.liquid import liquid_screening
from eostab.theory.melting import melting_coupling


def energy() -> Figure:
    figure = Figure(figsize=(6.4, 5))
    axes = figure.subplots()
    madelung = LATTICES["bcc"].madelung
    eta, points = np.geomspace(0.1, 30, 80), np.geomspace(0.1, 30, 13)
    for colour, coupling in (("C0", 200), ("C1", 500)):
        axes.plot(eta, electrostatic_energy(coupling, eta) / coupling, colour, label=rf"$\Gamma = {coupling}$")
        axes.plot(eta, electrostatic_energy(coupling, eta, inelastic="uncorrelated") / coupling, f"{colour}:")
        # By the virial theorem, half of the vibrations' energy is electrostatic.
        vibrations = rigid_fit("harmonic_bcc", coupling, points).u + madelung * coupling
        axes.plot(points, vibrations / (2 * coupling) - madelung, f"{colour}^", fillstyle="none")
    axes.plot([], [], "k-", label="piecewise $S''$")
    axes.plot([], [], "k:", label="$S'' = 1 - e^{-2W}$")
    axes.plot([], [], "k^", fillstyle="none", label="harmonic crystal")
    axes.axhline(-madelung, color="k", dashes=(8, 3), linewidth=1, label="Madelung limit")
    axes.set(xscale="log", xlabel=r"$\eta = T_p/T$", ylabel=r"$u_\mathrm{el-st}/\Gamma$", ylim=(-0.9, -0.825))
    axes.set_title("Electrostatic energy of the bcc crystal")
    axes.legend(loc="upper left", ncols=2)
    return figure


def screening() -> Figure:
    figure = Figure(figsize=(9, 6))
    left, right = figure.subplots(1, 2)

    coupling, liquid = np.geomspace(80, 3e4, 40), np.geomspace(20, 175, 7)
    for index, x_r in enumerate((0.01, 0.05, 0.3, 10)):
        colour, eta = f"C{index}", quantum_parameter(6, x_r, coupling, 12)
        left.plot(coupling, -crystal_screening(6, x_r, coupling) / coupling, colour)
        left.plot(coupling, -crystal_screening(6, x_r, coupling, eta) / coupling, f"{colour}-.", linewidth=1)
        for model in "uncorrelated", "none":
            simplified = crystal_screening(6, x_r, coupling, inelastic=model)
            left.plot(coupling, -simplified / coupling, f"{colour}:", linewidth=1)
        left.plot(liquid, -liquid_screening(6, x_r, liquid).f / liquid, f"{colour}--")
        left.text(3.6e4, -crystal_screening(6, x_r, 3e4) / 3e4, f"$x_r = {x_r:g}$", color=colour, va="center")
    left.set(xscale="log", yscale="log", xlabel=r"$\Gamma$", ylabel=r"$-f_{ie}/\Gamma$", title="$Z = 6$")
    left.set_xlim(20, 2.5e5)

    x = np.geomspace(0.01, 100, 40)
    for index, Z in enumerate((1, 2, 6, 26, 92)):
        colour, eta = f"C{index}", quantum_parameter(Z, x, 1e3, 2 * Z)
        right.plot(x, -crystal_screening(Z, x, 1e3) / 1e3, colour, label=f"$Z = {Z}$")
        right.plot(x, -crystal_screening(Z, x, 1e3, eta) / 1e3, f"{colour}-.", linewidth=1)
    right.set(xscale="log", yscale="log", xlabel="$x_r$", ylabel=r"$-f_{ie}/\Gamma$", title=r"$\Gamma = 1000$")
    right.legend(reverse=True)

    styles = {"k-": "classical", "k-.": "quantum, $A = 2Z$", "k:": "$S'' = 1 - e^{-2W}$ or 0", "k--": "liquid"}
    handles = [left.plot([], [], style)[0] for style in styles]
    figure.legend(handles, styles.values(), loc="outside lower center", ncols=4)
    figure.suptitle("Screening free energy of the bcc crystal")
    return figure


def melting() -> Figure:
    figure = Figure(figsize=(6.4, 6.4))
    upper, lower = figure.subplots(2, sharex=True)
    Z, fewer = np.geomspace(1, 40, 200), 1 + np.linspace(0, np.sqrt(39), 31) ** 2
    for colour, x_r in (("C0", 1), ("C1", 3), ("C2", 10)):
        difference = fit("screening_solid_pc2000_bcc", Z, x_r, 175).f - fit("screening_liquid", Z, x_r, 175).f
        upper.plot(Z, difference, colour, label=f"$x_r = {x_r}$")
    for colour, x_r in (("C0", 1), ("C2", 10), ("C3", 1000)):
        lower.plot(fewer, [_melting_or_gap(charge, x_r) for charge in fewer], colour, label=f"$x_r = {x_r}$")
    upper.axhline(0, color="k", linewidth=0.6)
    upper.set(ylabel=r"$f_{ie}^\mathrm{crystal} - f_{ie}^\mathrm{liquid}$ at $\Gamma = 175$")
    upper.set_title("Screening moves the classical melting point")
    upper.legend()
    lower.axhline(melting_coupling(), color="k", linestyle=":", linewidth=1, label="rigid background")
    lower.set(xlim=(0, 40), xlabel="$Z$", ylabel=r"$\Gamma_m$")
    lower.legend(loc="upper center", ncols=2)
    return figure


def _melting_or_gap(Z: float, x_r: float) -> float:
    try:
        return melting_coupling(Z=Z, x_r=x_r)
    except NoSingleRootError:
        return np.nan
