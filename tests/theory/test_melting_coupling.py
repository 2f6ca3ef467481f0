import pickle

import numpy as np
import pytest
from scipy.optimize import brentq

import eostab
from eostab import theory
from eostab.theory.fits import fit


@pytest.mark.parametrize(("preset", "expected"), [("pc2000", 175.19), ("pc2010", 175.19), ("pc2022", 175.74)])
def test_classical_plasma(preset, expected):
    """To half of the last digit of values from a separate calculation."""
    assert theory.melting_coupling(preset=preset) == pytest.approx(expected, abs=0.005)


def test_classical_ions_without_screening_know_nothing_of_the_electrons():
    assert theory.melting_coupling(Z=26, x_r=0.1, screening=False) == pytest.approx(175.19, abs=0.005)


@pytest.mark.parametrize(("preset", "lattice"), [("pc2000", "bcc"), ("pc2010", "fcc"), ("pc2022", "bcc")])
def test_the_models_two_phases_have_equal_free_energies_there(preset, lattice):
    rho, oxygen = 1e7, {"o16": 1.0}
    liquid, crystal = (eostab.Model(preset, lattice, "unmatched", gamma_melt=value) for value in (1e6, 1))

    def difference(T):
        return liquid.evaluate(rho, T, oxygen).free_energy - crystal.evaluate(rho, T, oxygen).free_energy

    at_melting = liquid.plasma_parameters(rho, brentq(difference, 5e6, 1e7, rtol=1e-10), oxygen)
    found = theory.melting_coupling(Z=8, A=16, x_r=at_melting.x_r, preset=preset, lattice=lattice)
    assert found == pytest.approx(at_melting.coupling, rel=1e-8)  # a hundred times the tolerance of the two roots


def test_screening_shifts_the_root_as_the_latent_heat_demands():
    gap = fit("screening_solid_pc2000_bcc", 6, 1, 175.19).f - fit("screening_liquid", 6, 1, 175.19).f
    # This is first order: screening also changes the latent heat of 0.746 kT, by up to a tenth.
    assert np.log(theory.melting_coupling(Z=6, x_r=1) / 175.19) == pytest.approx(gap / 0.746, rel=0.2)


@pytest.mark.parametrize(
    ("arguments", "roots", "words"),
    [
        ({"Z": 6, "x_r": 0.1}, 0, "the crystal has the lower free energy throughout"),
        ({"search": (100, 150)}, 0, "the liquid has the lower free energy throughout"),
        ({"search": (10, 1e5)}, 3, "the phases swap at 49.976, 175.19, 2250.3"),
        ({"search": (1000, 1e5)}, 1, "the crystal is favoured at first"),
    ],
)
def test_no_single_root_is_reported(arguments, roots, words):
    with pytest.raises(theory.NoSingleRootError, match=words) as caught:
        theory.melting_coupling(**arguments)
    assert len(pickle.loads(pickle.dumps(caught.value)).roots) == roots
