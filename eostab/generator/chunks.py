"""The pieces in which a table is computed. They depend on the config alone, so the numbers do too."""

from dataclasses import dataclass
from itertools import pairwise, product
from math import ceil, prod
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from eostab.composition.nuclides import Species
from eostab.config.table_config import Config
from eostab.errors import ConfigError
from eostab.flags import Flag
from eostab.generator.axis_surfaces import node_surfaces
from eostab.generator.grid import Grid
from eostab.generator.variables import STATE_VARIABLES, parameter_variables, share_variables
from eostab.inputs import Array
from eostab.storage.layout import RUNTIME_GROUP
from eostab.storage.writer import Box

# Enough to outweigh the cost of a call, and little enough to lose when a build is killed.
CHUNK_POINTS = 20_000
# Compositions in one chunk share the work that depends on the electrons alone.
CHUNK_COMPOSITIONS = 16

Values = dict[str, NDArray]

# These divide by P or by dP/drho, or take a root of them.
_UNDEFINED_IF_UNSTABLE = {"cp", "chi_rho", "chi_T", "gamma1", "grad_ad", "sound_speed", "sound_speed_relativistic"}


@dataclass(frozen=True)
class Chunk:
    """A box of nodes, with all that a worker needs to compute it."""

    kind: ClassVar[str]
    index: int
    config: Config
    species: tuple[Species, ...]
    box: Box  # compositions, densities, temperatures
    mass_fractions: Array
    densities: Array
    temperatures: Array

    @property
    def points(self) -> int:
        return prod(part.stop - part.start for part in self.box)

    def regions(self) -> dict[str, Box]:
        """The path of each dataset that this chunk writes to, and the box in its leading dimensions."""
        raise NotImplementedError

    def compute(self) -> Values:
        """The values for each of the regions."""
        raise NotImplementedError

    def _not_finite(self, name: str, node: int, place: str) -> ConfigError:
        mixture = " ".join(f"{s.name}={x:g}" for s, x in zip(self.species, self.mass_fractions[node], strict=True))
        return ConfigError(f"the physics gives no finite {name} at {place}, {mixture}; leave that region out")


class CubeChunk(Chunk):
    """Part of the cube. Its densities are ρ and its temperatures T."""

    kind = "cube"

    def regions(self) -> dict[str, Box]:
        names = [*STATE_VARIABLES, *parameter_variables(self.config), *share_variables(self.config)]
        return dict.fromkeys(names, self.box)

    def compute(self) -> Values:
        model = self.config.model()
        composition = {s.name: self.mass_fractions[:, j, None, None] for j, s in enumerate(self.species)}
        nodes = (self.densities[:, None], self.temperatures, composition)
        state = model.evaluate(*nodes)
        values = {name: getattr(state, name) for name in STATE_VARIABLES}
        if self.config.plasma_parameters:
            parameters = model.plasma_parameters(*nodes)
            values |= {name: getattr(parameters, name) for name in parameter_variables(self.config)}
        if self.config.shares:
            shares = model.shares(*nodes)
            values |= {name: getattr(shares[term], of) for name, (of, term) in share_variables(self.config).items()}

        stable = (state.flags & Flag.UNSTABLE.value) == 0
        for name, array in values.items():
            bad = ~np.isfinite(array) & (stable if name in _UNDEFINED_IF_UNSTABLE else True)
            if bad.any():
                k, i, j = np.argwhere(bad)[0]
                raise self._not_finite(name, k, f"rho = {self.densities[i]:g}, T = {self.temperatures[j]:g}")
        return values


class SurfaceChunk(Chunk):
    """Part of the runtime's surfaces. Its densities are ln(ρY_e) and its temperatures ln T."""

    kind = "surfaces"

    def regions(self) -> dict[str, Box]:
        nodes, densities, temperatures = self.box
        phases = slice(0, 2)
        regions: dict[str, Box] = dict.fromkeys(("thermal", "node_flags"), (nodes, phases, densities, temperatures))
        if temperatures.start == 0:
            regions["cold"] = (nodes, phases, densities)
        if nodes.start == 0:
            regions["eta"] = (densities, temperatures)
        return {f"{RUNTIME_GROUP}/{name}": box for name, box in regions.items()}

    def compute(self) -> Values:
        surfaces = node_surfaces(
            self.config.physics, self.species, self.mass_fractions, self.densities, self.temperatures
        )
        finite = (
            np.isfinite(surfaces.thermal).all(axis=(1, 4, 5))
            & np.isfinite(surfaces.cold[:, :, :, None]).all(axis=(1, 4))
            & np.isfinite(surfaces.eta).all(axis=(2, 3))
        )
        if not finite.all():
            k, i, j = np.argwhere(~finite)[0]
            place = f"rho Y_e = {np.exp(self.densities[i]):g}, T = {np.exp(self.temperatures[j]):g}"
            raise self._not_finite("free energy", k, place)
        return {path: getattr(surfaces, path.rpartition("/")[2]) for path in self.regions()}


def _split(count: int, most: int) -> list[slice]:
    """Nearly equal parts of at most `most`."""
    parts = ceil(count / max(1, most))
    return [slice(*ends) for ends in pairwise(-(-count * part // parts) for part in range(parts + 1))]


def _boxes(shape: tuple[int, int, int]) -> list[Box]:
    """Whole rows of temperatures where they fit, since those are contiguous in the file."""
    compositions = _split(shape[0], max(CHUNK_COMPOSITIONS, CHUNK_POINTS // (shape[1] * shape[2])))
    temperatures = _split(shape[2], CHUNK_POINTS // compositions[0].stop)
    densities = _split(shape[1], CHUNK_POINTS // (compositions[0].stop * temperatures[0].stop))
    return list(product(compositions, densities, temperatures))


def plan_chunks(grid: Grid) -> list[Chunk]:
    """Chunks that together fill every dataset once."""
    chunks: list[Chunk] = []
    for kind, fractions, densities, temperatures in (
        (SurfaceChunk, grid.runtime_fractions, grid.ln_rho_ye, grid.ln_T),
        (CubeChunk, grid.cube_fractions, grid.rho, grid.T),
    ):
        for box in _boxes((len(fractions), len(densities), len(temperatures))):
            nodes = fractions[box[0]], densities[box[1]], temperatures[box[2]]
            chunks.append(kind(len(chunks), grid.config, grid.species, box, *nodes))
    return chunks
