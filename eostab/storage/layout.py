"""The groups of a table file that a lookup reads: names, types and shapes. See docs/reference/file-format.md."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eostab.definitions.flags import Flag

# A file has the oldest version that can hold it, so that older readers still open an axis table.
AXIS_FORMAT_VERSION = 1
SPECIES_FORMAT_VERSION = 2
FORMAT_VERSION = SPECIES_FORMAT_VERSION  # the newest that this eostab reads
RUNTIME_GROUP = "runtime"
ELECTRONS_GROUP = "electrons"
IONS_GROUP = "ions"
# The `gamma_melt` of a table with `melting: none`: a coupling that no matter reaches.
NEVER_MELTS = 1e100
ORDERS = {"bicubic": 3, "biquintic": 5}
# A file holds 16 bits of flags. Only a lookup sets the higher ones.
_STORED_FLAGS = [flag for flag in Flag if flag < 1 << 16]
# The CF attributes of a variable that holds flags.
FLAG_ATTRIBUTES = {
    "flag_masks": np.array([flag.value for flag in _STORED_FLAGS], "<u2"),
    "flag_meanings": " ".join(str(flag.name).lower() for flag in _STORED_FLAGS),
}
# netCDF stores a dimension that has no variable as an empty dataset whose NAME attribute starts with this.
BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable"

FIXED_LENGTHS = {"limit": 4, "phase": 2, "rho_order": 3, "T_order": 3}

# Name: (type, dimensions), in the order in which the group's checksum reads them.
Datasets = dict[str, tuple[str, tuple[str, ...]]]

RUNTIME_DATASETS: Datasets = {
    "charge": ("<i4", ("species",)),
    "mass_number": ("<i4", ("species",)),
    "axis_points": ("<i4", ("species",)),
    "mass_fractions": ("<f8", ("node", "species")),
    "limits": ("<f8", ("limit",)),
    "gamma_melt": ("<f8", ()),
    "default_order": ("<i4", ()),
    "ln_rho_ye": ("<f8", ("ln_rho_ye",)),
    "ln_T": ("<f8", ("ln_T",)),
    "background_ln_T": ("<f8", ("background_ln_T",)),
    "background": ("<f8", ("background_ln_T", "T_order")),
    "eta": ("<f8", ("ln_rho_ye", "ln_T", "rho_order", "T_order")),
    "cold": ("<f8", ("node", "phase", "ln_rho_ye", "rho_order")),
    "thermal": ("<f8", ("node", "phase", "ln_rho_ye", "ln_T", "rho_order", "T_order")),
    "node_flags": ("<u2", ("node", "phase", "ln_rho_ye", "ln_T")),
}
# A species table has no composition nodes, and so none of these.
NODE_DATASETS = ("axis_points", "mass_fractions", "cold", "thermal", "node_flags")
SPECIES_RUNTIME_DATASETS: Datasets = {
    # The cube has a dimension `species` of another length, and xarray would try to align the two.
    name: (dtype, ("listed_species",) if dimensions == ("species",) else dimensions)
    for name, (dtype, dimensions) in RUNTIME_DATASETS.items()
    if name not in NODE_DATASETS
}
ELECTRON_DATASETS: Datasets = {
    "photon_constant": ("<f8", ()),
    "cold": ("<f8", ("ln_rho_ye", "rho_order")),
    "thermal": ("<f8", ("ln_rho_ye", "ln_T", "rho_order", "T_order")),
    "leptons": ("<f8", ("ln_rho_ye", "ln_T", "rho_order", "T_order")),
}
ION_DATASETS: Datasets = {
    "mixing_correction": ("<i4", ()),
    "stabilize": ("<i4", ()),
    "quantum_limit": ("<f8", ()),
    "anharmonic_cubic": ("<f8", ()),
    "cold_ln_rho_ye": ("<f8", ("cold_ln_rho_ye",)),
    "ln_rho_ye": ("<f8", ("ln_rho_ye",)),
    "liquid_ln_T": ("<f8", ("liquid_ln_T",)),
    "solid_ln_T": ("<f8", ("solid_ln_T",)),
    "cold": ("<f8", ("cold_ln_rho_ye", "nuclide", "rho_order")),
    "liquid": ("<f8", ("ln_rho_ye", "liquid_ln_T", "nuclide", "rho_order", "T_order")),
    "solid": ("<f8", ("part", "ln_rho_ye", "solid_ln_T", "nuclide", "rho_order", "T_order")),
}
# The groups of each format version. A file of version 1 may lack the electrons.
GROUPS: dict[int, dict[str, Datasets]] = {
    AXIS_FORMAT_VERSION: {RUNTIME_GROUP: RUNTIME_DATASETS, ELECTRONS_GROUP: ELECTRON_DATASETS},
    SPECIES_FORMAT_VERSION: {
        RUNTIME_GROUP: SPECIES_RUNTIME_DATASETS,
        ELECTRONS_GROUP: ELECTRON_DATASETS,
        IONS_GROUP: ION_DATASETS,
    },
}


@dataclass(frozen=True)
class ElectronData:
    """The ideal electrons and positrons alone, at Y_e = 1, on the nodes `ln_rho_ye` and `ln_T` of `RuntimeData`.

    F = Y_e [cold(r) + T thermal(r, t)] leaves out the neutral pairs, which belong to the background.
    """

    photon_constant: float  # the photons' P/T⁴, dyn/(cm² K⁴); 0 without radiation
    cold: NDArray[np.float64]  # [ln_rho_ye, 3], erg/g
    thermal: NDArray[np.float64]  # [ln_rho_ye, ln_T, 3, 3], erg/(g K)
    leptons: NDArray[np.float64]  # [ln_rho_ye, ln_T, 3, 3], ln[(n₋ + n₊)/(n₋ − n₊)]


@dataclass(frozen=True)
class IonData:
    """A species table's surfaces: each nuclide alone, at Y = X/A = 1, with exchange but without the ideal electrons.

    The nuclides are the table's species in order, less free neutrons and repeats. No surface is stabilised, shifted at
    melting, or holds a term of mixing: a lookup adds those for the point's own mixture. Every axis is evenly spaced.
    """

    mixing_correction: int  # 1 if the liquid has the correction to linear mixing
    stabilize: int  # 1 if a lookup is to stabilise
    quantum_limit: float  # the liquid is flagged above this T_p/T
    anharmonic_cubic: float  # the size of the anharmonic fit's Γ⁻³ coefficient; 0 if the term is bounded
    cold_ln_rho_ye: NDArray[np.float64]
    ln_rho_ye: NDArray[np.float64]
    liquid_ln_T: NDArray[np.float64]
    solid_ln_T: NDArray[np.float64]
    cold: NDArray[np.float64]  # [cold_ln_rho_ye, nuclide, 3], the liquid's, erg/g
    liquid: NDArray[np.float64]  # [ln_rho_ye, liquid_ln_T, nuclide, 3, 3], erg/(g K)
    solid: NDArray[np.float64]  # [part, ln_rho_ye, solid_ln_T, nuclide, 3, 3], erg/(g K)


@dataclass(frozen=True)
class RuntimeData:
    """All that a lookup needs. With r = ln(ρY_e), t = ln T and composition weights w_k, in erg/g:

        F = Σ w_k [cold_k(r) + T thermal_k(r, t)] − T⁴ background(t)/ρ + T (k/m_u) Σ (X_j/A_j) ln(X_j Z_j/(A_j Y_e))

    An index `rho_order` or `T_order` counts derivatives in r or t, from 0 to 2. Phase 0 is liquid, and 1 solid.
    """

    charge: NDArray[np.int32]  # axis species first, then fixed ones; with axes, the balance is last
    mass_number: NDArray[np.int32]
    axis_points: NDArray[np.int32]  # nodes on each species' axis; 0 if it has no axis
    mass_fractions: NDArray[np.float64]  # the nodes are the product of the axes, last axis fastest; values increase
    limits: NDArray[np.float64]  # least ρ, greatest ρ (g/cm³), least T, greatest T (K)
    gamma_melt: float
    default_order: int  # a value of ORDERS
    ln_rho_ye: NDArray[np.float64]  # evenly spaced
    ln_T: NDArray[np.float64]  # increasing, not evenly spaced
    background_ln_T: NDArray[np.float64]  # evenly spaced, over the range of ln_T
    background: NDArray[np.float64]  # P₀/T⁴ of photons and neutral pairs, dyn/(cm² K⁴)
    eta: NDArray[np.float64]
    cold: NDArray[np.float64]  # erg/g
    thermal: NDArray[np.float64]  # erg/(g K)
    node_flags: NDArray[np.uint16]  # eostab.Flag without UNSTABLE, which a lookup judges for itself
    electrons: ElectronData | None = None  # tables of release 1.0 lack them
    ions: IonData | None = None  # only in a species table, which has no composition nodes
    names: tuple[str, ...] = ()  # of a species table's species, since charge and mass do not tell prot from h1


def runtime_data(groups: Mapping[str, Mapping[str, NDArray]], names: tuple[str, ...] = ()) -> RuntimeData:
    """The datasets of a table's groups, as a lookup takes them. `names` are a species table's species."""
    fields: dict[str, dict[str, Any]] = {
        group: {name: values if values.ndim else values.item() for name, values in datasets.items()}
        for group, datasets in groups.items()
    }
    runtime = fields[RUNTIME_GROUP]
    if ELECTRONS_GROUP in fields:
        runtime["electrons"] = ElectronData(**fields[ELECTRONS_GROUP])
    if IONS_GROUP in fields:
        runtime["ions"] = IonData(**fields[IONS_GROUP])
        lengths = FIXED_LENGTHS | {name: len(runtime[name]) for name in ("ln_rho_ye", "ln_T")}
        lengths["species"] = len(names)
        for name in NODE_DATASETS:
            dtype, dimensions = RUNTIME_DATASETS[name]
            runtime[name] = np.empty((0, *(lengths[dimension] for dimension in dimensions[1:])), dtype)
    return RuntimeData(**runtime, names=names)
