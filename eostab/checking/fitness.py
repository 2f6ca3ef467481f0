"""Judges whether a table is fit for a run."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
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
from eostab.definitions.bounds import NEAR_MELTING_FACTOR
from eostab.definitions.flags import Flag
from eostab.definitions.quantities import COMPOSITION_DERIVATIVES, CUBE_QUANTITIES, EQUILIBRIUM_QUANTITIES
from eostab.errors import InputError, TableError
from eostab.runtime.table import Table
from eostab.storage.checksum import cube_checksum, group_checksum
from eostab.storage.layout import ORDERS, RuntimeData, groups_of
from eostab.storage.reader import read_runtime, table_file

# Bicubic interpolation at 20 points a decade meets these, in crystals of unlike charges too.
DEFAULT_TOLERANCES = (
    dict.fromkeys(MEASURED, 2e-2) | {"pressure": 2e-4, "energy": 2e-4} | {"consistency": 1e-7, "inversion": 1e-11}
)
_OF_ELECTRONS = ("lepton_density", "electron_pressure", "gas_pressure")  # which a table of release 1.0 lacks
# Nuclei break up within a few per cent in T, which no table follows as closely. The shipped config `nse` meets these.
# The differences that test consistency are less exact there too.
_IN_EQUILIBRIUM = dict.fromkeys(MEASURED, 5e-2) | {"pressure": 3e-4, "energy": 1e-3, "consistency": 1e-5}
_OF_NUCLEI = ("abar", *EQUILIBRIUM_QUANTITIES)
INTERPOLATED = (
    *(name for name in CUBE_QUANTITIES if name not in ("rho", "T", "solid_fraction", "flags")),
    *_OF_ELECTRONS,
    *("deta_drho", "deta_dT"),
    *COMPOSITION_DERIVATIVES,
    *_OF_NUCLEI,
)
# Their tolerance is a share of the region. A table may well cover places that a run never visits, so none is set.
HAZARDS = ("unstable", "negative_latent_heat", "superluminal", "newtonian_superluminal", "flagged")
TOLERANCE_NAMES = (*INTERPOLATED, "consistency", "inversion", *HAZARDS)
# The tests that need no physics hold all their points at once. This many mass fractions take about 0.5 GB in them.
_MOST_MASS_FRACTIONS = 5_000_000
_MOST_SPECIES_NAMED = 4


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
    """ρ, T and the main species of a point, on one line."""
    species = [name for name in where if name not in ("rho", "T")]
    rare = sorted(species, key=where.__getitem__, reverse=True)[_MOST_SPECIES_NAMED:]
    text = " ".join(f"{name}={value:.4g}" for name, value in where.items() if name not in rare)
    return f"{text} and {len(rare)} more" if rare else text


def _read_verified(path: Path, report: Report) -> tuple[Config, RuntimeData | None]:
    """The table's config and surfaces, with every checksum in the report. Damaged surfaces give None."""
    refusal = data = None
    try:
        data = read_runtime(path)
    except TableError as error:
        refusal = error
    try:
        with table_file(path) as file:
            config = stored_config(path, file)
            # read_runtime has verified the groups, so they are read again only to find which of them it refused.
            for name, datasets in groups_of(file).items():
                if name in file:
                    stored = file[name].attrs.get("checksum")
                    report.checksums[name] = not refusal or _equal(stored, group_checksum(file[name], datasets))
            if refusal and all(report.checksums.values()):
                raise refusal
            report.checksums["cube"] = _equal(file.attrs.get("cube_checksum"), cube_checksum(file))
    except TableError as error:
        raise refusal or error from None
    report.failures += [
        f"the {part} checksum does not match: the file is damaged; copy or build it again"
        for part, sound in report.checksums.items()
        if not sound
    ]
    return parse_config(config), data


def _equal(attribute: object, checksum: int) -> bool:
    return np.ravel(np.asarray(attribute)).tolist() == [checksum]


def _extent(points: Points, where: NDArray[np.bool_]) -> Extent:
    if not where.any():
        return Extent(0.0, None, None)
    rho, T = ((float(values[where].min()), float(values[where].max())) for values in (points.rho, points.T))
    return Extent(float(where.mean()), rho, T)


def _negative_latent_heat(table: Table, points: Points, T_range: Range) -> Extent:
    """Where the flag of this name belongs: near a melting point in the region at which the table's energy falls.

    Each point stands for its whole isochore, so that a rare fault is found whatever the point's temperature.
    """
    T_melt = table.melting_temperature(points.rho, points.composition)
    melting = points._replace(T=np.clip(T_melt, *T_range))
    falls = (melting.T == T_melt) & (table.evaluate(*melting).latent_heat < 0)
    low, high = (np.clip(T_melt * NEAR_MELTING_FACTOR**power, *T_range) for power in (-1.0, 1.0))
    near = np.log(high / low) / np.log(T_range[1] / T_range[0])
    return replace(_extent(melting, falls), share=float((falls * near).mean()))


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
        config, data = _read_verified(path, report)
        if data is None:
            return report
        table = Table(data, interpolation, "nan")
    except TableError as error:
        report.failures.append(str(error))
        return report

    if not table.any_mixture and (asked := tolerances.keys() & COMPOSITION_DERIVATIVES):
        raise InputError(f"{min(asked)} cannot be measured: only a species table gives derivatives by composition")
    region, model = Region(table, rho_range, T_range, composition), config.model()
    promised = config.tolerance if table.interpolation == config.interpolation else {}
    report.interpolation = table.interpolation
    defaults = DEFAULT_TOLERANCES | (_IN_EQUILIBRIUM if config.composition.equilibrium else {})
    report.tolerances = {**defaults, **promised, **tolerances}
    report.region = {"rho": region.rho_range, "T": region.T_range, "composition": region.composition}
    judged_names = [name for name in report.tolerances if name in INTERPOLATED]
    # The table's own order is measured in every quantity, but for those that cost a lookup for each species.
    left_out = (*judged_names, *COMPOSITION_DERIVATIVES, *(() if data.electrons else _OF_ELECTRONS))
    left_out += () if data.equilibrium else _OF_NUCLEI
    others = [name for name in INTERPOLATED if name not in left_out]
    for order in ORDERS:
        of_order = table if order == table.interpolation else Table(data, order, "nan")
        also = others if of_order is table else []
        report.accuracy[order] = measure_errors(
            of_order, model, samples=samples, seed=seed, quantities=judged_names, also=also, region=region
        )

    count = min(samples, _MOST_MASS_FRACTIONS // len(table.species))
    coordinates = region.draw(count, np.random.default_rng(seed))
    points = region.points(coordinates)
    report.hazards = _hazards(table, points, region.T_range)
    # With no trusted point, judging only those would pass any table.
    report.judged_points = "all" if all_points or not report.accuracy[table.interpolation].trusted else "trusted"
    if report.judged_points == "trusted":
        judged = np.empty(count, bool)
        for rows in region.batches(coordinates):
            batch = region.points(coordinates[rows])
            judged[rows] = trusted(model.evaluate(*batch), batch.composition)
        points = points.select(judged)
    report.consistency = measure_consistency(table, region, points, data.ions, data.melting_width)
    report.inversion = measure_round_trips(table, points)
    report.failures += _failures(report)
    report.passed = not report.failures
    return report
