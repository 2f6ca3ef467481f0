"""What `eostab point` prints."""

import sys
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from eostab.cli.output import aligned, listing, to_json, write_state
from eostab.composition.names import MEAN_NAMES
from eostab.definitions.flags import flag_names
from eostab.definitions.quantities import COMPOSITION_DERIVATIVES, CUBE_QUANTITIES, QUANTITIES
from eostab.errors import InputError
from eostab.lookup.choices import split_names
from eostab.lookup.quantities import quantity_name
from eostab.physics.model import Model
from eostab.physics.parameters import PARAMETERS
from eostab.physics.shares import Share
from eostab.state import State


def _share_table(shares: dict[str, dict[str, float]]) -> str:
    totals = {name: sum(share[name] for share in shares.values()) for name in Share._fields}
    rows = [("term", *Share._fields), ("", *(QUANTITIES[name].units for name in Share._fields))]
    for term, share in {**shares, "total": totals}.items():
        rows.append((term, *(f"{value:.6e}" if value else "0" for value in share.values())))
    return aligned(rows, right=range(1, len(rows[0])))


def _derivative_table(derivatives: dict[str, dict[str, float]]) -> str:
    rows = [("species", *derivatives), ("", *(COMPOSITION_DERIVATIVES[name].units for name in derivatives))]
    for species in derivatives["dP_dX"]:
        rows.append((species, *(f"{by_species[species]:.6e}" for by_species in derivatives.values())))
    return aligned(rows, right=range(1, len(rows[0])))


def _state_values(state: State, is_average: bool) -> dict[str, Any]:
    """Every quantity that the state has. Only an average ion has derivatives by abar and zbar."""
    names = [name for name in QUANTITIES if is_average or not name.endswith(("_dabar", "_dzbar"))]
    return {name: np.asarray(getattr(state, name)).item() for name in names}


def _chosen_names(quantities: Sequence[str], known: dict[str, Any], species: list[str]) -> list[str]:
    """The values that `-q` asks for. A derivative by composition stands for one value for each species."""
    names = []
    for text in split_names(quantities):
        name = quantity_name(text, {**known, **QUANTITIES, **COMPOSITION_DERIVATIVES})
        if name in COMPOSITION_DERIVATIVES and species:
            names += [f"{name}_{one}" for one in species]
        elif name in known:
            names.append(name)
        else:
            needed = "abar with zbar or ye" if species else "mass fractions"
            raise InputError(f"{name} needs the composition to be given as {needed}")
    return names


def print_point(
    model: Model, rho: float, T: float, composition: dict[str, float], quantities: Sequence[str], output_format: str
) -> None:
    state = model.evaluate(rho, T, composition)
    species = [name for name in composition if name not in MEAN_NAMES]
    values = {"rho": rho, "T": T, **composition} | _state_values(state, is_average=not species)
    parameters = {name: float(value) for name, value in model.plasma_parameters(rho, T, composition)._asdict().items()}
    shares = {
        term: {name: float(value) for name, value in share._asdict().items()}
        for term, share in model.shares(rho, T, composition).items()
    }
    derivatives = {
        name: {one: float(getattr(state, name)[one]) for one in species} for name in COMPOSITION_DERIVATIVES if species
    }
    # The shares are named as in a table's cube.
    flat_shares = {f"{name}_{term}": share[name] for term, share in shares.items() for name in share}

    if quantities:
        flat = values | parameters | flat_shares
        flat |= {f"{name}_{one}": derivatives[name][one] for name in derivatives for one in species}
        labels = {
            f"{name}_{term}": QUANTITIES[name]._replace(long_name="") for term in shares for name in Share._fields
        }
        labels |= {f"{name}_{one}": COMPOSITION_DERIVATIVES[name] for name in derivatives for one in species}
        names = ["rho", "T", *composition, *_chosen_names(quantities, flat, species), "flags"]
        write_state({name: flat[name] for name in names}, labels | PARAMETERS | QUANTITIES, output_format, sys.stdout)
    elif output_format == "csv":
        usual = {name: values[name] for name in ("rho", "T", *composition, *CUBE_QUANTITIES)}
        write_state(usual | parameters | flat_shares, QUANTITIES, "csv", sys.stdout)
    elif output_format == "json":
        nested = {"plasma_parameters": parameters, "shares": shares, "physics": asdict(model.options)}
        print(to_json(values | {"flags": flag_names(state.flags)} | derivatives | nested))
    else:
        print(f"State\n{listing(values, QUANTITIES)}\n")
        if derivatives:
            print(f"Derivatives by mass fraction\n{_derivative_table(derivatives)}\n")
        print(f"Plasma parameters\n{listing(parameters, PARAMETERS)}\n")
        print(f"Shares\n{_share_table(shares)}")
