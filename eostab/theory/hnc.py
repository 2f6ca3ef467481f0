"""The hypernetted-chain (HNC) equations for ions with a bare or screened Coulomb potential.

Lengths are in ion-sphere radii, energies in kT, and every Fourier transform is multiplied by the ion density.
The potential is split as Γ erfc(r)/r, known in r, plus a long-range rest, known in k (Ng 1974). The unknown is
`indirect` = h − c − (the long-range rest), which is smooth and of short range.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.fft import dst
from scipy.special import erfc

from eostab.inputs.arrays import Array
from eostab.theory.failures import ConvergenceError

_TOLERANCE = 1e-12  # on the change of `indirect` in one pass, relative to its largest value
_MAX_PASSES = 200
_HISTORY = 12
_SMALLEST_RISE = 1.01
_LARGEST_TAIL = 1e-5  # of |h| in the outer tenth of the grid
_LARGEST_UNRESOLVED = 0.01  # ε − 1 at the last wave number


@dataclass(frozen=True)
class Grid:
    """Even steps in r and k that a sine transform maps onto each other. Zero is left out of both."""

    r: Array
    k: Array

    @classmethod
    def for_coupling(cls, coupling: float, kink: float, refinement: int) -> "Grid":
        """Resolves the distance of closest approach, Γ, and spans many Debye lengths and shells of neighbours.

        `kink` is made a node in k, so that the errors of the trapezoid rule on its two sides cancel.
        """
        step, extent = min(0.04, coupling / 5) / refinement, max(80, coupling / 6, 12 / np.sqrt(coupling)) * refinement
        extent = np.floor(extent * kink / np.pi) * np.pi / kink
        size = 2 ** int(np.ceil(np.log2(extent / step)))
        index = np.arange(1, size)
        return cls(index * extent / size, index * np.pi / extent)

    def to_k(self, values: Array) -> Array:
        return 1.5 * self.r[0] * dst(self.r * values, type=1) / self.k

    def to_r(self, values: Array) -> Array:
        return self.k[0] / (3 * np.pi) * dst(self.k * values, type=1) / self.r


@dataclass(frozen=True)
class Correlations:
    """What follows from one value of `indirect`."""

    h: Array  # g(r) − 1
    direct_short: Array  # c(r) + the long-range potential
    direct_k: Array  # c(k)

    @property
    def structure_factor(self) -> Array:
        return 1 / (1 - self.direct_k)


class Equations:
    """The HNC closure and the Ornstein-Zernike relation on one grid, for the potential 3Γ/(k²ε)."""

    def __init__(self, grid: Grid, susceptibility: Array) -> None:
        if susceptibility[-1] > _LARGEST_UNRESOLVED:
            raise ConvergenceError(
                "the screening is too strong for the HNC grid to resolve: "
                f"ε − 1 is still {susceptibility[-1]:.1e} at ka = {grid.k[-1]:.0f}"
            )
        self.grid = grid
        self._short = erfc(grid.r) / grid.r
        self._long = 3 / grid.k**2 * (np.exp(-(grid.k**2) / 4) - susceptibility / (1 + susceptibility))

    def solve(self, coupling: float) -> Correlations:
        """Follows the solution up from weak coupling, in steps that shrink where the iteration fails."""
        reached, rise = 0.0, 2.0
        last, slope = np.zeros_like(self.grid.r), np.zeros_like(self.grid.r)
        while reached < coupling:
            target = min(coupling, reached * rise if reached else rise - 1)
            found = self._iterate(target, last + slope * (target - reached))
            if found is not None:
                reached, last, slope = target, found, (found - last) / (target - reached)
            elif (rise := np.sqrt(rise)) < _SMALLEST_RISE:
                raise ConvergenceError(
                    f"the HNC equations do not converge at coupling {coupling:g}: "
                    f"their solution ends near {reached:.3g}"
                )
        solution = self._correlations(coupling, last)
        tail = np.abs(solution.h[-len(last) // 10 :]).max()
        if tail > _LARGEST_TAIL:
            raise ConvergenceError(
                f"the HNC solution at coupling {coupling:g} does not fit its grid: "
                f"|g − 1| is still {tail:.1e} at {self.grid.r[-1]:.0f} ion-sphere radii"
            )
        return solution

    def free_energy(self, coupling: float, solution: Correlations) -> float:
        """Morita and Hiroike's closed form, without the term at k = 0 that the background cancels.

        The k integral lacks its node at zero, which the caller adds together with the ions' self-energy.
        """
        r, k = self.grid.r, self.grid.k
        in_r = 1.5 * r[0] * r**2 @ (solution.h**2 / 2 - solution.direct_short) - 3 * coupling / 8
        in_k = k[0] / (3 * np.pi) * k**2 @ (solution.direct_k + np.log1p(-solution.direct_k))
        return in_r + in_k

    def _correlations(self, coupling: float, indirect: Array) -> Correlations:
        h = np.expm1(indirect - coupling * self._short)
        return Correlations(h, h - indirect, self.grid.to_k(h - indirect) - coupling * self._long)

    def _iterate(self, coupling: float, guess: Array) -> Array | None:
        """The solution near `guess`, or None if there is none with a positive structure factor."""

        def improved(indirect: Array) -> Array:
            direct = self._correlations(coupling, indirect).direct_k
            return self.grid.to_r(direct**2 / (1 - direct) - coupling * self._long)

        with np.errstate(all="ignore"):
            found = _fixed_point(improved, guess)
        return found if found is not None and self._correlations(coupling, found).direct_k.max() < 1 else None


def _fixed_point(function: Callable[[Array], Array], point: Array) -> Array | None:
    """Anderson's acceleration of `point = function(point)`; None if it fails."""
    images: list[Array] = []
    residuals: list[Array] = []
    for _ in range(_MAX_PASSES):
        image = function(point)
        error = np.abs(image - point).max()
        if not error < 1e100:
            return None
        if error <= _TOLERANCE * np.abs(image).max():
            return image
        images, residuals = [*images[-_HISTORY:], image], [*residuals[-_HISTORY:], image - point]
        if len(images) == 1:
            point = point + 0.1 * residuals[-1]
            continue
        changes = np.diff(residuals, axis=0)
        overlaps = changes @ changes.T
        scale = 1 / np.sqrt(np.diag(overlaps) + 1e-300)
        mix = scale * np.linalg.lstsq(scale * overlaps * scale[:, None], scale * (changes @ residuals[-1]), 1e-13)[0]
        point = image - mix @ np.diff(images, axis=0)
    return None
