"""`ds.eos`: the table's interpolant, for a dataset that xarray has opened."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import xarray as xr

from eostab.analysis.labelled import as_labelled, labels, look_up, melting_point
from eostab.analysis.source import find_source
from eostab.composition.nuclides import parse_species
from eostab.errors import InputError
from eostab.profiles import column_names as names
from eostab.state import CUBE_QUANTITIES, State
from eostab.units import require_cgs

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Fractions = Mapping[str, Any] | None
Quantities = str | Sequence[str] | None


class EosAccessor:
    """Evaluates a table between its nodes, with labels and units.

    Each input is a number, a DataArray, or a sequence, which lies along a dimension `point`. Inputs broadcast by the
    names of their dimensions. A density, temperature or composition that is left out is taken from the dataset's
    coordinates, so `ds.sel(x_c12=0.5).eos` needs no composition. The numbers come from the file's runtime group,
    over the table's whole range; the dataset's variables are never read.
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
            Mass fractions by species. The table's fixed species and its balance may be left out.
        quantities
            Those to compute, besides `rho`, `T` and `flags`; by default, all.
        interpolation, out_of_range
            As for `eostab.open_table`.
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

        `guess` is an earlier result, or an estimate of T (K) if `rho` is given and of rho (g/cm³) if not.
        """
        if len(pair) != 2 or pair.keys() - set(names.STATE_VARIABLES):
            raise InputError(f"invert needs two of {', '.join(names.STATE_VARIABLES)}, not ({', '.join(pair)})")
        if guess is not None:
            unknown = "T" if "rho" in pair else "rho"
            if isinstance(guess, xr.Dataset) and unknown not in guess.variables:
                raise InputError(f"the guess has no {unknown}")
            estimate = guess[unknown] if isinstance(guess, xr.Dataset) else guess
            pair["guess"] = as_labelled(
                unknown, getattr(guess, unknown) if isinstance(guess, State) else estimate, "point"
            )
        return self._look_up(pair, composition, quantities, interpolation, out_of_range)

    def profile(self, profile: xr.Dataset, composition: Fractions = None, **options: Any) -> xr.Dataset:
        """The state along a stellar profile. `options` are those of `evaluate`.

        Parameters
        ----------
        profile
            Has the density, the temperature and any mass fractions, under names such as `rho`, `logRho`, `T`, `logT`,
            `c12` or `x_c12`. Other variables are passed over.
        composition
            Mass fractions to use in place of the profile's.
        """
        if not isinstance(profile, xr.Dataset):
            raise InputError(f"a profile must be an xarray.Dataset, not a {type(profile).__name__}")
        for key in () if composition else profile.variables:
            if fault := names.impossible_isotope(str(key)):
                raise InputError(f"the profile's {key!r}: {fault}")
        found: dict[str, Any] = {}
        # Where a profile has both, the value is preferred to its logarithm.
        columns = [column for key in profile.variables if key != "t" and (column := names.interpret(str(key)))]
        for column in sorted(columns, key=lambda column: bool(column.logarithm)):
            if column.name in (*names.STATE_VARIABLES[2:], names.COMPOSITION):
                continue
            if column.name in found and not column.logarithm:
                raise InputError(f"the profile gives {column.name} twice, once as {column.heading!r}")
            require_cgs(column.name, column.units, f"the profile's {column.heading!r}")
            values = profile[column.heading]
            if column.logarithm:
                values = values.assign_attrs(units=names.without_logarithm(str(values.attrs.get("units", ""))))
            found.setdefault(column.name, names.from_logarithm(column.heading, values, column.logarithm))
        if missing := [name for name in ("rho", "T") if name not in found]:
            raise InputError(
                f"the profile has no {' or '.join(missing)}; it has {', '.join(map(str, profile.variables))}"
            )
        return self.evaluate(found.pop("rho"), found.pop("T"), composition or found, **options)

    def isentrope(self, entropy: Any, rho: Any = None, composition: Fractions = None, **options: Any) -> xr.Dataset:
        """States of one entropy, in erg/(g K), at the densities `rho`, in g/cm³; by default at the dataset's.

        Several entropies give several curves. A curve is NaN, and flagged, where it has left the table.
        """
        state = {"rho": self._or_coordinate("rho", rho), "entropy": _levels("entropy", entropy)}
        return self.invert(composition, **({"out_of_range": "nan"} | options | state))

    def isobar(self, pressure: Any, T: Any = None, composition: Fractions = None, **options: Any) -> xr.Dataset:
        """States of one pressure, in dyn/cm², at the temperatures `T`, in K; by default at the dataset's.

        Several pressures give several curves. A curve is NaN, and flagged, where it has left the table.
        """
        state = {"T": self._or_coordinate("T", T), "pressure": _levels("pressure", pressure)}
        return self.invert(composition, **({"out_of_range": "nan"} | options | state))

    def melting_line(self, rho: Any = None, composition: Fractions = None) -> xr.DataArray:
        """The melting temperature, in K, at the densities `rho`, in g/cm³; by default at the dataset's."""
        density = as_labelled("rho", self._or_coordinate("rho", rho), "point")
        T = melting_point(find_source(self._dataset), density, self._fractions(composition))
        return T if "rho" in T.coords else T.assign_coords(rho=(density.dims, density.data, labels("rho")))

    def plot(self, quantity: str, composition: Fractions = None, **options: Any) -> "Axes":
        """Draw a map of `quantity`, or cuts through it, as `eostab plot` does. `options` are those of `plots.draw`."""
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
        if composition is not None and not isinstance(composition, Mapping):
            raise InputError(f"the composition must map species to mass fractions, not {composition!r:.60}")
        fractions = {}
        for key, value in (composition or {}).items():
            name = parse_species(str(key).removeprefix("x_")).name
            if name in fractions:
                raise InputError(f"the composition names {name} twice")
            fractions[name] = as_labelled(name, value, "point")
        table = find_source(self._dataset).table()
        axes = table.axes
        if fractions:
            sliced = [name for name in axes if f"x_{name}" in self._dataset.coords and not self._own(f"x_{name}").ndim]
            implied = [name for name in sliced if name not in fractions and table.balance not in fractions]
            return fractions | {name: self._own(f"x_{name}") for name in implied}
        if lost := [f"x_{name}" for name in axes if f"x_{name}" not in self._dataset.coords]:
            raise InputError(f"give a composition: this dataset has lost its coordinate {' and '.join(lost)}")
        return {name: self._own(f"x_{name}") for name in axes}

    def _look_up(
        self,
        state: Mapping[str, Any],
        composition: Fractions,
        quantities: Quantities,
        interpolation: str | None,
        out_of_range: str,
    ) -> xr.Dataset:
        source = find_source(self._dataset)
        # Bad settings are refused now, and not when a lazy result is computed.
        table = source.table(interpolation, out_of_range)
        inputs = self._fractions(composition)
        inputs |= {name: at if name == "guess" else as_labelled(name, at, "point") for name, at in state.items()}
        chosen = [quantities] if isinstance(quantities, str) else quantities or CUBE_QUANTITIES
        outputs = list(dict.fromkeys(["rho", "T", *map(names.quantity_name, chosen), "flags"]))
        result = look_up(source, (interpolation, out_of_range), inputs, outputs)
        return result.assign_attrs(interpolation=table.interpolation)


def _levels(name: str, values: Any) -> xr.DataArray:
    """The values that each label a curve. A plain sequence of them gets a dimension of its own."""
    levels = as_labelled(name, values, dimension := f"{name}_level")
    return (
        levels.assign_coords({dimension: (dimension, levels.data, labels(name))})
        if dimension in levels.dims
        else levels
    )
