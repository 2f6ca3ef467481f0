"""What counts as a table's relative error, and the points at which it is held to a tolerance."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from eostab.inputs import Array, Composition, mass_fractions
from eostab.state import State

# Quantities that pass through zero, or nearly vanish, are compared with a size that does not.
_SCALES: dict[str, Callable[[State], Array]] = {
    "free_energy": lambda s: abs(s.free_energy) + abs(s.pressure) / s.rho,
    "energy": lambda s: abs(s.energy) + abs(s.pressure) / s.rho,
    "enthalpy": lambda s: abs(s.energy) + abs(s.pressure) / s.rho,
    "entropy": lambda s: abs(s.entropy) + abs(s.cv),
    "chi_rho": lambda s: abs(s.chi_rho) + 1e-3,
    "de_drho": lambda s: (abs(s.pressure) + abs(s.T * s.dP_dT)) / s.rho**2,
    "eta": lambda s: abs(s.eta) + 1,
}


def relative_error(name: str, found: State, exact: State) -> Array:
    """The error of one quantity at each point: infinite where just one side is NaN, and zero where both are."""
    value, target = getattr(found, name), getattr(exact, name)
    scale = _SCALES[name](exact) if name in _SCALES else abs(target)
    with np.errstate(invalid="ignore", divide="ignore"):
        error = np.nan_to_num(abs(value - target) / scale, nan=np.inf, posinf=np.inf)
    return np.where((value == target) | (np.isnan(value) & np.isnan(target)), 0.0, error)


def ionised(rho: Array, T: Array, composition: Composition) -> NDArray[np.bool_]:
    """Where T > 10⁶ ⟨Z²⟩ K or ρ > 10 (⟨A⟩⟨Z²⟩ + 10) g/cm³: ten times past the limits of Potekhin & Chabrier (2000)."""
    abundances = {species: X / species.mass_number for species, X in mass_fractions(composition).items()}
    mean_mass = 1 / sum(abundances.values())
    mean_square_charge = mean_mass * sum(Y * species.charge**2 for species, Y in abundances.items())
    return (T > 1e6 * mean_square_charge) | (rho > 10 * (mean_mass * mean_square_charge + 10))


def trusted(exact: State, composition: Composition) -> NDArray[np.bool_]:
    """The points of the ionised domain that the physics does not flag.

    The table's flags play no part, so a table cannot excuse an error by flagging it.
    """
    return (exact.flags == 0) & ionised(exact.rho, exact.T, composition)
