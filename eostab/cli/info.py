"""`eostab info`: what a table holds."""

import textwrap
from pathlib import Path
from typing import Any

import click

from eostab.cli import options as shared


def _rows(facts: dict[str, Any]) -> list[tuple[str, str]]:
    from rich.filesize import decimal

    from eostab.definitions.flags import MEANINGS, Flag

    def section(title: str, lines: list[str]) -> list[tuple[str, str]]:
        return [(title if index == 0 else "", line) for index, line in enumerate(lines)]

    def wrapped(items: Any) -> list[str]:
        return textwrap.wrap(", ".join(items), 84)

    rows = [
        ("file", facts["file"]),
        ("size", f"{decimal(facts['bytes'])}, {facts['nodes']:,} nodes in the cube"),
        ("version", f"format {facts['format_version']}, built by eostab {facts['eostab_version']}"),
    ]
    ranges = {"log_rho": (*facts["rho_range"], "g/cm^3"), "log_T": (*facts["T_range"], "K")}
    for name, axis in facts["axes"].items():
        plain = " ({:.4g} to {:.4g} {})".format(*ranges[name]) if name in ranges else ""
        rows.append((name, f"{axis['min']:g} to {axis['max']:g}, {axis['points']} points{plain}"))
    if facts["species"]:
        rows += section("species", [f"any mixture of these {len(facts['species'])}:", *wrapped(facts["species"])])
    if nuclides := facts["equilibrium"]:
        heading = f"among these {len(nuclides)} nuclides, with the data of {facts['nuclear_data']}:"
        rows += section("equilibrium", [heading, *wrapped(nuclides)])
    rows += section("fixed", wrapped(f"{name}={fraction:.10g}" for name, fraction in facts["fixed"].items()))
    rows += section("balance", [facts["balance"]] if facts["balance"] else [])
    rows.append(("interpolation", facts["interpolation"]))
    rows += section("physics", wrapped(f"{name}={str(value).lower()}" for name, value in facts["physics"].items()))
    errors = facts["measured_error"].items()
    rows += section("largest error", [f"{n} {error:.2g} (tolerance {facts['tolerance'][n]:g})" for n, error in errors])
    causes = [f"{share:.2%} {name}: {MEANINGS[Flag[name.upper()]]}" for name, share in facts["flag_shares"].items()]
    if facts["cube_species"] or facts["cube_axes"] != facts["axes"]:
        sizes = [f"{axis['points']} of {name}" for name, axis in facts["cube_axes"].items()]
        pure = [f"{len(facts['cube_species'])} pure species"] if facts["cube_species"] else []
        rows.append(("cube", " by ".join(pure + sizes)))
    rows += section("flagged", [f"{facts['flagged_share']:.2%} of the cube's nodes", *causes])
    return rows + section("variables", wrapped(facts["variables"]))


@click.command("info", short_help="Show a table's ranges, physics and flagged share.")
@shared.table_argument
@shared.format_options("text", "json")
@click.option("--config", is_flag=True, help="Print only the resolved config, from which `eostab build` rebuilds it.")
def command(table: Path, config: bool, **options: Any) -> None:
    """Show what TABLE holds: its axes, composition, physics and variables, and the flagged share of its cube.

    This reads little of the file and does not verify it; `eostab check` does.
    """
    from eostab.checking.summary import summarise
    from eostab.cli.output import aligned, to_json
    from eostab.text.characters import printable

    facts = summarise(table)
    if config:
        click.echo("\n".join(map(printable, facts["config"].splitlines())))
    elif shared.chosen_format(options) == "json":
        click.echo(to_json(facts))
    else:
        click.echo(aligned((title, printable(text)) for title, text in _rows(facts)))
