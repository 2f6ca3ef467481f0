"""`eostab query`: look states up in a table."""

from pathlib import Path
from typing import Any

import click

from eostab.cli import options as shared
from eostab.cli.lookup import look_up, lookup_options


@click.command("query", short_help="Look up one state, or a file of them, in a table.")
@shared.table_argument
@lookup_options
@shared.interpolation_option
def command(table: Path, **options: Any) -> None:
    """Look up one state given by options, or each row of POINTS: a CSV file or a stellar model (- for standard input).

    A state is fixed by rho and T, or is solved for from rho with energy, pressure, entropy or enthalpy; from T with
    any of those; or from pressure with entropy or enthalpy. The columns of POINTS are named like the options:
    rho, T, logRho, logT, energy, c12. An option that is given with POINTS holds for every row.

    \b
    Examples:
      eostab query tables/white_dwarf.nc --rho 1e6 --T 1e7 -x c12=0.5
      eostab query tables/white_dwarf.nc --rho 1e6 --energy 4.2e16 -x c12=0.5 -q T
      eostab query tables/white_dwarf.nc profile.csv -q pressure,cv -o result.csv
    """
    from eostab.runtime.table import open_table

    look_up(lambda: open_table(table, options["interpolation"], options["out_of_range"]), options, table)
