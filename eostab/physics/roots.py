"""Finds roots along many paths at once, one path for each point. It knows nothing of thermodynamics."""

from collections.abc import Callable

import numpy as np

from eostab.inputs.arrays import Array

# What a path gives at the position x. `miss` is its value less the `target`, and `slope` is by x. A sample counts as a
# root if its miss is within `tolerance`, and as one it gives way to any with lower `flaws`. The last three fields say
# which state it is, and only the path reads them.
SAMPLE = np.dtype(
    [(name, float) for name in ("x", "miss", "slope", "target", "tolerance", "flaws", "rho", "T", "solid")]
)
NO_ROOT = 1024.0  # the `flaws` of a sample that is only the nearest so far

Samples = np.ndarray
Indices = np.ndarray
# A path takes the points, a position for each, and perhaps a sample near each to start from.
Path = Callable[[Indices, Array, Samples | None], Samples]

_EPSILON = np.finfo(float).eps
_MOST_STEPS = 120  # bisection alone closes any bracket in half of these
_SAMPLES_A_ROUND = 1500  # a call costs about as much in Python's overhead as this many samples do in arithmetic
_NARROW = 0.01  # across a bracket this narrow, a smooth path's slope cannot change a hundredfold
_NOISE = 100  # a bracketed root may miss by this many tolerances; by more, the path jumps there


def no_roots(count: int) -> Samples:
    """Samples that any other replaces."""
    samples = np.zeros(count, SAMPLE)
    samples["miss"], samples["flaws"] = np.inf, NO_ROOT
    return samples


def search(path: Path, best: Samples, start: Array, end: Array, nodes: Array) -> None:
    """Walk up each path from `start` to `end`, offering each root to `best`, until it has one without flaws.

    Between neighbouring `nodes` a path must turn at most once. Points that already have such a root are skipped.
    """
    points = np.flatnonzero((best["flaws"] > 0) & (start <= end))
    if not points.size:
        return
    nodes = np.append(nodes, np.inf)
    last = path(points, start[points], None)
    nearest = no_roots(len(best))
    _keep_nearest(nearest, points, last)
    while (going := (best["flaws"][points] > 0) & (last["x"] < end[points])).any():
        points, last = points[going], last[going]
        # With few points, many nodes are sampled in one call.
        steps = np.arange(min(max(_SAMPLES_A_ROUND // points.size, 3), nodes.size))
        ahead = np.minimum(np.searchsorted(nodes, last["x"], side="right")[:, None] + steps, nodes.size - 1)
        x = np.column_stack([last["x"], np.minimum(nodes[ahead], end[points, None])])
        row, column = np.nonzero(np.diff(x) > 0)
        high = path(points[row], x[row, column + 1], last[row])
        low = np.roll(high, 1)
        low[column == 0] = last
        _search_cells(path, best, nearest, points[row], low, high)
        last = high[np.append(row[1:] != row[:-1], True)]

    # A path may touch its target without crossing it: at an end, at a turn, or where it is flat to rounding.
    unsettled = np.flatnonzero(best["flaws"] > 0)
    offer(best, unsettled, nearest[unsettled])


def offer(best: Samples, points: Indices, samples: Samples, noise: float = 1) -> None:
    """Keep each point's root with the fewest flaws, and of those the first. Until it has one, keep its nearest miss."""
    samples = samples.copy()
    samples["flaws"][~(np.abs(samples["miss"]) <= noise * samples["tolerance"])] = NO_ROOT

    def rank(of: Samples) -> Array:
        """Roots come first, by their flaws, and then the others by their distance."""
        return np.where(of["flaws"] < NO_ROOT, of["flaws"] - NO_ROOT, np.abs(of["miss"]))

    _keep_least(best, points, samples, rank)


def refine(path: Path, points: Indices, first: Samples, low: Array, high: Array, rising: np.ndarray) -> Samples:
    """The sample nearest to a root between the positions `low` and `high`, starting from the sample `first`.

    It takes Newton's steps, and bisects wherever they leave the bracket or stop closing in.
    """
    best, last = first.copy(), first
    active = np.arange(len(points))
    step = earlier_step = 2 * (high - low)
    gained = np.ones(len(points), bool)
    for _ in range(_MOST_STEPS):
        above = (last["miss"] > 0) == rising
        low, high = np.where(above, low, last["x"]), np.where(above, last["x"], high)
        newton, least_miss = _newton_step(last), np.abs(best["miss"][active])
        exact = least_miss <= _EPSILON * np.abs(last["target"])
        at_last_digit = np.fmin(np.abs(newton), high - low) <= 2 * _EPSILON * np.maximum(np.abs(last["x"]), 1)
        in_noise = ~gained & (least_miss <= best["tolerance"][active])
        # The bracket has closed in on a jump or a turn, and not on a root.
        hopeless = (high - low < _NARROW) & (least_miss > 100 * np.abs(last["slope"]) * (high - low))
        going = ~(exact | at_last_digit | in_noise | hopeless)
        if not going.any():
            break
        x = last["x"] + newton
        x = np.where((low < x) & (x < high) & (2 * np.abs(newton) <= np.abs(earlier_step)), x, (low + high) / 2)
        earlier_step, step = step[going], (x - last["x"])[going]
        active, low, high, rising = active[going], low[going], high[going], rising[going]
        last = path(points[active], x[going], last[going])
        closer = np.abs(last["miss"]) <= least_miss[going]
        gained = 2 * np.abs(last["miss"]) < least_miss[going]
        best[active[closer]] = last[closer]
    return best


def crosses(a: Samples, b: Samples) -> np.ndarray:
    """Where the target lies between two samples."""
    return ((a["miss"] <= 0) & (b["miss"] > 0)) | ((a["miss"] > 0) & (b["miss"] <= 0))


def _newton_step(sample: Samples) -> Array:
    """In the logarithm of the value where that is near a straight line in x, as it is for a power law."""
    value = sample["miss"] + sample["target"]
    power_law = (value > 0) & (sample["target"] > 0) & (np.abs(sample["slope"]) < 10 * value)
    log_ratio = np.where(
        value > sample["target"] / 2, np.log1p(sample["miss"] / sample["target"]), np.log(value / sample["target"])
    )
    return -np.where(power_law, value * log_ratio, sample["miss"]) / sample["slope"]


def _search_cells(path: Path, best: Samples, nearest: Samples, points: Indices, low: Samples, high: Samples) -> None:
    """Offer the roots in cells that are listed in order along each path."""
    _keep_nearest(nearest, points, high)
    side = np.where(high["miss"] > 0, 1, -1)
    turns = np.flatnonzero(~crosses(low, high) & (side * low["slope"] < 0) & (side * high["slope"] > 0))
    if turns.size:
        # A cell that turns towards the target may hide two roots, so it is cut in two at the turn.
        middle = _descend(path, points[turns], low[turns], high[turns])
        _keep_nearest(nearest, points[turns], middle)
        points, low, high = (
            np.insert(points, turns, points[turns]),
            np.insert(low, turns + 1, middle),
            np.insert(high, turns, middle),
        )
    crossed = crosses(low, high)
    if crossed.any():
        points, low, high = points[crossed], low[crossed], high[crossed]
        first = np.where(np.abs(_newton_step(low)) < np.abs(_newton_step(high)), low, high)
        offer(best, points, refine(path, points, first, low["x"], high["x"], high["miss"] > 0), _NOISE)


def _descend(path: Path, points: Indices, low: Samples, high: Samples) -> Samples:
    """Follow a dip towards the target to its bottom, or until it passes the target or plainly cannot reach it."""
    bottom = low.copy()
    active = np.arange(len(points))
    for _ in range(_MOST_STEPS // 3):
        # Even the steeper side would need four times the width that is left.
        reach = 4 * (high["x"] - low["x"]) * np.maximum(np.abs(low["slope"]), np.abs(high["slope"]))
        going = ~crosses(low, high) & (np.abs(bottom["miss"][active]) <= reach)
        if not going.any():
            break
        active, low, high = active[going], low[going], high[going]
        middle = bottom[active] = path(points[active], (low["x"] + high["x"]) / 2, low)
        past = (middle["slope"] > 0) == (middle["miss"] > 0)
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return bottom


def _keep_nearest(nearest: Samples, points: Indices, samples: Samples) -> None:
    _keep_least(nearest, points, samples, lambda of: np.abs(of["miss"]))


def _keep_least(kept: Samples, points: Indices, samples: Samples, rank: Callable[[Samples], Array]) -> None:
    """Put each point's first sample of least rank into `kept`, if it ranks below what is there."""
    order = np.lexsort((rank(samples), points))
    points, firsts = np.unique(points[order], return_index=True)
    samples = samples[order[firsts]]
    better = rank(samples) < rank(kept[points])
    kept[points[better]] = samples[better]
