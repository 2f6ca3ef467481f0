"""The dimensionless parameters of the plasma, from section II of the paper."""

from oracle.arithmetic import mp, ratio
from oracle.constants import ATOMIC_MASS, BOHR_RADIUS, BOLTZMANN, CHARGE_SQUARED, ELECTRON_MASS, FINE_STRUCTURE


def electron_parameters(n_e, T):
    """r_s and Γ_e, for n_e net electrons per cm³."""
    radius = (4 * mp.pi / 3 * n_e) ** -ratio(1, 3)
    return radius / BOHR_RADIUS, CHARGE_SQUARED / (radius * BOLTZMANN * T)


def relativity(r_s):
    """x = p_F/(m_e c)."""
    return (9 * mp.pi / 4) ** ratio(1, 3) * FINE_STRUCTURE / r_s


def ion_parameters(r_s, gamma_e, Z, A):
    """Γ, η = T_p/T and R_S of one species, as if it were alone at this electron density."""
    gamma = gamma_e * Z ** ratio(5, 3)
    R_S = r_s * A * ATOMIC_MASS / ELECTRON_MASS * Z ** ratio(7, 3)
    return gamma, gamma * mp.sqrt(3 / R_S), R_S
