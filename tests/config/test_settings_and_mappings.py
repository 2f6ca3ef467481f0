"""Configs changed by `--set`, and configs given as Python objects."""

import contextlib
import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from building import SMALL
from hypothesis import given
from hypothesis import strategies as st

from eostab import ConfigError
from eostab.config.shipped import shipped_configs
from eostab.config.table_config import config_from_mapping, parse_config

GRID = SMALL[: SMALL.index("composition")]
ALIASED = "grid: {log_rho: &axis {min: 6, max: 7, points: 3}, log_T: *axis}\ncomposition: c12\n"
TWO_AXES = GRID + "composition: {axes: {c12: [0, 0.5], he4: [0, 0.1]}, balance: o16}"


@pytest.mark.parametrize(
    ("text", "settings", "edited"),
    [
        (SMALL, ["grid.log_T.max=9"], SMALL.replace("8.5", "9")),
        (SMALL, [" Grid.log-t.MAX = 1d1 ", "grid.log_T.max=9"], SMALL.replace("8.5", "9")),
        (SMALL, ["grid.log_T.points=5"], SMALL.replace("points_per_decade: 4", "points: 5")),
        (SMALL, ["composition.axes.C-12.tolerance=1e-3"], SMALL.replace("points: 3", "tolerance: 1e-3")),
        (SMALL, ["grid.log_rho.min=8", "grid.log_rho.max=9"], SMALL.replace("6, max: 7", "8, max: 9")),
        (SMALL, ["physics.stabilize=true"], SMALL + "physics: {stabilize: true}"),
        (SMALL, ["physics.melting=none"], SMALL + "physics: {melting: none}"),
        (SMALL, ["composition.species=he4,c12"], GRID + "composition: {species: [he4, c12]}"),
        (SMALL, ["composition={c12: 0.3, o16: 0.7}"], GRID + "composition: {c12: 0.3, o16: 0.7}"),
        (SMALL, ["output=run #1: a=b.nc"], SMALL + "output: 'run #1: a=b.nc'"),
        (SMALL + "physics: pc2010", ["physics.pairs=no"], SMALL + "physics: {preset: pc2010, pairs: no}"),
        (SMALL + "tolerance: 1e-3", ["tolerance.energy=0.1"], SMALL + "tolerance: {pressure: 1e-3, energy: 0.1}"),
        (SMALL + "cube: {points_per_decade: 1}", ["cube.every=2"], SMALL + "cube: {every: 2}"),
        (SMALL + "cube: {every: 2}", ["cube=null"], SMALL),
        (TWO_AXES, ["composition.axes.c12=[0, 0.4]"], TWO_AXES.replace("0.5", "0.4")),
        (ALIASED, ["grid.log_T.max=8"], ALIASED.replace("*axis", "{min: 6, max: 8, points: 3}")),
        (
            ALIASED.replace("*axis", "{<<: *axis, max: 8}"),
            ["grid.log_T.points_per_decade=4"],
            ALIASED.replace("*axis", "{min: 6, max: 8, points: 9}"),
        ),
    ],
    ids=range(17),
)
def test_a_setting_does_what_an_edit_would(text, settings, edited):
    assert parse_config(text, settings=settings).as_yaml() == parse_config(edited).as_yaml()


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("stabilize", "expected KEY=VALUE"),
        ("grid..min=1", "expected KEY=VALUE"),
        ("physics.preset=", "the value is missing"),
        ("stabilize=true", "unknown key 'stabilize'; it belongs under 'physics'"),
        ("physics.stabilise=true", "physics: unknown key 'stabilise'; did you mean 'stabilize'"),
        ("physics={preset: pc2020}", "physics.preset: expected one of"),
        ("grid.log_rho.min=8", "a.yaml, line 2: grid.log_rho: the range is reversed"),
        ("grid.log_rho.min.x=8", "grid.log_rho.min has no keys under it"),
        ("composition.species=[he4", "the value, line 1: cannot read the YAML"),
        ("tolerence=null", "the config has no key 'tolerence' to remove"),
    ],
)
def test_an_error_names_the_setting_that_caused_it(setting, message):
    with pytest.raises(ConfigError, match="^" + re.escape(f"--set {setting}: {message}")):
        parse_config(SMALL, "a.yaml", ["interpolation=biquintic", setting, "output=a.nc"])


def test_a_mistake_of_the_file_is_not_blamed_on_a_setting():
    with pytest.raises(ConfigError, match=r"^a\.yaml, line 7: composition\.balance"):
        parse_config(SMALL.replace("o16", "xx16"), "a.yaml", ["output=a.nc"])


_KEYS = st.sampled_from(["grid", "log_T", "points", "composition", "axes", "c12", "species", "physics", "cube", "<<"])


@given(st.lists(st.tuples(st.lists(_KEYS, max_size=4), st.text("{}[]:,&*'1 c2", max_size=6)), max_size=3))
def test_odd_settings_raise_nothing_but_config_errors(settings):
    with contextlib.suppress(ConfigError):
        config = parse_config(SMALL, settings=[f"{'.'.join(keys)}={value}" for keys, value in settings])
        assert parse_config(config.as_yaml()) == config


@pytest.mark.parametrize("name", shipped_configs())
def test_a_mapping_means_what_its_yaml_does(name):
    text = shipped_configs()[name]
    assert config_from_mapping(yaml.safe_load(text)) == parse_config(text)


def test_a_mapping_may_hold_numpys_values():
    mapping = {
        "output": Path("tables/a.nc"),
        "grid": {
            "log_rho": {"min": np.int64(6), "max": np.array(7.0), "points_per_decade": np.uint8(10)},
            "log_T": {"min": np.log10(1e6), "max": np.float32(8.5), "points_per_decade": 4, "points": None},
        },
        "composition": {"axes": {np.str_("c12"): np.float32([0, 0.1]), "he4": (0, 0.5)}, "balance": "o16"},
        "physics": {"pairs": np.False_},
        "cube": {"quantities": {"cv": 0}.keys()},
        "tolerance": None,
    }
    text = "composition: {axes: {c12: [0, 0.1], he4: [0, 0.5]}, balance: o16}\nphysics: {pairs: false}\n"
    assert config_from_mapping(mapping) == parse_config(f"{GRID}{text}cube: {{quantities: cv}}\noutput: tables/a.nc")


def holding_itself():
    mapping = {}
    mapping["species"] = mapping
    return mapping


@pytest.mark.parametrize(
    ("composition", "message"),
    [
        ({"c12": np.nan}, "config: composition.c12: 'nan' is not a"),
        ({"c12": 0.5, "C12": 0.5}, "config: composition: 'c12' is repeated"),
        ({"species": {"c12", "o16"}}, "config: composition.species: the order matters"),
        ({"axes": {"c12": np.zeros(10**6)}}, "limit of 20000 values"),
        (holding_itself(), "limit of 8 levels"),
    ],
)
def test_a_mistake_in_a_mapping_names_its_key(composition, message):
    with pytest.raises(ConfigError, match=re.escape(message)):
        config_from_mapping(yaml.safe_load(GRID) | {"composition": composition})
