"""What a format loses: the error of its reader's linear interpolation, against the table that it was written from."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eostab.inputs.arrays import Array

SAMPLES = 20_000


class FormatCost(NamedTuple):
    """Relative errors at random states between an exported file's nodes."""

    errors: dict[str, tuple[float, float, float]]  # the median, 99th percentile and largest, by quantity
    states: int
    flagged_share: float  # of those states. The formats have no place for flags.


def format_cost(errors: Mapping[str, Array], flags: NDArray[np.integer]) -> FormatCost:
    """Summarise the signed relative `errors` of states that have these `flags`."""
    if not flags.size:
        return FormatCost({}, 0, 0.0)
    summary = {}
    for name, error in errors.items():
        median, p99, largest = np.quantile(abs(error), (0.5, 0.99, 1), method="higher").tolist()
        summary[name] = median, p99, largest
    return FormatCost(summary, flags.size, float(np.mean(flags > 0)))


def random_values(ends: tuple[float, float], random: np.random.Generator) -> Array:
    """`SAMPLES` values between two ends, uniform in their logarithm."""
    return np.clip(np.exp(random.uniform(np.log(ends[0]), np.log(ends[1]), SAMPLES)), *ends)
