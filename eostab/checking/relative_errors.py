"""What counts as a table's relative error, and the points at which it is held to a tolerance."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from eostab.composition.mixture import Mixture
from eostab.composition.reading import mass_fractions
from eostab.constants import BOLTZMANN
from eostab.definitions.quantities import COMPOSITION_DERIVATIVES
from eostab.inputs.arrays import Array, Composition
from eostab.state import State

# Quantities that pass through zero are compared with a size that does not. Every other is its own scale.
_SCALES: dict[str, Callable[[State], Array]] = {
    "free_energy": lambda s: abs(s.free_energy) + abs(s.pressure) / s.rho,
    "energy": lambda s: abs(s.energy) + abs(s.pressure) / s.rho,
    "enthalpy": lambda s: abs(s.energy) + abs(s.pressure) / s.rho,
    "entropy": lambda s: abs(s.entropy) + abs(s.cv),
    "de_drho": lambda s: (abs(s.pressure) + abs(s.T * s.dP_dT)) / s.rho**2,
    **dict.fromkeys(("mu_n", "mu_p"), lambda s: BOLTZMANN * s.T),
    **dict.fromkeys(("neutron_fraction", "proton_fraction", "alpha_fraction", "heavy_fraction"), lambda s: 1 + 0 * s.T),
    "nuclear_energy": lambda s: abs(s.nuclear_energy) + abs(s.pressure) / s.rho,
    "eta": lambda s: abs(s.eta) + 1,
    "deta_dT": lambda s: abs(s.deta_dT) + s.deta_drho * s.rho / s.T,
}
# The quantity that each derivative by composition is of. Its size is added to that of the derivative.
_DIFFERENTIATED = {"dP_dX": "pressure", "de_dX": "energy", "dF_dX": "free_energy", "ds_dX": "entropy"}


def _scale(name: str, exact: State) -> Array:
    return _SCALES[name](exact) if name in _SCALES else abs(getattr(exact, name))


def relative_error(name: str, found: State, exact: State) -> Array:
    """The error of one quantity at each point: infinite where just one side is NaN, and zero where both are.

    For a derivative by composition it is the largest error among the species of `exact`.
    """
    value, target = getattr(found, name), getattr(exact, name)
    if name not in COMPOSITION_DERIVATIVES:
        return _scaled_difference(value, target, _scale(name, exact))
    size = _scale(_DIFFERENTIATED[name], exact)
    return np.max([_scaled_difference(value[key], slope, abs(slope) + size) for key, slope in target.items()], axis=0)


def _scaled_difference(value: Array, target: Array, scale: Array) -> Array:
    with np.errstate(invalid="ignore", divide="ignore"):
        error = np.nan_to_num(abs(value - target) / scale, nan=np.inf, posinf=np.inf)
    return np.where((value == target) | (np.isnan(value) & np.isnan(target)), 0.0, error)


def ionised(rho: Array, T: Array, composition: Composition) -> NDArray[np.bool_]:
    """Where T > 10⁶ ⟨Z²⟩ K or ρ > 10 (⟨A⟩⟨Z²⟩ + 10) g/cm³: ten times past the limits of Potekhin & Chabrier (2000)."""
    mixture = Mixture(mass_fractions(composition))
    square_charge = mixture.mean_square_charge
    # Free neutrons add mass but no pressure ionisation, so only the ions' share of the density counts.
    ion_density = rho * (1 - mixture.neutrons)
    return (T > 1e6 * square_charge) | (ion_density > 10 * (mixture.mean_mass_number * square_charge + 10))


def trusted(exact: State, composition: Composition) -> NDArray[np.bool_]:
    """The points of the ionised domain that the physics does not flag.

    The table's flags play no part, so a table cannot excuse an error by flagging it.
    """
    if "ye" in composition:  # matter in nuclear equilibrium is far too hot for atoms
        return exact.flags == 0
    return (exact.flags == 0) & ionised(exact.rho, exact.T, composition)
