"""The columns of a Helmholtz table: ideal electrons and positrons at Y_e = 1, with derivatives in plain d and T."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from eostab.autodiff.taylor import Order, Taylor
from eostab.constants import GAS_CONSTANT
from eostab.inputs.arrays import Array
from eostab.physics.leptons import lepton_density
from eostab.physics.plasma import Plasma
from eostab.physics.terms.electrons import degeneracy, ideal_electrons, pair_pressure

# The number of derivatives in d and in T of each column.
_FREE_ENERGY_COLUMNS = ((0, 0), (1, 0), (0, 1), (2, 0), (0, 2), (1, 1), (2, 1), (1, 2), (2, 2))
_CUBIC_COLUMNS = ((0, 0), (1, 0), (0, 1), (1, 1))
_CUBIC = Order(1, 1, 2)
# x^n ∂ⁿ/∂xⁿ as a sum of derivatives in ln x.
_PLAIN_FROM_LOGARITHMIC = ({0: 1}, {1: 1}, {2: 1, 1: -1})


def helmholtz_blocks(d: Array, T: Array) -> list[Array]:
    """The blocks f, ∂P/∂d, η and n₋ + n₊, each [point, column], for flat arrays of ρY_e (g/cm³) and T (K)."""
    plasma = Plasma(d, T, Order(3, 2, 4))
    gas = ideal_electrons(plasma, pairs=True)
    cold, thermal = gas.cold * GAS_CONSTANT, gas.thermal * plasma.T * GAS_CONSTANT
    neutral_pairs = pair_pressure(plasma.T) * plasma.power_law(-1 / d, density=-1)
    # The neutral pairs' pressure does not depend on d. In thin hot gas its rounding error would be all of ∂P/∂d.
    dP_dd = [part.d_dx() + part.d_dx().d_dx() for part in (cold, thermal)]
    eta = degeneracy(gas, plasma.T).truncated(_CUBIC)
    leptons = lepton_density(plasma, eta)

    def columns(parts: Sequence[Taylor], orders: Sequence[tuple[int, int]]) -> Array:
        return np.stack([sum(_scaled_derivative(p, i, j) for p in parts) / (d**i * T**j) for i, j in orders], axis=-1)

    return [
        columns([cold, thermal, neutral_pairs], _FREE_ENERGY_COLUMNS),
        *(columns(parts, _CUBIC_COLUMNS) for parts in (dP_dd, [eta], [leptons])),
    ]


def _scaled_derivative(series: Taylor, i: int, j: int) -> Any:
    """d^i T^j ∂^(i+j)/∂d^i ∂T^j of a series in ln d and ln T."""
    in_d, in_T = _PLAIN_FROM_LOGARITHMIC[i], _PLAIN_FROM_LOGARITHMIC[j]
    return sum(a * sum(b * series.derivative(m, n) for n, b in in_T.items()) for m, a in in_d.items())
