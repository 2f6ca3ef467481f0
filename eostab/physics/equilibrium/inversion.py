"""`Model.invert` in equilibrium: the paths along which it seeks its target."""

from typing import Any

import numpy as np

from eostab.definitions.bounds import NEUTRON_DRIP
from eostab.inputs.arrays import Array, Composition, common_shape
from eostab.physics import roots
from eostab.physics.equilibrium.matter import DENSITY_LIMITS, TEMPERATURE_LIMITS, Network
from eostab.physics.equilibrium.states import Inputs, quantities, read_ye, state_at
from eostab.physics.inversion import no_solution, read_guess, read_pair
from eostab.physics.points import flattened
from eostab.physics.roots import Indices, Samples
from eostab.physics.search_paths import Measure, measure_of, tolerance_of
from eostab.state import State

# Paths run from hot to cold and from dense to thin, with x = −ln T or −ln ρ.
_ALONG_T, _ALONG_RHO = -np.log(TEMPERATURE_LIMITS[::-1]), -np.log(DENSITY_LIMITS[::-1])
_ISOTHERM_NODES = -np.log(10) * np.arange(13.0, -6, -0.5)  # e and h turn at most once between these
_FIRST = {"rho": 1e8, "T": 7e9}  # where a search starts without a guess
_NOISE = 100  # a root between two samples may miss by this many tolerances


def invert(network: Network, composition: Composition, given: dict[str, Any], guess: Any) -> State:
    """The State at which the two `given` quantities have their values."""
    arrays = read_pair(given, DENSITY_LIMITS, TEMPERATURE_LIMITS)
    ye = read_ye(network, composition, given)
    unknown = "T" if "rho" in given else "rho"
    start = np.asarray(_FIRST[unknown]) if guess is None else read_guess(guess, unknown)
    shape = common_shape(arrays | {"ye": ye, "guess": start})
    (held, fixed), (name, target) = ((key, flattened(values, shape)) for key, values in arrays.items())
    search = _Search(network, flattened(ye, shape), fixed, name, target)
    # A target or a guess may be absurd, so that a step overflows. It is then no root.
    with np.errstate(all="ignore"):
        found = search.solve(held, -np.log(flattened(np.where(start > 0, start, _FIRST[unknown]), shape)))
    if (found["flaws"] == roots.NO_ROOT).any():
        raise no_solution(held, fixed, name, target, found, shape)
    return state_at(network, Inputs(found["rho"].copy(), found["T"].copy(), search.ye, shape))


class _Search:
    """The states at which one quantity is `fixed` and the quantity `name` has the values `target`."""

    def __init__(self, network: Network, ye: Array, fixed: Array, name: str, target: Array) -> None:
        self._network, self.ye, self._fixed, self._name, self._target = network, ye, fixed, name, target

    def solve(self, held: str, start: Array) -> Samples:
        """Every path has one root at most, except those of e and h along an isotherm. There the densest is taken."""
        best, count = roots.no_roots(start.size), start.size
        if held == "T" and self._name in ("energy", "enthalpy"):
            densest, thinnest = np.repeat(_ALONG_RHO[:, None], count, axis=1)
            roots.search(self._isotherm, best, densest, thinnest, _ISOTHERM_NODES)
        elif count:
            path = {"rho": self._isochore, "T": self._isotherm, "pressure": self._at_target}[held]
            rising = (held, self._name) == ("T", "entropy")
            found = _refine(path, start, _ALONG_T if held == "rho" else _ALONG_RHO, rising)
            roots.offer(best, np.arange(count), found, _NOISE)
        return best

    def _isochore(self, points: Indices, x: Array, near: Samples | None) -> Samples:
        state = self._state(points, self._fixed[points], np.exp(-x))
        measure = measure_of(self._name, state)
        return _samples(x, state, measure, self._target[points], -measure.by_T)

    def _isotherm(self, points: Indices, x: Array, near: Samples | None) -> Samples:
        state = self._state(points, np.exp(-x), self._fixed[points])
        measure = measure_of(self._name, state)
        return _samples(x, state, measure, self._target[points], -measure.by_rho)

    def _at_target(self, points: Indices, x: Array, near: Samples | None) -> Samples:
        """The pressure at each density, with the temperature that comes nearest to the target."""
        rho = np.exp(-x)
        states: dict[str, Array] = {}

        def isochore(rows: Indices, y: Array, _: Samples | None) -> Samples:
            state = self._state(points[rows], rho[rows], np.exp(-y))
            for key, values in state.items():
                states.setdefault(key, np.empty(x.size))[rows] = values
            measure = measure_of(self._name, state)
            return _samples(y, state, measure, self._target[points[rows]], -measure.by_T)

        _refine(isochore, -np.log(np.full(x.size, _FIRST["T"]) if near is None else near["T"]), _ALONG_T)
        pressure, measure = measure_of("pressure", states), measure_of(self._name, states)
        miss = measure.value - self._target[points]
        on_target = np.abs(miss) <= _NOISE * tolerance_of(measure)
        exchange = np.where(on_target, pressure.by_T / measure.by_T, 0)
        samples = _samples(x, states, pressure, self._fixed[points], exchange * measure.by_rho - pressure.by_rho)
        samples["tolerance"] = np.where(on_target, samples["tolerance"] + np.abs(exchange) * tolerance_of(measure), -1)
        return samples

    def _state(self, points: Indices, rho: Array, T: Array) -> dict[str, Array]:
        return quantities(self._network, rho, T, self.ye[points], whole=False) | {"rho": rho, "T": T}


def _refine(path: roots.Path, start: Array, ends: Array, rising: bool = False) -> Samples:
    """The sample nearest to the root of a path that falls, or rises, all the way between its ends."""
    points = np.arange(start.size)
    low, high, rises = (np.full(start.size, value) for value in (*ends, rising))
    return roots.refine(path, points, path(points, np.clip(start, low, high), None), low, high, rises)


def _samples(x: Array, state: dict[str, Array], measure: Measure, target: Array, slope: Array) -> Samples:
    samples = np.zeros(x.size, roots.SAMPLE)
    samples["x"], samples["miss"], samples["slope"], samples["target"] = x, measure.value - target, slope, target
    samples["rho"], samples["T"], samples["tolerance"] = state["rho"], state["T"], tolerance_of(measure)
    samples["flaws"] = state["rho"] > NEUTRON_DRIP  # such a root gives way to any other
    return samples
