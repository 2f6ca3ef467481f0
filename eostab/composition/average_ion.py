"""A composition given as one average ion, as callers of the Helmholtz EOS give it."""

from dataclasses import dataclass

import numpy as np

from eostab.composition.reading import as_mapping, refuse_repeat
from eostab.errors import InputError
from eostab.inputs.arrays import SUM_TOLERANCE, Array, as_array, common_shape, describe_first

MEAN_NAMES = ("abar", "zbar", "ye")
# Means that were summed from mass fractions can pass a limit, such as zbar = abar for hydrogen, by this much.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class AverageIon:
    """One species of real mass number `abar` and charge `zbar`. The two arrays broadcast together.

    They may be the caller's own arrays, so copy them to keep them.
    """

    abar: Array
    zbar: Array

    @property
    def ye(self) -> Array:
        """Electrons for each nucleon."""
        return self.zbar / self.abar

    def check(self) -> None:
        """Raise an InputError unless abar is finite and at least 1, and 0 < zbar <= abar."""
        bad = ~((self.abar >= 1 - _ROUNDING) & (self.abar < np.inf))
        if bad.any():
            raise InputError(f"{describe_first('abar', self.abar, bad)}: it must be finite and at least 1")
        abar, zbar = np.broadcast_arrays(self.abar, self.zbar)
        bad = ~((zbar > 0) & (zbar <= abar * (1 + _ROUNDING)))
        if bad.any():
            raise InputError(
                f"{describe_first('zbar', zbar, bad)} with {describe_first('abar', abar, bad)}: "
                "zbar must be above 0 and at most abar, so that 0 < ye <= 1"
            )


def read_average_ion(composition: object) -> AverageIon | None:
    """The average ion that a composition gives, or None if it gives species or is None.

    The keys are "abar" with "zbar" or "ye", in any letter case. The values are left for `AverageIon.check`.
    """
    if composition is None:
        return None
    given = as_mapping(composition)
    keys = {key: name for key in given if (name := mean_name(key))}
    if not keys:
        return None
    if others := [key for key in given if key not in keys]:
        raise InputError(
            f"the composition has both {next(iter(keys))!r} and {others[0]!r}: give either mass fractions, "
            "or 'abar' with 'zbar' or 'ye'"
        )
    means: dict[str, Array] = {}
    for key, name in keys.items():
        refuse_repeat(name, means)
        means[name] = as_array(name, given[key])
    if "abar" not in means or len(means) == 1:
        raise InputError(
            f"an average ion needs 'abar' with 'zbar' or 'ye', but the composition has only {' and '.join(means)}"
        )
    common_shape(means)
    with np.errstate(invalid="ignore", over="ignore"):
        ion = AverageIon(means["abar"], means["zbar"] if "zbar" in means else np.asarray(means["abar"] * means["ye"]))
    if len(means) == len(MEAN_NAMES):
        _require_agreement(ion, means["ye"])
    return ion


def mean_name(key: object) -> str | None:
    """The one of `MEAN_NAMES` that `key` spells, as `Y_e` does; None if there is none."""
    name = key.strip().lower().replace("_", "") if isinstance(key, str) else None
    return name if name in MEAN_NAMES else None


def _require_agreement(ion: AverageIon, ye: Array) -> None:
    with np.errstate(invalid="ignore", divide="ignore"):
        implied, ye = np.broadcast_arrays(ion.ye, ye)
        bad = np.abs(implied - ye) > SUM_TOLERANCE
    if bad.any():
        raise InputError(
            f"{describe_first('ye', ye, bad)} disagrees with {describe_first('zbar/abar', implied, bad)}; "
            "give only one of zbar and ye"
        )
