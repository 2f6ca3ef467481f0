"""Runs points through the kernel, and gives a `State` whose rarer quantities are computed when they are read."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np

from eostab.definitions.codes import PAIRS, Status
from eostab.definitions.quantities import (
    COMPOSITION_DERIVATIVES,
    EQUILIBRIUM_QUANTITIES,
    FORMULAS,
    KERNEL_QUANTITIES,
    kernel_inputs,
)
from eostab.errors import InputError
from eostab.inputs.arrays import Array
from eostab.runtime.kernel import LOOKUP, _kernel
from eostab.state import State
from eostab.storage.layout import RuntimeData

# A batch computes one of these groups in each pass over its points: the first at once, the others when they are read.
# Any quantity that is not listed is a group by itself. The first has neither flags nor entropy, so its call is lean.
_GROUPS = (
    ("pressure", "energy", "cv", "chi_rho", "chi_T", "gamma1", "sound_speed"),
    ("entropy", "free_energy"),
    ("dP_drho", "dP_dT", "de_drho", "dP_de", "dP_drho_e"),
    ("enthalpy", "cp", "gamma3", "grad_ad", "sound_speed_relativistic"),
    ("flags", "solid_fraction", "coupling"),
    ("rho", "T"),
    ("ye", "abar", "zbar"),
    ("deta_drho", "deta_dT"),
    ("dP_dabar", "dP_dzbar", "de_dabar", "de_dzbar"),
)
_MASS_FRACTIONS = {"neut": "neutron", "h1": "proton", "he4": "alpha", "heavy": "heavy"}
_SOLUTION = ("rho", "T", "solid_fraction")
_Point = tuple[float, float, float]  # the pair and the guess
# What a call for one point computes at once.
_POINT_COLUMNS = tuple(KERNEL_QUANTITIES)[: list(KERNEL_QUANTITIES).index("solid_fraction") + 1]
# Far enough above the melting point to be liquid, and near enough to change nothing else.
JUST_MELTED = 1 + 4e-14
# The kernel gives the derivatives by all species at once. This many points times species are held at a time.
_DERIVATIVES_IN_BLOCK = 1 << 16


class Rows(NamedTuple):
    """A composition as the kernel takes it. The rows are the table's species, or abar and zbar."""

    values: Array | None  # [row] if all points share it, or else [row, *shape]; None for the table's only one
    varies: bool = False
    is_average: bool = False


class Origin(NamedTuple):
    """A table as it was opened. One that is fixed at a composition needs it for the derivatives by composition."""

    handle: object
    data: RuntimeData
    fixed: Rows | None = None  # that composition

    def at(self, rows: Rows) -> "Origin":
        return self if self.fixed else self._replace(fixed=rows)


@dataclass(frozen=True)
class Batch:
    """The inputs of a batch, as contiguous arrays of `shape` that nobody else can change."""

    handle: object
    pair: int
    shape: tuple[int, ...]
    first: Array
    second: Array
    composition: Rows
    origin: Origin
    guess: Array | None = None
    solid_fraction: Array | None = None  # in a lookup at the solutions of an inversion

    def start(self, may_move: bool) -> tuple[State, int, int]:
        """The states, with the status and flat index of the first point that failed.

        `may_move` says that the policy can serve a point with another state, which only this pass can flag.
        """
        if self.pair == LOOKUP:
            known, status, index = self.run(_GROUPS[0])
            later = self
        else:
            wanted = {*_GROUPS[0], *_SOLUTION, *PAIRS[self.pair - 1]}
            known, status, index = self.run(wanted | {"flags"} if may_move else wanted)
            # The rest is looked up at the solutions. The caller gets copies of those, made when they are read.
            rho, T, solid = (np.asarray(known.pop(name)) for name in _SOLUTION)
            later = replace(self, pair=LOOKUP, first=rho, second=T, guess=None, solid_fraction=solid)
        return State(known, _Later(lambda: later, dict(known)), copy=False), status, index

    def run(self, names: Collection[str]) -> tuple[dict[str, Any], int, int]:
        """Some quantities, from one pass, with the status and flat index of the first point that failed."""
        needed = {column for name in names for column in kernel_inputs(name)}
        arrays: dict[str, Any] = {name: np.empty(self.shape, np.uint32 if name == "flags" else None) for name in needed}
        inputs = self.first, self.second, self.guess, self.solid_fraction, self.composition
        columns = [arrays.get(name) for name in KERNEL_QUANTITIES]
        status, index = _kernel.batch(self.handle, self.pair, prod(self.shape), *inputs, columns, arrays.get("flags"))
        for name in FORMULAS.keys() & set(names) - needed:
            with np.errstate(invalid="ignore", divide="ignore"):
                arrays[name] = FORMULAS[name](arrays)
        return arrays if self.shape else {name: array[()] for name, array in arrays.items()}, status, index

    def nuclei(self) -> dict[str, Any]:
        """A lookup's quantities of equilibrium; none if the table is of another kind."""
        results = np.empty((len(EQUILIBRIUM_QUANTITIES), *self.shape))
        status = _kernel.equilibrium(self.handle, prod(self.shape), self.first, self.second, self.composition, results)
        if status == Status.NOT_IN_TABLE:
            return {}
        found = {name: values[()] for name, values in zip(EQUILIBRIUM_QUANTITIES, results, strict=True)}
        return found | {"mass_fractions": {key: found[f"{of}_fraction"].copy() for key, of in _MASS_FRACTIONS.items()}}


class _Later:
    """The source of a batch's quantities that were not computed at once."""

    def __init__(self, make_batch: Callable[[], Batch], known: dict[str, Any]) -> None:
        self._make_batch, self._values = make_batch, known
        self._slopes: dict[tuple[str, int], Any] = {}

    @cached_property
    def _batch(self) -> Batch:
        return self._make_batch()  # for one point, this takes longer than the lookup

    def __call__(self, name: str) -> Any:
        batch = self._batch
        if name in COMPOSITION_DERIVATIVES:
            return _Derivative(name, batch, self._slopes)
        if batch.solid_fraction is not None and name in _SOLUTION:
            return (batch.first, batch.second, batch.solid_fraction)[_SOLUTION.index(name)].copy()[()]
        if name not in self._values and (name in EQUILIBRIUM_QUANTITIES or name == "mass_fractions"):
            self._values.update(batch.nuclei())
        elif name not in self._values:
            self.prepare(next((group for group in _GROUPS if name in group), (name,)))
        return self._values.get(name)

    def prepare(self, names: Collection[str]) -> None:
        """Computes in one pass those of the quantities that are still missing."""
        if missing := {name for name in names if name not in self._values and kernel_inputs(name)}:
            found = self._batch.run(missing)[0]
            self._values.update({name: found[name] for name in missing})
        by_species = [name for name in names if name in COMPOSITION_DERIVATIVES]
        if by_species and self._batch.origin.data.ions and not self._batch.composition.is_average:
            self(by_species[0]).compute(by_species, range(len(self._batch.origin.data.names)))


class _Derivative(Mapping[str, Any]):
    """One derivative by composition, by species. In a large batch, only the species that are read take memory."""

    def __init__(self, name: str, batch: Batch, found: dict[tuple[str, int], Any]) -> None:
        if batch.composition.is_average:
            raise InputError("an average ion has no mass fractions; read dP_dabar, dP_dzbar, de_dabar or de_dzbar")
        if batch.origin.data.ions is None:
            raise InputError(
                "derivatives by composition need a table whose config lists `species`, or Model; this table has one "
                "composition or axes"
            )
        self._name, self._batch, self._origin, self._found = name, batch, batch.origin, found

    def __iter__(self) -> Iterator[str]:
        return iter(self._origin.data.names)

    def __len__(self) -> int:
        return len(self._origin.data.names)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

    def __getitem__(self, species: str) -> Any:
        name, place = self._name, self._origin.data.names.index(species)
        if (name, place) not in self._found:
            if prod(self._batch.shape) * len(self) <= _DERIVATIVES_IN_BLOCK:
                self.compute(COMPOSITION_DERIVATIVES, range(len(self)))
            else:
                # A caller who goes through the species in order gets twice as many from each pass.
                in_order = all((name, earlier) in self._found for earlier in range(place))
                self.compute([name], range(place, min(place * (1 + in_order) + 1, len(self))))
        return self._found[name, place]

    def compute(self, names: Collection[str], places: range) -> None:
        """Finds these derivatives by these species in one pass, and keeps them."""
        batch, count, step = self._batch, prod(self._batch.shape), max(1, _DERIVATIVES_IN_BLOCK // len(self))
        if self._found.keys() >= set(product(names, places)):
            return
        kept = np.ix_([list(COMPOSITION_DERIVATIVES).index(name) for name in names], places)
        results = np.empty((len(names), len(places), count))
        for part in (slice(start, start + step) for start in range(0, count, step)):
            rho, T, rows = batch.first.ravel()[part], batch.second.ravel()[part], batch.composition
            if rows.values is not None and rows.varies:
                rows = rows._replace(values=rows.values.reshape(-1, count)[:, part].copy())
            slopes = self._in_one_phase(rho, T, rows)
            solid = 0 * rho if batch.solid_fraction is None else batch.solid_fraction.ravel()[part]
            if not self._origin.data.melting_width and (in_gap := (solid > 0) & (solid < 1)).any():
                with np.errstate(invalid="ignore"):  # an absent species has an infinite dF_dX in both phases
                    mixed = solid * slopes + (1 - solid) * self._in_one_phase(rho, T * JUST_MELTED, rows)
                slopes = np.where(in_gap, mixed, slopes)
            results[..., part] = slopes[kept]
        for (row, name), (column, place) in product(enumerate(names), enumerate(places)):
            self._found.setdefault((name, place), results[row, column].reshape(batch.shape)[()])

    def _in_one_phase(self, rho: Array, T: Array, rows: Rows) -> Array:
        """dP_dX, de_dX, dF_dX and ds_dX, as [derivative, species, point]."""
        slopes = np.empty((len(COMPOSITION_DERIVATIVES), len(self), rho.size))
        _kernel.derivatives(self._origin.handle, rho.size, rho, T, self._origin.fixed or rows, slopes)
        if self._origin.fixed and rows.values is not None:  # the caller named a composition, which may be another
            named = Batch(self._batch.handle, LOOKUP, rho.shape, rho, T, rows, self._origin)
            slopes[..., np.isnan(named.run(["cv"])[0]["cv"])] = np.nan
        return slopes


def one_point(
    handle: object, origin: Origin, pair: int, inputs: _Point, composition: list[float] | None, is_average: bool
) -> State | None:
    """The short way for a pair and a guess that are plain numbers. None for a fault, which a `Batch` explains."""
    values = np.empty(len(KERNEL_QUANTITIES))
    try:
        flags = _kernel.point(handle, pair, *inputs, composition, is_average, values)
    except OverflowError:
        return None
    if flags is None:
        return None

    def as_batch() -> Batch:
        rho, T, solid = (np.array(values[_POINT_COLUMNS.index(name)]) for name in _SOLUTION)
        rows = Rows(None if composition is None else np.array(composition, float), False, is_average)
        return Batch(handle, LOOKUP, (), rho, T, rows, origin, solid_fraction=solid)

    known = dict(zip(_POINT_COLUMNS, values, strict=False), flags=np.uint32(flags))
    return State(known, _Later(as_batch, {}), copy=False)
