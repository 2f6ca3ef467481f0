"""Writes the results along a file of points, with the comparison and the plot if they were asked for."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any, TextIO

import click

from eostab.cli.output import WRITERS, Block
from eostab.cli.output_names import picture_format
from eostab.definitions.quantities import Quantity
from eostab.errors import InputError
from eostab.lookup.quantities import by_species, labels
from eostab.lookup.results import Lookup
from eostab.profiles import comparison
from eostab.profiles.evaluation import blocks
from eostab.profiles.points import PointReader
from eostab.storage.files import replacing

_DOTS_AN_INCH = 150


def write_rows(
    lookup: Lookup,
    constants: Mapping[str, float],
    points: Path,
    options: Mapping[str, Any],
    output_format: str,
    stream: TextIO,
) -> None:
    piped = str(points) == "-"
    name = "standard input" if piped else str(points)
    with nullcontext(sys.stdin.buffer) if piped else points.open("rb") as file:
        try:
            reader = PointReader(file, lookup.choices, constants, lookup.notes, allow_missing=lookup.policy == "nan")
            report = _Report(lookup, reader, options)
            WRITERS[output_format](report.blocks(), stream)
            report.finish(Path(name).name)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    # Only `evaluate` has this option.
    if reader.header.layout.stellar and options.get("masses", "absent") is None:
        click.echo(
            "Note: stellar codes weigh an ion as its atom, which lowers the pressure of hydrogen by 0.8%. To compare "
            "with one, add --masses atomic (`masses: atomic` in a config).",
            err=True,
        )


class _Report:
    def __init__(self, lookup: Lookup, reader: PointReader, options: Mapping[str, Any]) -> None:
        self._lookup, self._reader, self._picture = lookup, reader, options["plot"]
        self._comparison = comparison.PressureComparison(reader) if options["compare"] else None
        self._plot, self._drawn = None, dict[str, Quantity]()
        if self._picture:
            from eostab.analysis.star_plot import StarPlot

            self._plot = StarPlot(reader, options["along"])

    def blocks(self) -> Iterator[Block]:
        header = self._reader.header
        also = ["pressure", "solid_fraction"] if self._comparison or self._plot else []
        for block in blocks(self._lookup, self._reader, also):
            results = dict(block.results)
            if self._comparison:
                flags = results.pop("flags")
                results |= self._comparison.columns(block) | {"flags": flags}
            if self._plot:
                self._drawn = self._drawn or self._panels(list(results))
                available = block.unlisted | results
                self._plot.add(block, {name: available[name] for name in (*self._drawn, "solid_fraction", "flags")})
            kept = {
                "input_" * (column.heading in results) + column.heading: block.points.text(column)
                for column in map(header.find, header.choices.keep)
            }
            yield kept | {name: values.tolist() for name, values in results.items()}

    def _panels(self, columns: list[str]) -> dict[str, Quantity]:
        from eostab.analysis.star_plot import DEFAULT_QUANTITIES, MOST_PANELS

        wanted = [name for name in self._lookup.wanted if name != "flags"] or DEFAULT_QUANTITIES
        names = [name for one in wanted for name in columns if one in (name, (by_species(name) or "-")[0])]
        if len(names) > MOST_PANELS:
            raise InputError(f"a plot has room for {MOST_PANELS} quantities, and -q names {len(names)}")
        difference = {"pressure_difference": comparison.LABELS["pressure_difference"]} if self._comparison else {}
        return {**labels(names), **difference}

    def finish(self, title: str) -> None:
        if self._plot:
            figure = self._plot.figure(self._drawn, title)
            with replacing(self._picture) as temporary:
                figure.savefig(temporary, format=picture_format(self._picture), dpi=_DOTS_AN_INCH)
        if self._comparison:
            click.echo(self._comparison.summary(), err=True)
