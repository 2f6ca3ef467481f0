"""Which variant of each term a model uses."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

from eostab.errors import InputError, did_you_mean, one_of

CHOICES = {
    "preset": ("pc2022", "pc2010", "pc2000", "extended"),
    "lattice": ("bcc", "fcc"),
    "melting": ("continuous", "unmatched", "none"),
    "liquid_fit": ("caillol", "dewitt_slattery"),
    "quantum_liquid": ("bc2022", "wigner_kirkwood", "none"),
    "anharmonic": ("bc2022", "pc2010", "classical", "bc2022_bounded"),
    "solid_screening": ("pc2010", "pc2000"),
    "exchange_correlation": ("nonrelativistic", "relativistic_blend", "relativistic"),
    "solid_mixing": ("pc2010", "ogata"),
}
SWITCHES = ("pairs", "radiation", "stabilize", "mixing_corrections")

PRESET_TERMS = ("quantum_liquid", "anharmonic", "solid_screening", "exchange_correlation", "mixing_corrections")
_PRESETS = {
    "pc2000": ("none", "classical", "pc2000", "relativistic_blend", False),
    "pc2010": ("wigner_kirkwood", "pc2010", "pc2010", "nonrelativistic", True),
    "pc2022": ("bc2022", "bc2022", "pc2010", "nonrelativistic", True),
    "extended": ("bc2022", "bc2022_bounded", "pc2010", "relativistic", True),
}


@dataclass(frozen=True)
class Options:
    """A model's settings with the preset resolved. The fields are `Model`'s arguments."""

    preset: str = "pc2022"
    lattice: str = "bcc"
    melting: str = "continuous"
    pairs: bool = True
    radiation: bool = True
    stabilize: bool = False
    gamma_melt: float = 175.0
    liquid_fit: str = "caillol"
    quantum_liquid: str = "bc2022"
    anharmonic: str = "bc2022"
    solid_screening: str = "pc2010"
    exchange_correlation: str = "nonrelativistic"
    mixing_corrections: bool = True
    solid_mixing: str = "pc2010"


def resolve_options(**given: Any) -> Options:
    """Check `Model`'s arguments, and let the preset choose each term that is left out or None."""
    checked = {
        name: _checked(name, value) for name, value in given.items() if not (value is None and name in PRESET_TERMS)
    }
    from_preset: dict[str, Any] = dict(zip(PRESET_TERMS, _PRESETS[checked.get("preset", Options.preset)], strict=True))
    return Options(**(from_preset | checked))


def _checked(name: str, value: Any) -> Any:
    if name in CHOICES:
        return one_of(name, value, CHOICES[name])
    if name in SWITCHES:
        if value not in (True, False):
            raise InputError(f"{name} must be true or false, not {value!r}")
        return bool(value)
    if name == "gamma_melt":
        if isinstance(value, bool) or not isinstance(value, Real) or not 1 <= float(value) <= 1e12:
            raise InputError(f"gamma_melt must be a number from 1 to 1e12, not {value!r}")
        return float(value)
    raise InputError(f"unknown physics option {name!r}{did_you_mean(name, Options.__dataclass_fields__)}")
