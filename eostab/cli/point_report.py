"""What `eostab point` prints."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from eostab.cli.output import aligned, listing, to_json, write_state
from eostab.composition.names import MEAN_NAMES
from eostab.definitions.flags import flag_names
from eostab.definitions.quantities import ALL_QUANTITIES, COMPOSITION_DERIVATIVES, LABELS, QUANTITIES, usual_quantities
from eostab.lookup.quantities import labels, read_results, requested, result_names
from eostab.physics.model import Model
from eostab.physics.parameters import PARAMETERS
from eostab.physics.shares import Share


def _table(heading: str, rows: Mapping[str, Mapping[str, float]]) -> str:
    """A row of quantities for each term or species."""
    names = list(next(iter(rows.values())))
    cells = [(key, *(f"{value:.6e}" if value else "0" for value in row.values())) for key, row in rows.items()]
    return aligned([(heading, *names), ("", *(LABELS[name].units for name in names)), *cells], range(1, len(names) + 1))


def print_point(
    model: Model, rho: float, T: float, composition: dict[str, float], quantities: Sequence[str], output_format: str
) -> None:
    state, given = model.evaluate(rho, T, composition), {"rho": rho, "T": T, **composition}
    species = [name for name in composition if name not in MEAN_NAMES]
    # Only an average ion has derivatives by abar and zbar.
    is_average = not (species or model.equilibrium)
    names = ALL_QUANTITIES if model.equilibrium else QUANTITIES
    values = given | _plain(
        read_results(state, (n for n in names if is_average or not n.endswith(("_dabar", "_dzbar"))))
    )
    by_species = {name: _plain(getattr(state, name)) for name in COMPOSITION_DERIVATIVES if species}
    by_species |= {"mass_fractions": _plain(state.mass_fractions)} if model.equilibrium else {}
    parameters = _plain(model.plasma_parameters(rho, T, composition)._asdict())
    shares = {term: _plain(share._asdict()) for term, share in model.shares(rho, T, composition).items()}
    # The shares are named as in a table's cube.
    more = parameters | {f"{name}_{term}": share[name] for term, share in shares.items() for name in share}

    if quantities or output_format == "csv":
        kinds = ["abar"] if is_average else list(composition)
        wanted = requested(quantities, more) or [*usual_quantities(kinds)[:-1], *more]
        chosen = [*dict.fromkeys([*given, *result_names(wanted, kinds, model.equilibrium)])]
        found = _plain(read_results(state, (name for name in chosen if name not in given | more))) | given | more
        units = {f"{name}_{term}": LABELS[name]._replace(long_name="") for term in shares for name in Share._fields}
        write_state(
            {name: found[name] for name in chosen}, units | PARAMETERS | labels(chosen), output_format, sys.stdout
        )
    elif output_format == "json":
        nested = {"plasma_parameters": parameters, "shares": shares, "physics": asdict(model.options)}
        print(to_json(values | {"flags": flag_names(state.flags)} | by_species | nested))
    else:
        print(f"State\n{listing(values, LABELS)}\n")
        if by_species:
            rows = {one: {name: by_species[name][one] for name in by_species} for one in species or model.equilibrium}
            print(f"{'Derivatives by mass fraction' if species else 'Composition'}\n{_table('species', rows)}\n")
        total = {name: sum(share[name] for share in shares.values()) for name in Share._fields}
        print(f"Plasma parameters\n{listing(parameters, PARAMETERS)}\n")
        print(f"Shares\n{_table('term', shares | {'total': total})}")


def _plain(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: np.asarray(value).item() for name, value in values.items()}
