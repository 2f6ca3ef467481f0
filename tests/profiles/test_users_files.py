"""Small files that are easy to misread. The pressures are the default Model's, for the numbers that each file means."""

import warnings

import pytest
from building import run
from small_tables import error_of, json_rows, strict_json

from eostab import read_profile

TWO_ZONES = [8.2823574e23, 2.5417774e22]
# The expected pressures have eight digits.
DIGITS = 5e-8
SIX_DIGITS = 5e-6

ON_CARBON_AND_OXYGEN = {
    "castro.hse": TWO_ZONES,
    "kepler.dat": TWO_ZONES,
    "flash.dat": TWO_ZONES,
    "flash_progenitor.1d": TWO_ZONES,
    "phantom.data -x c12=0.4,o16=0.6": TWO_ZONES,
    "mesa_profile.data": TWO_ZONES[::-1],
    "mesa.mod": [3.3929379e22, 6.9712535e23],
    "trace_floor.csv": [2.5435716e22],
    "si.ecsv --balance o16": [2.5435716e22, 6.1696515e20],
    "underscore_units.csv --balance o16": [2.5399832e22],
    "scaled_units_comment.csv --balance o16 --rename rho=rho[1e3g/cm^3]": [2.5399832e22],
    "rounded_sum.csv --normalize": [2.5405813e22],
}


@pytest.fixture(autouse=True)
def folder(inputs, monkeypatch):
    monkeypatch.chdir(inputs)


@pytest.fixture
def query(shipped_table):
    return "query", shipped_table("white_dwarf", "pc2022")


def pressures(*arguments):
    return [row["pressure"] for row in json_rows(*arguments, "-q", "P")]


@pytest.mark.parametrize("line", ON_CARBON_AND_OXYGEN)
def test_the_physics_and_a_table_give_the_pressures(query, line):
    expected = pytest.approx(ON_CARBON_AND_OXYGEN[line], rel=DIGITS)
    assert pressures("evaluate", *line.split()) == expected
    assert pressures(*query, *line.replace("--balance o16", "").split()) == expected


@pytest.mark.parametrize(
    ("name", "pressure", "note"),
    [
        ("element_column.csv", 2.6014204e22, "'He' is taken for he4"),
        ("xyz.csv", 1.3714513e15, "o16 stands for the metals"),
    ],
)
def test_what_is_assumed_is_said(name, pressure, note):
    result = run("evaluate", name, "--json")
    assert strict_json(result.stdout)[0]["pressure"] == pytest.approx(pressure, rel=DIGITS)
    assert note in result.stderr


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("protons.csv", "the table has no hydrogen"),
        ("xyz.csv", "the table has no hydrogen"),
        ("long_names.csv", "the table has no helium"),
        ("element_column.csv", "the table has no helium"),
        ("scaled_units_comment.csv", "rho has the units '1e3 g/cm^3'"),
        ("rounded_sum.csv", "--normalize"),
        ("no_header.dat", "--columns rho,T"),
    ],
)
def test_a_refusal_names_the_cause_or_the_remedy(query, name, message):
    assert message in error_of(*query, name)


@pytest.mark.parametrize(
    ("line", "expected", "tolerance"),
    [
        ("time_beside_t9.dat -x c12", [1.892854e24], SIX_DIGITS),
        ("tunit_t9.dat -x he4", [4.438555e19, 5.751210e19], SIX_DIGITS),
        ("prose_comment.csv", [8.374312e23], SIX_DIGITS),
        ("kelvin_comment.dat", [2.20306e17, 1.43767e16], SIX_DIGITS),
        ("time_and_temperature.dat -x abar=4", [3.08218e25, 1.75007e25], SIX_DIGITS),
        ("t9_comma_header.dat -x abar=4", [3.08218e25, 1.75007e25], SIX_DIGITS),
        ("x_y_with_traces.dat", [2.15118e17, 1.42386e16], 1e-3),  # which isotope takes the rest is a choice
        ("proton_rich.csv", [7.315889e22], SIX_DIGITS),
        ("footer.dat", [2.20306e17, 1.43767e16], SIX_DIGITS),
        ("nbsp_columns.dat", [7.467004e22], SIX_DIGITS),
        ("toy.fgong", [1.50635e16, 1.90372e17], SIX_DIGITS),
        ("toy.fgong -x h1=0.7,he4=0.28,o16=0.02", [1.50635e16, 1.90372e17], SIX_DIGITS),
        ("toy.gyre -x h1=0.7,he4=0.28,o16=0.02", [1.90372e17, 1.50635e16], SIX_DIGITS),
    ],
)
def test_trajectories_and_solar_models_with_the_same_warnings_in_python(line, expected, tolerance):
    result = run("evaluate", *line.split(), "-q", "P", "--json")
    assert [row["pressure"] for row in strict_json(result.stdout)] == pytest.approx(expected, rel=tolerance)
    with warnings.catch_warnings(record=True, action="always") as caught:
        read_profile(line.split()[0])
    assert len(caught) == result.stderr.count("Warning: ")


@pytest.mark.parametrize(
    ("name", "message"), [("cut_short.hse", "line 7: the file stops in a number"), ("toy_history.data", "MESA history")]
)
def test_a_file_that_is_no_model_is_refused(name, message):
    assert message in error_of("evaluate", name)


def test_half_ionised_helium_is_flagged():
    assert json_rows("evaluate", "helium_half_ionised.csv", "-q", "P")[0]["flags"] == ["partial_ionization"]


def test_a_thin_gas_is_not_taken_for_a_logarithm(shipped_table):
    message = error_of("query", shipped_table("supernova"), "thin_surface.csv")
    assert ("outside the table's range" in message, "logarithm" in message) == (True, False)


def test_a_stellar_code_is_compared_by_atomic_masses():
    assert "--masses atomic" in run("evaluate", "toy.fgong", "-q", "P").stderr
    for line in ("toy.fgong --masses atomic", "toy.fgong --masses mass_number", "castro.hse", "xyz.csv"):
        assert "atomic" not in run("evaluate", *line.split(), "-q", "P").stderr


def test_a_file_with_no_header_is_read_once_its_columns_are_named(query):
    rows = json_rows(*query, "no_header.dat", "--columns", "rho,T", "-x", "c12=0.5")
    assert [(row["rho"], row["T"]) for row in rows] == [(1e6, 1e7), (2e6, 1e7)]
    assert rows[0]["pressure"] == pytest.approx(2.5435716e22, rel=DIGITS)


def test_the_user_chooses_between_ye_and_the_species():
    message = error_of("evaluate", "ye.csv")
    assert all(part in message for part in ("line 2: ye = 0.4643 disagrees", "--trust ye", "--trust species"))
    (by_ye,), (by_species,) = (pressures("evaluate", "ye.csv", "--trust", one) for one in ("ye", "species"))
    assert by_ye == pytest.approx(1.170e27, rel=1e-3)
    # Relativistic electrons give P in proportion to Y_e^(4/3), and nearly all of it.
    assert by_species / by_ye == pytest.approx((0.5 / 0.4643) ** (4 / 3), rel=1e-2)
