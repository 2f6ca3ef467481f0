"""Every column of the four blocks, against finite differences of integrals done in many digits."""

import mpmath
import numpy as np
import pytest
from exact_leptons import F_COLUMNS, Q_COLUMNS, exact_blocks
from hypothesis import given
from hypothesis import strategies as st

from eostab.autodiff.taylor import Order, Taylor
from eostab.constants import ATOMIC_MASS, GAS_CONSTANT
from eostab.exports.helm_columns import helmholtz_blocks
from eostab.physics.fermi import positron_density

STATES = {
    "Boltzmann gas": (-12, 3),
    "first pairs": (-12, 8.2),
    "pairs outnumber electrons": (-12, 8.5),
    "hottest and thinnest": (-12, 13),
    "partly degenerate": (0, 5),
    "just degenerate": (2, 5),
    "some pairs": (3, 9),
    "just below the series for neutral gas": (4, 10),
    "just above it": (4, 9.7),
    "almost degenerate": (6, 8),
    "degenerate with pairs": (9, 10),
    "coldest and densest": (15, 3),
    "ultrarelativistic": (15, 11),
    "hottest and densest": (15, 13),
    "limit, cold and thin": (-30, -2),
    "limit, hot and thin": (-30, 16),
    "limit, cold and dense": (25, -2),
    "limit, hot and dense": (25, 16),
}


@pytest.fixture(scope="module")
def computed():
    d, T = 10.0 ** np.array(list(STATES.values())).T
    blocks = helmholtz_blocks(d, T)
    return {name: (d[k], T[k], [block[k] for block in blocks]) for k, name in enumerate(STATES)}


@pytest.mark.parametrize("name", STATES)
def test_all_21_columns(computed, name):
    d, T, found = computed[name]
    eta = found[2][0]
    exact = exact_blocks(d, T, eta)
    # Some derivatives vanish for a Boltzmann gas, and those of n₋ + n₊ in T do without positrons. They are judged
    # against the size of the terms that cancel in them.
    boltzmann = eta < -10 and T < 1e8
    sizes = (1e-13 * GAS_CONSTANT * T * boltzmann,) * 2 + (1e-13 * boltzmann, 1e-60 * d / ATOMIC_MASS)
    for block, columns in enumerate((F_COLUMNS, *[Q_COLUMNS] * 3)):
        for column, (i, j) in enumerate(columns):
            expected = pytest.approx(exact[block][column], rel=1e-8, abs=sizes[block] / (d**i * T**j))
            assert found[block][column] == expected, f"block {block + 1}, derivative {i, j}"


@given(st.floats(-30, 25), st.floats(-2, 16))
def test_every_allowed_node_is_finite_and_stable(log_d, log_T):
    d = 10.0**log_d
    f, dP_dd, eta, leptons = (block[0] for block in helmholtz_blocks(np.array([d]), np.array([10.0**log_T])))
    assert np.isfinite(np.concatenate([f, dP_dd, eta, leptons])).all()
    assert min(f[1], -f[2], -f[4], dP_dd[0], eta[1], leptons[1]) > 0
    assert leptons[0] >= d / ATOMIC_MASS * (1 - 1e-12)


@pytest.mark.parametrize(("psi", "tau"), [(1.0, 0.02), (0.5, 0.3), (3.0, 2.0), (20.0, 1e3), (0.3, 1e6)])
def test_positron_density_is_the_sum_over_bessel_functions(psi, tau):
    def exact(eta, tau):
        terms = range(1, int(36 / psi) + 2)
        return -3 * tau * sum((-mpmath.exp(-eta - 1 / tau)) ** k * mpmath.besselk(2, k / tau) / k for k in terms)

    order, eta = Order(1, 1, 1), psi - 1 / tau
    found = positron_density(
        Taylor.from_powers({(0, 0): np.array([eta]), (1, 0): 1.0}, order),
        Taylor.exponential(np.array([tau]), order, y=1),
    )
    assert found.value[0] == pytest.approx(float(exact(eta, tau)), rel=1e-12, abs=0)
