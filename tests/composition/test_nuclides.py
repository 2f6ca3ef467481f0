"""Which nuclides exist, and their masses."""

import pytest

from eostab import InputError
from eostab.composition.mixture import Mixture
from eostab.composition.nuclides import counterpart, parse_species


@pytest.mark.parametrize(
    ("name", "nuclide"),
    [
        # Observed, or in MESA's networks.
        *[("mg19", (12, 19)), ("ni48", (28, 48)), ("te104", (52, 104)), ("y75", (39, 75)), ("zr78", (40, 78))],
        # Where MESA's list of isotopes comes nearest to the bounds.
        *[("ca30", (20, 30)), ("f37", (9, 37)), ("ne41", (10, 41)), ("al51", (13, 51)), ("cn262", (112, 262))],
        *[("proton-nse", (1, 1)), ("P_nse", (1, 1)), ("al26-2", (13, 26))],
    ],
)
def test_the_nuclides_of_real_networks(name, nuclide):
    assert parse_species(name).nuclide == nuclide


@pytest.mark.parametrize("name", ["c2", "c120", "he2", "he40", "h11", "o6", "o61", "fe26", "ni28", "si82", "ne2"])
def test_a_typo_is_no_nuclide(name):
    with pytest.raises(InputError, match="impossible isotope"):
        parse_species(name)


def test_another_name_of_a_nuclide_stands_in_only_where_its_own_is_absent():
    held = ("he4", "h1", "prot", "al26")
    assert [counterpart(name, held) for name in ("prot", "p_nse", "al26-1", "h2")] == ["prot", "h1", "al26", "h2"]


@pytest.mark.parametrize(
    ("name", "mass", "error"),
    [
        # The Atomic Mass Evaluation of 2020.
        *[("neut", 1.00866492, 1e-8), ("prot", 1.00782503, 1e-8), ("he4", 4.00260325, 1e-8), ("c12", 12, 0)],
        *[("fe56", 55.934936, 1e-7), ("ni56", 55.942128, 1e-7)],
        # periodictable lacks these. The liquid drop has no shells or pairing, which are worth up to 5 MeV.
        *[("mg19", 19.0342, 3e-4), ("ni48", 48.0195, 1e-4), ("te104", 103.9467, 5e-5)],
    ],
)
def test_atomic_masses(name, mass, error):
    species = parse_species(name)
    assert species.mass == species.mass_number
    assert species.with_atomic_mass().mass == pytest.approx(mass, rel=error, abs=0)


def test_a_mixture_counts_particles_by_their_true_masses():
    neutron, hydrogen = (parse_species(name).with_atomic_mass() for name in ("neut", "h1"))
    mixture = Mixture({neutron: 0.25, hydrogen: 0.75})
    assert mixture.ye == pytest.approx(0.75 / 1.007825, rel=1e-7)
    assert mixture.abar == pytest.approx(1 / (0.25 / 1.008665 + 0.75 / 1.007825), rel=1e-7)
    assert [A for _, A, _ in mixture.batches()] == pytest.approx([1.007825], rel=1e-7)
