"""Other people's stellar models, against their own pressures and against other readers."""

import mesa_reader
import numpy as np
import pytest
from small_tables import error_of, json_rows

from eostab.profiles.reading import read_profile

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(autouse=True)
def folder(real_models, monkeypatch):
    monkeypatch.chdir(real_models)


def column(rows, name):
    return np.array([row[name] for row in rows])


@pytest.mark.parametrize("name", ["mesa_wd_profile6.data", "mesa_40M_profile8.data", "mesa_wd_M1P3.mod"])
def test_mesa_reader_finds_the_same_numbers(real_models, name):
    theirs, ours = mesa_reader.MesaData(str(real_models / name)), read_profile(name)
    for variable in theirs.bulk_names:
        np.testing.assert_allclose(ours[variable], theirs.data(variable), rtol=1e-15, err_msg=variable)
    rho, T = (np.exp(theirs.lnd), np.exp(theirs.lnT)) if ".mod" in name else (10**theirs.logRho, 10**theirs.logT)
    np.testing.assert_allclose([ours.rho, ours["T"]], [rho, T], rtol=1e-13)
    assert ours.attrs["star_age"] == theirs.header("star_age")


@pytest.mark.parametrize(
    ("name", "above", "rho", "T"),
    [
        ("castro_subchandra.hse.768", 9, 1, 2),
        ("castro_xrb.hse", 15, 1, 2),
        ("maestro_wdconvect.hse.640", 8, 1, 2),
        ("flash_s20.1d", 9, 2, 3),
        ("Sukhbold16_s12.0_presn", 7, 1, 2),
        ("kepler_RG.data", 23, 5, 6),
        ("phantom_P12.data", 2, 4, 2),
    ],
)
def test_numpy_finds_the_same_numbers(name, above, rho, T):
    profile = read_profile(name)
    np.testing.assert_array_equal([profile.rho, profile["T"]], np.loadtxt(name, skiprows=above, usecols=(rho, T)).T)


def test_a_white_dwarf_has_mesas_pressure():
    rows, profile = json_rows("evaluate", "mesa_wd_M1P3.mod", "-q", "P,coupling"), read_profile("mesa_wd_profile6.data")
    liquid = (column(rows, "coupling") >= 1) & np.array([not row["flags"] for row in rows])
    assert liquid.sum() > 300
    # MESA uses the same fits, with a table for the electrons.
    np.testing.assert_allclose(column(rows, "pressure")[liquid], profile.pressure[liquid], rtol=2e-5)
    np.testing.assert_allclose(read_profile("mesa_wd_M1P3.mod").q, profile.mass / 1.3, atol=1e-12)


@pytest.mark.parametrize(
    "line",
    [
        "mesa_wd_profile6.data",
        "mesa_40M_profile8.data",
        "castro_subchandra.hse.768",
        "castro_xrb.hse",
        "maestro_wdconvect.hse.640 --rename ash=ne20",
        "kepler_RG.data --normalize",
        "kepler_RG.data --trust ye",
    ],
)
def test_the_pressure_is_near_the_files_own(line):
    rows = [row for row in json_rows("evaluate", *line.split(), "--compare", "-q", "P") if not row["flags"]]
    assert len(rows) > 100  # enough for a median; the rest are flagged, as cool envelopes are
    # Other equations of state differ by up to 1% in exchange and in the mass of hydrogen. A species that is
    # misread moves the pressure by ten times that.
    assert np.median(abs(column(rows, "pressure_difference"))) < 0.01


def test_a_core_with_ye_alone_needs_a_mass_number():
    assert "-x abar=" in error_of("evaluate", "flash_s20.1d")
    rows = json_rows("evaluate", "flash_s20.1d", "-x", "abar=56", "--compare", "-q", "P")
    core = column(rows, "rho") > 1e9
    # The ions give about 2% of the pressure in the iron core. Taking Y_e for 0.5 would be 10% off.
    assert core.sum() > 10
    assert abs(column(rows, "pressure_difference")[core]).max() < 0.03
    assert len(json_rows("evaluate", "Sukhbold16_s12.0_presn", "-x", "abar=4", "-q", "P")) == 1146


def test_what_only_the_user_knows_is_asked_for():
    assert "--rename ash=" in error_of("evaluate", "maestro_wdconvect.hse.640", "--normalize")
    assert "there is no composition" in error_of("evaluate", "phantom_P12.data")
    assert len(json_rows("evaluate", "phantom_P12.data", "-x", "h1=0.7,he4=0.3", "-q", "P")) == 1125
