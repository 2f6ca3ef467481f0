"""Comments, labels and headings that could change what a file's numbers mean."""

import pytest
from building import run
from small_tables import error_of, strict_json


@pytest.fixture
def query(small_table):
    return lambda text, *options: run("query", small_table("coarse"), "-", "--json", "-q", "P", *options, input=text)


def states(result):
    assert result.exit_code == 0, result.stderr
    return [(row["rho"], row["T"]) for row in strict_json(result.stdout)]


@pytest.mark.parametrize(
    ("head", "units"),
    [
        ("# T rho\n# K kg/m3", "kg/m3"),
        ("# T rho\n# MK kg/m^3", "MK"),
        ("# T rho\n# K kg m^-3", "kg m^-3"),
        ("# T rho\n# [T6] [code]", "T6"),
        ("# T rho\n# K furlongs", "furlongs"),
        ("# T rho\n# 1e6K g/cc", "1e6K"),
        ("# K kg/m3\n# T rho", "kg/m3"),
        ("T rho\n! keV g/cc", "keV"),
        ("T rho\n# units: K, kg/m³", "kg/m3"),
        ("# T in K, rho in kg/m3\nT rho", "kg/m3"),
        ("# SI units\nT rho", "SI"),
        ("T rho\nMK kg/m3", "MK"),
        ("# rho in units of 1e3 g/cm^3\nT rho", "1e3 g/cm^3"),
        ("# Densities are given in units of rho_c.\nT rho", "rho_c"),
        ("# r in cm, T in 10^9 K\nT rho", "10^9 K"),
        ("# rho/1e6\nT rho", "1e6"),
        ("# Units: 1e6 g/cc\nT rho", "1e6 g/cc"),
        ("# All in code units\nT rho", "code units"),
        ("T rho\n1e7 1e6\n# T rho\n# K kg/m3", "kg/m3"),
        ("T rho\n1e7 1e6\n# T rho[kg/m3]", "kg/m3"),
    ],
)
def test_other_units_are_refused(query, head, units):
    result = query(head + "\n1e6 1e6\n")
    assert result.exit_code == 1
    assert f"has the units {units!r}" in result.stderr


def test_the_user_has_the_last_word_on_units(query):
    text = "# rho in units of the central one\nrho,T\n1e6,1e7\n"
    assert states(query(text, "--rename", "rho=rho [cgs]")) == [(1e6, 1e7)]
    assert states(query("rho [kg/m3],T\nkg/m^3,K\n1e9,1e7\n")) == [(1e6, 1e7)]
    assert "has the units 'g/cc'" in query("rho [kg/m3],T\ng/cc,K\n1e9,1e7\n").stderr


def test_units_in_a_sentence_get_a_warning(query):
    result = query("# Densities were measured in kg/m3\nrho,T\n1e6,1e7\n")
    assert states(result) == [(1e6, 1e7)]
    assert "line 1 mentions kg/m3, but rho is read in g cm-3" in result.stderr


@pytest.mark.parametrize(
    "comment",
    [
        *(
            "# g/cm3 K",
            "# [g cm^-3] [K]",
            "# g/cc, K",
            "# g cm^-3 K",
            "# in K",
            "# 1e7 K",
            "# cgs values",
            "# second run",
            "# rho in units of g/cm^3, and T in units of K",
            "# radius in units of 1e9 cm; mass in solar units",
            "# time t in units of 1e3 s",
            "# high T",
            "#",
            "####",
        ),
        *("# rho T", "# Density Temperature", "# T and rho", "# Si burning", "#2e6 2e7", "# 2e6 2e7", '# "open'),
    ],
)
def test_harmless_comments_pass_in_silence(query, comment):
    result = query(f"rho T\n{comment}\n1e6 1e7\n{comment}\n3e6 3e7\n")
    assert (states(result), result.stderr) == ([(1e6, 1e7), (3e6, 3e7)], "")


def test_units_of_other_columns_do_not_matter(query):
    assert states(query("T rho id\n# K g cm^-3\n1e7 1e6 1\n")) == [(1e6, 1e7)]
    assert states(query("# t r rho T\n# s km g/cc K\n1 2 1e6 1e7\n")) == [(1e6, 1e7)]


@pytest.mark.parametrize(
    "later", ["# T rho", "#T,rho", "% temperature density", "# columns: T rho", "# rho P", "# logRho T", "# T[K] rho"]
)
def test_a_later_header_must_agree(query, later):
    result = query(f"rho T\n1e6 1e7\n\n{later}\n2e7 3e6\n")
    assert result.exit_code == 1
    assert f"line 4: {later!r} names other columns than the header on line 1" in result.stderr


@pytest.mark.parametrize("label", ["#1", "#a", "#", "!x", "%5"])
@pytest.mark.parametrize("separator", [",", "\t"])
def test_a_row_that_could_be_a_comment_is_reported(query, label, separator):
    text = "id,rho,T\n{},1e6,1e7\n# 2,2e6,1e7\n3,3e6,1e7\n".replace(",", separator)
    result = query(text.format(label), "--keep", "id")
    assert states(result) == [(3e6, 1e7)]
    assert "line 2 was left out as a comment, but could be a row" in result.stderr
    quoted = query(text.format(f'"{label}"'), "--keep", "id")
    assert ([row["id"] for row in strict_json(quoted.stdout)], quoted.stderr) == ([label, "3"], "")


def test_t_beside_another_pair_is_a_temperature_with_a_warning(query):
    result = query("t,rho,e\n2e5,1e6,4.04e16\n")
    assert states(result) == states(query("T,rho,e\n2e5,1e6,4.04e16\n")) == [(1e6, 2e5)]
    assert "if it is a time, add --given rho,e" in result.stderr
    for plain in (query("rho,t\n1e6,2e5\n"), query("d,t\n1e6,2e5\n")):
        assert (states(plain), plain.stderr) == ([(1e6, 2e5)], "")
    assert "a time" not in query("rho,t [K],e\n1e6,2e5,1\n").stderr
    assert "a time" in query("log_t,rho,P\n7,1e6,1e22\n").stderr
    assert "a distance" in query("d,T,P\n1e6,1e7,1e22\n").stderr


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "#NAME?", "#VALUE!", "#¡REF!", "#NV", "#ЗНАЧ!", "Err:502", "####"])
def test_a_spreadsheets_error_is_a_missing_value(query, cell):
    text = f"rho,T\n{cell},1e7\n1e6,{cell}\n1e6,1e7\n"
    assert f"line 2, column 'rho': {cell!r} is not a number; with --out-of-range nan" in query(text).stderr
    rows = strict_json(query(text, "--out-of-range", "nan").stdout)
    assert ["invalid_input" in row["flags"] for row in rows] == [True, True, False]


def test_a_missing_composition_is_flagged_too(query, small_table):
    text = "rho,T,composition\n1e6,1e7,#REF!\n1e6,1e7,c12:0.5 o16:0.5\n"
    assert "line 2, column 'composition'" in error_of("query", small_table("coarse"), input=text)
    rows = strict_json(query(text, "--out-of-range", "nan").stdout)
    assert ["invalid_input" in row["flags"] for row in rows] == [True, False]
