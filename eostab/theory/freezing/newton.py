"""Newton's method for many small systems of equations at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from eostab.inputs.arrays import Array

_ITERATIONS = 40
# The residuals are chemical potentials in kT, whose finite differences carry a noise of up to about 1e-8.
_AIM, _ACCEPTED = 1e-10, 1e-7
_JACOBIAN_STEP = 1e-5


def solve_each(residual: Callable[[Array, NDArray[np.intp]], Array], start: Array, largest_step: Array) -> Array:
    """The root near each row of `start`, or a row of NaN where none is found.

    `residual(unknowns, rows)` is given unknowns of shape (..., len(rows), n) for some of the rows, and returns that
    shape. `largest_step` broadcasts with `start`.
    """
    unknowns, size = start.copy(), np.full(len(start), np.inf)
    largest_step = np.broadcast_to(largest_step, start.shape)
    probes = _JACOBIAN_STEP * np.eye(start.shape[1] + 1, start.shape[1], k=-1)[:, None]
    rows = np.arange(len(start))
    for _ in range(_ITERATIONS):
        if not rows.size:
            break
        values = residual(unknowns[rows] + probes, rows)
        before, size[rows] = size[rows], np.abs(values[0]).max(axis=1)
        at_noise = (size[rows] < _ACCEPTED) & (size[rows] > before / 2)
        going = (size[rows] > _AIM) & ~at_noise & np.isfinite(values).all(axis=(0, 2))
        rows, values = rows[going], values[:, going]
        jacobians = np.moveaxis(values[1:] - values[0], 0, -1) / _JACOBIAN_STEP
        steps = -(np.linalg.pinv(jacobians) @ values[0][..., None])[..., 0]
        unknowns[rows] += steps / np.maximum(np.abs(steps / largest_step[rows]).max(axis=1, keepdims=True), 1)
    size[rows] = np.inf
    return np.where((size < _ACCEPTED)[:, None], unknowns, np.nan)
