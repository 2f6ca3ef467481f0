"""The Fermi integrals where the method changes, and without positrons, which the reference data leave out."""

import mpmath as mp
import numpy as np
import pytest
from comparisons import electron_gas

from eostab import constants as c

UNIT = 1 / (3 * np.pi**2 * c.COMPTON_LENGTH**3)
REST_TEMPERATURE = c.ELECTRON_REST_ENERGY / c.BOLTZMANN


def exact_gas(eta, tau, pairs):
    """Net density, pressure and entropy per volume, in cgs, by adaptive quadrature over momentum."""
    with mp.workdps(22):
        cuts = [0, *(x for x in (eta - 15, eta - 3, eta + 3) if x > 0), max(eta, 0) + 15, max(eta, 0) + 70]
        momenta = [mp.sqrt(x * (2 + tau * x) * mp.mpf(tau)) for x in cuts]

        def integral(of_level, sign):
            def integrand(p):
                x = p * p / (1 + mp.sqrt(1 + p * p)) / tau
                both = of_level(eta - x) + pairs * sign * of_level(-eta - 2 / mp.mpf(tau) - x)
                return 3 * p * p * both / scale

            scale = mp.exp(min(eta, 0)) * momenta[-1] ** 3  # mpmath's tolerance is absolute
            return float(mp.quad(integrand, momenta) * scale) * UNIT

        density = integral(lambda z: 1 / (1 + mp.exp(-z)), -1)
        pressure = integral(lambda z: mp.log1p(mp.exp(z)), 1) * tau * c.ELECTRON_REST_ENERGY
        entropy = integral(lambda z: mp.log1p(mp.exp(z)) - z / (1 + mp.exp(-z)), 1) * c.BOLTZMANN
        return density, pressure, entropy


@pytest.mark.parametrize("eta", [-25, -8.4, -0.4, 3.6, 21.5, 37.5, 38.5])
@pytest.mark.parametrize(("tau", "pairs"), [(1e-5, True), (0.19, False), (12, False), (0.03, True), (0.9, True)])
def test_against_adaptive_quadrature(eta, tau, pairs):
    if pairs:
        eta = max(eta, 0.01 - 1 / tau)
    density, pressure, entropy = exact_gas(eta, tau, pairs)
    gas = electron_gas(density * c.ATOMIC_MASS, tau * REST_TEMPERATURE, pairs)
    # The rules are built for 1e-13, and the entropy loses a digit or two in degenerate gas.
    assert gas["eta"] == pytest.approx(eta, abs=1e-11)
    assert gas["pressure"] == pytest.approx(pressure, rel=1e-11)
    assert gas["entropy_density"] == pytest.approx(entropy, rel=1e-11)


@pytest.mark.parametrize("pairs", [True, False])
@pytest.mark.parametrize("T", [1e4, 2e8, 3e9, 1e11])
def test_no_step_between_methods(T, pairs):
    """A step of size d in a smooth function puts 126 d into its tenth differences, and noise of size d puts 430 d.

    Just below T_F/T = 38, where the method changes, c_V and ∂P/∂T are what is left of sums 38² times larger. Rounding
    gives them a noise of about 1e-11 over that whole stretch, and so peaks of 2e-8 to 3e-8 that differ between
    processors. Their bound is over twice that, and still finds a step of 1e-9. The others are 50 times quieter.
    """
    rho_ye = np.logspace(-12, 15, 8000)
    gas = electron_gas(rho_ye, np.full_like(rho_ye, T), pairs)
    steps = {"pressure": 1e-10, "entropy_density": 1e-10, "dP_dlnrho": 1e-10, "cv_density": 1e-9, "dP_dlnT": 1e-9}
    for name, step in steps.items():
        smooth = np.log(gas[name])
        stepped = smooth + step * (rho_ye > 1e3)
        assert np.abs(np.diff(smooth, 10)).max() < 0.6 * 126 * step < np.abs(np.diff(stepped, 10)).max(), name
