import errno
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from building import run
from small_tables import error_of, output_of

import eostab
from eostab.cli import COMMANDS, info


def test_help_lists_every_command_and_loads_no_heavy_library():
    script = (
        "import sys; from eostab.cli import main; main(['--help'], standalone_mode=False);"
        "print(*sorted({name.partition('.')[0] for name in sys.modules}))"
    )
    *help_lines, modules = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    listing = help_lines[help_lines.index("Commands:") + 1 :]
    assert [line.split()[0] for line in listing if not line.startswith("   ")] == list(COMMANDS)
    assert not {"numpy", "scipy", "h5py", "xarray", "matplotlib", "pydantic", "rich", "yaml"} & set(modules.split())


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help(name):
    assert output_of(name, "-h").startswith(f"Usage: eostab {name}")


def test_version():
    assert output_of("--version") == f"eostab {eostab.__version__}\n"


def test_a_misspelled_command_gets_a_suggestion():
    assert "did you mean 'query'" in error_of("qeury")


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (eostab.InputError("[bold]bad[/bold]"), 1, "Error: [bold]bad[/bold]\n"),
        (OSError(errno.ENOSPC, "No space left on device", "out.csv"), 1, "Error: out.csv: No space left on device\n"),
        (MemoryError(), 1, "Error: out of memory\n"),
        (KeyboardInterrupt(), 130, "Interrupted.\n"),
        (BrokenPipeError(errno.EPIPE, "Broken pipe"), 141, ""),
    ],
)
def test_failures_end_in_one_line(monkeypatch, error, code, message):
    def fail(**_):
        raise error

    monkeypatch.setattr(info.command, "callback", fail)
    result = run("info", "table.nc")
    assert (result.exit_code, result.stderr) == (code, message)


def test_a_warning_is_one_plain_line(monkeypatch):
    monkeypatch.setattr(info.command, "callback", lambda **_: warnings.warn("thin\n gas", stacklevel=1))
    assert run("info", "table.nc").stderr == "Warning: thin gas\n"


def test_a_closed_pipe_ends_quietly(small_table, tmp_path):
    points = tmp_path / "points.csv"
    points.write_text("rho,T\n" + "1e6,1e7\n" * 3000)
    command = [sys.executable, "-m", "eostab", "query", small_table("coarse"), points]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"rho,T,")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_behind_standard_output_is_reported():
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "eostab", "point", "--rho", "1e6", "--T", "1e7", "-x", "c12", "-q", "P"]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (result.returncode, result.stderr) == (1, "Error: No space left on device\n")
