"""`eostab plot`: a picture of one quantity."""

from pathlib import Path
from typing import Any

import click

from eostab.cli import options as shared


def _middle_composition(dataset: Any) -> dict[str, float]:
    """The middle node of each axis, or equal masses of a species table's nuclides."""
    from eostab.analysis.source import find_source

    table = find_source(dataset).table()
    if not table.any_mixture:
        return {name: nodes[len(nodes) // 2] for name, nodes in table.axes.items()}
    charged = [name for name in table.species if name != "neut"]
    return dict.fromkeys(charged, 1 / len(charged))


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
    draw cuts at those values. The composition defaults to the middle of the table's axes, or in a species table to
    equal masses of all but neutrons. Such a table also gives derivatives by one species, such as dP_dX_he4.

    \b
    Examples:
      eostab plot tables/white_dwarf.nc gamma1 -x c12=0.3
      eostab plot tables/white_dwarf.nc cv --rho 1e6 --rho 1e8 -o cv.pdf
    """
    from matplotlib.figure import Figure

    from eostab.analysis.fields import field_name
    from eostab.analysis.plots import FIGURE_SIZE, draw
    from eostab.analysis.source import open_cube
    from eostab.cli.output_names import picture_format, refuse_overwriting
    from eostab.composition.typed_fractions import parse_composition
    from eostab.storage.files import replacing
    from eostab.text.characters import printable

    file_format = picture_format(output) if output else "png"
    cuts = shared.density_and_temperature(options)
    settings = {name: options[name] for name in ("rho_range", "T_range", "scale", "limits", "interpolation")}
    figure = Figure(figsize=FIGURE_SIZE, layout="constrained")
    with open_cube(table) as dataset:
        name = field_name(quantity, dataset)
        composition = parse_composition(options["composition"], means=True) or _middle_composition(dataset)
        draw(dataset, name, composition, ax=figure.add_subplot(), **cuts, **settings)
    output = output or Path(f"{table.stem}_{name}.png")
    refuse_overwriting(output, table)
    with replacing(output) as temporary:
        figure.savefig(temporary, format=file_format, dpi=dpi)
    click.echo(printable(output))
