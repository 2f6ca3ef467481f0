"""Electron screening in the Coulomb crystal, to first order (Potekhin & Chabrier 2000, section V)."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from eostab.errors import one_of
from eostab.inputs.arrays import Array, positive_array
from eostab.physics.lattices import LATTICES
from eostab.theory.arguments import checked
from eostab.theory.crystal import (
    INELASTIC_MODELS,
    debye_einstein_frequencies,
    inelastic_structure_factor,
    matching_wavenumber,
    mean_square_displacement,
)
from eostab.theory.dielectric import kohn_wavenumber, susceptibility
from eostab.theory.reciprocal import BraggRule, bragg_rule


def crystal_screening(
    Z: ArrayLike,
    x_r: ArrayLike,
    coupling: ArrayLike,
    Tp_over_T: ArrayLike = 0.0,
    *,
    lattice: str = "bcc",
    inelastic: str = "piecewise",
) -> Array:
    """f_ie of the crystal, an ion over kT: −(Γa/π) ∫ S(k) [ε(k) − 1] dk, as a lattice sum and an integral.

    Parameters
    ----------
    Z : array_like
        Charge number of the ions.
    x_r : array_like
        Relativity parameter of the electrons, p_F/(m_e c).
    coupling : array_like
        Coulomb coupling of the ions, Γ.
    Tp_over_T : array_like
        Ion plasma temperature over temperature; 0 for a classical crystal.
    lattice : {"bcc", "fcc"}
    inelastic : {"piecewise", "uncorrelated", "truncated", "none"}
        As for `inelastic_structure_factor`. "none" leaves the lattice sum alone.

    Returns
    -------
    float or ndarray
        f_ie, which is negative.

    Examples
    --------
    >>> from eostab.theory import crystal_screening
    >>> print(f"{crystal_screening(Z=6, x_r=1, coupling=200):.3f}")
    -1.575
    """
    arrays = checked(Z=Z, x_r=x_r, coupling=coupling, Tp_over_T=Tp_over_T)
    lattice = one_of("lattice", lattice, LATTICES)
    inelastic = one_of("inelastic", inelastic, INELASTIC_MODELS)

    def free_energy(Z: float, x_r: float, coupling: float, eta: float) -> float:
        rule = _polarised_rule(lattice, Z, x_r)
        decay = mean_square_displacement(coupling, eta, lattice=lattice) / 3
        peaks = rule.peak_weights @ np.exp(-decay * rule.peaks**2)
        smooth = (1 - rule.resolved) * np.exp(-decay * rule.nodes**2)
        smooth += inelastic_structure_factor(rule.nodes, coupling, eta, lattice=lattice, inelastic=inelastic)
        return -coupling / np.pi * float(peaks + rule.weights @ smooth)

    return np.vectorize(free_energy, otypes=[float])(*arrays)[()]


def crystal_screening_cv_limit(
    Z: ArrayLike, x_r: ArrayLike, coupling: ArrayLike, Tp_over_T: ArrayLike, *, lattice: str = "bcc"
) -> Array:
    """The heat capacity of `crystal_screening` for T ≪ T_p, an ion over k. It is proportional to T.

        (π²/(α³η_i)) [ (2a³/9π) ∫_{k₁}^∞ (ε − 1) e^{−2W} k² dk − Σ_G (ε − 1) e^{−2W}/3 ],   η_i = T_p/T

    W is that of the zero-point motion. The paper prints this with the opposite sign and without e^{−2W}.

    Parameters
    ----------
    Z, x_r, coupling, Tp_over_T, lattice
        As for `crystal_screening`, but `Tp_over_T` is above zero.

    Returns
    -------
    float or ndarray
        C_V,ie of an ion over k.

    Examples
    --------
    >>> from eostab.theory import crystal_screening_cv_limit
    >>> print(f"{crystal_screening_cv_limit(Z=6, x_r=1, coupling=2e4, Tp_over_T=200):.2e}")
    4.75e-03
    """
    arrays = checked(Z=Z, x_r=x_r, coupling=coupling, Tp_over_T=positive_array("Tp_over_T", Tp_over_T))
    lattice = one_of("lattice", lattice, LATTICES)
    alpha, _ = debye_einstein_frequencies(lattice)
    k1 = matching_wavenumber(lattice=lattice)

    def heat_capacity(Z: float, x_r: float, coupling: float, eta: float) -> float:
        rule = _polarised_rule(lattice, Z, x_r)
        decay = LATTICES[lattice].mu_minus_1 * eta / (6 * coupling)
        peaks = rule.peak_weights @ (rule.peaks**2 * np.exp(-decay * rule.peaks**2))
        # The far peaks cancel the far part of the integral.
        smooth = (rule.resolved - (rule.nodes < k1)) * rule.nodes**2 * np.exp(-decay * rule.nodes**2)
        return 2 * np.pi / (9 * alpha**3 * eta) * float(rule.weights @ smooth - peaks)

    return np.vectorize(heat_capacity, otypes=[float])(*arrays)[()]


@lru_cache(maxsize=128)
def _polarised_rule(lattice: str, Z: float, x_r: float) -> BraggRule:
    """The rule with ε − 1 taken into its weights."""
    kohn = kohn_wavenumber(Z)
    rule = bragg_rule(lattice, matching_wavenumber(lattice=lattice), kohn)
    return rule._replace(
        peak_weights=rule.peak_weights * susceptibility(rule.peaks / kohn, x_r),
        weights=rule.weights * susceptibility(rule.nodes / kohn, x_r),
    )
