"""`eostab query`: look states up in a table."""

import sys
from pathlib import Path
from typing import Any

import click

from eostab.cli import options as shared

_TARGETS = ("pressure", "energy", "entropy", "enthalpy")
_FILE = click.Path(path_type=Path, allow_dash=True, dir_okay=False)
_FORMAT_BY_SUFFIX = {".csv": "csv", ".json": "json"}


def _check_output(output: Path | None, output_format: str, table: Path, source: Path | None) -> None:
    from eostab.cli.output_names import refuse_overwriting, refuse_replacing_binary, require_fitting_suffix

    inputs = table, sys.stdin if str(source) == "-" else source
    if output is None or str(output) == "-":
        refuse_overwriting(sys.stdout, *inputs)
        return
    refuse_overwriting(output, *inputs)
    content = "text" if output_format == "text" else output_format.upper()
    require_fitting_suffix(output, content, f"end it in .{'txt' if output_format == 'text' else output_format}")
    refuse_replacing_binary(output)


@click.command("query", short_help="Look up one state, or a CSV file of them, in a table.")
@shared.table_argument
@click.argument("points", required=False, type=_FILE)
@shared.state_options()
@click.option("-P", "--pressure", type=shared.NUMBER, help="Pressure in dyn/cm^2.")
@click.option("-e", "--energy", type=shared.NUMBER, help="Specific internal energy in erg/g.")
@click.option("-s", "--entropy", type=shared.NUMBER, help="Specific entropy in erg/g/K.")
@click.option("--enthalpy", type=shared.NUMBER, help="Specific enthalpy in erg/g.")
@shared.composition_option
@shared.quantities_option
@shared.format_options("text", "csv", "json")
@click.option("-o", "--output", type=_FILE, help="File to write; replaced only once all went well.")
@shared.interpolation_option
@click.option(
    "--out-of-range",
    type=shared.choice("raise", "clamp", "nan"),
    default="raise",
    show_default=True,
    help="What to do with a point that the table does not cover.",
)
@click.option("-i", "--input", "--csv", "csv", type=_FILE, help="The same as POINTS.")
@click.option("--given", multiple=True, metavar="COLUMN,...", help="Columns that fix the state, if there is a choice.")
@click.option("--keep", multiple=True, metavar="COLUMN,...", help="Columns to copy to the output, as text.")
@click.option("--decimal", type=shared.choice("point", "comma"), help="Decimal mark of POINTS, if it is ambiguous.")
@click.option("--encoding", metavar="NAME", help="Code page of POINTS, such as cp1252, if it is not Unicode.")
def command(table: Path, points: Path | None, csv: Path | None, output: Path | None, **options: Any) -> None:
    """Look up one state given by options, or each row of the CSV file POINTS (- for standard input).

    A state is fixed by rho and T, or is solved for from rho with energy, pressure, entropy or enthalpy; from T with
    pressure or enthalpy; or from pressure with entropy or enthalpy. The columns of POINTS are named like the options:
    rho, T, logRho, logT, energy, c12. An option that is given with POINTS holds for every row.

    \b
    Examples:
      eostab query tables/white_dwarf.nc --rho 1e6 --T 1e7 -x c12=0.5
      eostab query tables/white_dwarf.nc --rho 1e6 --energy 4e16 -x c12=0.5 -q T
      eostab query tables/white_dwarf.nc profile.csv -q pressure,cv -o result.csv
    """
    from eostab.cli.lookup import Lookup
    from eostab.cli.output import WRITERS, destination, write_state
    from eostab.composition.typed_fractions import parse_composition
    from eostab.profiles.point_blocks import CsvOptions
    from eostab.runtime.table import open_table
    from eostab.state import QUANTITIES

    if points and csv:
        raise click.UsageError("give POINTS or --input, not both")
    state = shared.density_and_temperature(options)
    state |= {name: options[name] for name in _TARGETS if options[name] is not None}
    source = points or csv
    if len(state) > 2:
        raise click.UsageError(f"two quantities fix a state, but {len(state)} were given: {', '.join(state)}")
    if len(state) < 2 and not source:
        if sys.stdin is None or sys.stdin.isatty():
            raise click.UsageError("give two quantities, as in --rho 1e6 --T 1e7, or a CSV file of points")
        source = Path("-")
    if not source and any(options[name] for name in CsvOptions._fields):
        raise click.UsageError("--given, --keep, --decimal and --encoding need a CSV file of points")
    by_suffix = _FORMAT_BY_SUFFIX.get(output.suffix.lower()) if output else None
    output_format = shared.chosen_format(options, by_suffix or ("csv" if source else "text"))
    _check_output(output, output_format, table, source)

    opened = open_table(table, interpolation=options["interpolation"], out_of_range=options["out_of_range"])
    lookup = Lookup(opened, state, parse_composition(options["composition"]), options["quantities"])
    with destination(output) as stream:
        if source:
            reading = CsvOptions(*(options[name] for name in CsvOptions._fields))
            WRITERS[output_format](lookup.each_row(source, reading), stream)
        else:
            write_state(lookup.single(), QUANTITIES, output_format, stream)
