"""`eostab figures`: redraw the figures of Potekhin & Chabrier (2000)."""

from pathlib import Path

import click


@click.command("figures")
@click.argument("directory", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--format",
    "file_format",
    type=click.Choice(["png", "pdf", "svg"], case_sensitive=False),
    default="png",
    show_default=True,
    help="Type of the picture files.",
)
def command(directory: Path, file_format: str) -> None:
    """Redraw the paper's eight figures in DIRECTORY.

    These are the figures of Potekhin & Chabrier (2000), computed by this code. Curves and points that need other
    authors' data are left out. DIRECTORY is made if need be, and figures from an earlier run are replaced.
    """
    from eostab.theory.figures import write_figures

    for path in write_figures(directory, file_format):
        click.echo(path)
