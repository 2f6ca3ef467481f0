"""The groups of a table file that a lookup reads: names, types and shapes. See docs/reference/file-format.md."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eostab.definitions.bounds import NEVER_FREEZES
from eostab.definitions.flags import Flag

# Version 1 holds an axis table, 2 a species table, and 3 either. An axis table has the oldest that can hold it, so that
# an older eostab opens it if it can read it rightly, and refuses it if not.
FORMAT_VERSION = 3  # the newest that this eostab reads
RUNTIME_GROUP = "runtime"
ELECTRONS_GROUP = "electrons"
IONS_GROUP = "ions"
EQUILIBRIUM_GROUP = "equilibrium"
# The `gamma_melt` of a table with `melting: none`: a coupling that no matter reaches.
NEVER_MELTS = NEVER_FREEZES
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

# The numbers in `ions/guard`, and along the dimension `field` of `equilibrium/fields`. Files fix both orders.
GUARD_PARAMETERS = (
    *("cold_onset", "latest_onset", "cap_share", "widest_cap", "hot_onset", "hot_cap", "thin_r_s", "thin_width"),
    *("latent_kept", "latent_least", "latent_margin", "edge_clearance", "smooth_maximum", "bounded_allowance"),
    *("fade_entropy", "dense_heat", "dense_latent", "dense_r_s", "weak_share"),
)
EQUILIBRIUM_FIELDS = (
    *("inverse_abar", "coupling_factor", "nuclear_energy", "mu_n", "mu_p"),
    *("neutron_fraction", "proton_fraction", "alpha_fraction", "heavy_fraction", "heavy_abar", "heavy_zbar"),
)

FIXED_LENGTHS = {
    "limit": 4,
    "phase": 2,
    "rho_order": 3,
    "T_order": 3,
    "guard_parameter": len(GUARD_PARAMETERS),
    "field": len(EQUILIBRIUM_FIELDS),
    "rho_slope": 2,
    "T_slope": 2,
}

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
# What version 3 appends to a group, or adds as a new one.
RUNTIME_DATASETS_3: Datasets = {
    "melting_rise": ("<f8", ()),
    "melting_width": ("<f8", ()),
    "mass": ("<f8", ("species",)),
}
ION_DATASETS_3: Datasets = {"guard": ("<f8", ("guard_parameter",))}
EQUILIBRIUM_DATASETS: Datasets = {
    "fields": ("<f4", ("node", "ln_rho_ye", "ln_T", "field", "rho_slope", "T_slope")),
    "high_flags": ("<u2", ("node", "ln_rho_ye", "ln_T")),
}


def cube_dimension(axis: str) -> str:
    """The cube's name for an axis of composition, which is a species or "ye"."""
    return axis if axis == "ye" else f"x_{axis}"


def fixed_lengths(*, equilibrium: bool) -> dict[str, int]:
    """The lengths that no file may choose. Matter in nuclear equilibrium has only the liquid phase."""
    return FIXED_LENGTHS | ({"phase": 1} if equilibrium else {})


def groups_in(version: int, *, ions: bool = False, equilibrium: bool = False) -> dict[str, Datasets]:
    """The datasets of each group, for a species table if `ions`, and for a table over Y_e if `equilibrium`."""
    runtime = RUNTIME_DATASETS | (RUNTIME_DATASETS_3 if version >= 3 else {})
    groups = {RUNTIME_GROUP: runtime, ELECTRONS_GROUP: ELECTRON_DATASETS}
    if ions:
        groups[RUNTIME_GROUP] = {
            # The cube has a dimension `species` of another length, and xarray would try to align the two.
            name: (dtype, ("listed_species",) if dimensions == ("species",) else dimensions)
            for name, (dtype, dimensions) in runtime.items()
            if name not in NODE_DATASETS
        }
        groups[IONS_GROUP] = ION_DATASETS | (ION_DATASETS_3 if version >= 3 else {})
    elif equilibrium:
        groups[EQUILIBRIUM_GROUP] = EQUILIBRIUM_DATASETS
    return groups


def groups_of(file: Any) -> dict[str, Datasets]:
    """The groups that an open table file should have."""
    version = int(np.ravel(file.attrs["format_version"])[0])
    # Either sign marks a species table, so that the loss of the other is reported as damage.
    ions = version == 2 or (version >= 3 and (IONS_GROUP in file or "species" in file[RUNTIME_GROUP].attrs))
    groups = groups_in(version, ions=ions, equilibrium=version >= 3 and EQUILIBRIUM_GROUP in file)
    if version == 1 and ELECTRONS_GROUP not in file:  # as release 1.0 wrote it
        del groups[ELECTRONS_GROUP]
    return groups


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
    guard: NDArray[np.float64] | None = None  # GUARD_PARAMETERS; None stands for the values of format 2


@dataclass(frozen=True)
class EquilibriumData:
    """What a table in nuclear statistical equilibrium has at its nodes besides the free energy.

    Its only species stands for all protons, bound or free, so its axis of mass fraction is Y_e and it has no balance.
    Its surfaces have one phase, and include the entropy of mixing.
    """

    fields: NDArray[np.float32]  # [node, ln_rho_ye, ln_T, EQUILIBRIUM_FIELDS, 2, 2]: values and first derivatives
    high_flags: NDArray[np.uint16]  # [node, ln_rho_ye, ln_T]: the 16 bits above those of `node_flags`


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
    # Pickles from before format 3 lack the rest, and so take these defaults.
    melting_rise: float = 0.0  # Γ_m = gamma_melt [1 + a/√(1 + 4a²)], with a = melting_rise (⟨Z²⟩/⟨Z⟩² − 1)
    melting_width: float = 0.0  # half the width of the band over which a lookup spreads the latent heat, over T_m
    mass: NDArray[np.float64] | None = None  # of each species in m_u, in place of A; None for the mass numbers
    equilibrium: EquilibriumData | None = None
    config: str = ""  # what the table was built from, as YAML; empty if that is not known


def runtime_data(groups: Mapping[str, Mapping[str, NDArray]], names: tuple[str, ...] = ()) -> RuntimeData:
    """The datasets of a table's groups, as a lookup takes them. `names` are a species table's species."""
    fields: dict[str, dict[str, Any]] = {
        group: {name: values if values.ndim else values.item() for name, values in datasets.items()}
        for group, datasets in groups.items()
    }
    runtime = fields[RUNTIME_GROUP]
    if ELECTRONS_GROUP in fields:
        runtime["electrons"] = ElectronData(**fields[ELECTRONS_GROUP])
    if EQUILIBRIUM_GROUP in fields:
        runtime["equilibrium"] = EquilibriumData(**fields[EQUILIBRIUM_GROUP])
    if IONS_GROUP in fields:
        runtime["ions"] = IonData(**fields[IONS_GROUP])
        lengths = FIXED_LENGTHS | {name: len(runtime[name]) for name in ("ln_rho_ye", "ln_T")}
        lengths["species"] = len(names)
        for name in NODE_DATASETS:
            dtype, dimensions = RUNTIME_DATASETS[name]
            runtime[name] = np.empty((0, *(lengths[dimension] for dimension in dimensions[1:])), dtype)
    return RuntimeData(**runtime, names=names)
