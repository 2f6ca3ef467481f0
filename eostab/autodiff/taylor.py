"""Automatic differentiation by truncated Taylor series in two variables, normally ln ρ and ln T.

A series keeps only the coefficients that are present, each a NumPy array or a number. A function of density alone
therefore costs three coefficients and not nine, and arrays over density, temperature and composition broadcast.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from math import factorial
from typing import Any, NamedTuple

import numpy as np

from eostab.autodiff.dual import Dual

# The coefficient of δx^i δy^j has the key i·_STRIDE + j, so that keys add when terms multiply.
_STRIDE = 16


class Order(NamedTuple):
    """The highest power kept of the first variable, of the second, and of both together."""

    x: int
    y: int
    total: int


VALUE = Order(0, 0, 0)
SECOND = Order(2, 2, 2)  # enough for a State
HERMITE = Order(2, 2, 4)  # the nine numbers of a biquintic node


@cache
def _kept(order: Order) -> dict[int, int]:
    """The degree of each key that an order keeps, with the keys ascending."""
    return {i * _STRIDE + j: i + j for i in range(order.x + 1) for j in range(order.y + 1) if i + j <= order.total}


@cache
def _recurrence(order: Order, driving: frozenset[int], seeds: frozenset[int]) -> list[tuple[int, list[int]]]:
    """For y_k = seed_k + Σ a_j y_(k−j) over j > 0: each key k > 0 that arises, with the j that contribute."""
    reached = {0}
    plan = []
    for key in list(_kept(order))[1:]:
        inner = [j for j in sorted(driving) if j and key - j in reached]
        if inner or key in seeds:
            reached.add(key)
            plan.append((key, inner))
    return plan


class Taylor:
    """A value with its derivatives. Arithmetic and the functions below carry the derivatives along."""

    __slots__ = ("order", "terms")
    __array_ufunc__ = None  # so that array * Taylor comes here

    def __init__(self, terms: dict[int, Any], order: Order) -> None:
        self.terms = terms
        self.order = order

    @classmethod
    def from_powers(cls, coefficients: dict[tuple[int, int], Any], order: Order) -> Taylor:
        """The series with these coefficients of δx^i δy^j, less those that the order drops."""
        keyed = {i * _STRIDE + j: value for (i, j), value in coefficients.items()}
        return cls({key: value for key, value in keyed.items() if key in _kept(order)}, order)

    @classmethod
    def exponential(cls, value: Any, order: Order, x: float = 0, y: float = 0) -> Taylor:
        """value · exp(x δx + y δy), which for logarithmic variables is the power law ρ^x T^y."""
        powers = [divmod(key, _STRIDE) for key in _kept(order)]
        factors = {(i, j): x**i * y**j / (factorial(i) * factorial(j)) for i, j in powers}
        return cls.from_powers({ij: value if c == 1 else value * c for ij, c in factors.items() if c}, order)

    @property
    def value(self) -> Any:
        return self.terms[0]

    def derivative(self, i: int, j: int) -> Any:
        """The value of ∂^(i+j)/∂x^i ∂y^j."""
        scale = factorial(i) * factorial(j)
        coefficient = self.terms.get(i * _STRIDE + j, 0.0)
        return coefficient if scale == 1 else coefficient * scale

    def derivatives(self, shape: tuple[int, ...]) -> np.ndarray:
        """The derivatives up to (2, 2), as an array of shape (*shape, 3, 3)."""
        table = np.empty((*shape, 3, 3))
        for i, j in np.ndindex(3, 3):
            table[..., i, j] = self.derivative(i, j)
        return table

    def d_dx(self) -> Taylor:
        """The series of ∂/∂x. Its highest powers are incomplete."""
        lowered = {key - _STRIDE: c * (key // _STRIDE) for key, c in self.terms.items() if key >= _STRIDE}
        return Taylor({0: 0.0} | lowered, self.order)

    def d_dy(self) -> Taylor:
        """The series of ∂/∂y. Its highest powers are incomplete."""
        lowered = {key - 1: c * (key % _STRIDE) for key, c in self.terms.items() if key % _STRIDE}
        return Taylor({0: 0.0} | lowered, self.order)

    def x_coefficient(self, i: int, order: Order) -> Taylor:
        """The series in y that multiplies δx^i."""
        row = {(0, key % _STRIDE): c for key, c in self.terms.items() if key // _STRIDE == i}
        return Taylor.from_powers({(0, 0): 0.0} | row, order)

    def y_coefficient(self, j: int, order: Order) -> Taylor:
        """The series in x that multiplies δy^j."""
        column = {(key // _STRIDE, 0): c for key, c in self.terms.items() if key % _STRIDE == j}
        return Taylor.from_powers({(0, 0): 0.0} | column, order)

    def truncated(self, order: Order) -> Taylor:
        return Taylor({key: c for key, c in self.terms.items() if key in _kept(order)}, order)

    def map(self, linear: Callable[[Any], Any]) -> Taylor:
        """A linear operation, such as a sum or a selection of points, applied to every coefficient."""
        return Taylor({key: linear(c) for key, c in self.terms.items()}, self.order)

    def __neg__(self) -> Taylor:
        return Taylor({key: -c for key, c in self.terms.items()}, self.order)

    def __add__(self, other: Any) -> Taylor:
        terms = self.terms.copy()
        if isinstance(other, Taylor):
            for key, c in other.terms.items():
                terms[key] = terms[key] + c if key in terms else c
        else:
            terms[0] = terms[0] + other
        return Taylor(terms, self.order)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Taylor:
        terms = self.terms.copy()
        if isinstance(other, Taylor):
            for key, c in other.terms.items():
                terms[key] = terms[key] - c if key in terms else -c
        else:
            terms[0] = terms[0] - other
        return Taylor(terms, self.order)

    def __rsub__(self, other: Any) -> Taylor:
        return -self + other

    def __mul__(self, other: Any) -> Taylor:
        if not isinstance(other, Taylor):
            return Taylor({key: c * other for key, c in self.terms.items()}, self.order)
        kept = _kept(self.order)
        terms: dict[int, Any] = {}
        for i, a in self.terms.items():
            for j, b in other.terms.items():
                if (key := i + j) in kept:
                    terms[key] = terms[key] + a * b if key in terms else a * b
        return Taylor(terms, self.order)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Taylor:
        if not isinstance(other, Taylor):
            return self * (1 / other)
        a, b = self.terms, other.terms
        inverse = 1 / b[0]
        quotient = {0: a[0] * inverse}
        for key, inner in _recurrence(self.order, frozenset(b), frozenset(a)):
            rest = a.get(key, 0.0)
            for j in inner:
                rest = rest - b[j] * quotient[key - j]
            quotient[key] = rest * inverse
        return Taylor(quotient, self.order)

    def __rtruediv__(self, other: Any) -> Taylor:
        return Taylor({0: other}, self.order) / self

    def __pow__(self, exponent: Any) -> Taylor:
        if isinstance(exponent, int) and exponent == 2:
            return self * self
        return self._power(exponent, self.value**exponent)

    def sqrt(self) -> Taylor:
        return self._power(0.5, np.sqrt(self.value))

    def exp(self) -> Taylor:
        return self._grown(np.exp(self.value), self.terms, lambda inner, whole: inner / whole)

    def expm1(self) -> Taylor:
        return Taylor(self.exp().terms | {0: np.expm1(self.value)}, self.order)

    def log(self) -> Taylor:
        return self._integral(np.log(self.value), self)

    def log1p(self) -> Taylor:
        return self._integral(np.log1p(self.value), 1 + self)

    def arctan(self) -> Taylor:
        return self._integral(np.arctan(self.value), 1 + self * self)

    def arcsinh(self) -> Taylor:
        return self._integral(np.arcsinh(self.value), (1 + self * self).sqrt())

    def tanh(self) -> Taylor:
        """For positive arguments, which may be huge."""
        decay = (-2 * self).expm1()
        return decay / (-2 - decay)

    # The functions follow from their differential equations, with the operator D that multiplies each coefficient
    # by its degree (Griewank & Walther's recurrences). Each costs about one multiplication.

    def _power(self, exponent: Any, value: Any) -> Taylor:
        """a D(y) = exponent · y D(a)."""
        inverse = 1 / self.value
        relative = {key: c * inverse for key, c in self.terms.items() if key}
        return self._grown(value, relative, lambda inner, whole: (exponent + 1) * inner / whole - 1)

    def _grown(self, value: Any, driver: dict[int, Any], weight: Callable[[int, int], Any]) -> Taylor:
        """y_k = Σ weight(degree of j, degree of k) driver_j y_(k−j)."""
        degree = _kept(self.order)
        result = {0: value}
        for key, inner in _recurrence(self.order, frozenset(driver), frozenset()):
            for j in inner:
                part = driver[j] * result[key - j]
                factor = weight(degree[j], degree[key])
                if not (isinstance(factor, float) and factor == 1):
                    part = part * factor
                result[key] = result[key] + part if key in result else part
        return Taylor(result, self.order)

    def _integral(self, value: Any, denominator: Taylor) -> Taylor:
        """denominator · D(y) = D(a)."""
        degree = _kept(self.order)
        a, b = self.terms, denominator.terms
        inverse = 1 / b[0]
        result = {0: value}
        for key, inner in _recurrence(self.order, frozenset(b), frozenset(a)):
            rest = a.get(key, 0.0)
            for j in inner:
                if j != key:
                    rest = rest - b[j] * result[key - j] * (degree[key - j] / degree[key])
            result[key] = rest * inverse
        return Taylor(result, self.order)


def polynomial(x: Any, coefficients: Sequence[Any]) -> Any:
    """Σ coefficients[k] x^k, by Horner's rule."""
    total = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = x * total + coefficient
    return total


def power_sum(x: Taylor, coefficients: dict[float, float]) -> Taylor:
    """Σ coefficients[p] x^p for a positive x, in one composition: cheaper than Horner's rule on a long sum."""
    powers = {p: c * x.value**p for p, c in coefficients.items()}
    step = Taylor({key: c / x.value for key, c in x.terms.items() if key}, x.order)
    total = Taylor({0: sum(powers.values())}, x.order)
    step_power = step
    k = 0
    while step_power.terms:
        powers = {p: term * ((p - k) / (k + 1)) for p, term in powers.items() if p != k}
        total = total + step_power * sum(powers.values())
        step_power = step_power * step
        k += 1
    return total


def where(condition: Any, chosen: Taylor, otherwise: Taylor | float) -> Taylor:
    """Choose point by point."""
    a = chosen.terms
    b = otherwise.terms if isinstance(otherwise, Taylor) else {0: otherwise}
    return Taylor({key: np.where(condition, a.get(key, 0.0), b.get(key, 0.0)) for key in a | b}, chosen.order)


def by_case(case: Any, function: Callable[..., Taylor], *arguments: Taylor) -> Taylor:
    """`function(case, *arguments)` for each value in the array `case`, on the points that have that value."""
    case = np.asarray(case)
    if (case == case.flat[0]).all():
        return function(case.flat[0], *arguments)

    shape = np.broadcast_shapes(case.shape, *(np.shape(c) for a in arguments for c in a.terms.values()))

    def flat(values: Any) -> np.ndarray:
        return values if len(shape) == 1 and np.shape(values) == shape else np.broadcast_to(values, shape).ravel()

    cases = flat(case)
    flat_arguments = [argument.map(flat) for argument in arguments]
    terms: dict[int, np.ndarray] = {}
    for label in np.unique(cases):
        points = np.flatnonzero(cases == label)
        part = function(label, *(a.map(lambda c, points=points: c[points]) for a in flat_arguments))  # type: ignore[misc]
        for key, c in part.terms.items():
            if key not in terms:
                terms[key] = np.zeros(cases.size)
            terms[key][points] = c
    return Taylor({key: c.reshape(shape) for key, c in terms.items()}, part.order)


def either(
    condition: Any, if_true: Callable[..., Taylor], if_false: Callable[..., Taylor], *arguments: Taylor
) -> Taylor:
    """Like `where`, but each function sees only its own points."""
    if any(isinstance(c, Dual) for argument in arguments for c in argument.terms.values()):
        # A Dual cannot be indexed, so both functions run on every point, and `where` drops the unwanted results.
        with np.errstate(all="ignore"):
            return where(condition, if_true(*arguments), if_false(*arguments))
    return by_case(condition, lambda chosen, *own: (if_true if chosen else if_false)(*own), *arguments)
