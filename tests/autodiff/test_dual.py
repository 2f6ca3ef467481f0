"""Dual numbers against the complex-step derivative, and their two limits at zero."""

import numpy as np
import pytest

from eostab.autodiff.dual import Dual, limiting_ratio, x_log_x

X, Y = np.array([0.3, 1.7]), np.array([0.9, 0.4])
BY_X, BY_Y = np.eye(2)[:, :, None]


@pytest.mark.parametrize(
    "formula",
    [
        lambda x, y: (2 - x) * y / (x + y) - 3 / y,
        lambda x, y: x**y + 2.0**x + (-y) ** 2,
        lambda x, y: np.sqrt(x) * np.exp(y) + np.expm1(x) * np.log(y) + np.log1p(x),
        lambda x, y: np.tanh(x) * np.arctan(y) + np.arcsinh(x * y),
        lambda x, y: np.where(x > y, x, 1.0) + np.maximum(x, y) ** 2 + np.minimum(x, 1.0),
    ],
)
def test_slopes_match_complex_steps(formula):
    found = formula(Dual(X, BY_X), Dual(Y, BY_Y))
    expected = [formula(X + 1e-30j, Y + 0j).imag / 1e-30, formula(X + 0j, Y + 1e-30j).imag / 1e-30]
    np.testing.assert_allclose(found.value, formula(X, Y), rtol=1e-13)
    np.testing.assert_allclose(found.slopes, expected, rtol=1e-13)


def test_an_unknown_function_is_an_error_and_drops_no_slope():
    with pytest.raises(TypeError):
        np.sin(Dual(X, BY_X))


def test_x_log_x_at_zero():
    found = x_log_x(Dual(np.array([0.0, np.e]), BY_X))
    np.testing.assert_allclose(found.value, [0, np.e])
    np.testing.assert_allclose(found.slopes, [[-np.inf, 2], [0, 0]])


def test_a_ratio_of_zeros_takes_its_limit_along_each_direction():
    x, y = Dual(np.zeros(1), BY_X), Dual(np.zeros(1), BY_Y)
    above = 2 * x + 3 * y
    # (2x + 3y)²/(x + 6y) is 4x along one axis, and 1.5y along the other.
    np.testing.assert_allclose((above * limiting_ratio(above, x + 6 * y, np.array([True]))).slopes, [[4], [1.5]])
