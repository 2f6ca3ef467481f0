from dataclasses import replace

import numpy as np
import pytest

from eostab import InputError, Model, State, Table, open_table
from eostab.checking.accuracy import measure_errors
from eostab.checking.consistency import measure_consistency, measure_round_trips
from eostab.checking.region import Region
from eostab.checking.relative_errors import ionised, relative_error
from eostab.storage.reader import read_runtime


class Distorted:
    """Stands in for a table or a model, with one output multiplied by `factor(state)`."""

    def __init__(self, inner, name, factor):
        self._inner, self._name, self._factor = inner, name, factor

    def __getattr__(self, name):
        return getattr(self._inner, name)

    def evaluate(self, *point):
        state = self._inner.evaluate(*point)
        known = {self._name: getattr(state, self._name) * self._factor(state)}
        return State(known, lambda name: getattr(state, name))


@pytest.fixture
def table(small_table):
    return open_table(small_table("carbon_oxygen"), out_of_range="nan")


def random_points(table):
    region = Region(table)
    return region, region.points(region.draw(1000, np.random.default_rng(0)))


def test_errors_have_their_stated_scales():
    values = {
        "rho": 2.0,
        "pressure": 6.0,
        "energy": -1.0,
        "entropy": 1.0,
        "cv": 4.0,
        "chi_rho": 1e-3,
        "deta_drho": 4e-6,
    }
    exact, found = State(dict(values)), State({name: value + 1 for name, value in values.items()})
    for name, scale in {"pressure": 6, "energy": 4, "entropy": 5, "cv": 4, "chi_rho": 1e-3, "deta_drho": 4e-6}.items():
        assert relative_error(name, found, exact) == pytest.approx(1 / scale)
    errors = relative_error("cv", State({"cv": np.array([np.nan, np.nan, 0])}), State({"cv": np.array([1, np.nan, 0])}))
    assert errors.tolist() == [np.inf, 0, 0]


def test_the_ionised_domain_of_carbon():
    rho, T = np.array([1, 1, 4419, 4421]), np.array([3.59e7, 3.61e7, 1e4, 1e4])
    assert ionised(rho, T, {"c12": 1}).tolist() == [False, True, False, True]


def test_percentiles_of_a_known_error(table):
    distorted = Distorted(table, "cv", lambda state: 1 + (np.log10(state.rho) - 5) / 3)
    found = measure_errors(distorted, Model(), samples=2000, quantities=["cv"]).trusted["cv"]
    assert (found.median, found.p99, found.largest) == pytest.approx((0.5, 1, 1), abs=0.03)
    assert found.where["rho"] == pytest.approx(1e8, rel=0.02)


def test_the_search_climbs_a_narrow_peak(table):
    def peak(state):
        return 1 + 0.1 * np.exp(-((np.log10(state.rho) - 6.3) ** 2 + (np.log10(state.T) - 7.7) ** 2) / 0.05**2)

    found = measure_errors(Distorted(table, "pressure", peak), Model(), samples=500, quantities=["pressure"])
    assert found.trusted["pressure"].largest == pytest.approx(0.1, rel=0.02)
    assert found.trusted["pressure"].p99 < 0.01


def test_the_seed_fixes_the_result(table):
    first, again, other = (
        measure_errors(table, Model(), samples=200, seed=seed, quantities=["cv"]) for seed in (1, 1, 2)
    )
    assert first == again != other


def test_each_axis_is_probed_alone(small_table):
    """A wrong slope in T is no error on the nodes of T, where F and so P are still right."""
    data = read_runtime(small_table("carbon_oxygen"))
    thermal = data.thermal.copy()
    thermal[..., 1] *= 2
    table = Table(replace(data, thermal=thermal))
    largest = {
        axis: measure_errors(table, Model(), samples=300, axis=axis, quantities=["pressure"])
        .trusted["pressure"]
        .largest
        for axis in ("log_rho", "log_T", "x_c12")
    }
    assert largest["log_T"] > 1e-3
    assert max(largest["log_rho"], largest["x_c12"]) < 2e-6
    with pytest.raises(InputError, match="no axis 'x_h1'"):
        measure_errors(table, Model(), axis="x_h1")


def test_points_outside_the_ionised_domain_count_apart(small_table):
    found = measure_errors(open_table(small_table("helium")), Model(), samples=1000, quantities=["pressure"])
    assert found.trusted_points + found.other_points == 1000
    inside, outside = found.trusted["pressure"].where, found.other["pressure"].where
    assert inside["T"] > 4e6 or inside["rho"] > 260
    assert outside["T"] < 4e6 and outside["rho"] < 260


@pytest.mark.parametrize(
    ("output", "identities"),
    [
        ("pressure", {"free_energy", "first_law", "maxwell", "derivatives"}),
        ("energy", {"first_law", "derivatives"}),
        ("cv", {"derivatives"}),
        ("gamma3", set()),
    ],
)
def test_differencing_exposes_an_inconsistent_output(table, output, identities):
    residuals = measure_consistency(Distorted(table, output, lambda _: 1 + 1e-5), *random_points(table))
    assert {name for name, found in residuals.items() if found.largest > 1e-7} == identities


def test_round_trips_expose_an_inversion_that_misses(table):
    _, points = random_points(table)
    assert max(trip.error.largest for trip in measure_round_trips(table, points).values()) < 1e-12
    trips = measure_round_trips(Distorted(table, "pressure", lambda _: 1 + 1e-6), points)
    assert trips["T,pressure"].error.median == pytest.approx(1e-6, rel=0.01)
    assert trips["rho,pressure"].unsolved > 0 == trips["rho,energy"].unsolved
