"""Exchange and correlation of the electrons, as F/(N_e kT)."""

from oracle.arithmetic import mp, ratio
from oracle.constants import FINE_STRUCTURE
from oracle.parameters import relativity


def nonrelativistic(r_s, gamma_e):
    """Ichimaru, Iyetomi & Tanaka (1987). θ is T over the nonrelativistic Fermi temperature."""
    theta = 2 * (9 * mp.pi / 4) ** -ratio(2, 3) * r_s / gamma_e
    th2, th4 = theta**2, theta**4
    t1, t2 = mp.tanh(1 / theta), mp.sqrt(theta) * mp.tanh(1 / mp.sqrt(theta))
    a = 0.610887 * t1 * (0.75 + 3.04363 * th2 - 0.09227 * theta**3 + 1.7035 * th4) / (1 + 8.31051 * th2 + 5.1105 * th4)
    b = t2 * (0.341308 + 12.070873 * th2 + 1.148889 * th4) / (1 + 10.495346 * th2 + 1.326623 * th4)
    d = t2 * (0.614925 + 16.996055 * th2 + 1.489056 * th4) / (1 + 10.10935 * th2 + 1.22184 * th4)
    e = theta * t1 * (0.539409 + 2.522206 * th2 + 0.178484 * th4) / (1 + 2.555501 * th2 + 0.146319 * th4)
    c = (0.872496 + 0.025248 * mp.exp(-1 / theta)) * e
    A, B, w, r = a - c / e, b - c * d / e, mp.sqrt(4 * e - d * d), mp.sqrt(gamma_e)
    return (
        -c / e * gamma_e
        - 2 / e * B * r
        + (d * B / e - A) / e * mp.log1p(e * gamma_e + d * r)
        + 2 / (e * w) * (d * A + (2 - d * d / e) * B) * mp.atan(w * r / (2 + d * r))
    )


def _relativistic_parameters(r_s, gamma_e):
    """x, the Lorentz factor at the Fermi surface, and τ = kT/(m_e c²)."""
    x = relativity(r_s)
    return x, mp.sqrt(1 + x * x), FINE_STRUCTURE**2 / (r_s * gamma_e)


def degenerate_exchange(r_s, gamma_e):
    """Relativistic exchange to order T² ln T. The paper only cites it; this form is checked in two limits."""
    x, lorentz, tau = _relativistic_parameters(r_s, gamma_e)
    L = mp.asinh(x)
    gap = x * lorentz - L
    cold = 1.5 * gap**2 - x**4
    warm = -0.7046 + 2 * mp.log(2 * x * x / tau) + x * x - 3 * lorentz * L / x
    warm += 2 * gap - (1 + 2 * x * x) * (3 * gap / (x * lorentz) - 2)
    return 3 * FINE_STRUCTURE / (4 * mp.pi) * (cold + mp.pi**2 / 3 * warm * tau**2) / (x**3 * tau)


def relativistic_blend(r_s, gamma_e):
    """The paper's blend of the two, with its weight ξ made smooth where it sets in."""

    def onset(u):
        return mp.exp(-1 / u**2) if u > 0 else 0

    xi = onset(gamma_e / 0.07 - 0.9) * onset(0.13 / r_s - 0.9)
    return (1 - xi) * nonrelativistic(r_s, gamma_e) + xi * degenerate_exchange(r_s, gamma_e)


def relativistic(r_s, gamma_e):
    """eostab's own: the nonrelativistic fit, plus the relativistic part of the ground state's exchange energy."""
    x, lorentz, tau = _relativistic_parameters(r_s, gamma_e)
    gap = x * lorentz - mp.asinh(x)
    return nonrelativistic(r_s, gamma_e) + 9 * FINE_STRUCTURE / (8 * mp.pi) * gap**2 / (x**3 * tau)


EXCHANGE_CORRELATION = {
    "nonrelativistic": nonrelativistic,
    "relativistic_blend": relativistic_blend,
    "relativistic": relativistic,
}
