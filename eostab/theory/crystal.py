"""Vibrations and structure factor of the harmonic Coulomb crystal (Potekhin & Chabrier 2000, section V B).

Lengths are in ion-sphere radii a.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel, spence

from eostab.errors import one_of
from eostab.inputs.arrays import Array
from eostab.physics.lattices import LATTICES
from eostab.theory.arguments import checked, one_number
from eostab.theory.reciprocal import BRILLOUIN_RADIUS, bragg_rule, shells

INELASTIC_MODELS = ("piecewise", "uncorrelated", "truncated", "none")
_LARGEST_PEAK = 1000.0


def debye_einstein_frequencies(lattice: str) -> tuple[float, float]:
    """α and γ: two Debye modes ω = α ω_p q/q_BZ and an Einstein mode ω = γ ω_p.

    They are fixed by the exact moments, μ₋₂ = 2/α² + 1/(3γ²) and μ₂ = 2α²/5 + γ²/3 = 1/3: a quadratic in α².
    """
    mu = LATTICES[lattice].mu_minus_2
    linear = 3 * mu + 6.2
    alpha_squared = 12 / (linear + np.sqrt(linear**2 - 86.4 * mu))
    return np.sqrt(alpha_squared), np.sqrt(1 - 1.2 * alpha_squared)


def matching_wavenumber(*, lattice: str = "bcc") -> float:
    """k₁a, below which the inelastic structure factor is that of one longitudinal phonon.

    It is chosen so that a classical crystal has the potential energy (3/2) kT an ion.

    Parameters
    ----------
    lattice : {"bcc", "fcc"}

    Returns
    -------
    float
        k₁a.

    Examples
    --------
    >>> from eostab.theory import matching_wavenumber
    >>> print(f"{matching_wavenumber():.3f}")
    2.275
    """
    mu = LATTICES[one_of("lattice", lattice, LATTICES)].mu_minus_2
    return BRILLOUIN_RADIUS * ((mu - 3) / (mu - 1)) ** (1 / 3)


def mean_square_displacement(coupling: ArrayLike, Tp_over_T: ArrayLike = 0.0, *, lattice: str = "bcc") -> Array:
    """(r_T/a)² of an ion, with the thermal phonons in the Debye-Einstein model.

    Parameters
    ----------
    coupling : array_like
        Coulomb coupling of the ions, Γ.
    Tp_over_T : array_like
        Ion plasma temperature over temperature; 0 for a classical crystal.
    lattice : {"bcc", "fcc"}

    Returns
    -------
    float or ndarray
        (r_T/a)².

    Examples
    --------
    >>> from eostab.theory import mean_square_displacement
    >>> print(f"{mean_square_displacement(200):.4f}")
    0.0649
    """
    coupling, eta = checked(coupling=coupling, Tp_over_T=Tp_over_T)
    lattice = one_of("lattice", lattice, LATTICES)
    alpha, gamma = debye_einstein_frequencies(lattice)
    zero_point = LATTICES[lattice].mu_minus_1 * eta / 2
    return (zero_point + _planck(gamma * eta) / (3 * gamma**2) + 2 * _mean_planck(alpha * eta) / alpha**2) / coupling


def debye_waller_factor(
    ka: ArrayLike, coupling: ArrayLike, Tp_over_T: ArrayLike = 0.0, *, lattice: str = "bcc"
) -> Array:
    """exp(−2W), with 2W = (r_T k)²/3.

    Parameters
    ----------
    ka : array_like
        Wave number times the ion-sphere radius.
    coupling, Tp_over_T, lattice
        As for `mean_square_displacement`.

    Returns
    -------
    float or ndarray
        The factor, from 0 to 1.

    Examples
    --------
    >>> from eostab.theory import debye_waller_factor
    >>> debye_waller_factor([0, 5], 200).round(3).tolist()
    [1.0, 0.582]
    """
    ka, coupling, eta = checked(ka=ka, coupling=coupling, Tp_over_T=Tp_over_T)
    return np.exp(-mean_square_displacement(coupling, eta, lattice=lattice) * ka**2 / 3)


def elastic_structure_factor(
    ka_max: float, coupling: ArrayLike, Tp_over_T: ArrayLike = 0.0, *, lattice: str = "bcc"
) -> tuple[Array, Array]:
    """The Bragg peaks, averaged over directions: S′(k) = Σ area δ(ka − position).

    Parameters
    ----------
    ka_max : float
        Largest wave number times the ion-sphere radius, at most 1000.
    coupling, Tp_over_T, lattice
        As for `mean_square_displacement`.

    Returns
    -------
    positions, areas : ndarray
        Ga of each shell of reciprocal vectors, and its area. The shells are the last axis of `areas`.

    Examples
    --------
    >>> from eostab.theory import elastic_structure_factor
    >>> positions, areas = elastic_structure_factor(7, 200)
    >>> positions.round(2).tolist()
    [4.38, 6.19]
    """
    positions, areas = shells(one_of("lattice", lattice, LATTICES), one_number("ka_max", ka_max, (0, _LARGEST_PEAK)))
    displacement = mean_square_displacement(coupling, Tp_over_T, lattice=lattice)
    return positions, areas * np.exp(-np.multiply.outer(displacement, positions**2) / 3)


def inelastic_structure_factor(
    ka: ArrayLike,
    coupling: ArrayLike,
    Tp_over_T: ArrayLike = 0.0,
    *,
    lattice: str = "bcc",
    inelastic: str = "piecewise",
) -> Array:
    """S″(k), the part of the structure factor that is due to phonons.

    Parameters
    ----------
    ka : array_like
        Wave number times the ion-sphere radius.
    coupling, Tp_over_T, lattice
        As for `mean_square_displacement`.
    inelastic : {"piecewise", "uncorrelated", "truncated", "none"}
        Above k₁ the first three are 1 − exp(−2W). Below it "piecewise", the paper's model, is the exact limit of
        small k; "uncorrelated" stays 1 − exp(−2W); "truncated" is zero. "none" is zero everywhere.

    Returns
    -------
    float or ndarray
        S″(k).

    Examples
    --------
    >>> from eostab.theory import inelastic_structure_factor
    >>> inelastic_structure_factor([1, 10], 200).round(4).tolist()
    [0.0017, 0.8849]
    """
    ka, coupling, eta = checked(ka=ka, coupling=coupling, Tp_over_T=Tp_over_T)
    inelastic = one_of("inelastic", inelastic, INELASTIC_MODELS)
    uncorrelated = -np.expm1(-mean_square_displacement(coupling, eta, lattice=lattice) * ka**2 / 3)
    one_phonon = ka**2 / (6 * coupling) * (eta + 2 * _planck(eta))  # the bracket is η/tanh(η/2)
    below = {"piecewise": one_phonon, "uncorrelated": uncorrelated}.get(inelastic, 0.0)
    above = np.zeros_like(uncorrelated) if inelastic == "none" else uncorrelated
    return np.where(ka < matching_wavenumber(lattice=lattice), below, above)[()]


def electrostatic_energy(
    coupling: ArrayLike, Tp_over_T: ArrayLike = 0.0, *, lattice: str = "bcc", inelastic: str = "piecewise"
) -> Array:
    """The mean Coulomb energy of an ion over kT: (Γa/π) ∫ [S(k) − 1] dk, from the lattice sum and the integral.

    Parameters
    ----------
    coupling, Tp_over_T, lattice
        As for `mean_square_displacement`.
    inelastic : {"piecewise", "uncorrelated", "truncated"}
        As for `inelastic_structure_factor`. Without an inelastic part the integral diverges.

    Returns
    -------
    float or ndarray
        The energy of an ion over kT.

    Examples
    --------
    >>> from eostab.theory import electrostatic_energy
    >>> print(f"{electrostatic_energy(200):.1f}")
    -177.5
    """
    coupling, eta = checked(coupling=coupling, Tp_over_T=Tp_over_T)
    lattice = one_of("lattice", lattice, LATTICES)
    inelastic = one_of("inelastic", inelastic, INELASTIC_MODELS[:-1])
    k1 = matching_wavenumber(lattice=lattice)
    rule = bragg_rule(lattice, k1, k1)
    # Past the hand-over S is 1, and the wide panels there would only gather rounding errors.
    near = rule.nodes < rule.peaks[-1]
    nodes, weights, resolved = rule.nodes[near], rule.weights[near], rule.resolved[near]

    def energy(coupling: float, eta: float) -> float:
        peaks = rule.peak_weights @ debye_waller_factor(rule.peaks, coupling, eta, lattice=lattice)
        smooth = (1 - resolved) * debye_waller_factor(nodes, coupling, eta, lattice=lattice)
        smooth += inelastic_structure_factor(nodes, coupling, eta, lattice=lattice, inelastic=inelastic)
        return coupling / np.pi * (peaks + weights @ (smooth - 1))

    return np.vectorize(energy, otypes=[float])(coupling, eta)[()]


def _planck(t: Array) -> Array:
    """t/(eᵗ − 1), for any t ≥ 0."""
    return np.exp(-t) / exprel(-t)


def _mean_planck(t: Array) -> Array:
    """The mean of `_planck` from 0 to t, which is Li₂(1 − e⁻ᵗ)/t."""
    small, large = np.minimum(t, 0.03), np.maximum(t, 0.03)
    return np.where(t < 0.03, 1 - small / 4 + small**2 / 36 - small**4 / 3600, spence(np.exp(-large)) / large)
