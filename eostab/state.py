"""The thermodynamic state that `Model` and `Table` both return."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from eostab.constants import SPEED_OF_LIGHT


class Quantity(NamedTuple):
    """How a quantity is labelled in files, listings and plots."""

    units: str
    long_name: str


QUANTITIES = {
    "rho": Quantity("g cm-3", "mass density"),
    "T": Quantity("K", "temperature"),
    "free_energy": Quantity("erg g-1", "specific Helmholtz free energy"),
    "pressure": Quantity("dyn cm-2", "pressure"),
    "energy": Quantity("erg g-1", "specific internal energy"),
    "entropy": Quantity("erg g-1 K-1", "specific entropy"),
    "enthalpy": Quantity("erg g-1", "specific enthalpy"),
    "cv": Quantity("erg g-1 K-1", "specific heat at constant volume"),
    "cp": Quantity("erg g-1 K-1", "specific heat at constant pressure"),
    "chi_rho": Quantity("1", "dlnP/dlnrho at constant temperature"),
    "chi_T": Quantity("1", "dlnP/dlnT at constant density"),
    "gamma1": Quantity("1", "dlnP/dlnrho at constant entropy"),
    "gamma3": Quantity("1", "1 + dlnT/dlnrho at constant entropy"),
    "grad_ad": Quantity("1", "dlnT/dlnP at constant entropy"),
    "sound_speed": Quantity("cm s-1", "adiabatic sound speed"),
    "sound_speed_relativistic": Quantity("cm s-1", "relativistic adiabatic sound speed"),
    "dP_drho": Quantity("erg g-1", "dP/drho at constant temperature"),
    "dP_dT": Quantity("dyn cm-2 K-1", "dP/dT at constant density"),
    "de_drho": Quantity("erg cm3 g-2", "de/drho at constant temperature"),
    "eta": Quantity("1", "electron degeneracy parameter, without rest mass"),
    "coupling": Quantity("1", "mean Coulomb coupling of the ions"),
    "solid_fraction": Quantity("1", "mass fraction in the crystal"),
    "flags": Quantity("1", "reasons for care"),
}

_DERIVED: dict[str, Callable[["State"], Any]] = {
    "enthalpy": lambda s: s.energy + s.pressure / s.rho,
    "cp": lambda s: s.cv * s.gamma1 / s.chi_rho,
    "chi_rho": lambda s: s.dP_drho * s.rho / s.pressure,
    "chi_T": lambda s: s.dP_dT * s.T / s.pressure,
    "gamma1": lambda s: s.chi_rho + s.chi_T * s.dP_dT / (s.rho * s.cv),
    "gamma3": lambda s: 1 + s.dP_dT / (s.rho * s.cv),
    "grad_ad": lambda s: s.dP_dT / (s.rho * s.cv * s.gamma1),
    "sound_speed": lambda s: np.sqrt(s.gamma1 * s.pressure / s.rho),
    "sound_speed_relativistic": lambda s: np.sqrt(
        s.gamma1 * s.pressure / (s.rho + (s.rho * s.energy + s.pressure) / SPEED_OF_LIGHT**2)
    ),
}


class State:
    """Thermodynamic quantities in cgs, each a scalar or an array of the inputs' common shape.

    The attributes are the keys of `eostab.state.QUANTITIES`, which gives their units. One that follows from the
    others is computed when it is first read. States come from `Model` and `Table`; callers do not construct them.
    """

    rho: Any
    T: Any
    free_energy: Any
    pressure: Any
    energy: Any
    entropy: Any
    enthalpy: Any
    cv: Any
    cp: Any
    chi_rho: Any
    chi_T: Any
    gamma1: Any
    gamma3: Any
    grad_ad: Any
    sound_speed: Any
    sound_speed_relativistic: Any
    dP_drho: Any
    dP_dT: Any
    de_drho: Any
    eta: Any
    coupling: Any
    solid_fraction: Any
    flags: Any

    def __init__(self, known: dict[str, Any], source: Callable[[str], Any] | None = None) -> None:
        """`source` is asked for a quantity that is not in `known`; it returns None to have it derived here."""
        self.__dict__ = known
        self._source = source

    def __getattr__(self, name: str) -> Any:
        if name not in QUANTITIES:
            raise AttributeError(f"a State has no attribute {name!r}")
        value = self._source(name) if self._source else None
        if value is None:
            # An unstable point may have no real sound speed; its flag says so.
            with np.errstate(invalid="ignore", divide="ignore"):
                value = _DERIVED[name](self)
        self.__dict__[name] = value
        return value

    def __dir__(self) -> list[str]:
        return list(QUANTITIES)

    def __reduce__(self) -> tuple[type["State"], tuple[dict[str, Any]]]:
        return State, ({name: getattr(self, name) for name in QUANTITIES},)

    def __repr__(self) -> str:
        if np.ndim(self.rho):
            return f"<State of shape {np.shape(self.rho)}>"
        shown = ", ".join(f"{name}={getattr(self, name):.6g}" for name in ("rho", "T", "pressure", "energy", "flags"))
        return f"<State {shown}>"
