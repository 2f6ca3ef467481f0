"""The dimensionless parameters in which the terms are written, as series in ln ρ and ln T.

They are those of Potekhin & Chabrier (2000), Eqs. (1) to (4).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from math import pi, sqrt
from typing import Any

import numpy as np

from eostab import constants
from eostab.autodiff.cold_thermal import ColdThermal, Terms, added
from eostab.autodiff.dual import Dual, slopes_of, value_of
from eostab.autodiff.taylor import Order, Taylor
from eostab.composition.mixture import Mixture, Weighting

REST_TEMPERATURE = constants.ELECTRON_REST_ENERGY / constants.BOLTZMANN  # m_e c²/k, K

FERMI_RADIUS = (9 * pi / 4) ** (1 / 3)  # k_F a_e
_HARTREE_TEMPERATURE = constants.FINE_STRUCTURE**2 * REST_TEMPERATURE  # e²/(k a₀), K
_RS_AT_UNIT_DENSITY = (3 * constants.ATOMIC_MASS / (4 * pi)) ** (1 / 3) / constants.BOHR_RADIUS
# With few points, many species are evaluated in one array of up to this size, to spare Python's overhead.
_IONS_TIMES_POINTS = 8000


def electron_coulomb_temperature(rho_ye: Any) -> Any:
    """Γ_e T = e²/(k a_e) in kelvin, for ρY_e in g/cm³."""
    return np.cbrt(rho_ye) * (_HARTREE_TEMPERATURE / _RS_AT_UNIT_DENSITY)


def density_at(r_s: Any) -> Any:
    """ρY_e in g/cm³."""
    return (_RS_AT_UNIT_DENSITY / r_s) ** 3


class Plasma:
    """The net electrons' density and the temperature. Each parameter is computed when a term first asks for it."""

    def __init__(self, rho_ye: Any, T: Any, order: Order, T_slope: float = 0) -> None:
        """With `T_slope`, a step in ln ρ also moves ln T by that much, as it does along the melting line."""
        self.order = order
        self.rho_ye = rho_ye  # g/cm³, without derivatives
        self.T = Taylor.exponential(T, order, x=T_slope, y=1)  # K
        self._T_slope = T_slope

    def power_law(self, value: Any, density: float = 0, T: float = 0) -> Taylor:
        """The series of a quantity that has this value and goes as ρ^density T^T."""
        return Taylor.exponential(value, self.order, x=density + T * self._T_slope, y=T)

    @cached_property
    def plain(self) -> Plasma:
        """The plasma on which to evaluate a term. It is this one, unless its density or temperature is a Dual.

        Then it has their values alone, and one more order in each variable, from which `restore` finds the slopes.
        A term for each of N species therefore does not carry N directions, and the cost stays linear in N.
        """
        if not (isinstance(self.rho_ye, Dual) or isinstance(self.T.value, Dual)):
            return self
        raised = Order(*(power + 1 for power in self.order))
        return Plasma(value_of(self.rho_ye), value_of(self.T.value), raised, self._T_slope)

    def restore(self, term: ColdThermal) -> ColdThermal:
        """A term that was evaluated on `plain`, as it is in this plasma: the chain rule."""
        if self.plain is self:
            return term
        step_x = Dual(0.0, slopes_of(self.rho_ye) / self.plain.rho_ye)
        step_y = Dual(0.0, slopes_of(self.T.value) / self.plain.T.value) - step_x * self._T_slope
        return term.map(
            lambda series: (
                series.truncated(self.order)
                + series.d_dx().truncated(self.order) * step_x
                + series.d_dy().truncated(self.order) * step_y
            )
        )

    def ions(self, mixture: Mixture) -> Iterator[tuple[Ion, Weighting]]:
        """The mixture's ions in the `plain` plasma, each with its weighting, as in `Mixture.batches`."""
        points = np.broadcast(self.plain.rho_ye, self.plain.T.value)
        for Z, A, weigh in mixture.batches(points.ndim, max(_IONS_TIMES_POINTS // max(points.size, 1), 1)):
            yield Ion(self.plain, Z, A), weigh

    def mean(self, mixture: Mixture, terms_of_ion: Callable[[Ion], Terms]) -> Terms:
        """The mean of each of some terms over the mixture's ions, by number."""
        sums: Terms = {}
        for ion, weigh in self.ions(mixture):
            parts = {name: term.map(partial(Taylor.map, linear=weigh)) for name, term in terms_of_ion(ion).items()}
            sums = added(sums, parts)
        return {name: self.restore(term) for name, term in sums.items()}

    def line_through(self, T: Any, off_line: int = 1) -> Plasma:
        """The plasma at these densities and at a `T` that goes as ρ^(1/3), as at a fixed coupling.

        Its first variable moves along that line. Its second moves in ln T off the line, up to the power `off_line`.
        """
        return Plasma(self.rho_ye, T, Order(self.order.x, off_line, self.order.x + off_line), T_slope=1 / 3)

    @cached_property
    def coulomb_temperature(self) -> Taylor:
        """Γ_e T, K."""
        return self.power_law(electron_coulomb_temperature(self.rho_ye), 1 / 3)

    @cached_property
    def r_s(self) -> Taylor:
        return self.power_law(_HARTREE_TEMPERATURE / self.coulomb_temperature.value, -1 / 3)

    @cached_property
    def x(self) -> Taylor:
        """The relativity parameter p_F/(m_e c)."""
        return self.power_law(FERMI_RADIUS * constants.FINE_STRUCTURE / self.r_s.value, 1 / 3)

    @cached_property
    def lorentz(self) -> Taylor:
        """√(1 + x²)."""
        return (1 + self.x**2).sqrt()

    @cached_property
    def fermi_temperature(self) -> Taylor:
        """The kinetic Fermi energy over k, K."""
        return REST_TEMPERATURE * self.x**2 / (1 + self.lorentz)

    @cached_property
    def tau(self) -> Taylor:
        """kT/(m_e c²)."""
        return self.T / REST_TEMPERATURE

    @cached_property
    def gamma_e(self) -> Taylor:
        return self.power_law(self.coulomb_temperature.value / self.T.value, 1 / 3, -1)

    def gamma_e_to(self, exponent: Any) -> Taylor:
        """Γ_e^exponent."""
        if not isinstance(exponent, float):
            return self.gamma_e**exponent
        return self.power_law(self.gamma_e.value**exponent, exponent / 3, -exponent)

    @cached_property
    def sqrt_gamma_e(self) -> Taylor:
        return self.gamma_e_to(0.5)

    @cached_property
    def theta_nonrelativistic(self) -> Taylor:
        """T over the nonrelativistic Fermi temperature."""
        return self.power_law(2 / FERMI_RADIUS**2 * self.r_s.value / self.gamma_e.value, -2 / 3, 1)


class Ion:
    """One species, as if alone at the plasma's electron density. Z and A may be arrays, for several at once."""

    def __init__(self, plasma: Plasma, Z: Any, A: Any) -> None:
        self.plasma = plasma
        self.Z = Z
        self.A = A

    @cached_property
    def coulomb_temperature(self) -> Taylor:
        """ΓT = (Ze)²/(ka), K."""
        return self.plasma.coulomb_temperature * self.Z ** (5 / 3)

    @cached_property
    def gamma(self) -> Taylor:
        return self.plasma.gamma_e * self.Z ** (5 / 3)

    @cached_property
    def R_S(self) -> Taylor:
        """The ion sphere's radius in ionic Bohr radii."""
        return self.plasma.r_s * (self.A * constants.ATOMIC_MASS / constants.ELECTRON_MASS * self.Z ** (7 / 3))

    @cached_property
    def plasma_temperature(self) -> Taylor:
        """T_p = ħω_p/k, K."""
        return self.plasma.power_law(sqrt(3) * self.coulomb_temperature.value / np.sqrt(self.R_S.value), 1 / 2)

    @cached_property
    def eta(self) -> Taylor:
        """T_p/T."""
        return self.eta_to(1)

    def eta_to(self, exponent: int) -> Taylor:
        """η^exponent."""
        eta = self.plasma_temperature.value / self.plasma.T.value
        return self.plasma.power_law(eta**exponent, exponent / 2, -exponent)
