"""`eostab check`: whether a table is fit for a run."""

from pathlib import Path
from typing import Any

import click

from eostab.cli import options as shared
from eostab.errors import InputError


def _tolerances(texts: tuple[str, ...]) -> dict[str, float]:
    from eostab.checking.fitness import TOLERANCE_NAMES
    from eostab.composition.typed_fractions import split_pairs
    from eostab.config.measured import MEASURED
    from eostab.lookup.quantities import quantity_name
    from eostab.text.numbers import parse_number

    # A bound on one quantity overrules that on a group, in whatever order they are given.
    groups = {"all": MEASURED, "": ("pressure", "energy")}
    bounds: dict[str, float] = {}
    for name, value in split_pairs(texts):
        name, value = ("", name) if value is None else (name.lower(), value)
        name = name if name in groups else quantity_name(name, TOLERANCE_NAMES)
        if (bound := parse_number(value)) < 0:
            raise InputError(f"a tolerance cannot be negative, as {value} is")
        if bounds.setdefault(name, bound) != bound:
            raise InputError(
                f"the bound on {name or 'pressure and energy'} is given as {bounds[name]:g} and as {bound:g}"
            )
    by_group = {name: bounds[group] for group, members in groups.items() if group in bounds for name in members}
    return by_group | {name: bound for name, bound in bounds.items() if name not in groups}


@click.command("check", short_help="Measure a table's errors and judge them against tolerances.")
@shared.table_argument
@click.option(
    "-t",
    "--tolerance",
    multiple=True,
    metavar="[NAME=]BOUND,...",
    help="Largest relative error allowed. NAME is a quantity, all, consistency or inversion; left out, it means "
    "pressure and energy. For unstable, negative_latent_heat, superluminal, newtonian_superluminal and flagged, "
    "it bounds their share.",
)
@shared.interpolation_option
@shared.range_options
@shared.composition_option
@click.option("--all-points", is_flag=True, help="Judge flagged and partly ionised points too.")
@click.option(
    "--samples", type=click.IntRange(100, 2_000_000), default=20_000, show_default=True, help="Random points."
)
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True, help="Seed of the random points.")
@shared.format_options("text", "json")
def command(table: Path, tolerance: tuple[str, ...], composition: tuple[str, ...], **options: Any) -> None:
    """Verify the checksums of TABLE, and measure its interpolation error against the physics, its thermodynamic
    consistency, its inversions, and where it is unstable or superluminal. Exits with 1 if it fails.

    \b
    Examples:
      eostab check tables/white_dwarf.nc
      eostab check tables/white_dwarf.nc -t 1e-7 -t cv=1e-4,unstable=0 --T-range 1e6 1e9
    """
    from dataclasses import asdict

    from eostab.checking.fitness import check_table
    from eostab.cli.check_report import as_text
    from eostab.cli.output import to_json
    from eostab.composition.typed_fractions import parse_composition

    try:
        tolerances = _tolerances(tolerance)
    except InputError as error:
        raise click.BadParameter(str(error), param_hint="--tolerance") from None
    as_json = shared.chosen_format(options) == "json"
    del options["as_json"], options["output_format"]
    report = check_table(table, tolerances, composition=parse_composition(composition, means=True), **options)
    click.echo(to_json(asdict(report)) if as_json else as_text(report))
    if not report.passed:
        others = f" (and {len(report.failures) - 1} more)" if len(report.failures) > 1 else ""
        raise click.ClickException(f"the check failed: {report.failures[0]}{others}")
