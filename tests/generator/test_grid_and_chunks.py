"""Where the nodes lie, and how they are shared among chunks."""

from math import log

import numpy as np
import pytest
from building import SMALL, SMALL_SPECIES
from hypothesis import given
from hypothesis import strategies as st
from support import column, reference_rows

from eostab.config.axes import Axis
from eostab.config.shipped import shipped_configs
from eostab.config.table_config import parse_config
from eostab.generator import chunks
from eostab.generator.builder import Plan
from eostab.generator.execution.pool import worker_count
from eostab.generator.grid import make_grid


@given(st.integers(-1000, 1000), st.integers(1, 200), st.sampled_from([1, 2, 5, 10, 25]))
def test_nodes_are_their_decimal_values(first, cells, step):
    expected = [float(f"{first + step * index}e-2") for index in range(cells + 1)]
    axis = Axis(expected[0], expected[-1], cells + 1)
    assert axis.nodes().tolist() == expected
    assert axis.points_at(100 / step) == cells + 1


def test_a_range_that_the_step_does_not_divide_keeps_its_ends_and_gets_no_coarser():
    nodes = parse_config(SMALL.replace("max: 7", "max: 6.33")).log_rho.nodes()
    assert nodes.tolist() == [6, 6.0825, 6.165, 6.2475, 6.33]


def test_constant_electron_fraction_gives_the_densities_of_the_cube():
    grid = make_grid(
        parse_config(SMALL.replace("  balance", "  fixed: {he4: 0.07}\n  balance").replace("1, p", ".9, p"))
    )
    np.testing.assert_allclose(np.exp(grid.ln_rho_ye), np.logspace(6, 7, 11) / 2, rtol=1e-14)


def test_every_composition_covers_every_density():
    grid = make_grid(parse_config(SMALL.replace("c12", "h1")))
    assert grid.ln_rho_ye[0] == log(5e5)
    np.testing.assert_allclose(np.diff(grid.ln_rho_ye), log(10) / 10, rtol=1e-12)
    assert grid.ln_rho_ye[-2] < log(1e7) <= grid.ln_rho_ye[-1]


@pytest.mark.parametrize(
    ("pairs", "twelfths"), [(True, [93, 96, 97, 98, 99, 100, 101, 102]), (False, [93, 96, 99, 102])]
)
def test_temperatures_are_refined_where_pairs_appear(pairs, twelfths):
    grid = make_grid(parse_config(SMALL + f"physics: {{pairs: {pairs}}}"))
    np.testing.assert_allclose(grid.ln_T[7:] / log(10) * 12, twelfths, rtol=1e-14)


@pytest.mark.parametrize(
    ("composition", "least_log_rho", "parts"),
    [("c12", 6, [1, 3, 3, 3, 3, 3]), ("{species: c12}", 6, [1, 15, 15, 9, 5, 3]), ("c12", -20, [5, 5, 5, 5, 5, 3])],
)
def test_the_onset_of_pairs_is_cut_finer_for_species_and_for_the_thinnest_gas(composition, least_log_rho, parts):
    axes = f"log_rho: {{min: {least_log_rho}, max: 7, points: 2}}, log_T: {{min: 7.65, max: 9.45, points: 7}}"
    grid = make_grid(parse_config(f"grid: {{{axes}}}\ncomposition: {composition}"))
    np.testing.assert_allclose(0.3 * log(10) / np.diff(grid.ln_T), np.repeat(parts, parts))


@pytest.mark.parametrize(("name", "reference"), [("white_dwarf", "carbon_oxygen"), ("hydrogen_helium",) * 2])
def test_shipped_configs_cover_the_reference_states(name, reference):
    grid, rows = make_grid(parse_config(shipped_configs()[name])), reference_rows(reference)
    for nodes, values in ((grid.rho, column(rows, "rho")), (grid.T, column(rows, "T"))):
        assert nodes[0] <= values.min() and values.max() <= nodes[-1]


@pytest.mark.parametrize("points", [7, 100, 20_000])
@pytest.mark.parametrize("text", [SMALL, SMALL_SPECIES], ids=["axes", "species"])
def test_chunks_fill_each_array_once_and_stay_small(text, points, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_POINTS", points)
    monkeypatch.setattr(chunks, "CHUNK_COMPOSITIONS", 2)
    monkeypatch.setattr(chunks, "CHUNK_NUCLIDES", 1)
    plan = Plan(parse_config(text))
    writes = {path: np.zeros(slot.shape, int) for path, slot in plan.skeleton.slots.items()}
    for chunk in plan.chunks:
        assert 0 < chunk.points <= points
        for path, box in chunk.regions().items():
            writes[path][box] += 1
    assert all((counts == 1).all() for counts in writes.values())


def test_the_refinement_for_pairs_has_no_upper_end():
    grid = make_grid(parse_config(SMALL.replace("min: 6, max: 8.5", "min: 10, max: 11")))
    np.testing.assert_allclose(grid.ln_T / log(10), np.linspace(10, 11, 13), rtol=1e-14)


@pytest.mark.parametrize(("species", "nodes"), [("he4", [0, 0.1, 0.2, 0.4, 0.6, 0.8, 0.9, 1]), ("c12", None)])
def test_unlike_charges_get_runtime_nodes_in_the_end_cells(species, nodes):
    grid = make_grid(parse_config(SMALL.replace("c12", species).replace("points: 3", "points: 6")))
    assert grid.config.composition.mass_fractions()[:, 0].tolist() == [0, 0.2, 0.4, 0.6, 0.8, 1]
    assert grid.runtime_fractions[:, 0].tolist() == (nodes or [0, 0.2, 0.4, 0.6, 0.8, 1])


def test_a_stabilized_axis_of_very_unlike_charges_takes_small_steps():
    text = SMALL.replace("c12", "h1").replace("o16", "c12")
    hydrogen = make_grid(parse_config(text + "physics: {stabilize: true}")).runtime_fractions[:, 0]
    carbon_ions = (1 - hydrogen) / 12
    means = (hydrogen + carbon_ions * 6 ** (5 / 3)) / (hydrogen + carbon_ions)
    steps = means[:-1] / means[1:]
    assert ((steps > 1) & (steps <= 1.1)).all()
    assert (steps[2:-2] > 1.08).all()  # the end cells are halved as well
    assert {0, 0.5, 1} < set(hydrogen)
    assert len(make_grid(parse_config(text)).runtime_fractions) == 3


def test_a_tiny_table_starts_no_workers():
    assert worker_count(64, len(Plan(parse_config(SMALL)).chunks)) == 1
    assert worker_count(64, 1000) == 64
