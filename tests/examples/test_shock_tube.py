"""The hydro code in C converges to the exact solution, which in turn is checked on Sod's problem."""

from types import SimpleNamespace

import exact_riemann
import numpy as np
import pytest
from click.testing import CliRunner
from exact_riemann import END_TIME, LENGTH, RiemannSolution
from toolchain import Builds, execute

CELLS = (50, 100, 200, 400)


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return Builds(tmp_path_factory).program("examples/shock_tube")


@pytest.fixture(scope="module")
def exact():
    return exact_riemann.solve()


@pytest.fixture(scope="module")
def outputs(program, shipped_table):
    return [execute([program, shipped_table("white_dwarf"), cells]).stdout for cells in CELLS]


@pytest.fixture(scope="module")
def profiles(outputs):
    return [np.genfromtxt(text.splitlines(), delimiter=",", names=True) for text in outputs]


def test_the_exact_solver_gives_sods_solution():
    def ideal_gas(rho, T):
        return SimpleNamespace(rho=rho, T=T, pressure=rho * T, energy=T / 0.4, gamma3=1.4, sound_speed=np.sqrt(1.4 * T))

    sod = RiemannSolution(ideal_gas, (1, 1), (0.125, 0.8))
    found = [sod.behind_fan.pressure, sod.velocity, sod.behind_fan.rho, sod.behind_shock.rho, sod.shock_speed]
    np.testing.assert_allclose(found, [0.30313, 0.92745, 0.42632, 0.26557, 1.75216], rtol=0, atol=1e-5)  # last digit
    assert sod.at(np.array([-0.5]))["velocity"] == pytest.approx((np.sqrt(1.4) - 0.5) / 1.2, rel=1e-6)


def test_the_error_falls_in_proportion_to_the_cells(profiles, exact):
    """A shock holds any scheme to first order in L1, and a contact holds a second-order scheme to 2/3 or so.

    The bounds leave a fifth for the scatter that comes from where the shock falls within a cell.
    """
    errors = [exact_riemann.errors(profile, exact) for profile in profiles]
    for name, least in {"velocity": 0.8, "pressure": 0.8, "rho": 0.55, "T": 0.55}.items():
        series = [error[name] for error in errors]
        assert least < -np.polyfit(np.log(CELLS), np.log(series), 1)[0] < 1.3, name
    # Each of three waves may spread its whole jump over a cell.
    assert errors[-1]["rho"] < 3 / CELLS[-1]


def test_the_plateau_and_the_conserved_totals(profiles, exact):
    profile = profiles[-1]
    plateau = profile[np.abs(profile["x"] - 6.5e5) < 5e4]
    # Away from the waves the error is below the first-order 1/400. Degeneracy magnifies that of T about tenfold.
    assert plateau["pressure"].mean() == pytest.approx(exact.behind_fan.pressure, rel=1e-3)
    assert plateau["velocity"].mean() == pytest.approx(exact.velocity, rel=1e-3)
    assert plateau["T"].mean() == pytest.approx(exact.behind_fan.T, rel=1e-2)

    # Mass is conserved to rounding. Momentum and energy also have the table's error against the model, under 1e-7.
    left, right, rho, u = exact.left, exact.right, profile["rho"], profile["velocity"]
    assert rho.mean() == pytest.approx((left.rho + right.rho) / 2, rel=1e-12)
    assert (rho * u).mean() == pytest.approx((left.pressure - right.pressure) * END_TIME / LENGTH, rel=1e-6)
    energy = (left.rho * left.energy + right.rho * right.energy) / 2
    assert (rho * (profile["energy"] + u * u / 2)).mean() == pytest.approx(energy, rel=1e-6)


def test_the_script_prints_and_draws(outputs, exact, tmp_path, monkeypatch):
    monkeypatch.setattr(exact_riemann, "solve", lambda: exact)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "profile.csv").write_text(outputs[0])
    result = CliRunner().invoke(exact_riemann.main, ["profile.csv", "--plot", "tube.png"], catch_exceptions=False)
    assert result.output.startswith("cells,rho,velocity,pressure,T\n50,")
    assert (tmp_path / "tube.png").read_bytes().startswith(b"\x89PNG")
    (tmp_path / "failed.csv").touch()
    assert "is not the output" in CliRunner().invoke(exact_riemann.main, ["failed.csv"]).stderr


def test_bad_arguments(program, tmp_path):
    assert "does not exist" in execute([program, tmp_path / "none.nc"], status=1).stderr
    assert "usage" in execute([program, tmp_path / "none.nc", "1e3"], status=2).stderr
