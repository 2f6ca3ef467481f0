"""Makes one composition from what columns and options give: species, and means such as Y_e."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from eostab.composition.names import elements
from eostab.composition.nuclides import counterpart, parse_species
from eostab.definitions.codes import FLOOR_TOLERANCE
from eostab.errors import InputError, OutOfRangeError
from eostab.inputs.arrays import SUM_TOLERANCE, describe_first
from eostab.lookup.choices import Choices, Notes, listed, option
from eostab.runtime.given_composition import complete_composition
from eostab.runtime.table import Table

Fractions = dict[str, Any]

# Means over the composition. mu_e is 1/ye, and sumy is 1/abar.
MEANS = ("ye", "abar", "zbar", "mu_e", "sumy")
# The relative difference between a given Y_e and the species' that is an error. Rounding to four digits stays well
# below it, and it moves the pressure by under 0.2%.
YE_TOLERANCE = 1e-3
# A difference below this is the rounding of a column, and is not worth a note.
_YE_ROUNDING = 2e-4
# Abar sets only the ions' share of the pressure, and codes differ by 1% in whether they count whole mass numbers.
_ABAR_TOLERANCE = 1e-2


def with_balance(fractions: Mapping[str, Any], balance: str) -> Fractions:
    """`fractions`, with the mass that is missing from their sum added to one species."""
    missing = 1 - sum(values for name, values in fractions.items() if name not in MEANS)
    return {**fractions, balance: fractions.get(balance, 0.0) + np.maximum(missing, 0.0)}


class Composer:
    """Makes the composition for `table`, or for the physics if that is None. `policy` is its out_of_range."""

    def __init__(self, table: Table | None, policy: str, choices: Choices, notes: Notes) -> None:
        self._table, self._policy, self._choices, self._notes = table, policy, choices, notes
        self._takes_average_ion = table is None or table.any_mixture
        self.in_equilibrium = table is not None and table.species == ("ye",)
        # A file sets these. The headings, by what their columns hold, are for the advice in messages.
        self.headings: Mapping[str, str] = {}
        self.ye_tolerance = YE_TOLERANCE

    def __call__(self, given: Mapping[str, Any]) -> Fractions:
        """Mass fractions by species; or abar and zbar; or, in nuclear equilibrium, Y_e."""
        trust = self._choices.trust
        species = {name: values for name, values in given.items() if name not in MEANS}
        means = {} if trust == "species" and species else self.means(given)
        if self._choices.balance and (species or not means):
            species = with_balance(species, self._choices.balance)
        if self.in_equilibrium:
            return self._electron_fraction(species, means)
        if trust == "ye" or (means and not species and self._takes_average_ion):
            return self._average_ion(species, means)
        if not species and self._table is None:
            raise InputError("there is no composition; give one, as in -x c12=0.5,o16=0.5 or -x abar=12,zbar=6")
        is_from_table = not species
        if self._table is not None:
            species = self._completed(self._table, species, means)
        species = self._summing_to_one(species, means)
        if trust != "species":
            remedy = "--trust species ignores it"
            if self._takes_average_ion and "ye" in means:
                remedy += ", and --trust ye uses an average ion with that Y_e"
            self.compare(species, means, remedy, must_match_abar=is_from_table)
        return species

    def means(self, given: Mapping[str, Any]) -> Fractions:
        """Those of abar, zbar and ye that are given, directly or through others."""
        means = {name: given[name] for name in ("abar", "ye") if name in given}
        with np.errstate(divide="ignore", invalid="ignore"):
            for name, inverse in (("abar", "sumy"), ("ye", "mu_e")):
                if inverse in given:
                    means.setdefault(name, np.divide(1.0, given[inverse]))
            if "zbar" in given and "abar" in means:
                ye = np.divide(given["zbar"], means["abar"])
                if "ye" in means and self._choices.trust is None:
                    heading = self.headings.get("ye") or self.headings.get("mu_e") or self.headings.get("zbar")
                    remedy = f"{option('ignore', heading)} leaves one out" if heading else "give only two of the three"
                    self._compare_ye(means["ye"], ye, "zbar/abar", remedy)
                # zbar is passed on as it is, unless ye is to be used in its place.
                if not ("ye" in means and self._choices.trust == "ye"):
                    means["zbar"] = given["zbar"]
                means.setdefault("ye", ye)
            elif "zbar" in given and "ye" in means:
                means |= {"abar": np.divide(given["zbar"], means["ye"]), "zbar": given["zbar"]}
        return means

    def _electron_fraction(self, species: Fractions, means: Fractions) -> Fractions:
        if species or means.keys() - {"ye"}:
            self._notes.add("nuclear equilibrium sets the composition, so only its Y_e is used")
        if "ye" in means or species:
            return {"ye": means["ye"] if "ye" in means else _mixture(self._summing_to_one(species, {})).ye}
        if self._table and self._table.fixed:
            return dict(self._table.fixed)
        raise InputError("matter in nuclear equilibrium needs Y_e: give a column ye, or add -x ye=0.5")

    def _average_ion(self, species: Fractions, means: Fractions) -> Fractions:
        if not self._takes_average_ion:
            raise InputError("only a species table, or `eostab evaluate`, can use Y_e in place of the species")
        if "ye" not in means:
            raise InputError("an average ion needs ye or zbar beside abar; give it, as in -x ye=0.5")
        if "abar" not in means and not species:
            raise InputError(
                "there is Y_e, but neither species nor abar to count the ions by; give their mean mass number, "
                "as in -x abar=12"
            )
        abar = means["abar"] if "abar" in means else _mixture(species).abar
        return {"abar": abar, "zbar": means["zbar"] if "zbar" in means else abar * means["ye"]}

    def _completed(self, table: Table, species: Fractions, means: Fractions) -> Fractions:
        """Without the traces of species that the table lacks, and with those that it implies."""
        if not species and means and table.axes:
            raise InputError(
                f"this table needs {' and '.join(table.axes)}, and cannot use {' and '.join(means)} in their place; "
                "a species table or `eostab evaluate` can"
            )
        held = set(table.species)
        kept: Fractions = {}
        traces: Fractions = {}
        for name, values in species.items():
            if (key := counterpart(name, held)) in held:
                kept[key] = kept.get(key, 0.0) + values
            elif np.any(np.abs(values) > self._choices.trace):
                raise self._lacking(table, name, np.asarray(values))
            else:
                traces[name] = values
        if ignored := [name for name, values in traces.items() if np.any(values > 0)]:
            text = f"the table has no {listed(ignored)}; traces below {self._choices.trace:g} are ignored"
            self._notes.add(text, "trace")
        # A NaN among the traces spreads to its whole row, so that the row is reported as having a missing value.
        share = 1 - sum(traces.values())
        return complete_composition(table, {name: values / share for name, values in kept.items()})

    def _lacking(self, table: Table, name: str, values: Any) -> OutOfRangeError:
        present, charge = np.asarray(np.abs(values) > self._choices.trace), parse_species(name).charge
        element = next((one.name for one in elements().values() if one.number == charge), "neutrons")
        nearest = min(map(parse_species, table.species), key=lambda other: abs(other.charge - charge))
        remedies = ["use a table that has it, or `eostab evaluate`"]
        if name in self.headings:
            remedies += [
                f"count it as another species, as in {option('rename', f'{self.headings[name]}={nearest.name}')}"
            ]
        if (most := np.nanmax(np.abs(values))) < 0.01:
            remedies += [f"leave it out with --trace {2 * most:.0e}"]
        error: Any = OutOfRangeError(
            f"mass fraction {describe_first(name, values, present)}, but the table has no "
            f"{name if nearest.charge == charge else f'{element} ({name})'}: it has {listed(table.species)}; "
            + "; or ".join(remedies)
        )
        error.index = tuple(map(int, np.unravel_index(np.argmax(present), present.shape)))
        return error

    def normalized(self, species: Fractions) -> Fractions:
        """Scaled to sum to 1, with a note if that changes them. A row that has no mass becomes NaN."""
        total = np.asarray(sum(species.values()), dtype=float)
        total = np.where(total > 0, total, np.nan)
        if (excess := np.nan_to_num(np.abs(total - 1))).max(initial=0) > SUM_TOLERANCE:
            worst = total.flat[np.argmax(excess)]
            # Sums off by over 1% get their own note, so that an earlier note of a small error does not hide them.
            self._notes.add(f"mass fractions that sum to {worst:.7g} are normalised", f"sum {abs(worst - 1) > 0.01}")
        return {name: values / total for name, values in species.items()}

    def _summing_to_one(self, species: Fractions, means: Fractions) -> Fractions:
        total = np.asarray(sum(species.values()), dtype=float)
        if not (off := np.abs(total - 1) > SUM_TOLERANCE).any():
            return species
        if self._choices.normalize and (np.all(total[off] > 0) or self._policy in ("nan", "clamp")):
            return self.normalized(species)
        # A fraction outside 0 to 1 is the greater fault, and the table or the model names it.
        in_range = not any(np.any(np.abs(values - 0.5) > 0.5 + SUM_TOLERANCE) for values in species.values())
        in_range |= abs(total[off].flat[0] - 100) < 1  # they are in percent
        is_refused = self._policy == "raise" or (self._policy == "floor" and np.any(abs(total - 1) > FLOOR_TOLERANCE))
        if not (is_refused and in_range):
            return species
        first = total[off].flat[0]
        remedies = {
            "--normalize scales fractions that are rounded or in percent": first > 0,
            "--balance SPECIES takes the rest": first < 1,
            "--trust ye uses the means": 0 < first < 1 and "ye" in means and self._takes_average_ion,
        }
        raise InputError(
            f"mass fractions must sum to 1, but their {describe_first('sum', total, off)}; "
            + ", or ".join(remedy for remedy, works in remedies.items() if works)
        )

    def compare(self, species: Fractions, means: Fractions, remedy: str, must_match_abar: bool = False) -> None:
        """Refuse means that the species contradict, and note those that differ a little."""
        if "ye" in means:
            source = "X, Y and Z" if self.headings.keys() & {"X", "Y", "Z"} else "the species"
            self._compare_ye(means["ye"], _mixture(species).ye, source, remedy)
        if "abar" in means and (found := _disagreement("abar", means["abar"], _mixture(species).abar, _ABAR_TOLERANCE)):
            if must_match_abar:
                raise InputError(f"{found} from the table's species; {remedy}")
            self._notes.add(f"{found} from the species, which are used; {remedy}", "abar")

    def _compare_ye(self, given: Any, implied: Any, source: str, remedy: str) -> None:
        if found := _disagreement("ye", given, implied, self.ye_tolerance, first=True):
            raise InputError(f"{found} from {source}; {remedy}")
        if found := _disagreement("ye", given, implied, _YE_ROUNDING):
            self._notes.add(f"{found} from {source}, too little to refuse; {remedy}", "ye")


def _mixture(species: Fractions) -> Any:
    from eostab.composition.mixture import Mixture

    total = np.asarray(sum(species.values()), dtype=float)
    total = np.where(total > 0, total, np.nan)
    return Mixture({parse_species(name): values / total for name, values in species.items()})


def _disagreement(name: str, given: Any, implied: Any, tolerance: float, first: bool = False) -> str:
    """Words for the worst place, or the `first`, at which two values differ; empty if there is none."""
    given, implied = np.broadcast_arrays(given, implied)
    with np.errstate(divide="ignore", invalid="ignore"):
        difference = np.nan_to_num(np.abs(given / implied - 1))
    if not (bad := difference > tolerance).any():
        return ""
    place = np.argmax(bad if first else difference)
    stated = describe_first(name, given, bad) if first else f"{name} = {given.flat[place]:.6g}"
    return f"{stated} disagrees by {100 * difference.flat[place]:.2g}% with the {implied.flat[place]:.6g}"
