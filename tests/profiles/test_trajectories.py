"""Tracer trajectories and tables of solar models: times beside temperatures, declared units, prose and footers."""

import pytest
import xarray as xr

from eostab import InputError
from eostab.profiles.in_memory import profile_inputs

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NUGRID = (
    "# time T rho\n# YRS/SEC; T8K/T9K; CGS/LOG\n# FORMAT: '(10x,A3)'\nAGEUNIT = SEC\nTUNIT   = T8K\nRHOUNIT = LOG\n"
)


@pytest.mark.parametrize(
    "text",
    [
        *(f"t {name} rho\n5e4 3 1e7" for name in ("T9", "t9", "T_9", "temp9", "T9[GK]", "T9(K)", "T[T9]", "T_GK")),
        *(f"{name} T rho\n5e4 3e9 1e7" for name in ("t", "t[s]", "t(ms)", "t/yr", "T[s]", "t_s", "log_t", "t[Myr]")),
        "T T9 RHO\n5e4 3 1e7",
        "t,T6,rho\n5e4,3000,1e7",
        "T,T9,rho\n3e9,3.1,1e7",  # a rounded copy
        "# time, T9, density\n5e4 3 1e7",
        "# time T9 density\n5e4,3,1e7",
        "# 1:t 2:T9 3:rho\n5e4 3 1e7",
        "t\u2003T9\u2009rho\n5e4\u202f3\xa01e7",
        NUGRID + "ID      = 17\n5e4 30 7",
        "# temperature_units: GK\n# density unit = kg/m^3\nt,T,rho\n5e4,3,1e10",
        "# RHOUNIT = g/cm^3\nt T rho\n5e4 3e9 1e7",
        "TUNIT = T9K\nt T9 rho\n5e4 3 1e7",
        "# t_unit = s\nt T rho\n5e4 3e9 1e7",
        "T [deg K],rho [grams per cubic centimeter]\n3e9,1e7",
    ],
)
def test_the_temperature_is_found(read, text):
    zone = read(text)
    assert (zone["T"].item(), zone.rho.item()) == pytest.approx((3e9, 1e7))


@pytest.mark.parametrize(
    "text",
    [
        *(f"t {name} rho\n5e4 3e9 1e7" for name in ("Tgas", "T_e", "kT", "gas_temp", "tempreature", "TEFF")),
        "t[s] rho ye\n5e4 1e7 0.5",
        "# t rho ye\n# [s] [g/cc] [-]\n5e4 1e7 0.5",
        "# TUNIT = furlongs\nT rho\n3 1e7",
        "# T_unit = 1e9\nT rho\n3 1e7",
        "# TUNIT = T9K\nT rho\n3 1e7\n# TUNIT = T8K\n30 1e7",
    ],
)
def test_a_time_or_an_unknown_unit_is_never_the_temperature(read, text):
    with pytest.raises(InputError):
        read(text)


def test_a_time_leaves_the_state_to_another_pair(read):
    assert set(read("t[s],rho,e\n5e4,1e7,1e17")) == {"t[s]", "rho", "energy"}
    arrays = xr.Dataset({"rho": 1e7, "e": 1e17, "c12": 1.0, "t": ((), 5e4, {"units": "s"})})
    assert list(profile_inputs(arrays).state) == ["rho", "energy"]


def test_settings_become_attributes(read):
    assert read(NUGRID + "ID = 17\n5e4 30 7").attrs["ID"] == 17


@pytest.mark.parametrize(
    ("text", "cause"),
    [("T rho\n3 1e7", "[GK]"), ("T rho\n7.5 1e7", "logarithm"), ("t rho\n0.5 1e7", "a time"), ("T rho\n1e7 -3", "log")],
)
def test_values_that_cannot_be_meant_get_a_warning(read, text, cause):
    assert cause in read(text).attrs["notes"]
    assert read("T rho\n900 1e-9\n1e7 1e2").attrs["notes"] == ""


@pytest.mark.parametrize(
    "comment",
    [
        "temperature normalized to match the temperature of an older run",
        "density scaled by hand, T divided by zone",
        "Temperature in units of deg (K); density in units of grams per cubic centimeter",
        "T in degrees Kelvin",
        "temperature in C/O core, density in Si shell, T in 1000 zones",
        "neutrinos of 10 MeV; mass in units of the solar mass",
        "T = 5 keV at the start",
        "MeV neutrinos heat the wind",
        "t_scale = 1e-3",
    ],
)
def test_prose_is_passed_over(read, comment):
    assert read(f"# {comment}\nrho,T\n1e6,1e7\n").attrs["notes"] == ""


@pytest.mark.parametrize(
    "comment",
    [
        "3) Temperature in units of 10^6 deg (K)",
        "T in millions of K",
        "column 2: temperature [GK]",
        "10. T(MeV)",
        "Temperature: keV",
        "temperature GK",
        "T x 10^9",
        "rho, T in SI",
        "density divided by 1000",
        "density normalized to the central density",
        "T in degrees Celsius",
        "rho in Msun/Rsun^3",
    ],
)
def test_a_unit_or_a_scale_beside_a_name_is_not(read, comment):
    with pytest.raises(InputError, match="has the units"):
        read(f"# {comment}\nrho,T\n1e6,1e7\n")


@pytest.mark.parametrize("footer", ["Lsun= 3.8E+33", "\nLsun = 3.8E+33\nThe end of 2 zones", "END", "Source: a paper"])
@pytest.mark.parametrize("rows", ["T rho\n1e7 1e2\n", "T,rho,c12\n1e7,1e2,1\n"])
def test_a_footer_is_left_out_unless_rows_follow(read, rows, footer):
    star = read(f"{rows}{footer}\n")
    assert (star.rho.item(), "are left out" in star.attrs["notes"]) == (100, True)
    with pytest.raises(InputError, match=r"line [34]"):
        read(f"{rows}{footer}\n{rows}")


@pytest.mark.parametrize("last", ["edge,1e7", "edge,hot,1e2", "edge,,"])
def test_a_faulty_last_row_is_no_footer(read, last):
    text = f"name,T,rho\ncore,1e7,1e2\n{last}\n"
    if last == "edge,,":
        assert read(text).rho.isnull().sum() == 1
    else:
        with pytest.raises(InputError, match="line 3"):
            read(text)


def test_renaming_keeps_the_units_in_a_name(read):
    for name in ("kT [keV]", "kT(keV)", "Tgas_keV"):
        assert read(f"rho,{name}\n1e7,1", rename={name: "T"})["T"].item() == pytest.approx(1.1604518e7)


@pytest.mark.parametrize(("name", "helium"), [("Y", 0.28), ("Y(He4)", 0.279)])
def test_x_and_y_hold_the_isotopes_beside_them(read, name, helium):
    zone = read(f"T rho X {name} He3 C12\n1e7 1e2 0.7 {helium} 0.001 0.005\n")
    expected = {"h1": 0.7, "he3": 0.001, "he4": 0.279, "c12": 0.005, "o16": 0.015}
    assert {name: zone[name].item() for name in expected} == pytest.approx(expected)


def test_read_profile_warns_of_the_composition_as_the_commands_do(read):
    with pytest.warns(UserWarning, match="line 3: mass fractions that sum to 0"):
        star = read("rho,T,c12,o16\n1e6,1e7,0.2,0.2\n1e6,1e7,0,0\n", normalize=True)
    assert (star.c12[0], "sum to 0.4 are normalised" in star.attrs["notes"]) == (0.5, True)
    for means in ("ye\n1e6,1e7,1,0.4997", "ye\n1e6,1e7,1,0.45", "abar\n1e6,1e7,1,14"):
        assert "disagrees" in read(f"rho,T,c12,{means}").attrs["notes"]
