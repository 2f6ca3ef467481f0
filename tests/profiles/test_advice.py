"""Every option that a message advises is run, as it was printed, and must end what the message was about."""

import re
import shlex
import warnings
from pathlib import Path

import pytest
from building import run
from small_tables import strict_json

from eostab import InputError

ADVICE = re.compile(r"""--normalize|(?:--[a-z-]+|(?<= )-x) (?:"[^"]*"|'[^']*'|[^\s"']*\w)""")
KEYWORD = re.compile(r"normalize=True|\b(?:given|keep|ignore|columns|decimal|encoding)='[^']*'|rename=\{.*?'\}")
HISTORY = (Path(__file__).parent / "inputs" / "toy_history.data").read_text()

# With the density and temperature that the file means, where the advice leaves no choice.
FILES = {
    "# rho in kg/m3, T in MK\nrho,T,c12\n1e9,10,1": (1e6, 1e7),
    "# t rho T c12\n# [s] [kg m^-3] [GK] [%]\n0 1e9 0.01 100": (1e6, 1e7),
    "# T in 10^9 K\nrho,logT,c12\n1e6,-2,1": (1e6, 1e7),
    "# T in millions of K\nrho,Temp (K),c12\n1e6,10,1": (1e6, 1e7),
    "# rho in units of rho_c\nrho,T,c12\n1e6,1e7,1": (1e6, 1e7),
    "# rho in kg/m3\n$\\rho$,T,c12\n1e9,1e7,1": (1e6, 1e7),
    "# %ECSV 1.0\n# datatype: [{name: rho_cgs, unit: kg / m3}, {name: T}, {name: c12}]\nrho_cgs T c12\n1e9 1e7 1": (
        1e6,
        1e7,
    ),
    "t,Tgas,rho,c12\n5e5,1e7,1e6,1": None,
    "Temp, gas;rho;c12\n1e7;1e6;1": (1e6, 1e7),
    "T,TEMP,RHO,C12\n5,1e7,1e6,1": (1e6, 1e7),
    "rho [g/cc],log rho,T,c12\n1e6,6,1e7,1": (1e6, 1e7),
    "rho,T,c12,12C\n1e6,1e7,1,1": (1e6, 1e7),
    "rho,T,c12,c120\n1e6,1e7,1,7": (1e6, 1e7),
    "rho,T,c12,o16\n1e6,1e7,0.5,0.499": (1e6, 1e7),
    "rho,T,c12,o16\n1e6,1e7,0,0": (1e6, 1e7),
    "rho,T,c12,ye\n1e6,1e7,1,0.45": (1e6, 1e7),
    "rho,T,abar,zbar,Y_e\n1e6,1e7,12,6,0.45": (1e6, 1e7),
    "rho,T,ye\n1e6,1e7,0.5": (1e6, 1e7),
    "rho,T,abar\n1e6,1e7,12": (1e6, 1e7),
    "rho,T\n1e6,1e7": (1e6, 1e7),
    "rho,T,c12,zone\n1e6,1e7,1,1": (1e6, 1e7),
    "rho,T,X,Y\n1e6,1e7,0.7,0.28": (1e6, 1e7),
    "rho\tT\tc12\n500,000\t1e7\t1": None,
    "rho,T,c12\n1e6,,1": None,
    "rho,T,c12\n1e6,7,1": None,
    "rho,T,c12\n-1,1e7,1": None,
    "t,rho,e,c12\n2e5,1e6,4.04e16,1": None,
    "rho,P,e,c12\n1e6,2.55e22,4.2e16,1": None,
    HISTORY: None,
}


def advice_in(message):
    return [shlex.split(found.replace("SPECIES", "o16")) for found in ADVICE.findall(message)]


@pytest.mark.parametrize("text", FILES)
def test_the_commands_advice_works(text):
    start = ("evaluate", "-q", "P", "--json")
    message = [*filter(advice_in, run(*start, input=text).stderr.splitlines())][-1]
    for options in advice_in(message):
        result = run(*start, *options, input=text)
        assert (result.exit_code, message in result.stderr) == (0, False), result.stderr
        row = strict_json(result.stdout)[0]
        assert FILES[text] is None or (row["rho"], row["T"]) == pytest.approx(FILES[text])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("rho,T,c12,iron group\n1e6,1e7,0.5,0.5", ""),
        ("rho,T,c12,He 4\n1e6,1e7,0.5,1e-4", ""),
        ("rho,T,c12,ye\n1e6,1e7,0.5,0.45", ""),
        ("rho,T,c12\n1e6,1e7,0.5", "--T 2e7"),
        ("rho,T,c12\n1e6,1e7,0.5", "-x c12=0.4"),
        ("rho,T\n1e6,1e7", "-x c12=0.5,he4=1e-5"),
        ("1e6 1e7 3 4", "-x c12=0.5"),
        ("zone,rho,T,c12\ncafé,1e6,1e7,1".encode("cp1252"), "--keep zone"),
    ],
)
def test_the_advice_for_a_table_works(small_table, text, options):
    start = ("query", small_table("carbon_oxygen"), "-", *options.split())
    refusal = run(*start, input=text)
    assert (refusal.exit_code, bool(advice_in(refusal.stderr))) == (1, True)
    for more in advice_in(refusal.stderr.splitlines()[-1]):
        assert run(*start, *more, input=text).exit_code == 0, more


def test_read_profiles_advice_works(read):
    count = 0
    for text in FILES:
        with warnings.catch_warnings(action="ignore"):
            try:
                message = read(text).attrs["notes"]
            except InputError as error:
                message = str(error)
            assert not ADVICE.search(message)
            for keyword in KEYWORD.findall(message):
                count += 1
                assert keyword not in read(text, **eval(f"dict({keyword})")).attrs["notes"]
    assert count > 15
