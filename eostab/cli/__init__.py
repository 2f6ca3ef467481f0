"""The `eostab` command. Each subcommand is the `command` of a module here that loads no heavy library until it runs."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

import click

from eostab import __version__
from eostab.cli.usage_mistakes import refuse_usage_mistakes
from eostab.errors import EostabError, did_you_mean

COMMANDS = (
    "init",
    "build",
    "info",
    "query",
    "evaluate",
    "point",
    "plot",
    "check",
    "export",
    "sdk",
    "phase-diagram",
    "figures",
)

# What a shell reports for a program that SIGINT or SIGPIPE ended.
INTERRUPTED = 130
PIPE_CLOSED = 141


def _show_warning(message: Warning | str, *_where: Any, **_more: Any) -> None:
    click.echo(f"Warning: {' '.join(str(message).split())}", err=True)


def _drop_unwritable_output() -> None:
    """Python flushes standard output as it exits, and would report the same failure again."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def _plain_failures() -> Iterator[None]:
    """Turn what can go wrong in ordinary use into one line and an exit code."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            yield
        sys.stdout.flush()
    except BrokenPipeError:
        _drop_unwritable_output()
        raise click.exceptions.Exit(PIPE_CLOSED) from None
    except KeyboardInterrupt:
        click.echo("Interrupted.", err=True)
        raise click.exceptions.Exit(INTERRUPTED) from None
    except EostabError as error:
        raise click.ClickException(str(error)) from None
    except OSError as error:
        _drop_unwritable_output()
        place = f"{error.filename}: " if error.filename else ""
        raise click.ClickException(f"{place}{error.strerror or error}") from None
    except MemoryError as error:
        raise click.ClickException(f"out of memory: {error}".removesuffix(": ")) from None


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            return import_module(f"{__name__}.{cmd_name.replace('-', '_')}").command
        if not ctx.resilient_parsing and not cmd_name.startswith("-"):
            ctx.fail(f"there is no command {cmd_name!r}{did_you_mean(cmd_name, COMMANDS)}")
        return None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if name and command and not ctx.resilient_parsing:
            refuse_usage_mistakes(command, name, arguments, ctx)
        return name, command, arguments

    def invoke(self, ctx: click.Context) -> Any:
        with _plain_failures():
            return super().invoke(ctx)


@click.group(
    "eostab", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="eostab", message="%(prog)s %(version)s")
def main() -> None:
    """Build, query and check equation-of-state tables for fully ionised plasma. All units are cgs."""
