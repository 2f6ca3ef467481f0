"""`eostab export`: tables in the formats of other programs."""

import os
import sys
from math import log10
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from eostab.cli import options as shared

if TYPE_CHECKING:
    from eostab.exports.grids import Axis

Grid = tuple[float, float, int]

_AXIS: dict[str, Any] = {"type": (shared.NUMBER, shared.NUMBER, int), "metavar": "MIN MAX POINTS"}
_WHOLE_TABLE = "[default: the table's range, 40 points a decade]"
# In log10. Closer nodes than this only add rounding error to a reader's second derivatives.
_LEAST_STEP = 1e-6
# Wider than any table, in cgs. A number beyond these is most likely a value where its logarithm was meant.
_ANY_VALUE = (1e-60, 1e60)

_output_options = shared.together(
    click.argument("file", required=False),
    click.option("-o", "--output", metavar="FILE", help="The same as FILE."),
    click.option("--force", is_flag=True, help="Replace a file that is already there."),
    click.option("-q", "--quiet", is_flag=True, help="Show no progress and no summary."),
)


@click.group("export")
def command() -> None:
    """Write a table in another program's format."""


@command.command("helm", short_help="Write helm_table.dat, for codes with a Helmholtz reader.")
@click.option(
    "--for",
    "reader_name",
    metavar="READER",
    help="Use the grid and file name of castro, flash, helmeos, maestroex, microphysics, phantom, python-helmholtz "
    "or singularity.",
)
@click.option("--log-rho", help="log10 of rho Y_e in g/cm^3.  [default: -12 15 541]", **_AXIS)
@click.option("--log-T", "log_T", help="log10 of T in K.  [default: 3 13 201]", **_AXIS)
@_output_options
def helm(reader_name: str | None, log_rho: Grid | None, log_T: Grid | None, quiet: bool, **options: Any) -> None:
    """Write FILE, by default helm_table.dat, for codes with a Helmholtz reader.

    The format carries ideal electrons and positrons only: the reader adds its own ions, photons and Coulomb terms.
    The file has no header, and a reader that expects another grid gives wrong numbers with no error. So name your
    code with --for.

    \b
    Example:
      eostab export helm --for phantom
    """
    from eostab.cli.export_report import describe_helm
    from eostab.errors import one_of
    from eostab.exports.helm import READERS, STANDARD_GRID, Reader, readers_of, write_helm_table
    from eostab.exports.helm_columns import helmholtz_blocks
    from eostab.physics.points import DENSITY_LIMITS, TEMPERATURE_LIMITS, keep_heap

    reader = Reader("", *STANDARD_GRID) if reader_name is None else READERS[one_of("--for", reader_name, READERS)]
    d = _axis("--log-rho", log_rho, DENSITY_LIMITS) or reader.density
    T = _axis("--log-T", log_T, TEMPERATURE_LIMITS) or reader.temperature
    if reader_name and reader.title not in readers_of(d, T):
        raise click.UsageError(
            f"{reader.title} reads only the grid with log rho {reader.density} and log T {reader.temperature}; "
            "leave out --log-rho and --log-T, or --for"
        )
    path = _output(options, reader.file_name, "Helmholtz text", "end it in .dat")
    keep_heap()
    with click.progressbar(length=d.points * T.points, file=sys.stderr, hidden=quiet or not sys.stderr.isatty()) as bar:
        write_helm_table(path, d, T, helmholtz_blocks, bar.update)
    if not quiet:
        click.echo(describe_helm(path, d, T, reader))
        if not readers_of(d, T):
            click.echo(
                "Warning: no known reader takes this grid as it is. Give yours the six numbers above, or it will "
                "return wrong values with no error.",
                err=True,
            )


@command.command("athena", short_help="Write a table for Athena++'s general/eos_table.")
@shared.table_argument
@shared.composition_option
@click.option("--log-rho", help=f"log10 of rho in g/cm^3.  {_WHOLE_TABLE}", **_AXIS)
@click.option("--log-e", help=f"log10 of e, and of P/rho, in erg/g.  {_WHOLE_TABLE}", **_AXIS)
@click.option(
    "--T-range", "T_range", type=shared.NUMBER, nargs=2, metavar="MIN MAX", help="Temperatures to cover, in K."
)
@shared.interpolation_option
@_output_options
def athena(table: Path, log_rho: Grid | None, log_e: Grid | None, quiet: bool, **options: Any) -> None:
    """Write one composition of TABLE to FILE, by default eos_table.data, for Athena++ configured with
    --eos=general/eos_table, and print the error that the format costs.

    FILE is binary if it ends in .data or .bin, text if in .tab, .txt or .ascii, and HDF5 if in .hdf5.

    \b
    Example:
      eostab export athena tables/white_dwarf.nc -x c12=0.5
    """
    from eostab.checking.region import checked_range
    from eostab.cli.export_report import describe_athena
    from eostab.exports.athena import export_athena
    from eostab.runtime.table import open_table

    density, energy = _axis("--log-rho", log_rho), _axis("--log-e", log_e)
    path = _output(options, "eos_table.data", source=table)
    eos = open_table(table, options["interpolation"], "clamp")
    T_range = checked_range("T", options["T_range"], eos.T_range)
    written = export_athena(eos, _composition(eos, options["composition"]), path, density, energy, T_range)
    if not quiet:
        click.echo(describe_athena(path, written))


@command.command("stellarcollapse", short_help="Write a table in the HDF5 format of stellarcollapse.org.")
@shared.table_argument
@shared.composition_option
@click.option(
    "--towards",
    multiple=True,
    metavar="SPECIES=X,...",
    help="A second composition, of another Y_e. Blends of the two make the axis of Y_e.",
)
@click.option(
    "--ye-points", type=click.IntRange(2, 10_000), help="Points on that axis.  [default: 5, or as in the table]"
)
@click.option("--log-rho", help=f"log10 of rho in g/cm^3.  {_WHOLE_TABLE}", **_AXIS)
@click.option("--log-T", "log_T", help=f"log10 of T in K.  {_WHOLE_TABLE}", **_AXIS)
@shared.interpolation_option
@_output_options
def stellarcollapse(table: Path, towards: tuple[str, ...], ye_points: int | None, quiet: bool, **options: Any) -> None:
    """Write TABLE to FILE, by default stellarcollapse.h5, for readers such as EOSdriver, and print the error that the
    format costs.

    Y_e is the format's only axis of composition. Without --towards, the one composition is repeated on two planes
    just beside its own Y_e. A table in equilibrium fills the axis, the nuclei and the chemical potentials by itself;
    -x ye=A --towards ye=B narrows the axis.

    \b
    Example:
      eostab export stellarcollapse tables/white_dwarf.nc -x c12=0.5
    """
    from eostab.cli.export_report import describe_stellarcollapse
    from eostab.exports.stellarcollapse import export_stellarcollapse
    from eostab.runtime.table import open_table

    density, temperature = _axis("--log-rho", options["log_rho"]), _axis("--log-T", options["log_T"])
    path = _output(options, "stellarcollapse.h5", "a table", "end it in .h5", source=table)
    eos = open_table(table, options["interpolation"], "clamp")
    if "ye" in eos.axes and not (options["composition"] or towards):
        ends = [{"ye": ye} for ye in eos.axes["ye"][[0, -1]].tolist()]
    else:
        ends = [_composition(eos, texts) for texts in ([options["composition"]] + ([towards] if towards else []))]
    if ye_points and len(ends) == 1:
        raise click.UsageError("--ye-points needs --towards: one composition has only one Y_e")
    written = export_stellarcollapse(eos, ends, path, density, temperature, ye_points)
    if not quiet:
        click.echo(describe_stellarcollapse(path, written, repeated=len(ends) == 1, in_equilibrium="ye" in eos.axes))


def _composition(table: Any, texts: tuple[str, ...]) -> dict[str, float]:
    from eostab.composition.typed_fractions import parse_composition
    from eostab.runtime.given_composition import complete_composition

    return {
        name: float(X)
        for name, X in complete_composition(table, parse_composition(texts, means="ye" in table.species)).items()
    }


def _output(
    options: dict[str, Any], default: str, content: str = "", remedy: str = "", source: Path | None = None
) -> Path:
    """The file to write. A folder stands for the `default` name in it."""
    from eostab.cli.output_names import refuse_overwriting, require_fitting_suffix

    file, output = options["file"], options["output"]
    if file and output and file != output:
        raise click.UsageError("give FILE or --output, not both")
    name = file or output or default
    path = Path(name, default) if Path(name).is_dir() or name.endswith(os.sep) else Path(name)
    if path.exists() and not path.is_file():
        raise click.ClickException(f"{path} is not an ordinary file")
    if content:
        require_fitting_suffix(path, content, remedy)
    refuse_overwriting(path, source)
    if path.exists() and not options["force"]:
        raise click.ClickException(f"{path} already exists; pass --force to replace it, or -o FILE")
    return path


def _axis(option: str, grid: Grid | None, limits: tuple[float, float] = _ANY_VALUE) -> "Axis | None":
    from eostab.exports.grids import Axis

    if grid is None:
        return None
    low, high, points = grid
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
        return Axis(*grid)
    raise click.BadParameter(problem, param_hint=option)
