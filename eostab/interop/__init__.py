"""Lookups in a table from JAX and from numba. Each library is needed only by its own function."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from eostab.definitions.codes import PAIRS
from eostab.definitions.quantities import ALL_QUANTITIES, BY_DEFAULT, QUANTITIES
from eostab.errors import EostabError, InputError, one_of
from eostab.runtime.table import Table

__all__ = ["jax_lookup", "numba_lookup"]

_DEFAULT_QUANTITIES = (*BY_DEFAULT, "dP_de", "dP_drho_e")


def jax_lookup(
    table: Table, given: tuple[str, str] = ("rho", "T"), quantities: Iterable[str] | None = None
) -> Callable[..., Any]:
    """A function `look(first, second, X=None, guess=None)` for JAX, which works under `jit`, `vmap` and `grad`.

    It returns a named tuple of arrays. The inputs broadcast together, and JAX must be set to double precision.

    The table gives the first derivatives of rho, T, P, e, s, h, F, η and solid_fraction, also through an inversion.
    Those by X need a species table, and are partial, like `State.dP_dX`. Any other derivative is an error: that of
    c_V, a second one, or that of s by a species that is absent.

    Parameters
    ----------
    table
        Its policy decides what becomes of a point that it cannot serve.
    given
        The names of the first two arguments: ("rho", "T"), or a pair that `Table.invert` takes. X is an array
        [..., species] in the order of `table.species`, or a dict by species; `guess` is as for `Table.invert`.
    quantities
        The fields of the result. By default those of a C call with no extras, and `dP_de` and `dP_drho_e`.

    Returns
    -------
    callable

    Examples
    --------
    >>> import eostab, jax
    >>> from eostab.interop import jax_lookup
    >>> jax.config.update("jax_enable_x64", True)
    >>> look = jax_lookup(eostab.open_table("tables/white_dwarf.nc").fix_composition("c12"))
    >>> print(f"{jax.grad(lambda rho: look(rho, 1e7).pressure)(1e6):.2e}")
    4.02e+16
    """
    return _make("jax", table, given, quantities)


def numba_lookup(
    table: Table, given: tuple[str, str] = ("rho", "T"), quantities: Iterable[str] | None = None
) -> Callable[..., Any]:
    """A function `look(first, second, X=None, guess=0.0)` of one point, which works inside `numba.njit`.

    It calls the C kernel directly, and returns a named tuple of numbers. Compiled code holds the table's address, so
    the table stays in memory until the program ends.

    Parameters
    ----------
    table
        Its policy decides what becomes of a point that it cannot serve. numba cannot raise an error from the threads
        of a `prange` loop, so there the point's results are NaN. Choose ``out_of_range="nan"`` for such loops.
    given
        The names of the first two arguments: ("rho", "T"), or a pair that `Table.invert` takes. X is an array or tuple
        in the order of `table.species`, and `guess` is as for `Table.invert`.
    quantities
        The fields of the result. By default those of a C call with no extras, and `dP_de` and `dP_drho_e`. The call is
        faster without `flags`, `entropy` and `free_energy`.

    Returns
    -------
    callable

    Examples
    --------
    >>> import eostab
    >>> from eostab.interop import numba_lookup
    >>> look = numba_lookup(eostab.open_table("tables/white_dwarf.nc"))
    >>> print(f"{look(1e6, 1e7, (0.5, 0.5)).pressure:.3e}")
    2.552e+22
    """
    return _make("numba", table, given, quantities)


def _make(library: str, table: Table, given: Any, quantities: Iterable[str] | None) -> Callable[..., Any]:
    if not isinstance(table, Table):
        raise InputError(f"{library}_lookup needs a table from eostab.open_table, not {table!r:.60}")
    pairs = (("rho", "T"), *PAIRS)
    if not isinstance(given, tuple | list) or tuple(given) not in pairs:
        listed = ", ".join(f"({first}, {second})" for first, second in pairs)
        raise InputError(f"given must be one of the pairs {listed}, in that order, not {given!r:.60}")
    asked = _DEFAULT_QUANTITIES if quantities is None else [quantities] if isinstance(quantities, str) else quantities
    known = ALL_QUANTITIES if table._served.takes_ye else QUANTITIES
    names = tuple(dict.fromkeys(one_of("a quantity", name, known) for name in asked))
    if not names:
        raise InputError("quantities must name at least one quantity")
    if not find_spec(library):
        raise EostabError(f"{library}_lookup needs {library}: run `pip install {library}`")
    return import_module(f"eostab.interop.for_{library}").make_lookup(table, tuple(given), names)
