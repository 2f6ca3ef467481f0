"""`Mixture`: the one type that holds a composition's fractions and the means over them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from operator import mul
from typing import Any

import numpy as np

from eostab.composition.nuclides import Species

# Takes a quantity's values for a batch of ions to that batch's part of its mean.
Weighting = Callable[[Any], Any]
# Fewer ions than this are quicker one at a time than in one array.
_LEAST_BATCH = 4


class Mixture:
    """Mass fractions X, with the sums and means that follow from them. Each is computed when it is first read.

    The fractions are numbers, or arrays that broadcast together. They are neither checked nor normalised here.
    The "ions" are the charged species, so free neutrons enter `abar` and `zbar` but no mean over ions.
    A stands for `Species.mass` throughout, so "for each nucleon" means for each m_u of mass.

    Parameters
    ----------
    mass_fractions : mapping of Species to float or array
        A species that is zero everywhere is left out.

    Examples
    --------
    >>> from eostab.composition.nuclides import parse_species
    >>> mixture = Mixture({parse_species("neut"): 0.2, parse_species("he4"): 0.8})
    >>> mixture.ye, mixture.abar, mixture.zbar, mixture.mean_charge
    (0.4, 2.5, 1.0, 2.0)
    """

    def __init__(self, mass_fractions: Mapping[Species, Any]) -> None:
        self.mass_fractions = {species: X for species, X in mass_fractions.items() if np.any(X)}

    def select(self, points: Any) -> Mixture:
        """The mixture at some of the points of its arrays, which must all have one shape."""
        return Mixture({species: X[points] if np.ndim(X) else X for species, X in self.mass_fractions.items()})

    @cached_property
    def abundances(self) -> dict[Species, Any]:
        """Y = X/A of each ion. Two names for one nuclide, such as h1 and prot, are pooled under the first."""
        first: dict[tuple[int, int], Species] = {}
        pooled: dict[Species, Any] = {}
        for species, X in self.mass_fractions.items():
            if species.charge:
                ion = first.setdefault(species.nuclide, species)
                pooled[ion] = pooled.get(ion, 0.0) + X / species.mass
        return pooled

    @cached_property
    def neutrons(self) -> Any:
        """The mass fraction of free neutrons."""
        return sum((X for species, X in self.mass_fractions.items() if not species.charge), 0.0)

    @cached_property
    def neutron_mass(self) -> float:
        """In m_u."""
        return next((species.mass for species in self.mass_fractions if not species.charge), 1.0)

    @cached_property
    def ions_per_nucleon(self) -> Any:
        """Σ X/A over the ions."""
        return sum(self.abundances.values(), 0.0)

    @cached_property
    def ye(self) -> Any:
        """Net electrons for each nucleon, Σ ZX/A."""
        return sum((species.charge * Y for species, Y in self.abundances.items()), 0.0)

    @cached_property
    def abar(self) -> Any:
        """1/Σ(X/A), free neutrons included."""
        return 1 / (self.ions_per_nucleon + self.neutrons / self.neutron_mass)

    @cached_property
    def zbar(self) -> Any:
        """Ā Y_e, the mean charge with free neutrons included."""
        return self.abar * self.ye

    @cached_property
    def x(self) -> dict[Species, Any]:
        """Each ion's share of the number of ions."""
        return {species: Y / self.ions_per_nucleon for species, Y in self.abundances.items()}

    def mean(self, of_charge: Callable[[Any], Any]) -> Any:
        """The mean of a function of the charge Z, over the ions by number."""
        return sum(weigh(of_charge(Z)) for Z, _, weigh in self.batches())

    def batches(self, ndim: int = 0, size: int = 1) -> Iterator[tuple[Any, Any, Weighting]]:
        """The ions in batches of up to `size`: their charges, their masses, and their weighting in a mean.

        One ion has plain numbers. Several lie along a new first axis, ahead of at least `ndim` axes of points.
        """
        ions = list(self.x)
        if min(size, len(ions)) < _LEAST_BATCH:
            for ion in ions:
                yield float(ion.charge), ion.mass, partial(mul, self.x[ion])
            return
        for first in range(0, len(ions), size):
            batch = ions[first : first + size]
            x = _stacked([self.x[ion] for ion in batch], ndim)
            Z, A = (_stacked([float(getattr(ion, name)) for ion in batch], x.ndim - 1) for name in ("charge", "mass"))
            yield Z, A, partial(_weighted_sum, x)

    @cached_property
    def mean_charge(self) -> Any:
        """⟨Z⟩."""
        return self.mean(lambda Z: Z)

    @cached_property
    def mean_square_charge(self) -> Any:
        """⟨Z²⟩."""
        return self.mean(lambda Z: Z**2)

    @cached_property
    def coupling_factor(self) -> Any:
        """⟨Z^(5/3)⟩ = ⟨Γ⟩/Γ_e."""
        return self.mean(lambda Z: Z ** (5 / 3))

    @cached_property
    def mean_mass_number(self) -> Any:
        """⟨A⟩ over the ions. It equals `abar` where there are no free neutrons."""
        return sum(weigh(A) for _, A, weigh in self.batches())

    @cached_property
    def by_charge(self) -> dict[int, Any]:
        """The ions' number fractions with the isotopes of each element pooled, by increasing charge."""
        pooled: dict[int, Any] = {}
        for species, x in self.x.items():
            pooled[species.charge] = pooled.get(species.charge, 0.0) + x
        return dict(sorted(pooled.items()))

    @property
    def has_one_charge(self) -> bool:
        """Whether all ions are isotopes of one element."""
        return len(self.by_charge) == 1

    @cached_property
    def mean_log_fraction(self) -> Any:
        """Σ x ln x over the ions."""
        return sum(x * np.log(np.where(x > 0, x, 1.0)) for x in self.x.values())

    def sum_over_pairs(self, of_pair: Callable[[Any, Any, Any, Any], Any]) -> Any:
        """The sum of `of_pair(Z_i, x_i, Z_j, x_j)` over the charges Z_i < Z_j. It is given all j in one array."""
        x = _stacked(list(self.by_charge.values()), 0)
        Z = _stacked([float(charge) for charge in self.by_charge], x.ndim - 1)
        return sum(of_pair(Z[i], x[i], Z[i + 1 :], x[i + 1 :]).sum(axis=0) for i in range(len(Z) - 1))


class AverageMixture(Mixture):
    """One species of real mass number and charge, as in the Helmholtz EOS. It has no entropy of mixing.

    For `zbar` below 1, that share of the particles are ions of charge 1, and the rest are neutral.

    Parameters
    ----------
    abar, zbar : float or array

    Examples
    --------
    >>> mixture = AverageMixture(abar=2.0, zbar=0.5)
    >>> float(mixture.ye), float(mixture.ions_per_nucleon), float(mixture.mean_charge)
    (0.25, 0.25, 1.0)
    """

    has_one_charge = True

    def __init__(self, abar: Any, zbar: Any) -> None:
        self.mass_fractions = {}
        self.abar, self.zbar, self.ye = abar, zbar, zbar / abar
        # At zbar = 1 itself, derivatives are those on the side of higher charge.
        self.ionized_share = np.minimum(1.0, zbar)
        self._charge = np.maximum(zbar, 1.0)
        self.ions_per_nucleon = self.ionized_share / abar
        self.mean_log_fraction = 0.0

    def select(self, points: Any) -> AverageMixture:
        return AverageMixture(*(mean[points] if np.ndim(mean) else mean for mean in (self.abar, self.zbar)))

    def batches(self, ndim: int = 0, size: int = 1) -> Iterator[tuple[Any, Any, Weighting]]:
        yield self._charge, self.abar, partial(mul, 1.0)


def _stacked(values: list[Any], ndim: int) -> np.ndarray:
    """The values along a new first axis, ahead of at least `ndim` others."""
    shape = np.broadcast_shapes((1,) * ndim, *map(np.shape, values))
    stack = np.empty((len(values), *shape))
    for row, value in enumerate(values):
        stack[row] = value
    return stack


def _weighted_sum(x: np.ndarray, values: Any) -> Any:
    return (x * values).sum(axis=0)
