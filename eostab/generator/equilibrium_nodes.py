"""The nodes that a table over Y_e has beyond its config's."""

from math import log

import numpy as np

from eostab.config.axes import Axis
from eostab.config.table_config import Config
from eostab.constants import ATOMIC_MASS, MEV
from eostab.inputs.arrays import Array
from eostab.physics.equilibrium.matter import EQUILIBRIUM_TEMPERATURE, Network
from eostab.physics.equilibrium.network import read_network
from eostab.physics.equilibrium.states import quantities

_KEV_A_NUCLEON = 1e-3 * MEV / ATOMIC_MASS  # erg/g
_SMALL_ERROR = 0.3 * _KEV_A_NUCLEON
_LEAST_ENERGY = 100 * _KEV_A_NUCLEON  # a tolerance is relative to |e| + P/ρ, which is more than this
_PROBED_DENSITIES = 7
_PROBED_TEMPERATURES = np.array([1, 1.1, 1.25])  # over the least that matters, where kinks are sharpest
_LEAST_EXTRA_NODES = 8
_NARROWEST_CELL = 1e-6


def ye_nodes(config: Config) -> Axis:
    """The config's nodes, and up to as many again at the kinks of the energy.

    There is a kink at the Z/A of each nucleus that can make up nearly all the matter, such as 1/2 for nickel-56.
    The cells in which the lookup's cubic errs most are halved, again and again.
    """
    axis, network = config.composition.axes["ye"], Network(read_network(config.composition.equilibrium), config.physics)
    coolest, hottest = 10**config.log_T.min, 10**config.log_T.max
    coolest = EQUILIBRIUM_TEMPERATURE if coolest < EQUILIBRIUM_TEMPERATURE < hottest else coolest
    densities = np.logspace(config.log_rho.min, config.log_rho.max, _PROBED_DENSITIES) * axis.max
    rho_ye, T = (at.ravel() for at in np.meshgrid(densities, np.minimum(coolest * _PROBED_TEMPERATURES, hottest)))
    known: dict[float, Array] = {}

    def energies(nodes: Array) -> Array:
        """As [node, probe]."""
        new = [ye for ye in nodes.tolist() if ye not in known]
        ye = np.repeat(new, T.size)
        found = quantities(network, np.resize(rho_ye, ye.size) / ye, np.resize(T, ye.size), ye, whole=False)
        known.update(zip(new, found["energy"].reshape(-1, T.size), strict=True))
        return np.array([known[ye] for ye in nodes.tolist()])

    nodes = axis.nodes()
    most = nodes.size + max(nodes.size, _LEAST_EXTRA_NODES)
    small = min([_SMALL_ERROR, *(bound * _LEAST_ENERGY for bound in config.tolerance.values())])
    while nodes.size < most:
        middles = (nodes[1:] + nodes[:-1]) / 2
        at_nodes, at_middles = np.split(energies(np.concatenate([nodes, middles])), [nodes.size])
        errors = np.abs(_cubic(nodes, at_nodes, middles) - at_middles).max(axis=1) * (np.diff(nodes) > _NARROWEST_CELL)
        if errors.max() <= small:
            break
        worst = np.argsort(-errors, kind="stable")[: most - nodes.size]
        nodes = np.union1d(nodes, middles[worst[errors[worst] > max(small, errors.max() / 2)]])
    return Axis(axis.min, axis.max, nodes.size, tuple(nodes.tolist()))


def _cubic(nodes: Array, values: Array, x: Array) -> Array:
    """Lagrange's polynomial through the four nearest nodes, as a lookup takes it, at one x in each cell."""
    width = min(4, nodes.size)
    stencil = np.clip(np.arange(x.size) - 1, 0, nodes.size - width) + np.arange(width)[:, None]
    at = nodes[stencil]
    weights = [np.prod([(x - at[b]) / (at[a] - at[b]) for b in range(width) if b != a], axis=0) for a in range(width)]
    return np.einsum("ac,acp->cp", weights, values[stencil])


def with_flag_edge(ln_T: Array) -> Array:
    """A node where SLOW_REACTIONS ends, since a point takes the flags of all the corners of its cell."""
    edge = log(EQUILIBRIUM_TEMPERATURE)
    near = np.abs(ln_T - edge) < 0.1 * np.diff(ln_T).min()  # such a node is moved, and leaves no sliver of a cell
    return np.union1d(ln_T[~near], edge) if ln_T[0] < edge < ln_T[-1] and not near[[0, -1]].any() else ln_T
