"""Lookup and inversion in a table."""

from __future__ import annotations

import os
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from eostab.definitions.codes import POLICIES, RAISING_POLICIES, pair_number
from eostab.errors import InputError, TableError, one_of
from eostab.inputs.arrays import Array, Composition, as_array, common_shape
from eostab.runtime.composition_range import CompositionRange
from eostab.runtime.given_composition import PLAIN_NUMBERS, GivenComposition, plain_numbers, read_given
from eostab.runtime.kernel import LOOKUP, _kernel, make_handle
from eostab.runtime.point_errors import point_error
from eostab.runtime.results import Batch, Origin, Rows, one_point
from eostab.state import State
from eostab.storage.layout import ORDERS, RuntimeData
from eostab.storage.reader import read_runtime

if TYPE_CHECKING:
    from eostab.physics.model import Model

# Fixing a composition costs about as much as it saves on this many points for each node of the (rho, T) grid.
_POINTS_TO_FIX = 3


def open_table(path: str | os.PathLike[str], interpolation: str | None = None, out_of_range: str = "raise") -> Table:
    """Read a table into memory. The file is verified, and is closed on return.

    Parameters
    ----------
    path
        A file that `eostab build` wrote.
    interpolation
        "bicubic" or "biquintic"; by default the one that the table's config named.
    out_of_range
        What becomes of a point that the table cannot serve: "raise" an error, "clamp" it to the nearest state in the
        table, or give "nan". "floor" is for hydro codes: it raises a state that is too cold or too thin to the
        table's edge, normalises mass fractions that are off by up to 0.01, and makes an error of anything else.
        "tolerant" is "floor", and also serves an integrator's trial mass fractions, negative ones too. All but "raise"
        set bits of `State.flags`.

    Returns
    -------
    Table

    Examples
    --------
    >>> import eostab
    >>> table = eostab.open_table("tables/white_dwarf.nc", out_of_range="floor")
    >>> print(table.evaluate(1e6, 10.0, {"c12": 0.5}).T)
    10000.0
    """
    data = read_runtime(path)
    try:
        return Table(data, interpolation, out_of_range)
    except TableError as error:
        raise TableError(f"{path}: {error}") from None


class Table:
    """An equation of state interpolated from a table. Get one from `open_table`; threads may share it.

    Examples
    --------
    >>> import eostab
    >>> table = eostab.open_table("tables/white_dwarf.nc")
    >>> table.species, table.balance, table.any_mixture
    (('c12', 'o16'), 'o16', False)
    """

    def __init__(self, data: RuntimeData, interpolation: str | None = None, out_of_range: str = "raise") -> None:
        if not isinstance(data, RuntimeData):
            raise InputError("use eostab.open_table(path) to get a Table")
        if interpolation is None:
            interpolation = "biquintic" if data.default_order == ORDERS["biquintic"] else "bicubic"
        self._interpolation = one_of("interpolation", interpolation, ORDERS)
        self._policy = one_of("out_of_range", out_of_range, POLICIES)
        try:
            self._handle = make_handle(data, ORDERS[self._interpolation], self._policy)
        except InputError:
            raise
        except (ValueError, OverflowError) as error:
            raise TableError(f"the table is damaged: {error}") from None
        self._data = data
        self._served = CompositionRange.of(data)
        self._origin = Origin(self._handle, data)
        # The last composition that a whole batch shared, the points asked for at it, and its own kernel table.
        self._recent: tuple[bytes, int, object | None] = (b"", 0, None)

    @property
    def interpolation(self) -> str:
        """The order in use: "bicubic" or "biquintic"."""
        return self._interpolation

    @property
    def out_of_range(self) -> str:
        """The policy in use: "raise", "clamp", "nan", "floor" or "tolerant"."""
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
    def ln_rho_ye(self) -> Array:
        """ln(ρY_e) at the nodes between which lookups interpolate, with ρ in g/cm³."""
        return self._data.ln_rho_ye.copy()

    @property
    def ln_T(self) -> Array:
        """ln T at those nodes, with T in K."""
        return self._data.ln_T.copy()

    @property
    def species(self) -> tuple[str, ...]:
        """The names of all the table's species."""
        return self._served.names

    @property
    def any_mixture(self) -> bool:
        """Whether this is a species table: one that serves any mixture of its species, and the average ion."""
        return self._served.any_mixture

    @property
    def axes(self) -> dict[str, Array]:
        """The mass fractions at the nodes of each composition axis."""
        return self._served.axes

    @property
    def fixed(self) -> dict[str, float]:
        """The mass fractions that are the same throughout the table."""
        return self._served.fixed

    @property
    def balance(self) -> str | None:
        """The species that takes what the axes leave; None if there are no axes."""
        return self._served.balance

    @cached_property
    def model(self) -> Model:
        """The Model that the table was built from."""
        from eostab.config.table_config import parse_config

        if not self._data.config:
            raise TableError("this table does not record its config; if it is from an old pickle, open its file again")
        try:
            return parse_config(self._data.config).model()
        except InputError as error:
            raise TableError(f"this eostab cannot read the config that the table records: {error}") from None

    def evaluate(self, rho: ArrayLike, T: ArrayLike, composition: Composition | None = None) -> State:
        """The state at given density and temperature. All inputs broadcast together.

        Parameters
        ----------
        rho
            Density, g/cm³.
        T
            Temperature, K.
        composition
            Mass fractions by species. What the table implies may be left out: its only composition, its fixed species
            and its balance. In a species table, a species that is left out counts as zero, and the composition may
            be an average ion, as "abar" with "zbar" or "ye".

        Returns
        -------
        State

        Examples
        --------
        >>> import eostab
        >>> table = eostab.open_table("tables/white_dwarf.nc")
        >>> print(f"{table.evaluate(1e6, 1e7, {'c12': 0.5, 'o16': 0.5}).pressure:.3e}")
        2.552e+22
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

        Give `rho` with `energy`, `pressure`, `entropy` or `enthalpy`; `T` with any of those too; or `pressure` with
        `entropy` or `enthalpy`. Of several solutions, the hottest is returned if `rho` is given and the
        densest if `T` is; with neither, a liquid comes before a solid. In the latent-heat gap the state is on the
        melting line, with `solid_fraction` from the lever rule and derivatives at constant `solid_fraction`.

        Parameters
        ----------
        composition
            As for `evaluate`.
        rho, T, pressure
            In g/cm³, K and dyn/cm².
        energy, entropy, enthalpy
            In erg/g, erg/(g K) and erg/g.
        guess
            An earlier State, or an estimate of T (K) if `rho` is given and of rho (g/cm³) if not. It changes only the
            time taken.

        Returns
        -------
        State

        Examples
        --------
        >>> import eostab
        >>> table = eostab.open_table("tables/white_dwarf.nc")
        >>> print(f"{table.invert({'c12': 0.5}, rho=1e6, energy=1e17).T:.2e}")
        9.55e+08
        """
        named = {"rho": rho, "T": T, "pressure": pressure, "energy": energy, "entropy": entropy, "enthalpy": enthalpy}
        given = {name: value for name, value in named.items() if value is not None}
        pair = pair_number(tuple(given))
        estimate = (guess.rho if rho is None else guess.T) if isinstance(guess, State) else guess
        first, second = given.values()
        return self._at_point(
            pair, first, second, 0.0 if estimate is None else estimate, composition
        ) or self._at_points(pair, given, estimate, composition)

    def melting_temperature(self, rho: ArrayLike, composition: Composition | None = None) -> Any:
        """The temperature at and below which the table gives a solid.

        It is a closed form, so neither it nor `rho` need be inside the table. A composition that the table does not
        span gives an error except under the policies "clamp" and "nan", which give NaN.

        Parameters
        ----------
        rho
            Density, g/cm³.
        composition
            As for `evaluate`.

        Returns
        -------
        float or numpy.ndarray
            In K; 0 if the table's config has `melting: none`.

        Examples
        --------
        >>> import eostab
        >>> print(f"{eostab.open_table('tables/white_dwarf.nc').melting_temperature(1e7, 'c12'):.3e}")
        4.403e+06
        """
        given, parts, shape = self._read({"rho": rho}, composition)
        T = np.empty(shape)
        status, index = _kernel.melting(self._handle, T.size, _own_copy(given["rho"], shape), parts.rows(shape), T)
        if status and self._policy in RAISING_POLICIES:
            raise point_error(self, status, given, parts, index)
        return T[()]

    def fix_composition(self, composition: Composition) -> Table:
        """A table of one composition, which gives the same results there to rounding, but faster.

        Parameters
        ----------
        composition
            One mass fraction for each species. The table must span it, whatever the policy.

        Returns
        -------
        Table

        Examples
        --------
        >>> import eostab
        >>> eostab.open_table("tables/white_dwarf.nc").fix_composition({"c12": 0.25}).fixed
        {'c12': 0.25, 'o16': 0.75}
        """
        _, parts, shape = self._read({}, composition)
        rows = parts.rows(shape)
        if rows.values is None or rows.varies or rows.is_average:
            raise InputError("fix_composition needs one number for each species")
        status, handle = _kernel.fix(self._handle, rows.values)
        if handle is None:
            raise point_error(self._copy(_policy="raise"), status, {}, parts, 0)
        served, origin = self._served.at(rows.values), self._origin.at(rows)
        return self._copy(_handle=handle, _served=served, _origin=origin, _recent=(b"", 0, None))

    def __reduce__(self) -> tuple[Any, ...]:
        rows: Any = self._origin.fixed
        fixed_at = rows and dict(zip(self.species, rows.values.tolist(), strict=True))
        return _unpickle, (self._data, self._interpolation, self._policy, fixed_at)

    def __repr__(self) -> str:
        (rho_min, rho_max), (T_min, T_max) = self.rho_range, self.T_range
        return (
            f"<Table rho {rho_min:g} to {rho_max:g}, T {T_min:g} to {T_max:g}, {self._served}; "
            f"{self._interpolation}, out_of_range={self._policy!r}>"
        )

    def _copy(self, **changes: Any) -> Table:
        twin = object.__new__(Table)
        vars(twin).update(vars(self), **changes)
        return twin

    def _read(
        self, inputs: dict[str, ArrayLike], composition: Composition | None
    ) -> tuple[dict[str, Array], GivenComposition, tuple[int, ...]]:
        """The inputs and the composition as arrays, and the shape to which they broadcast."""
        given = {name: as_array(name, value) for name, value in inputs.items()}
        parts = read_given(composition, self._served, self._policy, beside=inputs)
        return given, parts, common_shape(given | parts.arrays)

    def _at_point(self, pair: int, first: object, second: object, guess: object, composition: object) -> State | None:
        if not (
            isinstance(first, PLAIN_NUMBERS) and isinstance(second, PLAIN_NUMBERS) and isinstance(guess, PLAIN_NUMBERS)
        ):
            return None
        plain = (None, False) if composition is None else plain_numbers(composition, self._served)
        return None if plain is None else one_point(self._handle, self._origin, pair, (first, second, guess), *plain)

    def _at_points(
        self, pair: int, inputs: dict[str, ArrayLike], guess: ArrayLike | None, composition: Composition | None
    ) -> State:
        given, parts, shape = self._read(inputs, composition)
        # A lookup reads its inputs again for each quantity that is asked for later. An inversion does not.
        first, second = ((_own_copy if pair == LOOKUP else _contiguous)(values, shape) for values in given.values())
        estimate: Any = None if guess is None else as_array("guess", guess)
        try:
            estimate = None if estimate is None else _contiguous(estimate, shape)
        except ValueError:
            raise InputError(f"the guess has shape {np.shape(estimate)}, which does not broadcast to {shape}") from None
        handle, rows, origin = self._handle, parts.rows(shape), self._origin
        if fixed := self._fixed_handle(rows, prod(shape)):
            handle, rows, origin = fixed, Rows(None), self._origin.at(rows)
        batch = Batch(handle, pair, shape, first, second, rows, origin, estimate)
        state, status, index = batch.start(may_move=self._policy != "raise")
        if status and self._policy in RAISING_POLICIES:
            raise point_error(self, status, given, parts, index)
        return state

    def _fixed_handle(self, rows: Rows, count: int) -> object | None:
        """Fixes a composition once enough points have been asked for at it.

        That changes a species table's rounding. So there only this call's points count, and a call repeats its bits.
        """
        if rows.values is None or rows.varies or rows.is_average or self._served.is_single:
            return None
        recent, key = self._recent, rows.values.tobytes()
        _, asked, handle = recent if recent[0] == key else (key, 0, None)
        asked = count if self.any_mixture else asked + count
        pays = asked >= _POINTS_TO_FIX * self._data.ln_rho_ye.size * self._data.ln_T.size
        if pays and handle is None:
            _, handle = _kernel.fix(self._handle, rows.values)
        self._recent = key, asked, handle
        return handle if pays else None


def _own_copy(values: Array, shape: tuple[int, ...]) -> Array:
    result = np.empty(shape)
    result[...] = values
    return result


def _contiguous(values: Array, shape: tuple[int, ...]) -> Array:
    is_ready = values.shape == shape and values.flags.c_contiguous and values.flags.aligned
    return values if is_ready else _own_copy(values, shape)


def _unpickle(data: RuntimeData, interpolation: str, policy: str, fixed_at: Composition | None) -> Table:
    """Pickles of tables name this function and its arguments, so neither may change."""
    table = Table(data, interpolation, policy)
    return table if fixed_at is None else table.fix_composition(fixed_at)
