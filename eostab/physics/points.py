"""A caller's points: checked, broadcast, and cut into blocks that each lie in one phase."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eostab.composition.average_ion import read_average_ion
from eostab.composition.mixture import AverageMixture, Mixture
from eostab.composition.nuclides import Species
from eostab.composition.reading import mass_fractions, read_composition
from eostab.errors import InputError
from eostab.inputs.arrays import (
    Array,
    Composition,
    as_array,
    common_shape,
    describe_first,
    positive_array,
)
from eostab.physics.melting import melting_temperature
from eostab.physics.options import Options
from eostab.physics.terms.mixing_correction import refuse_ogata_poles

# Far beyond the physics on every side, and short of overflow in any formula.
DENSITY_LIMITS = (1e-30, 1e25)  # g/cm³
TEMPERATURE_LIMITS = (1e-2, 1e16)  # K
_LEAST_YE = 1e-40
_ABAR_LIMITS = (1.0, 1e4)
# Long enough to hide Python's overhead, and short enough for the working arrays to stay in cache.
BLOCK = 24_000


class Block(NamedTuple):
    """Points in one phase. `rho` and `T` are flat arrays, or numbers for a single point."""

    rho: Any
    T: Any
    mixture: Mixture
    solid: bool


class Material(NamedTuple):
    """A caller's composition at each of the flattened points, and the shape that results take."""

    mixture: Mixture
    species: tuple[Species, ...]  # all that were named, absent ones too; none for an average ion
    shape: tuple[int, ...]

    @classmethod
    def read(cls, composition: Composition, others: Mapping[str, Array], options: Options) -> Material:
        """Check a composition, and broadcast it with the other inputs. The arrays are copies of the caller's."""
        ion = read_average_ion(composition)
        arrays: dict[Any, Array]
        if ion is None:
            arrays = {options.weighed(species): X for species, X in mass_fractions(composition).items()}
        else:
            ion.check()
            abar, zbar = np.broadcast_arrays(within("abar", ion.abar, _ABAR_LIMITS), ion.zbar)
            arrays = {"abar": abar, "zbar": zbar}
        shape = common_shape({**others, "composition": next(iter(arrays.values()))})
        flat = {key: values.item() if values.size == 1 else flattened(values, shape) for key, values in arrays.items()}
        mixture = AverageMixture(*flat.values()) if ion else Mixture(flat)
        if all(shape):
            ye = np.broadcast_to(mixture.ye, int(np.prod(shape))).reshape(shape)
            if (bad := ye < _LEAST_YE).any():
                raise InputError(f"{describe_first('ye', ye, bad)}: the model needs at least {_LEAST_YE:g}")
            refuse_ogata_poles(mixture, options)
        return cls(mixture, () if ion else tuple(arrays), shape)

    def shaped(self, values: Any) -> Any:
        """Flat results, or one for all points, in the caller's shape; a scalar for scalar input."""
        return (values.reshape(self.shape) if np.ndim(values) else np.full(self.shape, values))[()]


class Points(NamedTuple):
    """Flat arrays of density, temperature and the mass fraction in the crystal, with their mixture."""

    rho: Array
    T: Array
    solid_fraction: Array
    mixture: Mixture

    def gather(self, function: Callable[[Block], dict[Any, Any]], size: int = BLOCK) -> dict[Any, np.ndarray]:
        """Flat arrays of what `function` gives for blocks of up to `size` points, with zeros where it gives nothing.

        A point that is part melted gets the mean of its two phases by mass, and the flags of both.
        """
        keep_heap()
        results: dict[Any, np.ndarray] = {}
        for where, weight, block in self._blocks(size):
            for name, values in function(block).items():
                if name not in results:
                    results[name] = np.zeros(self.rho.size, np.uint32 if name == "flags" else np.float64)
                if name == "flags":
                    results[name][where] |= values
                elif weight is None:
                    results[name][where] = values
                else:
                    results[name][where] += weight * values
        return results

    def _blocks(self, size: int) -> Iterator[tuple[Any, Any, Block]]:
        """Each block with its places among the points, and its weights unless all are 1."""
        part_melted = ((self.solid_fraction > 0) & (self.solid_fraction < 1)).any()
        for solid, share in ((False, 1 - self.solid_fraction), (True, self.solid_fraction)):
            members = np.flatnonzero(share)
            for first in range(0, members.size, size):
                # NumPy is several times faster on a scalar than on an array of one.
                where = members[first : first + size] if members.size > 1 else members[0]
                block = Block(self.rho[where], self.T[where], self.mixture.select(where), solid)
                yield where, share[where] if part_melted else None, block


def read_points(rho: ArrayLike, T: ArrayLike, composition: Composition, options: Options) -> tuple[Points, Material]:
    """The arguments of `Model.evaluate`, checked, with each point in the phase that its coupling gives it."""
    composition = read_composition(composition, beside={"rho": rho, "T": T})
    given = {"rho": within("rho", rho, DENSITY_LIMITS, "g/cm^3"), "T": within("T", T, TEMPERATURE_LIMITS, "K")}
    material = Material.read(composition, given, options)
    rho, T = (flattened(values, material.shape) for values in given.values())
    mixture = material.mixture
    solid = T <= melting_temperature(rho * mixture.ye, mixture, options) if rho.size else np.empty(0)
    return Points(rho, T, solid.astype(float), mixture), material


def flattened(values: Array, shape: tuple[int, ...]) -> Array:
    """A flat copy of `values`, broadcast to `shape`."""
    return np.broadcast_to(values, shape).flatten()


def keep_heap() -> None:
    """Make glibc keep freed arrays for reuse, where it would return them to the system and fault them in again.

    It keeps up to twice the largest block that it has seen freed. This one is never touched, and costs no memory.
    """
    np.empty(30 * 2**20, np.uint8)


def within(name: str, value: ArrayLike, limits: tuple[float, float], units: str = "") -> Array:
    """`value` as doubles between the limits, which allow for rounding."""
    values = as_array(name, value)
    if name == "T" and (zero := values == 0).any():
        hint = f"for cold matter give the model's least, {limits[0]:g} K"
        raise InputError(f"{describe_first(name, values, zero)}: it must be positive and finite; {hint}")
    values = positive_array(name, values)
    bad = (values < limits[0] * (1 - 1e-12)) | (values > limits[1] * (1 + 1e-12))
    if bad.any():
        span = f"{limits[0]:g} to {limits[1]:g} {units}".rstrip()
        raise InputError(f"{describe_first(name, values, bad)}: the model runs from {span}")
    return values
