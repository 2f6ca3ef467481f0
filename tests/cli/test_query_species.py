"""`eostab query` on a species table, against `eostab evaluate`."""

import pytest
from small_tables import error_of, json_rows

MIXTURES = "rho,T,nt1,prot,H1,alpha,carbon-12,fe56\n1.3e6,2.1e8,0.1,0.1,0.1,0.3,0.4,1e-10\n4e7,1.1e9,0,0,0,0.5,0.5,0\n"
STATE = ("--rho", "2e6", "--T", "3e8")


@pytest.fixture
def query(small_table):
    return "query", small_table("species")


def assert_agree(query, names, *options, input=None):
    found, exact = (json_rows(*start, "-q", ",".join(names), *options, input=input) for start in (query, ["evaluate"]))
    for row, expected in zip(*(rows if input else [rows] for rows in (found, exact)), strict=True):
        # A biquintic table of ten points a decade is good to about 1e-4 in its second derivatives.
        assert [row[name] for name in names] == pytest.approx([expected[name] for name in names], rel=1e-3)
    return found


def test_each_row_has_its_own_mixture(query):
    names = ["pressure", "cv", "ye", "abar", "zbar", "electron_pressure", "dP_dX_he4", "de_dX_o16", "dF_dX_c12"]
    first, _ = assert_agree(query, names, input=MIXTURES)
    assert [first[name] for name in ("neut", "h1", "o16", "ye")] == pytest.approx([0.1, 0.2, 0, 0.55])


@pytest.mark.parametrize("text", ["abar,zbar\n12,6\n13.7,6.85", "abar,ye\n12,0.5\n13.7,0.5"])
def test_an_average_ion(query, text):
    rows = assert_agree(query, ["pressure", "energy", "dP_dzbar"], "-", *STATE, input=text)
    assert [(row["abar"], row["zbar"]) for row in rows] == [(12, 6), (13.7, 6.85)]
    assert "c12" not in rows[0]


def test_temperature_and_energy_fix_a_state(query):
    energy = json_rows("evaluate", "--rho", "2e7", "--T", "1e8", "-x", "c12", "-q", "e")["energy"]
    assert json_rows(*query, "--T", "1e8", "--energy", energy, "-x", "c12")["rho"] == pytest.approx(2e7, rel=1e-5)


def test_the_floor_moves_a_point_into_the_table(query):
    (row,) = json_rows(*query, "--out-of-range", "floor", input="rho,T,c12,o16\n1e6,1e3,0.5,0.495\n")
    assert (row["T"], {"too_cold", "normalized"} <= set(row["flags"])) == (pytest.approx(1e7), True)


def test_what_the_table_lacks_is_named(query):
    assert "the table has no iron" in error_of(*query, *STATE, "-x", "fe56")
    assert "there is no dP_dX_fe56" in error_of(*query, *STATE, "-x", "c12", "-q", "dP_dX_fe56")
    assert "needs a composition" in error_of(*query, *STATE)
    assert "--balance" in error_of(*query, *STATE, "-x", "c12=0.4")
