"""The terms that belong to a mixture as a whole, as F/(N_i kT)."""

from itertools import combinations

from oracle.arithmetic import mp, ratio
from oracle.composition import mean


def ideal_mixing(ions):
    """The ideal entropy of mixing at fixed electron density."""
    mean_Z = mean(ions, lambda Z: Z)
    return sum(ion.x * mp.log(ion.x * ion.Z / mean_Z) for ion in ions)


def liquid_mixing(gamma_e, ions):
    """The liquid's departure from linear mixing: Potekhin, Chabrier & Rogers (2009), as updated."""
    if len({ion.Z for ion in ions}) == 1:
        return 0
    mean_Z, mean_Z2 = mean(ions, lambda Z: Z), mean(ions, lambda Z: Z * Z)
    delta = mean(ions, lambda Z: Z * (Z + 1) ** 1.5) - mp.sqrt((mean_Z2 + mean_Z) ** 3 / mean_Z)
    epsilon, D = delta / mean(ions, lambda Z: Z**2.5), mean_Z2 / mean_Z**2
    beta = D**-0.2
    u = (2.6 * epsilon + 14 * epsilon**3) / (1 - beta) * (gamma_e * mean(ions, lambda Z: Z ** ratio(5, 3))) ** beta
    return delta * gamma_e**1.5 / (mp.sqrt(3) * (1 + u) * (1 + 0.0117 * D * D * u) ** (1.5 / beta - 1))


def authors_pair(R, y):
    """As in eos17.f and eos22.f."""
    v = y / R + (1 - 1 / R) * y**R
    return 0.012 * (1 - R**-2) * (1 - y + y * R ** ratio(5, 3)) * v * (1 - v) / (y * (1 - y))


def ogata_pair(R, y):
    """Ogata et al. (1993), in the form and by the attribution of MESA's Skye."""
    excess, root = R - 1, mp.sqrt(y)
    C = 0.05 * excess**2 / ((1 + 0.64 * excess) * (1 + 0.5 * excess**2))
    return C / (1 + 27 * excess / (1 + 0.1 * excess) * root * (root - 0.3) * (root - 0.7) * (root - 1))


def solid_mixing(gamma_e, ions, rule):
    """The crystal's departure: Σ x_i x_j Γ_i g(R, y) over charges Z_i < Z_j, with R = Z_j/Z_i, y = x_j/(x_i + x_j)."""
    pair = ogata_pair if rule == "ogata" else authors_pair
    by_charge = {Z: sum(ion.x for ion in ions if ion.Z == Z) for Z in sorted({ion.Z for ion in ions})}
    return gamma_e * sum(
        x_i * x_j * Z_i ** ratio(5, 3) * pair(Z_j / Z_i, x_j / (x_i + x_j))
        for (Z_i, x_i), (Z_j, x_j) in combinations(by_charge.items(), 2)
    )
