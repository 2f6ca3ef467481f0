"""A grid over every composition that a crystal can have, on which searches find their starting points."""

from functools import lru_cache
from itertools import combinations_with_replacement, permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import xlogy

from eostab.inputs.arrays import Array
from eostab.physics.plasma import electron_coulomb_temperature
from eostab.theory.freezing.energies import PhaseEnergies, normalised

# The steps along an edge of the grid, by the number of species. They keep the grid under 5000 points.
_STEPS = {1: 1, 2: 300, 3: 60, 4: 24, 5: 15, 6: 11}
MOST_SPECIES = max(_STEPS)


class TrialCrystals(NamedTuple):
    """Each array has one row for each crystal."""

    c: Array  # charge fractions; for two species, the second one's rises along the rows
    neighbours: NDArray[np.intp]  # the rows of the adjacent crystals
    ideal: Array  # Σ (c_j/Z_j) ln c_j
    correction: Array  # Δ/Γ_e, which depends on composition alone

    def mixing(self, rho_ye: Array, T: Array) -> Array:
        """The part of φ that is not linear in composition. The crystals are the last axis."""
        return self.ideal + np.multiply.outer(electron_coulomb_temperature(rho_ye) / T, self.correction)


@lru_cache(maxsize=16)
def trial_crystals(energies: PhaseEnergies) -> TrialCrystals:
    c, neighbours = _simplex(len(energies.species))
    rho_ye = np.array(1e6)  # any density gives the same Δ at Γ_e = 1
    correction = energies.correction(True, c, rho_ye, electron_coulomb_temperature(rho_ye))
    return TrialCrystals(c, neighbours, xlogy(c, c) @ (1 / energies.charges), correction)


def _simplex(count: int) -> tuple[Array, NDArray[np.intp]]:
    """Every way to deal the steps among the species. Squaring the shares crowds the points where c ln c bends most."""
    deals = [
        tuple(map(deal.count, range(count))) for deal in combinations_with_replacement(range(count), _STEPS[count])
    ]
    row_of = {deal: row for row, deal in enumerate(deals)}
    moves = [first - second for first, second in permutations(np.eye(count, dtype=int), 2)]
    # Where a move leaves the grid, the point stands in for its own neighbour.
    neighbours = [[row_of.get(tuple(deal), row) for row, deal in enumerate((deals + move).tolist())] for move in moves]
    return normalised(np.array(deals) ** 2.0), np.array(neighbours, dtype=np.intp).reshape(-1, len(deals)).T
