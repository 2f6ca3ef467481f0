"""Sums over the reciprocal lattices of the bcc and fcc crystals. Lengths are in ion-sphere radii."""

from functools import lru_cache
from math import isqrt
from typing import NamedTuple

import numpy as np
from scipy.special import erfc

from eostab.inputs.arrays import Array
from eostab.theory.quadrature import edges_around, edges_to_infinity, panels

BRILLOUIN_RADIUS = (9 * np.pi / 2) ** (1 / 3)  # q_BZ a

_IONS_IN_CUBE = {"bcc": 2, "fcc": 4}
# h² + k² + l² modulo 4 of the reflections that exist: h + k + l even for bcc; all even or all odd for fcc.
_ALLOWED_REMAINDERS = {"bcc": (0, 2), "fcc": (0, 3)}

# By Poisson's formula a hand-over of width σ errs by about exp(−σ²d²/4), with d = 1.76 between neighbours: 3e-17.
HANDOVER_WIDTH = 7.0


class BraggRule(NamedTuple):
    """A rule for ∫ S(k) g(k) dk: the near Bragg peaks one by one, handing over smoothly to their mean, which is 1.

    A sum over all peaks is `peak_weights @ g(peaks) + (weights * (1 - resolved)) @ g(nodes)`.
    """

    peaks: Array
    peak_weights: Array
    nodes: Array
    weights: Array
    resolved: Array  # the share of the peaks near each node that are summed one by one


def shells(lattice: str, largest: float) -> tuple[Array, Array]:
    """The lengths G of the reciprocal vectors in 0 < G ≤ `largest`, and each shell's area in S(k), 3π count/(2G²)."""
    unit = 2 * np.pi / (4 * np.pi / 3 * _IONS_IN_CUBE[lattice]) ** (1 / 3)
    size = int((largest / unit) ** 2) + 2
    counts = np.zeros(size)
    counts[0] = 1
    for _axis in range(3):
        before = counts.copy()
        for index in range(1, isqrt(size - 1) + 1):
            counts[index**2 :] += 2 * before[: size - index**2]
    squares = np.arange(size)
    lengths = unit * np.sqrt(squares)
    present = (counts > 0) & (squares > 0) & (lengths <= largest) & np.isin(squares % 4, _ALLOWED_REMAINDERS[lattice])
    return lengths[present], 1.5 * np.pi * counts[present] / lengths[present] ** 2


@lru_cache(maxsize=128)
def bragg_rule(lattice: str, step: float, kink: float, width: float = HANDOVER_WIDTH) -> BraggRule:
    """The rule for an integrand that is smooth but for a step at `step` and a weak singularity at `kink`."""
    middle, end = kink + 6 * width, kink + 12 * width
    peaks, areas = shells(lattice, end)
    towards_zero = step * 2.0 ** -np.arange(8)
    evenly = np.arange(0, end, 3.0)
    nodes, weights = panels(np.concatenate([towards_zero, evenly, edges_around(kink), edges_to_infinity(end)]))
    return BraggRule(
        peaks, areas * erfc((peaks - middle) / width) / 2, nodes, weights, erfc((nodes - middle) / width) / 2
    )
