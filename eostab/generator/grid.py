"""The nodes of a table: the cube's, as the config gives them, and the runtime's, which follow from those."""

from dataclasses import dataclass
from math import ceil, log

import numpy as np

from eostab.composition.nuclides import NEUTRON, Species
from eostab.config.axes import MAX_AXIS_POINTS, Axis
from eostab.config.table_config import MAX_NODES, Config
from eostab.definitions.bounds import FINE_STEP
from eostab.errors import ConfigError
from eostab.generator.equilibrium_nodes import with_flag_edge
from eostab.generator.ion_grid import IonGrid, make_ion_grid
from eostab.generator.refinement import runtime_compositions
from eostab.inputs.arrays import Array

# Pairs appear steeply with T, so the runtime cuts each cell that reaches above this log T into parts.
PAIR_LOG_T = 8.1
PAIR_CELL_PARTS = 3
# Derivatives in composition feel the onset of pairs most. So a species table cuts cells below this log T finer.
_PAIR_ONSET_END_LOG_T = 9.0
_PAIR_ONSET_CELL_PARTS = 5
# The onset is coolest and steepest where ρY_e is least, in thin gas or among free neutrons. A species table cuts cells
# below each log T into this many parts, which keeps de/dX within 1e-5 there at 20 points a decade.
_STEEP_ONSET_CELL_PARTS = {8.4: 15, 8.7: 9}
# Below this log ρ, pairs set in below this log T. An axis table cuts those cells finer, to keep ∂P/∂ρ within 3e-4.
_EARLY_ONSET_LOG_RHO, _EARLY_ONSET_END_LOG_T = -7, 8.4
# In gas thinner than this log ρ, pairs matter from a lower T and appear more steeply. Any table then cuts finer.
_THIN_LOG_RHO = -14
_THIN_PAIR_LOG_T = 7.9
BACKGROUND_POINTS_PER_DECADE = 400
MAX_RUNTIME_NODES = 5 * MAX_NODES
# Free neutrons can take Y_e as near to zero as they like. The nodes reach this Y_e at the table's least density,
_LEAST_YE = 1e-8
# but stop at this ρY_e, g/cm³, where the electrons are an ideal gas that extrapolates well,
_THIN_RHO_YE = 1e-13
# provided that they have reached this Y_e.
_LEAST_YE_IN_THIN_GAS = 0.01


@dataclass(frozen=True)
class Grid:
    """All the nodes of one config."""

    config: Config
    species: tuple[Species, ...]
    coordinates: dict[str, Array]  # the cube's numeric dimensions, in order
    rho: Array  # at the cube's nodes
    T: Array
    runtime_axes: dict[str, Axis]
    runtime_fractions: Array  # [node, species]; a species table has no nodes
    ln_rho_ye: Array
    ln_T: Array
    background_ln_T: Array
    ions: IonGrid | None  # only in a species table

    @property
    def cube_sizes(self) -> dict[str, int]:
        """The length of each of the cube's dimensions, in order."""
        species = {"species": len(self.config.cube_species)} if self.ions else {}
        return species | {name: len(nodes) for name, nodes in self.coordinates.items()}

    @property
    def polynomial_bytes(self) -> int:
        """About what the kernel adds to a species table when it opens it: see kernel/patches.c."""
        if not self.ions:
            return 0
        steps = 2 if max(np.diff(self.ln_rho_ye).max(), np.diff(self.ln_T).max()) <= FINE_STEP else 1
        # The ions keep only the cells that some mixture can reach, which is about three quarters of them.
        return 512 * len(self.ln_rho_ye) * len(self.ln_T) // steps**2 + 288 * self.ions.nodes // steps

    @property
    def surface_nodes(self) -> int:
        """The nodes of all the surfaces that a lookup reads."""
        plane = len(self.ln_rho_ye) * len(self.ln_T)
        return plane + self.ions.nodes if self.ions else plane * len(self.runtime_fractions)


def _powers_of_ten(logarithms: Array) -> Array:
    # The C library gives exactly 1e7 for 10**7; numpy's vector code may not.
    return np.array([10.0**value for value in logarithms.tolist()])


def _electron_density_nodes(rho: Array, electron_fractions: Array, neutrons: bool) -> Array:
    """ln(ρY_e) with the config's step, wide enough for every composition at every density."""
    step = log(rho[-1] / rho[0]) / (len(rho) - 1)
    least, greatest = electron_fractions.min(), electron_fractions.max()
    # Where Y_e is constant it still varies by rounding, which must not add a cell.
    cells_above = ceil((log(greatest / least) - 1e-14) / step)
    cells_below = max(0, ceil(log(rho[0] * least / _thinnest_electrons(rho[0])) / step)) if neutrons else 0
    count = cells_below + len(rho) + cells_above
    if count > 2 * MAX_AXIS_POINTS:
        raise ConfigError(
            f"the step in log_rho is too small: rho Y_e would pass the limit of {2 * MAX_AXIS_POINTS} points"
        )
    first, last = log(rho[0] * least) - cells_below * step, log(rho[-1] * least) + cells_above * step
    return np.linspace(first, max(last, log(rho[-1] * greatest)), count)


def _thinnest_electrons(least_rho: float) -> float:
    """The ρY_e, g/cm³, down to which a table with free neutrons has nodes. Below it a lookup extrapolates and flags."""
    return max(least_rho * _LEAST_YE, min(_THIN_RHO_YE, least_rho * _LEAST_YE_IN_THIN_GAS))


def _temperature_nodes(config: Config) -> Array:
    log_T = config.log_T.nodes()
    ln_T = [log(value) for value in _powers_of_ten(log_T)]
    thin = config.log_rho.min < _THIN_LOG_RHO
    onset_end = _EARLY_ONSET_END_LOG_T if config.log_rho.min < _EARLY_ONSET_LOG_RHO else 0
    if thin or config.composition.any_mixture:
        onset_end = _PAIR_ONSET_END_LOG_T
    nodes = []
    for cell in range(len(log_T) - 1):
        steep = [parts for end, parts in _STEEP_ONSET_CELL_PARTS.items() if log_T[cell] < end]
        if not config.physics.pairs or log_T[cell + 1] <= (_THIN_PAIR_LOG_T if thin else PAIR_LOG_T):
            parts = 1
        elif config.composition.any_mixture and steep:
            parts = max(steep)
        elif log_T[cell] < onset_end:
            parts = _PAIR_ONSET_CELL_PARTS
        else:
            parts = PAIR_CELL_PARTS
        nodes += [ln_T[cell] + (ln_T[cell + 1] - ln_T[cell]) * part / parts for part in range(parts)]
    cut = np.array([*nodes, ln_T[-1]])
    return with_flag_edge(cut) if config.composition.equilibrium else _with_room_for_band(cut, config)


def _with_room_for_band(ln_T: Array, config: Config) -> Array:
    """An axis table reads the melting band's heat at T_m, which for a T inside the table may lie outside it."""
    width = 0.0 if config.composition.any_mixture else config.physics.melting_width
    first, last = np.diff(ln_T)[[0, -1]]
    below = ln_T[0] - first * np.arange(ceil(log(1 + width) / first), 0, -1)
    above = ln_T[-1] + last * np.arange(1, ceil(-log(1 - width) / last) + 1)
    return np.concatenate([below, ln_T, above])


def make_grid(config: Config) -> Grid:
    """The nodes of a config whose every axis has its number of points."""
    space = config.composition
    if space.any_mixture:
        runtime_axes, runtime_fractions = {}, np.empty((0, len(space.species)))
        electron_fractions = np.array([item.charge / item.mass for item in space.nuclides])
    else:
        runtime_space = runtime_compositions(config)
        runtime_axes, runtime_fractions = runtime_space.axes, runtime_space.mass_fractions()
        electron_fractions = (runtime_fractions * [s.charge / s.mass for s in space.species]).sum(axis=1)
    ln_T = _temperature_nodes(config)
    rho = _powers_of_ten(config.log_rho.nodes())
    ln_rho_ye = _electron_density_nodes(rho, electron_fractions, NEUTRON in space.species)
    coordinates = {name: axis.nodes() for name, axis in config.cube_axes().items()}
    grid = Grid(
        config=config,
        species=space.species,
        coordinates=coordinates,
        rho=_powers_of_ten(coordinates["log_rho"]),
        T=_powers_of_ten(coordinates["log_T"]),
        runtime_axes=runtime_axes,
        runtime_fractions=runtime_fractions,
        ln_rho_ye=ln_rho_ye,
        ln_T=ln_T,
        background_ln_T=np.linspace(ln_T[0], ln_T[-1], config.log_T.points_at(BACKGROUND_POINTS_PER_DECADE)),
        ions=make_ion_grid(config, ln_rho_ye, ln_T) if space.any_mixture else None,
    )
    if (nodes := grid.surface_nodes) > MAX_RUNTIME_NODES:
        raise ConfigError(f"the surfaces need {nodes:.3g} nodes, more than their limit of {MAX_RUNTIME_NODES:g}")
    return grid
