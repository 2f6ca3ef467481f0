"""The thermodynamic state that `Model` and `Table` both return."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from eostab.definitions.quantities import (
    ALL_QUANTITIES,
    COMPOSITION_DERIVATIVES,
    CUBE_QUANTITIES,
    EQUILIBRIUM_QUANTITIES,
    LABELS,
    QUANTITIES,
    Quantity,
)
from eostab.errors import InputError, did_you_mean
from eostab.state import forms
from eostab.state.by_species import BySpecies
from eostab.state.originals import NO_ORIGINALS, Originals, Source

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

__all__ = ["COMPOSITION_DERIVATIVES", "CUBE_QUANTITIES", "QUANTITIES", "BySpecies", "Quantity", "State"]

# What papers and other codes call the quantities, for the hint on a wrong name. Spelling alone would mislead here.
USUAL_SYMBOLS = {
    **dict.fromkeys(("p", "pres", "ptot"), "pressure"),
    **dict.fromkeys(("e", "u", "eint", "internal_energy"), "energy"),
    **dict.fromkeys(("cs", "c_s", "csound"), "sound_speed"),
    **dict.fromkeys(("temp", "temperature"), "T"),
    **dict.fromkeys(("dens", "density"), "rho"),
    **{"s": "entropy", "h": "enthalpy", "f": "free_energy", "nabla_ad": "grad_ad"},
    **{"Gamma": "coupling gamma1", "gamma": "gamma1 coupling"},
}


class _Attribute:
    """An attribute of State that is fetched when it is first read. After that Python finds it in the instance."""

    def __init__(self, name: str, label: Quantity) -> None:
        self.name = name
        self.__doc__ = label.long_name if label.units == "1" else f"{label.long_name}, {label.units}"

    def __get__(self, state: State | None, owner: type | None = None) -> Any:
        if state is None:
            return self
        # If two threads read at once, both get the value that was stored first.
        return state.__dict__.setdefault(self.name, self.fetch(state))

    def fetch(self, state: State) -> Any:
        return state._originals.hand_out(self.name)


class _AttributeBySpecies(_Attribute):
    def fetch(self, state: State) -> Any:
        if self.name == "mass_fractions":
            return BySpecies(super().fetch(state), "a table has these four, and `table.model` all of its network")
        return BySpecies(super().fetch(state))


class _NotInEquilibrium(AttributeError, InputError):
    """`hasattr` reads it as no, and the command line prints it as a user's mistake."""


class State:
    """Thermodynamic quantities in cgs, each a scalar or an array of the inputs' common shape.

    States come from `Model` and `Table`; callers do not construct them. Most quantities are computed when they are
    first read. Each array is the caller's own: changing it, or an input, changes no other quantity.
    `eostab.state.QUANTITIES` gives the units.

    Examples
    --------
    >>> import eostab
    >>> state = eostab.Model().evaluate(1e6, 1e7, {"c12": 0.5, "o16": 0.5})
    >>> print(f"{state.pressure:.3e} {state.abar:.3f}")
    2.544e+22 13.714
    """

    def __init__(self, known: dict[str, Any], source: Source | None = None, copy: bool = True) -> None:
        """`source(name)` is asked once for each quantity that is read and is not in `known`.

        It returns the values, or None to have them derived here, or raises an InputError that says why there are
        none. For a derivative by composition it returns a dict by canonical name. A source with a true attribute
        `portable` is pickled with the State; any other is asked for all that it has at that time.

        Callers get copies, so `known` and what the source returns stay as they were computed. `copy=False` hands
        over the arrays themselves, and is for a source that reads none of them again and never returns None.
        """
        if not copy:
            self.__dict__ = known
        self._originals = Originals(known, source, copy) if copy or source else NO_ORIGINALS

    def __getattr__(self, name: str) -> Any:
        if name in EQUILIBRIUM_QUANTITIES or name == "mass_fractions":
            raise _NotInEquilibrium(f"{name} needs a model or a table with `equilibrium`")
        if name in LABELS:
            raise AttributeError(f"this State does not hold {name}")
        meant = USUAL_SYMBOLS.get(name) or USUAL_SYMBOLS.get(name.lower())
        hint = f"; did you mean {' or '.join(map(repr, meant.split()))}?" if meant else did_you_mean(name, LABELS)
        raise AttributeError(f"a State has no attribute {name!r}{hint}")

    def __reduce__(self) -> tuple[Any, ...]:
        originals, handed_out = self._originals, {name: vars(self)[name] for name in LABELS if name in vars(self)}
        if originals.copy and getattr(originals.source, "portable", False):
            return State, (originals.known, originals.source), handed_out
        values, refusals = {}, {}
        originals.prepare(LABELS.keys() - handed_out)
        for name in LABELS:
            try:
                values[name] = handed_out[name] if name in handed_out else originals[name]
            except InputError as error:
                refusals[name] = str(error)
            except AttributeError:
                continue
        return State, (values, _Refusals(refusals))

    def __repr__(self) -> str:
        return forms.describe(self)

    def to_dict(self, quantities: str | Iterable[str] | None = None) -> dict[str, Any]:
        """The quantities by name, as copies.

        Parameters
        ----------
        quantities
            Their names. By default, all that this State has, except the derivatives by composition.

        Returns
        -------
        dict
            Scalars or arrays. A derivative by composition is a dict of them by species.

        Examples
        --------
        >>> import eostab
        >>> eostab.Model().evaluate([1e6, 1e7], 1e8, "c12").to_dict(["T", "ye"])
        {'T': array([1.e+08, 1.e+08]), 'ye': array([0.5, 0.5])}
        """
        return forms.to_dict(self, quantities)

    def to_dataframe(self, quantities: str | Iterable[str] | None = None) -> pd.DataFrame:
        """The quantities as a pandas DataFrame with a row for each point.

        Parameters
        ----------
        quantities
            As for `to_dict`. A derivative by composition has a column for each species, such as `dP_dX_he4`.

        Returns
        -------
        pandas.DataFrame
            Its `attrs["units"]` has the units of each column. Points of several dimensions get a MultiIndex.

        Examples
        --------
        >>> import eostab
        >>> eostab.Model().evaluate([1e6, 1e7], 1e8, "c12").to_dataframe(["rho", "abar"])
                  rho  abar
        0   1000000.0  12.0
        1  10000000.0  12.0
        """
        return forms.to_dataframe(self, quantities)

    def to_xarray(
        self, quantities: str | Iterable[str] | None = None, dims: str | Sequence[str] | None = None
    ) -> xr.Dataset:
        """The quantities as an xarray Dataset, each with its `units` and `long_name`.

        Parameters
        ----------
        quantities
            As for `to_dict`. A derivative by composition has a last dimension `species`.
        dims
            A name for each dimension of the points. By default `point` for one, and `dim_0` and so on for more.

        Returns
        -------
        xarray.Dataset

        Examples
        --------
        >>> import eostab
        >>> cv = eostab.Model().evaluate([1e6, 1e7], 1e8, "c12").to_xarray(dims="zone").cv
        >>> cv.dims, cv.units
        (('zone',), 'erg g-1 K-1')
        """
        return forms.to_xarray(self, quantities, dims)


for _name, _label in LABELS.items():
    setattr(State, _name, (_Attribute if _name in ALL_QUANTITIES else _AttributeBySpecies)(_name, _label))


class _Refusals:
    """The source of an unpickled State: it repeats why the first source had no values for some quantities."""

    def __init__(self, reasons: dict[str, str]) -> None:
        self._reasons = reasons

    def __call__(self, name: str) -> None:
        if name in self._reasons:
            raise InputError(self._reasons[name])
