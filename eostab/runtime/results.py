"""Runs points through the kernel, and gives a `State` whose rarer quantities are computed when they are read."""

from dataclasses import dataclass, replace
from math import prod
from typing import Any, NamedTuple

import numpy as np

from eostab.definitions.quantities import COMPOSITION_DERIVATIVES, KERNEL_QUANTITIES, QUANTITIES
from eostab.errors import InputError
from eostab.inputs.arrays import Array
from eostab.runtime.kernel import LOOKUP, _kernel
from eostab.state import State

COLUMNS = tuple(KERNEL_QUANTITIES)
# A batch computes one of these groups in each pass over its points: the first at once, the others when they are read.
# Any quantity that is not listed is a group by itself.
_GROUPS = (
    ("pressure", "energy", "entropy", "cv", "chi_rho", "chi_T", "gamma1", "sound_speed"),
    ("free_energy", "dP_drho", "dP_dT", "de_drho"),
    ("enthalpy", "cp", "gamma3", "grad_ad", "sound_speed_relativistic"),
    ("flags", "solid_fraction", "coupling"),
    ("rho", "T"),
    ("ye", "abar", "zbar"),
    ("deta_drho", "deta_dT"),
    ("dP_dabar", "dP_dzbar", "de_dabar", "de_dzbar"),
)
_GROUP_OF = {name: group for group in _GROUPS for name in group}
_SOLUTION = ("rho", "T", "solid_fraction")
# What a call for one point computes at once.
_POINT_COLUMNS = COLUMNS[: COLUMNS.index("solid_fraction") + 1]
# Far enough above the melting point to be liquid, and near enough to change nothing else.
_JUST_MELTED = 1 + 4e-14


class Rows(NamedTuple):
    """A composition as the kernel takes it. The rows are the table's species, or abar and zbar."""

    values: Array | None  # [row] if all points share it, or else [row, *shape]; None for the table's only one
    varies: bool = False
    is_average: bool = False


class Differentiable(NamedTuple):
    """What gives a species table's derivatives by composition."""

    handle: object  # never of a table that is fixed at one composition, since that has only the sum of the surfaces
    places: dict[str, int]  # of each name in a composition
    fixed: Rows | None = None  # the composition, if it is not the batch's own


@dataclass(frozen=True)
class Batch:
    """The inputs of a batch, as contiguous arrays of `shape` that nobody else can change."""

    handle: object
    pair: int
    shape: tuple[int, ...]
    first: Array
    second: Array
    composition: Rows
    differentiable: Differentiable | None
    guess: Array | None = None
    solid_fraction: Array | None = None  # in a lookup at the solutions of an inversion

    def start(self) -> tuple[State, int, int]:
        """The states, with the status and flat index of the first point that failed."""
        if self.pair == LOOKUP:
            known, status, index = self.run(_GROUPS[0])
            later = self
        else:
            known, status, index = self.run((*_GROUPS[0], *_SOLUTION, "flags"))
            # The rest is looked up at the solutions. The caller gets copies of those, made when they are read.
            rho, T, solid = (np.asarray(known.pop(name)) for name in _SOLUTION)
            later = replace(self, pair=LOOKUP, first=rho, second=T, guess=None, solid_fraction=solid)
        return State(known, _Later(later, known), copy=False), status, index

    def run(self, names: tuple[str, ...]) -> tuple[dict[str, Any], int, int]:
        """Some quantities, with the status and flat index of the first point that failed."""
        arrays: dict[str, Any] = {name: np.empty(self.shape, np.uint32 if name == "flags" else None) for name in names}
        status, index = _kernel.batch(
            self.handle,
            self.pair,
            prod(self.shape),
            self.first,
            self.second,
            self.guess,
            self.solid_fraction,
            self.composition,
            [arrays.get(name) for name in COLUMNS],
            arrays.get("flags"),
        )
        return arrays if self.shape else {name: array[()] for name, array in arrays.items()}, status, index

    def by_composition(self) -> dict[str, dict[str, Any]]:
        """A lookup's dP_dX, de_dX and dF_dX, each by species."""
        if self.composition.is_average:
            raise InputError("an average ion has no mass fractions; read dP_dabar, dP_dzbar, de_dabar or de_dzbar")
        if self.differentiable is None:
            raise InputError(
                "derivatives by composition need a table whose config lists `species`, or Model; this table has one "
                "composition or axes"
            )
        results = self._derivatives_at(self.differentiable, self.second)
        solid = self.solid_fraction
        if solid is not None and (in_gap := (solid > 0) & (solid < 1)).any():
            liquid = self._derivatives_at(self.differentiable, np.asarray(self.second * _JUST_MELTED))
            with np.errstate(invalid="ignore"):  # an absent species has an infinite dF_dX in both phases
                results = np.where(in_gap, solid * results + (1 - solid) * liquid, results)
        if self.differentiable.fixed and self.composition.values is not None:
            results = np.where(np.isnan(self.run(("cv",))[0]["cv"]), np.nan, results)
        return {
            name: {species: values[place][()] for species, place in self.differentiable.places.items()}
            for name, values in zip(COMPOSITION_DERIVATIVES, results, strict=True)
        }

    def _derivatives_at(self, source: Differentiable, T: Array) -> Array:
        results = np.empty((len(COMPOSITION_DERIVATIVES), max(source.places.values()) + 1, *self.shape))
        _kernel.derivatives(source.handle, prod(self.shape), self.first, T, source.fixed or self.composition, results)
        return results


class _Later:
    """The source of a batch's quantities that were not computed at once."""

    def __init__(self, batch: Batch, known: dict[str, Any]) -> None:
        self._batch = batch
        self._values = dict(known)

    def __call__(self, name: str) -> Any:
        batch = self._batch
        if batch.solid_fraction is not None and name in _SOLUTION:
            return (batch.first, batch.second, batch.solid_fraction)[_SOLUTION.index(name)].copy()[()]
        if name in COMPOSITION_DERIVATIVES and name not in self._values:
            self._values.update(batch.by_composition())
        if name not in self._values:
            if name not in QUANTITIES:
                return None
            group = _GROUP_OF.get(name, (name,))
            self._values.update(batch.run(tuple(other for other in group if other not in self._values))[0])
        return self._values[name]


def one_point(
    handle: object,
    pair: int,
    inputs: tuple[float, float, float],
    composition: list[float] | None,
    is_average: bool,
    differentiable: Differentiable | None,
) -> State | None:
    """The short way for a pair and a guess that are plain numbers. None for a fault, which a `Batch` explains."""
    values = np.empty(len(COLUMNS))
    try:
        flags = _kernel.point(handle, pair, *inputs, composition, is_average, values)
    except OverflowError:
        return None
    if flags is None:
        return None
    source: _Later | None = None

    def later(name: str) -> Any:
        nonlocal source
        if source is None:
            rho, T, solid = (np.array(values[COLUMNS.index(name)]) for name in _SOLUTION)
            rows = Rows(None if composition is None else np.array(composition, float), False, is_average)
            source = _Later(Batch(handle, LOOKUP, (), rho, T, rows, differentiable, solid_fraction=solid), {})
        return source(name)

    return State(dict(zip(_POINT_COLUMNS, values, strict=False), flags=np.uint32(flags)), later, copy=False)
