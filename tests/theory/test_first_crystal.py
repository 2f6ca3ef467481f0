"""The first crystal from a liquid of three or more species, and whether it floats."""

import numpy as np
import pytest
import simulated_freezing as simulated
from oracle.states import state
from two_phases import chemical_potentials

from eostab import InputError, theory

pytestmark = pytest.mark.filterwarnings("error::eostab.theory.FitRangeWarning")


def with_neon(oxygen, neon):
    return {"c12": 1 - oxygen - neon, "o16": oxygen, "ne22": neon}


@pytest.mark.parametrize(
    "liquid", [with_neon(0.5, 0.03), {"c12": 0.02, "o16": 0.55, "ne20": 0.3, "na23": 0.07, "mg24": 0.06}]
)
def test_every_chemical_potential_is_equal(liquid):
    found = theory.first_crystal(liquid, rho_ye=1e8)
    assert sum(found.composition.values()) == pytest.approx(1)
    molten = chemical_potentials(1e8, found.temperature, liquid, "liquid")
    # Ten times what the solver accepts.
    np.testing.assert_allclose(
        chemical_potentials(1e8, found.temperature, found.composition, "solid"), molten, rtol=0, atol=1e-6
    )


@pytest.mark.parametrize("neon", [0, 1e-9, np.array([[0], [1e-9]])])
def test_without_the_third_species_it_is_the_binary_diagram(neon):
    X = np.array([0.1, 0.5, 0.9])
    found, diagram = theory.first_crystal(with_neon(X, neon), 1e7), theory.phase_diagram("c12", "o16", 1e7)
    assert np.abs(found.composition["o16"] - diagram.solid(X)).max() < 1e-6
    assert np.abs(found.temperature / diagram.temperature(X) - 1).max() < 1e-6
    assert (found.composition["ne22"] <= neon).all()
    assert not found.outside_fits.any()


def test_one_species_freezes_at_its_melting_coupling():
    found = theory.first_crystal({"o16": 1, "h1": 0}, [1e7, 1e9])
    assert found.composition["h1"].tolist() == [0, 0]
    expected = [theory.phase_diagram("o16", "ne20", rho).temperature(0) for rho in (1e7, 1e9)]
    np.testing.assert_allclose(found.temperature, expected, rtol=1e-7)


def test_the_crystal_has_the_liquids_pressure_at_the_stated_density():
    liquid = with_neon(0.4, 0.03)
    found = theory.first_crystal(liquid, 1e7)
    options = {"melting": "unmatched", "solid_mixing": "ogata"}
    molten = state(1e7, found.temperature, liquid, "liquid", **options)
    solid = state(1e7 * (1 + found.density_contrast), found.temperature, found.composition, "solid", **options)
    # The contrast is 1e-3, and the one step that finds it errs by less than its square.
    assert float(solid["pressure"] / molten["pressure"]) == pytest.approx(1, abs=1e-6)
    assert found.floats


def test_carbon_oxygen_and_neon_against_the_simulations():
    found = theory.first_crystal(with_neon(simulated.OXYGEN, simulated.NEON), 1e7)
    # The bound for two species, and half of the liquid's neon. The agreement for neon is only rough.
    np.testing.assert_allclose(found.composition["o16"], simulated.CRYSTAL_OXYGEN, atol=0.03)
    np.testing.assert_allclose(found.composition["ne22"], simulated.CRYSTAL_NEON, atol=0.01)
    assert (found.composition["ne22"] < simulated.NEON).all()
    clear = np.abs(simulated.NEON_TO_FLOAT - simulated.NEON) > 0.005
    assert found.floats[clear].tolist() == (simulated.NEON_TO_FLOAT < simulated.NEON)[clear].tolist()


def test_neon_20_has_no_extra_neutrons_to_make_the_crystal_float():
    assert not theory.first_crystal({"c12": 0.47, "o16": 0.5, "ne20": 0.03}, 1e7).floats


def test_a_nearly_vertical_liquidus_is_found():
    """Newton's method alone fails here. The fits do not hold, but the crystal must still form from the liquid."""
    options = {"rho_ye": 6.8242e9, "preset": "extended", "lattice": "fcc", "solid_mixing": "pc2010"}
    neon = 0.396855 + np.array([-0.002, 0, 0.002])
    with pytest.warns(theory.FitRangeWarning):
        found = theory.first_crystal({"ne20": neon, "li7": 1 - neon}, **options)
    assert (np.diff(found.temperature) > 0).all()


def test_liquids_outside_the_fits_are_marked_one_by_one():
    with pytest.warns(theory.FitRangeWarning, match=r"no freezing point.*\(1 of 3 liquids\).*he4 has a coupling"):
        found = theory.first_crystal({"he4": [1, 0.1, 0], "c12": [0, 0.9, 1]}, 1e10)
    assert found.outside_fits.tolist() == [True, True, False]
    assert np.isnan([found.temperature[0], found.density_contrast[0], found.composition["c12"][0]]).all()
    assert np.isfinite(found.temperature[1:]).all()


def test_no_liquids_give_no_crystals():
    assert theory.first_crystal({"c12": [], "o16": []}, 1e7).temperature.shape == (0,)
    assert theory.first_crystal(with_neon(0.5, 0.02), []).floats.shape == (0,)


@pytest.mark.parametrize(
    ("liquid", "rho", "words"),
    [
        ({"c12": 0.5, "o16": 0.4}, 1e7, "sum to 1"),
        ({"c12": 0.5, "neut": 0.5}, 1e7, "neutrons"),
        (dict.fromkeys(["c12", "c13", "n14", "o16", "o18", "ne20", "ne22", "mg24"], 0.125), 1e7, "at most 6"),
        (with_neon(np.array([0.3, 0.4]), 0.02), [1e7, 1e8, 1e9], "do not broadcast"),
        (with_neon(0.5, 0.02), None, "either rho or rho_ye"),
    ],
)
def test_bad_liquids_are_refused(liquid, rho, words):
    with pytest.raises(InputError, match=words):
        theory.first_crystal(liquid, rho)
