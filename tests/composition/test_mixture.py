"""Mixture's sums against fractions worked out by hand."""

import numpy as np
import pytest

from eostab.composition.mixture import AverageMixture, Mixture
from eostab.composition.nuclides import parse_species

# For each nucleon: 0.1 neutrons, 0.2 protons, 0.1 + 0.05 helium nuclei and 0.01 of neon.
FRACTIONS = {"neut": 0.1, "h1": 0.15, "prot": 0.05, "he3": 0.3, "he4": 0.2, "ne20": 0.2, "fe56": 0.0}
MIXTURE = Mixture({parse_species(name): X for name, X in FRACTIONS.items()})


def test_neutrons_count_in_abar_and_zbar_but_in_no_mean_over_ions():
    assert (MIXTURE.ye, MIXTURE.abar, MIXTURE.zbar) == pytest.approx((0.6, 1 / 0.46, 0.6 / 0.46))
    means = (MIXTURE.mean_charge, MIXTURE.mean_square_charge, MIXTURE.mean_mass_number)
    assert means == pytest.approx(np.array([0.6, 1.8, 0.9]) / 0.36)


def test_names_of_one_nuclide_are_pooled_and_isotopes_only_by_charge():
    assert [species.name for species in MIXTURE.x] == ["h1", "he3", "he4", "ne20"]
    assert MIXTURE.by_charge == pytest.approx({1: 0.2 / 0.36, 2: 0.15 / 0.36, 10: 0.01 / 0.36})
    pairs = MIXTURE.sum_over_pairs(lambda Z_i, x_i, Z_j, x_j: x_i * x_j * (Z_j - Z_i))
    assert pairs == pytest.approx((0.2 * 0.15 + 0.2 * 0.01 * 9 + 0.15 * 0.01 * 8) / 0.36**2)


@pytest.mark.parametrize("size", [1, 4, 5, 100])
def test_batches_of_any_size_give_the_same_mean(size):
    names, rare = ["h1", "he4", "c12", "o16", "ne20"], np.array([0.0, 0.5])
    mixture = Mixture({parse_species(name): (1 - rare) / 5 for name in names} | {parse_species("fe56"): rare})
    points = np.arange(3.0)[:, None]
    mean_A = sum(weigh(A + points) for _, A, weigh in mixture.batches(2, size))
    np.testing.assert_allclose(
        mean_A, 1 / ((1 - rare) / 5 * (1 + 1 / 4 + 1 / 12 + 1 / 16 + 1 / 20) + rare / 56) + points
    )


def test_an_average_ion_below_charge_one_is_partly_neutral():
    mixture = AverageMixture(2.0, np.array([0.5, 1.5]))
    np.testing.assert_allclose([mixture.ions_per_nucleon, mixture.mean_charge], [[0.25, 0.5], [1, 1.5]])
    assert mixture.select(1).ye == 0.75
