"""The temperature at which a liquid starts to freeze, and the crystal that forms.

A liquid is stable while the plane tangent to its free energy passes below the free energy of every crystal. As it
cools, the first crystal to touch that plane has the same chemical potentials. A grid of crystals finds which one
touches, so that no branch of the diagram is missed, and Newton's method then makes the contact exact.
"""

from typing import NamedTuple

import numpy as np

from eostab.inputs.arrays import Array
from eostab.theory.failures import ConvergenceError, NoSingleRootError
from eostab.theory.freezing.contact import Liquids, climb, equalise, ln_fractions
from eostab.theory.freezing.energies import COUPLING_RANGE, PhaseEnergies
from eostab.theory.freezing.trial_crystals import trial_crystals

_COLDEST = 2000  # the search ends where the lightest species has this coupling
_LEVELS = 16  # temperatures in each of two scans, which leave a bracket of 2 to 4%
_NEARLY_TOUCHING = 0.1  # kT an ion; well above what the grid's coarseness can hide
_LARGEST_ARRAY = 2_000_000  # liquids × temperatures × crystals at a time


class Coexistence(NamedTuple):
    """One row for each liquid. `T` and `crystal` are NaN for a liquid that has no freezing point."""

    rho_ye: Array
    T: Array
    liquid: Array  # charge fractions
    crystal: Array


def freeze(energies: PhaseEnergies, liquid: Array, rho_ye: Array) -> Coexistence:
    """`liquid` has a row of charge fractions for each entry of `rho_ye`."""
    liquids = Liquids(energies, liquid, rho_ye)
    T, crystal = np.full(len(liquid), np.nan), np.full(liquid.shape, np.nan)
    batch = max(_LARGEST_ARRAY // (_LEVELS * len(trial_crystals(energies).c)), 1)
    for first in range(0, len(liquid), batch):
        rows = np.arange(first, min(first + batch, len(liquid)))
        frozen_at = _bracket(liquids.select(rows))
        freezes = np.isfinite(frozen_at)
        if freezes.any():
            rows = rows[freezes]
            crystal[rows], T[rows] = _first_contact(liquids.select(rows), frozen_at[freezes])
    return Coexistence(rho_ye, T, liquid, crystal)


def _heights(liquids: Liquids, T: Array) -> Array:
    """How far each trial crystal's φ lies above the liquid's tangent plane. The last axis of `T` is the liquids."""
    trials = trial_crystals(liquids.energies)
    plane = (ln_fractions(liquids.c) + liquids.potentials(T)) / liquids.energies.charges
    return trials.mixing(liquids.rho_ye, T) - plane @ trials.c.T


def _bracket(liquids: Liquids) -> Array:
    """A temperature just below that at which each liquid starts to freeze.

    It is NaN if zero-point motion keeps the liquid from freezing, as in dense hydrogen. It is also NaN if the liquid is
    frozen from the start, as the fits would have it for some mixtures of very unlike charges.
    """
    scales = liquids.energies.coulomb_temperatures(liquids.rho_ye)
    hot, cold = scales.max(axis=1) / COUPLING_RANGE[0], scales.min(axis=1) / _COLDEST
    _require_melting_points(liquids, hot)
    columns, found = np.arange(len(hot)), np.ones(len(hot), bool)
    for _ in range(2):
        levels = np.geomspace(hot, cold, _LEVELS)
        first = (_heights(liquids, levels).min(axis=-1) < 0).argmax(axis=0)
        found &= first > 0
        hot, cold = levels[first - 1, columns], levels[first, columns]
    return np.where(found, cold, np.nan)


def _require_melting_points(liquids: Liquids, hot: Array) -> None:
    always_solid = ~(liquids.energies.crystal_less_liquid(liquids.rho_ye, hot) > 0)
    if always_solid.any():
        row, column = np.argwhere(always_solid)[0]
        raise NoSingleRootError(
            f"{liquids.energies.species[column].name} has no melting point at rho*Y_e = {liquids.rho_ye[row]:.3g} "
            "g/cm^3: the fits favour its crystal at every temperature. They fail at low density, where electron "
            "screening is strong, and the older presets also fail for light ions at high density"
        )


def _first_contact(liquids: Liquids, frozen_at: Array) -> tuple[Array, Array]:
    """The crystal and T. Every dip towards the plane is followed, and the one that touches hottest is kept."""
    energies, trials = liquids.energies, trial_crystals(liquids.energies)
    heights = _heights(liquids, frozen_at)
    dips = heights < _NEARLY_TOUCHING * (trials.c @ (1 / energies.charges))
    for neighbour in trials.neighbours.T:
        dips &= heights <= heights[:, neighbour]
    owner, trial = np.nonzero(dips)
    crystal, T = equalise(liquids.select(owner), trials.c[trial], frozen_at[owner])

    # A crystal that is already below the plane at `frozen_at` cannot have touched it at a lower temperature.
    coldest = frozen_at * (1 - 1e-6)
    astray = np.flatnonzero((heights[owner, trial] < 0) & ~(T > coldest[owner]))
    if astray.size:
        again = liquids.select(owner[astray])
        crystal[astray], T[astray] = equalise(again, *climb(again, trials.c[trial[astray]], frozen_at[owner[astray]]))

    by_owner_then_T = np.lexsort((np.nan_to_num(T), owner))
    hottest = by_owner_then_T[np.searchsorted(owner, np.arange(len(frozen_at)), side="right") - 1]
    if (missed := ~(T[hottest] > coldest)).any():
        X = energies.mass_fractions(liquids.c[missed.argmax()])
        listed = ", ".join(f"{species.name}={value:.6g}" for species, value in zip(energies.species, X, strict=True))
        raise ConvergenceError(f"no crystal was found with the chemical potentials of the liquid {listed}")
    return crystal[hottest], T[hottest]
