"""dP_dX, de_dX and dF_dX against 80-digit values, the two sum rules and differences."""

from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import mixing
from oracle.arithmetic import mp
from oracle.composition import charged_species
from support import column, composition_columns, reference_rows

from eostab import Flag, InputError, Model
from eostab import constants as c
from eostab.physics import phases

DERIVATIVES = {"dP_dX": "pressure", "de_dX": "energy", "dF_dX": "free_energy"}
SPECIES = ["neut", "h1", "prot", "he4", "c12", "c13", "o16", "si28", "ni56"]


@pytest.mark.parametrize("name", ["network", "ogata_crystals"])
def test_against_reference_data(name):
    def options(row):
        return [(key, row[key]) for key in ("preset", "melting", "solid_mixing") if key in row]

    for chosen, group in groupby(sorted(reference_rows(name), key=options), options):
        rows = list(group)
        state = Model(**dict(chosen)).evaluate(column(rows, "rho"), column(rows, "T"), composition_columns(rows))
        for key in ("pressure", "energy", "entropy", "cv", "chi_rho", "chi_T", "gamma1", "eta", "coupling"):
            np.testing.assert_allclose(getattr(state, key), column(rows, key), rtol=1e-8, err_msg=key)
        for key in DERIVATIVES:
            found = [getattr(state, key)[row["species"]][place] for place, row in enumerate(rows)]
            np.testing.assert_allclose(found, column(rows, key), rtol=1e-8, err_msg=key)


@settings(max_examples=5)
@given(
    st.dictionaries(st.sampled_from(SPECIES), st.floats(-40, 0), min_size=2),
    st.sampled_from(["continuous", "unmatched", "none"]),
    st.booleans(),
)
def test_the_sum_rules(logarithms, melting, stabilize):
    logarithms = {name: value / 2 if name != "neut" else value for name, value in logarithms.items()}
    whole = sum(10**value for value in logarithms.values())
    X = {name: 10**value / whole for name, value in logarithms.items()}
    rho, T = np.logspace(-8, 10, 7)[:, None], np.logspace(3, 10, 5)
    s = Model("extended", melting=melting, stabilize=stabilize, radiation=False, pairs=False).evaluate(rho, T, X)
    for slopes, expected in ((s.dF_dX, s.free_energy + s.pressure / rho), (s.dP_dX, rho * s.dP_drho)):
        parts = np.array([X[name] * slopes[name] for name in X])
        # Rounding, in sums whose terms can cancel to a thousandth.
        assert (np.abs(parts.sum(axis=0) - expected) <= 1e-10 * np.abs(parts).sum(axis=0)).all()


@pytest.mark.parametrize(
    ("options", "X"),
    [
        ({}, {"c12": 1.0, "o16": 0.0, "c13": 0.0, "fe56": 0.0, "neut": 0.0}),
        ({"melting": "unmatched", "solid_mixing": "ogata"}, {"c12": 0.6, "o16": 0.4, "ne22": 0.0}),
        ({"preset": "pc2000", "melting": "unmatched", "mixing_corrections": True}, {"c12": 1.0, "ne22": 0.0}),
        ({"stabilize": True}, {"he4": 0.5, "c12": 0.4, "neut": 0.1}),  # the latent heat is repaired
        ({"stabilize": True}, {"he4": 0.15, "ne20": 0.85}),  # the anharmonic term is part faded
        ({"preset": "extended", "stabilize": True}, {"h1": 0.4, "prot": 0.1, "ni56": 0.5, "he4": 0.0}),  # a late onset
        ({"preset": "eostab2026", "stabilize": True}, {"h1": 0.1, "c12": 0.3, "ni56": 0.6, "he4": 0.0}),
    ],
    ids=str,
)
def test_against_differences(options, X):
    """Adding h of one species and normalising is a change of composition at the density ρ(1 + h), with F scaled."""
    model = Model(**options, radiation=False)
    rho, T = np.logspace(-3, 9, 9)[:, None] * 1.1, np.logspace(3.1, 9, 6)
    state = model.evaluate(rho, T, X)
    assert {0, 1} <= set(state.solid_fraction.flat)
    assert (state.flags & Flag.STABILIZED).any() == ("stabilize" in options)

    h = 1e-6 * np.arange(3)[:, None, None]
    for species in X:
        moved = model.evaluate(rho * (1 + h), T, {name: (X[name] + h * (name == species)) / (1 + h) for name in X})
        for key, quantity in (DERIVATIVES | {"ds_dX": "entropy"}).items():
            found = getattr(state, key)[species]
            if key in ("dF_dX", "ds_dX") and not X[species]:
                assert (found == (np.inf if key == "ds_dX" else -np.inf)).all()
                continue
            f = getattr(moved, quantity) * (1 if quantity == "pressure" else 1 + h)
            expected = (4 * f[1] - 3 * f[0] - f[2]) / 2e-6
            # Rounding in f, at 1e-14, gives 1e-8. An absent species leaves a power such as h^(1/3) in the crystal's
            # small mixing correction, which a difference cannot take out.
            bound = 1e-3 if options.get("melting") == "unmatched" and not X[species] else 1e-6
            assert (np.abs(found - expected) <= bound * (np.abs(expected) + np.abs(f[0]))).all(), (species, key)


@pytest.mark.parametrize("trace", ["1e-12", "1e-30", "1e-60"])
def test_the_liquids_correction_keeps_its_digits_at_any_trace(trace):
    model, X = Model(), {"o16": 1, "fe56": float(trace), "h1": 2 * float(trace)}
    coupling = model.plasma_parameters(1e6, 3e7, X).coupling
    with mp.workdps(100):
        ions, per_nucleon = charged_species(f"o16:1 fe56:{trace} h1:{2 * float(trace)}")
        gamma_e = coupling / sum(x * mp.mpf(Z) ** (mp.mpf(5) / 3) for x, Z, _ in ions)
        expected = float(mixing.liquid_mixing(gamma_e, ions) * per_nucleon) * c.GAS_CONSTANT * 3e7
    assert model.shares(1e6, 3e7, X)["mixing_correction"].free_energy == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("stabilize", [False, True])
def test_a_pure_mixture_gives_the_limit_of_one_vanishing_trace(stabilize):
    trace = np.array([0, 1e-300, 1e-200, 1e-30, 1e-18])[:, None]
    state = Model(stabilize=stabilize).evaluate([1, 1e6, 1e6], [1e6, 1e6, 1e7], {"c12": 1, "fe56": trace})
    for slopes in (*state.dP_dX.values(), *state.de_dX.values()):
        np.testing.assert_allclose(slopes, np.broadcast_to(slopes[-1], slopes.shape), rtol=1e-11)


def test_nearly_pure_neutrons_are_an_ideal_gas():
    rho, T = np.logspace(-20, 12, 5)[:, None], np.logspace(3, 11, 4)
    state = Model("extended", radiation=False, pairs=False, stabilize=True).evaluate(rho, T, {"neut": 1, "h1": 1e-30})
    RT = c.GAS_CONSTANT * T + 0 * rho
    degeneracy = rho / c.ATOMIC_MASS * (c.PLANCK**2 / (2 * np.pi * c.ATOMIC_MASS * c.BOLTZMANN * T)) ** 1.5
    np.testing.assert_allclose([state.pressure / rho, state.dP_dX["neut"] / rho], [RT, RT], rtol=1e-12)
    np.testing.assert_allclose(state.dF_dX["neut"], RT * np.log(degeneracy), rtol=1e-12)
    # A proton brings an electron. Their coupling is under 1e-3 here.
    np.testing.assert_allclose(state.dP_dX["h1"] / rho, 2 * RT, rtol=1e-4)
    assert ((state.flags & Flag.DEGENERATE_NEUTRONS > 0) == (degeneracy > 1)).all()


def test_prot_is_pooled_with_h1():
    apart = Model().evaluate(1e4, [1e4, 1e7], {"h1": [[0.3], [0.5]], "prot": [[0.2], [0.0]], "he4": 0.5})
    pooled = Model().evaluate(1e4, [[1e4, 1e7]] * 2, {"h1": 0.5, "he4": 0.5})
    np.testing.assert_allclose(apart.entropy, pooled.entropy, rtol=1e-12)
    for name in ("h1", "prot"):
        np.testing.assert_allclose(apart.dF_dX[name], pooled.dF_dX["h1"], rtol=1e-12)


def test_two_hundred_species_need_no_sum_over_pairs(monkeypatch):
    symbols = "c n o f ne na mg al si p s cl ar k ca sc ti v cr mn fe co ni cu zn".split()  # noqa: SIM905
    X = {f"{symbol}{2 * Z + extra}": 1 / 200 for Z, symbol in enumerate(symbols, 6) for extra in range(8)}
    model, points = Model("extended", stabilize=True), (1e7, np.array([1e6, 1e9]))
    summed = sum(share.pressure for share in model.shares(*points, X).values())
    monkeypatch.setattr(phases.Mixture, "sum_over_pairs", None)
    monkeypatch.setattr("eostab.physics.varied_mixture.VariedMixture.sum_over_pairs", None)
    state = model.evaluate(*points, X)
    assert list(state.solid_fraction) == [1, 0]
    np.testing.assert_allclose(state.pressure, summed, rtol=1e-12)
    np.testing.assert_allclose(sum(state.dP_dX.values()) / 200, 1e7 * state.dP_drho, rtol=1e-12)


def test_ogatas_rule_is_refused_near_its_poles():
    with pytest.raises(InputError, match="Z = 2 and 26"):
        Model(melting="unmatched", solid_mixing="ogata").evaluate(1e6, 1e5, {"he4": 0.5, "fe56": 0.5})


def test_the_entropys_slope_is_what_those_of_e_and_F_leave():
    T = np.array([1e7, 1e9])
    state = Model("eostab2026").evaluate(1e7, T, {"fe56": 0.9, "he4": 0.05, "neut": 0.05, "c12": 0.0})
    for name in ("fe56", "he4", "neut"):  # T s is at least 1e-4 of e
        np.testing.assert_allclose(T * state.ds_dX[name], state.de_dX[name] - state.dF_dX[name], rtol=1e-10)
    assert (state.ds_dX["c12"] == np.inf).all()
