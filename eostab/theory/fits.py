"""The fits of `eostab.physics`, in the variables of the paper, to set beside the calculations."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eostab.constants import ATOMIC_MASS, ELECTRON_MASS, FINE_STRUCTURE
from eostab.inputs.arrays import Array
from eostab.physics.plasma import FERMI_RADIUS
from eostab.physics.reduced_terms import Reduced, term

# Ions with this mass number have T_p/T below 1e-15 Γ √x_r: they are classical to rounding.
CLASSICAL_MASS = 1e30


def density_parameter(x_r: ArrayLike) -> Array:
    """r_s."""
    return FERMI_RADIUS * FINE_STRUCTURE / np.asarray(x_r)


def quantum_parameter(Z: ArrayLike, x_r: ArrayLike, coupling: ArrayLike, A: ArrayLike) -> Array:
    """T_p/T = Γ √(3/R_S)."""
    R_S = np.multiply(A, ATOMIC_MASS / ELECTRON_MASS) * density_parameter(x_r) * np.power(Z, 7 / 3)
    return np.multiply(coupling, np.sqrt(3 / R_S))


def is_degenerate(Z: ArrayLike, x_r: ArrayLike, coupling: ArrayLike) -> NDArray[np.bool_]:
    """Whether T < T_F/10, as Jancovici's dielectric function needs."""
    kT = FINE_STRUCTURE / FERMI_RADIUS * np.power(Z, 5 / 3) * np.divide(x_r, coupling)  # in m_e c²
    return kT < (np.hypot(1, x_r) - 1) / 10


def fit(name: str, Z: ArrayLike, x_r: ArrayLike, coupling: ArrayLike, A: ArrayLike = CLASSICAL_MASS) -> Reduced:
    """The term `name` of `eostab.physics.reduced_terms`."""
    return term(name, Z, A, density_parameter(x_r), np.divide(coupling, np.power(Z, 5 / 3)))


def rigid_fit(name: str, coupling: ArrayLike, Tp_over_T: ArrayLike | None = None) -> Reduced:
    """A term of the one-component plasma, which depends on Γ and T_p/T alone. It is classical without the latter."""
    if Tp_over_T is None:
        return fit(name, 1, 1, coupling)
    return fit(name, 1, 1, coupling, np.divide(quantum_parameter(1, 1, coupling, 1), Tp_over_T) ** 2)
