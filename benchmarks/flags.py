"""The sizes of error behind the flags, and the melting rule beside phase diagrams: `python benchmarks/flags.py`.

No exact result exists where a fit fails. So a flag's size is that of the part of P and c_V which it puts in doubt.
"""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

import eostab
from eostab import Flag, theory
from eostab.theory.fits import density_parameter, fit

NEW = eostab.Model("eostab2026")
SPECIES = ("h1", "he4", "c12", "o16", "fe56", "se80")
POINTS = 40_000
ION_TERMS = ("ideal_ions", "classical_liquid", "quantum_liquid", "harmonic", "anharmonic", "melting_shift")


def sample() -> tuple[Any, Any, dict[str, Any]]:
    """Even in log ρ and log T, with one main species and another at 1e-4 to 1 of its mass."""
    random = np.random.default_rng(0)
    X = np.zeros((len(SPECIES), POINTS))
    for amount in (1, 10 ** random.uniform(-4, 0, POINTS)):
        X[random.integers(len(SPECIES), size=POINTS), np.arange(POINTS)] += amount
    rho, T = 10 ** random.uniform(-2, 11, POINTS), 10 ** random.uniform(4, 9, POINTS)
    return rho, T, dict(zip(SPECIES, X / X.sum(axis=0), strict=True))


def thermal_pressure(model: eostab.Model, points: Any, terms: tuple[str, ...]) -> Any:
    """What some terms add to P beyond their static lattice: about ρ T c_V/2, and the zero-point motion's."""
    shares, (rho, T, _) = model.shares(*points), points
    zero_point = 0.4 * model.plasma_parameters(*points).Tp_over_T * 8.314e7 / model.evaluate(*points).abar
    return rho * T * (sum(shares[term].cv for term in terms) / 2 + zero_point)


def doubts(points: Any, state: eostab.State) -> Iterator[tuple[str, Any, Any, Any]]:
    """For each flag: its name, where it is set, and the parts of P and c_V that are in doubt."""
    shares = NEW.shares(*points)
    ions = thermal_pressure(NEW, points, ION_TERMS), sum(shares[term].cv for term in ION_TERMS)
    screening = shares["screening"].pressure, shares["screening"].cv
    for flag, parts in (
        (Flag.SCREENING_RANGE, screening),
        (Flag.QUANTUM_LIQUID, ions),
        (Flag.ION_EXCHANGE, ions),
        (Flag.LIGHT_ION_CRYSTAL, screening),
        (Flag.NEGATIVE_ENTROPY, ions),
    ):
        yield str(flag.name), state.flags & flag > 0, *parts

    # Against light ions that stay on their sites as harmonic oscillators, or with the bounded anharmonic term.
    frozen = eostab.Model("eostab2026", light_ions="frozen")
    whole, part = frozen.evaluate(*points), frozen.shares(*points)["anharmonic"]
    change = state.cv - (whole.cv - part.cv + shares["anharmonic"].cv)
    weak = state.flags & Flag.ANHARMONIC_RANGE > 0
    yield "ANHARMONIC_RANGE", weak, change * state.rho * state.T / 2, change
    yield (
        "crystals with no flag, likewise",
        (state.flags == 0) & (state.solid_fraction > 0),
        change * state.rho * state.T / 2,
        change,
    )
    for preset in ("extended", "pc2022"):
        other = eostab.Model(preset, melting_rise=11, exchange_correlation="relativistic").evaluate(*points)
        flagged = other.flags & Flag.ANHARMONIC_RANGE > 0
        yield f"ANHARMONIC_RANGE in {preset}", flagged, other.pressure - state.pressure, other.cv - state.cv

    guarded = eostab.Model("eostab2026", stabilize=True).evaluate(*points)
    for flag, flags in ((Flag.NEGATIVE_LATENT_HEAT, state.flags), (Flag.STABILIZED, guarded.flags)):
        yield str(flag.name), flags & flag > 0, guarded.pressure - state.pressure, guarded.cv - state.cv


def print_flags() -> None:
    points = sample()
    state = NEW.evaluate(*points)
    print("flag: points; median and 99th percentile of the share of P; and of c_V")
    for name, where, pressure, cv in doubts(points, state):
        # Only SCREENING_RANGE is judged where atoms may form too, since it is seldom set anywhere else.
        where = where & (state.flags & (Flag.UNSTABLE if name == "SCREENING_RANGE" else Flag.PARTIAL_IONIZATION) == 0)
        sizes = [
            np.percentile(np.abs(part / whole)[where], [50, 99])
            for part, whole in ((pressure, state.pressure), (cv, state.cv))
        ]
        print(f"{name}: {where.sum()}; " + "; ".join(f"{median:.1e} {most:.1e}" for median, most in sizes))


def print_heavy_screening() -> None:
    print(
        "\nZ: largest error in P of the screening fits against their integrals, x_r from 0.5 to 10, liquid and crystal"
    )
    x_r = np.array([[0.5], [1], [3], [10]])
    for Z in (26, 34, 44, 60, 92):
        ion, errors = {"abar": 2.3 * Z, "zbar": Z}, []
        rho = 2.3 * (NEW.plasma_parameters(2.3, 1, ion).r_s / density_parameter(x_r)) ** 3
        for coupling, solid in ((np.array([30, 100, 170]), False), (np.array([200, 1e3, 1e4]), True)):
            T = NEW.plasma_parameters(rho, 1, ion).coupling / coupling
            if solid:
                quantum = NEW.plasma_parameters(rho, T, ion).Tp_over_T
                ratio = (
                    theory.crystal_screening(Z, x_r, coupling, quantum)
                    / fit("screening_solid_pc2010_bcc", Z, x_r, coupling, 2.3 * Z).f
                )
            else:
                ratio = theory.liquid_screening(Z, x_r, coupling).f / fit("screening_liquid", Z, x_r, coupling).f
            share = NEW.shares(rho, T, ion)["screening"].pressure / NEW.evaluate(rho, T, ion).pressure
            errors.append(np.abs((ratio - 1) * share).max())
        print(f"{Z}: {errors[0]:.0e} {errors[1]:.0e}")


def print_melting() -> None:
    print("\nThe coupling at freezing, eostab2026 / liquidus, at X = 0.1, 0.3, 0.5, 0.7 and 0.9 of the heavier species")
    heavy = np.linspace(0.1, 0.9, 5)
    for first, second, rho in (
        ("c12", "o16", 1e7),
        ("c12", "o16", 1e9),
        ("o16", "ne20", 1e7),
        ("o16", "mg24", 1e7),
        ("si28", "s32", 1e9),
        ("fe56", "se80", 1e9),
        ("o16", "fe56", 1e9),
    ):
        X = {first: 1 - heavy, second: heavy}
        with warnings.catch_warnings(action="ignore", category=theory.FitRangeWarning):
            temperatures = NEW.melting_temperature(rho, X), theory.first_crystal(X, rho).temperature
        couplings = NEW.plasma_parameters(rho, np.array(temperatures), X).coupling
        print(f"{first}/{second} at {rho:.0e}:", *(f"{rule:.0f}/{diagram:.0f}" for rule, diagram in couplings.T))


if __name__ == "__main__":
    print_flags()
    print_heavy_screening()
    print_melting()
