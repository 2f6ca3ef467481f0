"""The first derivatives of a lookup or inversion by its inputs, from those that the table gives by ρ, T and X."""

from typing import Any

import numpy as np

from eostab.definitions.flags import Flag
from eostab.inputs.arrays import Array
from eostab.runtime.results import JUST_MELTED
from eostab.runtime.table import Table
from eostab.state import State

# Each quantity's derivatives by ρ at constant T, and by T at constant ρ. The others would need F's third derivatives.
_PARTIALS = {
    "rho": lambda s: (1.0, 0.0),
    "T": lambda s: (0.0, 1.0),
    "pressure": lambda s: (s.dP_drho, s.dP_dT),
    "energy": lambda s: (s.de_drho, s.cv),
    "entropy": lambda s: (-s.dP_dT / s.rho**2, s.cv / s.T),
    "enthalpy": lambda s: ((s.dP_drho - s.T * s.dP_dT / s.rho) / s.rho, s.cv + s.dP_dT / s.rho),
    "free_energy": lambda s: (s.pressure / s.rho**2, -s.entropy),
    "eta": lambda s: (s.deta_drho, s.deta_dT),
    "solid_fraction": lambda s: (0 * s.solid_fraction,) * 2,
}
DIFFERENTIABLE = tuple(_PARTIALS)
_BY_X = {
    "pressure": ["dP_dX"],
    "energy": ["de_dX"],
    "entropy": ["ds_dX"],
    "free_energy": ["dF_dX"],
    "enthalpy": ["de_dX", "dP_dX"],
}


def slopes(table: Table, given: tuple[str, str], state: State, X: Any, names: list[str], by_X: bool) -> list[Array]:
    """For each name, its derivatives as [input, *points]. One that does not exist is not finite.

    The inputs are the two `given`, and then, if `by_X`, each mass fraction.
    """
    if by_X and table.any_mixture:
        state._originals.prepare({part for name in (*names, *given) for part in _BY_X.get(name, ())})
    rows = {name: _partials(table, state, X, name, by_X) for name in {*names, *given, "rho", "T"}}
    with np.errstate(all="ignore"):
        if given != ("rho", "T"):
            _follow_melting_line(table, state, X, rows, by_X)
        first, second = _constraints(table, given, state, rows)
        # The implicit function theorem, for the two unknowns.
        determinant = first[0] * second[1] - first[1] * second[0]
        results = []
        for row in (rows[name] for name in names):
            by_first = (row[0] * second[1] - row[1] * second[0]) / determinant
            by_second = (row[1] * first[0] - row[0] * first[1]) / determinant
            by_fractions = row[2:-1] - _times(by_first, first[2:-1]) - _times(by_second, second[2:-1])
            results.append(np.concatenate([[by_first * first[-1], by_second * second[-1]], by_fractions]))
    return results


def _times(factor: Array, slope: Array | float) -> Array | float:
    """A slope that does not exist does no harm to what does not depend on it."""
    return np.where(factor == 0, 0.0, factor * slope) if np.any(slope) else 0.0


def _partials(table: Table, state: State, X: Any, name: str, by_X: bool) -> Array:
    """A row of derivatives: by the two unknowns, which are ρ and T here; by each X; and a place for `_constraints`."""
    row = np.zeros((3 + by_X * len(table.species), *np.shape(state.rho)))
    row[0], row[1] = _PARTIALS[name](state)
    if name == "solid_fraction" and table._data.melting_width:
        row[:-1] = np.where((0 < state.solid_fraction) & (state.solid_fraction < 1), np.nan, 0.0)
    elif by_X and name not in ("rho", "T", "solid_fraction"):
        row[2:-1] = _by_fractions(table, state, X, name)
    return row


def _by_fractions(table: Table, state: State, X: Any, name: str) -> Any:
    if not table.any_mixture or name == "eta":
        return np.nan
    if name == "enthalpy":
        return _by_fractions(table, state, X, "energy") + _by_fractions(table, state, X, "pressure") / state.rho
    by_species = np.array(list(getattr(state, _BY_X[name][0]).values()))
    if table.out_of_range not in ("floor", "tolerant"):
        return by_species
    # These policies scale fractions whose sum is not 1. Whether they have clipped the negative ones shows in abar.
    mass = table._data.mass_number if table._data.mass is None else table._data.mass
    is_continued = np.isclose(state.abar * (X / mass).sum(axis=-1), X.sum(axis=-1), 1e-10, 0)
    X = np.moveaxis(np.broadcast_to(X, (*np.shape(state.rho), len(by_species))), -1, 0)
    clipped = (X < 0) & ~is_continued
    return np.where(clipped, np.nan, by_species) / np.where(clipped, 0.0, X).sum(axis=0)


def _follow_melting_line(table: Table, state: State, X: Any, rows: dict[str, Array], by_X: bool) -> None:
    """In the latent-heat gap T is that of melting, and the solid fraction takes its place as the second unknown."""
    in_gap = (0 < state.solid_fraction) & (state.solid_fraction < 1)
    if table._data.melting_width or not in_gap.any():
        return
    rho, T = state.rho[in_gap], state.T[in_gap]
    X = None if X is None else np.broadcast_to(X, (*in_gap.shape, X.shape[-1]))[in_gap]
    solid, liquid = (table.evaluate(rho, T * factor, X) for factor in (1 / JUST_MELTED, JUST_MELTED))
    T_by_X = _melting_by_fractions(table, rho, X) if by_X and table.any_mixture else np.nan
    for name, row in rows.items():
        part = row[:, in_gap]
        part[0] += part[1] * T / (3 * rho)  # T_m goes as ρ^(1/3)
        part[2:-1] += _times(part[1], T_by_X)
        part[1] = 0.0 if name in ("rho", "T", "eta") else getattr(solid, name) - getattr(liquid, name)
        row[:, in_gap] = part


def _melting_by_fractions(table: Table, rho: Array, X: Array) -> Array:
    """∂T_m/∂X as [species, point], to about 1e-7, from differences of the closed form towards each pure species."""
    step, X = 1e-7, X / X.sum(axis=-1, keepdims=True)
    towards = np.eye(X.shape[-1])[:, None] - X
    T_0, T_1, T_2 = (table.melting_temperature(rho, X + k * step * towards) for k in range(3))
    # To raise all the fractions alike is to raise ρ, which adds the last term.
    return (4 * T_1 - 3 * T_0 - T_2) / (2 * step) + T_0 / 3


def _constraints(table: Table, given: tuple[str, str], state: State, rows: dict[str, Array]) -> tuple[Array, Array]:
    """The rows of the two quantities that fix the state. Each ends in 1 if it follows its input, and otherwise in 0.

    Where the policy has moved a point to an edge, the ρ or T of that edge takes the place of one input.
    """
    first, second = (rows[name].copy() for name in given)
    first[-1] = second[-1] = 1.0
    if table.out_of_range in ("raise", "nan") or not (moved := state.flags & Flag.CLAMPED != 0).any():
        return first, second
    held = {
        name: (state.flags & flags != 0) & np.isclose(np.expand_dims(getattr(state, name), -1), edges, 1e-12, 0).any(-1)
        for name, flags, edges in (
            ("rho", Flag.TOO_THIN | Flag.TOO_DENSE, table.rho_range),
            ("T", Flag.TOO_COLD | Flag.TOO_HOT, table.T_range),
        )
    }
    if given[0] not in held:
        return np.where(moved, np.nan, first), second
    other = "T" if given[0] == "rho" else "rho"
    first[-1] = ~held[given[0]]
    second = np.where(held[other], rows[other], second)
    # The state may also be the nearest one at a turning point, or at the end of an axis of composition.
    unexplained = moved & ~held[other] & (~held[given[0]] | (state.flags & Flag.NO_SOLUTION != 0))
    return first, np.where(unexplained, np.nan, second)
