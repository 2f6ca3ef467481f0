"""A composition given as one average ion, as callers of the Helmholtz EOS give it."""

from dataclasses import dataclass

import numpy as np

from eostab.composition.names import MEAN_NAMES
from eostab.composition.reading import read_composition
from eostab.errors import InputError
from eostab.inputs.arrays import SUM_TOLERANCE, Array, describe_first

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
    if composition is None or not (means := read_composition(composition)).has_means:
        return None
    if "abar" not in means or len(means) == 1:
        raise InputError(
            f"an average ion needs 'abar' with 'zbar' or 'ye', but the composition has only {' and '.join(means)}"
        )
    with np.errstate(invalid="ignore", over="ignore"):
        ion = AverageIon(means["abar"], means["zbar"] if "zbar" in means else np.asarray(means["abar"] * means["ye"]))
    if len(means) == len(MEAN_NAMES):
        _require_agreement(ion, means["ye"])
    return ion


def _require_agreement(ion: AverageIon, ye: Array) -> None:
    with np.errstate(invalid="ignore", divide="ignore"):
        implied, ye = np.broadcast_arrays(ion.ye, ye)
        bad = np.abs(implied - ye) > SUM_TOLERANCE
    if bad.any():
        raise InputError(
            f"{describe_first('ye', ye, bad)} disagrees with {describe_first('zbar/abar', implied, bad)}; "
            "give only one of zbar and ye"
        )
