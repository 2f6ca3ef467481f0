"""What `stabilize` promises between the nodes of a biquintic table."""

import numpy as np
import pytest
from sampling import axis, build_at_20_a_decade, random_points

import eostab
from eostab import Flag
from eostab.checking.relative_errors import relative_error
from eostab.config.table_config import config_from_mapping
from eostab.generator.grid import make_grid


def check_stability(path):
    table = eostab.open_table(path, "biquintic")
    rho, T, composition = random_points(table, 400_000)
    state = table.evaluate(rho, T, composition)
    assert (np.array([state.pressure, state.cv, state.dP_drho, state.sound_speed]) > 0).all()
    assert not (state.flags & (Flag.UNSTABLE | Flag.NEGATIVE_LATENT_HEAT)).any()
    assert (state.flags & Flag.STABILIZED).any()

    # The melting line has one dimension fewer, so a tenth of the points cover it more densely.
    rho, _, composition = random_points(table, 40_000)
    T_melt = np.clip(table.melting_temperature(rho, composition), 1.01 * table.T_range[0], 0.99 * table.T_range[1])
    across = table.evaluate(rho, T_melt * np.array([[1 - 1e-12], [1 + 1e-12]]), composition)
    melts = across.solid_fraction[0] > across.solid_fraction[1]
    assert melts.mean() > 0.2
    assert (across.energy[1] > across.energy[0])[melts].all()


def test_the_shipped_table(shipped_table):
    check_stability(shipped_table("stabilized"))


@pytest.mark.parametrize(
    ("log_rho", "log_T", "composition"),
    [
        ((-7, 11), (3, 7), {"h1": 1}),
        ((-9, 6), (3, 7), {"ni56": 1}),
        ((-1, 4), (3, 6.5), {"h1": 0.35, "ni56": 0.65}),
        ((0, 4), (3, 5.5), axis("he4", "c12")),
        ((1, 4), (3, 5.5), axis("h1", "c12")),
        ((4, 5), (5.5, 7), axis("c12", "fe56")),
        ((2.5, 4), (4, 6), {"axes": {"he4": [0, 0.5], "c12": [0, 0.5]}, "balance": "o16"}),
        ((1, 10), (4, 7), {"axes": {"h1": [0, 0.5, 1]}, "balance": "he4"}),
    ],
    ids=str,
)
def test_hard_compositions(tmp_path, log_rho, log_T, composition):
    check_stability(build_at_20_a_decade(tmp_path / "stable.nc", log_rho, log_T, composition, stabilize=True))


@pytest.mark.parametrize(
    ("log_rho", "log_T", "composition"),
    [
        ((1, 1.5), (4.5, 6), {"axes": {"h1": [0, 0.003]}, "balance": "fe56"}),
        ((0, 1.5), (4.5, 6), {"axes": {"o16": [0, 0.1]}, "balance": "fe56"}),
        ((7, 8), (5, 6.5), {"axes": {"h1": [0, 0.5]}, "balance": "he4"}),
    ],
    ids=str,
)
def test_hard_compositions_whose_melting_coupling_rises(tmp_path, log_rho, log_T, composition):
    physics = {"preset": "eostab2026", "stabilize": True}
    check_stability(build_at_20_a_decade(tmp_path / "stable.nc", log_rho, log_T, composition, **physics))


@pytest.mark.parametrize(("log_rho", "heavy", "preset"), [(2, "fe56", "extended"), (9, "he4", "eostab2026")])
def test_an_axis_of_hydrogen_that_may_be_unstable_gives_a_warning(log_rho, heavy, preset):
    grid = {"log_rho": {"min": log_rho, "max": log_rho + 1, "points": 3}, "log_T": {"min": 5, "max": 6, "points": 3}}
    config = {"grid": grid, "composition": axis("h1", heavy), "physics": {"preset": preset, "stabilize": True}}
    with pytest.warns(UserWarning, match="is not assured for hydrogen"):
        make_grid(config_from_mapping(config))


def test_a_changed_node_flags_every_composition_that_it_enters(tmp_path):
    """Its entropy reaches two cells along the axis, and can swamp the tiny chi_T of a cold crystal."""
    path = build_at_20_a_decade(tmp_path / "stable.nc", (6.5, 7), (3, 4), axis("o16", "fe56"), stabilize=True)
    table = eostab.open_table(path, "biquintic")
    points = random_points(table, 5000)
    found, exact = table.evaluate(*points), eostab.Model(stabilize=True).evaluate(*points)
    assert 0.05 < (found.flags == 0).mean() < 0.95
    assert relative_error("chi_T", found, exact)[found.flags == 0].max() < 3e-3
