"""Crystals of mixtures in `eostab2026`, and melting over a band."""

import numpy as np
import pytest
from support import column, composition_columns, reference_rows

from eostab import Flag, InputError, Model
from eostab.constants import GAS_CONSTANT

NEW = Model("eostab2026")
CO = {"c12": 0.5, "o16": 0.5}
DIRTY_IRON = {"fe56": 0.9, "c12": 0.09, "he4": 0.01}


def test_melting_temperatures_of_the_reference():
    rows = reference_rows("crystals")
    found = NEW.melting_temperature(column(rows, "rho"), composition_columns(rows))
    np.testing.assert_allclose(found, column(rows, "melting_temperature"), rtol=1e-13)


@pytest.mark.parametrize("composition", ["c12", {"abar": 13.7, "zbar": 6.9}], ids=str)
def test_one_species_is_as_in_pc2022_with_relativistic_exchange(composition):
    T = NEW.melting_temperature(1e7, composition) * np.array([0.01, 0.5, 1, 1.001, 30])
    new, old = (m.evaluate(1e7, T, composition) for m in (NEW, Model(exchange_correlation="relativistic")))
    for name in ("pressure", "energy", "entropy", "cv", "latent_heat", "solid_fraction"):
        np.testing.assert_allclose(getattr(new, name), getattr(old, name), rtol=1e-12)


def test_a_trace_of_hydrogen_in_a_uranium_crystal_has_its_liquids_heat_capacity():
    """Its Γ is under 0.1, so it is nearly an ideal gas. The crystal's fits alone would give it 1e9 k."""
    T = 0.9 * NEW.melting_temperature(1e9, "u238")
    shares = NEW.shares(1e9, T, {"u238": 1 - 1e-9, "h1": 1e-9})
    assert shares["ideal_ions"].cv == pytest.approx(1.5e-9 * GAS_CONSTANT, rel=1e-9)
    assert shares["anharmonic"].cv == pytest.approx(NEW.shares(1e9, T, "u238")["anharmonic"].cv, rel=1e-5)


def across_band(model, rho, composition, nodes):
    return model.melting_temperature(rho, composition) * (1 + model.options.melting_width * np.asarray(nodes))


# The last three need the guard's repair of the latent heat, its cap on the binding, and its fade.
BANDS = [
    ({"preset": "eostab2026"}, 1e7, CO),
    ({"preset": "eostab2026", "stabilize": True}, 1e7, {"he4": 0.2, "c12": 0.8}),
    ({"preset": "eostab2026", "stabilize": True}, 3.0, DIRTY_IRON),
    ({"stabilize": True}, 1e9, DIRTY_IRON),
]


@pytest.mark.parametrize(("options", "rho", "composition"), BANDS, ids=str)
def test_the_band_holds_the_latent_heat_and_changes_nothing_outside(options, rho, composition):
    sharp, band = Model(**options), Model(**options, melting_width=0.05)
    ends = across_band(band, rho, composition, [-1.001, -1, 1, 1.001])
    outside, expected = band.evaluate(rho, ends, composition), sharp.evaluate(rho, ends, composition)
    for name in ("pressure", "energy", "entropy", "cv", "dP_drho", "latent_heat", "solid_fraction"):
        np.testing.assert_allclose(getattr(outside, name), getattr(expected, name), rtol=1e-11, atol=1e-30)

    # Gauss's rule on each half, since c_V has a small step at the middle. Any jump in e or s would be missed.
    nodes, weights = np.polynomial.legendre.leggauss(16)
    T = across_band(band, rho, composition, np.concatenate([nodes - 1, nodes + 1]) / 2)
    inside = band.evaluate(rho, T, composition)
    dT = np.tile(weights, 2) * (ends[2] - ends[1]) / 4
    assert inside.cv @ dT == pytest.approx(np.diff(expected.energy)[1], rel=1e-8)
    assert inside.cv / T @ dT == pytest.approx(np.diff(expected.entropy)[1], rel=1e-8)
    assert inside.dP_dT @ dT == pytest.approx(np.diff(expected.pressure)[1], rel=1e-7)
    same_flag = (inside.flags & Flag.STABILIZED) == (expected.flags[0] & Flag.STABILIZED)
    assert same_flag.all()


def test_the_band_has_its_stated_shape():
    sharp, band = NEW, Model("eostab2026", melting_width=0.1)
    u = np.array([-0.9, -0.3, 0.2, 0.7])
    T = across_band(band, 1e7, CO, u)
    found, plain = band.evaluate(1e7, T, CO), sharp.evaluate(1e7, T, CO)
    B = 5 / 32 - np.abs(u) / 2 + 15 / 16 * (u**2 / 2 - u**4 / 6 + u**6 / 30)
    # The difference is 1e-8 of F at the least, so rounding takes half of its digits.
    np.testing.assert_allclose(found.free_energy - plain.free_energy, -plain.latent_heat * 0.1 * B, rtol=1e-5)
    np.testing.assert_allclose(found.solid_fraction, 1 / 2 - 15 / 16 * (u - 2 * u**3 / 3 + u**5 / 5), rtol=1e-10)


@pytest.mark.parametrize(("options", "rho", "composition"), BANDS[:3], ids=str)
def test_derivatives_by_composition_follow_the_band(options, rho, composition):
    band = Model(**options, melting_width=0.05)
    T = across_band(band, rho, composition, [-0.5, 0.4])
    first, second = list(composition)[:2]
    step = 1e-6 * np.array([[-1], [1]])
    moved = band.evaluate(rho, T, composition | {first: composition[first] + step, second: composition[second] - step})
    state = band.evaluate(rho, T, composition)
    # Rounding leaves 1e-10 of the whole energy in a difference, and the slope is about 1e-2 of that energy.
    for name, slopes in (("energy", state.de_dX), ("pressure", state.dP_dX), ("free_energy", state.dF_dX)):
        np.testing.assert_allclose(
            slopes[first] - slopes[second], np.diff(getattr(moved, name), axis=0)[0] / 2e-6, 1e-5
        )


@pytest.mark.parametrize("pair", [("rho", "energy"), ("rho", "entropy"), ("T", "pressure"), ("pressure", "entropy")])
def test_inversions_pass_through_the_band(pair):
    band = Model("eostab2026", melting_width=0.02)
    state = band.evaluate(1e6, across_band(band, 1e6, CO, [-1, -0.5, 0, 1e-9, 0.8]), CO)
    found = band.invert(CO, **{name: getattr(state, name) for name in pair})
    # The heat is 1e-3 of e, and the band is 2e-2 of T wide.
    np.testing.assert_allclose([found.rho, found.T], [state.rho, state.T], rtol=1e-9)
    np.testing.assert_allclose(found.solid_fraction, state.solid_fraction, atol=1e-7)


def test_a_band_needs_a_continuous_free_energy():
    with pytest.raises(InputError, match="melting_width needs melting 'continuous'"):
        Model(melting="unmatched", melting_width=0.1)
    with pytest.raises(InputError, match=r"melting_width must be a number from 0 to 0\.5"):
        Model(melting_width=1)
    assert Model(melting="none", melting_width=0.1).options == Model(melting="none").options
