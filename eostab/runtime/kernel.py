"""The compiled kernel, its constants, and how a table's arrays get into it. The constants are native/eostab.h's."""

import os
from enum import IntEnum
from typing import Any

import numpy as np

from eostab.errors import EostabError, one_of
from eostab.storage.layout import ELECTRON_DATASETS, ION_DATASETS, RUNTIME_DATASETS, Datasets, RuntimeData

try:
    from eostab.runtime import _kernel
except ImportError as error:
    raise EostabError(f"the C kernel is not built here ({error}); run `pip install .` in the checkout") from None
if not hasattr(_kernel, "quantities"):
    raise EostabError("the C kernel here is from an older eostab; run `pip install .` in the checkout")

POLICIES = ("raise", "clamp", "nan", "floor")
INSTRUCTIONS = ("plain", "avx2", "avx512")
PAIRS = (
    ("rho", "energy"),
    ("rho", "pressure"),
    ("rho", "entropy"),
    ("rho", "enthalpy"),
    ("T", "pressure"),
    ("T", "enthalpy"),
    ("pressure", "entropy"),
    ("pressure", "enthalpy"),
    ("T", "energy"),
)
LOOKUP = 0  # the pair (rho, T); the pairs of an inversion count from 1
FLOOR_TOLERANCE = 0.01
# The names of the kernel's results, in its order.
COLUMNS = tuple(_kernel.quantities().split())


class Status(IntEnum):
    OK = 0
    NO_SOLUTION = 1
    COMPOSITION_OUT_OF_RANGE = 2
    T_OUT_OF_RANGE = 3
    RHO_OUT_OF_RANGE = 4
    COMPOSITION_NOT_SPANNED = 5
    INVALID_COMPOSITION = 6
    INVALID_INPUT = 7
    TOO_COLD = 8
    TOO_THIN = 9
    TOO_HOT = 10
    TOO_DENSE = 11


def make_handle(data: RuntimeData, order: int, policy: str) -> object:
    """A kernel table over the arrays of `data`. A ValueError says what is wrong with them."""
    ceiling = os.environ.get("EOSTAB_INSTRUCTIONS", "").strip() or INSTRUCTIONS[-1]
    return _kernel.adopt(
        _native_arrays(data, RUNTIME_DATASETS),
        _native_arrays(data.electrons, ELECTRON_DATASETS),
        _native_arrays(data.ions, ION_DATASETS),
        0 if data.ions is None else data.ions.cold.shape[1],
        order,
        POLICIES.index(policy),
        INSTRUCTIONS.index(one_of("EOSTAB_INSTRUCTIONS", ceiling, INSTRUCTIONS)),
    )


def _native_arrays(group: object, datasets: Datasets) -> dict[str, Any]:
    return {
        name: np.require(getattr(group, name), np.dtype(dtype).newbyteorder("="), ["C", "A"])
        for name, (dtype, _) in datasets.items()
        if group is not None
    }
