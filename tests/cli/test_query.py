import csv
import io
import subprocess
import sys
import tracemalloc

import pytest
from building import run
from small_tables import error_of, json_rows, output_of, reference_inside_small_table, strict_json
from support import ROOT, reference_rows

import eostab
from eostab.definitions.codes import PAIRS
from eostab.profiles import points

STATE = ("--rho", "1e6", "--T", "1e7")


@pytest.fixture
def table(small_table):
    return small_table("carbon_oxygen")


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_reference_file_is_reproduced(shipped_table):
    result = run("query", shipped_table("white_dwarf", "pc2022"), ROOT / "tests" / "reference" / "carbon_oxygen.csv")
    for found, row in zip(rows_of(result.stdout), reference_rows("carbon_oxygen"), strict=True):
        assert float(found["c12"]) == row["composition"]["c12"]
        assert float(found["pressure"]) == pytest.approx(row["pressure"], rel=1e-7)
        assert float(found["solid_fraction"]) == (row["phase"] == "solid")
    assert "columns not used: pressure (see --given)" in result.stderr


@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
def test_inversion_finds_the_reference_states(table, pair):
    # Where matter is cold, e and P say too little about T for a small table to find it.
    rows = [row for row in reference_inside_small_table() if row["chi_T"] > 3e-3]
    rows = [row | row["composition"] | {"enthalpy": row["energy"] + row["pressure"] / row["rho"]} for row in rows]
    columns = [*pair, "c12"]
    text = "\n".join(",".join(map(str, cells)) for cells in [columns, *([row[c] for c in columns] for row in rows)])
    options = [f"--{name}={rows[0][name]}" for name in pair]
    single = strict_json(output_of("query", table, *options, "-x", f"c12={rows[0]['c12']}", "--json"))
    for found, row in zip([single, *rows_of(output_of("query", table, input=text))], rows[:1] + rows, strict=True):
        assert (float(found["rho"]), float(found["T"])) == pytest.approx((row["rho"], row["T"]), rel=1e-3)


@pytest.mark.parametrize("order", ["bicubic", "biquintic"])
def test_csv_and_json_keep_every_bit(table, order):
    exact = eostab.open_table(table, order).evaluate(1.2345e6, 1e7, {"c12": 0.25, "o16": 0.75})
    arguments = ("query", table, "--rho", "1.2345e6", "--T", "1e7", "-x", "c12=0.25", "--interpolation", order)
    (row,) = rows_of(output_of(*arguments, "--format", "csv"))
    found = strict_json(output_of(*arguments, "--json"))
    for name in ("pressure", "cv", "eta"):
        assert float(row[name]) == found[name] == getattr(exact, name)
    assert (row["flags"], found["flags"]) == ("ok", [])


@pytest.mark.parametrize(
    "options",
    [
        ("--density", "1d6", "--temperature", "10^7", "-x", "C-12=0.25", "-x", "16O=0.75"),
        ("--log-rho", "6", "--logT", "7", "--composition", "{c12: 0.25, o16: 0.75}"),
        (*STATE, "-x", "12C=0.25,16O=0.75"),
        (*STATE, "-x", "x_c12=25%"),
        (*STATE, "-x", "o16=0.75"),
    ],
)
def test_spellings_of_options_agree(table, options):
    assert output_of("query", table, *options) == output_of("query", table, *STATE, "-x", "c12=0.25,o16=0.75")


def test_fixed_species_and_the_balance_are_filled_in(small_table):
    arguments = ("query", small_table("with_neon"), *STATE, "--json", "-x")
    found = strict_json(output_of(*arguments, "c12=0.4,ne22=0.05"))
    assert (found["mg24"], found["o16"]) == pytest.approx((0.01, 0.54))
    assert "sum to 1" in error_of(*arguments, "c12=0.4,o16=0.5")
    assert "needs a composition: give c12 and ne22" in error_of(*arguments[:-1])
    assert "fe56" in error_of(*arguments, "c12=0.4,ne22=0.05,fe56=0.1")


def test_options_hold_for_every_row(table):
    found = strict_json(
        output_of("query", table, "--T", "1e7", "-x", "c12=1", "-q", "P", "--json", input="rho\n1e6\n2e6")
    )
    assert [list(row) for row in found] == [["rho", "T", "c12", "o16", "pressure", "flags"]] * 2
    assert [(row["rho"], row["T"], row["c12"]) for row in found] == [(1e6, 1e7, 1), (2e6, 1e7, 1)]


def test_text_names_units_and_lines_up(table):
    assert "dyne cm-2" in output_of("query", table, *STATE, "-x", "c12")
    header, row = output_of("query", table, "-q", "cv", "-f", "text", input="rho,T,c12\n1e6,1e7,1").splitlines()
    assert (header.split()[-2:], len(header)) == (["cv", "flags"], len(row))


def test_policies_for_points_out_of_range(table):
    text = "rho,T,c12\n1e6,1e7,1\n\n1e9,1e7,1\n"
    assert "line 4: rho = 1000000000.0 is outside the table's range" in error_of("query", table, input=text)
    _, clamped = rows_of(output_of("query", table, "--out-of-range", "clamp", input=text))
    assert (float(clamped["rho"]), "clamped" in clamped["flags"].split("|")) == (pytest.approx(1e8), True)
    found = strict_json(output_of("query", table, "--out-of-range", "nan", "--json", input=text + "1e6,,1\n"))
    assert [row["pressure"] is None for row in found] == [False, True, True]
    assert [row["flags"] for row in found] == [[], ["out_of_range", "too_dense"], ["invalid_input"]]


def test_a_file_with_no_rows_gives_empty_results(table):
    assert output_of("query", table, "-q", "P", input="rho,T,c12\n") == "rho,T,c12,o16,pressure,flags\n"
    assert strict_json(output_of("query", table, "--json", input="rho,T,c12\n")) == []


def test_a_failure_leaves_the_old_output_whole(table, tmp_path):
    output, good = tmp_path / "out.json", "rho,T,c12\n" + "1e6,1e7,1\n" * (points.BLOCK_ROWS + 1)
    output.write_text("old")
    output.chmod(0o640)
    assert f"line {points.BLOCK_ROWS + 3}" in error_of("query", table, "-q", "P", "-o", output, input=good + "1,1,1")
    assert ([path.name for path in tmp_path.iterdir()], output.read_text()) == (["out.json"], "old")
    output_of("query", table, "-q", "P", "-o", output, input=good)
    assert (len(strict_json(output.read_text())), output.stat().st_mode & 0o777) == (points.BLOCK_ROWS + 1, 0o640)


def test_paths_that_cannot_be_used(table, tmp_path):
    arguments = ("query", table, *STATE, "-x", "c12", "-o")
    assert "also an input" in error_of(*arguments, table)
    assert f"{tmp_path}/no/out.csv: No such file" in error_of(*arguments, tmp_path / "no" / "out.csv")
    assert "absent.csv: No such file" in error_of("query", table, tmp_path / "absent.csv", "-o", tmp_path / "out.csv")
    assert "not text" in error_of("query", table, table)


def test_kept_text_stays_text(table):
    labels = ["=1+1", "@cmd", "-1.5", "a,b", "two\nlines", "\x1b[2J", "ядро"]
    text = "=name,rho,T,c12\n" + "".join(f'"{label}",1e6,1e7,1\n' for label in labels)
    found = rows_of(output_of("query", table, "--keep", "=name", input=text))
    assert [row["'=name"] for row in found] == ["'=1+1", "'@cmd", "-1.5", "a,b", "two\nlines", r"\x1b[2J", "ядро"]
    assert [
        row["=name"] for row in strict_json(output_of("query", table, "--keep", "=name", "--json", input=text))
    ] == labels


def test_memory_does_not_grow_with_the_rows(small_table, tmp_path, monkeypatch):
    monkeypatch.setattr(points, "BLOCK_ROWS", 100)

    def peak(count):
        (tmp_path / "in.csv").write_text("rho,T\n" + "1234567.8,12345678.9\n" * count)
        tracemalloc.start()
        output_of("query", small_table("coarse"), tmp_path / "in.csv", "-q", "P", "-o", tmp_path / "out.csv")
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert (tmp_path / "out.csv").read_text().count("\n") == count + 1
        return most

    peak(1)  # imports and caches
    assert peak(10_000) < 1.1 * peak(1000)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((*STATE, "--energy", "1e17"), "3 were given"),
        (("--energy", "1e17", "--entropy", "1e8", "-x", "c12"), "one of the pairs"),
        (("--rho", "1e6", "--energy", "-1e17", "-x", "c12"), "no solution"),
        (("--rho", "6", "--T", "7", "-x", "c12"), "logarithm"),
        (("--rho", "1e6"), "nothing to read"),
        ((*STATE, "--keep", "zone"), "need a CSV"),
        ((*STATE, "--json", "-f", "csv"), "contradicts"),
    ],
)
def test_bad_options_are_explained(table, options, message):
    assert message in error_of("query", table, *options)


def test_one_point_loads_no_file_reader_and_no_heavy_library(table):
    code = "import sys; from eostab.cli import main; main(sys.argv[1:], standalone_mode=False); print(*sys.modules)"
    command = [sys.executable, "-c", code, "query", table, *STATE, "-x", "c12"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[-1].split()
    assert not {"eostab.profiles", "eostab.physics", "xarray", "pandas", "scipy", "matplotlib", "yaml"} & set(loaded)


def test_an_option_may_have_units(table):
    found = json_rows("query", table, "--rho", "1e9 kg/m3", "-T", "1keV", "-x", "c12", "-q", "P")
    assert (found["rho"], found["T"]) == pytest.approx((1e6, 1.1604518e7))
    assert "cannot be converted" in error_of("query", table, "--rho", "1e6", "-T", "1km", "-x", "c12")
