"""Calls into the C kernel, and wraps what comes back as a `State`. The constants are those of native/eostab.h."""

import os
from dataclasses import dataclass, replace
from enum import IntEnum
from math import prod
from typing import Any

import numpy as np

from eostab.errors import EostabError, InputError
from eostab.inputs import Array
from eostab.state import CUBE_QUANTITIES, State
from eostab.storage.layout import RUNTIME_DATASETS, RuntimeData

try:
    from eostab.runtime import _kernel
except ImportError as error:
    raise EostabError(f"the C kernel is not built here ({error}); run `pip install .` in the checkout") from None

POLICIES = ("raise", "clamp", "nan")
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
)
LOOKUP = 0  # the pair (rho, T); the pairs of an inversion count from 1

_COLUMNS = tuple(name for name in CUBE_QUANTITIES if name != "flags")
# A batch computes one of these groups in each pass over its points: the first at once, the others when they are read.
_GROUPS = (
    ("pressure", "energy", "entropy", "cv", "chi_rho", "chi_T", "gamma1", "sound_speed"),
    ("free_energy", "dP_drho", "dP_dT", "de_drho"),
    ("enthalpy", "cp", "gamma3", "grad_ad", "sound_speed_relativistic"),
    ("flags", "solid_fraction", "coupling"),
    ("rho", "T"),
    ("eta",),
)
_GROUP_OF = {name: group for group in _GROUPS for name in group}


class Status(IntEnum):
    OK = 0
    NO_SOLUTION = 1
    COMPOSITION_OUT_OF_RANGE = 2
    T_OUT_OF_RANGE = 3
    RHO_OUT_OF_RANGE = 4
    COMPOSITION_NOT_SPANNED = 5
    INVALID_COMPOSITION = 6
    INVALID_INPUT = 7


def make_handle(data: RuntimeData, order: int, policy: str) -> object:
    """A kernel table over the arrays of `data`. A ValueError says what is wrong with them."""
    ceiling = os.environ.get("EOSTAB_INSTRUCTIONS", "").strip().lower() or INSTRUCTIONS[-1]
    if ceiling not in INSTRUCTIONS:
        raise InputError(f"EOSTAB_INSTRUCTIONS must be one of {', '.join(INSTRUCTIONS)}, not {ceiling!r}")
    datasets = tuple(
        np.require(getattr(data, name), np.dtype(dtype).newbyteorder("="), ["C", "A"])
        for name, (dtype, dimensions) in RUNTIME_DATASETS.items()
        if dimensions
    )
    counts = len(data.charge), len(data.mass_fractions), len(data.ln_rho_ye), len(data.ln_T), len(data.background_ln_T)
    settings = order, POLICIES.index(policy), INSTRUCTIONS.index(ceiling)
    return _kernel.adopt(counts, datasets, data.gamma_melt, data.default_order, *settings)


def one_point(
    handle: object, pair: int, first: float, second: float, guess: float, fractions: list[float] | None
) -> State | None:
    """The short way for plain numbers; None if the point has a fault, which a `Batch` will explain."""
    values = np.empty(len(_COLUMNS))
    try:
        flags = _kernel.point(handle, pair, first, second, guess, fractions, values)
    except OverflowError:
        return None
    if flags is None:
        return None
    return State(dict(zip(_COLUMNS, values, strict=False), flags=np.uint32(flags)))


@dataclass(frozen=True)
class Batch:
    """The inputs of a batch, as contiguous arrays of `shape` that nobody else can change."""

    handle: object
    pair: int
    shape: tuple[int, ...]
    first: Array
    second: Array
    fractions: Array | None  # [species], or [species, *shape]
    guess: Array | None = None
    solid_fraction: Array | None = None

    def start(self) -> tuple[State, int, int]:
        """The states, with the status and flat index of the first point that failed."""
        if self.pair == LOOKUP:
            known, status, index = self._run(_GROUPS[0])
            later = self
        else:
            known, status, index = self._run((*_GROUPS[0], "rho", "T", "solid_fraction", "flags"))
            # The rest is looked up at the solutions. The caller gets copies of those, made when they are read.
            rho, T, solid = (np.asarray(known.pop(name)) for name in ("rho", "T", "solid_fraction"))
            later = replace(self, pair=LOOKUP, first=rho, second=T, guess=None, solid_fraction=solid)
        return State(known, _Later(later, known)), status, index

    def _run(self, names: tuple[str, ...]) -> tuple[dict[str, Any], int, int]:
        arrays: dict[str, Any] = {name: np.empty(self.shape, np.uint32 if name == "flags" else None) for name in names}
        status, index = _kernel.batch(
            self.handle,
            self.pair,
            prod(self.shape),
            self.first,
            self.second,
            self.guess,
            self.solid_fraction,
            self.fractions,
            self.fractions is not None and self.fractions.ndim > 1,
            [arrays.get(name) for name in _COLUMNS],
            arrays.get("flags"),
        )
        return arrays if self.shape else {name: array[()] for name, array in arrays.items()}, status, index


class _Later:
    """The source of a batch's quantities that were not computed at once."""

    def __init__(self, batch: Batch, known: dict[str, Any]) -> None:
        self._batch = batch
        self._values = dict(known)

    def __call__(self, name: str) -> Any:
        batch = self._batch
        if batch.solid_fraction is not None:
            solved = {"rho": batch.first, "T": batch.second, "solid_fraction": batch.solid_fraction}
            if name in solved:
                return solved[name].copy()[()]
        if name not in self._values:
            self._values.update(batch._run(tuple(other for other in _GROUP_OF[name] if other not in self._values))[0])
        return self._values[name]
