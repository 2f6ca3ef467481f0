"""Every example in a command's help runs, on the shipped table."""

import re
import shlex
import shutil
from pathlib import Path

import click
import pytest
from building import run
from support import ROOT

from eostab.cli import main


def examples(command):
    """The indented lines that begin with `eostab`, in the help of a command and of those below it."""
    yield from re.findall(r"(?m)^ {2,}(eostab .*)$", (command.help or "").replace("\\\n", ""))
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from examples(command.get_command(context, name))


EXAMPLES = list(examples(main))
QUICKER = {"check": ("--samples", 300), "plot": ("--dpi", 30)}


def test_the_examples_are_found():
    assert {"query", "evaluate", "point", "export"} <= {line.split()[1] for line in EXAMPLES}


@pytest.mark.parametrize("line", EXAMPLES)
def test_an_example_runs(line, shipped_table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "configs", "configs")
    Path("profile.csv").write_text("mass,rho,T,P,c12,o16\n0.1,1e7,3e6,8.2e23,0.3,0.7\n0.9,1e6,3e6,2.5e22,0.5,0.5\n")
    Path("tables").mkdir()
    for name in set(re.findall(r"tables/(\w+)\.nc", line)) if line.split()[1] != "build" else ():
        Path("tables", f"{name}.nc").symlink_to(shipped_table(name))
    arguments = shlex.split(line, comments=True)[1:]
    result = run(*arguments, *QUICKER.get(arguments[0], ()))
    assert result.exit_code == 0, result.output
