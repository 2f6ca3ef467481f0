"""Prints in full the comparisons of docs/background/accuracy.md and paper.md. It needs the `test` extra.

python benchmarks/validation.py [SECTION ...]
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

import comparisons
import simulated_freezing as simulated
import stellar_comparisons as stellar
from paper_claims import CLAIMS

from eostab import theory

Rows = Iterator[tuple[str, ...]]
PRESETS = ("pc2022", "eostab2026")


def size(value: float, sign: str = "") -> str:
    """A relative difference, in per cent from 0.1% up."""
    digits = 2 if abs(value) < 0.1 else 0
    text = f"{value:{sign}.{digits}%}" if abs(value) >= 1e-3 else f"{value:{sign}.0e}".replace("e-0", "e-")
    return "−" + text[1:] if text.startswith("-") else text


def median_and_worst(differences: np.ndarray, sign: str = "") -> tuple[str, str]:
    return size(np.median(differences), sign), size(differences[np.abs(differences).argmax()], sign)


def pooled(by_name: dict[str, np.ndarray], *names: str) -> tuple[str, str, str]:
    """The number of points, and the median and worst of these quantities, or of all. The phases must agree."""
    if np.any(by_name.get("phase", 0)):
        raise SystemExit("a state has the wrong phase")
    errors = np.concatenate([by_name[name] for name in names or by_name.keys() - {"phase"}])
    return str(len(next(iter(by_name.values())))), *median_and_worst(errors)


def reference() -> Rows:
    states = comparisons.reference_state_errors
    yield "what", "points", "median", "worst"
    terms = np.concatenate(list(comparisons.reference_term_errors().values()))
    yield "Single terms: f and five derivatives", *pooled({"terms": terms})
    yield "Electrons and positrons", *pooled(comparisons.reference_electron_errors())
    yield "Every published preset, lattice and melting rule", *pooled(states("states"))
    yield "Carbon and oxygen", *pooled(states("carbon_oxygen"))
    yield "Hydrogen and helium", *pooled(states("hydrogen_helium"))
    yield "`extended` with up to 20 species, and derivatives in X", *pooled(states("network"))
    yield "Crystals with Ogata's mixing rule, and derivatives in X", *pooled(states("ogata_crystals"))
    yield "Crystals of mixtures with `eostab2026`", *pooled(states("crystals"))


def mesa() -> Rows:
    yield "pressure in the", "preset", "zones", "median", "worst"
    for preset, region in ("pc2022", "interior"), ("eostab2026", "interior"), ("pc2022", "envelope"):
        differences = stellar.mesa_pressure(preset)[region]
        yield region, f"`{preset}`", str(len(differences)), *median_and_worst(differences, "+")


def helmholtz() -> Rows:
    yield "carbon at", "points", "P", "e", "s", "c_V"
    coupling, differences = stellar.helmholtz_differences("eostab2026")
    ranges = {"Γ < 0.01": 0.01, "0.01 < Γ < 1": 1, "1 < Γ < 175": 175, "Γ > 175, a crystal": np.inf}
    which = np.searchsorted(list(ranges.values()), coupling)
    for index, name in enumerate(ranges):
        cells = (median_and_worst(np.abs(values[which == index])) for values in differences.values())
        yield name, str((which == index).sum()), *(f"{median} ({worst})" for median, worst in cells)


def castro() -> Rows:
    yield "pressure in the core", "zones", "median", "worst"
    for preset in PRESETS:
        differences = stellar.castro_pressure(preset)
        yield f"`{preset}`", str(len(differences)), *median_and_worst(differences, "+")


def authors() -> Rows:
    yield "what", "points", "median", "worst"
    errors = comparisons.authors_code_errors()
    yield "`eos17.f`: P and e", *pooled(errors, "pressure", "energy")
    yield "`eos17.f`: s, c_V, χ_ρ and χ_T", *pooled(errors, "entropy", "cv", "chi_rho", "chi_T")
    yield "`eosfxt`: P, e and s of electrons and positrons", *pooled(comparisons.timmes_errors())


def _numbers(values: np.ndarray, digits: int = 3) -> Iterator[str]:
    return (f"{value:.{digits}f}".replace("-", "−") for value in values)


def freezing() -> Rows:
    yield "X in the liquid", *_numbers(simulated.LIQUIDS, 1)
    rules = {"Ogata's rule": {}, "`pc2010`": {"solid_mixing": "pc2010"}, "linear": {"mixing_corrections": False}}
    for pair, gains in simulated.GAINS.items():
        yield f"**{'/'.join(pair)}, simulations**", *_numbers(gains)
        for name, options in rules.items():
            solid = theory.phase_diagram(*pair, rho=1e7, **options).solid(simulated.LIQUIDS)
            yield name, *_numbers(solid - simulated.LIQUIDS)


def distillation() -> Rows:
    def crystal(neon: np.ndarray | float) -> theory.FirstCrystal:
        return theory.first_crystal({"c12": 1 - simulated.OXYGEN - neon, "o16": simulated.OXYGEN, "ne22": neon}, 1e7)

    yield "X(o16) in the liquid", *_numbers(simulated.OXYGEN, 1)
    found = crystal(simulated.NEON).composition
    neon = np.arange(0.001, 0.08, 0.001)
    floats = crystal(neon[:, None]).floats
    least = (f"{neon[column.argmax()]:.3f}" if column.any() else "over 0.08" for column in floats.T)
    for name, ours, theirs in [
        ("X(o16) in the crystal", _numbers(found["o16"]), simulated.CRYSTAL_OXYGEN),
        ("X(ne22) in the crystal", _numbers(found["ne22"]), simulated.CRYSTAL_NEON),
        ("least X(ne22) in the liquid to float it", least, simulated.NEON_TO_FLOAT),
    ]:
        yield name, *(f"{one} ({other})" for one, other in zip(ours, _numbers(theirs), strict=True))


def paper() -> Rows:
    yield "what", "the paper", "measured", "holds"
    for claim in CLAIMS:
        yield claim.row(claim.measure())


SECTIONS: dict[str, Callable[[], Rows]] = {
    section.__name__: section
    for section in (reference, mesa, helmholtz, castro, authors, freezing, distillation, paper)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)}; by default all")
    names = parser.parse_args().sections or list(SECTIONS)
    if unknown := set(names) - set(SECTIONS):
        parser.error(f"there is no section {unknown.pop()!r}; choose from {', '.join(SECTIONS)}")
    for name in names:
        print(f"\n## {name}\n")
        try:
            header, *rows = SECTIONS[name]()
        except pytest.skip.Exception as skipped:
            print(f"Skipped: {skipped}")
            continue
        for row in (header, ("---",) * len(header), *rows):
            print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
