"""The compositions at which a crystal of two species splits into two crystals."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression
from scipy.special import expit, log_expit, logit

from eostab.inputs.arrays import Array
from eostab.theory.failures import ConvergenceError
from eostab.theory.freezing.energies import PhaseEnergies
from eostab.theory.freezing.newton import solve_each
from eostab.theory.freezing.trial_crystals import trial_crystals

_NEARLY_PURE = 1e-15  # the start for a crystal that is pure as far as the grid can tell


def split_crystals(energies: PhaseEnergies, rho_ye: float, T: Array) -> tuple[NDArray[np.intp], Array]:
    """Every gap at each of the temperatures, whether or not the crystals would melt there.

    Returns the index in `T` of each gap, and the second species' mass fraction at its two ends.
    """
    trials, density = trial_crystals(energies), np.array(rho_ye)
    c = trials.c[:, 1]
    # A gap is where the convex hull of φ leaves φ. The hull's slopes are the closest rising sequence to those of φ.
    found = [
        (index, first, last)
        for index, mixing in enumerate(trials.mixing(density, T))
        for first, last in pairwise(isotonic_regression(np.diff(mixing) / np.diff(c), weights=np.diff(c)).blocks)
        if last - first > 2
    ]
    rough = np.array(found, dtype=np.intp).reshape(-1, 3)
    indices = rough[:, 0]
    # The potentials and their rounding errors grow with the coupling, which is about 100 near melting.
    scale = np.maximum(energies.coulomb_temperatures(density).min() / T[indices] / 100, 1)

    def residual(ends: Array, rows: NDArray[np.intp]) -> Array:
        """The unknowns are ln(c₂/c₁) of each crystal. The tanh rules out the root of two equal crystals."""
        logits = np.moveaxis(ends, -1, 0)[..., None] * [-1, 1]
        potentials = log_expit(logits) + energies.nonideal_potentials(True, expit(logits), density, T[indices[rows]])
        return (potentials[1] - potentials[0]) / np.tanh(np.diff(ends)) / scale[rows, None]

    start = logit(np.clip(c[rough[:, 1:]], _NEARLY_PURE, 1 - _NEARLY_PURE))
    ends = solve_each(residual, start, np.maximum(np.diff(start) / 4, np.where(np.abs(start) > 10, np.inf, 0)))
    if (failed := np.isnan(ends[:, 0])).any():
        raise ConvergenceError(
            f"no two crystals with equal chemical potentials were found at {T[indices[failed]][0]:g} K"
        )
    return indices, energies.mass_fractions(expit(ends[..., None] * [-1, 1]))[..., 1]
