"""The nodes of a table: the cube's, as the config gives them, and the runtime's, which follow from those."""

from dataclasses import dataclass
from math import ceil, log, prod

import numpy as np
from numpy.typing import NDArray

from eostab.composition.nuclides import Species
from eostab.config.axes import MAX_AXIS_POINTS, Axis
from eostab.config.table_config import MAX_NODES, Config
from eostab.errors import ConfigError
from eostab.generator.refinement import runtime_compositions
from eostab.inputs import Array
from eostab.storage.layout import ORDERS

# Pairs appear steeply with T, so the runtime cuts each cell that reaches above this log T into parts.
PAIR_LOG_T = 8.1
PAIR_CELL_PARTS = 3
BACKGROUND_POINTS_PER_DECADE = 400
MAX_RUNTIME_NODES = 5 * MAX_NODES


@dataclass(frozen=True)
class Grid:
    """All the nodes of one config."""

    config: Config
    species: tuple[Species, ...]
    coordinates: dict[str, Array]  # the cube's dimensions, in order
    cube_fractions: Array  # [node, species]
    rho: Array
    T: Array
    runtime_axes: dict[str, Axis]
    runtime_fractions: Array
    ln_rho_ye: Array
    ln_T: Array
    background_ln_T: Array

    @property
    def surface_shape(self) -> tuple[int, int, int]:
        return len(self.runtime_fractions), len(self.ln_rho_ye), len(self.ln_T)

    def runtime_header(self) -> dict[str, NDArray]:
        """The runtime's datasets other than the surfaces."""
        from eostab.generator.axis_surfaces import background

        axes = self.runtime_axes
        return {
            "charge": np.array([species.charge for species in self.species], np.int32),
            "mass_number": np.array([species.mass_number for species in self.species], np.int32),
            "axis_points": np.array([axes[s.name].points if s.name in axes else 0 for s in self.species], np.int32),
            "mass_fractions": self.runtime_fractions,
            "limits": np.array([self.rho[0], self.rho[-1], self.T[0], self.T[-1]]),
            "gamma_melt": np.array(self.config.physics.gamma_melt),
            "default_order": np.array(ORDERS[self.config.interpolation], np.int32),
            "ln_rho_ye": self.ln_rho_ye,
            "ln_T": self.ln_T,
            "background_ln_T": self.background_ln_T,
            "background": background(self.config.physics, self.background_ln_T),
        }


def _powers_of_ten(logarithms: Array) -> Array:
    # The C library gives exactly 1e7 for 10**7; numpy's vector code may not.
    return np.array([10.0**value for value in logarithms.tolist()])


def _electron_density_nodes(rho: Array, electron_fractions: Array) -> Array:
    """ln(ρY_e) with the cube's step, wide enough for every composition at every density."""
    step = log(rho[-1] / rho[0]) / (len(rho) - 1)
    least, greatest = electron_fractions.min(), electron_fractions.max()
    # Where Y_e is constant it still varies by rounding, which must not add a cell.
    extra_cells = ceil((log(greatest / least) - 1e-14) / step)
    if len(rho) + extra_cells > 2 * MAX_AXIS_POINTS:
        raise ConfigError(
            f"the step in log_rho is too small: rho Y_e would pass the limit of {2 * MAX_AXIS_POINTS} points"
        )
    last = log(rho[-1] * least) + extra_cells * step
    return np.linspace(log(rho[0] * least), max(last, log(rho[-1] * greatest)), len(rho) + extra_cells)


def _temperature_nodes(log_T: Array, T: Array, pairs: bool) -> Array:
    ln_T = [log(value) for value in T]
    nodes = []
    for cell in range(len(T) - 1):
        parts = PAIR_CELL_PARTS if pairs and log_T[cell + 1] > PAIR_LOG_T else 1
        nodes += [ln_T[cell] + (ln_T[cell + 1] - ln_T[cell]) * part / parts for part in range(parts)]
    return np.array([*nodes, ln_T[-1]])


def make_grid(config: Config) -> Grid:
    """The nodes of a config whose every axis has its number of points."""
    coordinates = {name: axis.nodes() for name, axis in config.axes.items()}
    species = config.composition.species
    runtime_space = runtime_compositions(config)
    runtime_fractions = runtime_space.mass_fractions()
    electron_fractions = (runtime_fractions * [item.charge / item.mass_number for item in species]).sum(axis=1)
    rho, T = _powers_of_ten(coordinates["log_rho"]), _powers_of_ten(coordinates["log_T"])
    ln_T = _temperature_nodes(coordinates["log_T"], T, config.physics.pairs)
    grid = Grid(
        config=config,
        species=species,
        coordinates=coordinates,
        cube_fractions=config.composition.mass_fractions(),
        rho=rho,
        T=T,
        runtime_axes=runtime_space.axes,
        runtime_fractions=runtime_fractions,
        ln_rho_ye=_electron_density_nodes(rho, electron_fractions),
        ln_T=ln_T,
        background_ln_T=np.linspace(ln_T[0], ln_T[-1], config.log_T.points_at(BACKGROUND_POINTS_PER_DECADE)),
    )
    if (nodes := prod(grid.surface_shape)) > MAX_RUNTIME_NODES:
        raise ConfigError(f"the surfaces need {nodes:.3g} nodes, more than their limit of {MAX_RUNTIME_NODES:g}")
    return grid
