"""Differences between the physics and independent results, as {quantity: array over the rows}."""

from collections import defaultdict
from itertools import groupby

import numpy as np
from support import column, composition_columns, outside_rows, reference_rows

import eostab
from eostab.autodiff.taylor import SECOND
from eostab.composition.nuclides import parse_species
from eostab.constants import GAS_CONSTANT
from eostab.physics.plasma import Plasma
from eostab.physics.reduced_terms import Reduced, term
from eostab.physics.terms.electrons import degeneracy, ideal_electrons, pair_pressure
from eostab.physics.thermodynamics import state_functions

STATE_COLUMNS = ("pressure", "energy", "entropy", "cv", "chi_rho", "chi_T", "gamma1", "eta", "coupling")


def relative(found, expected, floor=0.0):
    return np.abs(found - expected) / np.maximum(np.abs(expected), floor)


def electron_gas(rho_ye, T, pairs=True):
    """The columns of electrons.csv."""
    plasma = Plasma(rho_ye, T, SECOND)
    gas = ideal_electrons(plasma, pairs)
    state = state_functions(rho_ye, T, gas * GAS_CONSTANT, pair_pressure(plasma.T) * float(pairs))
    return {
        "pressure": state["pressure"],
        "energy_density": state["energy"] * rho_ye,
        "entropy_density": state["entropy"] * rho_ye,
        "cv_density": state["cv"] * rho_ye,
        "dP_dlnrho": state["dP_drho"] * rho_ye,
        "dP_dlnT": state["dP_dT"] * T,
        "eta": degeneracy(gas, plasma.T).value,
    }


def _electron_errors(rows):
    found = electron_gas(column(rows, "rho_ye"), column(rows, "T"))
    return {name: relative(found[name], column(rows, name), name == "eta") for name in found if name in rows[0]}


def reference_electron_errors():
    return _electron_errors(reference_rows("electrons"))


def timmes_errors():
    return _electron_errors(outside_rows("timmes_electrons"))


def reference_term_errors():
    """Relative to |value| + 1e-5 |f|, since the reference's derivatives are finite differences."""
    errors = {}
    for name, group in groupby(sorted(reference_rows("terms"), key=lambda row: row["term"]), lambda row: row["term"]):
        rows = list(group)
        found = np.array(term(name, *(column(rows, key) for key in ("Z", "A", "rs", "gamma_e"))))
        expected = np.array([column(rows, key) for key in Reduced._fields])
        errors[name] = (np.abs(found - expected) / (np.abs(expected) + 1e-5 * np.abs(expected[0]))).max(axis=0)
    return errors


def reference_state_errors(name="states"):
    """Where a file has the composition derivatives for one species a row, those too."""

    def settings(row):
        return tuple((key, row[key]) for key in ("preset", "lattice", "melting", "solid_mixing") if key in row)

    errors = defaultdict(list)
    for options, group in groupby(sorted(reference_rows(name), key=settings), settings):
        rows = list(group)
        model = eostab.Model(**dict(options))
        state = model.evaluate(column(rows, "rho"), column(rows, "T"), composition_columns(rows))
        for key in STATE_COLUMNS:
            errors[key].extend(relative(getattr(state, key), column(rows, key)))
        errors["phase"].extend(np.abs(state.solid_fraction - (column(rows, "phase") == "solid")))
        for key in (key for key in ("dF_dX", "dP_dX", "de_dX") if key in rows[0]):
            found = [getattr(state, key)[row["species"]][place] for place, row in enumerate(rows)]
            errors[key].extend(relative(found, column(rows, key)))
    return {key: np.array(values) for key, values in errors.items()}


def authors_code_errors():
    rows = outside_rows("authors_code")
    composition = composition_columns(rows)
    model = eostab.Model("pc2010", melting="unmatched", pairs=False, radiation=False)
    state = model.evaluate(column(rows, "rho"), column(rows, "T"), composition)
    expected = {key: column(rows, key) for key in ("pressure", "energy", "entropy", "cv", "chi_rho", "chi_T")}

    # Their entropy of mixing has ln x where ours has ln(xZ/⟨Z⟩).
    moles = {parse_species(name): X / parse_species(name).mass_number for name, X in composition.items()}
    mean_charge = sum(Y * species.charge for species, Y in moles.items()) / sum(moles.values())
    expected["entropy"] += GAS_CONSTANT * sum(Y * np.log(mean_charge / species.charge) for species, Y in moles.items())

    errors = {key: relative(getattr(state, key), values) for key, values in expected.items()}
    return errors | {"phase": np.abs(state.solid_fraction - (column(rows, "phase") == "solid"))}
