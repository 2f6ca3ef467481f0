"""The exact phonon spectrum of the Coulomb crystal, by Ewald's sums: a check that shares nothing with eostab.theory."""

from functools import cache
from itertools import product

import numpy as np
from scipy.special import erfc

_CELLS = {"bcc": [[-1, 1, 1], [1, -1, 1], [1, 1, -1]], "fcc": [[0, 1, 1], [1, 0, 1], [1, 1, 0]]}
# The triangles on the unit sphere that the cubic symmetry repeats, cut so that one face of the zone closes each.
_WEDGES = {
    "bcc": [[(1, 0, 0), (0.5, 0.5, 0), (0.5, 0.5, 0.5)]],
    "fcc": [
        [(1, 0, 0), (1, 0.25, 0.25), (1, 0.5, 0)],
        [(0.5, 0.5, 0.5), (1, 0.25, 0.25), (1, 0.5, 0)],
        [(0.5, 0.5, 0.5), (0.75, 0.75, 0), (1, 0.5, 0)],
    ],
}
_SPLIT = 1.1


def lattice_vectors(lattice, reach):
    """The direct and the reciprocal vectors but zero, in ion-sphere radii, with indices up to `reach`."""
    cell = np.array(_CELLS[lattice], dtype=float)
    cell *= (4 * np.pi / 3 / abs(np.linalg.det(cell))) ** (1 / 3)
    indices = np.array([index for index in product(range(-reach, reach + 1), repeat=3) if any(index)])
    return indices @ cell, indices @ (2 * np.pi * np.linalg.inv(cell).T)


def madelung_constant(lattice):
    r, g = (np.linalg.norm(vectors, axis=1) for vectors in lattice_vectors(lattice, 5))
    sums = np.sum(erfc(_SPLIT * r) / r) + 3 * np.sum(np.exp(-(g**2) / (4 * _SPLIT**2)) / g**2)
    return _SPLIT / np.sqrt(np.pi) + 3 / (8 * _SPLIT**2) - sums / 2


@cache
def spectrum(lattice):
    """ω/ω_p of the modes, and the weights that average over them."""
    direct, reciprocal = lattice_vectors(lattice, 4)
    side = 2 * np.abs(direct[:, 0])[np.abs(direct[:, 0]) > 1e-9].min()
    nodes, weights = np.polynomial.legendre.leggauss(14)
    s, t, v = (axis.reshape(-1, 1) for axis in np.meshgrid(*[(nodes + 1) / 2] * 3, indexing="ij"))
    cube = np.einsum("i,j,k", weights, weights, weights).ravel() * (s**2 * t).ravel()
    wedges = 2 * np.pi / side * np.array(_WEDGES[lattice])
    q = np.concatenate([s * (a + t * (b - a + v * (c - b))) for a, b, c in wedges])
    weight = np.concatenate([cube * abs(np.linalg.det(wedge)) for wedge in wedges])

    direct = direct[np.linalg.norm(direct, axis=1) < 5.5]
    reciprocal = reciprocal[np.linalg.norm(reciprocal, axis=1) < 14]
    r = np.linalg.norm(direct, axis=1)[:, None, None]
    gauss = 2 * _SPLIT / np.sqrt(np.pi) * np.exp(-((_SPLIT * r) ** 2))
    isotropic = erfc(_SPLIT * r) / r**3 + gauss / r**2
    dyads = direct[:, :, None] * direct[:, None, :] / r**2
    springs = (3 * isotropic + 2 * _SPLIT**2 * gauss) * dyads - isotropic * np.eye(3)

    def long_range(k):
        squares = np.sum(k**2, axis=-1, keepdims=True)
        return np.swapaxes(k * np.exp(-squares / (4 * _SPLIT**2)) / squares, -1, -2) @ k

    matrix = np.tensordot(1 - np.cos(q @ direct.T), springs, 1) / 3
    matrix += long_range(q[:, None] + np.vstack([reciprocal, np.zeros(3)])) - long_range(reciprocal)
    return np.sqrt(np.linalg.eigvalsh(matrix)).ravel(), np.repeat(weight, 3) / (3 * weight.sum())


def moment(lattice, power):
    frequencies, weights = spectrum(lattice)
    return weights @ frequencies**power


def exact_displacement(lattice, coupling, eta):
    """(r_T/a)², averaged over the spectrum."""
    frequencies, weights = spectrum(lattice)
    return eta / coupling * (0.5 / np.tanh(np.multiply.outer(eta, frequencies) / 2) @ (weights / frequencies))
