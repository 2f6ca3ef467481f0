"""The compiled kernel, and how a table's arrays get into it."""

import os
from typing import Any

import numpy as np

from eostab.definitions.codes import POLICIES
from eostab.definitions.quantities import KERNEL_QUANTITIES
from eostab.errors import EostabError, one_of
from eostab.storage import layout
from eostab.storage.layout import Datasets, RuntimeData

try:
    from eostab.runtime import _kernel as _kernel
except ImportError as error:
    raise EostabError(f"the C kernel is not built here ({error}); run `pip install .` in the checkout") from None

INSTRUCTIONS = ("plain", "avx2", "avx512")
LOOKUP = 0  # the pair (rho, T); the pairs of an inversion count from 1


def make_handle(data: RuntimeData, order: int, policy: str) -> object:
    """A kernel table over the arrays of `data`. A ValueError says what is wrong with them."""
    if not hasattr(_kernel, "addresses") or _kernel.quantities() != len(KERNEL_QUANTITIES):
        raise EostabError("the C kernel here is from an older eostab; run `pip install .` in the checkout")
    ceiling = os.environ.get("EOSTAB_INSTRUCTIONS", "").strip() or INSTRUCTIONS[-1]
    return _kernel.adopt(
        _native_arrays(data, layout.RUNTIME_DATASETS | layout.RUNTIME_DATASETS_3)
        | _native_arrays(data.equilibrium, layout.EQUILIBRIUM_DATASETS),
        _native_arrays(data.electrons, layout.ELECTRON_DATASETS) if data.electrons else {},
        _native_arrays(data.ions, layout.ION_DATASETS | layout.ION_DATASETS_3) if data.ions else {},
        0 if data.ions is None else data.ions.cold.shape[1],
        order,
        POLICIES.index(policy),
        INSTRUCTIONS.index(one_of("EOSTAB_INSTRUCTIONS", ceiling, INSTRUCTIONS)),
    )


def _native_arrays(group: object, datasets: Datasets) -> dict[str, Any]:
    """The datasets as the kernel reads them, with None for each that the table lacks."""
    return {
        name: None
        if (values := getattr(group, name, None)) is None
        else np.require(values, np.dtype(dtype).newbyteorder("="), ["C", "A"])
        for name, (dtype, _) in datasets.items()
    }
