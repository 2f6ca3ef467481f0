"""Automatic derivatives against mpmath's."""

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eostab.autodiff.excess import Excess
from eostab.autodiff.switches import ramp, step
from eostab.autodiff.taylor import HERMITE, Taylor, either, power_sum

FUNCTIONS = {
    "quotient": (lambda a: (2 - a) / (1 + a * a),) * 2,
    "power": (lambda a: a**-1.3,) * 2,
    "sqrt": (Taylor.sqrt, mp.sqrt),
    "exp": (Taylor.exp, mp.exp),
    "expm1": (Taylor.expm1, mp.expm1),
    "log": (Taylor.log, mp.log),
    "log1p": (Taylor.log1p, mp.log1p),
    "arctan": (Taylor.arctan, mp.atan),
    "arcsinh": (Taylor.arcsinh, mp.asinh),
    "tanh": (Taylor.tanh, mp.tanh),
    "power_sum": (lambda a: power_sum(a, {0: 2, -1: 3, 2.5: 1}), lambda a: 2 + 3 / a + a**2.5),
    "step": (step, lambda a: mp.exp(-1 / a)),
    "ramp": (ramp, lambda a: a * mp.exp(-1 / a)),
}


def variables(rho, T):
    return Taylor.exponential(rho, HERMITE, x=1), Taylor.exponential(T, HERMITE, y=1)


def exact_derivatives(function, rho, T):
    with mp.workdps(60):
        return [
            [float(mp.diff(lambda r, t: function(rho * mp.exp(r), T * mp.exp(t)), (0, 0), (i, j))) for j in range(3)]
            for i in range(3)
        ]


@pytest.mark.parametrize("name", FUNCTIONS)
@settings(max_examples=4)
@given(rho=st.floats(0.2, 2), T=st.floats(0.2, 2))
def test_nine_derivatives(name, rho, T):
    def argument(rho, T):
        return rho * T * T + rho / (1 + T)

    ours, theirs = FUNCTIONS[name]
    expected = exact_derivatives(lambda rho, T: theirs(argument(rho, T)), rho, T)
    np.testing.assert_allclose(ours(argument(*variables(rho, T))).derivatives(()), expected, rtol=1e-10, atol=1e-12)


def test_excess_keeps_a_thermal_part_below_rounding_error():
    def exact(rho, T):
        return mp.atan(mp.log1p(mp.sqrt((rho + T) * (2 - T) / (1 + T * T + rho))))

    rho, T = variables(0.7, 1e-25)
    t = Excess(0.0, T)
    found = ((t + rho) * (2 - t) / (1 + t * t + rho)).sqrt().log1p().arctan().excess
    expected = exact_derivatives(lambda rho, T: exact(rho, T) - exact(rho, 0), 0.7, 1e-25)
    np.testing.assert_allclose(found.derivatives(()), expected, rtol=1e-11)


def test_either_broadcasts_and_keeps_each_function_to_its_own_points():
    rho, T = variables(np.array([[1.0], [3.0]]), np.array([2.0, 4.0]))
    found = either(rho.value > T.value, lambda r, t: (r - t).sqrt(), lambda r, t: (t - r).sqrt(), rho, T)
    np.testing.assert_allclose(found.value, [[1, 3**0.5], [1, 1]])
    np.testing.assert_allclose(found.derivative(0, 1), [[1, 2 / 3**0.5], [-1, 2]])
