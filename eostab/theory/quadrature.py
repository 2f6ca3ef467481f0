"""Gauss-Legendre rules for integrals over the wave number."""

import numpy as np
from numpy.typing import ArrayLike

from eostab.inputs.arrays import Array

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def panels(edges: ArrayLike) -> tuple[Array, Array]:
    """Nodes and weights for an integrand that is smooth between each edge and the next."""
    ordered = np.unique(np.asarray(edges, dtype=float))
    half_widths = np.diff(ordered)[:, None] / 2
    return (ordered[:-1, None] + half_widths * (1 + _NODES)).ravel(), (half_widths * _WEIGHTS).ravel()


def edges_around(kink: float) -> Array:
    """Edges that close in on a weak singularity from both sides."""
    offsets = 3.0 ** -np.arange(1, 11)
    return kink * np.concatenate([1 - offsets, [1], 1 + offsets])


def edges_to_infinity(start: float) -> Array:
    """Edges that leave out 1e-15 of the integral of k⁻⁴ from `start`."""
    return start * 2.0 ** np.arange(18)
