"""`eostab export`: tables in the formats of other programs."""

import os
import sys
from math import log10
from pathlib import Path
from typing import Any

import click

from eostab.cli.options import NUMBER

Grid = tuple[float, float, int]

_AXIS: dict[str, Any] = {"type": (NUMBER, NUMBER, int), "metavar": "MIN MAX POINTS"}
# In log10. Closer nodes than this only add rounding error to a reader's second derivatives.
_LEAST_STEP = 1e-6


@click.group("export")
def command() -> None:
    """Write a table in another program's format."""


@command.command("helm")
@click.argument("file", required=False)
@click.option("-o", "--output", metavar="FILE", help="The same as FILE.")
@click.option("--log-rho", default=(-12, 15, 541), help="log10 of rho Y_e in g/cm^3.  [default: -12 15 541]", **_AXIS)
@click.option("--log-T", "log_T", default=(3, 13, 201), help="log10 of T in K.  [default: 3 13 201]", **_AXIS)
@click.option("--force", is_flag=True, help="Replace a file that is already there.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress and no summary.")
def helm(file: str | None, output: str | None, log_rho: Grid, log_T: Grid, force: bool, quiet: bool) -> None:
    """Write FILE, by default helm_table.dat, for codes with a Helmholtz reader.

    The format carries ideal electrons and positrons only: the reader adds its own ions, photons and Coulomb terms.
    The default grid is the standard one. The file has no header, so a reader must be told any other.
    """
    from eostab.cli.output_names import require_fitting_suffix
    from eostab.exports.helm import Axis, write_helm_table
    from eostab.exports.helm_columns import helmholtz_blocks
    from eostab.physics.points import DENSITY_LIMITS, TEMPERATURE_LIMITS, keep_heap
    from eostab.text import size_text

    if file and output and file != output:
        raise click.UsageError("give FILE or --output, not both")
    output = file or output or "helm_table.dat"
    _check_axis("--log-rho", log_rho, DENSITY_LIMITS)
    _check_axis("--log-T", log_T, TEMPERATURE_LIMITS)
    path = Path(os.path.realpath(output))
    if path.is_dir() or output.endswith("/"):
        path, output = path / "helm_table.dat", str(Path(output) / "helm_table.dat")
    if path.exists() and not path.is_file():
        raise click.ClickException(f"{output} is not an ordinary file")
    require_fitting_suffix(Path(output), "Helmholtz text", "end it in .dat")
    if path.exists() and not force:
        raise click.ClickException(f"{output} already exists; pass --force to replace it, or -o FILE")

    d, T = Axis(*log_rho), Axis(*log_T)
    keep_heap()
    with click.progressbar(length=d.points * T.points, file=sys.stderr, hidden=quiet or not sys.stderr.isatty()) as bar:
        write_helm_table(path, d, T, helmholtz_blocks, bar.update)
    if not quiet:
        click.echo(f"Wrote {output} ({size_text(path.stat().st_size)}): ideal electrons and positrons only.")
        click.echo("The reader must use this grid:")
        click.echo(f"  imax = {d.points}, dlo = {d.low!r}, dhi = {d.high!r}")
        click.echo(f"  jmax = {T.points}, tlo = {T.low!r}, thi = {T.high!r}")


def _check_axis(option: str, axis: Grid, limits: tuple[float, float]) -> None:
    low, high, points = axis
    least, greatest = (round(log10(limit)) for limit in limits)
    if not (least <= low <= greatest and least <= high <= greatest):
        problem = f"MIN and MAX are base-10 logarithms, from {least} to {greatest}; got {low:g} and {high:g}"
    elif low >= high:
        problem = f"MIN ({low:g}) must be less than MAX ({high:g})"
    elif points < 2:
        problem = f"POINTS must be at least 2, not {points}"
    elif points - 1 > (high - low) / _LEAST_STEP:
        problem = f"the nodes would be closer than {_LEAST_STEP:g} of a decade; give fewer POINTS"
    else:
        return
    raise click.BadParameter(problem, param_hint=option)
