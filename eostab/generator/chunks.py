"""The pieces in which a table is computed. They depend on the config alone, so the numbers do too."""

from dataclasses import dataclass
from itertools import pairwise, product
from math import ceil, prod
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from eostab.composition.nuclides import Species, parse_species
from eostab.config.table_config import Config
from eostab.definitions.flags import Flag
from eostab.errors import ConfigError
from eostab.generator.axis_surfaces import node_surfaces
from eostab.generator.grid import Grid
from eostab.generator.species_surfaces import electron_surfaces, ion_cold, ion_liquid, ion_solid, solid_part_count
from eostab.generator.variables import parameter_variables, share_variables
from eostab.inputs.arrays import Array
from eostab.physics.equilibrium.matter import Network
from eostab.physics.equilibrium.network import read_network
from eostab.physics.equilibrium.surfaces import equilibrium_surfaces
from eostab.storage.layout import ELECTRONS_GROUP, EQUILIBRIUM_GROUP, IONS_GROUP, RUNTIME_GROUP
from eostab.storage.writer import Box

# Enough to outweigh the cost of a call, and little enough to lose when a build is killed.
CHUNK_POINTS = 20_000
# Compositions in one chunk share the work that depends on the electrons alone.
CHUNK_COMPOSITIONS = 16
# The same two for equilibrium, whose points cost more, and whose nodes of Y_e share the work on each nuclide too.
_EQUILIBRIUM_CHUNK = (8000, 100)
# Nuclides lie side by side in the file, so a chunk of many is written in long runs.
CHUNK_NUCLIDES = 50
# Each nuclide is computed by itself, and is slow on few nodes. So each gets CHUNK_POINTS over this many nodes.
_ION_NODES_DIVISOR = 8

Values = dict[str, NDArray]

_NO_FRACTIONS = np.empty((0, 0))
_ZERO_TEMPERATURE = np.array([-np.inf])  # as ln T

# These divide by P or by dP/drho, or take a root of them.
_UNDEFINED_IF_UNSTABLE = {"cp", "chi_rho", "chi_T", "gamma1", "grad_ad", "sound_speed", "sound_speed_relativistic"}


@dataclass(frozen=True)
class Chunk:
    """A box of nodes, with all that a worker needs to compute it."""

    kind: ClassVar[str]
    index: int
    config: Config
    species: tuple[Species, ...]
    box: Box  # compositions or nuclides, densities, temperatures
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
        return _not_finite(name, f"{place}, {mixture}")

    def _place(self, density: int, temperature: int) -> str:
        """For a chunk whose nodes are logarithms."""
        return f"rho Y_e = {np.exp(self.densities[density]):g}, T = {np.exp(self.temperatures[temperature]):g}"


def _not_finite(name: str, place: str) -> ConfigError:
    return ConfigError(f"the physics gives no finite {name} at {place}; leave that region out")


class CubeChunk(Chunk):
    """Part of the cube. Its densities are ρ and its temperatures T."""

    kind = "cube"

    def regions(self) -> dict[str, Box]:
        names = [*self.config.cube.quantities, *parameter_variables(self.config), *share_variables(self.config)]
        regions = dict.fromkeys(names, self.box)
        if nuclides := self.config.cube_nuclides:
            regions["mass_fractions"] = (slice(0, len(nuclides)), *self.box)
        return regions

    def compute(self) -> Values:
        model = self.config.model()
        composition = {s.name: self.mass_fractions[:, j, None, None] for j, s in enumerate(self.species)}
        nodes = (self.densities[:, None], self.temperatures, composition)
        state = model.evaluate(*nodes)
        values = {name: getattr(state, name) for name in self.config.cube.quantities}
        if self.config.cube.plasma_parameters:
            parameters = model.plasma_parameters(*nodes)
            values |= {name: getattr(parameters, name) for name in parameter_variables(self.config)}
        if self.config.cube.shares:
            shares = model.shares(*nodes)
            values |= {name: getattr(shares[term], of) for name, (of, term) in share_variables(self.config).items()}

        stable = (state.flags & Flag.UNSTABLE.value) == 0
        for name, array in values.items():
            bad = ~np.isfinite(array) & (stable if name in _UNDEFINED_IF_UNSTABLE else True)
            if bad.any():
                k, i, j = np.argwhere(bad)[0]
                raise self._not_finite(name, k, f"rho = {self.densities[i]:g}, T = {self.temperatures[j]:g}")
        if nuclides := self.config.cube_nuclides:
            values["mass_fractions"] = np.array([state.mass_fractions[name] for name in nuclides])
        return values


class SurfaceChunk(Chunk):
    """Part of an axis table's surfaces. Its densities are ln(ρY_e) and its temperatures ln T."""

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
            raise self._not_finite("free energy", k, self._place(i, j))
        return {path: getattr(surfaces, path.rpartition("/")[2]) for path in self.regions()}


class EquilibriumChunk(Chunk):
    """Part of the surfaces of a table over Y_e. Its densities are ln(ρY_e) and its temperatures ln T."""

    kind = "equilibrium"

    def regions(self) -> dict[str, Box]:
        nodes, densities, temperatures = self.box
        liquid = (nodes, slice(0, 1), densities, temperatures)
        regions: dict[str, Box] = {f"{RUNTIME_GROUP}/{name}": liquid for name in ("thermal", "node_flags")}
        if temperatures.start == 0:
            regions[f"{RUNTIME_GROUP}/cold"] = liquid[:3]
        return regions | {f"{EQUILIBRIUM_GROUP}/{name}": self.box for name in ("fields", "high_flags")}

    def compute(self) -> Values:
        network = Network(read_network(self.config.composition.equilibrium), self.config.physics)
        found = equilibrium_surfaces(network, self.mass_fractions[:, 0], self.densities, self.temperatures)
        high, low = (part.astype(np.uint16) for part in np.divmod(found.flags, 1 << 16))
        surfaces = found._asdict() | {"node_flags": low, "high_flags": high}
        return {path: surfaces[path.rpartition("/")[2]] for path in self.regions()}


class ElectronChunk(Chunk):
    """Part of the ideal electrons' surfaces. Its densities are ln(ρY_e) and its temperatures ln T."""

    kind = "electrons"

    def regions(self) -> dict[str, Box]:
        plane = self.box[1:]
        regions = {f"{ELECTRONS_GROUP}/{name}": plane for name in ("thermal", "leptons")}
        if plane[1].start == 0:
            regions[f"{ELECTRONS_GROUP}/cold"] = plane[:1]
        space = self.config.composition
        if space.any_mixture or space.equilibrium:  # any other table gets η from a SurfaceChunk
            regions[f"{RUNTIME_GROUP}/eta"] = plane
        return regions

    def compute(self) -> Values:
        cold, thermal, leptons, eta = electron_surfaces(self.config.physics, self.densities, self.temperatures)
        finite = np.isfinite(thermal + leptons + eta + cold[:, None, :, None]).all(axis=(2, 3))
        if not finite.all():
            raise _not_finite("free energy of the electrons", self._place(*np.argwhere(~finite)[0]))
        surfaces = {"cold": cold, "thermal": thermal, "leptons": leptons, "eta": eta}
        return {path: surfaces[path.rpartition("/")[2]] for path in self.regions()}


class _IonChunk(Chunk):
    """Part of one dataset of the group `ions`, for the nuclides in `species`. Its nodes are ln(ρY_e) and ln T."""

    def _finite(self, surfaces: Array) -> Values:
        """`surfaces`, whose last dimensions are [density, temperature, nuclide, 3, 3], as this chunk's values."""
        if not (finite := np.isfinite(surfaces)).all():
            i, j, k = np.argwhere(~finite)[0][-5:-2]
            raise _not_finite(f"free energy of {self.kind} {self.species[k].name}", self._place(i, j))
        return {f"{IONS_GROUP}/{self.kind}": surfaces}


class ColdIonChunk(_IonChunk):
    kind = "cold"

    def regions(self) -> dict[str, Box]:
        return {f"{IONS_GROUP}/cold": (self.box[1], self.box[0])}

    def compute(self) -> Values:
        return self._finite(ion_cold(self.config.physics, self.species, self.densities)[:, None, :, :, None])


class LiquidIonChunk(_IonChunk):
    kind = "liquid"

    def regions(self) -> dict[str, Box]:
        return {f"{IONS_GROUP}/liquid": (*self.box[1:], self.box[0])}

    def compute(self) -> Values:
        return self._finite(ion_liquid(self.config.physics, self.species, self.densities, self.temperatures))


class SolidIonChunk(_IonChunk):
    kind = "solid"

    def regions(self) -> dict[str, Box]:
        return {f"{IONS_GROUP}/solid": (slice(0, solid_part_count(self.config.physics)), *self.box[1:], self.box[0])}

    def compute(self) -> Values:
        physics = self.config.physics
        if physics.melting == "none":
            shape = (solid_part_count(physics), len(self.densities), len(self.temperatures), len(self.species), 3, 3)
            return self._finite(np.zeros(shape))
        return self._finite(ion_solid(physics, self.species, self.densities, self.temperatures))


def _split(count: int, most: int) -> list[slice]:
    """Nearly equal parts of at most `most`."""
    parts = ceil(count / max(1, most))
    return [slice(*ends) for ends in pairwise(-(-count * part // parts) for part in range(parts + 1))]


def _boxes(rows: list[slice], densities: Array, temperatures: Array, nodes: int) -> list[Box]:
    """Boxes of one part of `rows`, and of at most `nodes` pairs of a density and a temperature.

    They take whole rows of temperatures where they fit, since those are contiguous in the file.
    """
    along_T = _split(len(temperatures), nodes)
    return list(product(rows, _split(len(densities), nodes // along_T[0].stop), along_T))


def plan_chunks(grid: Grid) -> list[Chunk]:
    """Chunks that together fill every dataset once."""
    config = grid.config
    chunks: list[Chunk] = []

    def add(kind: type[Chunk], species: tuple[Species, ...], fractions: Array, box: Box, x: Array, y: Array) -> None:
        chunks.append(kind(len(chunks), config, species, box, fractions, x[box[1]], y[box[2]]))

    def add_compositions(kind: type[Chunk], fractions: Array, x: Array, y: Array) -> None:
        most, together = _EQUILIBRIUM_CHUNK if config.composition.equilibrium else (CHUNK_POINTS, CHUNK_COMPOSITIONS)
        rows = _split(len(fractions), max(together, most // (len(x) * len(y))))
        for box in _boxes(rows, x, y, most // rows[0].stop):
            add(kind, grid.species, fractions[box[0]], box, x, y)

    def add_ions(kind: type[Chunk], nuclides: tuple[Species, ...], x: Array, y: Array) -> None:
        for box in _boxes(_split(len(nuclides), CHUNK_NUCLIDES), x, y, CHUNK_POINTS // _ION_NODES_DIVISOR):
            add(kind, nuclides[box[0]], _NO_FRACTIONS, box, x, y)

    if ions := grid.ions:
        add_ions(ColdIonChunk, ions.nuclides, ions.cold_ln_rho_ye, _ZERO_TEMPERATURE)
        add_ions(LiquidIonChunk, ions.nuclides, ions.ln_rho_ye, ions.liquid_ln_T)
        add_ions(SolidIonChunk, ions.nuclides, ions.ln_rho_ye, ions.solid_ln_T)
    else:
        kind = EquilibriumChunk if config.composition.equilibrium else SurfaceChunk
        add_compositions(kind, grid.runtime_fractions, grid.ln_rho_ye, grid.ln_T)
    for box in _boxes([slice(0, 1)], grid.ln_rho_ye, grid.ln_T, CHUNK_POINTS):
        add(ElectronChunk, (), _NO_FRACTIONS, box, grid.ln_rho_ye, grid.ln_T)

    if names := config.cube_species:
        for box in _boxes(_split(len(names), 1), grid.rho, grid.T, CHUNK_POINTS):
            add(CubeChunk, (parse_species(names[box[0].start]),), np.ones((1, 1)), box, grid.rho, grid.T)
    else:
        add_compositions(CubeChunk, config.composition.mass_fractions(), grid.rho, grid.T)
    return chunks
