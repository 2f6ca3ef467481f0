"""Slips on the command line lose nothing, and get a message that names them."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from building import FEW_POINTS, SMALL, Watcher, build, run
from small_tables import error_of, output_of

from eostab.generator import chunks

QUERY = "query t.nc --rho 1e6 --T 1e7"
POINTS = "rho,T\n1e6,1e7\n"


@pytest.fixture(autouse=True)
def folder(small_table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("t.nc", "other.nc", "table.dat"):
        shutil.copy(small_table("coarse"), name)
    Path("my.yaml").write_text(SMALL)
    Path("p.csv").write_text(POINTS)
    Path("link.txt").symlink_to("my.yaml")
    Path("same.csv").hardlink_to("p.csv")


def contents():
    return {path: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{QUERY} -o other.nc", "stands for a table"),
        (f"{QUERY} -o my.yaml", "stands for a config"),
        (f"{QUERY} -o link.txt", "stands for a config"),
        (f"{QUERY} -o table.dat", "will not replace table.dat"),
        (f"{QUERY} -o res.XLSX", "stands for a spreadsheet"),
        (f"{QUERY} -o res.csv.gz", "stands for a compressed file"),
        (f"{QUERY} -o res.csv --json", "end it in .json"),
        ("query t.nc p.csv -o same.csv", "also an input"),
        ("init white_dwarf -o t.nc --force", "stands for a table"),
        ("export helm -o t.nc --force", "stands for a table"),
        ("plot t.nc cv -o t.nc", "must end in"),
        ("build my.yaml -o p.csv", "the name of a table ends in"),
    ],
)
def test_an_output_of_another_kind_is_refused(line, message):
    before = contents()
    assert message in error_of(*line.split())
    assert contents() == before


@pytest.mark.parametrize("name", ["out", "out.dat", "out.txt", "rho1.5"])
def test_a_name_that_promises_nothing_is_written_and_replaced(name):
    for _ in range(2):
        output_of("query", "t.nc", "p.csv", "-o", name)
    assert Path(name).read_text().startswith("rho,T,c12")


@pytest.mark.parametrize(("arguments", "stream", "mode"), [(["-o", "p.csv"], "stdin", "r"), (["p.csv"], "stdout", "a")])
def test_a_redirected_input_is_not_written_to(arguments, stream, mode):
    with Path("p.csv").open(mode) as file:
        command = [sys.executable, "-m", "eostab", "query", "t.nc", *arguments]
        result = subprocess.run(command, stderr=subprocess.PIPE, text=True, check=False, **{stream: file})
    assert "also an input" in result.stderr
    assert Path("p.csv").read_text() == POINTS


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{QUERY} --density=1e7", "--rho is given as '1e6' and as '1e7'"),
        (f"{QUERY} -o a.csv -o b.csv", "--output is given as"),
        ("point --rho 1e6 --T 1e7 -T 1e8 -x c12", "--T is given as"),
        ("point --rho 1e6 --T 1e7 -x c12 --pairs --no-pairs", "--pairs contradicts --no-pairs"),
        ("check t.nc -t 1e-12 -t 1", "pressure and energy is given as 1e-12 and as 1"),
        ("check t.nc -t P=1e-12,pressure=1", "pressure is given as"),
        ("plot t.nc cv --T-range 1e6 1e7 --T-range 1e6 1e8", "as '1e6 1e7' and as '1e6 1e8'"),
        ("export helm -o a.dat -o b.dat", "--output is given as"),
        (f"{QUERY} -x c12=0.5 o16=0.5", "with a comma and no space: -x c12=0.5,o16=0.5"),
        ("query t.nc p.csv -x c12=0.5, o16=0.5", "-x c12=0.5,o16=0.5"),
        ("point --rho 1e6 --T 1e7 -x c12=0.5 o16=0.5", "-x c12=0.5,o16=0.5"),
        (f"{QUERY} -q pressure cv", "-q pressure,cv"),
        ("check t.nc -t 1e-7 cv=1e-4", "-t 1e-7,cv=1e-4"),
    ],
)
def test_misused_options_are_usage_errors(line, message):
    result = run(*line.split())
    assert result.exit_code == 2
    assert message in result.stderr


def test_repeats_that_agree_and_arguments_after_a_list_are_fine():
    assert output_of(*QUERY.split(), "--rho", "1d6", "-f", "text", "-f", "TEXT") == output_of(*QUERY.split())
    assert output_of("query", "t.nc", "-q", "P", "p.csv").count("\n") == 2
    assert output_of("plot", "t.nc", "-x", "c12=0.5", "cv", "--dpi", 20) == "t_cv.png\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{QUERY} -x c12=0.4", "c12 = 0.4, but the table holds c12 fixed at 0.5"),
        ("check t.nc -x o16=0.6", "the table holds o16 fixed at 0.5"),
        (f"{QUERY} -x fe56=0.1", "fe56"),
        ("plot t.nc cv --rho-range 5 9", "give rho itself, not its logarithm"),
        ("check t.nc --T-range 6 8", "give T itself, not its logarithm"),
    ],
)
def test_the_cause_is_named(line, message):
    assert message in error_of(*line.split())


def test_a_range_that_is_only_too_wide_gets_no_hint():
    assert "logarithm" not in error_of("check", "t.nc", "--rho-range", "5", "1e9")


def test_an_unfinished_build_is_named(monkeypatch):
    def stop():
        raise KeyboardInterrupt

    monkeypatch.setattr(chunks, "CHUNK_POINTS", FEW_POINTS)
    with pytest.raises(KeyboardInterrupt):
        build(SMALL, Path("new.nc"), progress=Watcher(2, stop))
    for name in ("new.nc", "new.nc.partial", "new.nc.journal"):
        assert "is unfinished; if it has stopped, the same `eostab build` command resumes" in error_of("info", name)
    assert "unfinished" not in error_of("info", "absent.nc")


def test_export_takes_its_file_as_an_argument_too():
    grid = ["--log-rho", "5", "6", "2", "--log-T", "7", "8", "2"]
    output_of("export", "helm", "a.dat", *grid)
    output_of("export", "helm", "-o", "b.dat", *grid)
    assert Path("a.dat").read_text() == Path("b.dat").read_text()
    assert "not both" in error_of("export", "helm", "c.dat", "-o", "d.dat", *grid)
