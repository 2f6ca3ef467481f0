"""What the independent readers of both kinds of table share. It follows docs/reference/file-format.md."""

import numpy as np
from numpy.polynomial import Polynomial

BOLTZMANN, ATOMIC_MASS, PLANCK = 1.380649e-16, 1.66053906660e-24, 6.62607015e-27
CHARGE_SQUARED = 7.2973525693e-3 * PLANCK * 2.99792458e10 / (2 * np.pi)
# An imaginary step gives a first derivative without a subtraction.
IMAGINARY_STEP = 1e-30j
BASIS = {
    3: [[1, 0, -3, 2], [0, 1, -2, 1], [0]],
    5: [[1, 0, 0, -10, 15, -6], [0, 1, 0, -6, 8, -3], [0, 0, 0.5, -1.5, 1.5, -0.5]],
}


def coulomb_temperature(rho_ye):
    """Γ_e T."""
    return CHARGE_SQUARED / BOLTZMANN * (4 * np.pi * rho_ye / (3 * ATOMIC_MASS)) ** (1 / 3)


def melting_coupling(data, Z, Y):
    a = data.get("melting_rise", 0) * ((Z**2 @ Y) * Y.sum() / (Z @ Y) ** 2 - 1)
    return data["gamma_melt"] * (1 + a / np.sqrt(1 + 4 * a**2))


def band(data, T, T_melt):
    """w B(−|u|), which F loses times the latent heat. A complex T or T_melt carries a derivative."""
    width = data.get("melting_width", 0)
    if not abs((T / T_melt).real - 1) < width:
        return 0
    u = (T / T_melt - 1) / width
    u = -u if u.real > 0 else u
    return width * (5 / 32 + u / 2 + 15 / 16 * (u**2 / 2 - u**4 / 6 + u**6 / 30))


def cell_of(nodes, x):
    return int(np.clip(np.searchsorted(nodes, np.real(x), "right") - 1, 0, len(nodes) - 2))


def hermite(nodes, x, order):
    """The two nodes around x, and the weights [derivative wanted, node, derivative stored]."""
    left = cell_of(nodes, x)
    h = nodes[left + 1] - nodes[left]
    u = (x - nodes[left]) / h
    weights = np.empty((3, 2, 3), type(u))
    for wanted, stored in np.ndindex(3, 3):
        basis = Polynomial(BASIS[order][stored]).deriv(wanted)
        weights[wanted, :, stored] = basis(u), (-1) ** (stored + wanted) * basis(1 - u)
        weights[wanted, :, stored] *= h ** (stored - wanted)
    return slice(left, left + 2), weights
