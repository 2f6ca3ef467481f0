"""`eostab phase-diagram`: how a mixture freezes."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from eostab.cli import options as shared
from eostab.cli.point import chosen_model_options, model_options

if TYPE_CHECKING:
    from eostab.theory import PhaseDiagram

_EXAMPLE = "as in: eostab phase-diagram c12 o16 --rho 1e7"


@click.command("phase-diagram", short_help="Draw a phase diagram, or find the first crystal.")
@click.argument("species", nargs=-1, metavar="[LIGHT HEAVY]")
@click.option("--rho", "--density", "rho", type=shared.NUMBER, help="Density in g/cm^3.")
@click.option("--log-rho", "--logRho", "log_rho", type=shared.NUMBER, help="log10 of the density.")
@click.option("--rho-ye", type=shared.NUMBER, help="Density times Y_e, in place of --rho.")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path, dir_okay=False, allow_dash=True),
    help="A picture (.png, .pdf or .svg) or a .csv file.  [default: LIGHT_HEAVY_phase_diagram.png, here]",
)
@click.option("--csv", "as_csv", is_flag=True, help="Write the numbers, by default to standard output.")
@click.option(
    "--liquid", type=shared.NUMBER, multiple=True, help="Write CSV for this mass fraction of HEAVY. May be repeated."
)
@shared.composition_option
@model_options
def command(species: tuple[str, ...], output: Path | None, **options: Any) -> None:
    """Draw the phase diagram of two species, or write its numbers as CSV. With -x in place of the species, write the
    first crystal that freezes from that liquid, and whether it floats.

    The physics defaults as in eostab.Model, but with --solid-mixing ogata. The free energies decide the melting, so
    --melting, --gamma-melt and --stabilize have no effect.

    \b
    Examples:
      eostab phase-diagram c12 o16 --rho 1e7
      eostab phase-diagram o16 ne20 --rho 1e8 -o oxygen_neon.csv
      eostab phase-diagram -x c12=0.49,o16=0.48,ne22=0.03 --rho 1e8
    """
    if options["composition"] and (species or options["liquid"]):
        raise click.UsageError("-x gives the whole liquid, so leave out the species' names and --liquid")
    if not options["composition"] and len(species) != 2:
        raise click.UsageError(f"name two species, {_EXAMPLE}. For three or more, give the liquid with -x")
    rho = shared.density_and_temperature(options | {"T": None, "log_T": None}).get("rho")
    if (rho is None) == (options["rho_ye"] is None):
        raise click.UsageError(f"give either --rho or --rho-ye, {_EXAMPLE}")

    from eostab.cli.output_names import picture_format, refuse_replacing_binary, require_fitting_suffix
    from eostab.theory import phase_diagram

    names_csv = output is not None and (str(output) == "-" or output.suffix.lower() == ".csv")
    as_csv = options["as_csv"] or options["liquid"] or options["composition"] or names_csv
    if output and as_csv:
        require_fitting_suffix(output, "CSV", "choose a name that ends in .csv")
        refuse_replacing_binary(output)
    file_format = picture_format(output) if output and not as_csv else "png"

    physics = {"rho": rho, "rho_ye": options["rho_ye"], **chosen_model_options(options)}
    if options["composition"]:
        _write_csv(_first_crystal_columns(options["composition"], physics), output)
        return
    light, heavy = species
    diagram = phase_diagram(light, heavy, **physics)
    if as_csv:
        _write_csv(_diagram_columns(diagram, options["liquid"]), output)
    else:
        _draw(diagram, output, file_format)


def _diagram_columns(diagram: PhaseDiagram, liquids: tuple[float, ...]) -> dict[str, list[Any]]:
    lines, heavy = diagram.tie_lines(liquids or None), diagram.species[1]
    return {
        f"liquid_{heavy}": lines.liquid.tolist(),
        f"solid_{heavy}": lines.solid.tolist(),
        "T": lines.temperature.tolist(),
        "outside_fits": lines.outside_fits.astype(int).tolist(),
    }


def _first_crystal_columns(typed: tuple[str, ...], physics: dict[str, Any]) -> dict[str, list[Any]]:
    from eostab.composition.typed_fractions import parse_composition
    from eostab.theory import first_crystal

    crystal = first_crystal(parse_composition(typed), **physics)
    return {
        **{f"solid_{name}": [float(X)] for name, X in crystal.composition.items()},
        "T": [float(crystal.temperature)],
        "density_contrast": [float(crystal.density_contrast)],
        "floats": [int(crystal.floats)],
        "outside_fits": [int(crystal.outside_fits)],
    }


def _write_csv(columns: dict[str, list[Any]], output: Path | None) -> None:
    from eostab.cli.output import destination, write_csv

    with destination(output) as stream:
        write_csv([columns], stream)


def _draw(diagram: PhaseDiagram, output: Path | None, file_format: str) -> None:
    """Prints the picture's name, and the special points on standard error."""
    from matplotlib.figure import Figure

    from eostab.storage.files import replacing
    from eostab.text.characters import printable

    figure = Figure(figsize=(6.4, 4.8), layout="constrained")
    diagram.plot(figure.add_subplot())
    output = output or Path(f"{'_'.join(diagram.species)}_phase_diagram.png")
    with replacing(output) as temporary:
        figure.savefig(temporary, format=file_format, dpi=150)

    name = f"X({diagram.species[1]})"
    for X, T in diagram.azeotropes:
        click.echo(f"azeotrope at {T:.4g} K: {name} = {X:.3f}", err=True)
    for kind, points in (("eutectic", diagram.eutectics), ("peritectic", diagram.peritectics)):
        for X, (low, high), T in points:
            click.echo(f"{kind} at {T:.4g} K: {name} = {X:.3f}, with crystals of {low:.3f} and {high:.3f}", err=True)
    click.echo(printable(output))
