import shutil

import numpy as np
import pytest
from format_readers import AthenaTable, printed_errors
from small_tables import error_of, output_of, reference_inside_small_table
from species_tables import MODEL
from support import column

from eostab import Model

CARBON = {"c12": 0.25, "o16": 0.75}


@pytest.fixture
def export(small_table, tmp_path):
    def write(name, *options, table="carbon_oxygen", composition="c12=0.25"):
        printed = output_of("export", "athena", small_table(table), tmp_path / name, "-x", composition, *options)
        return AthenaTable(tmp_path / name), printed

    return write


def test_a_reference_state_is_read_back(export):
    row = reference_inside_small_table()[0]
    table, _ = export("t.data", composition=str(row["composition"]))
    rho, pressure, energy, gamma1 = (column([row], name) for name in ("rho", "pressure", "energy", "gamma1"))
    # Linear interpolation at 40 points a decade: the step squared is 3e-3 in the natural logarithm.
    assert table.pressure(rho, energy) == pytest.approx(pressure, rel=3e-3)
    assert table.energy(rho, pressure) == pytest.approx(energy, rel=3e-3)
    assert table.sound_speed(rho, pressure) == pytest.approx(np.sqrt(gamma1 * pressure / rho), rel=3e-3)


def test_the_printed_error_is_what_a_reader_gets_on_that_grid(export):
    random = np.random.default_rng(3)
    exact = Model().evaluate(*10 ** random.uniform(5, 8, (2, 4000)), CARBON)
    table, output = export("t.data", "--log-rho", 5, 8, 13, "--log-e", 15.5, 18.5, 16)
    found = {
        "P from rho and e": table.pressure(exact.rho, exact.energy) / exact.pressure,
        "e from rho and P": table.energy(exact.rho, exact.pressure) / exact.energy,
        "sound speed": table.sound_speed(exact.rho, exact.pressure) / exact.sound_speed,
    }
    for name, figures in printed_errors(output).items():
        # Two digits are printed, and the two samples differ.
        assert figures == pytest.approx(np.quantile(abs(found[name] - 1), (0.5, 0.99, 1)), rel=0.2)


def test_the_three_forms_hold_the_same_numbers(export):
    binary, *others = (export(f"t.{form}", "--log-rho", 6, 7, 5)[0] for form in ("data", "tab", "hdf5"))
    for other in others:
        np.testing.assert_array_equal(other.fields, binary.fields)
        np.testing.assert_array_equal(other.ends, binary.ends)


def test_states_below_the_cold_curve_are_usable(export):
    """A hydro code's reconstruction visits them, and needs P to rise with e there."""
    table, _ = export("t.data", "--log-rho", 6, 7, 41, "--log-e", 14, 19, 201)
    rho, energy = np.full(500, 3e6), np.geomspace(1e14, 1e19, 500)
    pressure = table.pressure(rho, energy)
    assert (np.diff(pressure) > 0).all()
    np.testing.assert_allclose(table.energy(rho, pressure), energy, rtol=1e-2)
    # An ideal gas's Γ₁ lies between 4/3 and 5/3.
    assert (abs(table.sound_speed(rho, pressure) ** 2 * rho / pressure - 1.5) < 1 / 6).all()


def test_unstable_states_must_be_left_out(export, small_table, tmp_path):
    message = error_of("export", "athena", small_table("helium"), tmp_path / "t.data")
    assert "unstable" in message and "--T-range" in message
    assert not list(tmp_path.iterdir())
    _, output = export("t.data", "--T-range", 3e5, 1e8, "--log-rho", -3, 5, 30, table="helium", composition="he4")
    assert "This format has no flags" in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "needs a composition"),
        (("-x", "fe56=1"), "fe56"),
        (("-x", "c12=1.5"), "c12"),
        (("-x", "c12=0.5", "-o", "t.dat"), "must end in .data"),
        (("-x", "c12=0.5", "--log-rho", 4, 8, 10), "which covers 5 to 8"),
        (("-x", "c12=0.5", "--log-e", "1e15", "1e18", 10), "base-10 logarithms"),
        (("-x", "c12=0.5", "--log-e", 1, 2, 10), "no state has log e"),
        (("-x", "c12=0.5", "--T-range", 6, 7), "not its logarithm"),
        (("-x", "c12=0.5", "--log-rho", 5, 8, 10**6, "--log-e", 15, 19, 10**6), "not enough disk space"),
    ],
)
def test_bad_requests_write_nothing(small_table, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    assert message in error_of("export", "athena", small_table("carbon_oxygen"), *arguments)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", ["athena", "stellarcollapse"])
def test_an_export_never_replaces_its_own_table(small_table, tmp_path, kind):
    path = shutil.copy(small_table("coarse"), tmp_path / "table.hdf5")
    assert "is also an input" in error_of("export", kind, path, path, "--force")


def test_a_mixture_of_a_species_table_is_exported(network_table, tmp_path):
    output_of("export", "athena", network_table, tmp_path / "t.data", "-x", "he4=0.2,ni56=0.8", "--T-range", 1e8, 1e9)
    exact = MODEL.evaluate(np.array([3e6, 2e7]), 5e8, {"he4": 0.2, "ni56": 0.8})
    assert AthenaTable(tmp_path / "t.data").pressure(exact.rho, exact.energy) == pytest.approx(exact.pressure, rel=3e-3)
