"""Minimises the free energy over the abundances, and expands the minimum as a series in ln ρ and ln T.

For each nucleon and over kT, the nuclides have f = Σ Y (ln Y − 1 − w) + Φ(S). Each w is independent of the composition,
and Φ is the correction to linear mixing, which depends on a few sums S = Σ qY. At the minimum,

    ln Y = w + μA + νp + λ·q,    ΣAY = 1,    ΣpY = 0,    λ = −∂Φ/∂S,

with p = Z − Y_e A. Newton's method finds the multipliers (μ, ν, λ). The same step, taken on series, then gives them one
more order each time. Since f is stationary, multipliers of order n give it to order 2n + 1.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from eostab.autodiff.taylor import Order, Taylor
from eostab.inputs.arrays import Array
from eostab.physics.equilibrium import mixing
from eostab.physics.equilibrium.balance import balance

YE_ROUNDING = 1e-12  # a nuclide whose Z/A is this near to Y_e has that Y_e
# Such a nuclide gets this p. At an end of the range of Y_e, the others then have abundances of this size.
_HAIR = 1e-60
# In derivatives, a rarer nuclide counts as having this ln Y. Then no sum is zero, and no power of one overflows.
_LEAST_LN_Y = -230.0
_NEGLIGIBLE = 1e-85  # the search does not wait for an element this rare, which that floor would disturb
_TOLERANCE = 1e-6  # in kT, of the last of Newton's steps. The error that it leaves is about its square.
_FIRST_STEP = 2.0  # the longest, in kT. Each may be twice the last, or half of it after an overshoot.
_MOST_STEPS = 200


class Minimum(NamedTuple):
    """The equilibrium at some points, or NaN where it was not found. Only `f` is right to the series' full order."""

    f: Taylor
    abundances: Taylor  # Y as [nuclide, point]
    ln_abundances: Array  # with no floor
    mu: Taylor
    nu: Taylor


@dataclass(frozen=True)
class _Summands:
    """A, p and each q of every nuclide. The q belong to the elements, and are absent without a mixing correction."""

    A: Array  # [nuclide]
    p: Array  # [nuclide, point]
    q: Array  # [sum, element, point]
    members: Array  # [element, nuclide]: 1 where the nuclide is an isotope of the element

    def select(self, points: np.ndarray) -> _Summands:
        return replace(self, p=self.p.take(points, axis=-1), q=self.q.take(points, axis=-1))

    def sums(self, Y: Array) -> Array:
        """ΣAY, ΣpY and each S."""
        by_element = np.einsum("ken,en->kn", self.q, self.members @ Y)
        return np.vstack([self.A @ Y, np.einsum("jn,jn->n", self.p, Y), by_element])

    def potential(self, multipliers: Array) -> Array:
        """μA + νp + λ·q of each nuclide."""
        by_element = np.vstack([multipliers[0], self.mixing_potential(multipliers)])
        potential = np.vstack([self.A, self.members]).T @ by_element
        potential += self.p * multipliers[1]
        return potential

    def mixing_potential(self, multipliers: Array) -> Array:
        """λ·q of each element."""
        return np.einsum("ken,kn->en", self.q, multipliers[2:])

    def inverse_jacobian(self, Y: Array, hessian: Array) -> Array:
        """Of (ΣAY, ΣpY, λ + ∂Φ/∂S) by the multipliers, as [point, multiplier, equation]."""
        # The derivatives of the sums by the multipliers are the sums of products of two summands.
        moments = np.empty((len(self.q) + 2, len(self.q) + 2, Y.shape[1]))
        moments[0] = moments[:, 0] = self.sums(Y * self.A[:, None])
        moments[1] = moments[:, 1] = self.sums(Y * self.p)
        moments[2:, 2:] = np.einsum("ken,len->kln", self.q * (self.members @ Y), self.q)
        jacobian = moments.copy()
        jacobian[2:] = np.einsum("kln,lmn->kmn", hessian, moments[2:]) + np.eye(len(moments))[2:, :, None]
        # Traces make some rows and columns smaller than others by many powers of ten.
        columns = np.einsum("kkn->kn", moments) ** -0.5
        rows = np.vstack([columns[:2], 1 / columns[2:]])
        inverse = np.linalg.inv((jacobian * rows[:, None] * columns).transpose(2, 0, 1))
        return inverse * columns.T[:, :, None] * rows.T[:, None]


def minimise(w: Taylor, Z: Array, A: Array, ye: Array, gamma_e: Taylor | None) -> Minimum:
    """The minimum for `w` as [nuclide, point]. Without `gamma_e`, the electrons' coupling, Φ is left out.

    The nuclides must not all have one Z/A, and Y_e must lie within the range that they span.
    """
    p = Z[:, None] - ye * A[:, None]
    level = np.abs(p) <= YE_ROUNDING * A[:, None]
    p = np.where(level, np.where(((p > 0) & ~level).any(axis=0), -_HAIR, _HAIR), p)
    charges = np.unique(Z[Z > 0])
    summands = _Summands(A, p, np.empty((0, charges.size, ye.size)), 1.0 * (charges[:, None] == Z))

    multipliers = np.array(balance(w.value, A, p, (-w.value / A[:, None]).min(axis=0), np.zeros(ye.size)))
    Y = _abundances(w.value + summands.potential(multipliers))
    if gamma_e is None or charges.size == 1:
        inverse = summands.inverse_jacobian(Y, np.empty((0, 0, ye.size)))
        return _expand(w, summands, multipliers, inverse, None)

    centre = np.rint(ye / (summands.members @ Y).sum(axis=0))
    summands = replace(summands, q=mixing.summands(charges, centre))
    multipliers = np.vstack([multipliers, np.zeros((mixing.SUMS, ye.size))])
    inverse = _include_mixing(w.value, summands, multipliers, Y, centre, gamma_e.value)
    return _expand(w, summands, multipliers, inverse, (centre, gamma_e))


def _abundances(ln_Y: Array) -> Array:
    return np.exp(np.maximum(ln_Y, _LEAST_LN_Y))


def _include_mixing(
    w: Array, summands: _Summands, multipliers: Array, Y: Array, centre: Array, gamma_e: Array
) -> Array:
    """Take the multipliers, in place, from the minimum without Φ to that with it. Returns the inverse Jacobian."""
    inverses = np.empty((centre.size, len(multipliers), len(multipliers)))
    points, last_move = np.arange(centre.size), np.zeros((1, 1))
    for count in range(_MOST_STEPS):
        own = multipliers[:, points]
        gradient, hessian = mixing.gradient_and_hessian(summands.sums(Y)[2:], centre[points], gamma_e[points])
        inverses[points] = inverse = summands.inverse_jacobian(Y, hessian)
        # Φ can make f concave for a few heavy nuclei in a dense gas of light ones. One eigenvalue of the Jacobian is
        # then negative while the rest stay near 1, and Newton's step would go uphill. A weaker Hessian flips it.
        eigenvalue = 1 / np.linalg.det(inverse[:, 2:, 2:])
        if (eigenvalue < 0).any():
            flipped = eigenvalue.clip(-1, 0)
            inverse = summands.inverse_jacobian(Y, hessian * (1 + flipped) / (1 - flipped))
        step = -np.einsum("nkl,ln->kn", inverse[:, :, 2:], own[2:] + gradient)
        move = summands.mixing_potential(step)
        overshot = (move * last_move).sum(axis=0) < 0
        longest = np.where(overshot, 0.5, 2) * np.abs(last_move).max(axis=0) if count else _FIRST_STEP
        share = longest / np.maximum(np.abs(move).max(axis=0), longest)
        multipliers[:, points] = own = own + step * share

        going = np.flatnonzero(((np.abs(move) > _TOLERANCE) & (summands.members @ Y > _NEGLIGIBLE)).any(axis=0))
        if not going.size:
            return inverses
        last_move = (move * share)[:, going]
        if going.size < points.size:
            points, own, w, summands = points[going], own[:, going], w.take(going, axis=-1), summands.select(going)
        mixed = w + summands.members.T @ summands.mixing_potential(own)
        multipliers[:2, points] = own[:2] = balance(mixed, summands.A, summands.p, own[0], own[1])
        Y = _abundances(w + summands.potential(own))
    multipliers[:, points] = np.nan
    return inverses


def _expand(
    w: Taylor, summands: _Summands, values: Array, inverse: Array, mixed: tuple[Array, Taylor] | None
) -> Minimum:
    """The series about a minimum at which the multipliers have these values."""
    ln_Y = w.value + summands.potential(values)
    floored = np.maximum(ln_Y, _LEAST_LN_Y)
    changes = Taylor({}, w.order)  # of the multipliers

    def abundances(order: Order) -> Taylor:
        exponent = w.truncated(order) + changes.map(summands.potential)
        return Taylor(exponent.terms | {0: floored}, order).exp()

    for degree in range(1, w.order.total // 2 + 1):
        order = Order(min(w.order.x, degree), min(w.order.y, degree), degree)
        errors = abundances(order).map(summands.sums)
        if mixed:
            slopes = mixing.gradient(errors.map(_of_mixing), mixed[0], mixed[1].truncated(order))
            slopes += changes.map(_of_mixing)
            errors = Taylor({key: np.vstack([c[:2], slopes.terms[key]]) for key, c in errors.terms.items()}, order)
        changes -= Taylor({key: np.einsum("nkl,ln->kn", inverse, c) for key, c in errors.terms.items() if key}, order)

    Y, multipliers = abundances(w.order), changes + Taylor({0: values}, w.order)
    mu, nu = (multipliers.map(partial(np.take, indices=k, axis=0)) for k in range(2))
    f = mu - Y.map(_total)
    if mixed:
        S = Y.map(summands.sums).map(_of_mixing)
        f += (multipliers.map(_of_mixing) * S).map(_total) + mixing.correction(S, *mixed)
    return Minimum(f, Y, ln_Y, mu, nu)


def _of_mixing(rows: Array) -> Array:
    return rows[2:]


def _total(rows: Array) -> Array:
    return rows.sum(axis=0)
