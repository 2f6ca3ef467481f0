"""Prints the table of agreement of docs/background/validation.md, in Markdown. It needs the `test` extra."""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

import comparisons
from paper_claims import CLAIMS

HEADER = ("against", "what", "expected", "measured", "holds")
AUTHORS, REFERENCE = "the authors' code", "reference data"
states = comparisons.reference_state_errors

# The source, what is compared, its relative differences by quantity, the quantities meant (None: all), the limit.
COMPARISONS = [
    (REFERENCE, "Single terms: f and five derivatives", comparisons.reference_term_errors, None, 1e-9),
    (REFERENCE, "Electrons and positrons", comparisons.reference_electron_errors, None, 1e-10),
    (REFERENCE, "Whole states: every preset, lattice and melting rule", states, None, 1e-8),
    (REFERENCE, "Carbon and oxygen", partial(states, "carbon_oxygen"), None, 1e-8),
    (REFERENCE, "Hydrogen and helium", partial(states, "hydrogen_helium"), None, 1e-8),
    (AUTHORS, "P and e", comparisons.authors_code_errors, ("pressure", "energy"), 3e-4),
    (AUTHORS, "s, c_V, χ_ρ and χ_T", comparisons.authors_code_errors, ("entropy", "cv", "chi_rho", "chi_T"), 1.2e-2),
    ("Timmes's code", "P, e and s of electrons and positrons", comparisons.timmes_errors, None, 2e-5),
]


def rows() -> Iterator[tuple[str, ...]]:
    for source, what, compare, names, limit in COMPARISONS:
        expected = f"within {limit:.1e}".replace(".0e", "e")
        try:
            by_name = compare()
        except pytest.skip.Exception:
            yield source, what, expected, "skipped: its results are not here", ""
            continue
        errors = np.concatenate([by_name[name] for name in names or by_name.keys() - {"phase"}])
        holds = errors.max() <= limit and not np.any(by_name.get("phase", 0))
        measured = f"worst {errors.max():.1e}, median {np.median(errors):.0e}"
        yield source, what, expected, measured, "yes" if holds else "**no**"
    for claim in CLAIMS:
        yield claim.row(claim.measure())


def main() -> None:
    for row in (HEADER, ("---",) * len(HEADER), *rows()):
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
