"""Integrals over the Fermi distributions of electrons and positrons, for η below 40.

Energies are in m_e c² and momenta in m_e c; τ = kT, x = (kinetic energy)/τ, η = (μ − 1)/τ and ψ = μ/τ.
Densities are in units of (m_e c/ħ)³/(3π²), in which the net density is p_F³ and P/kT = ∫ p³ (occupation) dx.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from eostab.autodiff.taylor import Order, Taylor, by_case, polynomial
from eostab.errors import EostabError
from eostab.physics.quadrature import fermi_rule, rule_number

# Positrons count where their occupation is within this many e-folds of the electrons'.
_POSITRON_RANGE = 38.0
_GUESS_ERROR = 0.3  # the rule is chosen for an η this far above its estimate, which is good to about 0.1
_BLOCK = 32_000  # nodes × points in one pass, so that the working arrays stay in cache
_HALLEY = Order(3, 0, 3)  # Halley's method takes two derivatives of the density, and so three of the pressure


def free_energy(density: Taylor, tau: Taylor, pairs: bool) -> Taylor:
    """F/(NkT) = η − P/(nkT) per net electron. With `pairs`, P leaves out the pressure at zero net charge."""
    eta = _estimate_eta(density.value, tau.value)
    positrons = pairs & (eta + np.minimum(eta, 0) + 2 / tau.value < _POSITRON_RANGE)
    psi = np.arcsinh(np.exp(np.where(positrons, eta + 1 / tau.value, 0)) / 2)  # as for Boltzmann pairs
    eta = np.where(positrons, psi - 1 / tau.value, eta)
    start = Taylor({0: np.where(positrons, psi, eta)}, tau.order)

    def one_case(case: int, density: Taylor, tau: Taylor, start: Taylor) -> Taylor:
        rule, with_positrons = divmod(int(case), 2)
        solve = partial(_legendre_transform, rule, _pair_pressure if with_positrons else _electron_pressure)
        f = _in_blocks(rule, solve, density, tau, start)
        if with_positrons:
            return f - 1 / tau
        return f + neutral_pair_pressure(tau) / density if pairs else f

    return by_case(2 * rule_number(eta + _GUESS_ERROR, tau.value) + positrons, one_case, density, tau, start)


def neutral_pair_pressure(tau: Taylor) -> Taylor:
    """P/kT of electrons and positrons at μ = 0."""
    return 2 * _sparse_gas(_momentum_cubed, -1 / tau, tau)


def positron_density(eta: Taylor, tau: Taylor) -> Taylor:
    """The density of positrons beside electrons of degeneracy η."""

    def states(x: np.ndarray, tau: Taylor) -> Taylor:
        return 3 * tau * (1 + tau * x) * (tau * x * (2 + tau * x)).sqrt()

    return _sparse_gas(states, -eta - 2 / tau, tau)


def _sparse_gas(weight: Callable[[np.ndarray, Taylor], Taylor], eta: Taylor, tau: Taylor) -> Taylor:
    """∫ weight(x, τ) dx/(exp(x − η) + 1) for η ≤ 0, taken as zero below η = −200."""

    def integrate(rule: int, eta: Taylor, tau: Taylor) -> Taylor:
        x, dx = fermi_rule(rule)
        return _sum_nodes(weight(x, tau) * dx / ((-eta).exp() * np.exp(x) + 1))

    def one_case(rule: int, eta: Taylor, tau: Taylor) -> Taylor:
        return Taylor({0: 0.0}, tau.order) if rule < 0 else _in_blocks(rule, partial(integrate, rule), eta, tau)

    return by_case(np.where(eta.value > -200, rule_number(np.minimum(eta.value, 0), tau.value), -1), one_case, eta, tau)


def _estimate_eta(density: Any, tau: Any) -> Any:
    """η without positrons, to about 0.1: the virial or the Sommerfeld expansion, whichever is closer.

    The numbers 1.365, 0.125, 0.229 and 3 join the slow and the fast electrons' limits of the virial expansion. They
    affect only how soon the solution converges.
    """
    fugacity = density / (3 * np.sqrt(np.pi / 2) * (tau * (1 + 1.365 * tau)) ** 1.5)
    virial = np.log(fugacity) + (0.125 + 0.229 / (1 + 3 * tau)) * fugacity
    p2 = np.cbrt(density) ** 2
    lorentz = np.sqrt(1 + p2)
    fermi_level = p2 / ((1 + lorentz) * tau)
    sommerfeld = fermi_level - np.pi**2 / 6 * tau * (1 + 2 * p2) / (p2 * lorentz)
    return np.where(fermi_level < 3, virial, sommerfeld)


# Each of the two pressures takes the nodes and τ, does what does not depend on the chemical potential, and returns
# P/kT as a function of that potential: η without positrons, and with them ψ, which is tiny in thin hot gas.
_Pressure = Callable[[Taylor], Taylor]


def _electron_pressure(x: np.ndarray, dx: np.ndarray, tau: Taylor) -> _Pressure:
    weight = _momentum_cubed(x, tau) * dx
    boltzmann = np.exp(x)
    return lambda eta: _sum_nodes(_like(eta, weight) * (1 / ((-eta).exp() * boltzmann + 1)))


def _pair_pressure(x: np.ndarray, dx: np.ndarray, tau: Taylor) -> _Pressure:
    """With E = x + 1/τ, the occupations less those at ψ = 0 are tanh(E/2) (cosh ψ − 1)/(cosh E + cosh ψ)."""
    growth, decay = (1 / tau).exp() * np.exp(x), (-1 / tau).exp() * np.exp(-x)
    weight = _momentum_cubed(x, tau) * dx * ((1 - decay) / (1 + decay))
    two_cosh_plus_two = growth + decay + 2

    def pressure(psi: Taylor) -> Taylor:
        two_cosh_minus_two = -psi.expm1() * (-psi).expm1()
        return two_cosh_minus_two * _sum_nodes(
            _like(psi, weight) / (two_cosh_minus_two + _like(psi, two_cosh_plus_two))
        )

    return pressure


def _legendre_transform(
    rule: int, prepare: Callable[..., _Pressure], density: Taylor, tau: Taylor, start: Taylor
) -> Taylor:
    """y − Π(y)/n at the potential y where ∂Π/∂y = n, with Π = P/kT."""
    order = density.order
    degree = max(order.total, 2)
    local = Order(degree, order.y, degree)  # in (y, ln T)
    pressure = prepare(*fermi_rule(rule), tau.truncated(local))
    y = _solve_potential(pressure, density.value, start.value, relative=prepare is _pair_pressure)

    expansion = pressure(Taylor.from_powers({(0, 0): y, (1, 0): 1.0}, local))
    coefficients = [expansion.x_coefficient(i, order) for i in range(degree + 1)]
    slopes = [i * coefficient for i, coefficient in enumerate(coefficients) if i]
    # F is stationary in y, so a step that is right to half the degree makes F right to the whole degree.
    step = (density - slopes[0]) / slopes[1].value
    for _ in range(degree // 2 - 1):
        step = step + (density - polynomial(step, slopes)) / slopes[1].value
    return y + step - polynomial(step, coefficients) / density


def _solve_potential(pressure: _Pressure, density: Any, y: Any, relative: bool) -> Any:
    """Halley's method. It converges cubically, so that a step under 1e-4 leaves an error under 1e-13."""
    for _ in range(20):
        series = pressure(Taylor.from_powers({(0, 0): y, (1, 0): 1.0}, _HALLEY))
        newton = (density - series.derivative(1, 0)) / series.derivative(2, 0)
        step = newton / (1 + newton * series.derivative(3, 0) / (2 * series.derivative(2, 0)))
        y = y + step
        if (np.abs(step) < 1e-4 * (np.minimum(y, 1) if relative else 1)).all():
            return y
    raise EostabError("the electrons' chemical potential did not converge")


def _momentum_cubed(x: np.ndarray, tau: Taylor) -> Taylor:
    squared = tau * (2 * x) + tau**2 * x**2
    return squared * squared.sqrt()


def _like(model: Taylor, series: Taylor) -> Taylor:
    return series.truncated(model.order)


def _sum_nodes(integrand: Taylor) -> Taylor:
    return integrand.map(lambda c: c.sum(axis=0))


def _in_blocks(rule: int, function: Callable[..., Taylor], *arguments: Taylor) -> Taylor:
    """`function` on flat blocks of points, which leaves the first axis free for the rule's nodes."""
    shape = np.broadcast_shapes(*(np.shape(argument.value) for argument in arguments))
    flat = [argument.map(lambda c: np.broadcast_to(c, shape).ravel()) for argument in arguments]
    size = flat[0].value.size
    length = max(_BLOCK // len(fermi_rule(rule)[0]), 1)
    parts = [
        function(*(argument.map(lambda c, first=first: c[first : first + length]) for argument in flat))  # type: ignore[misc]
        for first in range(0, size, length)
    ]
    joined = {key: np.concatenate([part.terms[key] for part in parts]).reshape(shape) for key in parts[0].terms}
    return Taylor(joined, parts[0].order)
