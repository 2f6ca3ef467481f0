"""Units written as text. The expected factors are astropy's, or follow from the definitions of the SI."""

import astropy.units as u
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eostab import InputError
from eostab.inputs.units import BASE_UNITS, dimensions_of, factor_to_cgs
from eostab.state import COMPOSITION_DERIVATIVES, QUANTITIES

CGS = {
    "rho": "g/cm3|g cm-3|g/cm^3|g/cm³|g cm⁻³|g_cm3|g_cm-3|gcm-3|g/cc|gcc|G/CM**3|gram / centimeter ** 3|g.cm-3|"
    "grams per cc|g_per_cm3|[g/cm3]|g cm$^{-3}$|$\\mathrm{g\\,cm^{-3}}$|gm/cc|g*cm**(-3)|cgs|1||-",
    "T": "K|k|Kelvin|kelvins|degK|1 K",
    "pressure": "dyn/cm2|dynes/cm^2|dyncm-2|erg/cm3|ergcm-3|Ba|barye|g/(cm s2)|dyne cm-2|0.1 Pa",
    "energy": "erg/g|ergg-1|erg/gram|ergs/g|cm2/s2|cm**2/s**2|erg_g",
    "entropy": "erg/g/K|erg/gK|erg/gk|ERG/G/K|erg/(g K)|ergg-1k-1|erg/K/g|erg/gram/kelvin|erg_g_K|erg / (K g)",
    "c12": "|1|g/g|mass fraction|dimensionless",
}


@pytest.mark.parametrize("name", CGS)
def test_spellings_of_cgs(name):
    assert {factor_to_cgs(name, units, "it") for units in CGS[name].split("|")} == {1}


@pytest.mark.parametrize(
    ("name", "spellings", "meaning"),
    [
        ("rho", "kg/m^3|kg m-3|kg_m3|KG/M3|kgm-3|kg/m³|SI|mg/cm3", "kg/m3"),
        ("rho", "1e6 g/cm3|10^6 g cm^-3|10⁶ g/cc|x1e6 g/cc|1d6 cgs|10**6g/cm3|10^{6} g/cc|1e6|1e6_g_cm3", "1e6 g/cm3"),
        ("T", "MK|1e6 K|1.0E+06 K|megakelvin|10^6K|1000 kK", "MK"),
        ("T", "GK|1e9K", "GK"),
        ("T", "2.5 x 10^7 K|2.5e7 K", "2.5e7 K"),
        ("T", "keV|KEV", "keV"),
        ("pressure", "Pa|pa|N/m2|J/m^3|pascals|SI", "Pa"),
        ("pressure", "GPa|gpa|10 kbar", "GPa"),
        ("pressure", "Mbar|megabar", "1e6 bar"),
        ("energy", "J/kg|m2/s2|SI", "J/kg"),
        ("energy", "MeV/nucleon", "MeV/u"),
        ("entropy", "J/kg/K|J/kg K|J/(kg·K)|J kg-1 K-1", "J/(kg K)"),
        ("c12", "%|percent", "%"),
    ],
)
def test_factors(name, spellings, meaning):
    target = QUANTITIES[name].units if name in QUANTITIES else ""
    expected = u.Unit(meaning).to(target, equivalencies=u.temperature_energy())
    for units in spellings.split("|"):
        # Editions of CODATA differ in the ninth digit of the atomic mass unit.
        assert factor_to_cgs(name, units, "it") == pytest.approx(expected, rel=1e-8), units


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("rho", "K|g/cm2|g cm3|cm-3|code|g/cm3 x 1e6|-1 g/cc|0 g/cc|1e999 g/cc|%|fraction|log g/cm3|1.2.3 g/cc"),
        ("T", "degC|°C|C|F|mk|K/1e6|erg|K2|10-6 K|1e6 1e6 K|2"),
        ("pressure", "mpa|MBAR|erg/g"),
        ("c12", "g|mol/g|dex"),
    ],
)
def test_what_is_unknown_or_could_be_two_things_is_refused(name, spellings):
    for units in spellings.split("|"):
        with pytest.raises(InputError, match="column 3 has the units"):
            factor_to_cgs(name, units, "column 3")


@given(st.text("gcmKkMsPaerJ/^*-_ .()0123e%", max_size=12), st.sampled_from(["rho", "T", "entropy", "c12"]))
def test_any_text_gives_a_factor_or_a_refusal(units, name):
    try:
        assert 0 < factor_to_cgs(name, units, "it") < float("inf")
    except InputError as error:
        assert "has the units" in str(error)


def test_the_quantities_units_are_cgs_with_the_dimensions_that_astropy_finds():
    for name, quantity in QUANTITIES.items():
        powers = " ".join(f"{unit}{power}" for unit, power in zip(BASE_UNITS, dimensions_of(name), strict=True))
        assert u.Unit(quantity.units).to(powers) == pytest.approx(1), name


def test_the_quantities_units_are_valid_udunits():
    cf_units = pytest.importorskip("cf_units")
    for quantity in (QUANTITIES | COMPOSITION_DERIVATIVES).values():
        assert not cf_units.Unit(quantity.units).is_unknown()
