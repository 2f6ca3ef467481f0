import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eostab.constants import FINE_STRUCTURE
from eostab.theory import susceptibility

# Near y = 2 the closed form's terms are thousands of times their sum, and each has a few roundings of 1e-16.
TOLERANCE = 2e-11


@mp.workdps(400)
def jancovici(y, x):
    """The published form, with enough digits to outlast its cancellations."""
    y, x = mp.mpf(y) + (mp.mpf(10) ** -100 if y == 1 else 0), mp.mpf(x)
    gamma, w = mp.sqrt(1 + x**2), mp.sqrt(1 + x**2 * y**2)
    bracket = (
        mp.mpf(2) / 3
        - 2 * y**2 * x / (3 * gamma) * mp.asinh(x)
        + (gamma**2 - 3 * x**2 * y**2) / (6 * y * x**2) * mp.log(abs((1 + y) / (1 - y)))
        + (2 * y**2 * x**2 - 1) / (6 * y * x**2) * w / gamma * mp.log(abs((y * gamma + w) / (y * gamma - w)))
    )
    return float(FINE_STRUCTURE / mp.pi * gamma / x / y**2 * bracket)


@pytest.mark.parametrize("x", [1e-12, 1e-6, 0.01, 0.5, 1.0, 1.001, 3.0, 1e3, 1e12])
def test_matches_the_published_form_where_that_cancels(x):
    near_one = [1 - 1e-6, np.nextafter(1, 0), 1.0, np.nextafter(1, 2), 1 + 1e-6]
    y = np.array([1e-60, 1e-9, 1e-3, 0.5, *near_one, 1.9, np.nextafter(2, 0), 2.0, 30, 1e5, 1e12, 1e60])
    np.testing.assert_allclose(susceptibility(y, x), [jancovici(value, x) for value in y], rtol=TOLERANCE)


@given(st.floats(-4, 4), st.floats(-5, 4))
def test_matches_the_published_form_anywhere(log_y, log_x):
    y, x = 10**log_y, 10**log_x
    assert susceptibility(y, x) == pytest.approx(jancovici(y, x), rel=TOLERANCE, abs=0)


def test_slow_electrons_give_lindhards_function():
    x, y = 1e-7, np.array([0.01, 0.5, 0.99, 1.5, 5])
    lindhard = 0.5 + (1 - y**2) / (4 * y) * np.log(np.abs((1 + y) / (1 - y)))
    np.testing.assert_allclose(susceptibility(y, x), FINE_STRUCTURE / (np.pi * x * y**2) * lindhard, rtol=TOLERANCE)


def test_long_waves_give_thomas_fermi_screening():
    x, y = np.array([0.01, 1, 100]), 1e-7
    k_tf_over_k_f_squared = 4 * FINE_STRUCTURE / np.pi * np.sqrt(1 + x**2) / x
    np.testing.assert_allclose(susceptibility(y, x) * (2 * y) ** 2, k_tf_over_k_f_squared, rtol=TOLERANCE)
