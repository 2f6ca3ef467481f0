"""Options that several commands share. Only click is loaded until one is used."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click

from eostab.errors import InputError

Command = TypeVar("Command", bound=Callable[..., Any])


class Number(click.ParamType):
    """With the name of a `quantity`, it takes units too, as in `10keV`, and gives cgs."""

    name = "number"

    def __init__(self, quantity: str = "") -> None:
        self._quantity = quantity

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        from eostab.text.numbers import parse_number

        try:
            if self._quantity and (
                match := re.fullmatch(r"(.*?[\d.]) ?(?![eEdDqQxX][-+ ]?\d)([A-Za-z].*)", str(value))
            ):
                from eostab.inputs.units import factor_to_cgs

                return parse_number(match[1]) * factor_to_cgs(self._quantity, match[2], repr(value))
            return parse_number(str(value))
        except InputError as error:
            self.fail(str(error), param, ctx)


NUMBER = Number()


def together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def choice(*names: str) -> click.Choice:
    return click.Choice(names, case_sensitive=False)


def state_options(multiple: bool = False, purpose: str = "") -> Callable[[Command], Command]:
    """--rho and --T, and their logarithms. `density_and_temperature` reads them."""
    add = partial(click.option, multiple=multiple)
    return together(
        add("--rho", "--density", "rho", type=Number("rho"), help=f"Density in g/cm^3{purpose}."),
        add(
            "-T",
            "--T",
            "--temperature",
            "--temp",
            "T",
            type=Number("T"),
            help=f"Temperature in K, or as 10keV{purpose}.",
        ),
        add("--log-rho", "--logRho", "log_rho", type=NUMBER, help="log10 of the density."),
        add("--log-T", "--logT", "log_T", type=NUMBER, help="log10 of the temperature."),
    )


def density_and_temperature(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `rho` and `T` that were given, directly or by logarithm."""
    from eostab.lookup.quantities import from_logarithm

    found = {}
    for name in ("rho", "T"):
        plain, logarithm = options[name], options[f"log_{name}"]
        if plain not in (None, ()) and logarithm not in (None, ()):
            raise click.UsageError(f"give --{name} or --log-{name}, not both")
        if logarithm not in (None, ()):
            found[name] = from_logarithm(f"--log-{name}", logarithm).tolist()
        elif plain not in (None, ()):
            found[name] = plain
    return found


table_argument = click.argument("table", type=click.Path(path_type=Path))
composition_option = click.option(
    "-x",
    "-c",
    "--composition",
    multiple=True,
    metavar="SPECIES=X,...",
    help="Mass fractions, as in c12=0.5,o16=0.5. May be repeated.",
)
quantities_option = click.option(
    "-q",
    "--quantities",
    "--quantity",
    "quantities",
    multiple=True,
    metavar="NAME,...",
    help="Quantities to print, as in pressure,cv.  [default: the usual ones]",
)
interpolation_option = click.option(
    "--interpolation", type=choice("bicubic", "biquintic"), help="Order of interpolation.  [default: the table's]"
)
range_options = together(
    click.option("--rho-range", type=NUMBER, nargs=2, metavar="MIN MAX", help="Densities to cover, in g/cm^3."),
    click.option("--T-range", "T_range", type=NUMBER, nargs=2, metavar="MIN MAX", help="Temperatures to cover, in K."),
)


def format_options(*formats: str) -> Callable[[Command], Command]:
    """--format, and --json for short. `chosen_format` reads them."""
    return together(
        click.option("-f", "--format", "output_format", type=choice(*formats), help="Form of the output."),
        click.option("--json", "as_json", is_flag=True, help="The same as --format json."),
    )


def chosen_format(options: Mapping[str, Any], default: str = "text") -> str:
    if options["as_json"] and options["output_format"] not in (None, "json"):
        raise click.UsageError(f"--json contradicts --format {options['output_format']}")
    return "json" if options["as_json"] else options["output_format"] or default
