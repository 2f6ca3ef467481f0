"""`ds.eos`: the table's interpolant, for a dataset that xarray has opened."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import xarray as xr

from eostab.analysis.labelled import LABELS, Lookup, as_labelled, labels, look_up, melting_point
from eostab.analysis.source import find_source
from eostab.composition.nuclides import counterpart
from eostab.composition.reading import by_name
from eostab.definitions.quantities import usual_quantities
from eostab.errors import InputError
from eostab.lookup.quantities import STATE_VARIABLES, quantity_name
from eostab.state import State
from eostab.storage.layout import cube_dimension

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Fractions = Any  # None, or anything that `by_name` takes
Quantities = str | Sequence[str] | None

_SETTINGS = ("quantities", "interpolation", "out_of_range")


class EosAccessor:
    """Evaluates a table between its nodes, with labels and units.

    Each input is a number, a DataArray, or a sequence, which lies along a dimension `point`. Inputs broadcast by the
    names of their dimensions. A density, temperature or composition that is left out is taken from the dataset's
    coordinates, so `ds.sel(x_c12=0.5).eos` needs no composition, and nor does `ds.sel(species="c12").eos`.
    The numbers come from the file's surfaces, over the table's whole range; the dataset's variables are never read.

    Examples
    --------
    >>> import eostab, xarray as xr
    >>> half = xr.open_dataset("tables/white_dwarf.nc").sel(x_c12=0.5)
    >>> print(f"{float(half.eos.evaluate(1e6, 1e7).pressure):.3e}")
    2.552e+22
    """

    def __init__(self, dataset: xr.Dataset) -> None:
        self._dataset = dataset

    def evaluate(
        self,
        rho: Any = None,
        T: Any = None,
        composition: Fractions = None,
        *,
        quantities: Quantities = None,
        interpolation: str | None = None,
        out_of_range: str = "raise",
    ) -> xr.Dataset:
        """The state at given density and temperature, with a variable for each quantity.

        Parameters
        ----------
        rho, T
            In g/cm³ and K.
        composition
            Mass fractions by species, or `abar` with `zbar` or `ye`. The table's fixed species and its balance may be
            left out.
        quantities
            The attributes of a `State` to compute, besides `rho`, `T` and `flags`; by default, those of a cube.
        interpolation, out_of_range
            As for `eostab.open_table`.

        Returns
        -------
        xarray.Dataset
            A derivative by composition has a last dimension `species`, or `varied_species` if the inputs have that one.

        Examples
        --------
        >>> import eostab, xarray as xr
        >>> ds = xr.open_dataset("tables/white_dwarf.nc")
        >>> ds.eos.evaluate([1e6, 1e7], 1e8, {"c12": 0.5}).gamma1.values.round(2)
        array([1.57, 1.45])
        """
        state = {"rho": self._or_coordinate("rho", rho), "T": self._or_coordinate("T", T)}
        return self._look_up(state, composition, quantities, interpolation, out_of_range)

    def invert(
        self,
        composition: Fractions = None,
        *,
        guess: Any = None,
        quantities: Quantities = None,
        interpolation: str | None = None,
        out_of_range: str = "raise",
        **pair: Any,
    ) -> xr.Dataset:
        """The state at which two quantities, in cgs, have given values: one of the pairs of `Table.invert`.

        Parameters
        ----------
        composition, quantities, interpolation, out_of_range
            As for `evaluate`.
        guess
            An earlier result, or an estimate of T (K) if `rho` is given and of rho (g/cm³) if not.
        **pair
            Two of `rho`, `T`, `pressure`, `energy`, `entropy` and `enthalpy`.

        Returns
        -------
        xarray.Dataset
            As from `evaluate`.

        Examples
        --------
        >>> import eostab, xarray as xr
        >>> half = xr.open_dataset("tables/white_dwarf.nc").sel(x_c12=0.5)
        >>> round(float(half.eos.invert(rho=1e6, energy=half.eos.evaluate(1e6, 1e8).energy)["T"]))
        100000000
        """
        if len(pair) != 2 or pair.keys() - set(STATE_VARIABLES):
            raise InputError(f"invert needs two of {', '.join(STATE_VARIABLES)}, not ({', '.join(pair)})")
        if guess is not None:
            unknown = "T" if "rho" in pair else "rho"
            if isinstance(guess, xr.Dataset) and unknown not in guess.variables:
                raise InputError(f"the guess has no {unknown}")
            estimate = guess[unknown] if isinstance(guess, xr.Dataset) else guess
            pair["guess"] = as_labelled(
                unknown, getattr(guess, unknown) if isinstance(guess, State) else estimate, "point"
            )
        return self._look_up(pair, composition, quantities, interpolation, out_of_range)

    def profile(self, profile: Any, composition: Fractions = None, **options: Any) -> xr.Dataset:
        """The state along a stellar profile.

        A variable that may be a species is used or is an error, and so is a Y_e that disagrees with the species.
        Whatever had to be assumed is given as a warning.

        Parameters
        ----------
        profile
            What `eostab.read_profile` returns, or another Dataset or a DataFrame. It has the density, the temperature
            and any mass fractions, under names such as `rho`, `logRho`, `T`, `logT`, `c12` or `carbon-12`.
        composition
            Mass fractions to use in place of the profile's.
        **options
            Those of `evaluate`; and `ignore`, `rename`, `balance`, `normalize`, `trace` and `trust`, as `eostab query`
            has them.

        Returns
        -------
        xarray.Dataset
            As from `evaluate`, with the profile's coordinates.

        Examples
        --------
        >>> import eostab, xarray as xr
        >>> star = xr.Dataset({"logRho": ("zone", [7, 5]), "T": 3e6, "c12": ("zone", [0.3, 0.7])})
        >>> xr.open_dataset("tables/white_dwarf.nc").eos.profile(star).solid_fraction.values
        array([1., 0.])
        """
        from eostab.profiles.in_memory import profile_inputs

        settings = {name: options.pop(name) for name in _SETTINGS if name in options}
        table = find_source(self._dataset).table(settings.get("interpolation"), settings.get("out_of_range", "raise"))
        try:
            found = profile_inputs(profile, table, composition, self._sliced_composition(), **options)
        except InputError as error:
            if not str(error).startswith("this table needs a composition"):
                raise
            # The profile has no species, so the dataset's coordinates give them.
            found = profile_inputs(profile, table, self._fractions(None), **options)
        for note in found.notes:
            warnings.warn(note, stacklevel=2)
        return self._look_up(found.state, found.composition, **settings)

    def isentrope(self, entropy: Any, rho: Any = None, composition: Fractions = None, **options: Any) -> xr.Dataset:
        """The states of one entropy, or of several. A curve is NaN, and flagged, where it has left the table.

        Parameters
        ----------
        entropy
            In erg/(g K). A sequence lies along a dimension `entropy_level`.
        rho
            Densities, g/cm³; by default, the dataset's.
        composition, **options
            As for `invert`.

        Returns
        -------
        xarray.Dataset
            As from `evaluate`.

        Examples
        --------
        >>> import eostab, xarray as xr
        >>> xr.open_dataset("tables/white_dwarf.nc").eos.isentrope([3e7, 6e7], composition="c12")["T"].dims
        ('log_rho', 'entropy_level')
        """
        state = {"rho": self._or_coordinate("rho", rho), "entropy": _levels("entropy", entropy)}
        return self.invert(composition, **({"out_of_range": "nan"} | options | state))

    def isobar(self, pressure: Any, T: Any = None, composition: Fractions = None, **options: Any) -> xr.Dataset:
        """The states of one pressure, or of several. A curve is NaN, and flagged, where it has left the table.

        Parameters
        ----------
        pressure
            In dyn/cm². A sequence lies along a dimension `pressure_level`.
        T
            Temperatures, K; by default, the dataset's.
        composition, **options
            As for `invert`.

        Returns
        -------
        xarray.Dataset
            As from `evaluate`.

        Examples
        --------
        >>> import eostab, xarray as xr
        >>> xr.open_dataset("tables/white_dwarf.nc").eos.isobar(1e24, composition="c12").rho.dims
        ('log_T',)
        """
        state = {"T": self._or_coordinate("T", T), "pressure": _levels("pressure", pressure)}
        return self.invert(composition, **({"out_of_range": "nan"} | options | state))

    def melting_line(self, rho: Any = None, composition: Fractions = None) -> xr.DataArray:
        """The melting temperature.

        Parameters
        ----------
        rho
            Densities, g/cm³; by default, the dataset's.
        composition
            As for `evaluate`.

        Returns
        -------
        xarray.DataArray
            In K.

        Examples
        --------
        >>> import eostab, xarray as xr
        >>> print(f"{float(xr.open_dataset('tables/white_dwarf.nc').eos.melting_line(1e6, 'c12')):.3g}")
        2.04e+06
        """
        density = as_labelled("rho", self._or_coordinate("rho", rho), "point")
        T = melting_point(find_source(self._dataset), density, self._fractions(composition))
        return T if "rho" in T.coords else T.assign_coords(rho=(density.dims, density.data, labels("rho")))

    def plot(self, quantity: str, composition: Fractions = None, **options: Any) -> Axes:
        """Draw a map of one quantity over density and temperature, or cuts through it, as `eostab plot` does.

        Parameters
        ----------
        quantity
            An attribute of `State`, one species' derivative such as `dP_dX_he4`, or a variable of the cube.
        composition
            One mass fraction for each species, as for `evaluate`.
        **options
            `rho` or `T`, at which to cut; `rho_range`, `T_range`, `scale`, `limits` and `interpolation`, as the
            command has them; and `ax`, the Axes to draw in.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import eostab, xarray as xr
        >>> from matplotlib.figure import Figure
        >>> ds = xr.open_dataset("tables/white_dwarf.nc")
        >>> ds.eos.plot("cv", "c12", rho=1e6, ax=Figure().add_subplot()).get_xlabel()
        'temperature $T$ (K)'
        """
        from eostab.analysis.plots import draw

        return draw(self._dataset, quantity, self._fractions(composition), **options)

    def _or_coordinate(self, name: str, value: Any) -> Any:
        if value is not None:
            return value
        if (axis := f"log_{name}") not in self._dataset.coords:
            raise InputError(f"give {name}: this dataset has lost its coordinate {axis}")
        values = (10.0 ** self._own(axis)).rename(name)
        values.attrs = labels(name)
        return values

    def _own(self, axis: str) -> xr.DataArray:
        """A coordinate without the slice's other scalar coordinates, which would mislabel a result elsewhere."""
        coordinate = self._dataset[axis]
        return coordinate.drop_vars(
            [name for name, other in coordinate.coords.items() if not other.ndim and name != axis]
        )

    def _fractions(self, composition: Fractions) -> dict[str, xr.DataArray]:
        """The composition by canonical name, with what it leaves to the dataset's coordinates."""
        is_given = composition is not None and not (isinstance(composition, Mapping) and not composition)
        table = find_source(self._dataset).table()
        named = by_name(composition, table.species) if is_given else {}
        fractions = {name: as_labelled(name, value, "point") for name, value in named.items()}
        if table.any_mixture:
            return fractions or self._pure_species()
        axes = table.axes
        if fractions:
            given = {counterpart(name, table.species) for name in fractions}
            implied = [name for name in self._sliced_composition() if given.isdisjoint((name, table.balance))]
            return fractions | {name: self._own(self._axis(name)) for name in implied}
        if lost := [self._axis(name) for name in axes if self._axis(name) not in self._dataset.coords]:
            raise InputError(f"give a composition: this dataset has lost its coordinate {' and '.join(lost)}")
        return {name: self._own(self._axis(name)) for name in axes}

    def _sliced_composition(self) -> dict[str, float]:
        """The mass fractions at which the dataset has been cut across a composition axis."""
        coords, axes = self._dataset.coords, find_source(self._dataset).table().axes
        return {name: float(at) for name in axes if (at := coords.get(self._axis(name))) is not None and not at.ndim}

    def _axis(self, species: str) -> str:
        """The cube keeps the config's name for a species, such as prot, where an axis table's lookups say h1."""
        return cube_dimension(counterpart(species, [str(name).removeprefix("x_") for name in self._dataset.coords]))

    def _pure_species(self) -> dict[str, xr.DataArray]:
        if "species" not in self._dataset.coords or not self._dataset["species"].size:
            raise InputError("give a composition: this dataset has lost its coordinate species")
        species = self._own("species")
        return {str(name): (species == name).astype(float) for name in species.values.ravel()}

    def _look_up(
        self,
        state: Mapping[str, Any],
        composition: Fractions,
        quantities: Quantities = None,
        interpolation: str | None = None,
        out_of_range: str = "raise",
    ) -> xr.Dataset:
        usual = usual_quantities(find_source(self._dataset).table().species)
        chosen = [quantities] if isinstance(quantities, str) else quantities or usual
        outputs = list(dict.fromkeys(["rho", "T", *(quantity_name(name, LABELS) for name in chosen), "flags"]))
        lookup = Lookup(find_source(self._dataset), interpolation, out_of_range, outputs)
        inputs = {name: at if name == "guess" else as_labelled(name, at, "point") for name, at in state.items()}
        return look_up(lookup, inputs, self._fractions(composition))


def _levels(name: str, values: Any) -> xr.DataArray:
    """The values that each label a curve. A plain sequence of them gets a dimension of its own."""
    levels = as_labelled(name, values, dimension := f"{name}_level")
    return (
        levels.assign_coords({dimension: (dimension, levels.data, labels(name))})
        if dimension in levels.dims
        else levels
    )
