"""Writes the results along a file of points, with the comparison and the plot if they were asked for."""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from eostab.cli.output import Block
from eostab.cli.output_names import picture_format
from eostab.definitions.quantities import Quantity
from eostab.errors import InputError
from eostab.lookup.quantities import by_species, labels
from eostab.lookup.results import Lookup
from eostab.profiles.comparison import DIFFERENCE, PressureComparison
from eostab.profiles.evaluation import blocks
from eostab.profiles.points import PointReader
from eostab.storage.files import replacing

_DOTS_AN_INCH = 150
_ATOMIC_MASSES = (
    "Note: most stellar codes weigh an ion as its atom, which lowers the pressure of hydrogen by 0.8%. To compare "
    "with one, add --masses atomic (`masses: atomic` in a config)."
)


def write_rows(
    lookup: Lookup, constants: Mapping[str, float], path: Path, options: Mapping[str, Any], write: Callable[[Any], None]
) -> None:
    name = "standard input" if str(path) == "-" else str(path)
    with nullcontext(sys.stdin.buffer) if str(path) == "-" else path.open("rb") as file:
        try:
            reader = PointReader(file, lookup.choices, constants, lookup.notes, allow_missing=lookup.policy == "nan")
            write(_columns(lookup, reader, options, title=Path(name).name))
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    # Only `evaluate` has this option.
    if reader.header.layout.stellar and options.get("masses", "") is None:
        click.echo(_ATOMIC_MASSES, err=True)


def _columns(lookup: Lookup, reader: PointReader, options: Mapping[str, Any], title: str) -> Iterator[Block]:
    """The output, a block of rows at a time. The plot and the comparison follow the last."""
    comparison, plot, panels = PressureComparison(reader) if options["compare"] else None, None, {}
    if options["plot"]:
        from eostab.analysis.star_plot import StarPlot

        plot = StarPlot(reader, options["along"])
    for points, results, more in blocks(lookup, reader, ["pressure", "solid_fraction"] if comparison or plot else []):
        if comparison:
            flags = results.pop("flags")
            results |= comparison.columns(points, more["pressure"], flags) | {"flags": flags}
        if plot:
            panels = _panels(lookup.wanted, list(results))
            plot.add(points, {name: (more | results)[name] for name in (*panels, "solid_fraction", "flags")})
        kept = {column.heading: points.text(column) for column in map(reader.header.find, lookup.choices.keep)}
        texts = {f"input_{heading}" if heading in results else heading: cells for heading, cells in kept.items()}
        yield texts | {name: values.tolist() for name, values in results.items()}
    if plot:
        figure = plot.figure(panels, title)
        with replacing(options["plot"]) as temporary:
            figure.savefig(temporary, format=picture_format(options["plot"]), dpi=_DOTS_AN_INCH)
    if comparison:
        click.echo(comparison.summary(), err=True)


def _panels(wanted: list[str], columns: list[str]) -> dict[str, Quantity]:
    from eostab.analysis.star_plot import DEFAULT_QUANTITIES, MOST_PANELS

    chosen = [name for name in wanted if name != "flags"] or DEFAULT_QUANTITIES
    names = [name for one in chosen for name in columns if one in (name, (by_species(name) or "-")[0])]
    if len(names) > MOST_PANELS:
        raise InputError(f"a plot has room for {MOST_PANELS} quantities, and -q names {len(names)}")
    return labels(names) | ({"pressure_difference": DIFFERENCE} if "pressure_difference" in columns else {})
