"""The physics against the same formulas in 80-digit arithmetic, and against other people's programs.

Each bound against the 80-digit data is at least five times what double precision costs. The differences from other
programs come from their constants and fits, and so are the same on every machine.
"""

import re

import comparisons
import numpy as np
import pytest
from support import outside_file

import eostab


def largest(errors):
    return {name: values.max() for name, values in errors.items()}


def assert_below(errors, limit):
    assert not {name: error for name, error in largest(errors).items() if not error < limit}


def test_electrons():
    errors = comparisons.reference_electron_errors()
    assert len(errors) == 7
    assert_below(errors, 1e-10)


def test_single_terms():
    errors = comparisons.reference_term_errors()
    assert len(errors) == 14
    assert_below(errors, 1e-9)


@pytest.mark.parametrize("name", ["states", "carbon_oxygen", "hydrogen_helium", "crystals"])
def test_whole_states(name):
    assert_below(comparisons.reference_state_errors(name), 1e-8)


def test_timmes_code():
    """Its older physical constants move these by up to 2e-5."""
    assert_below(comparisons.timmes_errors(), 4e-5)


def test_authors_code():
    """It fits the electron integrals, which moves P and e by up to 3e-4 and the rest by up to 1.2e-2."""
    errors = comparisons.authors_code_errors()
    assert_below(errors, 2e-2)
    assert_below({name: errors[name] for name in ("pressure", "energy")}, 5e-4)
    assert all(np.median(values) < 3e-5 for values in errors.values())


def test_pressure_along_mesas_white_dwarf():
    """MESA's Skye sums the same fits in the liquid, with other constants, ion masses and electron integrals."""
    folder = outside_file("models")
    star = eostab.read_profile(folder / "mesa_wd_M1P3.mod")
    expected = 10 ** np.genfromtxt(folder / "mesa_wd_profile6.data", skip_header=5, names=True)["logP"]
    composition = {name: star[name].values for name in star.data_vars if re.fullmatch(r"[a-z]+\d+", name)}
    state = eostab.Model("pc2022").evaluate(star.rho.values, star.T.values, composition)
    compared = (state.coupling >= 1) & (state.flags == 0)
    assert (len(composition), compared.sum() > 300) == (24, True)
    assert np.abs(state.pressure / expected - 1)[compared].max() < 2e-5
