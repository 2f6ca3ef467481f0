"""Writes the HDF5 format of stellarcollapse.org, which O'Connor and Ott's EOSdriver reads.

See docs/reference/exports.md.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from math import log10
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np
from scipy.interpolate import RegularGridInterpolator

from eostab.composition.mixture import Mixture
from eostab.composition.reading import mass_fractions
from eostab.constants import BOLTZMANN, ELECTRON_REST_ENERGY, GAS_CONSTANT, MEV
from eostab.errors import InputError
from eostab.exports.format_cost import SAMPLES, FormatCost, format_cost, random_values
from eostab.exports.grids import Axis, axis_within, refuse_unstable, row_blocks
from eostab.inputs.arrays import Array
from eostab.runtime.table import Table
from eostab.state import State
from eostab.storage.files import plain_write_errors, replacing, require_space

KELVINS_PER_MEV = MEV / BOLTZMANN
# One composition is written on two planes, this far on each side of its Y_e. A host's Y_e may then be rounded to three
# decimals, and one that has really changed stops the reader.
YE_MARGIN = 1e-3
DEFAULT_YE_POINTS = 5
_FIELD_COUNT = 19
# By (Z, A). Every other nuclide counts as heavy.
_LIGHT_FIELDS = {(0, 1): "Xn", (1, 1): "Xp", (2, 4): "Xa"}


class StellarCollapseExport(NamedTuple):
    """The grid that was written, and what the format loses on it."""

    density: Axis
    temperature: Axis  # in K; the file has MeV
    ye: Array
    energy_shift: float  # erg/g
    cost: FormatCost


def export_stellarcollapse(
    table: Table,
    ends: Sequence[Mapping[str, float]],
    path: Path,
    density: Axis | None = None,
    temperature: Axis | None = None,
    ye_points: int | None = None,
) -> StellarCollapseExport:
    """Write a table over density, temperature and Y_e.

    Parameters
    ----------
    table
        It must have the policy "clamp".
    ends
        Two compositions of unlike Y_e, whose blends make the axis of Y_e; or one, which is repeated on two planes.
        A table in equilibrium needs two values of Y_e.
    density, temperature
        The file's axes, in g/cm³ and K; by default, over the whole table.
    ye_points
        The number of blends of two compositions, the two among them.
    """
    in_equilibrium = "ye" in table.axes
    if in_equilibrium:
        if len(ends) == 1:
            raise InputError("give a table in equilibrium no Y_e, or two, as in -x ye=0.45 --towards ye=0.5")
        # Nuclei break up over a narrow range, which needs the table's own fine spacing.
        density = density or Axis.spanning(*table.rho_range)._replace(points=len(table.ln_rho_ye))
        temperature = temperature or Axis.spanning(*table.T_range)._replace(points=len(table.ln_T))
        cells = abs(ends[1]["ye"] - ends[0]["ye"]) / np.diff(table.axes["ye"]).max()
        ye_points = ye_points or 1 + max(round(cells), 1)
    ye_points = ye_points or DEFAULT_YE_POINTS
    for composition in ends:
        table.fix_composition(composition)  # raises if the table does not span it
    density, temperature = axis_within("rho", density, table.rho_range), axis_within("T", temperature, table.T_range)
    ends = sorted(ends, key=_electron_fraction)
    least, greatest = _electron_fraction(ends[0]), _electron_fraction(ends[-1])
    if len(ends) == 1:
        least, greatest, ye_points = least - YE_MARGIN, greatest + YE_MARGIN, 2
    elif greatest - least < 1e-6:  # mass fractions are checked no more closely than this
        raise InputError(
            f"both compositions have Y_e = {least:.6g}, and Y_e is this format's only axis of composition; "
            "give one alone, or make the second richer in neutrons"
        )
    shape = ye_points, temperature.points, density.points
    require_space(path, _FIELD_COUNT * 8 * shape[0] * shape[1] * shape[2])
    ye = np.linspace(least, greatest, ye_points)
    planes = [_blend(ends, share) for share in np.linspace(0, 1, ye_points).tolist()]
    rho, T = 10 ** density.logarithms(), 10 ** temperature.logarithms()[:, None]
    blocks = list(product(enumerate(planes), row_blocks(temperature, density)))

    least_energy = np.inf
    for (_, composition), rows in blocks:
        state = table.evaluate(rho, T[rows], composition)
        refuse_unstable(state, "--log-rho or --log-T")
        least_energy = min(least_energy, float(state.energy.min()))
    # Twice what is needed, which keeps the logarithm smooth. The reader floors the shifted energy at 1 erg/g.
    shift = 0.0 if least_energy > 1 else 2 * (1 - least_energy)

    with (
        plain_write_errors(path),
        replacing(path, make_folders=True) as temporary,
        temporary.open("w+b") as stream,
        h5py.File(stream, "w") as file,
    ):
        header = {
            # singularity-eos reads these as arrays of one, not as scalars.
            "pointsye": np.array(shape[:1], np.int32),
            "pointstemp": np.array(shape[1:2], np.int32),
            "pointsrho": np.array(shape[2:], np.int32),
            "energy_shift": np.array([shift]),
            "ye": ye,
            "logtemp": temperature.logarithms() - log10(KELVINS_PER_MEV),
            "logrho": density.logarithms(),
        }
        for name, numbers in header.items():
            file.create_dataset(name, data=numbers, track_times=False)
        for (plane, composition), rows in blocks:
            state = table.evaluate(rho, T[rows], composition)
            nuclear = _equilibrium_fields(state) if in_equilibrium else _frozen_fields(composition)
            for name, values in _fields(state, nuclear, shift).items():
                field = file.require_dataset(name, shape, np.float64, track_times=False)
                field[plane, rows] = np.broadcast_to(values, state.rho.shape)
        cost = _cost(table, ends, file, density, temperature, shift)
    return StellarCollapseExport(density, temperature, ye, shift, cost)


def _electron_fraction(composition: Mapping[str, float]) -> float:
    return float(composition["ye"] if "ye" in composition else Mixture(mass_fractions(composition)).ye)


def _blend(ends: Sequence[Mapping[str, float]], share: Any) -> dict[str, Any]:
    """The mixture with this `share` of the last composition. Y_e is linear in it."""
    first, last = ends[0], ends[-1]
    return {name: first.get(name, 0) + share * (last.get(name, 0) - first.get(name, 0)) for name in {**first, **last}}


def _fields(state: State, nuclear: dict[str, Any], shift: float) -> dict[str, Any]:
    dP_de = state.dP_dT / state.cv
    mu_e = (state.eta * BOLTZMANN * state.T + ELECTRON_REST_ENERGY) / MEV
    muhat = nuclear["mu_n"] - nuclear["mu_p"]
    return {
        "logpress": np.log10(state.pressure),
        "logenergy": np.log10(state.energy + shift),
        "entropy": state.entropy / GAS_CONSTANT,
        "cs2": state.sound_speed**2,
        "gamma": state.gamma1,
        "dedt": state.cv * KELVINS_PER_MEV,
        "dpderho": dP_de,
        "dpdrhoe": state.dP_drho - dP_de * state.de_drho,
        "mu_e": mu_e,
        "muhat": muhat,
        "munu": mu_e - muhat,
    } | nuclear


def _equilibrium_fields(state: State) -> dict[str, Any]:
    """The potentials hold the rest masses, less m_u c² as the energy is, so muhat has the nucleons' mass difference."""
    return {
        "mu_n": state.mu_n / MEV,
        "mu_p": state.mu_p / MEV,
        "Xn": state.neutron_fraction,
        "Xp": state.proton_fraction,
        "Xa": state.alpha_fraction,
        "Xh": state.heavy_fraction,
        # Hosts divide Xh by Abar, so it cannot be zero.
        "Abar": np.maximum(state.heavy_abar, 1),
        "Zbar": np.maximum(state.heavy_zbar, 1),
    }


def _frozen_fields(composition: Mapping[str, float]) -> dict[str, float]:
    """A frozen mixture has no nuclear physics, and so no chemical potentials of nucleons."""
    fields = dict.fromkeys(("mu_n", "mu_p", *_LIGHT_FIELDS.values()), 0.0)
    heavy = {}
    for species, fraction in mass_fractions(composition).items():
        if field := _LIGHT_FIELDS.get((species.charge, species.mass_number)):
            fields[field] += float(fraction)
        elif fraction > 0:
            heavy[species] = float(fraction)
    if not heavy:
        return fields | {"Xh": 0.0, "Abar": 1.0, "Zbar": 1.0}
    total = sum(heavy.values())
    nuclei = Mixture({species: fraction / total for species, fraction in heavy.items()})
    return fields | {"Xh": total, "Abar": float(nuclei.abar), "Zbar": float(nuclei.zbar)}


def _cost(
    table: Table, ends: Sequence[Mapping[str, float]], file: h5py.File, density: Axis, temperature: Axis, shift: float
) -> FormatCost:
    """The readers interpolate the fields trilinearly, and find T from the interpolated `logenergy`."""
    random = np.random.default_rng(0)
    rho, T = (random_values((10**axis.low, 10**axis.high), random) for axis in (density, temperature))
    share = random.uniform(0, 1, SAMPLES)
    state = table.evaluate(rho, T, _blend(ends, share))
    log_rho, log_T = np.log10(rho), np.log10(T)
    nodes = np.linspace(0, 1, len(file["ye"])), temperature.logarithms(), density.logarithms()

    def reader(name: str) -> Any:
        interpolate = RegularGridInterpolator(nodes, file[name][()], bounds_error=False, fill_value=None)
        return lambda log_T: interpolate((share, log_T, log_rho))

    log_energy = reader("logenergy")
    target = np.log10(np.maximum(state.energy + shift, 1))
    low, high = np.full(SAMPLES, temperature.low), np.full(SAMPLES, temperature.high)
    for _ in range(30):  # bisection, to 1e-9 of the axis
        middle = (low + high) / 2
        too_cold = log_energy(middle) < target
        low, high = np.where(too_cold, middle, low), np.where(too_cold, high, middle)
    errors = {
        "P": 10 ** reader("logpress")(log_T) / state.pressure - 1,
        "e": (10 ** log_energy(log_T) - shift - state.energy) / np.maximum(abs(state.energy), state.pressure / rho),
        "sound speed": np.sqrt(reader("cs2")(log_T)) / state.sound_speed - 1,
        "cv": reader("dedt")(log_T) / (state.cv * KELVINS_PER_MEV) - 1,
        "T from the true e": 10**low / T - 1,
    }
    return format_cost(errors, state.flags)
