"""The bits of `State.flags`. Their values are part of the file format and of the C interface."""

from enum import EnumType, IntFlag
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eostab.errors import InputError, one_of
from eostab.state import State


class _OneMask(EnumType):
    """Explains `Flag(array)`, which would otherwise fail inside `enum` with NumPy's error about truth values."""

    def __call__(cls, value: Any, *rest: Any, **options: Any) -> Any:
        if not isinstance(value, int):
            if np.size(value) != 1:
                raise InputError(
                    f"Flag takes the flags of one point, not an array of shape {np.shape(value)}: use "
                    "eostab.decode_flags(state.flags), or test one flag with state.flags & Flag.UNSTABLE"
                )
            value = _as_masks(value).item()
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
    Flag.NUCLEAR_DENSITY: "so dense that nuclei would dissolve",
    Flag.DEGENERATE_NEUTRONS: "free neutrons too dense for a Boltzmann gas",
    Flag.TOO_COLD: "colder than the table",
    Flag.TOO_HOT: "hotter than the table",
    Flag.TOO_THIN: "thinner than the table",
    Flag.TOO_DENSE: "denser than the table",
    Flag.NORMALIZED: "mass fractions clipped and normalised by the policy floor",
    Flag.ROUGH_AVERAGE: "the table's nuclides stand poorly for this average ion",
}


def flag_names(mask: int) -> list[str]:
    """The lower-case names of the bits set in one mask."""
    return [str(flag.name).lower() for flag in Flag if int(mask) & flag]


class DecodedFlags:
    """The flags of many points, by name. `decode_flags` makes it.

    `decoded["unstable"]`, or `decoded[Flag.UNSTABLE]`, is a boolean array that is true where that flag is set.

    Examples
    --------
    >>> import eostab
    >>> eostab.decode_flags([0, 1, 513])
    <DecodedFlags: ok at 1, partial_ionization at 2, unstable at 1>
    """

    def __init__(self, flags: NDArray[np.uint32]) -> None:
        self._flags = flags

    def __getitem__(self, flag: str | Flag) -> Any:
        if not isinstance(flag, Flag):
            flag = Flag[one_of("a flag", flag, flag_names(sum(Flag))).upper()]
        return (self._flags & flag.value) != 0

    @property
    def ok(self) -> Any:
        """True where no flag is set."""
        return self._flags == 0

    @property
    def masks(self) -> dict[str, Any]:
        """For each flag that some point has, a boolean array that is true where it is set."""
        return {name: self[name] for name in flag_names(int(np.bitwise_or.reduce(self._flags, axis=None)))}

    @property
    def counts(self) -> dict[str, int]:
        """For each flag that some point has, the number of points that have it."""
        return {name: int(np.count_nonzero(mask)) for name, mask in self.masks.items()}

    @cached_property
    def names(self) -> Any:
        """Each point's flags as a tuple of names, in an array of the points' shape."""
        distinct, places = np.unique(self._flags, return_inverse=True)
        names = np.fromiter((tuple(flag_names(mask)) for mask in distinct), object, len(distinct))
        return names[places.ravel()].reshape(self._flags.shape)[()]

    def __str__(self) -> str:
        if not self._flags.ndim:
            return "|".join(self.names) or "ok"
        counts = {"ok": np.count_nonzero(self.ok)} | self.counts
        return ", ".join(f"{name} at {count}" for name, count in counts.items() if count) or "no points"

    def __repr__(self) -> str:
        return f"<DecodedFlags: {self}>"


def decode_flags(flags: Any) -> DecodedFlags:
    """Read an array of flags by name.

    Parameters
    ----------
    flags
        A State, or the `flags` of a State, a table's cube or a dataset of results.

    Returns
    -------
    DecodedFlags
        It has `counts` and boolean `masks` by name, the `names` at each point, and `ok` where there are none.

    Examples
    --------
    >>> import eostab
    >>> decoded = eostab.decode_flags([0, 1, 513])
    >>> decoded.counts
    {'partial_ionization': 2, 'unstable': 1}
    >>> decoded.names[2]
    ('partial_ionization', 'unstable')
    >>> decoded["unstable"]
    array([False, False,  True])
    """
    masks = _as_masks(flags.flags if isinstance(flags, State) else flags)
    if unknown := int(np.bitwise_or.reduce(masks, axis=None)) & ~sum(Flag):
        raise InputError(f"these are not flags of this version of eostab: they have the unknown bits {unknown:#x}")
    return DecodedFlags(masks)


def _as_masks(flags: Any) -> NDArray[np.uint32]:
    """A copy as integers. Whole floats pass, because xarray and pandas turn integers into floats to hold a NaN."""
    values = np.asarray(flags)
    is_whole = values.dtype.kind in "iu" or (values.dtype.kind == "f" and np.all(values == np.floor(values)))
    if not is_whole or np.ma.is_masked(flags) or np.any(values < 0) or np.any(values > np.iinfo(np.uint32).max):
        raise InputError(f"flags must be whole numbers that are not negative, not {flags!r:.60}")
    return values.astype(np.uint32)


def flag_attributes() -> dict[str, Any]:
    """The attributes by which the CF conventions name the bits of `State.flags`."""
    return {"flag_masks": np.array(list(Flag), np.uint32), "flag_meanings": " ".join(flag_names(sum(Flag)))}
