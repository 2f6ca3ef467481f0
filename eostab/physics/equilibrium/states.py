"""Model's State in equilibrium."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eostab.autodiff.cold_thermal import total
from eostab.autodiff.taylor import SECOND, VALUE, Order, Taylor
from eostab.composition.mixture import Mixture
from eostab.composition.reading import read_composition, read_electron_fraction
from eostab.constants import GAS_CONSTANT
from eostab.definitions.flags import Flag
from eostab.definitions.quantities import COMPOSITION_DERIVATIVES
from eostab.inputs.arrays import Array, Composition, common_shape
from eostab.physics.equilibrium.matter import DENSITY_LIMITS, TEMPERATURE_LIMITS, Matter, Network
from eostab.physics.equilibrium.network import refuse_unreachable, ye_range
from eostab.physics.free_energy import background_pressure
from eostab.physics.phases import electron_terms
from eostab.physics.plasma import Plasma
from eostab.physics.points import Material, Points, flattened, keep_heap, within
from eostab.physics.shares import Share
from eostab.physics.states import LaterQuantities
from eostab.physics.terms.electrons import degeneracy
from eostab.physics.thermodynamics import state_functions
from eostab.physics.validity import as_mask
from eostab.state import State


class Inputs(NamedTuple):
    """Flat arrays that no caller holds, and the shape that results take."""

    rho: Array
    T: Array
    ye: Array
    shape: tuple[int, ...]


def read_ye(network: Network, composition: Composition, beside: dict[str, Any]) -> Array:
    ye = read_electron_fraction(read_composition(composition, beside=beside))
    refuse_unreachable(ye, network.species)
    return np.clip(ye, *ye_range(network.species))


def read_inputs(network: Network, rho: ArrayLike, T: ArrayLike, composition: Composition) -> Inputs:
    """The arguments of `Model.evaluate`, checked and broadcast."""
    ye = read_ye(network, composition, {"rho": rho, "T": T})
    given = {"rho": within("rho", rho, DENSITY_LIMITS, "g/cm^3"), "T": within("T", T, TEMPERATURE_LIMITS, "K")}
    shape = common_shape(given | {"ye": ye})
    return Inputs(flattened(given["rho"], shape), flattened(given["T"], shape), flattened(ye, shape), shape)


def quantities(network: Network, rho: Array, T: Array, ye: Array, whole: bool = True) -> dict[str, Any]:
    """State's basic quantities at flat arrays of points. If `whole`, also its composition and flags."""
    keep_heap()
    # With no points, one is made up so that the results have their names and types.
    given = (rho, T, ye) if rho.size else np.array([[1e8], [1e10], ye_range(network.species)[1:]])
    count = len(given[0])
    results: dict[str, Any] = {}
    for part in (slice(first, first + network.block) for first in range(0, count, network.block)):
        for name, values in _of_block(network, whole, *(array[part] for array in given)).items():
            if name not in results:
                results[name] = np.empty((*values.shape[:-1], count), values.dtype)
            results[name][..., part] = values
    return {name: values[..., : rho.size] for name, values in results.items()}


def _of_block(network: Network, whole: bool, rho: Array, T: Array, ye: Array) -> dict[str, Any]:
    plasma = Plasma(rho * ye, T, SECOND)
    matter, terms = Matter(network, plasma, ye), electron_terms(plasma, network.options)
    electrons = total(terms.values())
    specific = (electrons * ye + matter.nuclides) * GAS_CONSTANT
    state = state_functions(rho, T, specific, background_pressure(plasma.T, network.options))
    if not whole:
        return state
    eta = degeneracy(terms["electrons"], plasma.T).truncated(VALUE)
    state |= {name: series.value for name, series in matter.composition(electrons.whole(plasma.T), eta).items()}
    abar, coupling = 1 / state.pop("inverse_abar"), state.pop("coupling_factor") * plasma.gamma_e.value
    causes = {
        Flag.UNSTABLE: ~((state["pressure"] > 0) & (state["cv"] > 0) & (state["dP_drho"] > 0)),
        Flag.NEGATIVE_ENTROPY: state["entropy"] < 0,
    }
    return state | {
        "eta": eta.value,
        "coupling": coupling,
        "abar": abar,
        "zbar": abar * ye,
        "mass_fractions": matter.mass_fractions,
        "flags": as_mask(causes) | matter.flags(),
    }


def state_at(network: Network, inputs: Inputs) -> State:
    rho, T, ye, _ = inputs
    found = quantities(network, rho, T, ye) | {"rho": rho, "T": T, "ye": ye, "solid_fraction": np.zeros(rho.size)}
    points, material = frozen_points(network, inputs, fractions := found.pop("mass_fractions"))
    known = {name: material.shaped(values) for name, values in found.items()}
    known["mass_fractions"] = {s.name: material.shaped(X) for s, X in zip(network.species, fractions, strict=True)}
    return State(known, _LaterQuantities(network, points, material))


def nuclei_share(state: State, frozen: Iterable[Share]) -> Share:
    """What equilibrium adds to the terms of the same mixture frozen. Its c_V is mostly the heat of the reactions."""
    whole = Share(*(getattr(state, name) for name in Share._fields))
    rest = Share(*(value - sum(parts) for value, *parts in zip(whole, *frozen, strict=True)))
    return rest._replace(pressure=0 * whole.pressure)


def frozen_points(network: Network, inputs: Inputs, fractions: Array | None = None) -> tuple[Points, Material]:
    """The points with their equilibrium's mass fractions, as the frozen model takes them."""
    rho, T, ye, shape = inputs
    fractions = quantities(network, rho, T, ye)["mass_fractions"] if fractions is None else fractions
    mixture = Mixture(dict(zip(network.species, fractions, strict=True)))
    return Points(rho, T, np.zeros(rho.size), mixture), Material(mixture, network.species, shape)


class _LaterQuantities(LaterQuantities):
    """The rest do not depend on how the composition moves, so they are those of the same mixture frozen."""

    def __init__(self, network: Network, points: Points, material: Material) -> None:
        super().__init__(points, material, network.options)
        self._data = network.data

    def __call__(self, name: str) -> Any:
        frozen = super().__call__(name)
        if name not in COMPOSITION_DERIVATIVES or name == "dP_dX":
            return frozen
        # The frozen model lacks the nuclei's own part of F.
        T = self._points.T
        f = self._data.free_energy(Taylor.exponential(T, Order(0, 1, 1), y=1)) * GAS_CONSTANT
        F, e = T * f.value, -T * f.derivative(0, 1)
        own = {"dF_dX": F, "de_dX": e, "ds_dX": (e - F) / T}[name]
        species = enumerate(self._material.species)
        return {s.name: frozen[s.name] + self._material.shaped(own[j]) / s.mass_number for j, s in species}
