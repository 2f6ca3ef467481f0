"""The compiled kernel. Arrays are contiguous; statuses, pairs and settings are the constants of native/eostab.h."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from eostab.inputs.arrays import Array

_Datasets = dict[str, NDArray[Any]]  # empty for a group that the table lacks
_Rows = tuple[Array | None, bool, bool]  # a composition, whether it varies, and whether it is abar and zbar

def quantities() -> int: ...
def adopt(
    runtime: _Datasets, electrons: _Datasets, ions: _Datasets, nuclides: int, order: int, policy: int, ceiling: int, /
) -> object: ...
def instructions(table: object, /) -> int: ...
def addresses(table: object, /) -> tuple[int, int, int, int, int]: ...
def fix(table: object, fractions: Array | None, /) -> tuple[int, object | None]: ...
def point(
    table: object,
    pair: int,
    first: float,
    second: float,
    guess: float,
    composition: list[float] | None,
    is_average: bool,
    values: Array,
    /,
) -> int | None: ...
def batch(
    table: object,
    pair: int,
    count: int,
    first: Array,
    second: Array,
    guess: Array | None,
    solid_fraction: Array | None,
    composition: _Rows,
    columns: list[Array | None],
    flags: NDArray[np.uint32] | None,
    /,
) -> tuple[int, int]: ...
def derivatives(table: object, count: int, rho: Array, T: Array, composition: _Rows, results: Array, /) -> int: ...
def equilibrium(table: object, count: int, rho: Array, T: Array, composition: _Rows, results: Array, /) -> int: ...
def melting(table: object, count: int, rho: Array, composition: _Rows, T: Array, /) -> tuple[int, int]: ...
