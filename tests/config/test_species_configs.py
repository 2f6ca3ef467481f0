"""The keys of a species table, and those that thin a cube."""

import re
import warnings

import pytest
import xarray as xr
from building import SMALL
from periodictable import elements
from support import ROOT

from eostab import ConfigError
from eostab.config.shipped import shipped_configs
from eostab.config.table_config import parse_config

GRID = SMALL[: SMALL.index("composition")]
APROX13 = "he4 c12 o16 ne20 mg24 si28 s32 ar36 ca40 ti44 cr48 fe52 ni56"


@pytest.mark.parametrize(
    ("composition", "names"),
    [
        ("{species: [O-16, neutron, 4He, prot, H1]}", "o16 neut he4 prot h1"),
        ("\n  species: he4, c12 o16", "he4 c12 o16"),
        ("{species: fe56}", "fe56"),
        ("{species: aprox13}", APROX13),
        ("APROX13", APROX13),
        ("approx13.net", APROX13),
        ("{species: [aprox13, ne22, c12]}", f"{APROX13} ne22"),
        ("{species: [ni56, aprox13]}", f"ni56 {APROX13.removesuffix(' ni56')}"),
    ],
)
def test_forms_of_a_species_list(composition, names):
    config = parse_config(f"{GRID}composition: {composition}")
    assert config.composition.listed == tuple(names.split())
    assert list(config.axes) == ["log_rho", "log_T"]
    assert parse_config(config.as_yaml()) == config


def test_mesas_spelling_keeps_its_released_order_with_a_warning_that_names_mesas_order():
    with pytest.warns(UserWarning, match="write mesa_approx21"):
        released = parse_config(f"{GRID}composition: approx21.net").composition.listed
    with warnings.catch_warnings(action="error"):
        assert parse_config(f"{GRID}composition: aprox21.net").composition.listed == released
        mesa = parse_config(f"{GRID}composition: MESA-approx21.net").composition.listed
    assert released[:3] == ("h1", "he3", "he4")
    assert mesa[:6] == ("neut", "h1", "prot", "he3", "he4", "c12")
    assert [name for name in mesa if name not in ("neut", "prot")] == list(released[:-2])


def test_neutrons_and_a_second_name_of_hydrogen_have_no_surface():
    composition = parse_config(f"{GRID}composition: {{species: [prot, neut, he3, h1, he4]}}").composition
    assert [nuclide.name for nuclide in composition.nuclides] == ["prot", "he3", "he4"]


@pytest.mark.parametrize(("name", "count"), [("supernova", 21), ("elements", 31)])
def test_the_shipped_species_configs(name, count):
    config = parse_config(shipped_configs()[name])
    assert [(axis.min, axis.max, axis.points) for axis in config.axes.values()] == [(-10, 11, 421), (3, 11, 161)]
    assert (config.physics.preset, config.physics.stabilize, config.interpolation) == ("eostab2026", True, "biquintic")
    assert (len(config.composition.listed), config.output) == (count, f"tables/{name}.nc")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("composition: {species: []}", "at least one charged species"),
        ("composition: {species: [neut]}", "at least one charged species"),
        ("composition:\n  species:", "composition.species: the value is missing"),
        (
            "composition:\n  species:\n  - c12\n  - C-12",
            "line 7: composition.species: c12 is repeated; it first appears on line 6",
        ),
        ("composition: {species: [c12, xx12]}", "there is no element 'Xx'"),
        ("composition: {species: aprox20}", "there is no network 'aprox20'; the networks are aprox13"),
        ("composition: {species: {c12: 0.5, o16: 0.5}}", "names without mass fractions"),
        ("composition: {species: [c12], balance: o16}", "'balance' cannot go with 'species'"),
        ("composition: {specie: [c12]}", "did you mean 'species'"),
        ("composition: [c12, o16]", "for any mixture {species: [c12, o16]}"),
        ("composition: {aprox21: 1}", "write 'species: aprox21'"),
        ("composition: c12\nspecies: [c12]", "it belongs under 'composition'"),
        ("composition: {neut: 0.1, he4: 0.9}", "free neutrons need a species table"),
        ("composition: {axes: {he4: [0, 1]}, balance: neut}", "under 'species'"),
        ("composition: {h1: 0.5, prot: 0.5}", "prot and h1 are the same nuclide"),
        ("composition: {axes: {he4: [0, 1], c12: [0, 1]}, balance: ni56}", "composition: {species: [he4, c12, ni56]}"),
        ("composition: aprox13\nphysics: {melting: unmatched}", "line 5: physics: a species table cannot have"),
        ("composition: aprox13\ncube: {species: [fe56]}", "cube.species: fe56 is not one of the table's species"),
        ("composition: aprox21\ncube: {species: [neut]}", "neutrons alone"),
        ("composition: c12\ncube: {species: [c12]}", "only a species table"),
        ("composition: c12\ncube: {quantities: [presure]}", "did you mean 'pressure'"),
        ("composition: c12\ncube: {quantities: []}", "the list is empty"),
        ("composition: c12\ncube: {every: 0}", "must be 1 or more"),
        ("composition: c12\ncube: {every: 1.5}", "whole number"),
        ("composition: c12\ncube: {points_per_decade: -1}", "must be above 0"),
        ("composition: c12\ncube: {every: 2, points_per_decade: 1}", "give only one"),
    ],
)
def test_mistakes_are_named(text, message):
    with pytest.raises(ConfigError, match=re.escape(message)):
        parse_config(GRID + text)


def test_the_limit_on_species():
    names = [f"{element.symbol}{mass}" for element in elements if element.number for mass in element.isotopes]
    assert len(parse_config(f"{GRID}composition: {{species: {names[:1000]}}}").composition.listed) == 1000
    with pytest.raises(ConfigError, match="1001 species are more than the limit of 1000"):
        parse_config(f"{GRID}composition: {{species: {names[:1001]}}}")


@pytest.mark.parametrize(
    ("cube", "log_rho", "temperatures"),
    [
        ("{every: 5}", [6, 6.5, 7], 3),
        ("{every: 4}", [6, 6.4, 6.8, 7], 4),
        ("{every: 1000}", [6, 7], 2),
        ("{points_per_decade: 2}", [6, 6.5, 7], 6),
        ("{points_per_decade: 5}", [6, 6.2, 6.4, 6.6, 6.8, 7], 11),
    ],
)
def test_a_thinned_cube_keeps_both_ends_and_gains_no_nodes(cube, log_rho, temperatures):
    config = parse_config(f"{SMALL}cube: {cube}")
    axes = config.cube_axes()
    assert (axes["log_rho"].nodes().tolist(), axes["log_T"].points, axes["x_c12"].points) == (log_rho, temperatures, 3)
    assert config.axes == parse_config(SMALL).axes
    assert parse_config(config.as_yaml()) == config


def test_a_config_without_new_keys_is_stored_with_the_keys_of_release_1_0():
    released = xr.load_dataset(ROOT / "tests" / "formats" / "version_1.nc").config
    assert parse_config(released).as_yaml().split() == released.split()
