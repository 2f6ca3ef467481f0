"""The results that `eostab query` and `eostab evaluate` give, for one point or for many."""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any

import numpy as np

from eostab.composition.nuclides import parse_species
from eostab.lookup.choices import Choices, Notes, listed
from eostab.lookup.composer import MEANS, Composer
from eostab.lookup.quantities import STATE_VARIABLES, by_species, read_results, requested, result_names
from eostab.runtime.table import Table

Values = Mapping[str, Any]

_NEWER_THAN_SOME_TABLES = {"lepton_density", "electron_pressure", "gas_pressure"}


def _in_chart_order(names: Any) -> list[str]:
    return [one.name for one in sorted(map(parse_species, names), key=attrgetter("charge", "mass_number", "name"))]


class Lookup:
    """Asks `eos`, a Table or a Model, for the `quantities` that the user names. `policy` is as out_of_range."""

    def __init__(self, eos: Any, policy: str, quantities: Sequence[str], choices: Choices) -> None:
        self._eos, self._table = eos, eos if isinstance(eos, Table) else None
        self.policy, self.choices, self.notes, self.wanted = policy, choices, Notes(), requested(quantities)
        self.composer = Composer(self._table, policy, choices, self.notes)
        self._nuclides = () if self._table else eos.equilibrium
        self.composer.in_equilibrium |= bool(self._nuclides)
        # The results that show the composition. The first points settle them.
        self._shown: list[str] = []

    def __call__(self, inputs: Values, also: Sequence[str] = ()) -> tuple[dict[str, Any], dict[str, Any]]:
        """The results at `inputs`, which are two state variables and a composition; and the quantities in `also`."""
        state = {name: values for name, values in inputs.items() if name in STATE_VARIABLES}
        composition = self.composer({name: values for name, values in inputs.items() if name not in state})
        table, is_by_species = self._table, composition.keys().isdisjoint(MEANS)
        if table is None and is_by_species:
            # The physics has a derivative for any species that is named, even where it is absent.
            absent = (parts[1] for parts in map(by_species, self.wanted) if parts)
            named = _in_chart_order({*composition, *self._shown, *absent})
            composition = {name: composition.get(name, 0.0) for name in named}
        self._shown = self._shown or list(table.species if table and is_by_species else composition)
        if late := [name for name in composition if name not in self._shown]:
            self.notes.add(f"{listed(late)} first appears after the columns were set: it is used, but not listed")
        names = result_names(self.wanted, self._shown, self._nuclides)
        found = self._solve(state, composition, [*dict.fromkeys([*names, *also])])
        for name in _NEWER_THAN_SOME_TABLES & found.keys():
            if table and np.any(np.isnan(found[name]) & (found["flags"] == 0)):
                self.notes.add(f"this table was built before tables held {name}; build it again to get it")
        results = {name: found[name] for name in names[:2]} | {name: composition.get(name, 0.0) for name in self._shown}
        return results | {name: found[name] for name in names if name not in results}, {n: found[n] for n in also}

    def names(self, inputs: Values) -> list[str]:
        """The names of the results, for inputs that have no points."""
        table, given = self._table, [name for name in inputs if name not in STATE_VARIABLES]
        shown = list(table.species) if table else _in_chart_order(set(given) - set(MEANS))
        if self.composer.in_equilibrium:
            shown = ["ye"]
        elif given and set(given) <= set(MEANS) and not (table and table.fixed):
            shown = ["abar", "zbar"]
        return [*dict.fromkeys(["rho", "T", *shown, *result_names(self.wanted, shown, self._nuclides)])]

    def _solve(self, state: Values, composition: Values, names: Sequence[str]) -> dict[str, Any]:
        def solve(state: Values, composition: Values) -> dict[str, Any]:
            if state.keys() == {"rho", "T"}:
                return read_results(self._eos.evaluate(state["rho"], state["T"], composition), names)
            return read_results(self._eos.invert(composition, **state), names)

        if self._table or self.policy == "raise":
            return solve(state, composition)
        from eostab.lookup.model_policies import solve_under

        return solve_under(self.policy, solve, state, composition, names)
