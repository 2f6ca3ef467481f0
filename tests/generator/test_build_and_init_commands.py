"""`eostab build` and `eostab init`."""

import os
import re
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
import xarray as xr
from building import SMALL, run
from support import ROOT

import eostab
from eostab import Flag
from eostab.cli.build_report import _size_lines
from eostab.config.table_config import parse_config
from eostab.generator.builder import checked_output


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("config.yaml").write_text(SMALL + "output: tables/[bold]own.nc")


def files():
    return sorted(str(path) for path in Path().rglob("*") if path.is_file())


def test_the_summary_gives_size_time_and_flags():
    Path("cool.yaml").write_text(SMALL.replace("min: 6, max: 7", "min: -2, max: 1").replace("min: 6", "min: 4"))
    result = run("build", "cool.yaml", "-o", "cool.nc", "-j", 1)
    flags = xr.load_dataset("cool.nc").flags.values
    assert "1,767 (x_c12 3, log_rho 31, log_T 19)" in result.stdout
    assert f"{Path('cool.nc').stat().st_size / 1000:.0f} kB" in result.stdout
    assert re.search(r"time +\d+\.\d s", result.stdout)
    assert f"flagged  {(flags != 0).mean():.1%}" in result.stdout
    assert f"{(flags & Flag.PARTIAL_IONIZATION != 0).mean():.1%}  partial_ionization: cool" in result.stdout
    assert "100%" in result.stderr


def test_a_dry_run_foretells_the_size_and_writes_nothing():
    foretold = run("build", "config.yaml", "--dry-run").stdout.splitlines()
    assert os.listdir() == ["config.yaml"]  # noqa: PTH208
    built = run("build", "config.yaml").stdout.splitlines()
    assert files() == ["config.yaml", "tables/[bold]own.nc"]
    assert (built[0], foretold[1:4]) == ("Wrote tables/[bold]own.nc", built[1:4])
    assert re.search(r"time +about \d", foretold[4])


def test_the_option_overrides_the_output_and_a_link_is_followed():
    Path("link.nc").symlink_to("elsewhere/real.nc")
    result = run("build", "config.yaml", "-o", "link.nc", "--quiet")
    assert (result.exit_code, result.output) == (0, "")
    assert Path("link.nc").is_symlink()
    assert files() == ["config.yaml", "elsewhere/real.nc", "link.nc"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "."], "is a folder"),
        (["-o", "config.yaml"], "is the config itself"),
        (["-o", "table.txt"], "ends in .nc, .h5 or .hdf5"),
        (["-o", "config.yaml/table.nc"], "is not a folder"),
        (["-o", "x" * 300 + ".nc"], "too long"),
        (["--jobs", "0"], "--jobs"),
        (["--jobs", "2", "--scheduler", ""], "--jobs is for this machine"),
    ],
)
def test_refusals(arguments, message):
    result = run("build", "config.yaml", *arguments)
    assert result.exit_code != 0
    assert message in result.stderr
    assert files() == ["config.yaml"]


@pytest.mark.parametrize("kind", ["text", "other HDF5", "a saved cube"])
def test_a_file_that_is_not_a_table_is_replaced_only_by_force(kind):
    if kind == "text":
        Path("run.h5").write_text("three weeks of computing")
    else:
        cube = xr.load_dataset(ROOT / "tests" / "formats" / "version_1.nc")
        (cube if kind == "a saved cube" else xr.Dataset({"x": 1})).to_netcdf("run.h5", engine="h5netcdf")
    content = Path("run.h5").read_bytes()
    result = run("build", "config.yaml", "-o", "run.h5")
    assert (result.exit_code, Path("run.h5").read_bytes()) == (1, content)
    assert "is not an eostab table" in result.stderr and "--force" in result.stderr
    with pytest.raises(eostab.ConfigError, match="force=True"):
        eostab.build_table("config.yaml", "run.h5")
    if kind == "text":
        assert run("build", "config.yaml", "-o", "run.h5", "--force", "-j", 1).exit_code == 0
        assert eostab.open_table("run.h5").species == ("c12", "o16")


@pytest.mark.parametrize("length", [0, 30_000, None])
def test_an_empty_file_or_a_table_even_if_truncated_may_be_replaced(length):
    Path("old.nc").write_bytes((ROOT / "tests" / "formats" / "version_2.nc").read_bytes()[:length])
    assert checked_output("old.nc") == Path("old.nc").resolve()


def test_a_build_says_when_the_cube_is_most_of_the_file():
    config = parse_config(SMALL)
    said = ["".join(_size_lines(config, {}, size, 50_000_000, 50_000_000)) for size in (244_000_000, 90_000_000)]
    assert "194 MB, most of the file" in said[0] and "`cube` key" in said[0]
    assert "most of the file" not in said[1]


def test_a_config_with_no_output_needs_the_option():
    Path("config.yaml").write_text(SMALL)
    assert "pass -o FILE" in run("build", "config.yaml").stderr


@pytest.mark.parametrize("options", [[], ["--dry-run"]])
def test_a_table_larger_than_the_free_disk_is_refused(options, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=20_000))
    result = run("build", "config.yaml", *options)
    assert result.exit_code == 1
    assert re.search(r"not enough disk space: the table needs \d+ kB, and .* has 20 kB", result.stderr)
    assert files() == ["config.yaml"]


def test_pairs_without_radiation_give_a_warning():
    Path("config.yaml").write_text(SMALL + "physics: {radiation: false}")
    assert "Warning: with pairs but no radiation" in run("build", "config.yaml", "-o", "table.nc").stderr


def test_several_stabilized_axes_of_very_unlike_charges_give_a_warning():
    axes = SMALL.replace("{min: 0, max: 1, points: 3}", "[0, 0.5]\n    h1: [0, 0.5]").replace("o16", "ni56")
    Path("config.yaml").write_text(axes + "physics: {stabilize: true}")
    assert "is not assured" in run("build", "config.yaml", "-o", "table.nc").stderr


def test_init_writes_each_config_that_it_lists():
    names = [line.split()[0] for line in run("init").stdout.splitlines()]
    assert names == sorted(path.stem for path in (ROOT / "configs").glob("*.yaml"))
    for name in names:
        assert run("init", name).exit_code == 0
        assert Path(f"{name}.yaml").read_text() == (ROOT / "configs" / f"{name}.yaml").read_text()


def test_init_replaces_a_file_only_when_forced():
    refused = run("init", "white_dwarf", "-o", "config.yaml")
    assert refused.exit_code == 1 and "--force" in refused.stderr
    assert Path("config.yaml").read_text().startswith(SMALL)
    run("init", "White-Dwarf", "-o", "config.yaml", "--force")
    assert Path("config.yaml").read_text() == run("init", "white_dwarf", "-o", "-").stdout


def test_init_suggests_a_name():
    assert "did you mean 'white_dwarf'" in run("init", "whitedwarf").stderr
