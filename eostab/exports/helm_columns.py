"""The columns of a Helmholtz table: ideal electrons and positrons at Y_e = 1, with derivatives in plain d and T."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from eostab.autodiff.taylor import Order, Taylor, either
from eostab.constants import ATOMIC_MASS, GAS_CONSTANT
from eostab.inputs import Array
from eostab.physics.fermi import positron_density
from eostab.physics.plasma import Plasma
from eostab.physics.terms.electrons import DENSITY_UNIT, degeneracy, ideal_electrons, pair_pressure

# The number of derivatives in d and in T of each column.
_FREE_ENERGY_COLUMNS = ((0, 0), (1, 0), (0, 1), (2, 0), (0, 2), (1, 1), (2, 1), (1, 2), (2, 2))
_CUBIC_COLUMNS = ((0, 0), (1, 0), (0, 1), (1, 1))
_CUBIC = Order(1, 1, 2)
# x^n ∂ⁿ/∂xⁿ as a sum of derivatives in ln x.
_PLAIN_FROM_LOGARITHMIC = ({0: 1}, {1: 1}, {2: 1, 1: -1})
# Below this μ/kT, with the rest mass in μ, two terms of a series in it are good to 1e-12.
_NEARLY_NEUTRAL = 1e-3


def helmholtz_blocks(d: Array, T: Array) -> list[Array]:
    """The blocks f, ∂P/∂d, η and n₋ + n₊, each [point, column], for flat arrays of ρY_e (g/cm³) and T (K)."""
    plasma = Plasma(d, T, Order(3, 2, 4))
    gas = ideal_electrons(plasma, pairs=True)
    cold, thermal = gas.cold * GAS_CONSTANT, gas.thermal * plasma.T * GAS_CONSTANT
    neutral_pairs = pair_pressure(plasma.T) * plasma.power_law(-1 / d, density=-1)
    # The neutral pairs' pressure does not depend on d. In thin hot gas its rounding error would be all of ∂P/∂d.
    dP_dd = [part.d_dx() + part.d_dx().d_dx() for part in (cold, thermal)]
    eta = degeneracy(gas, plasma.T).truncated(_CUBIC)
    net = Taylor.exponential(d / (ATOMIC_MASS * DENSITY_UNIT), _CUBIC, x=1)
    leptons = _lepton_density(net, eta, plasma.tau.truncated(_CUBIC)) * DENSITY_UNIT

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


def _lepton_density(net: Taylor, eta: Taylor, tau: Taylor) -> Taylor:
    """n₋ + n₊, in the units of `fermi`."""
    return either(
        eta.value + 1 / tau.value < _NEARLY_NEUTRAL,
        lambda net, _, tau: _nearly_neutral_density(net, tau),
        lambda net, eta, tau: net + 2 * positron_density(eta, tau),
        net,
        eta,
        tau,
    )


def _nearly_neutral_density(net: Taylor, tau: Taylor) -> Taylor:
    """Where ψ = μ/kT is tiny, the slopes of n and 2n₊ in density cancel.

    With n₊ = Σ a_k ψ^k, the odd terms make up the net density and the even ones the total.
    """
    in_psi = Order(4, 1, 5)
    local_tau = tau.truncated(in_psi)
    positrons = positron_density(Taylor.from_powers({(0, 0): 0.0, (1, 0): 1.0}, in_psi) - 1 / local_tau, local_tau)
    a = [positrons.x_coefficient(k, _CUBIC) for k in range(5)]
    psi = net / (-2 * a[1])
    psi = net / (-2 * (a[1] + a[3] * psi**2))
    return 2 * (a[0] + psi**2 * (a[2] + a[4] * psi**2))
