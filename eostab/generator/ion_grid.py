"""The nodes of a species table's ion surfaces, which are smoother than the electrons' and so need fewer."""

from dataclasses import dataclass
from math import ceil, exp, floor, log
from typing import NamedTuple

import numpy as np

from eostab.composition.nuclides import Species
from eostab.config.axes import Axis
from eostab.config.table_config import Config
from eostab.generator.species_surfaces import solid_part_count
from eostab.inputs.arrays import Array
from eostab.physics.plasma import electron_coulomb_temperature


class _Spacing(NamedTuple):
    """Points a decade on one of the ions' axes, as a share of the config's."""

    share: float

    def per_decade(self, configured: float) -> float:
        return max(configured * self.share, min(configured, _COARSE_PER_DECADE))


# These shares were chosen on configs/supernova.yaml. Its errors at unflagged points stay within the bounds in
# docs/background/accuracy.md, and a lookup is faster the less of the surfaces it must fetch into the cache.
# The ions feel density only through Γ and T_p, which go as ρ^(1/3) and ρ^(1/2).
_DENSITY = _Spacing(0.3)
# With these fewer densities, 200 species fit in 1 GB. The errors in density are then up to 1.7 times as large.
_DENSITY_OF_MANY, _MANY_NUCLIDES = _Spacing(0.27), 100
_LIQUID_TEMPERATURE = _Spacing(1 / 3)
# A cold crystal's heat capacity goes as T³. With half of these points, P misses 1e-6 in crystals of light ions.
_SOLID_TEMPERATURE = _Spacing(1)
_UNTHINNED = _Spacing(1)
# No axis is thinned below this many points a decade, since the surfaces are small by then anyway.
_COARSE_PER_DECADE = 4
# The cold part is small to store, and a coarse config's stability rests on it.
_LEAST_COLD_PER_DECADE = 10
# The surfaces start this factor below the table's least temperature. A flag for a negative latent heat reaches to twice
# the melting temperature, so the melting line is read that far down.
_COLD_MARGIN = 2


@dataclass(frozen=True)
class IonGrid:
    """The axes with these names in `eostab.storage.layout.IonData`, and the lengths of its other dimensions."""

    nuclides: tuple[Species, ...]
    solid_parts: int
    cold_ln_rho_ye: Array
    ln_rho_ye: Array
    liquid_ln_T: Array
    solid_ln_T: Array

    @property
    def nodes(self) -> int:
        temperatures = len(self.liquid_ln_T) + self.solid_parts * len(self.solid_ln_T)
        return len(self.nuclides) * len(self.ln_rho_ye) * temperatures


def _per_decade(axis: Axis) -> float:
    assert axis.points is not None
    return (axis.points - 1) / axis.span


def _even(first: float, last: float, per_decade: float) -> Array:
    """Natural logarithms from `first` to at least `last`, with one step or more."""
    step = log(10) / per_decade
    # Rounding must not add a step where it divides the range.
    return first + step * np.arange(max(1, ceil((last - first) / step - 1e-9)) + 1)


def make_ion_grid(config: Config, ln_rho_ye: Array, ln_T: Array) -> IonGrid:
    """The ions' nodes, for a table whose electrons have the nodes `ln_rho_ye` and `ln_T`."""
    physics, nuclides = config.physics, config.composition.nuclides
    rho_points, T_points = _per_decade(config.log_rho), _per_decade(config.log_T)
    # The paper's blend of two exchange energies has sharp switches in both density and temperature.
    sharp = physics.exchange_correlation == "relativistic_blend"
    density = _DENSITY_OF_MANY if len(nuclides) > _MANY_NUCLIDES else _DENSITY
    density, liquid, solid = (_UNTHINNED,) * 3 if sharp else (density, _LIQUID_TEMPERATURE, _SOLID_TEMPERATURE)

    heaviest = max(nuclide.charge for nuclide in nuclides)
    coldest = ln_T[0] - log(_COLD_MARGIN)
    # A crystal is found from both phases at its own melting temperature, which may lie above the table's.
    hottest_crystal = coldest
    if physics.melting != "none":
        coulomb_temperature = electron_coulomb_temperature(exp(ln_rho_ye[-1])) * heaviest ** (5 / 3)
        hottest_crystal = log(coulomb_temperature / physics.gamma_melt)
    # `stabilize` reads the cold part at the edge of the mixture's ionised domain, which lies in this range of ρY_e.
    edges = log(10), log(10 * (heaviest**3 + 10))
    cold_points = max(rho_points, _LEAST_COLD_PER_DECADE)
    # With whole steps of the crystal in each of the liquid's, a lookup reads their difference as one surface.
    solid_points = solid.per_decade(T_points)
    liquid_points = solid_points / floor(solid_points / liquid.per_decade(T_points) + 1e-9)
    return IonGrid(
        nuclides=nuclides,
        solid_parts=solid_part_count(physics),
        cold_ln_rho_ye=_even(min(ln_rho_ye[0], edges[0]), max(ln_rho_ye[-1], edges[1]), cold_points),
        ln_rho_ye=_even(ln_rho_ye[0], ln_rho_ye[-1], density.per_decade(rho_points)),
        liquid_ln_T=_even(coldest, max(ln_T[-1], hottest_crystal), liquid_points),
        solid_ln_T=_even(coldest, hottest_crystal, solid_points),
    )
