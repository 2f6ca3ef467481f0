"""The composition nodes that the runtime has beyond the config's, where a table mixes unlike charges."""

import warnings
from dataclasses import replace
from itertools import pairwise
from math import ceil, log, prod

import numpy as np

from eostab.autodiff.taylor import VALUE
from eostab.composition.mixture import Mixture
from eostab.composition.nuclides import parse_species
from eostab.config.axes import Axis, decimal
from eostab.config.composition import CompositionSpace
from eostab.config.table_config import Config
from eostab.generator.equilibrium_nodes import ye_nodes
from eostab.inputs.arrays import Array
from eostab.physics.options import Options
from eostab.physics.phases import melting_coupling
from eostab.physics.plasma import Plasma
from eostab.physics.stabilization import onset_share

# From this ratio of charges, F bends most at the ends of an axis, so those cells are halved.
UNLIKE_CHARGE_RATIO = 2
# A stabilized table is stable between nodes only if ⟨Z^{5/3}⟩ changes by no more than a small factor, which is
# smaller still from this ratio of charges.
STEEP_CHARGE_RATIO = 4
MILD_STEP, STEEP_STEP = 1.2, 1.1
# Nor may Γ_m change by more than this factor. A trace of a light species raises it steeply.
MELTING_STEP = 1.05
# Several axes multiply their extra nodes. Past this many, `stabilize` adds none.
MOST_EXTRA_NODES = 250
# The guard's cap sets in more sharply as its onset nears 1. Twenty densities a decade resolve it up to this onset,
# and at the latest onset it would take 400. Only hydrogen with iron passes this one, and then below this log ρ.
RESOLVED_ONSET, SHARP_CAP_LOG_RHO = 0.95, 3.5


def runtime_compositions(config: Config) -> CompositionSpace:
    space = config.composition
    if space.equilibrium:
        return replace(space, axes={"ye": ye_nodes(config)})
    if config.physics.stabilize:
        nodes = _following_melting(_with_nodes(space, _stable_nodes(space)), config.physics)
        if prod(map(len, nodes.values())) <= len(space.mass_fractions()) + MOST_EXTRA_NODES:
            space = _with_nodes(space, nodes)
            if _has_sharp_cap(config, _mixture(space)) or (space.axes and _has_dense_hydrogen(config)):
                warnings.warn(
                    "stability between nodes is not assured for hydrogen in thin iron or in the densest crystals. "
                    "Use `composition: {species: [...]}`, or run `eostab check -t unstable=0`",
                    stacklevel=2,
                )
        else:
            warnings.warn(
                "stability between composition nodes is not assured: these axes mix charges so unlike that it would "
                "take too many nodes. Narrow them, or run `eostab check -t unstable=0,negative_latent_heat=0`",
                stacklevel=2,
            )
    return _with_nodes(space, {name: _halved_ends(space, name) for name in space.axes})


def _has_sharp_cap(config: Config, mixture: Mixture) -> bool:
    return config.log_rho.min < SHARP_CAP_LOG_RHO and np.max(onset_share(mixture, config.physics)) > RESOLVED_ONSET


def _has_dense_hydrogen(config: Config) -> bool:
    """There the guard adds a c_V that goes as T. A node's negative weight can make that outweigh a crystal's T³."""
    r_s = Plasma(10**config.log_rho.max, 1.0, VALUE).r_s.value
    guard, hydrogen = config.physics.guard, any(species.charge == 1 for species in config.composition.species)
    return hydrogen and guard.dense_heat > 0 and bool(r_s < guard.dense_r_s)


def _with_nodes(space: CompositionSpace, nodes: dict[str, list[float]]) -> CompositionSpace:
    axes = {name: Axis(axis.min, axis.max, len(nodes[name]), tuple(nodes[name])) for name, axis in space.axes.items()}
    return replace(space, axes=axes)


def _halved_ends(space: CompositionSpace, name: str) -> list[float]:
    nodes = space.axes[name].nodes().tolist()
    lighter, heavier = sorted(parse_species(species).charge for species in (name, space.balance))
    if len(nodes) >= 4 and heavier >= UNLIKE_CHARGE_RATIO * lighter:
        nodes += [float((decimal(low) + decimal(high)) / 2) for low, high in (nodes[:2], nodes[-2:])]
    return sorted(nodes)


def _stable_nodes(space: CompositionSpace) -> dict[str, list[float]]:
    """Each axis's nodes, with its cells cut into even steps of ln⟨Z^{5/3}⟩ along the line where that changes most."""
    charges = np.array([species.charge for species in space.species])
    step = STEEP_STEP if charges.max() >= STEEP_CHARGE_RATIO * charges.min() else MILD_STEP
    abundances = space.mass_fractions() / [species.mass for species in space.species]
    shape = [len(axis.nodes()) for axis in space.axes.values()]
    ions = abundances.sum(axis=1).reshape(shape)
    means = (abundances * charges ** (5 / 3)).sum(axis=1).reshape(shape) / ions

    refined = {}
    for dimension, (name, axis) in enumerate(space.axes.items()):
        ions_along, means_along = (np.moveaxis(a, dimension, 0).reshape(shape[dimension], -1) for a in (ions, means))
        nodes = axis.nodes().tolist()
        extra = []
        for cell, (low, high) in enumerate(pairwise(nodes)):
            ends = slice(cell, cell + 2)
            steepest = np.abs(np.diff(np.log(means_along[ends]), axis=0)).argmax()
            extra += (
                low + (high - low) * _cuts(ions_along[ends, steepest], means_along[ends, steepest], step)
            ).tolist()
        refined[name] = sorted(nodes + extra)
    return refined


def _following_melting(space: CompositionSpace, physics: Options) -> dict[str, list[float]]:
    """Each axis's nodes, with its cells halved until Γ_m changes by less than MELTING_STEP across any of them."""
    nodes = {name: axis.nodes().tolist() for name, axis in space.axes.items()}
    while physics.melting_rise and physics.melting != "none":
        shape = [len(values) for values in nodes.values()]
        mixture = _mixture(_with_nodes(space, nodes))
        ln_coupling = np.log(np.broadcast_to(melting_coupling(mixture, physics), prod(shape))).reshape(shape)
        for dimension, (name, values) in enumerate(nodes.items()):
            change = np.abs(np.diff(np.moveaxis(ln_coupling, dimension, 0), axis=0))
            cells = np.flatnonzero(change.reshape(len(change), -1).max(axis=1) > log(MELTING_STEP))
            nodes[name] = sorted(values + [(values[cell] + values[cell + 1]) / 2 for cell in cells])
        if shape == [len(values) for values in nodes.values()]:
            break
    return nodes


def _mixture(space: CompositionSpace) -> Mixture:
    return Mixture(dict(zip(space.species, space.mass_fractions().T, strict=True)))


def _cuts(ions: Array, means: Array, step: float) -> Array:
    """Where to cut a cell, as shares of its width, given the ions a nucleon and ⟨Z^{5/3}⟩ at its two ends."""
    parts = ceil(abs(log(means[1] / means[0])) / log(step))
    wanted = np.geomspace(means[0], means[1], parts + 1)[1:-1]
    # The number of ions times (⟨Z^{5/3}⟩ − wanted) is linear in the mass fraction; this is its root.
    below, above = ions[0] * (wanted - means[0]), ions[1] * (means[1] - wanted)
    return below / (below + above)
