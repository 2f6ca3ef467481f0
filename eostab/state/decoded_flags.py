"""The flags of many points, by name."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eostab.definitions.flags import Flag, flag_names
from eostab.errors import one_of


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
