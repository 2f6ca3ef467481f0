"""Figures 4 and 8 of the paper: the parts of carbon's heat capacity."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eostab.constants import GAS_CONSTANT
from eostab.inputs.arrays import Array
from eostab.physics.model import Model

_CARBON, _MASS_NUMBER = {"c12": 1.0}, 12
_MODEL = Model("pc2000", pairs=False, radiation=False)


def liquid() -> Figure:
    figure = Figure(figsize=(9, 5))
    for axes, log_T in zip(figure.subplots(1, 2, sharey=True), (6, 7), strict=True):
        T = 10.0**log_T
        freezing = (_MODEL.options.gamma_melt / _MODEL.plasma_parameters(1.0, T, _CARBON).coupling) ** 3
        rho = np.geomspace(1e-3, freezing * (1 - 1e-9), 1200)
        cv = _heat_capacities(rho, T)
        axes.plot(rho, sum(cv.values()), "k", linewidth=2.2, label="total")
        axes.plot(rho, cv["electrons"], "C0:", linewidth=2.2, label="ideal electrons")
        axes.plot(rho, np.abs(cv["exchange_correlation"]), "C9:", label="exchange and correlation, $ee$")
        axes.plot(rho, cv["ideal_ions"], "C1", dashes=(8, 3), label="ideal ions")
        axes.plot(rho, cv["classical_liquid"], "C3--", label="ion correlation, $ii$")
        axes.plot(rho, np.abs(cv["screening"]), "C2-.", label="screening, $ie$")
        _label(axes, log_T, (1e-3, 20))
    _finish(figure, "Heat capacity of liquid carbon, up to freezing")
    return figure


def crystal() -> Figure:
    figure = Figure(figsize=(6.4, 7))
    for axes, log_T in zip(figure.subplots(2, sharex=True), (5, 6), strict=True):
        rho = np.geomspace(1e3, 1e10, 1200)
        cv = _heat_capacities(rho, 10.0**log_T)
        ions = cv["ideal_ions"] + cv["classical_liquid"] + cv["harmonic"]
        total = ions + cv["electrons"] + cv["screening"]
        doubtful = cv["screening"] > ions
        axes.plot(rho, np.where(doubtful, np.nan, total), "k", linewidth=2.2, label="total")
        axes.plot(
            rho, np.where(doubtful, total, np.nan), "k--", linewidth=2.2, label="total, where $ie$ exceeds the ions"
        )
        axes.plot(rho, ions, "C1", linewidth=1, label="ions")
        axes.plot(rho, cv["electrons"], "C0:", label="ideal electrons")
        axes.plot(rho, np.abs(cv["screening"]), "C2-.", label="screening, $ie$")
        _label(axes, log_T, (1e-6, 10) if log_T == 5 else (1e-4, 10))
    _finish(figure, "Heat capacity of dense carbon, with a harmonic crystal")
    return figure


def _heat_capacities(rho: Array, T: float) -> dict[str, Array]:
    """Each term's C_V for one ion, over k."""
    return {name: share.cv * _MASS_NUMBER / GAS_CONSTANT for name, share in _MODEL.shares(rho, T, _CARBON).items()}


def _label(axes: Axes, log_T: int, limits: tuple[float, float]) -> None:
    axes.set(xscale="log", yscale="log", ylim=limits, title=f"$T = 10^{log_T}$ K", xmargin=0)
    axes.set(xlabel=r"$\rho$ (g cm$^{-3}$)", ylabel=r"$|C_V|/N_i k$")
    axes.label_outer()


def _finish(figure: Figure, title: str) -> None:
    figure.suptitle(title)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
