"""The kernel against SciPy's Hermite and Lagrange polynomials, and against derivatives taken by mpmath."""

from dataclasses import replace
from functools import reduce

import mpmath
import numpy as np
import pytest
from round_trips import random_composition
from scipy.interpolate import BarycentricInterpolator, BPoly
from synthetic_tables import DEGENERACY, PHOTONS, melting_temperature, random_data, toy_data

from eostab import Flag, Table
from eostab.constants import GAS_CONSTANT, SPEED_OF_LIGHT
from eostab.definitions.codes import PAIRS
from eostab.runtime import _kernel
from eostab.runtime.kernel import INSTRUCTIONS
from eostab.state import QUANTITIES

SPANS = {
    "no axis": {"fixed": {"c12": 0.3}},
    "one uneven axis": {"axes": {"c12": [0, 0.05, 0.2, 0.5, 0.9, 1]}},
    "short axes": {"axes": {"h1": [0.1, 0.3], "he4": [0.2], "c12": [0, 0.1, 0.4]}, "fixed": {"ne22": 0.02}},
    "three axes": {"axes": {"h1": [0, 0.1, 0.15, 0.2, 0.3], "he4": [0, 0.1, 0.2, 0.3], "c12": [0, 0.1, 0.2, 0.3, 0.4]}},
}


def random_points(table, count, seed=1):
    random = np.random.default_rng(seed)
    rho, T = 10 ** random.uniform(3, 7, count), 10 ** random.uniform(5, 8, count)
    return rho, T, random_composition(table, random, count)


def hermite(nodes, numbers, x, derivative=0):
    return float(BPoly.from_derivatives(nodes, numbers)(x, derivative))


def surface(data, numbers, used, r, t, d_r=0, d_t=0):
    i, j = np.searchsorted(data.ln_rho_ye, r) - 1, np.searchsorted(data.ln_T, t) - 1
    cell = numbers[i : i + 2, j : j + 2, :used, :used]
    along_t = [[hermite(data.ln_rho_ye[i : i + 2], cell[:, end, :, k], r, d_r) for k in range(used)] for end in (0, 1)]
    return hermite(data.ln_T[j : j + 2], along_t, t, d_t)


def lagrange_weights(nodes, x):
    first = np.clip(np.searchsorted(nodes, x) - 2, 0, max(0, len(nodes) - 4))
    weights, used = np.zeros(len(nodes)), nodes[first : first + 4]
    weights[first : first + 4] = BarycentricInterpolator(used, np.eye(len(used)))(x) if len(used) > 1 else 1
    return weights


@pytest.mark.parametrize(("interpolation", "used"), [("bicubic", 2), ("biquintic", 3)])
@pytest.mark.parametrize("span", SPANS)
def test_lookup_is_the_documented_sum_of_polynomials(span, interpolation, used):
    data = random_data(**SPANS[span])
    table = Table(data, interpolation)
    rho, T, composition = random_points(table, 13)
    state = table.evaluate(rho, T, composition)
    assert set(state.solid_fraction) == {0, 1}
    for k in range(len(rho)):
        x = np.array([composition[name][k] for name in table.species])
        ions, ye = x / data.mass_number, x @ (data.charge / data.mass_number)
        T_m = melting_temperature(rho[k] * ye, ions @ data.charge ** (5 / 3) / ions.sum())
        axes = [lagrange_weights(nodes, composition[name][k]) for name, nodes in table.axes.items()]
        weights, phase = reduce(np.kron, axes, np.ones(1)), int(T[k] <= T_m)
        cold, thermal = (np.tensordot(weights, array[:, phase], 1) for array in (data.cold, data.thermal))
        r, t = np.log(rho[k] * ye), np.log(T[k])
        C = [hermite(data.ln_rho_ye, cold, r, d) for d in range(3)]
        b = [hermite(data.background_ln_T, data.background, t, d) for d in range(3)]
        g = {(i, j): surface(data, thermal, used, r, t, i, j) for i in range(3) for j in range(3 - i)}
        mixing = GAS_CONSTANT * sum(n * np.log(n * Z / ye) for n, Z in zip(ions, data.charge, strict=True) if n > 0)
        expected = {
            "free_energy": C[0] + T[k] * (g[0, 0] + mixing) - T[k] ** 4 * b[0] / rho[k],
            "pressure": rho[k] * (C[1] + T[k] * g[1, 0]) + T[k] ** 4 * b[0],
            "cv": T[k] ** 3 / rho[k] * (12 * b[0] + 7 * b[1] + b[2]) - g[0, 1] - g[0, 2],
            "dP_drho": C[1] + C[2] + T[k] * (g[1, 0] + g[2, 0]),
            "dP_dT": rho[k] * (g[1, 0] + g[1, 1]) + T[k] ** 3 * (4 * b[0] + b[1]),
            "eta": surface(data, data.eta, used, r, t),
            "coupling": 175 * T_m / T[k],
            "solid_fraction": phase,
        }
        assert {name: getattr(state, name)[k] for name in expected} == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(("rho", "T", "solid"), [(3e3, 7e7, 0), (4e5, 9e6, 0), (6e6, 2e5, 1)])
def test_every_quantity_follows_from_the_free_energy(rho, T, solid):
    def F(rho, T):
        r, t, latent = mpmath.log(rho / 2), mpmath.log(T), solid * (T - melting_temperature(rho / 2, 6 ** (5 / 3)))
        thermal = T * (r - 1.5 * t + 0.02 * mpmath.sin(4 * t))
        return DEGENERACY * mpmath.exp(r / 3) + GAS_CONSTANT * (thermal + latent) - PHOTONS * T**4 / rho

    with mpmath.workdps(30):
        d = {
            (i, j): float(mpmath.diff(F, (mpmath.mpf(rho), mpmath.mpf(T)), (i, j))) for i in range(3) for j in range(3)
        }
    P, s, cv = rho**2 * d[1, 0], -d[0, 1], -T * d[0, 2]
    e, P_rho, P_T = d[0, 0] + T * s, 2 * rho * d[1, 0] + rho**2 * d[2, 0], rho**2 * d[1, 1]
    dT_drho = -d[1, 1] / d[0, 2]  # at constant entropy
    speed_squared = P_rho + P_T * dT_drho
    expected = {
        "free_energy": d[0, 0],
        "pressure": P,
        "energy": e,
        "entropy": s,
        "enthalpy": e + P / rho,
        "cv": cv,
        "cp": cv + T * P_T**2 / (rho**2 * P_rho),
        "chi_rho": rho * P_rho / P,
        "chi_T": T * P_T / P,
        "gamma1": rho * speed_squared / P,
        "gamma3": 1 + rho / T * dT_drho,
        "grad_ad": P / T * dT_drho / speed_squared,
        "sound_speed": speed_squared**0.5,
        "sound_speed_relativistic": (speed_squared / (1 + (e + P / rho) / SPEED_OF_LIGHT**2)) ** 0.5,
        "dP_drho": P_rho,
        "dP_dT": P_T,
        "de_drho": d[1, 0] - T * d[1, 1],
        "solid_fraction": solid,
        "flags": 0,
    }
    state = Table(toy_data(ripple=0.02)).evaluate(rho, T)
    assert {name: getattr(state, name) for name in expected} == pytest.approx(expected, rel=3e-6)


def assert_same(state, other, names=QUANTITIES):
    for name in names:
        np.testing.assert_array_equal(getattr(state, name), getattr(other, name), err_msg=name)


@pytest.mark.parametrize("instructions", INSTRUCTIONS[1:])
@pytest.mark.parametrize("interpolation", ["bicubic", "biquintic"])
@pytest.mark.parametrize("data", [*(random_data(**span) for span in SPANS.values()), toy_data()], ids=[*SPANS, "toy"])
def test_vector_code_and_single_points_give_the_bits_of_plain_c(data, interpolation, instructions, monkeypatch):
    tables = []
    for name in ("plain", instructions):
        monkeypatch.setenv("EOSTAB_INSTRUCTIONS", name)
        tables.append(Table(data, interpolation, "clamp"))
        if INSTRUCTIONS[_kernel.instructions(tables[-1]._handle)] != name:
            assert name != "plain"
            pytest.skip(f"this processor has no {name}")
    plain, vector = tables
    rho, T, composition = random_points(plain, 103)
    rho[[5, 17]], T[[6, 40]] = (np.nan, 1e9), (-1, 10)
    state = plain.evaluate(rho, T, composition)
    assert_same(state, vector.evaluate(rho, T, composition))
    for k in range(20):
        point = vector.evaluate(rho[k], T[k], {name: values[k] for name, values in composition.items()})
        np.testing.assert_array_equal(
            *zip(*((getattr(point, q), getattr(state, q)[k]) for q in QUANTITIES), strict=True)
        )
    for pair in PAIRS[:4]:
        given = {name: getattr(state, name) for name in pair}
        assert_same(plain.invert(composition, **given), vector.invert(composition, **given))


@pytest.mark.parametrize("span", SPANS)
def test_fixing_a_composition_changes_no_bit(span):
    data = random_data(**SPANS[span])
    rho, T, compositions = random_points(Table(data), 1000)
    for k in range(8):
        composition = {name: values[k] for name, values in compositions.items()}
        at_each_point = Table(data).evaluate(rho, T, {name: np.full(1000, x) for name, x in composition.items()})
        assert_same(at_each_point, Table(data).fix_composition(composition).evaluate(rho, T))
        assert_same(at_each_point, Table(data).evaluate(rho, T, composition))


def test_flags_are_those_of_the_surrounding_nodes():
    data = random_data(axes={"c12": [0, 0.1, 0.4, 0.7, 1]})
    table, rho, T = Table(data), 2 * np.exp(data.ln_rho_ye), np.exp(data.ln_T)

    def flags(rho, T, carbon):
        state = table.evaluate(rho, T, {"c12": carbon, "o16": 1 - carbon})
        return state.flags & ~np.uint32(Flag.UNSTABLE), state.solid_fraction.astype(int)

    on_nodes, phase = flags(rho[:, None], T, 1 - 0.3)
    np.testing.assert_array_equal(on_nodes, np.choose(phase, data.node_flags[3]))
    on_lines, phase = flags(rho[:, None], np.sqrt(T[1:] * T[:-1]), 0.4)
    np.testing.assert_array_equal(
        on_lines, np.choose(phase, data.node_flags[2, ..., 1:] | data.node_flags[2, ..., :-1])
    )
    inside, phase = flags(1.01 * rho[:-1, None], 1.01 * T[:-1], 0.2)
    for i, j in np.ndindex(inside.shape):
        assert inside[i, j] == np.bitwise_or.reduce(data.node_flags[0:4, phase[i, j], i : i + 2, j : j + 2], axis=None)


def test_a_node_of_negligible_weight_lends_no_flag_unless_it_rules_the_heat_capacity():
    data = random_data(axes={"he4": [0, 0.1, 0.2, 0.3]})
    data.node_flags[:] = 0
    data.node_flags[1] = Flag.NEGATIVE_LATENT_HEAT
    data.thermal[..., 0, 1:] = -1e8

    def is_flagged(helium):
        table, composition = Table(data), {"he4": helium, "o16": 1 - helium}
        state, fixed = table.evaluate(1e5, 1e7, composition), table.fix_composition(composition).evaluate(1e5, 1e7)
        assert state.flags == fixed.flags
        return bool(state.flags & Flag.NEGATIVE_LATENT_HEAT)

    # The node's weight is 30 times the helium's mass fraction.
    assert (is_flagged(1e-10), is_flagged(1e-6)) == (False, True)
    data.thermal[1] *= 1e7
    assert (is_flagged(1e-14), is_flagged(1e-10)) == (False, True)


def test_instability_is_judged_from_the_interpolated_values():
    table = Table(random_data())
    state = table.evaluate(*random_points(table, 500))
    stable = (state.pressure > 0) & (state.cv > 0) & (state.dP_drho > 0)
    assert 20 < stable.sum() < 480
    np.testing.assert_array_equal(state.flags & Flag.UNSTABLE == 0, stable)


def test_a_huge_surface_of_the_other_phase_does_not_leak():
    data = random_data(axes={"c12": [0, 0.5, 1]})
    wild = replace(data, thermal=data.thermal * np.array([1, 1e90])[:, None, None, None, None])
    point = np.geomspace(1e3, 1e7, 16), 9e7, {"c12": 0.3, "o16": 0.7}
    assert_same(Table(data).evaluate(*point), Table(wild).evaluate(*point), set(QUANTITIES) - {"latent_heat"})


def test_a_very_uneven_temperature_axis():
    data = random_data(columns=9)
    ln_T = np.log(1e5) + np.array([0, 1, 1.001, 1.002, 1.003, 1.004, 3, 6.9, np.log(1e3)])
    data = replace(data, ln_T=ln_T)
    t = np.linspace(ln_T[1] - 0.002, ln_T[5] + 0.002, 24)
    expected = [surface(data, data.eta, 3, np.log(5e3), value) for value in t]
    np.testing.assert_allclose(Table(data).evaluate(1e4, np.exp(t)).eta, expected, atol=1e-9)


def test_the_melting_point_is_the_closed_form_and_is_solid():
    table, rho = Table(toy_data()), np.geomspace(1e3, 1e7, 2001)
    T_m = melting_temperature(rho / 2, 6 ** (5 / 3))
    np.testing.assert_allclose(table.melting_temperature(rho), T_m, rtol=8e-15)
    assert table.evaluate(rho, T_m).solid_fraction.all()
    assert not table.evaluate(rho, T_m * (1 + 3e-14)).solid_fraction.any()
