"""Judges whether a table is fit for a run."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import inf
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from eostab.checking.accuracy import Accuracy, Spread, measure_errors
from eostab.checking.consistency import RoundTrip, measure_consistency, measure_round_trips
from eostab.checking.region import Points, Range, Region
from eostab.checking.relative_errors import trusted
from eostab.checking.summary import stored_config
from eostab.config.measured import MEASURED
from eostab.config.table_config import Config, parse_config
from eostab.constants import SPEED_OF_LIGHT
from eostab.errors import TableError
from eostab.flags import Flag
from eostab.runtime.table import Table
from eostab.state import CUBE_QUANTITIES
from eostab.storage.checksum import cube_checksum, runtime_checksum
from eostab.storage.layout import ORDERS, RUNTIME_GROUP
from eostab.storage.reader import read_runtime, table_file

# Bicubic interpolation at 20 points a decade meets these, in crystals of unlike charges too.
DEFAULT_TOLERANCES = (
    dict.fromkeys(MEASURED, 2e-2) | {"pressure": 2e-4, "energy": 2e-4} | {"consistency": 1e-7, "inversion": 1e-11}
)
INTERPOLATED = tuple(name for name in CUBE_QUANTITIES if name not in ("rho", "T", "solid_fraction", "flags"))
# Their tolerance is a share of the region. A table may well cover places that a run never visits, so none is set.
HAZARDS = ("unstable", "negative_latent_heat", "superluminal", "newtonian_superluminal", "flagged")
TOLERANCE_NAMES = (*INTERPOLATED, "consistency", "inversion", *HAZARDS)
# A relative step in T that is sure to change the phase, and adds next to no heat.
_BESIDE_MELTING = 1e-9


@dataclass(frozen=True)
class Extent:
    """The share of the sample at which something holds, and the least box around those points."""

    share: float
    rho: Range | None
    T: Range | None


@dataclass
class Report:
    """All that `eostab check` finds. The measurements are left empty if the table cannot be read."""

    file: str
    passed: bool = False
    failures: list[str] = field(default_factory=list)
    checksums: dict[str, bool] = field(default_factory=dict)
    interpolation: str | None = None  # the order that is judged
    judged_points: str | None = None  # "trusted" or "all"
    region: dict[str, object] = field(default_factory=dict)
    tolerances: dict[str, float] = field(default_factory=dict)
    accuracy: dict[str, Accuracy] = field(default_factory=dict)  # by order
    consistency: dict[str, Spread] = field(default_factory=dict)
    inversion: dict[str, RoundTrip] = field(default_factory=dict)
    hazards: dict[str, Extent] = field(default_factory=dict)


def describe_place(where: Mapping[str, float]) -> str:
    return " ".join(f"{name}={value:.4g}" for name, value in where.items())


def _verify(path: Path, report: Report) -> Config:
    with table_file(path) as file:
        group = file[RUNTIME_GROUP]
        sums = {
            "runtime": (group.attrs.get("checksum"), runtime_checksum(group)),
            "cube": (file.attrs.get("cube_checksum"), cube_checksum(file)),
        }
        config = stored_config(file)
    for part, (stored, computed) in sums.items():
        report.checksums[part] = np.ravel(stored).tolist() == [computed]
        if not report.checksums[part]:
            report.failures.append(f"the {part} checksum does not match: the file is damaged; copy or build it again")
    return parse_config(config)


def _extent(points: Points, where: NDArray[np.bool_]) -> Extent:
    if not where.any():
        return Extent(0.0, None, None)
    rho, T = ((float(values[where].min()), float(values[where].max())) for values in (points.rho, points.T))
    return Extent(float(where.mean()), rho, T)


def _negative_latent_heat(table: Table, points: Points, T_range: Range) -> Extent:
    """Where the table's energy falls on melting, at the points' densities and compositions."""
    melting = points._replace(T=table.melting_temperature(points.rho, points.composition))
    solid, liquid = (
        table.evaluate(points.rho, np.clip(melting.T * factor, *T_range), points.composition)
        for factor in (1 - _BESIDE_MELTING, 1 + _BESIDE_MELTING)
    )
    return _extent(melting, (solid.solid_fraction > liquid.solid_fraction) & (liquid.energy < solid.energy))


def _hazards(table: Table, points: Points, T_range: Range) -> dict[str, Extent]:
    state = table.evaluate(*points)
    return {
        "unstable": _extent(points, state.flags & Flag.UNSTABLE > 0),
        "negative_latent_heat": _negative_latent_heat(table, points, T_range),
        "superluminal": _extent(points, state.sound_speed_relativistic > SPEED_OF_LIGHT),
        "newtonian_superluminal": _extent(points, state.sound_speed > SPEED_OF_LIGHT),
        "flagged": _extent(points, state.flags > 0),
    }


def _failures(report: Report) -> Iterator[str]:
    def excess(what: str, found: Spread, name: str) -> Iterator[str]:
        if not found.largest <= (bound := report.tolerances.get(name, inf)):
            yield f"{what} is {found.largest:.3g}, above the tolerance of {bound:g}, at {describe_place(found.where)}"

    accuracy = report.accuracy[str(report.interpolation)]
    judged = [accuracy.trusted, accuracy.other] if report.judged_points == "all" else [accuracy.trusted]
    for name in accuracy.trusted or accuracy.other:
        worst = max((spreads[name] for spreads in judged if spreads), key=lambda found: found.largest)
        yield from excess(f"the error in {name}", worst, name)
    if not report.consistency:
        yield "consistency was not measured: no point had room for differences; widen the region or add samples"
    for name, found in report.consistency.items():
        yield from excess(f"the residual of {name}", found, "consistency")
    for pair, trip in report.inversion.items():
        if trip.unsolved:
            yield f"inversion from ({pair}) found no solution at {trip.unsolved} points that have one"
        else:
            yield from excess(f"the error of inversion from ({pair})", trip.error, "inversion")
    for name, extent in report.hazards.items():
        if extent.share > (bound := report.tolerances.get(name, inf)):
            verb = "has" if name == "negative_latent_heat" else "is"
            yield f"the share that {verb} {name} is {extent.share:.3g}, above the tolerance of {bound:g}"


def check_table(
    path: Path,
    tolerances: Mapping[str, float],
    *,
    interpolation: str | None = None,
    rho_range: Range | None = None,
    T_range: Range | None = None,
    composition: Mapping[str, float] | None = None,
    all_points: bool = False,
    samples: int = 20_000,
    seed: int = 0,
) -> Report:
    """Measure a table and judge it. The arguments are the options of `eostab check`.

    `tolerances`, by the names in TOLERANCE_NAMES, overrule those of the table's config, which overrule the defaults.
    """
    report = Report(str(path))
    try:
        config = _verify(path, report)
        if not report.checksums["runtime"]:
            return report
        data = read_runtime(path)
        table = Table(data, interpolation, "nan")
    except TableError as error:
        report.failures.append(str(error))
        return report

    region, model = Region(table, rho_range, T_range, composition), config.model()
    promised = config.tolerance if table.interpolation == config.interpolation else {}
    report.interpolation = table.interpolation
    report.tolerances = {**DEFAULT_TOLERANCES, **promised, **tolerances}
    report.region = {"rho": region.rho_range, "T": region.T_range, "composition": region.composition}
    quantities = [name for name in report.tolerances if name in INTERPOLATED]
    for order in ORDERS:
        of_order = table if order == table.interpolation else Table(data, order, "nan")
        report.accuracy[order] = measure_errors(
            of_order, model, samples=samples, seed=seed, quantities=quantities, region=region
        )

    points = region.points(region.draw(samples, np.random.default_rng(seed)))
    report.hazards = _hazards(table, points, region.T_range)
    # With no trusted point, judging only those would pass any table.
    report.judged_points = "all" if all_points or not report.accuracy[table.interpolation].trusted else "trusted"
    if report.judged_points == "trusted":
        points = points.select(trusted(model.evaluate(*points), points.composition))
    report.consistency = measure_consistency(table, region, points)
    report.inversion = measure_round_trips(table, points)
    report.failures += _failures(report)
    report.passed = not report.failures
    return report
