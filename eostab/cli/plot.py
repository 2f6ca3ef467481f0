"""`eostab plot`: a picture of one quantity."""

from pathlib import Path
from typing import Any

import click

from eostab.cli import options as shared
from eostab.errors import InputError

_FORMATS = ("png", "pdf", "svg", "eps", "jpg", "jpeg", "webp")


@click.command("plot", short_help="Draw a map of one quantity, or cuts through it.")
@shared.table_argument
@click.argument("quantity")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path, dir_okay=False),
    help="Picture to write: .png, .pdf or .svg.  [default: TABLE_QUANTITY.png, here]",
)
@shared.composition_option
@shared.state_options(multiple=True, purpose=" at which to cut. May be repeated")
@shared.range_options
@click.option("--scale", type=shared.choice("linear", "log", "symlog"), help="Scale of the values.  [default: to suit]")
@click.option("--limits", type=shared.NUMBER, nargs=2, metavar="MIN MAX", help="Least and greatest value shown.")
@click.option("--dpi", type=click.IntRange(20, 1200), default=150, show_default=True, help="Dots to an inch.")
@shared.interpolation_option
def command(table: Path, quantity: str, output: Path | None, dpi: int, **options: Any) -> None:
    """Draw QUANTITY over density and temperature, with the melting line and the flagged regions. With --rho or --T,
    draw cuts at those values. The composition defaults to the middle of the table's axes.

    \b
    Examples:
      eostab plot tables/white_dwarf.nc gamma1 -x c12=0.3
      eostab plot tables/white_dwarf.nc cv --rho 1e6 --rho 1e8 -o cv.pdf
    """
    import xarray as xr
    from matplotlib.figure import Figure

    from eostab.analysis.plots import FIGURE_SIZE, draw
    from eostab.cli.output import printable, replacing
    from eostab.cli.output_names import refuse_overwriting
    from eostab.composition.typed_fractions import parse_composition
    from eostab.profiles.column_names import quantity_name
    from eostab.storage.reader import table_file

    file_format = output.suffix.lower().removeprefix(".") if output else "png"
    if file_format not in _FORMATS:
        raise InputError(f"cannot draw to {output}: its name must end in .{', .'.join(_FORMATS)}")
    cuts = shared.density_and_temperature(options)
    settings = {name: options[name] for name in ("rho_range", "T_range", "scale", "limits", "interpolation")}
    figure = Figure(figsize=FIGURE_SIZE, layout="constrained")
    # table_file says what is wrong with a file that is not a table.
    with table_file(table):
        dataset = xr.open_dataset(table, engine="h5netcdf")
    with dataset:
        name = quantity_name(quantity, map(str, dataset.data_vars))
        axes = {str(axis)[2:]: dataset[axis].values for axis in dataset.dims if str(axis).startswith("x_")}
        middle = {species: nodes[len(nodes) // 2] for species, nodes in axes.items()}
        composition = parse_composition(options["composition"]) or middle
        draw(dataset, name, composition, ax=figure.add_subplot(), **cuts, **settings)
    output = output or Path(f"{table.stem}_{name}.png")
    refuse_overwriting(output, table)
    with replacing(output) as temporary:
        figure.savefig(temporary, format=file_format, dpi=dpi)
    click.echo(printable(output))
