"""Lookup and inversion in a table."""

import os
from collections.abc import Collection
from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eostab.errors import InputError, TableError, did_you_mean
from eostab.inputs import Array, Composition, as_array, common_shape, refuse_crossed_dimensions
from eostab.runtime.composition_range import PLAIN_NUMBERS, Span
from eostab.runtime.kernel import LOOKUP, PAIRS, POLICIES, Batch, _kernel, make_handle, one_point
from eostab.runtime.point_errors import point_error
from eostab.state import State
from eostab.storage.layout import ORDERS, RuntimeData
from eostab.storage.reader import read_runtime

_PAIR_NUMBERS = {pair: number for number, pair in enumerate(PAIRS, start=1)}
# Fixing a composition costs about as much as it saves on this many points for each node of the (rho, T) grid.
_POINTS_TO_FIX = 3


def open_table(path: str | os.PathLike[str], interpolation: str | None = None, out_of_range: str = "raise") -> "Table":
    """Read a table into memory. The file is verified, and is closed on return.

    Parameters
    ----------
    path
        A file that `eostab build` wrote.
    interpolation
        "bicubic" or "biquintic"; by default the one that the table's config named.
    out_of_range
        What becomes of a point that the table cannot serve: "raise" an error, "clamp" it to the nearest state in the
        table, or give "nan". The last two set bits of `State.flags`.
    """
    data = read_runtime(path)
    try:
        return Table(data, interpolation, out_of_range)
    except TableError as error:
        raise TableError(f"{path}: {error}") from None


class Table:
    """An equation of state interpolated from a table. Get one from `open_table`; threads may share it."""

    def __init__(self, data: RuntimeData, interpolation: str | None = None, out_of_range: str = "raise") -> None:
        if not isinstance(data, RuntimeData):
            raise InputError("use eostab.open_table(path) to get a Table")
        if interpolation is None:
            interpolation = "biquintic" if data.default_order == ORDERS["biquintic"] else "bicubic"
        self._interpolation = _choice("interpolation", interpolation, ORDERS)
        self._policy = _choice("out_of_range", out_of_range, POLICIES)
        try:
            self._handle = make_handle(data, ORDERS[self._interpolation], self._policy)
        except InputError:
            raise
        except (ValueError, OverflowError) as error:
            raise TableError(f"the table is damaged: {error}") from None
        self._data = data
        self._span = Span.of(data)
        self._fixed_at: Composition | None = None
        # The last composition that a whole batch shared, the points asked for at it, and its own kernel table.
        self._recent: tuple[bytes, int, object | None] = (b"", 0, None)

    @property
    def interpolation(self) -> str:
        """The order in use: "bicubic" or "biquintic"."""
        return self._interpolation

    @property
    def out_of_range(self) -> str:
        """The policy in use: "raise", "clamp" or "nan"."""
        return self._policy

    @property
    def rho_range(self) -> tuple[float, float]:
        """The least and greatest density, g/cm³."""
        return float(self._data.limits[0]), float(self._data.limits[1])

    @property
    def T_range(self) -> tuple[float, float]:
        """The least and greatest temperature, K."""
        return float(self._data.limits[2]), float(self._data.limits[3])

    @property
    def species(self) -> tuple[str, ...]:
        """The names of all the table's species."""
        return self._span.names

    @property
    def axes(self) -> dict[str, Array]:
        """The mass fractions at the nodes of each composition axis."""
        return self._span.axes

    @property
    def fixed(self) -> dict[str, float]:
        """The mass fractions that are the same throughout the table."""
        return self._span.fixed

    @property
    def balance(self) -> str | None:
        """The species that takes what the axes leave; None if there are no axes."""
        return self._span.balance

    def evaluate(self, rho: ArrayLike, T: ArrayLike, composition: Composition | None = None) -> State:
        """The state at given density and temperature. All inputs broadcast together.

        Parameters
        ----------
        rho
            Density, g/cm³.
        T
            Temperature, K.
        composition
            Mass fractions by species. It may be left out if the table has only one.
        """
        return self._at_point(LOOKUP, rho, T, 0.0, composition) or self._at_points(
            LOOKUP, {"rho": rho, "T": T}, None, composition
        )

    def invert(
        self,
        composition: Composition | None = None,
        *,
        rho: ArrayLike | None = None,
        T: ArrayLike | None = None,
        pressure: ArrayLike | None = None,
        energy: ArrayLike | None = None,
        entropy: ArrayLike | None = None,
        enthalpy: ArrayLike | None = None,
        guess: State | ArrayLike | None = None,
    ) -> State:
        """The state at which two quantities have given values. All inputs broadcast together.

        Give `rho` with `energy`, `pressure`, `entropy` or `enthalpy`; `T` with `pressure` or `enthalpy`; or `pressure`
        with `entropy` or `enthalpy`. Of several solutions, the hottest is returned if `rho` is given and the densest if
        `T` is; with neither, a liquid comes before a solid. In the latent-heat gap the state is on the melting line,
        with `solid_fraction` from the lever rule and derivatives at constant `solid_fraction`.

        Parameters
        ----------
        composition
            Mass fractions by species. It may be left out if the table has only one.
        rho, T, pressure
            In g/cm³, K and dyn/cm².
        energy, entropy, enthalpy
            In erg/g, erg/(g K) and erg/g.
        guess
            An earlier State, or an estimate of T (K) if `rho` is given and of rho (g/cm³) if not. It changes only the
            time taken.
        """
        named = {"rho": rho, "T": T, "pressure": pressure, "energy": energy, "entropy": entropy, "enthalpy": enthalpy}
        given = {name: value for name, value in named.items() if value is not None}
        pair = _PAIR_NUMBERS.get(tuple(given))  # type: ignore[arg-type]
        if pair is None:
            hint = "; `evaluate` takes rho and T" if list(given) == ["rho", "T"] else ""
            pairs = ", ".join(f"({first}, {second})" for first, second in PAIRS)
            raise InputError(f"invert needs one of the pairs {pairs}, not ({', '.join(given)}){hint}")
        estimate = (guess.rho if rho is None else guess.T) if isinstance(guess, State) else guess
        first, second = given.values()
        return self._at_point(
            pair, first, second, 0.0 if estimate is None else estimate, composition
        ) or self._at_points(pair, given, estimate, composition)

    def melting_temperature(self, rho: ArrayLike, composition: Composition | None = None) -> Any:
        """The temperature, K, at and below which the table gives a solid.

        It is a closed form, so neither it nor `rho` need be inside the table. A composition that the table does not
        span gives an error under the policy "raise", and NaN under the others.

        Parameters
        ----------
        rho
            Density, g/cm³.
        composition
            Mass fractions by species. It may be left out if the table has only one.
        """
        refuse_crossed_dimensions({"rho": rho}, composition)
        given, arrays = {"rho": as_array("rho", rho)}, self._span.arrays(composition)
        shape = common_shape(given | arrays)
        fractions, T = self._span.stack(arrays, shape), np.empty(shape)
        varies = fractions is not None and fractions.ndim > 1
        status, index = _kernel.melting(self._handle, T.size, _own_copy(given["rho"], shape), fractions, varies, T)
        if status and self._policy == "raise":
            raise point_error(self, status, given, arrays, shape, index)
        return T[()]

    def fix_composition(self, composition: Composition) -> "Table":
        """A table of one composition, which gives the same results there at the speed of a table without axes.

        Parameters
        ----------
        composition
            One mass fraction for each species. The table must span it, whatever the policy.
        """
        arrays = self._span.arrays(composition)
        fractions = self._span.stack(arrays, common_shape(arrays))
        if fractions is None or fractions.ndim > 1:
            raise InputError("fix_composition needs one number for each species")
        status, handle = _kernel.fix(self._handle, fractions)
        if handle is None:
            raise point_error(self, status, {}, arrays, common_shape(arrays), 0)
        fixed = object.__new__(Table)
        vars(fixed).update(vars(self), _handle=handle, _span=self._span.at(fractions), _recent=(b"", 0, None))
        fixed._fixed_at = self._fixed_at or dict(zip(self.species, fractions.tolist(), strict=True))
        return fixed

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._data, self._interpolation, self._policy, self._fixed_at)

    def __repr__(self) -> str:
        (rho_min, rho_max), (T_min, T_max) = self.rho_range, self.T_range
        return (
            f"<Table rho {rho_min:g} to {rho_max:g}, T {T_min:g} to {T_max:g}, {self._span}; "
            f"{self._interpolation}, out_of_range={self._policy!r}>"
        )

    def _at_point(self, pair: int, first: object, second: object, guess: object, composition: object) -> State | None:
        if not (
            isinstance(first, PLAIN_NUMBERS) and isinstance(second, PLAIN_NUMBERS) and isinstance(guess, PLAIN_NUMBERS)
        ):
            return None
        fractions = None if composition is None else self._span.plain_fractions(composition)
        if fractions is None and composition is not None:
            return None
        return one_point(self._handle, pair, first, second, guess, fractions)

    def _at_points(
        self, pair: int, inputs: dict[str, ArrayLike], guess: ArrayLike | None, composition: Composition | None
    ) -> State:
        refuse_crossed_dimensions(inputs, composition)
        given = {name: as_array(name, value) for name, value in inputs.items()}
        arrays = self._span.arrays(composition)
        shape = common_shape(given | arrays)
        handle, fractions = self._fastest(self._span.stack(arrays, shape), prod(shape))
        # A lookup reads its inputs again for each quantity that is asked for later. An inversion does not.
        first, second = ((_own_copy if pair == LOOKUP else _contiguous)(values, shape) for values in given.values())
        estimate = None if guess is None else _estimate(as_array("guess", guess), shape)
        state, status, index = Batch(handle, pair, shape, first, second, fractions, estimate).start()
        if status and self._policy == "raise":
            raise point_error(self, status, given, arrays, shape, index)
        return state

    def _fastest(self, fractions: Array | None, count: int) -> tuple[object, Array | None]:
        """Fixes a composition once enough points have been asked for at it. The results are the same either way."""
        if fractions is None or fractions.ndim > 1 or len(self._span.nodes) == 1:
            return self._handle, fractions
        recent, key = self._recent, fractions.tobytes()
        _, asked, handle = recent if recent[0] == key else (key, 0, None)
        if handle is None and asked + count >= _POINTS_TO_FIX * self._data.ln_rho_ye.size * self._data.ln_T.size:
            _, handle = _kernel.fix(self._handle, fractions)
        self._recent = key, asked + count, handle
        return (self._handle, fractions) if handle is None else (handle, None)


def _choice(name: str, value: object, known: Collection[str]) -> str:
    choice = value.strip().lower() if isinstance(value, str) else ""
    if choice not in known:
        raise InputError(f"{name} must be one of {', '.join(known)}, not {value!r}{did_you_mean(value, known)}")
    return choice


def _own_copy(values: Array, shape: tuple[int, ...]) -> Array:
    result = np.empty(shape)
    result[...] = values
    return result


def _contiguous(values: Array, shape: tuple[int, ...]) -> Array:
    return (
        values
        if values.shape == shape and values.flags.c_contiguous and values.flags.aligned
        else _own_copy(values, shape)
    )


def _estimate(guess: Array, shape: tuple[int, ...]) -> Array:
    try:
        return _contiguous(guess, shape)
    except ValueError:
        raise InputError(
            f"the guess has shape {guess.shape}, which does not broadcast to the inputs' {shape}"
        ) from None


def _unpickle(data: RuntimeData, interpolation: str, policy: str, fixed_at: Composition | None) -> Table:
    table = Table(data, interpolation, policy)
    return table if fixed_at is None else table.fix_composition(fixed_at)
