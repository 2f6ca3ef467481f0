"""`Model.invert`: its arguments checked, and its points searched a block at a time."""

from typing import Any

import numpy as np

from eostab.composition.reading import read_composition
from eostab.constants import GAS_CONSTANT
from eostab.definitions.codes import pair_number
from eostab.errors import InputError, OutOfRangeError
from eostab.inputs.arrays import Array, Composition, as_array, describe_first
from eostab.physics import roots
from eostab.physics.from_guess import solve_from_guess
from eostab.physics.options import Options
from eostab.physics.points import BLOCK, DENSITY_LIMITS, TEMPERATURE_LIMITS, Material, Points, flattened, within
from eostab.physics.search_paths import Search
from eostab.physics.states import state_at
from eostab.state import State

_SEARCHES = {"rho": Search.at_density, "T": Search.at_temperature, "pressure": Search.at_pressure}


def invert(options: Options, composition: Composition, given: dict[str, Any], guess: Any) -> State:
    """The State at which the two `given` quantities have their values."""
    composition = read_composition(composition, beside=given)
    arrays = read_pair(given, DENSITY_LIMITS, TEMPERATURE_LIMITS)
    shapes = arrays if guess is None else arrays | {"guess": read_guess(guess, "T" if "rho" in given else "rho")}
    material = Material.read(composition, shapes, options)
    (held, fixed), (name, target) = ((key, flattened(values, material.shape)) for key, values in arrays.items())
    start = None if guess is None else _first_state(guess, held, fixed, material)

    found = roots.no_roots(target.size)
    # Paths run to the model's limits and targets may be absurd, so a sample can overflow. It is then no root.
    with np.errstate(all="ignore"):
        for first in range(0, target.size, BLOCK):
            part = slice(first, first + BLOCK)
            search = Search(options, material.mixture.select(part), name, target[part])
            if start:
                solve_from_guess(search, held, fixed[part], start[0][part], start[1][part])
            found[part] = _SEARCHES[held](search, fixed[part]) if search.best["flaws"].any() else search.best
    if (found["flaws"] == roots.NO_ROOT).any():
        raise no_solution(held, fixed, name, target, found, material.shape)
    rho, T = np.clip(found["rho"], *DENSITY_LIMITS), np.clip(found["T"], *TEMPERATURE_LIMITS)
    points = Points(
        fixed if held == "rho" else rho, fixed if held == "T" else T, found["solid"].copy(), material.mixture
    )
    return state_at(points, material, options)


def read_guess(guess: Any, name: str) -> Array:
    return as_array("guess", getattr(guess, name) if isinstance(guess, State) else guess)


def _first_state(guess: Any, held: str, fixed: Array, material: Material) -> tuple[Array, Array]:
    """ρ and T from a guess. With the pressure and only a density, T is that of an ideal gas, which is too hot."""
    estimate = flattened(read_guess(guess, "T" if held == "rho" else "rho"), material.shape)
    if held != "pressure":
        return (fixed, estimate) if held == "rho" else (estimate, fixed)
    if isinstance(guess, State):
        return estimate, flattened(read_guess(guess, "T"), material.shape)
    with np.errstate(all="ignore"):
        return estimate, fixed / (GAS_CONSTANT * estimate * (material.mixture.ye + 1 / material.mixture.abar))


def read_pair(
    given: dict[str, Any], rho_limits: tuple[float, float], T_limits: tuple[float, float]
) -> dict[str, Array]:
    """The two given quantities, checked."""
    pair_number(tuple(given))
    limits = {"rho": (rho_limits, "g/cm^3"), "T": (T_limits, "K")}
    arrays = {}
    for name, value in given.items():
        arrays[name] = within(name, value, *limits[name]) if name in limits else as_array(name, value)
        if (bad := ~np.isfinite(arrays[name])).any():
            raise InputError(f"{describe_first(name, arrays[name], bad)}: it must be finite")
    return arrays


def no_solution(
    held: str, fixed: Array, name: str, target: Array, found: roots.Samples, shape: tuple[int, ...]
) -> OutOfRangeError:
    failed = found["flaws"] == roots.NO_ROOT
    wanted = " and ".join(
        describe_first(key, values.reshape(shape), failed.reshape(shape))
        for key, values in ((held, fixed), (name, target))
    )
    message = f"no state of the model has {wanted}"
    first = np.argmax(failed)
    if held != "pressure":
        message += f": the {name} is always {'higher' if found['miss'][first] > 0 else 'lower'} at this {held}"
    if failed.sum() > 1:
        message += f". {failed.sum()} of {failed.size} points have no solution"
    return OutOfRangeError(message)
