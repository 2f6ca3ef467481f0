"""Makes the chemical potentials of a liquid and a crystal equal, from a guess of the crystal and the temperature."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp, softmax

from eostab.inputs.arrays import Array
from eostab.theory.freezing.energies import PhaseEnergies
from eostab.theory.freezing.newton import solve_each

_LN_ABSENT = -1e12  # stands for ln 0, and outweighs any free energy
_FIRST_CLIMB = 0.02  # in ln T; about the spacing of the temperatures that give the guess
_CLIMBS, _RELAXATIONS = 24, 6


def ln_fractions(c: Array) -> Array:
    return np.log(c, out=np.full(c.shape, _LN_ABSENT), where=c > 0)


@dataclass(frozen=True)
class Liquids:
    """Each row of `c` is the charge fractions of a liquid, at that row's ρY_e."""

    energies: PhaseEnergies
    c: Array
    rho_ye: Array

    def select(self, rows: NDArray[np.intp]) -> "Liquids":
        return Liquids(self.energies, self.c[rows], self.rho_ye[rows])

    def potentials(self, T: Array) -> Array:
        """μ_j/kT − ln c_j of the liquid, less f_j of the pure crystal. The last axis of `T` is the liquids."""
        c = np.broadcast_to(self.c, (*T.shape, self.c.shape[-1]))
        energies, rho_ye = self.energies, self.rho_ye
        return energies.nonideal_potentials(False, c, rho_ye, T) - energies.crystal_less_liquid(rho_ye, T)

    def partition(self, crystal: Array, T: Array) -> Array:
        """The k_j = ln(c_crystal/c_liquid) that would make the chemical potentials equal."""
        return self.potentials(T) - self.energies.nonideal_potentials(True, crystal, self.rho_ye, T)


def equalise(liquids: Liquids, crystal: Array, T: Array) -> tuple[Array, Array]:
    """The crystal and T, by Newton's method; NaN where that fails.

    The unknowns are ln T and each k_j, which stays finite for a species that is absent.
    """
    ln_liquid = ln_fractions(liquids.c)

    def residual(unknowns: Array, rows: NDArray[np.intp]) -> Array:
        k, ln_crystal = unknowns[..., :-1], ln_liquid[rows] + unknowns[..., :-1]
        mismatch = k - liquids.select(rows).partition(softmax(ln_crystal, axis=-1), np.exp(unknowns[..., -1]))
        return np.concatenate([mismatch, logsumexp(ln_crystal, axis=-1, keepdims=True)], axis=-1)

    # Where the guess has none of a species, it gives no starting value for that species.
    k = np.where((crystal > 0) & (liquids.c > 0), ln_fractions(crystal) - ln_liquid, liquids.partition(crystal, T))
    # A step may change an abundant species by a factor of e, a rare one by more, and T by a tenth.
    largest_step = np.column_stack([np.maximum(-(ln_liquid + k) / 4, 1), np.full(len(T), 0.1)])
    roots = solve_each(residual, np.column_stack([k, np.log(T)]), largest_step)
    return softmax(ln_liquid + roots[:, :-1], axis=-1), np.exp(roots[:, -1])


def climb(liquids: Liquids, crystal: Array, T: Array) -> tuple[Array, Array]:
    """A better guess for `equalise`, found slowly: T rises for as long as the crystal can stay below the tangent plane.

    Newton's method alone can go astray between very unlike charges, where the liquidus is nearly vertical.
    """
    Z, ln_liquid, step = liquids.energies.charges, ln_fractions(liquids.c), np.full(len(T), _FIRST_CLIMB)
    for _ in range(_CLIMBS):
        hotter, trial = T * np.exp(step), crystal
        for _ in range(_RELAXATIONS):
            trial = (trial + _lowest_crystal(ln_liquid + liquids.partition(trial, hotter), Z)) / 2
        height = (trial * (ln_fractions(trial) - ln_liquid - liquids.partition(trial, hotter))) @ (1 / Z)
        frozen = height < 0
        crystal, T, step = np.where(frozen[:, None], trial, crystal), np.where(frozen, hotter, T), step * (0.5 + frozen)
    return crystal, T


def _lowest_crystal(ln_wanted: Array, Z: Array) -> Array:
    """The minimum of Σ (c_j/Z_j)(ln c_j − ln_wanted_j − 1): c_j = wanted_j exp(−λZ_j), with λ such that Σ c = 1."""
    ln_c = ln_wanted
    for _ in range(_RELAXATIONS):
        ln_c = ln_c - np.outer(logsumexp(ln_c, axis=-1) / (softmax(ln_c, axis=-1) @ Z), Z)
    return softmax(ln_c, axis=-1)
