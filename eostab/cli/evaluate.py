"""`eostab evaluate`: `query` with the physics in place of a table."""

from typing import Any

import click

from eostab.cli import options as shared
from eostab.cli.lookup import look_up, lookup_options
from eostab.cli.point import chosen_model_options, equilibrium_option, model_options


@click.command("evaluate", short_help="Run the physics along a stellar model, with no table.")
@lookup_options
@model_options
@equilibrium_option
# The physics interpolates nothing. This is taken so that any command line of `query` runs here too.
@click.option("--interpolation", type=shared.choice("bicubic", "biquintic"), hidden=True, expose_value=False)
def command(**options: Any) -> None:
    """Run the physics along POINTS: a stellar model or a CSV file (- for standard input), or at one state given by
    options. The input, the options and the output are those of `eostab query`, and the model's those of `eostab point`.

    It reads MESA profiles and saved models, FGONG and GYRE models, Castro and MAESTROeX initial models, Flash-X and
    KEPLER progenitors, Phantom profiles, tracer trajectories, ECSV and plain CSV.

    \b
    Examples:
      eostab evaluate profile.csv -q pressure,cv -o result.csv
      eostab evaluate profile.csv --compare --plot star.png -q coupling,cv -o result.csv
      eostab evaluate --rho 1e6 --T 1e7 -x c12=0.5,o16=0.5 --preset extended
    """
    from eostab.physics.model import Model

    look_up(lambda: Model(**chosen_model_options(options)), options)
