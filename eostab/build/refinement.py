"""The composition nodes that the runtime has beyond the config's, where an axis mixes unlike charges."""

from dataclasses import replace
from math import ceil, log

import numpy as np

from eostab.build.axes import Axis, decimal
from eostab.build.composition import CompositionSpace
from eostab.build.config import Config
from eostab.species import parse_species

# From this ratio of charges, F bends most at the ends of an axis, so those cells are halved.
UNLIKE_CHARGE_RATIO = 2
# A stabilized table is stable between nodes only if ⟨Z^{5/3}⟩ changes by no more than a small factor, which is
# smaller still from this ratio of charges.
STEEP_CHARGE_RATIO = 4
MILD_STEP, STEEP_STEP = 1.2, 1.1


def _charge_ratio(space: CompositionSpace, name: str) -> float:
    lighter, heavier = sorted(parse_species(species).charge for species in (name, space.balance))
    return heavier / lighter


def steep_axes(config: Config) -> list[str]:
    """The species on whose axes `stabilize` needs closer nodes."""
    space = config.composition
    return [
        name for name in space.axes if config.physics.stabilize and _charge_ratio(space, name) >= STEEP_CHARGE_RATIO
    ]


def _even_in_coupling(space: CompositionSpace, step: float) -> list[float]:
    """Nodes that cut each cell of the only axis into parts over which ⟨Z^{5/3}⟩ changes by at most this factor."""
    fractions = space.mass_fractions()
    abundances = fractions / [species.mass_number for species in space.species]
    ions = abundances.sum(axis=1)
    means = (abundances * [species.charge ** (5 / 3) for species in space.species]).sum(axis=1) / ions
    nodes: list[float] = []
    for low in range(len(fractions) - 1):
        high = low + 1
        parts = ceil(abs(log(means[high] / means[low])) / log(step))
        wanted = np.geomspace(means[low], means[high], parts + 1)[1:-1]
        # The number of ions times (⟨Z^{5/3}⟩ − wanted) is linear in the mass fraction; this is its root.
        below, above = ions[low] * (wanted - means[low]), ions[high] * (means[high] - wanted)
        nodes += (fractions[low, 0] + (fractions[high, 0] - fractions[low, 0]) * below / (below + above)).tolist()
    return nodes


def runtime_compositions(config: Config) -> CompositionSpace:
    space = config.composition
    axes = {}
    for name, axis in space.axes.items():
        nodes = axis.nodes().tolist()
        if len(space.axes) == 1 and config.physics.stabilize:
            nodes = sorted(nodes + _even_in_coupling(space, STEEP_STEP if steep_axes(config) else MILD_STEP))
        if len(nodes) >= 4 and _charge_ratio(space, name) >= UNLIKE_CHARGE_RATIO:
            nodes += [float((decimal(low) + decimal(high)) / 2) for low, high in (nodes[:2], nodes[-2:])]
        axes[name] = Axis(axis.min, axis.max, len(nodes), tuple(sorted(nodes)))
    return replace(space, axes=axes)
