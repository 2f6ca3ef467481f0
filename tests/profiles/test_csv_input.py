"""CSV files as people, spreadsheets and other programs write them."""

import io

import numpy as np
import pytest
from building import run
from hypothesis import given
from hypothesis import strategies as st
from small_tables import error_of, output_of, strict_json

from eostab import InputError
from eostab.lookup.choices import Choices, Notes
from eostab.profiles.points import PointReader

CLEAN = "rho,T,c12\n1e6,1e7,0.5\n2500000,1e8,0.125\n"
EXPECTED = [(1e6, 1e7, 0.5), (2.5e6, 1e8, 0.125)]
BODY = CLEAN.partition("\n")[2]

SAME = {
    "mark": "\ufeff" + CLEAN,
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page in a comment": ("# 10 °C\n" + CLEAN).encode("cp1252"),
    "mac line ends": CLEAN.replace("\n", "\r"),
    "stray NUL": CLEAN.replace("0.5", "0.5\0") + "\x1a",
    "letter case": "RHO,t,C12\n" + BODY,
    "long names": "Density, Temperature, X(12C)\n" + BODY,
    "symbols": "ρ,T,X_C-12\n" + BODY,
    "units": "rho [g/cm³],T (K),c12\n" + BODY,
    "other units": "rho [kg/m3],T/MK,c12\n1e9,10,0.5\n2.5e9,100,0.125\n",
    "joined units": "density_g_cm3,T_K,c12,T_eff,rho_c\n1e6,1e7,0.5,5e3,2\n2.5e6,1e8,0.125,5e3,2\n",
    "a copy in other units": "rho,T,c12,T_MK\n1e6,1e7,0.5,10\n2.5e6,1e8,0.125,100\n",
    "units row": "rho,T,c12\ng cm^-3,[K],-\n" + BODY,
    "fortran": " rho T c12\n  1.000D+06  0.1d8  5.0d-1\n  2.5D6  1.D8  .125\n",
    "spaces with units": "rho (g/cm^3)   T [K]  c12\n" + BODY.replace(",", "  "),
    "aligned tabs": "rho\t\tT\tc12\n1e6\t\t1e7\t0.5\n2500000\t1e8\t\t0.125\n",
    "decimal commas": "rho;T;c12\n1,0E+06;1e7;0,5\n2.500.000;1e8;0,125\n",
    "decimal commas and tabs": CLEAN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": 'rho,T,c12\n1e6,1e7,"0,5"\n"2,5e6",1e8,"0,125"\n',
    "thousands": 'rho,T,c12\n"1,000,000",1e7,0.5\n2 500 000,1e8,0.125\n',
    "excel separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "empty rows": "\n\n" + CLEAN.replace("\n", ",\n \n,,\n"),
    "title": "Profile of rho and T with c12\nExported,2024-01-02\n\n" + CLEAN,
    "comments": "# rho, T, c12 of a star\nrho,T,c12\n# rho, T, c12 in cgs\n1e6,1e7,0.5 # core\n#1,1,1\n2.5e6,1e8,.125",
    "wordy title": "density temperature pressure of c12 and o16\n# rho, T, P, e, s\n" + CLEAN,
    "units row with seconds": "time,rho,T,c12\ns,g/cc,K,\n0,1e6,1e7,0.5\n1,2.5e6,1e8,0.125\n",
    "settings above": "# T = 1e7\nrho,1e6\nT,1e7\n\n" + CLEAN,
    "savetxt": "# rho T c12\n" + BODY.replace(",", " "),
    "markdown": "```\n| rho | T | c12 |\n|---|:-:|---|\n| 1e6 | 1e7 | 0.5 |\n| 2.5e6 | 1e8 | 0.125 |\n```\n",
    "joined files": "rho,T,c12\n1e6,1e7,0.5\n\ufeffrho,T,c12\n2.5e6,1e8,0.125\n",
    "pandas index": ",rho,T,c12\n0,1e6,1e7,0.5\n1,2.5e6,1e8,0.125\n",
    "time beside T": "t,rho,T,c12\n0,1e6,1e7,0.5\n1,2.5e6,1e8,0.125\n",
    "balance": "o16,c12,T,rho\n0.5,0.5,1e7,1e6\n0.875,0.125,1e8,2.5e6\n",
    "composition column": "rho,T,composition\n1e6,1e7,c12:0.5 o16:0.5\n2.5e6,1e8,c12:0.125 o16:0.875\n",
    "logarithms": f"logRho,log10(T),c12\n6,7,0.5\n{np.log10(2.5e6)},8,0.125\n",
    "natural logarithms": f"lnd,ln_T,c12\n{np.log(1e6)},{np.log(1e7)},0.5\n{np.log(2.5e6)},{np.log(1e8)},0.125\n",
    "mesa profile": (
        "1 2\nmodel_number Teff\n100 5d3\n\n1 2 3 4 5\nzone logT rho pressure c12\n"
        "1 7 1e6 1e22 0.5\n2 8 2.5e6 1e23 0.125"
    ),
}

REFUSED = {
    "line 3, column 'T': 'hot' is not a number": "rho,T,c12\n1e6,1e7,1\n1e6,hot,1",
    "line 2, column 'rho': '#DIV/0!' is not a number": "rho,T,c12\n#DIV/0!,1e7,1",
    "line 2, column 'T': the value is missing": "rho,T,c12\n1e6,,1",
    "line 2, column 'rho': '1e999' is too large": "rho,T,c12\n1e999,1e7,1",
    "line 2, column 'rho': '500,000' could be 500.000 or 500000": "rho\tT\tc12\n500,000\t1e7\t1",
    "line 2, column 'rho': '500.000' could be": "rho;T;c12\n500.000;1e7;0,5",
    "line 3, column 'logRho': logRho = 1e+06 is too large for a logarithm": "logRho,T,c12\n6,1e7,1\n1e6,1e7,1",
    "has 4 values, but the header names 3; with decimal commas": "rho,T,c12\n1e6,1e7,0,5",
    "line 2: '1e6 1e7' has 2 values": "rho T c12\n1e6 1e7",
    "line 3: mass fractions must sum to 1": "rho,T,c12,o16\n1e6,1e7,0.5,0.5\n1e6,1e7,0.5,0.4",
    "line 2: mass fraction c12 = 1.5": "rho,T,c12\n1e6,1e7,1.5",
    "line 2: a quotation mark is never closed": 'rho,T,c12,note\n1e6,1e7,1,"open\n1e6,1e7,1,next\n',
    "line 3: a quotation mark is never closed": 'rho T c12 note\n1e6 1e7 1 "a b"\n1e6 1e7 1 "open\n1e6 1e7 1 c',
    "no line names the columns": BODY,
    "'rho' and 'logRho' both give rho": "rho,logRho,T,c12\n1e6,6,1e7,1",
    "'c12' and '12C' both give c12": "rho,T,c12,12C\n1e6,1e7,1,1",
    "there are rho, energy, pressure; choose, as in --given rho,energy": "rho,energy,pressure,c12\n1,1,1,1",
    "tempreature (did you mean 'temperature'?)": "rho,tempreature,c12\n" + BODY,
    "line 1: column 'c120': species 'c120' is an impossible isotope": "rho,T,c12,c120\n1e6,1e7,0.5,0.5",
    "has the units 'kg/m2'": "rho [kg/m2],T,c12\n" + BODY,
    "line 2: T has the units 'MK'": "rho,T,c12\ng/cc,MK,\n" + BODY,
    "line 2 is longer than": "rho,T,c12\n" + "1" * 200_000,
}


def states(table, text, *options):
    rows = strict_json(output_of("query", table, "-", "--json", "-q", "P", *options, input=text))
    return [(row["rho"], row["T"], row["c12"]) for row in rows]


@pytest.mark.parametrize("kind", SAME)
def test_the_same_points_are_read(small_table, kind):
    np.testing.assert_allclose(states(small_table("carbon_oxygen"), SAME[kind]), EXPECTED, rtol=1e-14)


@pytest.mark.parametrize("message", REFUSED)
def test_faults_are_named(small_table, message):
    assert message in error_of("query", small_table("carbon_oxygen"), input=REFUSED[message])


def test_options_settle_what_is_ambiguous(small_table):
    table = small_table("carbon_oxygen")
    assert states(table, "rho\tT\tc12\n500,000\t1e7\t1", "--decimal", "point") == [(5e5, 1e7, 1)]
    assert states(table, "rho;T;c12\n500.000;1e7;0,5", "--decimal", "comma") == [(5e5, 1e7, 0.5)]
    assert states(table, "rho,logRho,T,c12\n1e6,7,1e7,1", "--given", "log_rho,T") == [(1e7, 1e7, 1)]
    assert states(table, "logRho,T,c12\n7,1e7,1", "--given", "rho,T") == [(1e7, 1e7, 1)]
    assert "an option and 'T' both give T" in error_of("query", table, "--T", "1e7", input=CLEAN)


@pytest.mark.parametrize("text", ["logT;rho;c12\n7.125;1e6;1", "logT\trho\tc12\n7,125\t1e6\t1"])
def test_a_logarithm_has_no_thousands(small_table, text):
    assert states(small_table("carbon_oxygen"), text) == [(1e6, pytest.approx(10**7.125), 1)]


def test_a_code_page_matters_only_in_kept_text(small_table):
    arguments, data = ("query", small_table("coarse")), "zone,rho,T\ncafé,1e6,1e7".encode("cp1252")
    assert "columns not used: zone" in run(*arguments, input=data).stderr
    assert "line 2" in error_of(*arguments, "--keep", "zone", input=data)
    assert "\ncafé," in output_of(*arguments, "--keep", "zone", "--encoding", "cp1252", input=data)


def read(data):
    return list(PointReader(io.BytesIO(data), Choices(), {}, Notes(), allow_missing=False))


@given(
    st.lists(st.tuples(st.floats(1e-9, 1e15), st.floats(1e3, 1e13)), min_size=1, max_size=5),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), ("  ", "."), (" ", ",")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]),
)
def test_any_dialect_reads_back_exactly(rows, dialect, encoding):
    separator, mark = dialect
    lines = [("rho", "T"), *([f"{value:.16e}".replace(".", mark) for value in row] for row in rows)]
    (block,) = read("\r\n".join(map(separator.join, lines)).encode(encoding))
    assert list(zip(block.inputs["rho"], block.inputs["T"], strict=True)) == rows


@pytest.mark.filterwarnings("ignore:columns not used")
@given(st.lists(st.sampled_from(["rho", "T", "c12", "1e6", "0,5", "1.000", *',;\t "\n#[]|\0é']), max_size=30))
def test_any_text_gives_finite_numbers_or_an_input_error(pieces):
    try:
        blocks = read(("rho,T\n" * (len(pieces) % 2) + "".join(pieces)).encode())
    except InputError:
        return
    assert all(np.isfinite(values).all() for block in blocks for values in block.inputs.values())
