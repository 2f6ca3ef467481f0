"""The oracle still writes the data that the other tests rely on."""

import ast
import csv
from pathlib import Path
from random import Random

import pytest

from oracle.__main__ import POINTS, REFERENCE, differences, main, stored_rows


def first_of_each(rows, column):
    return list({row.get(column): row for row in reversed(rows)}.values())


def test_every_data_file_has_its_recipe():
    assert {path.stem for path in REFERENCE.glob("*.csv")} == set(POINTS)


@pytest.mark.parametrize("name", POINTS)
def test_a_few_rows_come_out_digit_for_digit(name):
    """One row of each term, of each preset, or else of each phase. Degenerate electrons are the quickest to solve."""
    rows = stored_rows(name)
    if name == "electrons":
        chosen = rows[-2:]
    elif name == "terms":
        chosen = first_of_each(rows, "term")
    else:
        rows.sort(key=lambda row: float(row["T"]) > 1e8 or float(row["eta"]) < 1)
        chosen = first_of_each(rows, "preset" if name == "states" else "phase")
    assert chosen
    assert not [found for row in chosen if (found := differences(row))]


def test_a_changed_last_digit_is_found():
    row = stored_rows("terms")[0]
    assert list(differences(row | {"cv": f"{float(row['cv']) * (1 + 1e-13):.14e}"})) == ["cv"]


@pytest.mark.parametrize("name", POINTS)
def test_new_points_have_the_columns_of_their_file(name):
    inputs = [column for column in next(POINTS[name](Random(0))) if column != "species"]
    assert inputs == list(stored_rows(name)[0])[: len(inputs)]


def test_the_command_draws_and_audits(capsys):
    assert main(["draw", "terms", "--count", "3", "--seed", "5"]) == 0
    rows = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    assert [list(row) for row in rows] == [list(stored_rows("terms")[0])] * 3
    assert main(["audit", "terms", "--every", "100"]) == 0
    assert capsys.readouterr().out == "terms.csv: 0 of 2 rows differ\n"


def test_it_imports_nothing_from_the_package():
    for path in Path(__file__).parent.glob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
        modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
        assert not [module for module in modules if module.startswith("eostab")], path.name
