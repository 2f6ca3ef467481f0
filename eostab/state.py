"""The thermodynamic state that `Model` and `Table` both return, and the one list of its quantities."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from eostab.constants import SPEED_OF_LIGHT
from eostab.errors import InputError, did_you_mean
from eostab.species_names import SAME_NUCLIDE, canonical_name

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

Source = Callable[[str], Any]


class _Label(NamedTuple):
    units: str
    long_name: str


class Quantity(_Label):
    """How a quantity is labelled: the pair of its netCDF attributes, with a `symbol` for plots beside them.

    The units are spelled as UDUNITS reads them, and the symbol is Matplotlib's mathtext.
    """

    symbol = ""

    def __new__(cls, units: str, long_name: str, symbol: str = "") -> "Quantity":
        quantity = super().__new__(cls, units, long_name)
        quantity.symbol = symbol
        return quantity


class _Attribute:
    """An attribute of State that is fetched when it is first read. After that Python finds it in the instance."""

    def __init__(self, units: str, long_name: str, symbol: str) -> None:
        self.label = Quantity(units, long_name, symbol)
        self.__doc__ = long_name if units == "1" else f"{long_name}, {units}"

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, state: "State | None", owner: type | None = None) -> Any:
        if state is None:
            return self
        # If two threads read at once, both get the value that was stored first.
        return state.__dict__.setdefault(self.name, self.fetch(state))

    def fetch(self, state: "State") -> Any:
        return state._originals.hand_out(self.name)


class _AttributeBySpecies(_Attribute):
    def fetch(self, state: "State") -> Any:
        return BySpecies(super().fetch(state))


class BySpecies(Mapping[str, Any]):
    """A read-only mapping from species to values, which takes any spelling of a species."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = dict(values)

    def __getitem__(self, name: str) -> Any:
        key = canonical_name(getattr(name, "name", name)) or ""
        key = key if key in self._values else SAME_NUCLIDE.get(key, key)
        if key not in self._values:
            raise KeyError(
                f"{name!r} is not among the species {', '.join(self._values)}; Model has derivatives for the species "
                "of the call, so name it there with a mass fraction of 0"
            )
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{name!r}: {abridged(values)}" for name, values in self._values.items()) + "}"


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

    # In the order of `eostab_state` in the C interface.
    rho = _Attribute("g cm-3", "mass density", r"$\rho$")
    T = _Attribute("K", "temperature", r"$T$")
    free_energy = _Attribute("erg g-1", "specific Helmholtz free energy", r"$F$")
    pressure = _Attribute("dyne cm-2", "pressure", r"$P$")
    energy = _Attribute("erg g-1", "specific internal energy", r"$e$")
    entropy = _Attribute("erg g-1 K-1", "specific entropy", r"$s$")
    enthalpy = _Attribute("erg g-1", "specific enthalpy", r"$h$")
    cv = _Attribute("erg g-1 K-1", "specific heat at constant volume", r"$c_V$")
    cp = _Attribute("erg g-1 K-1", "specific heat at constant pressure", r"$c_P$")
    chi_rho = _Attribute("1", "density exponent of pressure", r"$\chi_\rho$")
    chi_T = _Attribute("1", "temperature exponent of pressure", r"$\chi_T$")
    gamma1 = _Attribute("1", "first adiabatic exponent", r"$\Gamma_1$")
    gamma3 = _Attribute("1", "third adiabatic exponent", r"$\Gamma_3$")
    grad_ad = _Attribute("1", "adiabatic temperature gradient", r"$\nabla_\mathrm{ad}$")
    sound_speed = _Attribute("cm s-1", "adiabatic sound speed", r"$c_s$")
    sound_speed_relativistic = _Attribute("cm s-1", "relativistic adiabatic sound speed", r"$c_{s,\mathrm{rel}}$")
    dP_drho = _Attribute("erg g-1", "dP/drho at constant temperature", r"$(\partial P/\partial\rho)_T$")
    dP_dT = _Attribute("dyne cm-2 K-1", "dP/dT at constant density", r"$(\partial P/\partial T)_\rho$")
    de_drho = _Attribute("erg cm3 g-2", "de/drho at constant temperature", r"$(\partial e/\partial\rho)_T$")
    eta = _Attribute("1", "electron degeneracy parameter, without rest mass", r"$\eta$")
    coupling = _Attribute("1", "mean Coulomb coupling of the ions", r"$\Gamma$")
    solid_fraction = _Attribute("1", "mass fraction in the crystal", r"$X_\mathrm{solid}$")
    ye = _Attribute("1", "net electrons for each nucleon", r"$Y_e$")
    abar = _Attribute("1", "mean mass number, free neutrons included", r"$\bar{A}$")
    zbar = _Attribute("1", "mean charge number, free neutrons included", r"$\bar{Z}$")
    latent_heat = _Attribute("erg g-1", "latent heat of melting at this density", r"$L$")
    lepton_density = _Attribute("cm-3", "number density of electrons plus positrons", r"$n_- + n_+$")
    electron_pressure = _Attribute("dyne cm-2", "pressure of the ideal electrons and positrons", r"$P_e$")
    gas_pressure = _Attribute("dyne cm-2", "pressure without the photons", r"$P_\mathrm{gas}$")
    deta_drho = _Attribute("cm3 g-1", "deta/drho at constant temperature", r"$(\partial\eta/\partial\rho)_T$")
    deta_dT = _Attribute("K-1", "deta/dT at constant density", r"$(\partial\eta/\partial T)_\rho$")
    dP_dabar = _Attribute("dyne cm-2", "dP/dabar at constant rho, T and zbar", r"$\partial P/\partial\bar{A}$")
    dP_dzbar = _Attribute("dyne cm-2", "dP/dzbar at constant rho, T and abar", r"$\partial P/\partial\bar{Z}$")
    de_dabar = _Attribute("erg g-1", "de/dabar at constant rho, T and zbar", r"$\partial e/\partial\bar{A}$")
    de_dzbar = _Attribute("erg g-1", "de/dzbar at constant rho, T and abar", r"$\partial e/\partial\bar{Z}$")
    flags = _Attribute("1", "reasons for care", "")

    dP_dX = _AttributeBySpecies("dyne cm-2", "dP/dX at constant rho, T and other X", r"$\partial P/\partial X$")
    de_dX = _AttributeBySpecies("erg g-1", "de/dX at constant rho, T and other X", r"$\partial e/\partial X$")
    dF_dX = _AttributeBySpecies("erg g-1", "dF/dX at constant rho, T and other X", r"$\partial F/\partial X$")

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
        self._originals = _Originals(known, source, copy) if copy or source else _NO_ORIGINALS

    def __getattr__(self, name: str) -> Any:
        if name in _LABELS:
            raise AttributeError(f"this State does not hold {name}")
        raise AttributeError(f"a State has no attribute {name!r}{did_you_mean(name, _LABELS)}")

    def __reduce__(self) -> tuple[Any, ...]:
        originals, handed_out = self._originals, {name: vars(self)[name] for name in _LABELS if name in vars(self)}
        if originals.copy and getattr(originals.source, "portable", False):
            return State, (originals.known, originals.source), handed_out
        values, refusals = {}, {}
        for name in _LABELS:
            try:
                values[name] = handed_out[name] if name in handed_out else originals[name]
            except InputError as error:
                refusals[name] = str(error)
            except AttributeError:
                continue
        return State, (values, _Refusals(refusals))

    def __repr__(self) -> str:
        from eostab.state_forms import describe

        return describe(self)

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
        from eostab.state_forms import to_dict

        return to_dict(self, quantities)

    def to_dataframe(self, quantities: str | Iterable[str] | None = None) -> "pd.DataFrame":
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
        from eostab.state_forms import to_dataframe

        return to_dataframe(self, quantities)

    def to_xarray(
        self, quantities: str | Iterable[str] | None = None, dims: str | Sequence[str] | None = None
    ) -> "xr.Dataset":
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
        from eostab.state_forms import to_xarray

        return to_xarray(self, quantities, dims)


_LABELS = {name: attribute.label for name, attribute in vars(State).items() if isinstance(attribute, _Attribute)}
# The attributes that map each species to values.
COMPOSITION_DERIVATIVES = {name: label for name, label in _LABELS.items() if type(vars(State)[name]) is not _Attribute}
# The attributes that have one value at each point.
QUANTITIES = {name: label for name, label in _LABELS.items() if name not in COMPOSITION_DERIVATIVES}
# Those that a table's cube holds, and that listings give unless they are asked for others.
CUBE_QUANTITIES = (*list(QUANTITIES)[: list(QUANTITIES).index("ye")], "flags")

_DERIVED: dict[str, Callable[["_Originals"], Any]] = {
    "enthalpy": lambda s: s["energy"] + s["pressure"] / s["rho"],
    "cp": lambda s: s["cv"] * s["gamma1"] / s["chi_rho"],
    "chi_rho": lambda s: s["dP_drho"] * s["rho"] / s["pressure"],
    "chi_T": lambda s: s["dP_dT"] * s["T"] / s["pressure"],
    "gamma1": lambda s: s["chi_rho"] + s["chi_T"] * s["dP_dT"] / (s["rho"] * s["cv"]),
    "gamma3": lambda s: 1 + s["dP_dT"] / (s["rho"] * s["cv"]),
    "grad_ad": lambda s: s["dP_dT"] / (s["rho"] * s["cv"] * s["gamma1"]),
    "sound_speed": lambda s: np.sqrt(s["gamma1"] * s["pressure"] / s["rho"]),
    "sound_speed_relativistic": lambda s: np.sqrt(
        s["gamma1"] * s["pressure"] / (s["rho"] + (s["rho"] * s["energy"] + s["pressure"]) / SPEED_OF_LIGHT**2)
    ),
}


class _Originals:
    """A State's values as they were computed. Other quantities are derived from these, never from a caller's arrays."""

    __slots__ = ("copy", "known", "source")

    def __init__(self, known: dict[str, Any], source: Source | None, copy: bool) -> None:
        self.known = known if copy else {}
        self.source = source
        self.copy = copy

    def __getitem__(self, name: str) -> Any:
        if name in self.known:
            return self.known[name]
        value = self.source(name) if self.source else None
        if value is not None:
            return self.known.setdefault(name, value) if self.copy else value
        if name not in _DERIVED:
            raise AttributeError(name)
        # An unstable point may have no real sound speed; its flag says so.
        with np.errstate(invalid="ignore", divide="ignore"):
            return _DERIVED[name](self)

    def hand_out(self, name: str) -> Any:
        value = self[name]
        return copied(value) if name in self.known else value


_NO_ORIGINALS = _Originals({}, None, copy=False)


class _Refusals:
    """The source of an unpickled State: it repeats why the first source had no values for some quantities."""

    def __init__(self, reasons: dict[str, str]) -> None:
        self._reasons = reasons

    def __call__(self, name: str) -> None:
        if name in self._reasons:
            raise InputError(self._reasons[name])


def copied(value: Any) -> Any:
    """A copy of an array, or of a mapping of arrays as a dict. A scalar cannot be changed, and needs none."""
    if isinstance(value, Mapping):
        return {name: copied(values) for name, values in value.items()}
    return value.copy() if isinstance(value, np.ndarray) else value


def abridged(values: Any) -> str:
    """Values to six digits on one line; of a long array, the first and last in C order."""
    if not np.ndim(values):
        return f"{values:.6g}"
    formatter: Any = {"all": "{:.6g}".format}
    return np.array2string(np.ravel(values), max_line_width=120, threshold=6, edgeitems=3, formatter=formatter)
