"""A caller's points: checked, broadcast, and cut into blocks that each lie in one phase."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eostab.composition.mixture import Mixture
from eostab.errors import InputError
from eostab.inputs import (
    Array,
    Composition,
    common_shape,
    describe_first,
    mass_fractions,
    positive_array,
    refuse_crossed_dimensions,
)
from eostab.physics.options import Options
from eostab.physics.phases import melting_temperature

# Far beyond the physics on every side, and short of overflow in any formula.
DENSITY_LIMITS = (1e-30, 1e25)  # g/cm³
TEMPERATURE_LIMITS = (1e-2, 1e16)  # K
# Long enough to hide Python's overhead, and short enough for the working arrays to stay in cache.
BLOCK = 24_000


class Block(NamedTuple):
    where: Any  # indices into the flattened points
    rho: Any
    T: Any
    mixture: Mixture
    solid: bool


class Points:
    """Flat arrays of density and temperature with their mixture, and the shape that results take."""

    def __init__(self, rho: ArrayLike, T: ArrayLike, composition: Composition) -> None:
        refuse_crossed_dimensions({"rho": rho, "T": T}, composition)
        rho = within("rho", rho, DENSITY_LIMITS, "g/cm^3")
        T = within("T", T, TEMPERATURE_LIMITS, "K")
        fractions = mass_fractions(composition)
        self.shape = common_shape({"rho": rho, "T": T, "composition": next(iter(fractions.values()))})
        self.rho, self.T = self._flat(rho), self._flat(T)
        self.size = self.rho.size
        self._fractions = {species: X.item() if X.size == 1 else self._flat(X) for species, X in fractions.items()}

    def blocks(self, options: Options) -> Iterator[Block]:
        if not self.size:
            return
        keep_heap()
        mixture = Mixture(self._fractions)
        is_solid = self.T <= melting_temperature(self.rho * mixture.ye, mixture, options)
        for solid in (False, True):
            members = np.flatnonzero(is_solid == solid)
            for first in range(0, members.size, BLOCK):
                # NumPy is several times faster on a scalar than on an array of one.
                where = members[first : first + BLOCK] if members.size > 1 else members[0]
                yield Block(where, self.rho[where], self.T[where], mixture.select(where), solid)

    def shaped(self, values: np.ndarray) -> Any:
        """Flat results in the caller's shape; a scalar for scalar input."""
        return values.reshape(self.shape)[()]

    def _flat(self, values: Array) -> Array:
        return np.broadcast_to(values, self.shape).flatten()


def keep_heap() -> None:
    """Make glibc keep freed arrays for reuse, where it would return them to the system and fault them in again.

    It keeps up to twice the largest block that it has seen freed. This one is never touched, and costs no memory.
    """
    np.empty(30 * 2**20, np.uint8)


def within(name: str, value: ArrayLike, limits: tuple[float, float], units: str) -> Array:
    values = positive_array(name, value)
    bad = (values < limits[0] * (1 - 1e-12)) | (values > limits[1] * (1 + 1e-12))
    if bad.any():
        raise InputError(
            f"{describe_first(name, values, bad)}: the model runs from {limits[0]:g} to {limits[1]:g} {units}"
        )
    return values
