"""Tables against the 80-digit reference data and, densely, against Model."""

from types import SimpleNamespace

import numpy as np
import pytest
from sampling import TARGETS, axis, build_at_20_a_decade, largest_errors, random_points
from support import column, composition_columns, reference_rows

import eostab
from eostab import Flag
from eostab.checking.relative_errors import relative_error
from eostab.config.measured import MEASURED
from eostab.state import QUANTITIES


def assert_on_target(errors, between_nodes=False):
    for order, found in errors.items():
        slack = 10 if between_nodes and order == "biquintic" else 1
        limits = {name: slack * TARGETS[order][name not in ("pressure", "energy")] for name in found}
        assert not {name: error for name, error in found.items() if not error < limits[name]}, order


@pytest.mark.parametrize("order", TARGETS)
@pytest.mark.parametrize(("data", "config"), [("carbon_oxygen", "white_dwarf"), ("hydrogen_helium", "hydrogen_helium")])
def test_reference_data(shipped_table, data, config, order):
    rows = reference_rows(data)
    exact = SimpleNamespace(**{name: column(rows, name) for name in ("rho", "T", "eta", "coupling", *MEASURED)})
    table = eostab.open_table(shipped_table(config, "pc2022"), order)
    state = table.evaluate(exact.rho, exact.T, composition_columns(rows))
    assert_on_target({order: {name: relative_error(name, state, exact).max() for name in MEASURED}})
    assert (state.solid_fraction == (column(rows, "phase") == "solid")).all()
    np.testing.assert_allclose(state.coupling, exact.coupling, rtol=1e-12)
    assert relative_error("eta", state, exact).max() < TARGETS[order][0] * 10


@pytest.mark.parametrize("on_nodes", [True, False])
@pytest.mark.parametrize("config", ["white_dwarf", "hydrogen_helium", "carbon_oxygen_neon"])
def test_shipped_tables_at_random_points(shipped_table, config, on_nodes):
    assert_on_target(largest_errors(shipped_table(config), eostab.Model("eostab2026"), 30_000, on_nodes), not on_nodes)


@pytest.mark.parametrize(
    ("log_rho", "log_T", "composition"),
    [
        ((7, 10), (9.7, 10.7), {"fe56": 1}),  # degenerate electrons give way to pairs
        ((-12, -9), (7.5, 9.5), {"h1": 1}),  # the thinnest gas with pairs
        ((5, 8), (3, 7), {"fe56": 1}),  # the crystal at the edge of ionisation
        ((11, 15), (3, 6), {"o16": 1}),  # the coldest crystal
        ((2, 3), (5, 7), axis("h1", "he4")),  # the largest corrections to linear mixing
    ],
)
def test_the_hardest_corners(tmp_path, log_rho, log_T, composition):
    path = build_at_20_a_decade(tmp_path / "corner.nc", log_rho, log_T, composition)
    assert_on_target(largest_errors(path, eostab.Model(), 15_000), "axes" in composition)


@pytest.mark.parametrize(
    "physics",
    [
        {"preset": "pc2010", "lattice": "fcc", "melting": "unmatched", "gamma_melt": 200},
        {"pairs": False, "radiation": False, "liquid_fit": "dewitt_slattery"},
    ],
    ids=str,
)
def test_every_quantity_follows_the_configs_physics(tmp_path, physics):
    path = build_at_20_a_decade(tmp_path / "t.nc", (5, 7), (5, 9.5), {"c12": 0.6, "ne22": 0.4}, **physics)
    names = [name for name in QUANTITIES if name != "flags"]
    errors = largest_errors(path, eostab.Model(**physics), 10_000, quantities=names)["biquintic"]
    assert errors["free_energy"] < 1e-7
    assert max(errors.values()) < 3e-4


@pytest.mark.parametrize("composition", [{"c12": 1}, {"species": ["c12"]}], ids=["axis", "species"])
def test_every_quantity_holds_among_pairs(tmp_path, composition):
    """There η is −mc²/kT to 15 digits, so its slope in density cannot come from its values."""
    path = build_at_20_a_decade(tmp_path / "pairs.nc", (-9.2, -8.6), (8, 9.5), composition)
    rho, T, _ = random_points(eostab.open_table(path), 1000)
    exact = eostab.Model().evaluate(rho, T, {"c12": 1})
    for order in TARGETS:
        found = eostab.open_table(path, order).evaluate(rho, T, {"c12": 1})
        for name in ("deta_drho", "dP_drho", "de_drho", "cp", "lepton_density", "electron_pressure", "gas_pressure"):
            np.testing.assert_allclose(getattr(found, name), getattr(exact, name), rtol=0.01, err_msg=name)


def test_a_lookup_carries_the_flags_of_the_physics(tmp_path):
    table = eostab.open_table(build_at_20_a_decade(tmp_path / "he.nc", (-1, 11), (3, 8), {"he4": 1}), "biquintic")
    points = random_points(table, 30_000)
    found, exact = table.evaluate(*points).flags, eostab.Model().evaluate(*points).flags
    assert Flag(int(np.bitwise_or.reduce(exact))).bit_count() >= 7
    assert not (exact & ~found).any()
    assert (found != exact).mean() < 0.06  # a flag spreads to the far side of its cell
