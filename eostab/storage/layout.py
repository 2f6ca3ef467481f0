"""The runtime group of a table file: its names, types and shapes. See docs/reference/file-format.md."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from eostab.flags import Flag

FORMAT_VERSION = 1
RUNTIME_GROUP = "runtime"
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

# Name: (type, dimensions), in the order in which the checksum reads them.
RUNTIME_DATASETS: dict[str, tuple[str, tuple[str, ...]]] = {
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
