"""What `eostab point` prints."""

import sys
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from eostab.cli.output import aligned, listing, to_json, write_state
from eostab.flags import flag_names
from eostab.physics.model import Model
from eostab.physics.parameters import PARAMETERS
from eostab.physics.shares import Share
from eostab.profiles.column_names import quantity_name, split_names
from eostab.state import QUANTITIES


def _share_table(shares: dict[str, dict[str, float]]) -> str:
    totals = {name: sum(share[name] for share in shares.values()) for name in Share._fields}
    rows = [("term", *Share._fields), ("", *(QUANTITIES[name].units for name in Share._fields))]
    for term, share in {**shares, "total": totals}.items():
        rows.append((term, *(f"{value:.6e}" if value else "0" for value in share.values())))
    return aligned(rows, right=range(1, len(rows[0])))


def print_point(
    model: Model, rho: float, T: float, composition: dict[str, float], quantities: Sequence[str], output_format: str
) -> None:
    state = model.evaluate(rho, T, composition)
    values = {"rho": rho, "T": T, **composition} | {
        name: np.asarray(getattr(state, name)).item() for name in QUANTITIES
    }
    parameters = {name: float(value) for name, value in model.plasma_parameters(rho, T, composition)._asdict().items()}
    shares = {
        term: {name: float(value) for name, value in share._asdict().items()}
        for term, share in model.shares(rho, T, composition).items()
    }
    # These are named as in a table's cube.
    flat = values | parameters | {f"{name}_{term}": share[name] for term, share in shares.items() for name in share}

    if quantities:
        names = ["rho", "T", *composition, *(quantity_name(name, flat) for name in split_names(quantities)), "flags"]
        labels = {
            f"{name}_{term}": QUANTITIES[name]._replace(long_name="") for term in shares for name in Share._fields
        }
        write_state({name: flat[name] for name in names}, labels | PARAMETERS | QUANTITIES, output_format, sys.stdout)
    elif output_format == "csv":
        write_state(flat, QUANTITIES, "csv", sys.stdout)
    elif output_format == "json":
        nested = {"plasma_parameters": parameters, "shares": shares, "physics": asdict(model.options)}
        print(to_json(values | {"flags": flag_names(state.flags)} | nested))
    else:
        print(f"State\n{listing(values, QUANTITIES)}\n")
        print(f"Plasma parameters\n{listing(parameters, PARAMETERS)}\n")
        print(f"Shares\n{_share_table(shares)}")
