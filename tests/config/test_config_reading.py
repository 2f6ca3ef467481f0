"""Configs as people type them: the same table, or a message that names the place and the cause."""

import contextlib
import re

import pytest
from building import SMALL
from hypothesis import given
from hypothesis import strategies as st

from eostab import ConfigError
from eostab.config.shipped import shipped_configs
from eostab.config.table_config import load_config, parse_config

GRID = SMALL[: SMALL.index("composition")]


def test_the_white_dwarf_config():
    config = parse_config(shipped_configs()["white_dwarf"])
    assert {name: (axis.min, axis.max, axis.points) for name, axis in config.axes.items()} == {
        "x_c12": (0, 1, 21),
        "log_rho": (4, 10, 121),
        "log_T": (4, 10, 121),
    }
    assert (config.composition.balance, config.physics.preset) == ("o16", "eostab2026")
    assert (config.interpolation, config.output) == ("biquintic", "tables/white_dwarf.nc")


def test_defaults():
    config = parse_config(SMALL)
    assert (config.interpolation, config.physics.preset, config.tolerance) == ("bicubic", "pc2022", {})


@pytest.mark.parametrize(
    "text",
    [
        *shipped_configs().values(),
        GRID + "composition: {no254: 0.3333333, fe56: 0.6666666}\nphysics: {preset: pc2000, gamma_melt: 1e3}",
        GRID + "composition: {balance: he4}\noutput: 'näme: #1.nc'\ntolerance: {cv: 1e-5}",
    ],
    ids=range(len(shipped_configs()) + 2),
)
def test_the_resolved_config_reads_back(text):
    config = parse_config(text)
    assert parse_config(config.as_yaml()) == config


@pytest.mark.parametrize(
    "typed",
    [
        *(SMALL.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("# densité\n" + SMALL).encode("cp1252"),
        SMALL.replace("\n", "\r\n").encode() + b"\x1a",
        SMALL.replace("\n", "\r").encode(),
        SMALL.upper(),
        SMALL.replace("  ", "\t").replace(": ", ":\t"),
        SMALL.replace(" ", "\u00a0"),
        SMALL.replace("points_per_decade: 10", "Points per decade: 1e1").replace("log_T", "log-t"),
        SMALL.replace("points_per_decade: 10", "points: 011").replace("8.5", "0.85D+1").replace("7", "'7.'"),
        SMALL.replace("c12", "12C").replace("o16", "O-16"),
        SMALL.replace("log_rho: {", "log_rho: &axis {").replace("log_T: {min: 6,", "log_T: {<<: *axis,"),
        f"---\n{SMALL}  fixed:\nphysics:\n...\n",
        SMALL + "physics: {Preset: PC2022, pairs: Yes, stabilize: OFF, anharmonic: null, gamma_melt: 1.75d2}",
    ],
    ids=range(16),
)
def test_spelling_makes_no_difference(typed):
    assert parse_config(typed) == parse_config(SMALL)


def test_a_term_overrides_its_preset():
    physics = parse_config(SMALL + "physics: {preset: pc2010, quantum_liquid: none, lattice: fcc}").physics
    assert (physics.quantum_liquid, physics.anharmonic, physics.lattice) == ("none", "pc2010", "fcc")


@pytest.mark.parametrize(
    ("composition", "fractions"),
    [
        ("Fe-56", [[1]]),
        ("{c12: 0.333333, o16: 0.333333, ne20: 0.333333}", [[1 / 3] * 3]),
        ("{fixed: {ne22: 2%}, balance: o16}", [[0.02, 0.98]]),
        ("{axes: {c12: [0, 0.9]}, fixed: {ne22: 0.1}, balance: o16}", [[0, 0.1, 0.9], [0.9, 0.1, 0]]),
        (
            "{axes: {h1: [0, 0.5], c12: [0.1, 0.2]}, balance: he4}",
            [[0, 0.1, 0.9], [0, 0.2, 0.8], [0.5, 0.1, 0.4], [0.5, 0.2, 0.3]],
        ),
    ],
)
def test_forms_of_composition(composition, fractions):
    found = parse_config(f"{GRID}composition: {composition}").composition.mass_fractions()
    assert found.tolist() == [pytest.approx(row, rel=1e-15, abs=0) for row in fractions]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("composition", "compositon", "line 4: unknown key 'compositon'; did you mean 'composition'"),
        ("log_rho", "rho", "line 2: grid: unknown key 'rho'; did you mean 'log_rho'"),
        ("  balance", "balance", "line 7: unknown key 'balance'; it belongs under 'composition'"),
        ("balance", "balence", "line 7: composition: unknown key 'balence'; did you mean 'balance'"),
        ("log_T", "LOG_RHO", "line 3: grid: 'log_rho' is repeated; it first appears on line 2"),
        ("o16", "12C", "line 7: composition.balance: c12 is repeated"),
        ("c12", "c120", "line 6: composition.axes: species 'c120' is an impossible isotope"),
        ("o16", "oxygen", "did you mean 'o16'"),
        ("  balance: o16\n", "", "'balance' is missing"),
        ("  balance", "  fixed: {ne22: 0.02}\n  balance", "the balance, o16, would be negative (-0.02)"),
        ("min: 6, max: 7", "min: 7, max: 6", "line 2: grid.log_rho: the range is reversed"),
        ("min: 6, max: 7", "min: 6, max: 6", "the range is empty"),
        ("min: 6, max: 7", "min: 1e6, max: 1e7", "logarithm of the density in g/cm^3; for 1e+06 write 6"),
        ("min: 6, max: 7", "min: 1e-8, max: 10", "for 1e-08 g/cm^3 write -8"),
        ("max: 8.5", "max: 1d9", "line 3: grid.log_T.max: 1e+09 is outside"),
        ("max: 8.5", "max: 8,5", "line 3: grid.log_T: stray '5'"),
        ("max: 8.5", "max: .nan", "'.nan' is not a number"),
        ("max: 8.5", "max: true", "'true' is not a number"),
        ("max: 8.5", "max:8.5", "followed by a colon and a space"),
        ("max: 8.5, ", "", "'max' is missing"),
        (", points_per_decade: 4", "", "line 3: grid.log_T: the resolution is missing"),
        ("decade: 4", "decade: 4, points: 5", "only one of points_per_decade and points"),
        ("decade: 4", "decade: 0", "must be above 0"),
        ("decade: 4", "decade: 1e300", "limit of 100000 points"),
        ("decade: 4", "decade: 20000", "limit of 10000 points a decade"),
        ("points: 3", "points: 1", "at least 2 points"),
        ("points: 3", "points: 2.5", "whole number"),
        ("points: 3", "points: 5000", "limit of 1001 points"),
        ("points: 3", "tolerance: 5", "a tolerance is a relative error"),
        ("    c12:", "    016:", "did you mean 'o16'"),
        ("max: 1,", "max: 50,", "if that is a percentage, write 0.5"),
        ("{min: 0, max: 1, points: 3}", "[0, 0.5, 0.2]", "must increase, but 0.2 follows 0.5"),
        ("{min: 0, max: 1, points: 3}", "[0.5]", "belongs under 'fixed'"),
        ("points: 3}", "points: 3", "on line 6"),
        ("    c12", "\tc12", "line 6: the indentation mixes tabs and spaces"),
        ("o16\n", "o16\nphysics: {preset: pc2020}", "line 8: physics.preset: expected one of pc2022"),
        ("o16\n", "o16\nphysics: {stabilise: true}", "did you mean 'stabilize'"),
        ("o16\n", "o16\nphysics: {pairs: maybe}", "physics.pairs: expected true or false"),
        ("o16\n", "o16\nphysics: {gamma_melt: -1}", "line 8: physics.gamma_melt: gamma_melt must be"),
        ("o16\n", "o16\noutput: table.csv", "ends in .nc, .h5 or .hdf5"),
        ("o16\n", 'o16\noutput: "a\\table.nc"', "a backslash"),
        ("o16\n", "o16\n---\ngrid: 1", "line 8: cannot read the YAML"),
        ("o16", "!!python/name:os.getcwd x", "has no meaning in a config"),
        ("o16", "o\x0116", "line 7: control character U+0001"),
    ],
)
def test_mistakes_are_named(old, new, message):
    with pytest.raises(ConfigError, match=re.escape(message)):
        parse_config(SMALL.replace(old, new))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing\n", "the config is empty"),
        ("- 1\n- 2", "expected 'key: value' pairs"),
        (b"\x89HDF\r\n\x1a\n" + bytes(300_000), "it is an HDF5 file"),
        (GRID + "composition: {c12: 0.5, o16: 0.4999}", "must sum to 1, but c12 0.5 + o16 0.4999 = 0.9999"),
        (GRID + "composition: {c12: 0.5, C-12: 0.5}", "'c12' is repeated"),
        (GRID + "composition: {axes: {h1: 0, he4: 0, c12: 0, o16: 0}}", "limit of 3"),
        (re.sub(r"decade: \d+", "decade: 10000", SMALL).replace("points: 3", "points: 5"), "limit of 1e+09"),
        (SMALL + "#" * 300_000, "limit of 256 KiB"),
        ("grid: " + "[" * 5000, "limit of 8 levels"),
        ("a: &a 1\nb: [" + "*a, " * 51 + "]", "limit of 50 YAML aliases"),
        ("0: &0 [1]\n" + "".join(f"{n + 1}: &{n + 1} [*{n}, *{n}]\n" for n in range(24)), "limit of 20000 values"),
        ("grid: &a {<<: *a}", "refers to the value that holds it"),
    ],
    ids=range(12),
)
def test_documents_that_are_refused(text, message):
    with pytest.raises(ConfigError, match=re.escape(message)):
        parse_config(text)


def test_a_missing_example_points_to_init(tmp_path):
    with pytest.raises(ConfigError, match="eostab init white_dwarf"):
        load_config(tmp_path / "white_dwarf.yaml")


def test_the_tightest_tolerance_holds_wherever_it_stands():
    text = SMALL.replace("points_per_decade: 10", "tolerance: 1e-5").replace(", points: 3", "")
    config = parse_config(text + "tolerance: {energy: 1e-7, cv: 1e-3}")
    assert config.tolerance == {"pressure": 1e-5, "energy": 1e-7, "cv": 1e-3}
    assert [axis.points for axis in config.axes.values()] == [None, None, 11]


@given(st.lists(st.tuples(st.integers(0, len(SMALL)), st.text("{}[]:,&*!?|>'\"-#\n\t 09e.%", max_size=3)), max_size=4))
def test_slips_of_the_hand_raise_nothing_but_config_errors(edits):
    text = SMALL
    for place, typed in edits:
        text = text[:place] + typed + text[place + 1 :]
    with contextlib.suppress(ConfigError):
        config = parse_config(text)
        assert parse_config(config.as_yaml()) == config
