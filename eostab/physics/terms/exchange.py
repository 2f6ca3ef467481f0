"""Exchange and correlation of the electrons. Each public function gives F/(N_e kT)."""

from math import pi, prod
from typing import Any

from eostab.autodiff.cold_thermal import ColdThermal
from eostab.autodiff.excess import Excess
from eostab.autodiff.taylor import Taylor, either, polynomial, power_sum, where
from eostab.constants import FINE_STRUCTURE
from eostab.physics.plasma import FERMI_RADIUS, REST_TEMPERATURE, Plasma
from eostab.physics.term_kinds import ElectronTerm

# Below this θ the thermal part is under 1e-4 of the whole, and exp(−1/θ) is under 1e-43.
_COLD_THETA = 0.01
# xγ − arsinh x = 2 ∫ x² dx/γ, by powers of x. Below x = 0.25 these terms give every digit.
_SMALL_X_SERIES = {2.0 * k + 3: 2 / (2 * k + 3) * prod((-0.5 - i) / (i + 1) for i in range(k)) for k in range(15)}


def nonrelativistic_exchange(plasma: Plasma) -> ColdThermal:
    """Ichimaru, Iyetomi & Tanaka (1987)."""
    theta = plasma.theta_nonrelativistic
    y = (2 / FERMI_RADIUS**2 * plasma.r_s).sqrt()
    ground = _ichimaru(y, theta=0.0, t1=1.0, t2=1.0, decay=0.0)
    thermal = either(theta.value < _COLD_THETA, _cold_excess, _warm_excess, y, theta, ground)
    return ColdThermal(ground * plasma.coulomb_temperature, thermal * plasma.gamma_e)


def _warm_excess(y: Taylor, theta: Taylor, ground: Taylor) -> Taylor:
    inverse = 1 / theta
    return _ichimaru(y, theta, inverse.tanh(), inverse.sqrt().tanh(), (-inverse).exp()) - ground


def _cold_excess(y: Taylor, theta: Taylor, _ground: Taylor) -> Taylor:
    tail = (-2 * theta**-0.5).exp()
    return _ichimaru(y, Excess(0.0, theta), t1=1.0, t2=Excess(1.0, -2 * tail / (1 + tail)), decay=0.0).excess


def _ichimaru(y: Taylor, theta: Any, t1: Any, t2: Any, decay: Any) -> Any:
    """f_xc/Γ_e, given y = √(θΓ_e), t1 = tanh(1/θ), t2 = tanh(1/√θ) and decay = exp(−1/θ).

    Here b, d and w carry a factor √Γ_e and e a factor Γ_e, which leaves each finite at θ = 0.
    """
    theta2 = theta * theta

    def ratio(above: tuple[float, ...], below: tuple[float, ...]) -> Any:
        return polynomial(theta2, above) / polynomial(theta2, below)

    a_above = polynomial(theta2, (0.75, 3.04363, 1.7035)) - 0.09227 * theta2 * theta
    a = 0.610887 * t1 * a_above / polynomial(theta2, (1, 8.31051, 5.1105))
    b = t2 * ratio((0.341308, 12.070873, 1.148889), (1, 10.495346, 1.326623)) * y
    d = t2 * ratio((0.614925, 16.996055, 1.489056), (1, 10.10935, 1.22184)) * y
    e = t1 * ratio((0.539409, 2.522206, 0.178484), (1, 2.555501, 0.146319)) * y**2
    c_over_e = 0.872496 + 0.025248 * decay

    A = a - c_over_e
    B_over_e = (b - c_over_e * d) / e
    d2 = d * d
    w = (4 * e - d2).sqrt()
    logarithm = (d * B_over_e - A) * (e + d).log1p()
    angle = 2 * (d * A + (2 * e - d2) * B_over_e) / w * (w / (2 + d)).arctan()
    return (logarithm + angle) / e - 2 * B_over_e - c_over_e


def relativistic_exchange(plasma: Plasma) -> ColdThermal:
    """Degenerate exchange at fixed density, to order T² ln T: 3α (f₀ + f₂τ²)/(4π x³ τ)."""
    x, gamma, tau = plasma.x, plasma.lorentz, plasma.tau
    x2 = x**2
    L = x.arcsinh()
    B = x * gamma - L
    f0 = 1.5 * B**2 - x2**2
    rest = -0.7046 + x2 - 3 * gamma * L / x - (1 + 2 * x2) * (3 * B / (x * gamma) - 2) + 2 * B
    f2 = pi**2 / 3 * (2 * (2 * x2 / tau).log() + rest)
    scale = 3 * FINE_STRUCTURE / (4 * pi) / (x * x2)
    return ColdThermal(scale * f0 * REST_TEMPERATURE, scale * f2 * tau)


def blended_exchange(plasma: Plasma) -> ColdThermal:
    """Potekhin & Chabrier (2000), Eq. (11): (1 − ξ) f_xc + ξ f_x, with ξ = g(Γ_e/0.07 − 0.9) g(0.13/r_s − 0.9)."""
    nonrelativistic = nonrelativistic_exchange(plasma)
    change = (relativistic_exchange(plasma) - nonrelativistic) * _log_switch(0.13 / plasma.r_s - 0.9).exp()
    log_warm = _log_switch(plasma.gamma_e / 0.07 - 0.9)
    thermal = change.thermal * log_warm.exp() + change.cold / plasma.T * log_warm.expm1()
    return nonrelativistic + ColdThermal(change.cold, thermal)


def _log_switch(u: Taylor) -> Taylor:
    """ln g(u) = −1/u² for u > 0. Below u = 0.03, g is zero in double precision."""
    return -1 / where(u.value > 0.03, u, 0.03) ** 2


def with_relativistic_ground_state(plasma: Plasma) -> ColdThermal:
    """The nonrelativistic fit, plus what relativity adds to exchange at T = 0: 9α (xγ − arsinh x)²/(8π x³ τ)."""
    x = plasma.x
    B = either(
        x.value < 0.25,
        lambda x, _: power_sum(x, _SMALL_X_SERIES),
        lambda x, gamma: x * gamma - x.arcsinh(),
        x,
        plasma.lorentz,
    )
    cold = 9 * FINE_STRUCTURE / (8 * pi) * REST_TEMPERATURE * B**2 / x**3
    return nonrelativistic_exchange(plasma) + ColdThermal.only_cold(cold)


EXCHANGE_CORRELATION = {
    "nonrelativistic": nonrelativistic_exchange,
    "relativistic_blend": blended_exchange,
    "relativistic": with_relativistic_ground_state,
}

TERM = ElectronTerm(
    "exchange_correlation",
    "electron exchange and correlation",
    lambda plasma, options: EXCHANGE_CORRELATION[options.exchange_correlation](plasma),
)
