"""Writes the table of Athena++'s `general/eos_table` equation of state. See docs/reference/exports.md."""

from collections.abc import Mapping
from pathlib import Path
from typing import IO, NamedTuple

import h5py
import numpy as np
from scipy.interpolate import RegularGridInterpolator

from eostab.errors import InputError
from eostab.exports.format_cost import FormatCost, format_cost, random_values
from eostab.exports.grids import Axis, axis_within, refuse_states, refuse_unstable, row_blocks
from eostab.inputs.arrays import Array
from eostab.runtime.table import Table
from eostab.state import State
from eostab.storage.files import plain_write_errors, replacing, require_space

# Athena++ tells the three forms apart by these suffixes, in this letter case.
FORMS = {".data": "binary", ".bin": "binary", ".tab": "text", ".txt": "text", ".ascii": "text", ".hdf5": "hdf5"}
_HDF5_NAMES = ("p/e(e/rho,rho)", "e/p(p/rho,rho)", "asq*rho/p(p/rho,rho)")
# The format lets each field slide along the axis of energy by a factor. None does here.
_RATIOS = np.ones(3)
_BYTES_PER_NUMBER = {"binary": 8, "hdf5": 8, "text": 24}


class AthenaExport(NamedTuple):
    """The grid that was written, and what the format loses on it."""

    density: Axis
    energy: Axis  # of e for the first field, and of P/ρ for the others, in erg/g
    cost: FormatCost


def export_athena(
    table: Table,
    composition: Mapping[str, float],
    path: Path,
    density: Axis | None = None,
    energy: Axis | None = None,
    T_range: tuple[float, float] | None = None,
) -> AthenaExport:
    """Write one composition of a table for Athena++, in the form that the suffix of `path` names.

    Parameters
    ----------
    table
        It must have the policy "clamp".
    composition
        One mass fraction for each species.
    density, energy
        The file's axes. By default they cover every state of the table that is in `T_range`.
    T_range
        The temperatures to take from the table, in K; by default, all.
    """
    if path.suffix not in FORMS:
        raise InputError(f"Athena++ would not know how to read {path.name}: its name must end in {', '.join(FORMS)}")
    table, form = table.fix_composition(composition), FORMS[path.suffix]
    density = axis_within("rho", density, table.rho_range)
    temperature = axis_within("T", T_range and Axis.spanning(*T_range), table.T_range)
    # A survey at the default spacing, whatever the user's grid, finds the range of energy.
    rho, T = 10 ** Axis.spanning(10**density.low, 10**density.high).logarithms(), 10 ** temperature.logarithms()
    states = table.evaluate(rho[:, None], T)
    _log_ratios(states)  # raises if the format cannot hold them
    both = (states.energy, states.pressure / states.rho)
    needed = Axis.spanning(min(map(np.min, both)), max(map(np.max, both)))
    energy = energy or needed
    if energy.high <= needed.low or energy.low >= needed.high:
        raise InputError(
            f"no state has log e from {energy.low:g} to {energy.high:g}: "
            f"those of the table lie from {needed.low:.4g} to {needed.high:.4g}"
        )
    require_space(path, 3 * energy.points * density.points * _BYTES_PER_NUMBER[form])

    fields = _fields(table, density, energy, (T[0], T[-1]))
    with plain_write_errors(path), replacing(path, make_folders=True) as temporary, temporary.open("w+b") as file:
        {"binary": _write_binary, "text": _write_text, "hdf5": _write_hdf5}[form](file, fields, density, energy)
    return AthenaExport(density, energy, _cost(table, fields, density, energy, (T[0], T[-1])))


def _fields(table: Table, density: Axis, energy: Axis, T_range: tuple[float, float]) -> Array:
    """log10 of P/(ρe) at given e, and of ρe/P and Γ₁ at given P/ρ, as [field, energy, density].

    Many nodes lie above the hottest state or below the cold curve, where there is no state. Their fields are constant
    along the axis of energy, which makes the gas ideal there. But degenerate matter lies right on the cold curve, and
    would feel a kink in the fields. So just below that curve they continue as the mirror image of those above it.
    """
    rho = 10 ** density.logarithms()
    coldest, hottest = (table.evaluate(rho, T) for T in T_range)
    # The mirror image reaches past every cell that the cold curve crosses, since that curve's slope is below 1.
    reach = 10 ** (energy.step + density.step)
    last_mirrored = table.invert(rho=rho, energy=np.minimum(coldest.energy * reach, hottest.energy))

    def log_ratios(name: str, target: Array) -> Array:
        cold, warm, hot = (getattr(state, name) for state in (coldest, last_mirrored, hottest))
        below = target < cold
        mirrored = np.where(below, np.minimum(cold**2 / target, warm), np.minimum(target, hot))
        found = _log_ratios(table.invert(rho=rho, **{name: mirrored}))
        return np.where(below, 2 * _log_ratios(coldest)[:, None] - found, found)

    fields = np.empty((3, energy.points, density.points))
    nodes = 10 ** energy.logarithms()[:, None]
    for block in row_blocks(energy, density):
        fields[0, block] = log_ratios("energy", nodes[block])[0]
        fields[1:, block] = log_ratios("pressure", nodes[block] * rho)[1:]
    return fields


def _log_ratios(state: State) -> Array:
    """The three fields at these states."""
    refuse_unstable(state, "--log-rho or --T-range")
    problem = "this format holds the logarithm of the energy, which is not positive"
    refuse_states(state, state.energy <= 0, problem, "leave those states out with --log-rho or --T-range")
    ratio = np.log10(state.pressure / (state.rho * state.energy))
    return np.stack([ratio, -ratio, np.log10(state.gamma1)])


def _write_binary(file: IO[bytes], fields: Array, density: Axis, energy: Axis) -> None:
    file.write(np.array(fields.shape, np.int32).data)
    for values in (np.array([energy.low, energy.high, density.low, density.high], np.float64), _RATIOS, fields):
        file.write(values.data)


def _write_text(file: IO[bytes], fields: Array, density: Axis, energy: Axis) -> None:
    header = {
        "fields, points in log10(e), points in log10(rho)": fields.shape,
        "least and greatest log10(e), in erg/g": energy[:2],
        "least and greatest log10(rho), in g/cm^3": density[:2],
        "ratios": _RATIOS,
    }
    for comment, values in header.items():
        np.savetxt(file, np.array([values]), "%.17g", header=comment)
    for name, field in zip(_HDF5_NAMES, fields, strict=True):
        np.savetxt(file, field, "%.17g", header=f"log10 of {name}")


def _write_hdf5(file: IO[bytes], fields: Array, density: Axis, energy: Axis) -> None:
    limits = {"LogEspecLim": energy[:2], "LogDensLim": density[:2], "ratios": _RATIOS}
    with h5py.File(file, "w") as root:
        for name, values in (dict(zip(_HDF5_NAMES, fields, strict=True)) | limits).items():
            root.create_dataset(name, data=values, dtype=np.float64, track_times=False)


def _cost(table: Table, fields: Array, density: Axis, energy: Axis, T_range: tuple[float, float]) -> FormatCost:
    """Athena++ interpolates the fields bilinearly. States that are off the axis of energy are left out."""
    random = np.random.default_rng(0)
    state = table.evaluate(random_values((10**density.low, 10**density.high), random), random_values(T_range, random))
    work = state.pressure / state.rho
    places = np.log10([state.energy, work, work])
    inside = ((places >= energy.low) & (places <= energy.high)).all(axis=0)
    nodes = energy.logarithms(), density.logarithms()
    pressure_ratio, energy_ratio, gamma1 = (
        10 ** RegularGridInterpolator(nodes, field, bounds_error=False, fill_value=None)((place, np.log10(state.rho)))
        for field, place in zip(fields, places.clip(energy.low, energy.high), strict=True)
    )
    errors = {
        "P from rho and e": pressure_ratio * state.energy / work - 1,
        "e from rho and P": energy_ratio * work / state.energy - 1,
        "sound speed": np.sqrt(gamma1 / state.gamma1) - 1,
    }
    return format_cost({name: error[inside] for name, error in errors.items()}, state.flags[inside])
