"""Newton's method from a caller's guess. A root is kept only where the full search would be sure to choose it too."""

import numpy as np

from eostab.definitions.flags import Flag
from eostab.inputs.arrays import Array
from eostab.physics import roots
from eostab.physics.plasma import electron_coulomb_temperature
from eostab.physics.points import DENSITY_LIMITS, TEMPERATURE_LIMITS
from eostab.physics.roots import Indices
from eostab.physics.search_paths import Measure, Search, measure_of
from eostab.physics.validity import range_flags

_MOST_STEPS = 20
_LONGEST_STEP = 2.0  # in ln ρ and ln T
_LAST_STEP = 3e-8  # after a step this short the error is about its square, so no evaluation has to confirm it
_ROUNDING = 1e-15  # a smaller relative miss is none
_ON_LINE = 1e-12  # in ln T: the full search decides the phase of a root this near to melting
# With these flags, a quantity may turn and meet its target again further along the path.
_MAY_TURN = Flag.PARTIAL_IONIZATION | Flag.QUANTUM_LIQUID | Flag.ION_EXCHANGE | Flag.SCREENING_RANGE


def solve_from_guess(search: Search, held: str, fixed: Array, rho: Array, T: Array) -> None:
    """Settle what points of `search` it can, from a first `rho` and `T`. The quantity `held` has the values `fixed`."""
    rho, T = rho.copy(), T.copy()
    solid = _height(search, slice(None), rho, T) <= 0
    points = np.flatnonzero(np.isfinite(rho * T) & (rho > 0) & (T > 0))
    just_crossed = np.zeros(rho.size, bool)
    # The full search starts from the hot end, or at a given T from the dense end, where only the entropy is low.
    rising = -1 if held == "T" and search.name != "entropy" else 1
    for _ in range(_MOST_STEPS):
        if not points.size:
            break
        within_limits = np.clip(rho[points], *DENSITY_LIMITS), np.clip(T[points], *TEMPERATURE_LIMITS)
        state = search.state(points, *within_limits, solid[points])
        first, second = measure_of(held, state), measure_of(search.name, state)
        step, determinant = _newton_step(first, fixed[points], second, search.target[points])
        length = np.abs(step).max(axis=0)
        step /= np.maximum(length / _LONGEST_STEP, 1)

        # A step that would cross the melting line stops on it, and the next one starts from the other phase.
        height = _height(search, points, state["rho"], state["T"])
        after = height + step[1] - step[0] / 3
        crossed = (after <= 0) != solid[points]
        step *= np.where(crossed, height / (height - after), 1)
        rho[points], T[points] = state["rho"] * np.exp(step[0]), state["T"] * np.exp(step[1])
        solid[points] ^= crossed

        done = (length < _LAST_STEP) & ~crossed
        slope = determinant / np.hypot(first.by_rho, first.by_T)
        samples = search.samples(points, length, state, second, search.target[points], slope)
        samples["rho"], samples["T"] = rho[points], T[points]
        sound = done & (samples["flaws"] == 0) & (rising * determinant > 0) & (np.abs(after) > _ON_LINE)
        search.best[points[sound]] = samples[sound]
        in_gap = crossed & just_crossed[points]
        just_crossed[points] = crossed
        points = points[~done & ~in_gap & np.isfinite(length)]
    _drop_doubtful(search, held, fixed)


def _newton_step(held: Measure, fixed: Array, sought: Measure, target: Array) -> tuple[Array, Array]:
    """The steps in ln ρ and ln T, and the determinant of the two quantities' derivatives by those."""
    off, miss = (
        np.where(np.abs(now.value - wanted) > _ROUNDING * now.scale, now.value - wanted, 0)
        for now, wanted in ((held, fixed), (sought, target))
    )
    determinant = held.by_rho * sought.by_T - held.by_T * sought.by_rho
    step = np.array([held.by_T * miss - sought.by_T * off, sought.by_rho * off - held.by_rho * miss]) / determinant
    # In cold matter the curvature of h(P) can outweigh the heat. Then T has to wait until ρ has brought P near.
    early = (off / held.scale) ** 2 * np.abs(sought.by_rho) > 1e-3 * np.abs(sought.by_T)
    return np.where(early & (held.by_T < held.by_rho), [-off / held.by_rho, 0 * off], step), determinant


def _height(search: Search, points: Indices | slice, rho: Array, T: Array) -> Array:
    """ln(T/T_m), which is infinite if nothing freezes."""
    return np.log(T / (search.melting[points] * np.cbrt(rho) * search.freezes))


def _drop_doubtful(search: Search, held: str, fixed: Array) -> None:
    """Leave to the full search each root that may not be the first on its path."""
    best, options = search.best, search.options
    for solid in (False, True):
        points = np.flatnonzero((best["flaws"] == 0) & (best["solid"] == solid))
        if points.size:
            mixture = search.mixture.select(points)
            rho_ye, T = best["rho"][points] * mixture.ye, best["T"][points]
            may_turn = range_flags(rho_ye, T, mixture, options, solid) & int(_MAY_TURN) != 0
            # Weakly coupled gas only gets more ideal as it gets hotter.
            may_turn &= (held == "T") | (electron_coulomb_temperature(rho_ye) * mixture.coupling_factor > T)
            best[points[may_turn]] = roots.no_roots(1)

    # The phase that is searched first must not reach the target even where it ends, at the melting line or the band.
    solid_first, width = held == "T", options.melting_width
    end = np.log1p(-width if solid_first else width)
    height = _height(search, slice(None), best["rho"], best["T"])
    points = np.flatnonzero((best["flaws"] == 0) & ((height > end) == solid_first) & search.freezes)
    if not points.size:
        return
    rho, T, beyond = best["rho"][points], best["T"][points], np.exp(height[points] - end)
    rho, T = (np.minimum(rho * beyond**3, DENSITY_LIMITS[1]), T) if solid_first else (rho, T / beyond)
    state = search.state(points, rho, T, solid_first)
    first, second = measure_of(held, state), measure_of(search.name, state)
    along_line = (second.by_rho + second.by_T / 3) / (first.by_rho + first.by_T / 3)
    miss = second.value + along_line * (fixed[points] - first.value) * (held == "pressure") - search.target[points]
    # A negative latent heat can carry a quantity back inside the band, by less than this margin.
    margin = width * np.abs(second.by_rho * 3 if solid_first else second.by_T - along_line * first.by_T) / 2
    sign = -1 if solid_first and search.name == "entropy" else 1
    best[points[~(sign * miss > margin)]] = roots.no_roots(1)
