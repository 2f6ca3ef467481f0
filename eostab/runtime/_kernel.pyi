"""The compiled kernel. Arrays are contiguous; statuses, pairs and settings are the constants of native/eostab.h."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from eostab.inputs import Array

def adopt(
    counts: tuple[int, int, int, int, int],
    datasets: tuple[NDArray[Any], ...],
    gamma_melt: float,
    default_order: int,
    order: int,
    policy: int,
    instructions: int,
    /,
) -> object: ...
def instructions(table: object, /) -> int: ...
def fix(table: object, fractions: Array | None, /) -> tuple[int, object | None]: ...
def point(
    table: object, pair: int, first: float, second: float, guess: float, fractions: list[float] | None, values: Array, /
) -> int | None: ...
def batch(
    table: object,
    pair: int,
    count: int,
    first: Array,
    second: Array,
    guess: Array | None,
    solid_fraction: Array | None,
    fractions: Array | None,
    fractions_vary: bool,
    columns: list[Array | None],
    flags: NDArray[np.uint32] | None,
    /,
) -> tuple[int, int]: ...
def melting(
    table: object, count: int, rho: Array, fractions: Array | None, fractions_vary: bool, T: Array, /
) -> tuple[int, int]: ...
