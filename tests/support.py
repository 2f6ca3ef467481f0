"""Readers of the reference data, and the measures of error that the tests share."""

import csv
import os
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parent.parent
# Other programs' results, which are not ours to distribute.
OUTSIDE = Path(os.environ.get("EOSTAB_OUTSIDE_DATA") or ROOT.parent / "shared" / "outside")


def _read_rows(path):
    def typed(name, text):
        if name == "composition":
            return {species: float(value) for species, value in (item.split(":") for item in text.split())}
        try:
            return float(text)
        except ValueError:
            return text

    with path.open() as file:
        return [{name: typed(name, text) for name, text in row.items()} for row in csv.DictReader(file)]


def reference_rows(name):
    """The rows of tests/reference/NAME.csv, with numbers as floats and compositions as dicts."""
    return _read_rows(ROOT / "tests" / "reference" / f"{name}.csv")


def outside_file(name):
    """The path of a file or folder in OUTSIDE. Skips the test without it."""
    path = OUTSIDE / name
    if not path.exists():
        pytest.skip(f"{path.name} is not distributed with eostab; set EOSTAB_OUTSIDE_DATA to the folder that has it")
    return path


def outside_rows(name):
    """The rows of such a file."""
    return _read_rows(outside_file(f"{name}.csv"))


def column(rows, name):
    return np.array([row[name] for row in rows])


def composition_columns(rows):
    """The rows' compositions as one mapping of arrays."""
    names = sorted({name for row in rows for name in row["composition"]})
    return {name: np.array([row["composition"].get(name, 0.0) for row in rows]) for name in names}
