"""First derivatives in many directions at once, by dual numbers.

A `Dual` stands in for an array in NumPy formulas, and may be a coefficient of a `Taylor` series. That is how the
derivatives by composition ride along with those in density and temperature.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

# For each function, its derivative by each argument, given the result f and the arguments a and b.
_PARTIALS: dict[np.ufunc, tuple[Callable[..., Any], ...]] = {
    np.negative: (lambda f, a: -1.0,),
    np.add: (lambda f, a, b: 1.0, lambda f, a, b: 1.0),
    np.subtract: (lambda f, a, b: 1.0, lambda f, a, b: -1.0),
    np.multiply: (lambda f, a, b: b, lambda f, a, b: a),
    np.true_divide: (lambda f, a, b: 1 / b, lambda f, a, b: -f / b),
    np.power: (lambda f, a, b: b * np.power(a, b - 1.0), lambda f, a, b: f * np.log(a)),
    np.maximum: (lambda f, a, b: 1.0 * (a >= b), lambda f, a, b: 1.0 * (a < b)),
    np.minimum: (lambda f, a, b: 1.0 * (a <= b), lambda f, a, b: 1.0 * (a > b)),
    np.sqrt: (lambda f, a: 0.5 / f,),
    np.cbrt: (lambda f, a: f / (3 * a),),
    np.exp: (lambda f, a: f,),
    np.expm1: (lambda f, a: np.exp(a),),
    np.log: (lambda f, a: 1 / a,),
    np.log1p: (lambda f, a: 1 / (1 + a),),
    np.tanh: (lambda f, a: 1 - f**2,),
    np.arctan: (lambda f, a: 1 / (1 + a**2),),
    np.arcsinh: (lambda f, a: 1 / np.hypot(1, a),),
}
# These are constant between their jumps, and give plain arrays.
_STEPWISE = (np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal, np.rint)


class Dual(NDArrayOperatorsMixin):
    """A value with its slopes. The first axis of `slopes` counts the directions, and the rest match the value.

    Examples
    --------
    >>> x = Dual(3.0, np.array([1.0, 0.0]))
    >>> y = Dual(4.0, np.array([0.0, 1.0]))
    >>> np.sqrt(x * x + y * y).slopes
    array([0.6, 0.8])
    """

    __slots__ = ("slopes", "value")

    def __init__(self, value: Any, slopes: Any) -> None:
        self.value = value
        self.slopes = slopes

    def __array_ufunc__(self, function: np.ufunc, method: str, *arguments: Any, **keywords: Any) -> Any:
        if method != "__call__" or keywords or not (function in _PARTIALS or function in _STEPWISE):
            return NotImplemented
        values = [value_of(argument) for argument in arguments]
        result = function(*values)
        if function in _STEPWISE:
            return result
        slopes = None
        for argument, partial in zip(arguments, _PARTIALS[function], strict=True):
            if isinstance(argument, Dual):
                factor = partial(result, *values)
                part = argument.slopes if isinstance(factor, float) and factor == 1 else argument.slopes * factor
                slopes = part if slopes is None else slopes + part
        return Dual(result, slopes)

    def __array_function__(self, function: Any, types: Any, arguments: tuple[Any, ...], keywords: Any) -> Any:
        if function is not np.where:
            return NotImplemented
        condition, *choices = arguments
        return Dual(np.where(condition, *map(value_of, choices)), np.where(condition, *map(slopes_of, choices)))


def value_of(number: Any) -> Any:
    """The value of a Dual, or a plain number itself."""
    return number.value if isinstance(number, Dual) else number


def slopes_of(number: Any) -> Any:
    """The slopes of a Dual, or 0 for a plain number."""
    return number.slopes if isinstance(number, Dual) else 0.0


def x_log_x(x: Any) -> Any:
    """x ln x for x ≥ 0. At x = 0 it is 0, and its slope is −∞ in each direction in which x grows."""
    value = value_of(x)
    logarithm = np.log(np.where(value > 0, value, 1.0))
    if not isinstance(x, Dual):
        return value * logarithm
    return Dual(value * logarithm, np.where((value == 0) & (x.slopes > 0), -np.inf, x.slopes * (logarithm + 1)))


def limiting_ratio(above: Any, below: Any, vanishing: Any) -> Any:
    """above/below, for a ratio that is then multiplied by something that is zero wherever `vanishing` holds.

    There both are zero, so the ratio is its limit along each direction, by l'Hôpital's rule. Its value then has an
    axis of directions, and the product's slopes come out as one-sided directional derivatives.
    """
    ratio = above / np.where(vanishing, 1.0, below)
    if not (isinstance(below, Dual) and np.any(vanishing)):
        return ratio
    return np.where(vanishing, slopes_of(above) / np.where(below.slopes != 0, below.slopes, np.inf), ratio)
