"""A reader of axis tables, written from docs/reference/file-format.md with h5py and numpy alone."""

import zlib
from functools import reduce
from pathlib import Path

import h5py
import numpy as np
import pytest
from building import build
from formats.format_basics import (
    ATOMIC_MASS,
    BOLTZMANN,
    IMAGINARY_STEP,
    band,
    cell_of,
    coulomb_temperature,
    hermite,
    melting_coupling,
)
from support import reference_rows

import eostab

DATASETS = (
    *("charge", "mass_number", "axis_points", "mass_fractions", "limits", "gamma_melt", "default_order", "ln_rho_ye"),
    *("ln_T", "background_ln_T", "background", "eta", "cold", "thermal", "node_flags"),
)


def read(path):
    with h5py.File(path) as file:
        appended = {1: (), 3: ("melting_rise", "melting_width", "mass")}[file.attrs["format_version"]]
        data = {name: file["runtime"][name][()] for name in DATASETS + appended}
        assert zlib.crc32(b"".join(values.tobytes() for values in data.values())) == file["runtime"].attrs["checksum"]
    return data


def lagrange(nodes, x):
    first = max(0, min(cell_of(nodes, x) - 1, len(nodes) - 4))
    used = range(first, min(first + 4, len(nodes)))
    weights = np.zeros(len(nodes))
    for a in used:
        weights[a] = np.prod([(x - nodes[b]) / (nodes[a] - nodes[b]) for b in used if b != a])
    return weights


def look_up(data, rho, T, X, order, phase=None):
    """Without the melting band."""
    Z, Y = data["charge"], np.asarray(X) / data.get("mass", data["mass_number"])
    ye = Z @ Y
    gamma_e = coulomb_temperature(rho * ye) / T
    coupling = gamma_e * (Z ** (5 / 3) @ Y) / Y.sum()
    T_melt = T * coupling / melting_coupling(data, Z, Y)
    phase = int(T.real <= T_melt.real) if phase is None else phase

    axes = [np.unique(data["mass_fractions"][:, j]) for j in np.flatnonzero(data["axis_points"])]
    w = reduce(np.kron, map(lagrange, axes, X), np.ones(1))
    r, t = np.log(rho * ye), np.log(T)
    rows, in_r = hermite(data["ln_rho_ye"], r, order)
    columns, in_t = hermite(data["ln_T"], t, order)
    g = np.einsum("k,kijmn,aim,bjn->ab", w, data["thermal"][:, phase, rows, columns], in_r, in_t)
    c = np.einsum("k,kim,aim->a", w, data["cold"][:, phase, rows], hermite(data["ln_rho_ye"], r, 5)[1])
    ends, in_background = hermite(data["background_ln_T"], t, 5)
    b = np.einsum("jn,bjn->b", data["background"][ends], in_background)
    mixing = BOLTZMANN / ATOMIC_MASS * np.sum(Y[Y > 0] * np.log((Z * Y / ye)[Y > 0]))

    free_energy = c[0] + T * (g[0, 0] + mixing) - T**4 * b[0] / rho
    entropy = -(g[0, 0] + g[0, 1] + mixing) + T**3 * (4 * b[0] + b[1]) / rho
    return {
        "free_energy": free_energy,
        "entropy": entropy,
        "energy": free_energy + T * entropy,
        "pressure": rho * (c[1] + T * g[1, 0]) + T**4 * b[0],
        "cv": -(g[0, 1] + g[0, 2]) + T**3 * (12 * b[0] + 7 * b[1] + b[2]) / rho,
        "dP_drho": c[1] + c[2] + T * (g[1, 0] + g[2, 0]),
        "dP_dT": rho * (g[1, 0] + g[1, 1]) + T**3 * (4 * b[0] + b[1]),
        "eta": np.einsum("ijmn,im,jn", data["eta"][rows, columns], in_r[0], in_t[0]),
        "coupling": coupling,
        "solid_fraction": phase,
        "T_melt": T_melt,
    }


def free_energy_with_band(data, rho, T, X, order):
    sharp = look_up(data, rho, T, X, order)
    liquid, solid = (look_up(data, rho, sharp["T_melt"], X, order, phase)["energy"] for phase in (0, 1))
    return sharp["free_energy"] - (liquid - solid) * band(data, T, sharp["T_melt"])


def test_it_gives_the_reference_states(shipped_table):
    data = read(shipped_table("white_dwarf", "pc2022"))
    for row in reference_rows("carbon_oxygen")[::10]:
        found = look_up(data, row["rho"], row["T"], [row["composition"][name] for name in ("c12", "o16")], 5)
        assert found["solid_fraction"] == (row["phase"] == "solid")
        for name, tolerance in {"pressure": 1e-6, "energy": 1e-6, "entropy": 3e-3, "cv": 3e-3}.items():
            assert found[name] == pytest.approx(row[name], rel=tolerance)


@pytest.fixture(scope="module")
def coarse_table(tmp_path_factory):
    """So coarse that any other rule for the weights would show."""
    config = """
    grid:
      log_rho: {min: 3, max: 7, points: 6}
      log_T: {min: 5.5, max: 9.5, points: 6}
    composition:
      axes: {he4: [0, 0.1, 0.15, 0.3, 0.4, 0.6], fe56: [0, 0.1, 0.3]}
      fixed: {ne22: 0.02}
      balance: c12
    """
    return build(config, tmp_path_factory.mktemp("format") / "coarse.nc")


@pytest.mark.parametrize(("interpolation", "order"), [("bicubic", 3), ("biquintic", 5)])
def test_it_agrees_with_the_kernel(coarse_table, interpolation, order):
    data, table = read(coarse_table), eostab.open_table(coarse_table, interpolation)
    for log_rho, log_T, helium, iron in np.random.default_rng(1).uniform([3, 5.5, 0, 0], [7, 9.5, 0.6, 0.3], (40, 4)):
        composition = {"he4": helium, "fe56": iron, "ne22": 0.02, "c12": 0.98 - helium - iron}
        state = table.evaluate(10**log_rho, 10**log_T, composition)
        found = look_up(data, 10**log_rho, 10**log_T, list(composition.values()), order)
        assert table.melting_temperature(10**log_rho, composition) == pytest.approx(found.pop("T_melt"), rel=1e-12)
        for name, value in found.items():
            assert getattr(state, name) == pytest.approx(value, rel=1e-9), name


@pytest.mark.parametrize(("interpolation", "order"), [("bicubic", 3), ("biquintic", 5)])
def test_it_agrees_with_the_kernel_on_format_3(interpolation, order):
    path = Path(__file__).with_name("version_3_axis.nc")
    data, table = read(path), eostab.open_table(path, interpolation)
    for rho, carbon, offset in np.random.default_rng(2).uniform([1.5e6, 0.3, -0.07], [3e6, 0.7, 0.07], (10, 3)):
        T, X = table.melting_temperature(rho, {"c12": carbon}) * (1 + offset), [carbon, 1 - carbon]
        state = table.evaluate(rho, T, {"c12": carbon})
        by_rho = free_energy_with_band(data, rho * (1 + IMAGINARY_STEP), T, X, order)
        by_T = free_energy_with_band(data, rho, T * (1 + IMAGINARY_STEP), X, order)
        assert state.free_energy == pytest.approx(by_T.real, rel=1e-12)
        assert state.pressure == pytest.approx(rho * by_rho.imag / IMAGINARY_STEP.imag, rel=1e-11)
        assert state.entropy == pytest.approx(-by_T.imag / IMAGINARY_STEP.imag / T, rel=1e-9)
