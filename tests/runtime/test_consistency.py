"""The laws of thermodynamics, by differencing what a real table returns."""

import numpy as np
import pytest
from round_trips import random_composition

from eostab import open_table
from eostab.storage.reader import read_runtime

STEP = 1e-5
pytestmark = pytest.mark.parametrize("interpolation", ["bicubic", "biquintic"])


def assert_close(value, expected, scale, tolerance):
    assert np.max(np.abs(value - expected) / scale) < tolerance


@pytest.mark.parametrize("name", ["white_dwarf", "hydrogen_helium"])
def test_first_law_and_maxwell_relation(shipped_table, name, interpolation):
    table, data = open_table(shipped_table(name), interpolation), read_runtime(shipped_table(name))
    random = np.random.default_rng(0)
    composition = random_composition(table, random, 3000)
    ye = sum(composition[name] * Z / A for name, Z, A in zip(table.species, data.charge, data.mass_number, strict=True))

    # Inside cells, since a bicubic's second derivatives jump at their edges.
    def inside_cells(nodes):
        cell = random.integers(len(nodes) - 1, size=3000)
        return np.exp(nodes[cell] + random.uniform(0.05, 0.95, 3000) * np.diff(nodes)[cell])

    rho, T = inside_cells(data.ln_rho_ye) / ye, inside_cells(data.ln_T)
    kept = (1.001 * table.rho_range[0] < rho) & (rho < table.rho_range[1] / 1.001)
    kept &= np.abs(T / table.melting_temperature(rho, composition) - 1) > 1e-3
    rho, T, composition = rho[kept], T[kept], {name: values[kept] for name, values in composition.items()}
    state = table.evaluate(rho, T, composition)
    along_rho = table.evaluate(rho * np.exp([[-STEP], [STEP]]), T, composition)
    along_T = table.evaluate(rho, T * np.exp([[-STEP], [STEP]]), composition)

    def check(states, name, expected):
        """d(name)/dln(rho or T), allowing for the rounding of the two values."""
        low, high = getattr(states, name)
        size = np.abs(high) + (state.pressure / rho if name.endswith("energy") else 0)
        assert_close((high - low) / (2 * STEP), expected, np.abs(expected) + 1e-3 * size, 1e-6)

    check(along_rho, "free_energy", state.pressure / rho)
    check(along_T, "free_energy", -T * state.entropy)
    check(along_T, "energy", T * state.cv)
    check(along_T, "entropy", state.cv)
    check(along_rho, "energy", (state.pressure - T * state.dP_dT) / rho)
    check(along_rho, "energy", rho * state.de_drho)
    check(along_rho, "entropy", -state.dP_dT / rho)
    check(along_T, "pressure", T * state.dP_dT)
    check(along_rho, "pressure", rho * state.dP_drho)


def test_continuity_across_cell_edges(shipped_table, interpolation):
    table, data = open_table(shipped_table("white_dwarf"), interpolation), read_runtime(shipped_table("white_dwarf"))
    random, across = np.random.default_rng(1), np.array([-1e-12, 1e-12])[:, None, None]
    anywhere, carbon = 10 ** random.uniform(4, 10, (2, 40, 1)), random.uniform(0, 1, (40, 1))
    smooth = ["pressure", "entropy", "energy"] + (["cv", "chi_rho", "chi_T"] if interpolation == "biquintic" else [])
    for rho, T, x in (
        (2 * np.exp(data.ln_rho_ye[1:-1] + across), anywhere[1], carbon),
        (anywhere[0], np.exp(data.ln_T[1:-1] + across), carbon),
        (*anywhere, table.axes["c12"][1:-1] + across),
    ):
        state = table.evaluate(rho, T, {"c12": x, "o16": 1 - x})
        for name in smooth:
            before, after = getattr(state, name)
            assert_close(before, after, np.abs(after), 1e-9)


def test_clausius_clapeyron(shipped_table, interpolation):
    """With F continuous along the melting line, the jumps obey ΔP/ρ² dρ = Δs dT_m, and Δe = T_m Δs."""
    table = open_table(shipped_table("white_dwarf", "pc2022"), interpolation)
    rho, composition = np.geomspace(1.1e4, 0.9e10, 300), {"c12": 0.37, "o16": 0.63}
    T_m = table.melting_temperature(rho, composition)
    slope = np.diff(table.melting_temperature(rho * np.exp([[-STEP], [STEP]]), composition), axis=0)[0] / (
        2 * STEP * rho
    )
    sides = table.evaluate(rho, T_m * np.array([[1 - 1e-11], [1 + 1e-11]]), composition)
    np.testing.assert_array_equal(sides.solid_fraction, [[1] * 300, [0] * 300])
    P, s, e = (np.diff(values, axis=0)[0] for values in (sides.pressure, sides.entropy, sides.energy))
    tolerance = 1e-3 if interpolation == "bicubic" else 1e-5
    assert s.min() > 0
    assert_close(P / rho**2, s * slope, s * slope, tolerance)
    assert_close(e, T_m * s, e, tolerance)
