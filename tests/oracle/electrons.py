"""The ideal gas of electrons and positrons, by quadrature of the Fermi integrals.

Inside this file m_e = c = ħ = k = 1. τ is the temperature, and η = (μ − m_e c²)/kT.
"""

from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from mpmath.calculus.quadrature import GaussLegendre

from oracle.arithmetic import mp, ratio
from oracle.constants import BOLTZMANN, ELECTRON_MASS, HBAR, LIGHT_SPEED

# Degree 4 is mpmath's rule of 24 points; 270 bits are 81 digits.
GAUSS_RULE = GaussLegendre(mp).calc_nodes(4, 270)
# The panels' edges, in kT from the Fermi surface. Past the last, the occupation is 0 or 1 to within e⁻¹¹⁰.
PANEL_EDGES = (0, 2, 4, 7, 11, 16, 24, 34, 48, 64, 84, 110)
# Positrons are left out where their η is below this.
NO_POSITRONS = -400
DENSITY_TOLERANCE = mp.mpf("1e-34")


class Integrals(NamedTuple):
    """Per volume, for one kind of particle. E is the kinetic energy."""

    n: Any = 0
    pressure: Any = 0
    energy: Any = 0
    slope: Any = 0  # ∂n/∂η
    slope_E: Any = 0  # the same integral, weighted by E
    slope_E2: Any = 0  # and by E²


class ElectronGas(NamedTuple):
    """Per volume, in cgs. The fields are the columns of electrons.csv."""

    pressure: Any
    energy_density: Any
    entropy_density: Any
    cv_density: Any
    dP_dlnrho: Any
    dP_dlnT: Any
    eta: Any


def panels(eta, tau):
    """Intervals of z = √(E/τ), in which the integrands are smooth at E = 0."""
    surface = max(eta, 0)
    energies = (surface + sign * offset for offset in PANEL_EDGES for sign in (1, -1))
    edges = {mp.sqrt(energy) for energy in energies if energy > 0}
    # The momentum has a branch point at E = −2, so the panels must be short near zero.
    lowest = min(edges)
    while lowest**2 * tau > 0.5 or lowest > 1:
        lowest /= 2
        edges.add(lowest)
    return pairwise(sorted(edges | {mp.mpf(0)}))


def fermi_integrals(eta, tau):
    sums = [mp.mpf(0)] * len(Integrals._fields)
    for start, end in panels(eta, tau):
        for node, weight in GAUSS_RULE:
            z = (start + end + (end - start) * node) / 2
            E = z * z * tau
            p, boltzmann = mp.sqrt(E * (2 + E)), mp.exp(z * z - eta)
            dn = weight * (end - start) * z * tau * p * (1 + E) / (1 + boltzmann)
            slope = dn * boltzmann / (1 + boltzmann)
            parts = dn, dn * p * p / (3 + 3 * E), dn * E, slope, slope * E, slope * E * E
            sums = [total + part for total, part in zip(sums, parts, strict=True)]
    return Integrals(*(total / mp.pi**2 for total in sums))


def first_guess(n, tau, pairs):
    """η of a degenerate gas, a Boltzmann gas or a nearly neutral gas of pairs, whichever applies."""
    degenerate = (mp.sqrt(1 + (3 * mp.pi**2 * n) ** ratio(2, 3)) - 1) / tau
    eta = degenerate if degenerate > 2 else mp.log(n / fermi_integrals(-30, tau).n) - 30
    if pairs and eta < 1 - 1 / tau:
        return mp.asinh(n / (2 * fermi_integrals(-1 / tau, tau).slope)) - 1 / tau
    return eta


def solve(n, tau, pairs):
    """η, and the integrals of electrons and positrons, at net density n. This is Newton's method on ln n."""
    eta = first_guess(n, tau, pairs)
    for _ in range(60):
        positron_eta = -eta - 2 / tau
        minus = fermi_integrals(eta, tau)
        plus = fermi_integrals(positron_eta, tau) if pairs and positron_eta > NO_POSITRONS else Integrals()
        net = minus.n - plus.n
        if abs(net - n) < n * DENSITY_TOLERANCE:
            return eta, minus, plus
        eta += mp.log(n / net) * net / (minus.slope + plus.slope)
    raise ArithmeticError(f"no chemical potential found for n = {n}, τ = {tau}")


@cache
def electron_gas(n_e, T, pairs=True):
    """For n_e net electrons per cm³ at T kelvin. Each pair's energy includes 2 m_e c²."""
    rest_energy, volume = ELECTRON_MASS * LIGHT_SPEED**2, (HBAR / (ELECTRON_MASS * LIGHT_SPEED)) ** 3
    n, tau = n_e * volume, BOLTZMANN * T / rest_energy
    eta, minus, plus = solve(n, tau, pairs)
    P, u = minus.pressure + plus.pressure, minus.energy + plus.energy + 2 * plus.n
    # The variance of the net number, its covariance with the energy, and the energy's variance. A positron counts −1
    # towards the number and E + 2 towards the energy.
    number = minus.slope + plus.slope
    mixed = minus.slope_E - plus.slope_E - 2 * plus.slope
    energy = minus.slope_E2 + plus.slope_E2 + 4 * plus.slope_E + 4 * plus.slope
    energy_unit, entropy_unit = rest_energy / volume, BOLTZMANN / volume
    return ElectronGas(
        pressure=P * energy_unit,
        energy_density=u * energy_unit,
        entropy_density=((u + P) / tau - eta * n) * entropy_unit,
        cv_density=(energy - mixed**2 / number) / tau**2 * entropy_unit,
        dP_dlnrho=n * n * tau / number * energy_unit,
        dP_dlnT=(u + P - n * mixed / number) * energy_unit,
        eta=eta,
    )
