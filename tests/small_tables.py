"""Small tables, and the output of commands, for the tests of the command line and of the analysis."""

import json

import pytest
from building import build, run
from once import made_once, shared_folder
from support import reference_rows

CONFIGS = {
    # Liquid and crystal, and fine enough to pass a check.
    "carbon_oxygen": """
        grid: {log_rho: {min: 5, max: 8, points_per_decade: 8}, log_T: {min: 5, max: 8, points_per_decade: 8}}
        composition: {axes: {c12: {min: 0, max: 1, points: 5}}, balance: o16}
        interpolation: biquintic
        """,
    "coarse": """
        grid: {log_rho: {min: 4, max: 10, points: 5}, log_T: {min: 5, max: 10, points: 5}}
        composition: {c12: 0.5, o16: 0.5}
        """,
    # Reaches down to where atoms form and the fits turn unstable.
    "helium": """
        grid: {log_rho: {min: -3, max: 5, points_per_decade: 4}, log_T: {min: 3.5, max: 9, points_per_decade: 4}}
        composition: {he4: 1}
        interpolation: biquintic
        cube: {shares: true}
        """,
    "with_neon": """
        grid: {log_rho: {min: 5, max: 7, points: 5}, log_T: {min: 6, max: 8, points: 5}}
        composition: {axes: {c12: [0.2, 0.4, 0.6], ne22: [0, 0.1]}, fixed: {mg24: 0.01}, balance: o16}
        """,
    "species": """
        grid: {log_rho: {min: 5, max: 8, points_per_decade: 10}, log_T: {min: 7, max: 9.5, points_per_decade: 10}}
        composition: {species: [neut, h1, he4, c12, o16]}
        interpolation: biquintic
        """,
}


@pytest.fixture(scope="session")
def small_table(tmp_path_factory):
    """`small_table("coarse")` is the path of that table. Do not change the file."""
    folder = shared_folder(tmp_path_factory, "small")
    return lambda name: made_once(folder / f"{name}.nc", lambda path: build(CONFIGS[name], path))


def output_of(*arguments, input=None):
    result = run(*arguments, input=input)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def error_of(*arguments, input=None):
    result = run(*arguments, input=input)
    assert result.exit_code != 0
    return result.stderr


def strict_json(text):
    def refuse(word):
        raise AssertionError(f"{word} is not JSON")

    return json.loads(text, parse_constant=refuse)


def reference_inside_small_table():
    rows = [row for row in reference_rows("carbon_oxygen") if 1e5 < row["rho"] < 1e8 and 1e5 < row["T"] < 1e8]
    assert {row["phase"] for row in rows} == {"liquid", "solid"}
    return rows


def json_rows(*arguments, input=None):
    return strict_json(output_of(*arguments, "--json", input=input))
