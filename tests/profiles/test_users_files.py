"""Small files that are easy to misread. The pressures are the default Model's, for the numbers that each file means."""

import pytest
from building import run
from small_tables import error_of, json_rows, strict_json

TWO_ZONES = [8.2823574e23, 2.5417774e22]
# The expected pressures have eight digits.
DIGITS = 5e-8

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
    return "query", shipped_table("white_dwarf")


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
