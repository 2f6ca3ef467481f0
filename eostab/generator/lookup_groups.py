"""The groups that a lookup reads, as far as they are known before any chunk is computed."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eostab.config.table_config import Config
from eostab.generator.axis_surfaces import background
from eostab.generator.grid import Grid
from eostab.generator.species_surfaces import ion_settings, photon_constant
from eostab.physics.options import Options
from eostab.storage import layout


class LookupGroup(NamedTuple):
    datasets: layout.Datasets
    sizes: dict[str, int]  # of the dimensions
    known: dict[str, NDArray]  # the datasets other than the surfaces

    def arrays(self) -> dict[str, NDArray]:
        """Every dataset in memory, with the surfaces still to be filled."""
        return {
            name: self.known[name] if name in self.known else np.empty([self.sizes[key] for key in dimensions], dtype)
            for name, (dtype, dimensions) in self.datasets.items()
        }


def _melting_rise(physics: Options) -> float:
    return 0.0 if physics.melting == "none" else physics.melting_rise


def format_version(config: Config) -> int:
    """The oldest that holds an axis table, so that an older eostab reads it rightly or not at all."""
    physics = config.physics
    is_plain = not (_melting_rise(physics) or physics.melting_width or physics.masses == "atomic")
    return 1 if is_plain and not (config.composition.any_mixture or config.composition.equilibrium) else 3


def _group(datasets: layout.Datasets, values: dict[str, Any], **lengths: int) -> LookupGroup:
    """`lengths` are those of the dimensions that only surfaces have."""
    known = {name: np.asarray(values[name], dtype) for name, (dtype, _) in datasets.items() if name in values}
    lengths = layout.FIXED_LENGTHS | lengths
    for name, array in known.items():
        lengths |= dict(zip(datasets[name][1], array.shape, strict=True))
    sizes = {dimension: lengths[dimension] for _, dimensions in datasets.values() for dimension in dimensions}
    return LookupGroup(datasets, sizes, known)


def _runtime_values(grid: Grid) -> dict[str, Any]:
    physics, axes = grid.config.physics, grid.runtime_axes
    return {
        "charge": [species.charge for species in grid.species],
        "mass_number": [species.mass_number for species in grid.species],
        "axis_points": [axes[species.name].points if species.name in axes else 0 for species in grid.species],
        "mass_fractions": grid.runtime_fractions,
        "limits": [grid.rho[0], grid.rho[-1], grid.T[0], grid.T[-1]],
        "gamma_melt": layout.NEVER_MELTS if physics.melting == "none" else physics.gamma_melt,
        "default_order": layout.ORDERS[grid.config.interpolation],
        "ln_rho_ye": grid.ln_rho_ye,
        "ln_T": grid.ln_T,
        "background_ln_T": grid.background_ln_T,
        "background": background(physics, grid.background_ln_T),
        "melting_rise": _melting_rise(physics),
        "melting_width": physics.melting_width,
        "mass": [species.mass for species in grid.species],
    }


def lookup_groups(grid: Grid) -> dict[str, LookupGroup]:
    """Every group of the file but the root, by name."""
    physics = grid.config.physics
    equilibrium = bool(grid.config.composition.equilibrium)
    datasets = layout.groups_in(format_version(grid.config), ions=bool(grid.ions), equilibrium=equilibrium)
    runtime = _group(
        datasets[layout.RUNTIME_GROUP], _runtime_values(grid), **layout.fixed_lengths(equilibrium=equilibrium)
    )
    groups = {
        layout.RUNTIME_GROUP: runtime,
        layout.ELECTRONS_GROUP: _group(
            layout.ELECTRON_DATASETS,
            {"photon_constant": photon_constant(physics)},
            ln_rho_ye=len(grid.ln_rho_ye),
            ln_T=len(grid.ln_T),
        ),
    }
    if equilibrium:
        groups[layout.EQUILIBRIUM_GROUP] = _group(layout.EQUILIBRIUM_DATASETS, {}, **runtime.sizes)
    if ions := grid.ions:
        axes = {name: getattr(ions, name) for name in ("cold_ln_rho_ye", "ln_rho_ye", "liquid_ln_T", "solid_ln_T")}
        guard = {"guard": [getattr(physics.guard, name) for name in layout.GUARD_PARAMETERS]}
        groups[layout.IONS_GROUP] = _group(
            datasets[layout.IONS_GROUP],
            ion_settings(physics) | axes | guard,
            nuclide=len(ions.nuclides),
            part=ions.solid_parts,
        )
    return groups
