"""The nodes of a table: the cube's, as the config gives them, and the runtime's, which follow from those."""

from dataclasses import dataclass
from math import ceil, log

import numpy as np
from numpy.typing import NDArray

from eostab.build.axes import MAX_AXIS_POINTS
from eostab.build.config import Config
from eostab.errors import ConfigError
from eostab.inputs import Array
from eostab.species import Species
from eostab.storage.layout import ORDERS

# Pairs appear steeply with T, so the runtime cuts each cell that overlaps this range of log T into parts.
PAIR_LOG_T = (8.1, 10.0)
PAIR_CELL_PARTS = 3
BACKGROUND_POINTS_PER_DECADE = 400


@dataclass(frozen=True)
class Grid:
    """All the nodes of one config."""

    config: Config
    species: tuple[Species, ...]
    mass_fractions: Array  # [node, species]
    coordinates: dict[str, Array]  # the cube's dimensions, in order
    rho: Array
    T: Array
    ln_rho_ye: Array
    ln_T: Array
    background_ln_T: Array

    @property
    def cube_shape(self) -> tuple[int, int, int]:
        """With the composition axes flattened to one."""
        return len(self.mass_fractions), len(self.rho), len(self.T)

    @property
    def surface_shape(self) -> tuple[int, int, int]:
        return len(self.mass_fractions), len(self.ln_rho_ye), len(self.ln_T)

    def runtime_header(self) -> dict[str, NDArray]:
        """The runtime's datasets other than the surfaces."""
        from eostab.physics.surfaces import background

        axes = self.config.composition.axes
        return {
            "charge": np.array([species.charge for species in self.species], np.int32),
            "mass_number": np.array([species.mass_number for species in self.species], np.int32),
            "axis_points": np.array([axes[s.name].points if s.name in axes else 0 for s in self.species], np.int32),
            "mass_fractions": self.mass_fractions,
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
        raise ConfigError(f"the axis of rho Y_e would pass the limit of {2 * MAX_AXIS_POINTS} points")
    last = log(rho[-1] * least) + extra_cells * step
    return np.linspace(log(rho[0] * least), max(last, log(rho[-1] * greatest)), len(rho) + extra_cells)


def _temperature_nodes(log_T: Array, T: Array, pairs: bool) -> Array:
    ln_T = [log(value) for value in T]
    nodes = []
    for cell in range(len(T) - 1):
        refined = pairs and log_T[cell + 1] > PAIR_LOG_T[0] and log_T[cell] < PAIR_LOG_T[1]
        parts = PAIR_CELL_PARTS if refined else 1
        nodes += [ln_T[cell] + (ln_T[cell + 1] - ln_T[cell]) * part / parts for part in range(parts)]
    return np.array([*nodes, ln_T[-1]])


def make_grid(config: Config) -> Grid:
    """The nodes of a config whose every axis has its number of points."""
    coordinates = {name: axis.nodes() for name, axis in config.axes.items()}
    species = config.composition.species
    mass_fractions = config.composition.mass_fractions()
    electron_fractions = (mass_fractions * [item.charge / item.mass_number for item in species]).sum(axis=1)
    rho, T = _powers_of_ten(coordinates["log_rho"]), _powers_of_ten(coordinates["log_T"])
    ln_T = _temperature_nodes(coordinates["log_T"], T, config.physics.pairs)
    return Grid(
        config=config,
        species=species,
        mass_fractions=mass_fractions,
        coordinates=coordinates,
        rho=rho,
        T=T,
        ln_rho_ye=_electron_density_nodes(rho, electron_fractions),
        ln_T=ln_T,
        background_ln_T=np.linspace(ln_T[0], ln_T[-1], config.log_T.points_at(BACKGROUND_POINTS_PER_DECADE)),
    )
