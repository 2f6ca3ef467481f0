"""Which variant of each term a model uses."""

from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from eostab.composition.nuclides import Species
from eostab.definitions.bounds import GUARD, MOBILE_GUARD, Guard
from eostab.errors import InputError, did_you_mean, one_of

CHOICES = {
    "preset": ("pc2022", "pc2010", "pc2000", "extended", "eostab2026"),
    "lattice": ("bcc", "fcc"),
    "melting": ("continuous", "unmatched", "none"),
    "liquid_fit": ("caillol", "dewitt_slattery"),
    "quantum_liquid": ("bc2022", "wigner_kirkwood", "none"),
    "anharmonic": ("bc2022", "pc2010", "classical", "bc2022_bounded"),
    "solid_screening": ("pc2010", "pc2000"),
    "exchange_correlation": ("nonrelativistic", "relativistic_blend", "relativistic"),
    "solid_mixing": ("pc2010", "ogata"),
    "light_ions": ("frozen", "mobile"),
    "masses": ("mass_number", "atomic"),
}
SWITCHES = ("pairs", "radiation", "stabilize", "mixing_corrections", "interactions")
_RANGES = {"gamma_melt": ("1", "1e12"), "melting_rise": ("0", "100"), "melting_width": ("0", "0.5")}

# The options that a preset chooses, and how each preset departs from the defaults in `Options`.
PRESET_TERMS = (
    *("quantum_liquid", "anharmonic", "solid_screening", "exchange_correlation", "mixing_corrections"),
    *("light_ions", "melting_rise"),
)
_PRESETS: dict[str, dict[str, Any]] = {
    "pc2000": {
        "quantum_liquid": "none",
        "anharmonic": "classical",
        "solid_screening": "pc2000",
        "exchange_correlation": "relativistic_blend",
        "mixing_corrections": False,
    },
    "pc2010": {"quantum_liquid": "wigner_kirkwood", "anharmonic": "pc2010"},
    "pc2022": {},
    "extended": {"exchange_correlation": "relativistic", "anharmonic": "bc2022_bounded"},
    "eostab2026": {"exchange_correlation": "relativistic", "light_ions": "mobile", "melting_rise": 11.0},
}
# Ideal gases never freeze, are always stable, and have nothing to correct.
_IDEAL = {"melting": "none", "stabilize": False, "mixing_corrections": False, "quantum_liquid": "none"}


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
    light_ions: str = "frozen"
    melting_rise: float = 0.0
    melting_width: float = 0.0
    masses: str = "mass_number"
    interactions: bool = True

    def weighed(self, species: Species) -> Species:
        """The species with the mass that `masses` gives it."""
        return species.with_atomic_mass() if self.masses == "atomic" else species

    @property
    def guard(self) -> Guard:
        """The parameters of `stabilize` that suit this crystal."""
        return MOBILE_GUARD if self.light_ions == "mobile" else GUARD

    @property
    def anharmonic_cubic(self) -> float:
        """The size of the anharmonic fit's Γ⁻³ coefficient, which makes it run away at small Γ; 0 if it cannot."""
        if self.anharmonic == "bc2022_bounded" or self.light_ions == "mobile":
            return 0.0
        return (2.03e5 if self.anharmonic == "bc2022" else 1.765e5) / 3


def resolve_options(**given: Any) -> Options:
    """Check `Model`'s arguments, and let the preset choose each term that is left out or None."""
    checked = {
        name: _checked(name, value) for name, value in given.items() if not (value is None and name in PRESET_TERMS)
    }
    chosen = _PRESETS[checked.get("preset", Options.preset)] | checked
    options = Options(**(chosen if chosen.get("interactions", True) else chosen | _IDEAL))
    if options.melting_width and options.melting == "unmatched":
        raise InputError(
            "melting_width needs melting 'continuous': with 'unmatched' the free energy itself jumps at melting"
        )
    return replace(options, melting_width=0.0) if options.melting == "none" else options


def _checked(name: str, value: Any) -> Any:
    if name in CHOICES:
        return one_of(name, value, CHOICES[name])
    if name in SWITCHES:
        if value not in (True, False):
            raise InputError(f"{name} must be true or false, not {value!r}")
        return bool(value)
    if name in _RANGES:
        least, most = _RANGES[name]
        if isinstance(value, bool) or not isinstance(value, Real) or not float(least) <= float(value) <= float(most):
            raise InputError(f"{name} must be a number from {least} to {most}, not {value!r}")
        return float(value)
    raise InputError(f"unknown physics option {name!r}{did_you_mean(name, Options.__dataclass_fields__)}")
