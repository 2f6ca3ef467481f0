import csv

import numpy as np
import pytest
import simulated_freezing as simulated
from click.testing import CliRunner

from eostab.cli import main


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(arguments):
    return CliRunner().invoke(main, ["phase-diagram", *arguments.split()], catch_exceptions=False)


def columns(text):
    header, *rows = csv.reader(text.splitlines())
    return dict(zip(header, np.array(rows, dtype=float).T, strict=True))


def test_it_draws_by_default(tmp_path):
    result = run("C12 16O --rho 1e7")
    assert result.stdout == "c12_o16_phase_diagram.png\n"
    assert result.stderr.startswith("azeotrope at 4.4")
    assert (tmp_path / result.stdout.strip()).read_bytes().startswith(b"\x89PNG")


def test_it_writes_the_whole_diagram_as_csv(tmp_path):
    assert run("o16 ne20 --rho 1e7 -o diagram.CSV").exit_code == 0
    text = (tmp_path / "diagram.CSV").read_text()
    assert run("o16 ne20 --rho-ye 5e6 --csv").stdout == text
    found = columns(text)
    assert list(found) == ["liquid_ne20", "solid_ne20", "T", "outside_fits"]
    solid = np.interp(simulated.LIQUIDS, found["liquid_ne20"], found["solid_ne20"])
    np.testing.assert_allclose(solid - simulated.LIQUIDS, simulated.GAINS["o16", "ne20"], atol=0.03)


def test_chosen_liquids_and_the_models_options():
    found = columns(run("c12 o16 --log-rho 7 --liquid 0.3 --liquid 0.6 --solid-mixing pc2010").stdout)
    assert found["liquid_o16"].tolist() == [0.3, 0.6]
    assert found["solid_o16"][0] < 0.3  # with Ogata's rule, it is richer than the liquid


def test_the_first_crystal_of_three_species():
    found = columns(run("-x c12=0.58,o16=0.4,ne22=0.02 --rho 1e7").stdout)
    assert found["solid_ne22"] < 0.02
    assert found["floats"] == 1


@pytest.mark.filterwarnings("default::eostab.theory.FitRangeWarning")
def test_a_warning_stays_out_of_the_csv():
    result = run("he4 c12 --rho 1e7 --liquid 0.9")
    assert result.stderr.startswith("Warning: the he4/c12 diagram is in doubt")
    assert columns(result.stdout)["outside_fits"] == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("c12 --rho 1e7", "name two species"),
        ("c12 o16 ne22 --rho 1e7", "give the liquid with -x"),
        ("c12 o16 -x c12=1 --rho 1e7", "-x gives the whole liquid"),
        ("c12 o16", "--rho"),
        ("c12 c12 --rho 1e7", "same nuclide"),
        ("c12 o16 --rho -1", "rho = -1"),
        ("c12 o16 --rho 100", "no melting point"),
        ("c12 o16 --rho 1e7 --liquid 60", "between 0 and 1"),
        ("c12 o16 --rho 1e7 -o table.nc", "cannot draw to table.nc"),
        ("c12 o16 --rho 1e7 --csv -o table.nc", "stands for a table"),
        ("c12 o16 --rho 1e7 --liquid 0.5 -o missing/out.csv", "missing/out.csv"),
    ],
)
def test_mistakes_are_named_and_nothing_is_written(tmp_path, arguments, words):
    result = run(arguments)
    assert result.exit_code != 0
    assert words in result.stderr
    assert not list(tmp_path.iterdir())
