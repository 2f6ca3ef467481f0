"""The names that people and programs give to species."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eostab import InputError
from eostab.composition.networks import NETWORKS
from eostab.composition.nuclides import parse_species
from eostab.composition.spellings import may_be_species, read_species

UNAMBIGUOUS = {
    ("c12", 6, 12): "c12|C12|12C|C-12|c_12|carbon-12|Carbon 12|CARBON12|¹²C| c12 |c–12",
    ("he4", 2, 4): "helium-4|alpha|4He",
    ("al27", 13, 27): "aluminium-27|aluminum-27",
    ("s32", 16, 32): "sulphur-32|sulfur-32",
    ("neut", 0, 1): "neut|NEUT|neutron|nt1",
    ("prot", 1, 1): "prot|proton|pn1",
    ("h1", 1, 1): "h1|hydrogen-1",
    ("h2", 1, 2): "deut|deuterium",
    ("h3", 1, 3): "tritium",
}
MARKED = "X_He4|x(he4)|X(helium-4)|XHe4|X[He4]|x.he4|X_{He4}|$^{4}$He|he4_frac|mass fraction of He4|Xalpha|X_a"
SUSPECT = "flourine-18|heluim|ash|Fe-group|c99|X_c99|he44|X_foo|log_he4|logXc12|Y(c12)|Yhe4|c12+o16|metals"
OTHER = (
    "radius|mass|zone|time|logRho|ye|abar|eta|gamma1|T9|v2|x|z|x(cm)|x [km]|x_vel|x1v|n_e|solid_fraction|region|"
    "photons|luminosity|eps_nuc|cell mass|"
)


@pytest.mark.parametrize("nuclide", UNAMBIGUOUS, ids=lambda nuclide: nuclide[0])
def test_long_spellings_are_taken_everywhere(nuclide):
    for text in UNAMBIGUOUS[nuclide].split("|"):
        species = parse_species(text)
        assert (species.name, species.charge, species.mass_number) == nuclide
        assert read_species(text) == (species, "", False)


@pytest.mark.parametrize(
    ("text", "hint"),
    [("He", "'he4'"), ("copper", "'cu63'"), ("p", "'prot'"), ("n", "'neut'"), ("n1", "'neut'"), ("c99", "'c12'")],
)
def test_a_call_or_a_config_gets_a_hint_and_no_guess(text, hint):
    with pytest.raises(InputError, match=hint):
        parse_species(text)


@pytest.mark.parametrize("name", MARKED.split("|"))
def test_marks_of_a_mass_fraction(name):
    spelling = read_species(name)
    assert (spelling.species.name, spelling.ambiguous) == ("he4", False)


@pytest.mark.parametrize(
    ("name", "species"),
    [
        ("He", "he4"),
        ("X_He", "he4"),
        ("helium", "he4"),
        ("X_H", "h1"),
        ("X_N", "n14"),
        ("Fe", "fe56"),
        ("X_Ni", "ni58"),
    ],
)
def test_a_bare_element_is_its_commonest_isotope_and_says_so(name, species):
    spelling = read_species(name)
    assert (spelling.species.name, spelling.ambiguous) == (species, False)
    assert f"{species}, the commonest isotope" in spelling.note


def test_the_network_of_elements_lists_the_commonest_isotopes():
    for name in NETWORKS["elements"][1:]:
        assert read_species(f"X_{name.rstrip('0123456789').capitalize()}").species.name == name


def test_names_that_are_also_variables_are_ambiguous():
    assert all(read_species(name).ambiguous for name in [*"npdtshvuykPTC", "ne", "Ni", "cs", "Te", "xe", "P1"])
    assert [read_species(name).species.name for name in "npdtNP"] == ["neut", "prot", "h2", "h3", "n14", "p31"]


@pytest.mark.parametrize("name", SUSPECT.split("|"))
def test_what_may_be_a_species_is_not_passed_over(name):
    assert read_species(name) is None
    assert may_be_species(name)


@pytest.mark.parametrize("name", OTHER.split("|"))
def test_other_columns_are_left_alone(name):
    assert (read_species(name), may_be_species(name)) == (None, "")


@given(st.text("XxHhecCnNpP0124-_ ()[]{}^$é", max_size=8) | st.text(max_size=80))
def test_any_name_gets_one_answer(name):
    assert not (read_species(name) and may_be_species(name))
