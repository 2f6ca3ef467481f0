"""The columns of a Helmholtz table by finite differences in 220-digit arithmetic. It shares only constants with eostab.

Energies are in m_e c² and include the rest mass; densities are in units of (m_e c/ħ)³/(3π²).
"""

from decimal import Decimal, localcontext
from functools import cache
from itertools import pairwise

import mpmath
import numpy as np

from eostab.constants import ATOMIC_MASS, BOLTZMANN, COMPTON_LENGTH, ELECTRON_REST_ENERGY

REST_ENERGY = Decimal(ELECTRON_REST_ENERGY)
DENSITY_UNIT = Decimal(1 / (3 * np.pi**2 * COMPTON_LENGTH**3))
STEP = Decimal("1e-12")
STENCILS = ({0: 1}, {-1: Decimal("-0.5"), 1: Decimal("0.5")}, {-1: 1, 0: -2, 1: 1})
F_COLUMNS = ((0, 0), (1, 0), (0, 1), (2, 0), (0, 2), (1, 1), (2, 1), (1, 2), (2, 2))
Q_COLUMNS = ((0, 0), (1, 0), (0, 1), (1, 1))
SOMMERFELD = [Decimal(float(2 * mpmath.altzeta(2 * k))) for k in range(9)]


def sommerfeld_gas(mu, tau):
    """Net density, its slope in μ, pressure and total density, for η above 100."""
    p = (mu * mu - 1).sqrt()
    n = [p**3, 3 * mu * p]  # derivatives of the cold density in μ
    for k in range(1, 2 * len(SOMMERFELD)):
        n.append(((3 - 2 * k) * mu * n[k] + k * (4 - k) * n[k - 1]) / p**2)
    cold_pressure = (mu * p * (2 * p * p - 3) + 3 * (mu + p).ln()) / 8
    net, slope, pressure = (
        sum(c * tau ** (2 * k) * derivatives[2 * k] for k, c in enumerate(SOMMERFELD))
        for derivatives in (n, n[1:], [cold_pressure, *n])
    )
    return net, slope, pressure, net


def summed_gas(eta, tau):
    """The same by Gauss-Legendre panels in momentum, placed for a state near (η, τ)."""
    kinetic = tau * (max(eta, 0) + np.array([-64.0, -32, -16, -8, -4, 0, 4, 8, 16, 32, 64]))
    edges = list(np.sqrt(kinetic[kinetic > 0] * (2 + kinetic[kinetic > 0])))
    edges = [0, *(edges[0] / 4.0 ** np.arange(7, 0, -1)), *edges] if tau > 0.01 else [0, edges[0] / 2, *edges]
    x, w = np.polynomial.legendre.leggauss(20)
    p = np.array([Decimal(a + (b - a) * (u + 1) / 2) for a, b in pairwise(edges) for u in x])
    states = 3 * p * p * np.array([Decimal((b - a) * v / 2) for a, b in pairwise(edges) for v in w])
    energy = np.sqrt(1 + p * p)
    momentum_flux = states * p * p / (3 * energy)

    @cache
    def boltzmann(tau):
        # The factors depend on τ smoothly, and 70 digits of that outlast two differences.
        with localcontext(prec=70):
            return np.exp(energy / tau)

    def gas(mu, tau):
        z = (mu / tau).exp()
        minus, plus = z / (boltzmann(tau) + z), 1 / (boltzmann(tau) * z + 1)
        slope = states @ (minus * (1 - minus) + plus * (1 - plus)) / tau
        return states @ (minus - plus), slope, momentum_flux @ (minus + plus), states @ (minus + plus)

    return gas


def exact_blocks(d, T, eta):
    """The four lines of the node at d (g/cm³) and T (K). `eta` need only be within about 0.1 of the truth."""
    with localcontext(prec=220, Emax=10**15, Emin=-(10**15)):
        d, T = Decimal(d), Decimal(T)
        n0, tau0 = d / Decimal(ATOMIC_MASS) / DENSITY_UNIT, T * Decimal(BOLTZMANN) / REST_ENERGY
        gas = sommerfeld_gas if eta > 100 else summed_gas(eta, float(tau0))
        per_gram = REST_ENERGY / Decimal(ATOMIC_MASS)
        mu, values = 1 + Decimal(eta) * tau0, {}
        for j in (-1, 0, 1):
            for i in (-1, 0, 1):
                n, tau = n0 * (1 + i * STEP), tau0 * (1 + j * STEP)
                while abs((state := gas(mu, tau))[0] / n - 1) > Decimal("1e-90"):
                    mu += (n - state[0]) / state[1]
                _, slope, pressure, total = state
                f, dP_dd = (mu - 1 - pressure / n) * per_gram, n / slope * per_gram
                values[i, j] = f, dP_dd, (mu - 1) / tau, total * DENSITY_UNIT

        def derivative(block, m, k):
            total = sum(a * b * values[i, j][block] for i, a in STENCILS[m].items() for j, b in STENCILS[k].items())
            return float(total / ((STEP * d) ** m * (STEP * T) ** k))

        return [np.array([derivative(b, *mk) for mk in (Q_COLUMNS if b else F_COLUMNS)]) for b in range(4)]
