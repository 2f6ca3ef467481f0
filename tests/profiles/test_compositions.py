"""Whatever may give the composition is used or is an error, in a file and in memory alike."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from astropy import units
from building import run
from hypothesis import given
from hypothesis import strategies as st
from small_tables import error_of, json_rows

from eostab import InputError, open_table
from eostab.profiles import points
from eostab.profiles.in_memory import profile_inputs
from eostab.profiles.reading import read_profile

HALF = {"c12": 0.5, "o16": 0.5}
SOLAR = {"h1": 0.7, "he4": 0.28, "o16": 0.02}
READ = {
    "carbon-12=.5 Oxygen-16=.5": HALF,
    "X_C=.5 x(O)=.5": HALF,
    "C=.5 O=.5": HALF,
    "c12_frac=.5 log_o16=-0.3010299956639812": HALF,
    "c12[%]=50 o16[%]=50": HALF,
    "nt1=.1 prot=.2 alpha=.3 H1=.4": {"neut": 0.1, "prot": 0.2, "he4": 0.3, "h1": 0.4},
    "n=.1 p=.2 he4=.7": {"neut": 0.1, "prot": 0.2, "he4": 0.7},
    "n=.1 p=.2 d=.05 t=.05 he4=.6": {"neut": 0.1, "prot": 0.2, "h2": 0.05, "h3": 0.05, "he4": 0.6},
    "p=.25 c12=.75": {"prot": 0.25, "c12": 0.75},
    "H=.7 He=.2 C=.05 N=.03 Ne=.02": {"h1": 0.7, "he4": 0.2, "c12": 0.05, "n14": 0.03, "ne20": 0.02},
    "X=.7 Y=.28 Z=.02": SOLAR,
    "x=.7 y=.28": SOLAR,
    "X=.7 metallicity=.02 Y=.28": SOLAR,
    "X=.7 Z=.02 c12=.005 he3=.01 Y=.28": SOLAR | {"c12": 0.005, "o16": 0.015, "he3": 0.01, "he4": 0.27},
    "Abar=14 Y_e=.5": {"abar": 14, "zbar": 7},
    "Ā=14 Z̄=7": {"abar": 14, "zbar": 7},
    "X[%]=70 Y[%]=28": SOLAR,
    "A_bar=14 zbar=7 ye=.5": {"abar": 14, "zbar": 7},
    "sumy=.0625 mu_e=2": {"abar": 16, "zbar": 8},
    "c12=.5 o16=.5 ye=.50001 abar=13.71": HALF,
    "c12=.5 o16=.5 x=.1 y=.2 z=.3 n=1 p=1e22 ne=1e29 alpha=1.8 s=.9 t=0 ash=0 other=.3 h=.1": HALF,
}
# Each would go to the balance of a table of carbon and oxygen.
REFUSED = {
    **{f"c12=.4 {name}=.1": "the table has no" for name in ("prot", "He", "X_He", "helium-4", "alpha", "neut", "Fe")},
    **{f"c12=.4 {name}=.1": f"'{name}'" for name in ("p", "n", "N", "H", "X", "Z", "S", "Ne", "ash", "rest", "c120")},
    **{f"c12=.4 {name}=.1": f"'{name}'" for name in ("flourine-17", "Y_he4", "X_inert", "iron_group", "heluim")},
    **{f"c12=.4 {name}=.1": "the table has no hydrogen" for name in ("H[%]", "p(g/g)")},
    "c12=.4 rest[-]=.1": "'rest",
    "c12=.4 mass_H=.1": "'mass_H'",
    "c12=.4 logX=-1": "'logX'",
    "c12=.4 rho_he4=1e5": "'rho_he4'",
    "c12=.4 $Y_e$=.46": "ye = 0.46 disagrees",
    "he4=1e-10": "needs a composition",
    "c12=.4 log_He=-1": "'log_He'",
    "c12=.4 ash=10": "'ash'",
    "c12=.4 he4=2e-8": "the table has no helium",
    "c12=.4 ye=.46": "ye = 0.46 disagrees",
    "c12=.4 abar=14.12 zbar=6.5": "disagrees",
    "c12=.4 o16=.3 X_O=.3": "both give o16",
    "abar=14 ye=.5": "cannot use abar",
}
SPELLINGS = ["he4", "He-4", "4He", "HE4", "helium", "Helium4", "He", "Fe", "iron-56", "prot", "neutrons", "h1", "ne22"]
HARMLESS = (
    "mass=.3 q=.5 zone=1 t=.5 radius=.1 grad_ad=.4 opacity=.2 v=.1 eps_he4=1e9 P=1e22 label=core weight=.5 big=.9"
)


def columns(text):
    return dict(item.split("=") for item in f"rho=1e6 T=1e7 {text}".split())


def as_file(text):
    return f"{','.join(columns(text))}\n{','.join(columns(text).values())}\n"


def as_frame(text):
    return pd.read_csv(io.StringIO(as_file(text)))


@pytest.fixture
def table(small_table):
    return small_table("carbon_oxygen")


@pytest.fixture(scope="module")
def opened(small_table):
    return open_table(small_table("carbon_oxygen"))


def composition_of(row):
    return {name: value for name, value in row.items() if name not in ("rho", "T", "pressure", "flags")}


@pytest.mark.parametrize("text", READ)
def test_the_names_that_people_use(text, tmp_path):
    (row,) = json_rows("evaluate", "-q", "P", input=as_file(text))
    assert composition_of(row) == pytest.approx(READ[text])
    (tmp_path / "star.csv").write_text(as_file(text))
    with warnings.catch_warnings(action="ignore"):
        dataset = read_profile(tmp_path / "star.csv")
    for profile in (as_frame(text), dataset):
        found = profile_inputs(profile).composition
        assert {name: values.item() for name, values in found.items()} == pytest.approx(READ[text])


@pytest.mark.parametrize("text", REFUSED)
def test_no_mass_goes_to_the_balance_in_silence(table, opened, text):
    assert REFUSED[text] in error_of("query", table, input=as_file(text))
    with pytest.raises(InputError, match=REFUSED[text].replace("ye =", r"ye\[0\] =")):
        profile_inputs(as_frame(text), opened)


def test_other_columns_leave_the_balance_alone(table, opened):
    (row,) = json_rows("query", table, "-q", "P", input=as_file(f"c12=.4 {HARMLESS}"))
    assert composition_of(row) == {"c12": 0.4, "o16": 0.6}
    assert profile_inputs(as_frame(f"c12=.4 {HARMLESS}"), opened).composition["o16"] == 0.6


@pytest.mark.parametrize("text", ["X=.7", "p=.1", "ash=1", "He=1", "ye=.45", "abar=4 zbar=2", "X=.7 Y=.3"])
def test_a_table_of_one_composition_does_not_overrule_a_file(small_table, text):
    assert "line 2" in error_of("query", small_table("coarse"), input=as_file(text))


@given(st.sampled_from(["", "X_", "x", "X(", "Y_", "log_", "frac_"]), st.sampled_from(SPELLINGS), st.floats(0.01, 0.5))
def test_no_spelling_of_another_species_becomes_the_balance(opened, mark, spelling, fraction):
    with pytest.raises(InputError):
        profile_inputs({"rho": 1e6, "T": 1e7, "c12": 0.4, mark + spelling + ")" * ("(" in mark): fraction}, opened)


def test_one_odd_row_does_not_clear_a_column(table):
    for odd in ("0.9,0.2", "0.9,?"):
        assert "'H'" in error_of("query", table, input=f"rho,T,c12,H\n1e6,1e7,0.5,0.2\n1e6,1e7,{odd}\n")


def test_a_species_that_appears_late_in_a_file_is_not_missed(table, monkeypatch):
    monkeypatch.setattr(points, "BLOCK_ROWS", 2)
    for name in ("ash", "p", "he4"):
        text = f"rho,T,c12,{name}\n" + "1e6,1e7,0.4,0\n" * 5 + "1e6,1e7,0.4,0.1\n"
        assert "line 7" in error_of("query", table, input=text)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("c12=.4 ash=.1", "--rename ash=c12", HALF),
        ("c12=.5 ash=.1", "--ignore ash", HALF),
        ("c12=.5 rest=.1", "--keep rest", HALF | {"rest": ".1"}),
        ("fuel=.5", "--rename fuel=C", HALF),
        ("c12=.5 Co=7", "--ignore co", HALF),
        ("c12=.5", "--normalize", HALF),  # the balance comes first
        ("c12=40 o16=40", "--normalize", HALF),
        ("c12=.4995 o16=.4995 he4=.001", "--trace 0.002", HALF),
        ("c12=.5 ye=.4", "--trust species", HALF),
        ("c12=.1 he4=.9 ye=.4", "-x c12=.5 --trust option", HALF),
        ("x_mass_fraction_H=.7 y_mass_fraction_He=.3", "-x c12=.5", HALF),
        ("X=0 Y=0 Z=1 o16=.5", "--balance c12", HALF),
    ],
)
def test_options_settle_a_doubt(table, text, options, expected):
    (row,) = json_rows("query", table, "-q", "P", *options.split(), input=as_file(text))
    assert composition_of(row) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--rename ash", "OLD=NEW"),
        ("--rename ashes=c12", "did you mean 'ash'"),
        ("--rename ash=c12,ash=o16", "two names"),
        ("--rename ash=carbn12", "'ash'"),
        ("--keep ash", "--ignore ash"),
        ("--normalize", "--rename ash="),
        ("--balance o16", "--rename ash="),
        ("--balance air", "not a species"),
        ("--trace -1", "the trace is a mass fraction"),
        ("--trust option", "needs a composition"),
        ("--ignore ash --trust ye", "only a species table"),
    ],
)
def test_options_that_settle_nothing(table, options, message):
    assert message in error_of("query", table, *options.split(), input=as_file("c12=.4 ash=.1"))


def test_a_small_disagreement_gets_a_warning():
    result = run("evaluate", "-q", "P", input=as_file("c12=1 ye=.4997"))
    assert (result.exit_code, "disagrees by 0.06%" in result.stderr) == (0, True)


def test_labelled_arrays_keep_their_dimensions_and_are_converted():
    profile = xr.Dataset(
        {
            "logRho": ("zone", [9.0, 10.0], {"units": "log10 kg m-3"}),
            "T": ("time", [10.0, 20.0, 30.0] * units.MK),
            "X": (("zone", "species"), [[0.4, 0.6], [1.0, 0.0]]),
        },
        {"zone": [5, 6], "species": ["C12", "O16"]},
    )
    state, composition, _ = profile_inputs(profile)
    assert state["rho"].isel(time=0).to_series().to_dict() == {5: 1e6, 6: 1e7}
    np.testing.assert_allclose(state["T"].sel(zone=6), [1e7, 2e7, 3e7])
    assert composition["o16"].dims == state["T"].dims
    assert list(composition["o16"].isel(time=2)) == [0.6, 0]


def test_fractions_along_an_unnamed_dimension_are_not_passed_over(small_table):
    profile = xr.Dataset({"rho": ("zone", [1e6]), "T": 1e7, "X": (("zone", "k"), [[0.4, 0.6]])})
    with pytest.raises(InputError, match="'X'"):
        profile_inputs(profile, open_table(small_table("coarse")))


def test_a_given_composition_replaces_the_species_but_must_suit_ye():
    _, composition, notes = profile_inputs(as_frame("he4=1 ye=.5"), composition="c12")
    assert (list(composition), "in place of the columns he4" in notes[0]) == (["c12"], True)
    with pytest.raises(InputError, match="trust='species'"):
        profile_inputs(as_frame("he4=1 ye=.5"), composition="h1")
