"""Mixtures whose sums and means are Duals, so that the free energy carries its derivatives by composition."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from eostab.autodiff.dual import Dual
from eostab.composition.mixture import AverageMixture, Mixture, Weighting
from eostab.composition.nuclides import Species


class VariedMixture(Mixture):
    """A mixture at a flat array of points, with one direction for the mass fraction of each of `species`.

    `species` has every species of the mixture, and may have absent ones. Arrays here are [direction, point].
    The slope of a mean ⟨q⟩ by X_j is (q_j − ⟨q⟩)/(A_j Σ X/A), so all directions together cost one pass over them.
    """

    def __init__(self, mixture: Mixture, species: Sequence[Species], count: int) -> None:
        self.mass_fractions = mixture.mass_fractions
        Z, A = (np.array([[float(getattr(s, name))] for s in species]) for name in ("charge", "mass"))
        self._is_ion = Z > 0
        # A neutron has no weight in any mean. It is given charge 1 so that the formulas for ions stay finite.
        self._Z, self._A = np.maximum(Z, 1.0), A
        X = np.array([np.broadcast_to(mixture.mass_fractions.get(s, 0.0), count) for s in species])
        self._x = X * self._is_ion / A / mixture.ions_per_nucleon
        self._slope_scale = self._is_ion / A / mixture.ions_per_nucleon

        self.ye = Dual(mixture.ye, Z / A)
        self.ions_per_nucleon = Dual(mixture.ions_per_nucleon, self._is_ion / A)
        self.neutron_mass = next((s.mass for s in species if not s.charge), 1.0)
        self.neutrons = 0.0 if self._is_ion.all() else Dual(mixture.neutrons, 1.0 * ~self._is_ion)

    def batches(self, ndim: int = 0, size: int = 1) -> Iterator[tuple[Any, Any, Weighting]]:
        yield self._Z, self._A, self._weigh

    def mean(self, of_charge: Callable[[Any], Any]) -> Dual:
        return self._weigh(of_charge(self._Z))

    @property
    def has_one_charge(self) -> bool:
        return np.unique(self._Z[self._is_ion]).size == 1

    @cached_property
    def mean_log_fraction(self) -> Dual:
        """The fractions sum to 1, so the change in ln x itself adds nothing to the slope of this mean."""
        of_nuclide, nuclide = self._pooled(self._Z + 1j * self._A)
        x = of_nuclide[nuclide]
        mean = self._weigh(np.log(np.where(x > 0, x, 1.0)))
        return Dual(mean.value, np.where(self._is_ion & (x == 0), -np.inf, mean.slopes))

    def sum_over_pairs(self, of_pair: Callable[[Any, Any, Any, Any], Any]) -> Dual:
        x, element = self._pooled(self._Z)
        Z = np.unique(self._Z)[:, None]
        by_first, by_second = np.eye(2)[:, :, None, None]
        whole, by_fraction = 0.0, np.zeros_like(x)
        for i in range(len(Z) - 1):
            pairs = of_pair(Z[i], Dual(x[i], by_first), Z[i + 1 :], Dual(x[i + 1 :], by_second))
            whole = whole + pairs.value.sum(axis=0)
            by_fraction[i] += pairs.slopes[0].sum(axis=0)
            by_fraction[i + 1 :] += pairs.slopes[1]
        return Dual(whole, self._weigh(by_fraction[element]).slopes)

    def _weigh(self, values: Any) -> Dual:
        if isinstance(values, Dual):
            raise TypeError("what is averaged over the ions may not itself depend on the mixture")
        mean = (self._x * values).sum(axis=0)
        return Dual(mean, (values - mean) * self._slope_scale)

    def _pooled(self, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The summed number fraction of each distinct label, in increasing order, and each direction's row there."""
        distinct, rows = np.unique(labels.ravel(), return_inverse=True)
        pooled = np.zeros((len(distinct), self._x.shape[1]))
        for row, x in zip(rows, self._x, strict=True):
            pooled[row] += x
        return pooled, rows


def varied_average(mixture: AverageMixture) -> AverageMixture:
    """The average ion with two directions: Ā at fixed Z̄, and Z̄ at fixed Ā."""
    by_abar, by_zbar = np.eye(2)[:, :, None]
    return AverageMixture(Dual(mixture.abar, by_abar), Dual(mixture.zbar, by_zbar))
