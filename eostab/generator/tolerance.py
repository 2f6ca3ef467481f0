"""Chooses the resolution that meets a config's `tolerance`, and holds the finished table to it.

Each axis is tried by itself, on a thin table that is fine along that axis and coarse along the others. It is sampled on
the nodes of the others, so they add no error. The real table is then measured as a whole.

That does not work for a species table, whose ions have nodes of their own and whose crystal is read on the melting
line. Its axes are refined together, on a table of a few of its species.
"""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from typing import NoReturn

import numpy as np

from eostab.checking.accuracy import measure_errors
from eostab.composition.nuclides import NEUTRON
from eostab.config.axes import LOG_AXES, MAX_AXIS_POINTS
from eostab.config.cube import Cube
from eostab.config.table_config import Config
from eostab.errors import ConfigError
from eostab.generator.chunks import plan_chunks
from eostab.generator.execution.pool import compute_locally
from eostab.generator.grid import make_grid
from eostab.generator.lookup_groups import lookup_groups
from eostab.runtime.table import Table
from eostab.storage.layout import ELECTRONS_GROUP, ORDERS, runtime_data

# Cells in a decade, or on a whole composition axis. Each divides a power of ten, so that nodes are short decimals.
_LADDER = (1, 2, 4, 5, 8, 10, 16, 20, 25, 32, 40, 50, 64, 80, 100, 125, 160, 200, 250, 320, 400, 500, 640, 800, 1000)
_FIRST_PER_DECADE = 4
_MOST_FRACTION_CELLS = 200
_COARSE_PER_DECADE = 2.5
# The errors of the axes can add up, and a thin table can miss the worst place.
_SHARE_OF_AN_AXIS = 0.35
# A sample can fall short of the true largest error, by some tenths of it.
_SHARE_OF_THE_TABLE = 0.75
_SHARE_OF_A_TRIAL = 0.5
_GREATEST_STEP = 2.5
_PROBE_SAMPLES = 3000
_FINAL_SAMPLES = 30_000
# A trial of a species table has this many nuclides, and at most this many nodes, which take about 700 MB.
_TRIAL_NUCLIDES = 4
_MOST_TRIAL_NODES = 5_000_000
_ROUNDING_FLOOR = 1e-14
_FIRST_DERIVATIVES = ("pressure", "energy", "entropy")


@dataclass(frozen=True)
class Measurement:
    """The largest errors of one table, and the worst of them against its tolerance."""

    errors: dict[str, float]
    quantity: str
    ratio: float  # error over tolerance
    where: dict[str, float]

    def __str__(self) -> str:
        place = ", ".join(f"{name} = {value:.4g}" for name, value in self.where.items())
        return f"{self.errors[self.quantity]:.2g} in {self.quantity} at {place}"


def _measure(table: Table, config: Config, samples: int, axis: str | None = None) -> Measurement | None:
    """None if the table has no point at which a tolerance applies."""
    bounds = config.tolerance
    spreads = measure_errors(table, config.model(), samples=samples, axis=axis, quantities=tuple(bounds)).trusted
    if not spreads:
        return None
    errors = {name: float(spreads[name].largest) for name in bounds}
    worst = max(bounds, key=lambda name: errors[name] / bounds[name])
    return Measurement(errors, worst, errors[worst] / bounds[worst], spreads[worst].where)


def _table_in_memory(config: Config, jobs: int | None) -> Table:
    """A table with only what a lookup of the measured quantities reads."""
    grid = make_grid(config)
    layout = lookup_groups(grid)
    if not (grid.ions or config.composition.equilibrium):
        del layout[ELECTRONS_GROUP]
    groups = {name: group.arrays() for name, group in layout.items()}
    chunks = [chunk for chunk in plan_chunks(grid) if all(path.split("/")[0] in groups for path in chunk.regions())]
    with closing(compute_locally(chunks, jobs)) as results:
        for chunk, values in results:
            for path, box in chunk.regions().items():
                group, name = path.split("/")
                region = groups[group][name][box]
                region[...] = values[path].reshape(region.shape)
    return Table(runtime_data(groups, config.composition.listed))


def _few_species(config: Config) -> Config:
    """The table of the least and greatest charges, of some between them, and of any neutrons."""
    space = config.composition
    by_charge = sorted(space.nuclides, key=lambda nuclide: (nuclide.charge, nuclide.mass_number))
    kept = {NEUTRON, *(by_charge[round(at)] for at in np.linspace(0, len(by_charge) - 1, _TRIAL_NUCLIDES))}
    listed = tuple(species.name for species in space.species if species in kept)
    return replace(config, composition=replace(space, listed=listed), cube=Cube())


def _refuse(config: Config, measurement: Measurement, reason: str) -> NoReturn:
    hint = "; interpolation: biquintic is far more accurate" if config.interpolation == "bicubic" else ""
    bound = config.tolerance[measurement.quantity]
    raise ConfigError(f"the tolerance of {bound:g} cannot be reached: {reason}. The error is {measurement}{hint}")


class Resolution:
    """The search for one config. Axes that have their number of points keep it."""

    def __init__(self, config: Config, jobs: int | None, notify: Callable[[str], None]) -> None:
        self._config, self._jobs, self._notify = config, jobs, notify
        self._rungs: dict[str, int] = {}  # of the ladder, for each axis that is left to the tolerance
        self._last_ratio = np.inf

    def choose(self) -> Config:
        """The config with points on every axis."""
        if (bound := min(self._config.tolerance.values())) < _ROUNDING_FLOOR:
            raise ConfigError(f"the tolerance of {bound:g} cannot be reached: rounding in double precision is greater")
        if self._config.composition.any_mixture:
            self._climb_together([name for name, axis in self._config.axes.items() if axis.points is None])
            return self._chosen()
        for name, axis in self._config.axes.items():
            if axis.points and (found := self._probe(name, None)) and found.ratio > 1:
                reason = f"the config fixes {name} at {axis.points} points, which is too few even by itself"
                _refuse(self._config, found, reason)
        for name, axis in self._config.axes.items():
            if axis.points is None:
                self._rungs[name] = self._climb(name)
        return self._chosen()

    def verify(self, table: Table) -> Measurement:
        """The largest errors of the whole table."""
        if found := _measure(table, self._config, _FINAL_SAMPLES):
            return found
        raise ConfigError(
            "the tolerance cannot be verified: it applies at unflagged points of the ionised domain, and this table "
            "has none; give points_per_decade instead"
        )

    def refine(self, found: Measurement) -> Config | None:
        """A finer config to build, given the errors of the last one; None if that one will do."""
        if found.ratio <= _SHARE_OF_THE_TABLE:
            return None
        target = _SHARE_OF_THE_TABLE * 0.8
        rungs = {name: self._next_rung(name, rung, found, target) or rung for name, rung in self._rungs.items()}
        if rungs != self._rungs and found.ratio < 0.8 * self._last_ratio:
            self._notify(f"The error is {found}; building again with more points.")
            self._rungs, self._last_ratio = rungs, found.ratio
            return self._chosen()
        if found.ratio <= 1:
            return None
        if not rungs:
            _refuse(self._config, found, "the config fixes the points of every axis")
        _refuse(self._config, found, f"more points on {' and '.join(rungs)} no longer lower the error")

    def _chosen(self) -> Config:
        chosen = self._config.with_points({name: self._points(name, rung) for name, rung in self._rungs.items()})
        if problem := chosen.excess():
            raise ConfigError(f"the tolerance cannot be reached: it needs too large a table; {problem}")
        return chosen

    def _points(self, name: str, rung: int) -> int:
        return self._config.axes[name].points_at(rung) if name in LOG_AXES else rung + 1

    def _probe(self, name: str, rung: int | None) -> Measurement | None:
        """The error along one axis, at a rung of the ladder or at the axis's own points."""
        points = {
            other: max(3, axis.points_at(_COARSE_PER_DECADE)) if other in LOG_AXES else 3
            for other, axis in self._config.axes.items()
            if other != name
        }
        thin = self._config.with_points(points | ({name: self._points(name, rung)} if rung else {}))
        table = _table_in_memory(thin, self._jobs)
        return _measure(table, self._config, _PROBE_SAMPLES, name)

    def _next_rung(self, name: str, rung: int, found: Measurement, target: float) -> int | None:
        """The rung at which the error should fall to `target` times the tolerance; None past the top."""
        if name in LOG_AXES:
            order = ORDERS[self._config.interpolation] - (found.quantity not in _FIRST_DERIVATIVES)
        else:
            order = min(4, rung + 1)
        wanted = rung * min(_GREATEST_STEP, (found.ratio / target) ** (1 / order))
        top = _LADDER[-1] if name in LOG_AXES else _MOST_FRACTION_CELLS
        higher = [step for step in _LADDER if rung < step <= top and self._points(name, step) <= MAX_AXIS_POINTS]
        return next((step for step in higher if step >= wanted), higher[-1] if higher else None)

    def _climb(self, name: str) -> int:
        tried: dict[int, Measurement] = {}
        rung: int | None = _FIRST_PER_DECADE if name in LOG_AXES else 1
        while rung:
            found = self._probe(name, rung)
            if found is None or found.ratio <= _SHARE_OF_AN_AXIS:
                self._notify(f"Chose {self._points(name, rung)} points for {name}.")
                return rung
            tried[rung] = found
            # Rounding, or a kink in the physics, keeps the error from falling as the cells shrink.
            cells = self._points(name, rung) - 1
            coarser = [old for old in tried if 6 * (self._points(name, old) - 1) <= cells]
            if coarser and rung >= 50 and found.ratio > tried[coarser[-1]].ratio / 3:
                break
            rung = self._next_rung(name, rung, found, _SHARE_OF_AN_AXIS)

        best = min(tried, key=lambda step: tried[step].ratio)
        if tried[best].ratio > 1:
            cause = "the limit of this search" if rung is None else "and more do not help"
            _refuse(self._config, tried[best], f"{name} does best with {self._points(name, best)} points, {cause}")
        return best

    def _climb_together(self, names: list[str]) -> None:
        """Give the axes `names` of a species table the same points a decade."""
        if not names:
            return
        few = _few_species(self._config)
        tried: dict[int, Measurement] = {}
        rung: int | None = _FIRST_PER_DECADE
        cause = "the limit of this search"
        while rung:
            trial = few.with_points({name: self._points(name, rung) for name in names})
            if tried and make_grid(trial).surface_nodes > _MOST_TRIAL_NODES:
                break
            found = _measure(_table_in_memory(trial, self._jobs), trial, _PROBE_SAMPLES)
            # The real table has more species and is searched harder, so leave it some room.
            if found is None or found.ratio <= _SHARE_OF_A_TRIAL:
                tried.clear()
                self._rungs = dict.fromkeys(names, rung)
                break
            tried[rung] = found
            # Rounding, a kink in the physics or an axis that the config fixes keeps the error from falling.
            coarser = [old for old in tried if 4 * old <= rung]
            if coarser and found.ratio > tried[coarser[-1]].ratio / 3:
                cause = "and more do not help"
                break
            rung = self._next_rung(names[0], rung, found, _SHARE_OF_A_TRIAL)

        if tried:
            best = min(tried, key=lambda step: tried[step].ratio)
            if tried[best].ratio > 1:
                fixed = "".join(f"; the config fixes {name}" for name in LOG_AXES if name not in names)
                reason = f"the table does best with {best} points a decade on {' and '.join(names)}, {cause}{fixed}"
                _refuse(self._config, tried[best], reason)
            self._rungs = dict.fromkeys(names, best)
        for name, chosen in self._rungs.items():
            self._notify(f"Chose {self._points(name, chosen)} points for {name}.")
