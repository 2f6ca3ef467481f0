"""What `eostab query` and `eostab evaluate` share: their options, and the way from a file of points to the output."""

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click

from eostab.cli import options as shared
from eostab.definitions.codes import POLICIES

FILE = click.Path(path_type=Path, allow_dash=True, dir_okay=False)
_TARGETS = ("pressure", "energy", "entropy", "enthalpy")
_FORMAT_BY_SUFFIX = {".csv": "csv", ".json": "json"}
_NEED_A_FILE = ("given", "keep", "ignore", "columns", "rename", "decimal", "encoding", "compare", "plot", "along")


def _names_option(flag: str, metavar: str, purpose: str) -> Any:
    return click.option(flag, multiple=True, metavar=f"{metavar},...", help=purpose)


lookup_options = shared.together(
    click.argument("points", required=False, type=FILE),
    shared.state_options(),
    click.option("-P", "--pressure", type=shared.Number("pressure"), help="Pressure in dyn/cm^2."),
    click.option("-e", "--energy", type=shared.Number("energy"), help="Specific internal energy in erg/g."),
    click.option("-s", "--entropy", type=shared.Number("entropy"), help="Specific entropy in erg/g/K."),
    click.option("--enthalpy", type=shared.Number("enthalpy"), help="Specific enthalpy in erg/g."),
    shared.composition_option,
    shared.quantities_option,
    shared.format_options("text", "csv", "json"),
    click.option("-o", "--output", type=FILE, help="File to write; replaced only once all went well."),
    click.option(
        "--out-of-range",
        type=shared.choice(*POLICIES),
        default="raise",
        show_default=True,
        help="What to do with a point that cannot be served.",
    ),
    click.option("-i", "--input", "--csv", "csv", type=FILE, help="The same as POINTS."),
    _names_option("--given", "COLUMN", "Columns that fix the state, if there is a choice."),
    _names_option("--keep", "COLUMN", "Columns to copy to the output, as text."),
    _names_option("--ignore", "COLUMN", "Columns that are not what their names suggest."),
    _names_option("--columns", "NAME", "A name for each column, if POINTS has no header; _ skips one."),
    _names_option("--rename", "OLD=NEW", 'What a column holds, as in ash=mg24 or "d=rho [kg/m3]".'),
    click.option("--normalize", "--normalise", is_flag=True, help="Scale mass fractions to sum to 1."),
    click.option("--balance", metavar="SPECIES", help="Takes the missing mass, and stands for the metals of X, Y, Z."),
    click.option(
        "--trace", type=shared.NUMBER, help="Ignore a species that a table lacks below this.  [default: 1e-8]"
    ),
    click.option(
        "--trust",
        type=shared.choice("species", "ye", "option"),
        help="What gives the composition if they disagree: the species, Y_e with abar, or -x.",
    ),
    click.option("--decimal", type=shared.choice("point", "comma"), help="Decimal mark of POINTS, if it is ambiguous."),
    click.option("--encoding", metavar="NAME", help="Code page of POINTS, such as cp1252, if it is not Unicode."),
    click.option("--compare", is_flag=True, help="Report the difference from the file's own pressure."),
    click.option(
        "--plot",
        type=click.Path(path_type=Path, dir_okay=False),
        help="Draw the quantities of -q along the star, to a .png, .pdf or .svg.",
    ),
    click.option("--along", metavar="COLUMN", help="The plot's horizontal axis.  [default: mass, or else radius]"),
)


def _constants(options: Mapping[str, Any]) -> tuple[dict[str, float], Path | None]:
    """The state variables that the options give, and the file of points if there is one."""
    if options["points"] and options["csv"]:
        raise click.UsageError("give POINTS or --input, not both")
    state = shared.density_and_temperature(options)
    state |= {name: options[name] for name in _TARGETS if options[name] is not None}
    points = options["points"] or options["csv"]
    if len(state) > 2:
        raise click.UsageError(f"two quantities fix a state, but {len(state)} were given: {', '.join(state)}")
    if len(state) < 2 and not points:
        if sys.stdin is None or sys.stdin.isatty():
            raise click.UsageError("give two quantities, as in --rho 1e6 --T 1e7, or a file of points")
        points = Path("-")
    if not points and (needy := [f"--{name}" for name in _NEED_A_FILE if options[name]]):
        raise click.UsageError(f"{' and '.join(needy)} would need a CSV file or a stellar model")
    if options["along"] and not options["plot"]:
        raise click.UsageError("--along needs --plot")
    return state, points


def _check_outputs(options: Mapping[str, Any], output_format: str, table: Path | None, points: Path | None) -> None:
    from eostab.cli import output_names as names

    inputs, output, plot = (table, sys.stdin if str(points) == "-" else points), options["output"], options["plot"]
    if plot:
        names.picture_format(plot)
        names.refuse_overwriting(plot, *inputs)
    if output is None or str(output) == "-":
        names.refuse_overwriting(sys.stdout, *inputs)
        return
    names.refuse_overwriting(output, *inputs)
    content = "text" if output_format == "text" else output_format.upper()
    names.require_fitting_suffix(output, content, f"end it in .{'txt' if output_format == 'text' else output_format}")
    names.refuse_replacing_binary(output)


def look_up(open_eos: Callable[[], Any], options: Mapping[str, Any], table: Path | None = None) -> None:
    """Do what `options` ask. The Table or Model is opened only once they have been checked."""
    import numpy as np

    from eostab.cli.output import WRITERS, destination, write_state
    from eostab.composition.typed_fractions import parse_composition
    from eostab.lookup.choices import Choices, parse_renames
    from eostab.lookup.quantities import labels
    from eostab.lookup.results import Lookup

    constants, points = _constants(options)
    output = options["output"]
    by_suffix = _FORMAT_BY_SUFFIX.get(output.suffix.lower()) if output else None
    output_format = shared.chosen_format(options, by_suffix or ("csv" if points else "text"))
    _check_outputs(options, output_format, table, points)
    settings = {name: options[name] for name in Choices.__dataclass_fields__ if options[name] is not None}
    settings["rename"] = parse_renames(options["rename"])
    choices = Choices(**settings)
    constants |= parse_composition(options["composition"], means=True)

    lookup = Lookup(open_eos(), options["out_of_range"], options["quantities"], choices)
    with destination(output) as stream:
        if points:
            from eostab.cli.lookup_report import write_rows

            write_rows(lookup, constants, points, options, lambda blocks: WRITERS[output_format](blocks, stream))
        else:
            values = {name: np.asarray(value).item() for name, value in lookup(constants)[0].items()}
            write_state(values, labels(values), output_format, stream)
