"""Compositions as mass fractions and as an average ion."""

import numpy as np
import pandas as pd
import pytest

from eostab import InputError
from eostab.composition.average_ion import read_average_ion
from eostab.composition.reading import mass_fractions, read_composition, read_electron_fraction
from eostab.composition.typed_fractions import parse_composition


def test_protons_and_hydrogen_stay_apart_and_the_sum_is_normalised():
    fractions = mass_fractions({"prot": 0.333333, "h1": 0.333333, "neut": [0.333333] * 2})
    assert [species.name for species in fractions] == ["prot", "h1", "neut"]
    np.testing.assert_allclose(list(fractions.values()), np.full((3, 2), 1 / 3), rtol=1e-14)


@pytest.mark.parametrize(
    ("composition", "message"),
    [
        ("neut", "no charged species"),
        ({"neut": [0.5, 1], "he4": [0.5, 0]}, r"neut\[1\] = 1.0: matter with no charged species"),
        ({"alpha": 0.5, "he4": 0.5}, "names he4 twice"),
        (pd.Series([0.5, 0.5], ["c12", "c12"]), "names c12 twice"),
        (pd.DataFrame([[0.5, 0.5]], columns=["c12", "c12"]), "names c12 twice"),
        (pd.Series([0.5, 0.5]), "0 is not a species"),
        ("carbon", "did you mean 'c12'"),
        *((empty, "must map species") for empty in ({}, None, [0.5, 0.5], np.ones(2), pd.DataFrame())),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_is_no_composition(composition, message):
    with pytest.raises(InputError, match=message):
        mass_fractions(composition)


def test_a_composition_is_read_only_once():
    given = read_composition({"X_He-4": 0.5, "12C": [0.5]})
    assert list(given) == ["he4", "c12"]
    assert read_composition(given) is given


def test_equilibrium_takes_the_electron_fraction_alone():
    assert read_electron_fraction({"Y_e": [0.47]}).tolist() == [0.47]
    with pytest.raises(InputError, match=r"Y_e alone.*has ye, abar"):
        read_electron_fraction({"ye": 0.5, "abar": 56})


@pytest.mark.parametrize(
    "means",
    [
        {"abar": [56, 14], "zbar": [28, 7]},
        {"ABAR": [56, 14], "Y_e": 0.5},
        pd.DataFrame({"Abar": [56, 14], "Zbar": [28, 7], "Ye": 0.5}),
    ],
)
def test_ways_to_give_an_average_ion(means):
    ion = read_average_ion(means)
    ion.check()
    assert (ion.abar.tolist(), ion.zbar.tolist(), ion.ye.tolist()) == ([56, 14], [28, 7], [0.5, 0.5])


def test_a_typed_average_ion_is_read_only_where_it_can_be_used():
    assert parse_composition(["Abar=13.7,Y_e=0.5"], means=True) == {"abar": 13.7, "ye": 0.5}
    with pytest.raises(InputError, match="abar cannot be used here"):
        parse_composition(["abar=13.7,ye=0.5"])
    with pytest.raises(InputError, match="abar with its value"):
        parse_composition(["abar"], means=True)


def test_species_are_no_average_ion():
    assert [read_average_ion(composition) for composition in (None, "c12", {"c12": 1})] == [None] * 3


@pytest.mark.parametrize(
    ("means", "message"),
    [
        ({"abar": 12}, "has only abar"),
        ({"zbar": 6, "ye": 0.5}, "has only zbar and ye"),
        ({"c12": 1, "ye": 0.5}, "both 'ye' and 'c12'"),
        ({"abar": 12, "Abar": 12, "zbar": 6}, "names abar twice"),
        ({"abar": 12, "zbar": 6, "ye": [0.5, 0.49]}, r"ye\[1\] = 0.49 disagrees with zbar/abar\[1\] = 0.5"),
        ({"abar": [12] * 2, "zbar": [6] * 3}, "do not broadcast"),
    ],
)
def test_a_malformed_average_ion(means, message):
    with pytest.raises(InputError, match=message):
        read_average_ion(means)


@pytest.mark.parametrize(("abar", "zbar"), [(np.nan, 6), (np.inf, 6), (0.5, 0.5), (12, 0), (6, 12), (12, np.nan)])
def test_values_are_refused_only_when_checked(abar, zbar):
    ion = read_average_ion({"abar": [12, abar], "zbar": [6, zbar]})
    with pytest.raises(InputError, match=r"bar\[1\] = "):
        ion.check()
