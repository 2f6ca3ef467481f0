"""The physics against MESA and the Helmholtz EOS, and against the reference data that have composition derivatives."""

import comparisons
import numpy as np
import pytest
from stellar_comparisons import castro_pressure, helmholtz_differences, mesa_pressure

# Exchange lowers the pressure of relativistic electrons by α/π in the default preset, and raises it by α/2π in
# `extended`. The Helmholtz EOS has neither.
EXCHANGE = 7.297e-3 / np.pi


@pytest.mark.parametrize("name", ["network", "ogata_crystals"])
def test_states_and_composition_derivatives(name):
    errors = comparisons.reference_state_errors(name)
    assert {"dF_dX", "dP_dX", "de_dX"} < set(errors)
    assert not {key: values.max() for key, values in errors.items() if not values.max() < 1e-8}


def test_mesas_white_dwarf():
    differences = mesa_pressure("pc2022")
    assert min(map(len, differences.values())) > 100
    # MESA has the same fits, but interpolates its electrons in a table with older constants, good to about 1e-5.
    assert np.abs(differences["interior"]).max() < 1e-4
    # A hydrogen mass of 1 in place of 1.008 adds 0.65% to this gas. MESA also has other physics there.
    assert 0.005 < np.median(differences["envelope"]) < 0.02


def test_castros_white_dwarf_differs_by_the_exchange_term():
    """Its electrons are only partly relativistic, which lowers both figures by up to the same amount again."""
    assert -2 * EXCHANGE < np.median(castro_pressure("pc2022")) < -EXCHANGE
    assert 0 < np.median(castro_pressure("extended")) < EXCHANGE


def test_the_helmholtz_eos_agrees_where_the_plasma_is_nearly_ideal():
    """Coulomb terms are below Γ^(3/2) = 1e-3 there, and the two codes differ in them."""
    coupling, differences = helmholtz_differences("pc2022")
    assert (coupling < 0.01).sum() > 500
    for name, values in differences.items():
        assert np.abs(values[coupling < 0.01]).max() < 1e-3, name
