"""Computes a State's quantities when they are first read, and keeps them safe from a caller's changes."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from eostab.constants import SPEED_OF_LIGHT

Source = Callable[[str], Any]

_DERIVED: dict[str, Callable[["Originals"], Any]] = {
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
}


class Originals:
    """A State's values as they were computed. Other quantities are derived from these, never from a caller's arrays."""

    __slots__ = ("copy", "known", "source")

    def __init__(self, known: dict[str, Any], source: Source | None, copy: bool) -> None:
        self.known = known if copy else {}
        self.source = source
        self.copy = copy

    def __getitem__(self, name: str) -> Any:
        if name in self.known:
            return self.known[name]
        value = self.source(name) if self.source else None
        if value is not None:
            return self.known.setdefault(name, value) if self.copy else value
        if name not in _DERIVED:
            raise AttributeError(name)
        # An unstable point may have no real sound speed; its flag says so.
        with np.errstate(invalid="ignore", divide="ignore"):
            return _DERIVED[name](self)

    def hand_out(self, name: str) -> Any:
        value = self[name]
        return copied(value) if name in self.known else value


NO_ORIGINALS = Originals({}, None, copy=False)


def copied(value: Any) -> Any:
    """A copy of an array, or of a mapping of arrays as a dict. A scalar cannot be changed, and needs none."""
    if isinstance(value, Mapping):
        return {name: copied(values) for name, values in value.items()}
    return value.copy() if isinstance(value, np.ndarray) else value
