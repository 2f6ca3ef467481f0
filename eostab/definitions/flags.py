"""The bits of `State.flags`. Their values are part of the file format and of the C interface."""

from enum import EnumType, IntFlag
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eostab.errors import InputError


class _OneMask(EnumType):
    """Explains `Flag(array)`, which would otherwise fail inside `enum` with NumPy's error about truth values."""

    def __call__(cls, value: Any, *rest: Any, **options: Any) -> Any:
        if not isinstance(value, int):
            if np.size(value) != 1:
                raise InputError(
                    f"Flag takes the flags of one point, not an array of shape {np.shape(value)}: use "
                    "eostab.decode_flags(state.flags), or test one flag with state.flags & Flag.UNSTABLE"
                )
            value = as_masks(value).item()
        return super().__call__(value, *rest, **options)


class Flag(IntFlag, metaclass=_OneMask):
    """Why a point needs care. Zero means that the fits hold there and the state is stable.

    `decode_flags` reads a whole array of them.

    Examples
    --------
    >>> import eostab
    >>> eostab.Flag.PARTIAL_IONIZATION in eostab.Flag(eostab.Model().evaluate(1e-3, 1e4, "c12").flags)
    True
    """

    PARTIAL_IONIZATION = 1 << 0
    SCREENING_RANGE = 1 << 1
    QUANTUM_LIQUID = 1 << 2
    ION_EXCHANGE = 1 << 3
    LIGHT_ION_CRYSTAL = 1 << 4
    ANHARMONIC_RANGE = 1 << 5
    NEGATIVE_ENTROPY = 1 << 6
    NEGATIVE_LATENT_HEAT = 1 << 7
    UNTESTED_RANGE = 1 << 8
    UNSTABLE = 1 << 9
    STABILIZED = 1 << 10
    CLAMPED = 1 << 11
    OUT_OF_RANGE = 1 << 12
    NO_SOLUTION = 1 << 13
    INVALID_INPUT = 1 << 14
    NUCLEAR_DENSITY = 1 << 15
    DEGENERATE_NEUTRONS = 1 << 16
    TOO_COLD = 1 << 17
    TOO_HOT = 1 << 18
    TOO_THIN = 1 << 19
    TOO_DENSE = 1 << 20
    NORMALIZED = 1 << 21
    ROUGH_AVERAGE = 1 << 22
    SLOW_REACTIONS = 1 << 23


MEANINGS = {
    Flag.PARTIAL_IONIZATION: "cool and thin enough for atoms to form",
    Flag.SCREENING_RANGE: "outside the range of the screening fits",
    Flag.QUANTUM_LIQUID: "liquid too quantum for the chosen correction",
    Flag.ION_EXCHANGE: "ion exchange, which the model leaves out, matters",
    Flag.LIGHT_ION_CRYSTAL: "quantum crystal with H or He, where the screening fit fails",
    Flag.ANHARMONIC_RANGE: "a species is too weakly coupled for the anharmonic fit",
    Flag.NEGATIVE_ENTROPY: "the fits give a negative entropy",
    Flag.NEGATIVE_LATENT_HEAT: "near a part of the melting line where the latent heat is negative",
    Flag.UNTESTED_RANGE: "outside 1e-12 <= rho Y_e <= 1e15 g/cm^3 or 1e3 <= T <= 1e13 K",
    Flag.UNSTABLE: "P, c_V or dP/drho is not positive",
    Flag.STABILIZED: "changed by stabilize",
    Flag.CLAMPED: "moved to the edge of the table",
    Flag.OUT_OF_RANGE: "outside the table",
    Flag.NO_SOLUTION: "no state in the table reaches the target",
    Flag.INVALID_INPUT: "the input is not a usable number",
    Flag.NUCLEAR_DENSITY: "so dense that nuclei would drip neutrons, or dissolve",
    Flag.DEGENERATE_NEUTRONS: "free neutrons, or in equilibrium protons, too dense for a Boltzmann gas",
    Flag.TOO_COLD: "colder than the table",
    Flag.TOO_HOT: "hotter than the table",
    Flag.TOO_THIN: "thinner than the table",
    Flag.TOO_DENSE: "denser than the table",
    Flag.NORMALIZED: "mass fractions mended or let pass by the policy",
    Flag.ROUGH_AVERAGE: "the table's nuclides stand poorly for this average ion",
    Flag.SLOW_REACTIONS: "below 5e9 K, where nuclear equilibrium may take too long to reach",
}


def flag_names(mask: int) -> list[str]:
    """The lower-case names of the bits set in one mask."""
    return [str(flag.name).lower() for flag in Flag if int(mask) & flag]


def as_masks(flags: Any) -> NDArray[np.uint32]:
    """A copy as integers. Whole floats pass, because xarray and pandas turn integers into floats to hold a NaN."""
    values = np.asarray(flags)
    is_whole = values.dtype.kind in "iu" or (values.dtype.kind == "f" and np.all(values == np.floor(values)))
    if not is_whole or np.ma.is_masked(flags) or np.any(values < 0) or np.any(values > np.iinfo(np.uint32).max):
        raise InputError(f"flags must be whole numbers that are not negative, not {flags!r:.60}")
    return values.astype(np.uint32)


def flag_attributes() -> dict[str, Any]:
    """The attributes by which the CF conventions name the bits of `State.flags`."""
    return {"flag_masks": np.array(list(Flag), np.uint32), "flag_meanings": " ".join(flag_names(sum(Flag)))}
