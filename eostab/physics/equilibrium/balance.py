"""Finds the two chemical potentials at which ideal gases of nuclides have the given mass and charge.

With p = Z − Y_e A, the abundances are Y = exp(w + μA + νp), and they must have ΣAY = 1 and ΣpY = 0. The equations are
taken in logarithms, ln ΣAY = 0 and ln Σ₊pY = ln Σ₋|p|Y, where + and − are the nuclides richer and poorer in protons
than the whole. These are nearly linear in μ and ν, and cannot overflow. Arrays are [nuclide, point].
"""

import numpy as np

from eostab.inputs.arrays import Array

_TOLERANCE = 1e-8  # of the logarithms. One more of Newton's steps follows, which squares it.
_BOLD_STEPS = 12  # after these, ν moves only once the sign of the charge's error is certain
_MOST_STEPS = 400
_LEAST_EXPONENT = -500.0  # arithmetic on smaller numbers than this gives is slow, and they add nothing


def balance(w: Array, A: Array, p: Array, mu: Array, nu: Array) -> tuple[Array, Array]:
    """μ and ν from a first guess, or NaN where they were not found. At each point p has both signs, and is never 0."""
    found = np.full((2, mu.size), np.nan)
    points = np.arange(mu.size)
    weighted, contrast = w + np.log(np.abs(p)), A.max() / A.min()
    low, high = np.full((2, mu.size), [[-np.inf], [np.inf]])
    for step in range(_MOST_STEPS):
        (mass, mass_by_mu, mass_by_nu), (charge, charge_by_mu, charge_by_nu) = _errors(weighted, A, p, mu, nu)
        # At ΣAY = 1 the charge rises with ν. Mending the mass cannot change the charge's error by more than this.
        certain = np.abs(charge) > np.abs(mass) * contrast
        low, high = np.where(certain & (charge < 0), nu, low), np.where(certain & (charge > 0), nu, high)
        converged = np.maximum(np.abs(mass), np.abs(charge)) < _TOLERANCE

        slope = np.maximum(charge_by_nu - charge_by_mu * mass_by_nu / mass_by_mu, charge_by_nu / (2 * contrast))
        to_nu = nu - (charge - charge_by_mu * mass / mass_by_mu) / slope
        with np.errstate(invalid="ignore"):
            middle = (low + high) / 2
        inside = (low < to_nu) & (to_nu < high)
        if step >= _BOLD_STEPS:
            # Newton's steps can go back and forth between the ends of the bracket.
            inside &= (np.abs(to_nu - nu) < (high - low) / 2) & certain
        halve = certain & np.isfinite(middle)
        to_nu = np.where(inside | converged, to_nu, np.where(halve, middle, nu))
        mu, nu = mu - (mass + mass_by_nu * (to_nu - nu)) / mass_by_mu, to_nu

        found[:, points[converged]] = mu[converged], nu[converged]
        if converged.all():
            break
        if converged.any():
            going = np.flatnonzero(~converged)
            points, mu, nu, low, high = points[going], mu[going], nu[going], low[going], high[going]
            weighted, p = weighted.take(going, axis=1), p.take(going, axis=1)
    return found[0], found[1]


def _errors(weighted: Array, A: Array, p: Array, mu: Array, nu: Array) -> tuple[tuple[Array, ...], tuple[Array, ...]]:
    """The left sides of the equations for mass and charge, each with its derivatives by μ and ν."""
    exponent = weighted + p * nu
    exponent += A[:, None] * mu
    rich = p > 0
    largest = np.array([np.where(side, exponent, -np.inf).max(axis=0) for side in (rich, ~rich)])
    exponent -= np.where(rich, *largest)
    terms = np.exp(np.maximum(exponent, _LEAST_EXPONENT, out=exponent), out=exponent)  # |p|Y over its side's largest

    powers = np.array([np.ones_like(A), A, A * A])
    sides = terms * rich, terms * ~rich
    charge, charge_by_mu = np.stack([powers[:2] @ side for side in sides], axis=1)
    charge_by_nu = np.array([np.einsum("jn,jn->n", side, p) for side in sides])
    top = largest.max(axis=0)
    scale = np.exp(largest - top) * [[1], [-1]]
    mass, mass_by_mu = powers[1:] @ (sides[0] / p) * scale[0] + powers[1:] @ (sides[1] / p) * scale[1]
    return (
        (top + np.log(mass), mass_by_mu / mass, (charge_by_mu * scale).sum(axis=0) / mass),
        tuple(np.subtract(*of) for of in (largest + np.log(charge), charge_by_mu / charge, charge_by_nu / charge)),
    )
