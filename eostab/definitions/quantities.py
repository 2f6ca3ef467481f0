"""The one list of the quantities of a State. After a change here, run `python -m tools.generate`.

To add one that follows from the others, give it a row in QUANTITIES and one in FORMULAS. To add one that the kernel
computes, give it the last row of KERNEL_QUANTITIES and a place in EXTRAS, and write its formula in C and for Model.
"""

from collections import defaultdict
from collections.abc import Callable, Container
from typing import Any, NamedTuple

import numpy as np

from eostab.constants import SPEED_OF_LIGHT


class _Label(NamedTuple):
    units: str
    long_name: str


class Quantity(_Label):
    """How a quantity is labelled: the pair of its netCDF attributes, with a `symbol` for plots beside them.

    The units are spelled as UDUNITS reads them, and the symbol is Matplotlib's mathtext.
    """

    symbol = ""

    def __new__(cls, units: str, long_name: str, symbol: str = "") -> "Quantity":
        quantity = super().__new__(cls, units, long_name)
        quantity.symbol = symbol
        return quantity


STATE_PLACES = 39  # the doubles of `eostab_state`, used or reserved; its size never changes
# The doubles of `eostab_state` in the C interface, in their order.
KERNEL_QUANTITIES = {
    "rho": Quantity("g cm-3", "mass density", r"$\rho$"),
    "T": Quantity("K", "temperature", r"$T$"),
    "free_energy": Quantity("erg g-1", "specific Helmholtz free energy", r"$F$"),
    "pressure": Quantity("dyne cm-2", "pressure", r"$P$"),
    "energy": Quantity("erg g-1", "specific internal energy", r"$e$"),
    "entropy": Quantity("erg g-1 K-1", "specific entropy", r"$s$"),
    "enthalpy": Quantity("erg g-1", "specific enthalpy", r"$h$"),
    "cv": Quantity("erg g-1 K-1", "specific heat at constant volume", r"$c_V$"),
    "cp": Quantity("erg g-1 K-1", "specific heat at constant pressure", r"$c_P$"),
    "chi_rho": Quantity("1", "density exponent of pressure", r"$\chi_\rho$"),
    "chi_T": Quantity("1", "temperature exponent of pressure", r"$\chi_T$"),
    "gamma1": Quantity("1", "first adiabatic exponent", r"$\Gamma_1$"),
    "gamma3": Quantity("1", "third adiabatic exponent", r"$\Gamma_3$"),
    "grad_ad": Quantity("1", "adiabatic temperature gradient", r"$\nabla_\mathrm{ad}$"),
    "sound_speed": Quantity("cm s-1", "adiabatic sound speed", r"$c_s$"),
    "sound_speed_relativistic": Quantity("cm s-1", "relativistic adiabatic sound speed", r"$c_{s,\mathrm{rel}}$"),
    "dP_drho": Quantity("erg g-1", "dP/drho at constant temperature", r"$(\partial P/\partial\rho)_T$"),
    "dP_dT": Quantity("dyne cm-2 K-1", "dP/dT at constant density", r"$(\partial P/\partial T)_\rho$"),
    "de_drho": Quantity("erg cm3 g-2", "de/drho at constant temperature", r"$(\partial e/\partial\rho)_T$"),
    "eta": Quantity("1", "electron degeneracy parameter, without rest mass", r"$\eta$"),
    "coupling": Quantity("1", "mean Coulomb coupling of the ions", r"$\Gamma$"),
    "solid_fraction": Quantity("1", "mass fraction in the crystal", r"$X_\mathrm{solid}$"),
    "ye": Quantity("1", "net electrons for each nucleon", r"$Y_e$"),
    "abar": Quantity("1", "mean mass number, free neutrons included", r"$\bar{A}$"),
    "zbar": Quantity("1", "mean charge number, free neutrons included", r"$\bar{Z}$"),
    "latent_heat": Quantity("erg g-1", "latent heat of melting at this density", r"$L$"),
    "lepton_density": Quantity("cm-3", "number density of electrons plus positrons", r"$n_- + n_+$"),
    "electron_pressure": Quantity("dyne cm-2", "pressure of the ideal electrons and positrons", r"$P_e$"),
    "gas_pressure": Quantity("dyne cm-2", "pressure without the photons", r"$P_\mathrm{gas}$"),
    "deta_drho": Quantity("cm3 g-1", "deta/drho at constant temperature", r"$(\partial\eta/\partial\rho)_T$"),
    "deta_dT": Quantity("K-1", "deta/dT at constant density", r"$(\partial\eta/\partial T)_\rho$"),
    "dP_dabar": Quantity("dyne cm-2", "dP/dabar at constant rho, T and zbar", r"$\partial P/\partial\bar{A}$"),
    "dP_dzbar": Quantity("dyne cm-2", "dP/dzbar at constant rho, T and abar", r"$\partial P/\partial\bar{Z}$"),
    "de_dabar": Quantity("erg g-1", "de/dabar at constant rho, T and zbar", r"$\partial e/\partial\bar{A}$"),
    "de_dzbar": Quantity("erg g-1", "de/dzbar at constant rho, T and abar", r"$\partial e/\partial\bar{Z}$"),
}
# Those that every State has, with one value at each point.
QUANTITIES = KERNEL_QUANTITIES | {
    "dP_de": Quantity("g cm-3", "dP/de at constant density", r"$(\partial P/\partial e)_\rho$"),
    "dP_drho_e": Quantity("erg g-1", "dP/drho at constant energy", r"$(\partial P/\partial\rho)_e$"),
    "flags": Quantity("1", "reasons for care", ""),
}
# Those that map each species to values.
COMPOSITION_DERIVATIVES = {
    "dP_dX": Quantity("dyne cm-2", "dP/dX at constant rho, T and other X", r"$\partial P/\partial X$"),
    "de_dX": Quantity("erg g-1", "de/dX at constant rho, T and other X", r"$\partial e/\partial X$"),
    "dF_dX": Quantity("erg g-1", "dF/dX at constant rho, T and other X", r"$\partial F/\partial X$"),
    "ds_dX": Quantity("erg g-1 K-1", "ds/dX at constant rho, T and other X", r"$\partial s/\partial X$"),
}
# Those that only matter in nuclear statistical equilibrium has. Heavy nuclei are all but neutrons, protons and alphas.
EQUILIBRIUM_QUANTITIES = {
    "nuclear_energy": Quantity("erg g-1", "mass excess of the atoms, a part of the energy", r"$e_\mathrm{nuc}$"),
    "mu_n": Quantity("erg", "chemical potential of neutrons, with rest mass, less m_u c^2", r"$\mu_n$"),
    "mu_p": Quantity("erg", "chemical potential of protons, with rest mass, less m_u c^2", r"$\mu_p$"),
    "neutron_fraction": Quantity("1", "mass fraction of free neutrons", r"$X_n$"),
    "proton_fraction": Quantity("1", "mass fraction of free protons", r"$X_p$"),
    "alpha_fraction": Quantity("1", "mass fraction of alpha particles", r"$X_\alpha$"),
    "heavy_fraction": Quantity("1", "mass fraction of heavy nuclei, all but n, p and alpha", r"$X_\mathrm{heavy}$"),
    "heavy_abar": Quantity("1", "mean mass number of the heavy nuclei", r"$\bar{A}_\mathrm{heavy}$"),
    "heavy_zbar": Quantity("1", "mean charge number of the heavy nuclei", r"$\bar{Z}_\mathrm{heavy}$"),
}
ALL_QUANTITIES = QUANTITIES | EQUILIBRIUM_QUANTITIES  # all that any State has one value of at each point
LABELS = ALL_QUANTITIES | COMPOSITION_DERIVATIVES
LABELS["mass_fractions"] = Quantity("1", "mass fraction of each nuclide in equilibrium", r"$X$")
# Those that a table's cube holds, and that listings give unless they are asked for others.
CUBE_QUANTITIES = (*list(QUANTITIES)[: list(QUANTITIES).index("ye")], "flags")


def usual_quantities(composition: Container[str]) -> tuple[str, ...]:
    """Those of a cube or a listing, for a composition with these names. Y_e alone means nuclear equilibrium."""
    if "ye" not in composition or "abar" in composition:
        return CUBE_QUANTITIES
    return (*CUBE_QUANTITIES[:-1], "abar", "zbar", *EQUILIBRIUM_QUANTITIES, "flags")


# The bits of `extras` in the C interface, from bit 0, with what each adds to a call for one point or leaves out of it.
EXTRAS = {
    "WITH_ETA": ("eta",),
    "WITH_COUPLING": ("coupling",),
    "WITH_MEANS": ("ye", "abar", "zbar"),
    "WITH_LATENT_HEAT": ("latent_heat",),
    "WITH_ELECTRONS": ("eta", "lepton_density", "electron_pressure", "gas_pressure", "deta_drho", "deta_dT"),
    "WITH_AVERAGE_DERIVATIVES": ("dP_dabar", "dP_dzbar", "de_dabar", "de_dzbar"),
    "WITHOUT_FLAGS": ("flags",),
    "WITHOUT_ENTROPY": ("entropy", "free_energy"),
    "FROM_STATE": (),
}
_ON_REQUEST = {name for extra, names in EXTRAS.items() if extra.startswith("WITH_") for name in names}
BY_DEFAULT = tuple(name for name in (*KERNEL_QUANTITIES, "flags") if name not in _ON_REQUEST)

# How a quantity follows from the others, for a State whose source does not give it. `s` has those by name.
FORMULAS: dict[str, Callable[[Any], Any]] = {
    "enthalpy": lambda s: s["energy"] + s["pressure"] / s["rho"],
    "cp": lambda s: s["cv"] * s["gamma1"] / s["chi_rho"],
    "chi_rho": lambda s: s["dP_drho"] * s["rho"] / s["pressure"],
    "chi_T": lambda s: s["dP_dT"] * s["T"] / s["pressure"],
    "gamma1": lambda s: s["chi_rho"] + s["chi_T"] * s["dP_dT"] / (s["rho"] * s["cv"]),
    "gamma3": lambda s: 1 + s["dP_dT"] / (s["rho"] * s["cv"]),
    "grad_ad": lambda s: s["dP_dT"] / (s["rho"] * s["cv"] * s["gamma1"]),
    "sound_speed": lambda s: np.sqrt(s["gamma1"] * s["pressure"] / s["rho"]),
    "sound_speed_relativistic": lambda s: np.sqrt(
        s["gamma1"] * s["pressure"] / (s["rho"] + (s["rho"] * s["energy"] + s["pressure"]) / SPEED_OF_LIGHT**2)
    ),
    "dP_de": lambda s: s["dP_dT"] / s["cv"],
    "dP_drho_e": lambda s: s["dP_drho"] - s["dP_dT"] * s["de_drho"] / s["cv"],
}


def kernel_inputs(name: str) -> list[str]:
    """What the kernel must give for a quantity: itself, or what its formula reads. Empty if there is no such way."""
    if name in KERNEL_QUANTITIES or name == "flags":
        return [name]
    read: dict[str, float] = defaultdict(lambda: np.nan)
    if name in FORMULAS:
        FORMULAS[name](read)
    return list(read)
