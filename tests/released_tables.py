"""Two stabilised species tables of release 1.1, and the values that it looked up in them.

There are rows where the guard is off, and for each of its parameters a row in each phase that depends on it.
"""

import csv

import numpy as np
from support import ROOT, column

FOLDER = ROOT / "tests" / "formats"
NAMES = ("stabilized", "bounded")
FROZEN = ("pressure", "energy", "entropy", "cv", "dP_drho")
# Tables this coarse keep their interpolant, so only the order of sums may change. A crystal's s and c_V are small
# differences of large terms.
BOUND = 1e-7


def path_of(name):
    return FOLDER / f"version_2_{name}.nc"


def rows_of(name):
    with (FOLDER / "version_2_guard.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row.pop("table") == name]
    return [{key: text if key == "depends_on" else float(text) for key, text in row.items()} for row in rows]


def points_of(rows):
    return column(rows, "rho"), column(rows, "T"), {name: column(rows, name) for name in ("h1", "c12", "fe56")}


def departure(rows, values):
    """The largest relative change from the release in each row, given [quantity in FROZEN, row]."""
    return abs(np.asarray(values) / [column(rows, name) for name in FROZEN] - 1).max(axis=0)
