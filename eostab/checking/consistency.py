"""Tests that need no physics: thermodynamic identities by differencing a table's outputs, and inversion round trips."""

from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np

from eostab.checking.accuracy import Spread, spread
from eostab.checking.region import Points, Region
from eostab.checking.relative_errors import relative_error
from eostab.definitions.codes import PAIRS
from eostab.definitions.flags import Flag
from eostab.inputs.arrays import Array
from eostab.runtime.table import Table
from eostab.storage.layout import IonData

# The five-point first derivative, with a step this share of the cell. The stencil stays inside one cell and one
# phase, since a bicubic's second derivatives jump at the edges of both.
_OFFSETS = np.array([-2.0, -1.0, 0.0, 1.0, 2.0])[:, None]
_WEIGHTS = np.array([1.0, -8.0, 0.0, 8.0, -1.0]) / 12
_STEP_IN_CELLS = 0.02
_LARGEST_STEP = 2e-3
_STEP_IN_BAND = 2e-3  # as a share of `melting_width`
_STENCIL_REACH = 2.5  # in steps, with half a step to spare
# In degenerate matter a step in T can change e by less than its rounding. This share of each differenced value, over
# the step, is added to the size of an identity's terms, so rounding by 1e-13 shows as a residual of 1e-7.
_ROUNDING_ROOM = 1e-6


def _cell_of(nodes: Array, values: Array) -> Any:
    return np.clip(np.searchsorted(nodes, values) - 1, 0, len(nodes) - 2)


def _step(nodes: Array, values: Array, largest: Array) -> Array:
    return np.minimum(_STEP_IN_CELLS * np.diff(nodes)[_cell_of(nodes, values)], largest)


def _fits(edges: Array, values: Array, step: Array, ends: Any) -> Any:
    """Whether the stencil at each value lies in one cell, and between `ends`."""
    cell = _cell_of(edges, values)
    least, greatest = np.maximum(edges[cell], ends[0]), np.minimum(edges[cell + 1], ends[1])
    return (values - _STENCIL_REACH * step > least) & (values + _STENCIL_REACH * step < greatest)


def _slopes(state: Any, step: Array) -> SimpleNamespace:
    """For each output, its derivative along the stencil and the size that rounding gives that derivative."""
    work = abs(state.pressure[2] / state.rho[2])
    heat = abs(state.entropy[2]) + abs(state.cv[2])
    energy = abs(state.energy[2]) + work + state.T[2] * heat
    sizes = {"free_energy": energy, "energy": energy, "entropy": heat, "pressure": abs(state.pressure[2])}
    return SimpleNamespace(
        **{
            name: np.stack([_WEIGHTS @ getattr(state, name), _ROUNDING_ROOM * size]) / step
            for name, size in sizes.items()
        }
    )


def _residual(*terms: Array) -> Array:
    """|Σ terms| over Σ |terms|. A term from `_slopes` has two rows: its value and its room for rounding."""
    total = sum(term[0] if term.ndim == 2 else term for term in terms)
    size = sum(abs(np.atleast_2d(term)).sum(axis=0) for term in terms)
    return np.nan_to_num(abs(total) / size, nan=np.inf)


def _cell_edges(table: Table, ions: IonData | None) -> tuple[Array, Array]:
    """In ln ρY_e and in ln T. The surfaces of a species table's ions have nodes of their own."""
    if ions is None:
        return table.ln_rho_ye, table.ln_T
    axes = (table.ln_rho_ye, ions.ln_rho_ye, ions.cold_ln_rho_ye), (table.ln_T, ions.liquid_ln_T, ions.solid_ln_T)
    in_rho, in_T = (np.unique(np.concatenate(nodes)) for nodes in axes)
    return in_rho, in_T


def measure_consistency(
    table: Table, region: Region, points: Points, ions: IonData | None = None, melting_width: float = 0
) -> dict[str, Spread]:
    """The residual of each identity, relative to its terms. Empty if no point has room for a stencil.

    `ions` are the surfaces of a species table.
    """
    rho_edges, T_edges = _cell_edges(table, ions)
    ln_ye, ln_T = np.log(region.electron_fraction(points.composition)), np.log(points.T)
    ln_rho_ye = np.log(points.rho) + ln_ye
    with np.errstate(divide="ignore"):  # matter that never freezes has a melting temperature of 0
        ln_melting = np.log(table.melting_temperature(points.rho, points.composition))
    in_band = (np.log1p(-melting_width) < ln_T - ln_melting) & (ln_T - ln_melting < np.log1p(melting_width))
    largest_step = np.where(in_band, _STEP_IN_BAND * melting_width, _LARGEST_STEP)
    rho_step, T_step = _step(table.ln_rho_ye, ln_rho_ye, largest_step), _step(table.ln_T, ln_T, largest_step)
    rho_ends = np.log(region.least_density(points)) + ln_ye, np.log(table.rho_range[1]) + ln_ye
    usable = _fits(rho_edges, ln_rho_ye, rho_step, rho_ends) & _fits(T_edges, ln_T, T_step, np.log(table.T_range))
    for edge in np.log1p([-melting_width, 0, melting_width]):
        usable &= abs(ln_T - ln_melting - edge) > _STENCIL_REACH * largest_step
    # The band is made from the surfaces on the melting line, along which T goes as ρ^(1/3).
    reads_line = in_band
    if ions:
        reads_line = reads_line | (ln_T <= ln_melting)  # and so is the crystal of a species table
    usable &= ~reads_line | _fits(T_edges, ln_melting, rho_step / 3, (-np.inf, np.inf))
    if not usable.any():
        return {}
    points, rho_step, T_step = points.select(usable), rho_step[usable], T_step[usable]
    rho, T, composition = points

    at = table.evaluate(*points)
    by_rho = _slopes(table.evaluate(rho * np.exp(_OFFSETS * rho_step), T, composition), rho_step)
    by_T = _slopes(table.evaluate(rho, T * np.exp(_OFFSETS * T_step), composition), T_step)
    work = at.pressure / rho
    residuals = {
        "free_energy": [_residual(by_rho.free_energy, -work), _residual(by_T.free_energy, T * at.entropy)],
        "first_law": [
            _residual(by_rho.energy, -T * by_rho.entropy, -work),
            _residual(by_T.energy, -T * by_T.entropy),
        ],
        "maxwell": [_residual(rho * by_rho.entropy, by_T.pressure / T)],
        "derivatives": [
            _residual(by_T.entropy, -at.cv),
            _residual(by_rho.pressure, -rho * at.dP_drho),
            _residual(by_T.pressure, -T * at.dP_dT),
            _residual(by_rho.energy, -rho * at.de_drho),
        ],
    }
    return {name: spread(np.max(parts, axis=0), points.describe) for name, parts in residuals.items()}


@dataclass(frozen=True)
class RoundTrip:
    """How well one pair's inversion gives back its input. A point with no solution has an infinite error."""

    error: Spread
    unsolved: int


def measure_round_trips(table: Table, points: Points) -> dict[str, RoundTrip]:
    """Invert each pair from the states at `points`, and look the answers up again. The policy must be "nan"."""
    start = table.evaluate(*points)
    trips = {}
    for pair in PAIRS:
        found = table.invert(points.composition, **{name: getattr(start, name) for name in pair})
        again = table.evaluate(found.rho, found.T, points.composition)
        # On the melting line, ρ and T do not say how much is solid, so only the inversion's own state can be judged.
        mixed = (found.solid_fraction != again.solid_fraction) | ((found.solid_fraction % 1) > 0)
        errors = [np.where(mixed, relative_error(n, found, start), relative_error(n, again, start)) for n in pair]
        unsolved = np.count_nonzero(found.flags & Flag.NO_SOLUTION)
        trips[",".join(pair)] = RoundTrip(spread(np.max(errors, axis=0), points.describe), int(unsolved))
    return trips
