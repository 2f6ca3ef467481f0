"""The public names for reading flags. Pickles of earlier releases find their classes here."""

from typing import Any

import numpy as np

from eostab.definitions.flags import MEANINGS, Flag, as_masks, flag_names
from eostab.errors import InputError
from eostab.state import State
from eostab.state.decoded_flags import DecodedFlags

__all__ = ["MEANINGS", "DecodedFlags", "Flag", "decode_flags", "flag_names"]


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
    masks = as_masks(flags.flags if isinstance(flags, State) else flags)
    if unknown := int(np.bitwise_or.reduce(masks, axis=None)) & ~sum(Flag):
        raise InputError(f"these are not flags of this version of eostab: they have the unknown bits {unknown:#x}")
    return DecodedFlags(masks)
