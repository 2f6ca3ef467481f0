"""The report of `eostab check`, for a person to read."""

from collections.abc import Iterator, Mapping

from eostab.checking.accuracy import Spread
from eostab.checking.fitness import Report, describe_place
from eostab.cli.output import aligned
from eostab.text.characters import printable

_HAZARDS = {
    "unstable": "P, c_V or dP/drho is not positive",
    "negative_latent_heat": "near melting, and e falls on melting",
    "superluminal": "sound_speed_relativistic exceeds c",
    "newtonian_superluminal": "sound_speed exceeds c",
    "flagged": "any flag is set",
}


def _spreads(title: str, spreads: Mapping[str, Spread], bounds: Mapping[str, float]) -> str:
    rows: list[tuple[str, ...]] = [("", "median", "99%", "largest", "tolerance" if bounds else "", "", "largest at")]
    for name, found in spreads.items():
        figures = (f"{value:.1e}" for value in (found.median, found.p99, found.largest))
        bound = f"{bounds[name]:.1e}" if name in bounds else ""
        verdict = bound and ("ok" if found.largest <= bounds[name] else "FAIL")
        rows.append((name, *figures, bound, verdict, describe_place(found.where)))
    return f"{title}\n{aligned(rows, right=(1, 2, 3, 4), indent='  ')}"


def _measurements(report: Report) -> Iterator[str]:
    for order, accuracy in report.accuracy.items():
        bounds = report.tolerances if order == report.interpolation else {}
        if accuracy.trusted:
            title = f"Error of {order} at {accuracy.trusted_points:,} unflagged points of the ionised domain"
            yield _spreads(title, accuracy.trusted, bounds)
        if accuracy.other and bounds:
            title = f"Error of {order} at {accuracy.other_points:,} flagged or partly ionised points"
            other = {name: found for name, found in accuracy.other.items() if name in bounds or not accuracy.trusted}
            yield _spreads(title, other, bounds if report.judged_points == "all" else {})

    bounds = dict.fromkeys(report.consistency, report.tolerances["consistency"])
    yield _spreads("Consistency, by differencing the outputs", report.consistency, bounds)
    trips = {pair: trip.error for pair, trip in report.inversion.items()}
    yield _spreads("Inversion round trips", trips, dict.fromkeys(trips, report.tolerances["inversion"]))

    rows = []
    for name, extent in report.hazards.items():
        box = (
            "rho {:.3g} to {:.3g}, T {:.3g} to {:.3g}".format(*extent.rho, *extent.T) if extent.rho and extent.T else ""
        )
        rows.append((name, _HAZARDS[name], f"{extent.share:.3%}" if extent.share else "none found", box))
    yield f"Regions that need care, as shares of the random points\n{aligned(rows, right=[2], indent='  ')}"


def as_text(report: Report) -> str:
    parts = []
    if report.checksums:
        sums = ", ".join(f"{part} {'ok' if sound else 'FAIL'}" for part, sound in report.checksums.items())
        parts.append(f"Checksums: {sums}")
    if report.accuracy:
        parts += _measurements(report)
    verdict = f"{'PASSED' if report.passed else 'FAILED'}: {printable(report.file)}"
    verdict += f" ({report.interpolation})" if report.interpolation else ""
    return "\n\n".join([*parts, "\n  ".join([verdict, *map(printable, report.failures)])])
