"""Makes one composition from what columns and options give: species, X, Y and Z, and means such as Y_e."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from eostab.composition.mixture import Mixture
from eostab.composition.names import SAME_NUCLIDE
from eostab.composition.nuclides import elements, parse_species
from eostab.errors import InputError, OutOfRangeError
from eostab.inputs.arrays import SUM_TOLERANCE, describe_first
from eostab.profiles.choices import Choices, Notes
from eostab.profiles.column_names import GROUPS, MEANS, is_species, listed
from eostab.profiles.layouts.sheet import Conventions
from eostab.runtime.implied_fractions import complete_composition
from eostab.runtime.kernel import FLOOR_TOLERANCE
from eostab.runtime.table import Table

Fractions = dict[str, Any]

# Oxygen is about half of the metals in the Sun, and most of a white dwarf.
_METAL = "o16"
# A relative difference in Y_e below this is the rounding of a column, and is not worth a note.
_YE_ROUNDING = 2e-4
# Abar sets only the ions' share of the pressure, and codes differ by 1% in whether they count whole mass numbers.
_ABAR_TOLERANCE = 1e-2


def with_groups_as_species(given: Mapping[str, Any], metal: str | None, notes: Notes) -> Fractions:
    """`given`, with what X, Y and Z hold beyond the species that are listed as h1, he4 and `metal`."""
    fractions = {name: values for name, values in given.items() if name not in GROUPS}
    groups = {name: given[name] for name in GROUPS if name in given}
    if len(groups) == 2:
        (absent,) = set(GROUPS) - set(groups)
        groups[absent] = np.maximum(1 - sum(groups.values()), 0.0)
    species = {name: parse_species(name) for name in fractions if is_species(name)}
    for group, name, word in zip(GROUPS, ("h1", "he4", metal or _METAL), ("hydrogen", "helium", "metals"), strict=True):
        if group not in groups:
            continue
        members = [given[key] for key, one in species.items() if {1: "X", 2: "Y"}.get(one.charge, "Z") == group]
        rest = groups[group] - sum(members)
        if members:
            rest = np.where(rest <= SUM_TOLERANCE, 0.0, rest)
        fractions[name] = fractions.get(name, 0.0) + rest
        if np.any(rest > 0) and (group == "Z" or members):
            unlisted = " that no column lists" if members else ""
            remedy = "; --balance names another species" if group == "Z" and not metal else ""
            notes.add(f"{name} stands for the {word} ({group}){unlisted}{remedy}")
    return fractions


def with_balance(fractions: Mapping[str, Any], balance: str) -> Fractions:
    """`fractions`, with the mass that is missing from their sum added to one species."""
    missing = 1 - sum(values for name, values in fractions.items() if is_species(name))
    return {**fractions, balance: fractions.get(balance, 0.0) + np.maximum(missing, 0.0)}


class Composer:
    """Makes the composition for `table`, or for the physics if that is None. `policy` is its out_of_range."""

    def __init__(
        self, table: Table | None, policy: str, choices: Choices, conventions: Conventions, notes: Notes
    ) -> None:
        self._table, self._policy, self._choices, self._notes = table, policy, choices, notes
        self._ye_tolerance = conventions.ye_tolerance
        self._takes_average_ion = table is None or table.any_mixture

    def __call__(self, given: Mapping[str, Any], guessed: bool = False) -> Fractions:
        """Mass fractions by species, or abar and zbar. `guessed` says that the species stand for X, Y and Z."""
        species = {name: values for name, values in given.items() if name not in MEANS}
        means = {} if self._choices.trust == "species" and species else self._means(given)
        if self._choices.balance and (species or not means):
            species = with_balance(species, self._choices.balance)
        if self._choices.trust == "ye" or (means and not species and self._takes_average_ion):
            return self._average_ion(species, means)
        if not species and self._table is None:
            raise InputError("there is no composition; give one, as in -x c12=0.5,o16=0.5 or -x abar=12,zbar=6")
        is_complete = bool(species)
        if self._table is not None:
            species = self._completed(self._table, species, means)
        species = self._summing_to_one(species, means)
        if self._choices.trust != "species":
            self._compare(species, means, must_match_abar=not is_complete, guessed=guessed)
        return species

    def _means(self, given: Mapping[str, Any]) -> Fractions:
        """Those of abar and ye that are given, directly or through others."""
        means = {name: given[name] for name in ("abar", "ye") if name in given}
        with np.errstate(divide="ignore", invalid="ignore"):
            for name, inverse in (("abar", "sumy"), ("ye", "mu_e")):
                if inverse in given:
                    means.setdefault(name, np.divide(1.0, given[inverse]))
            if "zbar" in given and "abar" in means:
                ye = np.divide(given["zbar"], means["abar"])
                if "ye" in means and self._choices.trust is None:
                    self._compare_ye(means["ye"], ye, "zbar/abar", "--ignore leaves out one of the columns")
                # zbar is passed on as it is, unless ye is to be used in its place.
                if not ("ye" in means and self._choices.trust == "ye"):
                    means["zbar"] = given["zbar"]
                means.setdefault("ye", ye)
            elif "zbar" in given and "ye" in means:
                means |= {"abar": np.divide(given["zbar"], means["ye"]), "zbar": given["zbar"]}
        return means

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
        held = set(table.species)
        if not species and means and table.axes:
            raise InputError(
                f"this table needs {' and '.join(table.axes)}, and cannot use {' and '.join(means)} in their place; "
                "a species table or `eostab evaluate` can"
            )
        kept: Fractions = {}
        traces: Fractions = {}
        for name, values in species.items():
            twin = SAME_NUCLIDE.get(name)
            if name in held or twin in held:
                key = name if name in held else str(twin)
                kept[key] = kept.get(key, 0.0) + values
                continue
            if np.any(present := np.abs(values) > self._choices.trace):
                raise self._lacking(table, name, np.asarray(values), np.asarray(present))
            traces[name] = values
        if ignored := [name for name, values in traces.items() if np.any(values > 0)]:
            self._notes.add(
                f"the table has no {listed(ignored)}; traces below {self._choices.trace:g} are ignored", "trace"
            )
        if traces:
            # A NaN among the traces spreads to its whole row, so that the row is reported as having a missing value.
            share = 1 - sum(traces.values())
            kept = {name: values / share for name, values in kept.items()}
        return complete_composition(table, kept)

    def _lacking(self, table: Table, name: str, values: Any, present: Any) -> OutOfRangeError:
        charge = parse_species(name).charge
        element = next((one.name for one in elements().values() if one.number == charge), "neutrons")
        has_element = any(parse_species(other).charge == charge for other in table.species)
        error: Any = OutOfRangeError(
            f"mass fraction {describe_first(name, values, present)}, but the table has no "
            f"{name if has_element else f'{element} ({name})'}: it has {listed(table.species)}. Use a table that has "
            f"it or `eostab evaluate`, count it as another species with --rename, or raise --trace, which is "
            f"{self._choices.trace:g}"
        )
        error.index = tuple(map(int, np.unravel_index(np.argmax(present), present.shape)))
        return error

    def _summing_to_one(self, species: Fractions, means: Fractions) -> Fractions:
        total = np.asarray(sum(species.values()), dtype=float)
        if not (off := np.abs(total - 1) > SUM_TOLERANCE).any():
            return species
        if self._choices.normalize and np.all(total[off] > 0):
            worst = total[off][np.argmax(np.abs(total[off] - 1))]
            # Sums off by over 1% get their own note, so that an earlier note of a small error does not hide them.
            self._notes.add(f"mass fractions that sum to {worst:.7g} are normalised", f"sum {abs(worst - 1) > 0.01}")
            return {name: values / total for name, values in species.items()}
        # A fraction outside 0 to 1 is the greater fault, and the table or the model names it.
        in_range = all(
            not np.any((values < -SUM_TOLERANCE) | (values > 1 + SUM_TOLERANCE)) for values in species.values()
        )
        is_refused = self._policy == "raise" or (self._policy == "floor" and np.any(abs(total - 1) > FLOOR_TOLERANCE))
        if is_refused and in_range:
            remedies = ["--normalize scales fractions that were rounded"]
            if total[off].flat[0] < 1:
                remedies += ["--balance names a species that takes the rest"]
                remedies += ["--trust ye uses the means"] if "ye" in means and self._takes_average_ion else []
            raise InputError(
                f"mass fractions must sum to 1, but their {describe_first('sum', total, off)}; {', or '.join(remedies)}"
            )
        return species

    def _compare(self, species: Fractions, means: Fractions, must_match_abar: bool, guessed: bool) -> None:
        if not means:
            return
        mixture = _mixture(species)
        average = "--trust ye uses an average ion with that Y_e"
        average += "" if self._takes_average_ion else " (on a species table, or with `eostab evaluate`)"
        remedy = f"{average}, and --trust species ignores it"
        if "ye" in means:
            self._compare_ye(means["ye"], mixture.ye, "X, Y and Z" if guessed else "the species", remedy)
        if "abar" not in means:
            return
        if found := _disagreement("abar", means["abar"], mixture.abar, _ABAR_TOLERANCE, worst=not must_match_abar):
            if must_match_abar:
                raise InputError(f"{found} from the table's species; {remedy}")
            self._notes.add(f"{found} from the species, which are used; --trust ye uses the means", "abar")

    def _compare_ye(self, given: Any, implied: Any, source: str, remedy: str) -> None:
        if found := _disagreement("ye", given, implied, self._ye_tolerance):
            raise InputError(f"{found} from {source}; {remedy}")
        if found := _disagreement("ye", given, implied, _YE_ROUNDING, worst=True):
            self._notes.add(f"{found} from {source}, too little to refuse; {remedy}", "ye")


def _mixture(species: Fractions) -> Mixture:
    total = np.asarray(sum(species.values()), dtype=float)
    total = np.where(total > 0, total, np.nan)
    return Mixture({parse_species(name): values / total for name, values in species.items()})


def _disagreement(name: str, given: Any, implied: Any, tolerance: float, worst: bool = False) -> str:
    """Words for the first place, or the `worst`, at which two values differ; empty if there is none."""
    given, implied = np.broadcast_arrays(given, implied)
    with np.errstate(divide="ignore", invalid="ignore"):
        difference = np.nan_to_num(np.abs(given / implied - 1))
    if not (bad := difference > tolerance).any():
        return ""
    place = np.argmax(difference if worst else bad)
    stated = f"{name} = {given.flat[place]:.6g}" if worst else describe_first(name, given, bad)
    return f"{stated} disagrees by {100 * difference.flat[place]:.2g}% with the {implied.flat[place]:.6g}"
