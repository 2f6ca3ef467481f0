"""The neutron star's envelope, against textbook estimates."""

import neutron_star
import numpy as np
import pytest
from click.testing import CliRunner

from eostab.composition.nuclides import parse_species


def test_iron_captures_two_electrons_at_its_known_threshold():
    """⁵⁶Fe to ⁵⁶Mn takes 3.70 MeV, and the next step takes less."""
    assert neutron_star.charge_after_captures(56, np.array([0, 3.6, 3.8])).tolist() == [26, 26, 24]


def test_the_melting_depth_and_the_heat_capacity(tmp_path):
    result = CliRunner().invoke(neutron_star.main, ["--plot", str(tmp_path / "star.png")])
    assert result.exit_code == 0
    assert (tmp_path / "star.png").read_bytes().startswith(b"\x89PNG")
    T, rho, depth, ocean, crust, _ = np.loadtxt(result.output.splitlines(), delimiter=",", skiprows=1)[2]

    layer = neutron_star.build_layer()
    assert len(layer.composition) > 100
    shell, species = np.searchsorted(layer.rho, rho), [parse_species(name) for name in layer.composition]
    Z, A = np.array([one.nuclide for one in species]).T
    Y = np.array([X[shell] for X in layer.composition.values()]) / A
    # A wide mixture freezes between the couplings 175 and 262.5.
    assert 200 < 2.275e5 * np.cbrt(rho * (Y @ Z)) * (Y @ Z ** (5 / 3)) / Y.sum() / T < 262.5
    # Cold electrons have g dz = Y_e dμ/m_u. Coulomb attraction and the change of Y_e with depth are each about 3%.
    rise = np.diff(np.hypot(1, np.cbrt(np.array([1e6, rho * (Y @ Z)]) / 9.739e5)))[0]
    assert depth == pytest.approx((Y @ Z) * 4.930e17 * rise / neutron_star.GRAVITY / 100, rel=0.1)
    # Most of the mass is a classical crystal of about 3 k an ion, and its electrons add a tenth.
    mass = 4 * np.pi * neutron_star.RADIUS**2 * 1.244e15 * 1e10 ** (4 / 3) / neutron_star.GRAVITY
    assert ocean + crust == pytest.approx(3 * 8.314e7 * Y.sum() * mass, rel=0.2)
