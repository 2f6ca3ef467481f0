"""The minimised free energy and its composition at a table's nodes, with their derivatives at fixed Y_e."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eostab.autodiff.cold_thermal import ColdThermal, total
from eostab.autodiff.taylor import HERMITE, Order, Taylor
from eostab.constants import GAS_CONSTANT
from eostab.definitions.flags import Flag
from eostab.inputs.arrays import Array
from eostab.physics.equilibrium.matter import Matter, Network
from eostab.physics.free_energy import background_pressure
from eostab.physics.phases import electron_terms
from eostab.physics.plasma import Plasma
from eostab.physics.points import keep_heap
from eostab.physics.terms.electrons import degeneracy, ground_state
from eostab.physics.validity import as_mask
from eostab.storage.layout import EQUILIBRIUM_FIELDS

_BICUBIC = Order(1, 1, 2)


class Surfaces(NamedTuple):
    """As in `eostab.storage.layout`, without the dimension of phase. They start with [Y_e, ln ρY_e, ln T]."""

    cold: Array  # this has no ln T
    thermal: Array
    flags: NDArray[np.uint32]
    fields: NDArray[np.float32]


def equilibrium_surfaces(network: Network, ye: Array, ln_rho_ye: Array, ln_T: Array) -> Surfaces:
    """All the nodes of Y_e share the plasma's terms, which cost more than the equilibrium does."""
    keep_heap()
    options, shape = network.options, (ye.size, ln_rho_ye.size, ln_T.size)
    rho_ye, T = (np.exp(nodes).ravel() for nodes in np.meshgrid(ln_rho_ye, ln_T, indexing="ij"))
    plasma = Plasma(rho_ye, T, HERMITE)
    ln_weights, terms = network.ln_weights(plasma), electron_terms(plasma, options)
    eta = degeneracy(terms["electrons"], plasma.T).truncated(_BICUBIC)
    # A surface needs the same cold part at every temperature.
    moved = ground_state(plasma) - terms["electrons"].cold
    electrons = total([*terms.values(), ColdThermal(moved, -moved / plasma.T)])
    background_entropy = background_pressure(plasma.T, options).derivative(0, 1) / (rho_ye * T)  # at Y_e = 1

    def of_nodes(nodes: NDArray[np.intp]) -> tuple[NDArray, ...]:
        own_ye, places = ye[nodes // T.size], nodes % T.size
        here = partial(_at, places=places, count=T.size)
        matter = Matter(network, Plasma(rho_ye[places], T[places], HERMITE), own_ye, here(ln_weights))
        thermal = (here(electrons.thermal) * own_ye + matter.nuclides.thermal) * GAS_CONSTANT
        entropy = background_entropy[places] * own_ye - thermal.value - thermal.derivative(0, 1)
        composition = matter.composition(here(electrons.whole(plasma.T)), here(eta))
        fields = [composition[name].derivatives(nodes.shape)[:, :2, :2] for name in EQUILIBRIUM_FIELDS]
        flags = matter.flags() | as_mask({Flag.NEGATIVE_ENTROPY: entropy < 0})
        return thermal.derivatives(nodes.shape), flags, np.stack(fields, axis=1, dtype=np.float32)

    count = ye.size * T.size
    blocks = map(of_nodes, np.array_split(np.arange(count), -(-count // network.block)))
    thermal, flags, fields = (
        np.concatenate(parts).reshape(*shape, *parts[0].shape[1:]) for parts in zip(*blocks, strict=True)
    )
    cold = electrons.cold.derivatives(T.shape)[:: ln_T.size, :, 0] * (GAS_CONSTANT * ye[:, None, None])
    return Surfaces(cold, thermal, flags, fields)


def _at(series: Taylor, places: NDArray[np.intp], count: int) -> Taylor:
    return series.map(lambda c: np.broadcast_to(c, (*np.shape(c)[:-1], count)).take(places, axis=-1))
