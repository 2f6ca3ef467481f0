"""Audit or extend the data in tests/reference/. Run it from tests/, as `python -m oracle`."""

import argparse
import csv
import random
import sys
from functools import partial
from itertools import islice
from pathlib import Path

from oracle import points
from oracle.rows import results_of

REFERENCE = Path(__file__).resolve().parent.parent / "reference"
POINTS = {
    "electrons": points.electrons,
    "terms": points.terms,
    "states": points.published_presets,
    "carbon_oxygen": partial(points.binary, "c12", "o16", (4, 10), (4, 10)),
    "hydrogen_helium": partial(points.binary, "h1", "he4", (-8, 6), (6, 11)),
    "network": points.network,
    "ogata_crystals": points.ogata_crystals,
    "crystals": points.mixed_crystals,
}


def stored_rows(name):
    with (REFERENCE / f"{name}.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def differences(row):
    """{column: (stored, computed)} wherever the two texts differ."""
    return {name: (row[name], text) for name, text in results_of(row).items() if row[name] != text}


def new_rows(name, seed):
    """Without end. States whose fits give a negative heat capacity are passed over."""
    for inputs in POINTS[name](random.Random(seed)):
        results = results_of(inputs)
        if "composition" not in inputs or float(results["cv"]) > 0:
            yield {column: value for column, value in inputs.items() if column not in results} | results


def audit(name, every):
    """Prints each difference, and returns the exit status."""
    rows = list(enumerate(stored_rows(name), start=2))[::every]
    wrong = 0
    for line, row in rows:
        if found := differences(row):
            print(f"{name}.csv, line {line}: {found}")
            wrong += 1
    print(f"{name}.csv: {wrong} of {len(rows)} rows differ")
    return int(wrong > 0)


def draw(name, count, seed):
    rows = list(islice(new_rows(name, seed), count))
    writer = csv.DictWriter(sys.stdout, rows[0], lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return 0


def positive(text):
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m oracle", description=__doc__)
    commands = parser.add_subparsers(required=True)
    auditing = commands.add_parser("audit", help="recompute a file's rows, and print any that differ")
    auditing.add_argument("--every", type=positive, default=1, help="take only every Nth row")
    drawing = commands.add_parser("draw", help="print new rows at random points, as CSV")
    drawing.add_argument("--count", type=positive, default=10)
    drawing.add_argument("--seed", type=int, required=True)
    for command, run in ((auditing, audit), (drawing, draw)):
        command.add_argument("name", choices=POINTS)
        command.set_defaults(run=run)
    options = vars(parser.parse_args(arguments))
    return options.pop("run")(**options)


if __name__ == "__main__":
    sys.exit(main())
