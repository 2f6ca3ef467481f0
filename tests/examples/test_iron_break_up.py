"""The example of nuclear equilibrium, against the textbook estimate of where iron breaks up."""

import iron_break_up
import numpy as np
import pytest
from click.testing import CliRunner

pytest.importorskip("pynucastro")


def test_gamma1_falls_below_four_thirds_where_iron_breaks_up(tmp_path):
    result = CliRunner().invoke(iron_break_up.main, ["--points", "21", "--plot", str(tmp_path / "iron.png")])
    assert result.exit_code == 0, result.output
    assert (tmp_path / "iron.png").stat().st_size
    rho, T, gamma1, _ = np.loadtxt(result.output.splitlines()[1:], delimiter=",").T
    # Saha's equation for fe56 = 13 he4 + 4 n, with half of the mass in iron.
    half_broken = 11.62 + 1.5 * np.log10(T / 1e9) - 39.17e9 / T
    assert abs(half_broken - np.log10(rho))[rho < 2e10].max() < 0.5  # half a step in T is worth up to 0.4
    assert np.all(gamma1 < 4 / 3)
