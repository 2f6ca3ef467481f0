"""Measures a table's interpolation error against the physics, between its nodes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eostab.checking.region import Region
from eostab.checking.relative_errors import relative_error, trusted
from eostab.config.measured import MEASURED
from eostab.inputs.arrays import Array
from eostab.runtime.table import Table

if TYPE_CHECKING:
    from eostab.physics.model import Model

_BLOCK = 50_000
# A random sample seldom hits the largest error, so its worst points are each searched around, ever more closely.
_SEARCH_RADII = (1.5, 1.0, 0.4, 0.15, 0.05)  # in cells
_SEARCH_STARTS = 6
_SEARCH_POINTS = 24


@dataclass(frozen=True)
class Spread:
    """Relative errors over a set of points, and the ρ, T and mass fractions of the largest."""

    median: float
    p99: float
    largest: float
    where: dict[str, float]


def spread(errors: Array, describe: Callable[[int], dict[str, float]], random_count: int | None = None) -> Spread:
    """`describe(index)` is a point. The percentiles are of the first `random_count` errors; the rest were sought."""
    median, p99 = np.quantile(errors[:random_count], (0.5, 0.99), method="higher")
    return Spread(float(median), float(p99), float(errors.max()), describe(int(errors.argmax())))


@dataclass(frozen=True)
class Accuracy:
    """Errors by quantity, at unflagged points of the ionised domain and at the others. Empty where there are none."""

    trusted: dict[str, Spread]
    other: dict[str, Spread]
    trusted_points: int
    other_points: int


class _Sample(NamedTuple):
    coordinates: Array  # [point, axis]
    errors: Array  # [point, quantity]
    trusted: NDArray[np.bool_]


def _joined(samples: Sequence[_Sample]) -> _Sample:
    return _Sample(*map(np.concatenate, zip(*samples, strict=True)))


def _search_starts(sample: _Sample, count: int, cell: Array) -> Array:
    """The worst trusted points of each of the first `count` quantities, no two in the same place."""
    starts = []
    for errors in sample.errors.T[:count]:
        candidates = sample.coordinates[
            np.argsort(np.where(sample.trusted, -errors, 1))[: min(300, sample.trusted.sum())]
        ]
        for _ in range(_SEARCH_STARTS):
            if len(candidates):
                starts.append(candidates[0])
                candidates = candidates[(abs(candidates - candidates[0]) > cell / 2).any(axis=1)]
    return np.unique(starts, axis=0)


def measure_errors(
    table: Table,
    model: "Model",
    *,
    samples: int = 20_000,
    seed: int = 0,
    axis: str | None = None,
    quantities: Sequence[str] = MEASURED,
    also: Sequence[str] = (),
    region: Region | None = None,
) -> Accuracy:
    """The relative error of `table`, in its own order of interpolation, against `model`.

    Parameters
    ----------
    samples, seed
        Number of random points, and the seed that fixes them.
    axis
        "log_rho", "log_T" or a name such as "x_c12": the points then lie between nodes on that axis only.
    quantities
        Attributes of `State`. `eostab.checking.relative_errors` gives the size with which each error is compared.
    also
        More attributes to measure at the same points, with no search for their largest errors.
    region
        Where to look; by default, everywhere, and in a species table at random mixtures.
    """
    region = region or Region(table)
    random = np.random.default_rng(seed)
    names = [*quantities, *also]

    def measure(coordinates: Array) -> _Sample:
        return _joined([measure_batch(coordinates[rows]) for rows in region.batches(coordinates)])

    def measure_batch(coordinates: Array) -> _Sample:
        points = region.points(coordinates, axis)
        found, exact = table.evaluate(*points), model.evaluate(*points)
        errors = np.stack([relative_error(name, found, exact) for name in names], axis=1)
        return _Sample(coordinates, errors, trusted(exact, points.composition))

    sample = _joined([measure(region.draw(min(_BLOCK, samples - done), random)) for done in range(0, samples, _BLOCK)])
    trusted_count = int(sample.trusted.sum())
    for radius in _SEARCH_RADII if trusted_count else ():
        starts = np.repeat(_search_starts(sample, len(quantities), region.cell()), _SEARCH_POINTS, axis=0)
        steps = random.uniform(-radius, radius, starts.shape) * region.cell()
        sample = _joined([sample, measure(np.clip(starts + steps, 0, 1))])

    def spreads(which: NDArray[np.bool_], count: int) -> dict[str, Spread]:
        if not count:
            return {}
        coordinates = sample.coordinates[which]
        return {
            name: spread(errors, lambda index: region.points(coordinates[[index]], axis).describe(0), count)
            for name, errors in zip(names, sample.errors[which].T, strict=True)
        }

    other_count = samples - trusted_count
    return Accuracy(
        spreads(sample.trusted, trusted_count), spreads(~sample.trusted, other_count), trusted_count, other_count
    )
