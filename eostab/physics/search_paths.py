"""The paths through the model along which an inversion seeks its target, and the order in which it tries them."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from eostab.composition.mixture import Mixture
from eostab.constants import GAS_CONSTANT
from eostab.definitions.bounds import NUCLEAR_DENSITY
from eostab.inputs.arrays import Array
from eostab.physics import roots
from eostab.physics.free_energy import FreeEnergy
from eostab.physics.melting import melting_temperature
from eostab.physics.options import Options
from eostab.physics.points import DENSITY_LIMITS, TEMPERATURE_LIMITS, Points
from eostab.physics.roots import Indices, Samples
from eostab.physics.terms.photons import PHOTON_PRESSURE
from eostab.physics.validity import untested

_LIQUID, _SOLID = 0.0, 1.0
# A solution's flaws. It gives way to one with a lower sum of them.
_BEYOND_MODEL, _UNSTABLE, _UNRESOLVED = 1, 2, 4
_TOLERANCE = 2e-13  # relative, of a target that a path only touches
# Each phase ends this far from the melting line in ln T, so that `evaluate` finds the same phase despite rounding.
_MARGIN = 1e-14
_LN_RHO_LIMITS, _LN_T_LIMITS = np.log(DENSITY_LIMITS), np.log(TEMPERATURE_LIMITS)

# A path must turn at most once between its nodes. It turns only where the ions interact or the electrons become
# degenerate, so elsewhere the nodes are sparse. These are values of ln(T/T_m), of which 11 is Γ = 0.003.
_ISOCHORE_NODES = np.concatenate([[-30, -22, -16, -12], np.arange(-9, -4), np.arange(-4, 8, 0.5), np.arange(8, 12)])
_ISOBAR_NODES = np.concatenate([[-22, -14, -9, -6, -4], np.arange(-3, 8), [9, 11]])
_COLDEST_ISOBAR = -36.0  # below ln(T/T_m) of the coldest, densest state
# These are values of ln(ρY_e). They are closest where atoms would form.
_ISOTHERM_NODES = np.log(10) * np.concatenate(
    [[-24, -20, -16], np.arange(-12, -3), np.arange(-3, 6, 1 / 3), np.arange(6, 16), [17, 19, 22]]
)


class Measure(NamedTuple):
    """A quantity, its derivatives in ln ρ and ln T, and the size against which its error is judged."""

    value: Array
    by_rho: Array
    by_T: Array
    scale: Array


class Search:
    """The states at which the quantity `name` has the values `target`, for flat arrays of points."""

    def __init__(self, options: Options, mixture: Mixture, name: str, target: Array) -> None:
        self.options, self.mixture, self.name, self.target = options, mixture, name, target
        self.freezes = options.melting != "none"
        self._ye = np.broadcast_to(mixture.ye, target.shape)
        # T_m/ρ^(1/3). Without melting it still gives the paths their scale.
        self.melting = melting_temperature(self._ye, mixture, replace(options, melting="continuous"))
        self.best = roots.no_roots(target.size)

    def at_density(self, rho: Array) -> Samples:
        """From hot to cold, with x = −ln(T/T_m)."""
        T_melt = self.melting * np.cbrt(rho)

        def isochore(solid: Any, points: Indices, x: Array, near: Samples | None = None) -> Samples:
            T = np.clip(T_melt[points] * np.exp(-x), *TEMPERATURE_LIMITS)
            return self._along(points, x, rho[points], T, solid, (0, -1))

        coldest, hottest = np.log(T_melt) - _LN_T_LIMITS[:, None]
        return self._across_melting(
            isochore, (_LIQUID, _SOLID), hottest, 0 * rho, coldest, _MARGIN, -_ISOCHORE_NODES[::-1]
        )

    def at_temperature(self, T: Array) -> Samples:
        """From dense to thin, with x = −ln(ρY_e)."""

        def isotherm(solid: Any, points: Indices, x: Array, near: Samples | None = None) -> Samples:
            rho = np.clip(np.exp(-x) / self._ye[points], *DENSITY_LIMITS)
            return self._along(points, x, rho, T[points], solid, (-1, 0))

        thinnest, densest = -np.log(self._ye) - _LN_RHO_LIMITS[:, None]
        melting = -np.log(self._ye * (T / self.melting) ** 3)
        return self._across_melting(
            isotherm, (_SOLID, _LIQUID), densest, melting, thinnest, 3 * _MARGIN, -_ISOTHERM_NODES[::-1]
        )

    def at_pressure(self, P: Array) -> Samples:
        """The liquid, the solid, and then their mixture, each from dense to thin.

        An isobar is followed in x = ln(T/T_m). Neither ρ nor T would do: in radiation it spans every density within
        the last digit of T, and in cold matter every temperature within the last digit of ρ.
        """
        self._along_isobars(P, np.zeros(P.size), dense=True)
        # At one coupling a negative pressure is met twice. The thinner state is the last resort.
        self._along_isobars(P, np.where((P < 0) & (self.best["flaws"] == roots.NO_ROOT), 0, np.nan), dense=False)
        return self.best

    def _along_isobars(self, P: Array, melting: Array, dense: bool) -> None:
        """`melting` is the position of the melting line, 0, or NaN for a point that is to be left out."""
        hottest = _LN_T_LIMITS[1] - _LN_RHO_LIMITS[0] / 3 - np.log(self.melting)
        coldest = melting + _COLDEST_ISOBAR
        liquid, solid = (partial(self._isobar, P, dense, phase) for phase in (_LIQUID, _SOLID))
        roots.search(liquid, self.best, melting + _MARGIN if self.freezes else coldest, hottest, _ISOBAR_NODES)
        if self.freezes:
            roots.search(solid, self.best, coldest, melting - _MARGIN, _ISOBAR_NODES)
            roots.search(partial(self._melting_isobar, P, dense), self.best, melting, melting + 1, np.empty(0))

    def _across_melting(
        self,
        line: Any,
        phases: tuple[float, float],
        start: Array,
        melting: Array,
        end: Array,
        margin: float,
        nodes: Array,
    ) -> Samples:
        """One phase from `start`, then the latent-heat gap at the position `melting`, then the other phase to `end`."""
        if not self.freezes:
            roots.search(partial(line, _LIQUID), self.best, start, end, nodes)
            return self.best
        roots.search(partial(line, phases[0]), self.best, start, np.minimum(melting - margin, end), nodes)
        points = np.flatnonzero((self.best["flaws"] > 0) & (start <= melting + margin) & (melting - margin <= end))
        if points.size:
            liquid, solid = (line(phase, points, melting[points]) for phase in (_LIQUID, _SOLID))
            # A target that one phase meets by itself is left to that phase.
            inside = roots.crosses(liquid, solid) & (
                np.minimum(*np.abs([liquid["miss"], solid["miss"]])) > solid["tolerance"]
            )
            if inside.any():
                lever = (liquid["miss"] / (liquid["miss"] - solid["miss"]))[inside]
                roots.offer(self.best, points[inside], line(lever, points[inside], melting[points[inside]]))
        roots.search(partial(line, phases[1]), self.best, np.maximum(melting + margin, start), end, nodes)
        return self.best

    def _along(
        self, points: Indices, x: Array, rho: Array, T: Array, solid: Any, direction: tuple[int, int]
    ) -> Samples:
        """Samples of a straight path, on which ln ρ and ln T change with x at the rates `direction`."""
        state = self.state(points, rho, T, solid)
        measure = measure_of(self.name, state)
        slope = direction[0] * measure.by_rho + direction[1] * measure.by_T
        return self.samples(points, x, state, measure, self.target[points], slope)

    def _isobar(self, P: Array, dense: bool, solid: float, points: Indices, x: Array, near: Samples | None) -> Samples:
        samples, _ = self._on_isobar(P, dense, points, x, np.full(x.size, solid), near)
        return samples

    def _melting_isobar(self, P: Array, dense: bool, points: Indices, x: Array, near: Samples | None) -> Samples:
        """On the melting line, with the solid fraction as x."""
        samples, by_pressure = self._on_isobar(P, dense, points, 0 * x, x, near)
        liquid, solid = (self.state(points, samples["rho"], samples["T"], phase) for phase in (_LIQUID, _SOLID))
        jump = measure_of(self.name, solid).value - measure_of(self.name, liquid).value
        samples["x"], samples["slope"] = x, jump - by_pressure * (solid["pressure"] - liquid["pressure"])
        return samples

    def _on_isobar(
        self, P: Array, dense: bool, points: Indices, x: Array, solid: Array, near: Samples | None
    ) -> tuple[Samples, Array]:
        """The states with the pressure P and ln(T/T_m) = x, and the target quantity's derivative by P at fixed x."""
        P, T_scale = P[points], self.melting[points] * np.exp(x)
        states: dict[str, Array] = {}

        def at_coupling(rows: Indices, ln_rho: Array, _: Samples | None) -> Samples:
            rho = np.clip(np.exp(ln_rho), *DENSITY_LIMITS)
            state = self.state(points[rows], rho, T_scale[rows] * np.cbrt(rho), solid[rows])
            for name, values in state.items():
                states.setdefault(name, np.empty(x.size))[rows] = values
            pressure = measure_of("pressure", state)
            samples = self.samples(points[rows], ln_rho, state, pressure, P[rows], pressure.by_rho + pressure.by_T / 3)
            # The dense root is where P rises, and the thin one where it falls. Any other sample only bounds the search.
            samples["miss"][(samples["slope"] > 0) != dense] = -np.inf
            return samples

        low = np.full(x.size, _LN_RHO_LIMITS[0])
        high = np.clip(3 * (_LN_T_LIMITS[1] - np.log(T_scale)), *_LN_RHO_LIMITS)
        start = self._ideal_ln_rho(P, points, T_scale)
        if near is not None:
            start += np.log(near["rho"]) - self._ideal_ln_rho(P, points, near["T"] / np.cbrt(near["rho"]))
        rows = np.arange(x.size)
        roots.refine(
            at_coupling, rows, at_coupling(rows, np.clip(start, low, high), None), low, high, np.full(x.size, dense)
        )

        pressure, measure = measure_of("pressure", states), measure_of(self.name, states)
        # Where no state at this x has the pressure, the path follows the nearest one, and its samples are no roots.
        on_isobar = np.abs(pressure.value - P) <= tolerance_of(pressure)
        by_pressure = np.where(
            on_isobar, (measure.by_rho + measure.by_T / 3) / (pressure.by_rho + pressure.by_T / 3), 0
        )
        slope = measure.by_T - by_pressure * pressure.by_T
        samples = self.samples(points, x, states, measure, self.target[points], slope)
        # Take out the last rounding error in P, which in cold matter would outweigh the heat in h.
        samples["miss"] += by_pressure * (P - pressure.value)
        samples["tolerance"][~on_isobar | (states["T"] < TEMPERATURE_LIMITS[0] * (1 - 1e-12))] = -1
        return samples, by_pressure

    def _ideal_ln_rho(self, P: Array, points: Indices, T_scale: Array) -> Array:
        """Where ideal gases alone would give P, with T = T_scale ρ^(1/3): a first estimate of ln ρ."""
        ye, particles = self._ye[points], self._ye[points] + 1 / self.mixture.select(points).abar
        ln_P = np.log(np.maximum(P, 1e-300))
        photons = PHOTON_PRESSURE * T_scale**4 * self.options.radiation
        # Cold electrons have P = 1.0e13 (ρY_e)^(5/3) while they are slow, and 1.2e15 (ρY_e)^(4/3) once they are fast.
        cold = np.maximum(0.6 * (ln_P - np.log(1.0e13)), 0.75 * (ln_P - np.log(1.2e15))) - np.log(ye)
        estimate = np.minimum(0.75 * (ln_P - np.log(photons + GAS_CONSTANT * particles * T_scale)), cold)
        # Only matter that is bound has no pressure, and it lies below about 1e5 g/cm³.
        return np.where(P > 0, estimate, np.log(1e5 / ye))

    def state(self, points: Indices, rho: Array, T: Array, solid: Any) -> dict[str, Array]:
        solid = np.broadcast_to(solid, rho.shape)
        at = Points(rho, T, solid, self.mixture.select(points))
        return at.gather(lambda block: FreeEnergy(block, self.options).state_functions()) | {
            "rho": rho,
            "T": T,
            "solid": solid,
        }

    def samples(
        self, points: Indices, x: Array, state: dict[str, Array], measure: Measure, target: Array, slope: Array
    ) -> Samples:
        samples = np.empty(x.size, roots.SAMPLE)
        samples["x"], samples["miss"], samples["slope"], samples["target"] = x, measure.value - target, slope, target
        samples["rho"], samples["T"], samples["solid"] = state["rho"], state["T"], state["solid"]
        samples["tolerance"] = tolerance_of(measure)
        beyond = (state["rho"] > NUCLEAR_DENSITY) | untested(state["rho"] * self._ye[points], state["T"])
        stable = (state["pressure"] > 0) & (state["cv"] > 0) & (state["dP_drho"] > 0)
        # Near a zero of the quantity, the last digit of x is too coarse to meet a target to 1e-12.
        unresolved = np.abs(slope) > 100 * measure.scale
        samples["flaws"] = _BEYOND_MODEL * beyond + _UNSTABLE * ~stable + _UNRESOLVED * unresolved
        return samples


def tolerance_of(measure: Measure) -> Array:
    """A target near zero is still only as good as the last digits of ρ and T."""
    return _TOLERANCE * measure.scale + 3 * _MARGIN * (np.abs(measure.by_T) + 3 * np.abs(measure.by_rho))


def measure_of(name: str, state: dict[str, Array]) -> Measure:
    rho, T, P, e, s, cv = (state[key] for key in ("rho", "T", "pressure", "energy", "entropy", "cv"))
    dP_drho, dP_dT = state["dP_drho"], state["dP_dT"]
    if name in ("rho", "T"):
        return Measure(state[name], rho * (name == "rho"), T * (name == "T"), state[name])
    if name == "pressure":
        return Measure(P, rho * dP_drho, T * dP_dT, np.abs(P))
    if name == "energy":
        return Measure(e, rho * state["de_drho"], T * cv, np.abs(e) + np.abs(P) / rho)
    if name == "entropy":
        return Measure(s, -dP_dT / rho, cv, np.abs(s))
    return Measure(e + P / rho, dP_drho - T * dP_dT / rho, T * (cv + dP_dT / rho), np.abs(e + P / rho))
