"""Tables at 20 points a decade, and their largest errors against the physics at random points."""

import numpy as np
import yaml
from building import build
from round_trips import random_mixtures

import eostab
from eostab.checking.relative_errors import relative_error, trusted
from eostab.config.measured import MEASURED

# The promised errors in pressure and energy, and in the rest.
TARGETS = {"bicubic": (2e-5, 2e-2), "biquintic": (1e-7, 3e-4)}


def axis(species, balance):
    return {"axes": {species: {"min": 0, "max": 1, "points": 11}}, "balance": balance}


def build_at_20_a_decade(path, log_rho, log_T, composition, **physics):
    ranges = {"log_rho": log_rho, "log_T": log_T}
    grid = {name: {"min": low, "max": high, "points_per_decade": 20} for name, (low, high) in ranges.items()}
    # Lookups do not use the cube, which would take a third of the time.
    config = {"grid": grid, "composition": composition, "physics": physics, "cube": {"every": 1000}}
    return build(yaml.safe_dump(config), path)


def random_points(table, count, on_nodes=False, seed=0):
    """Even in log ρ, log T and each axis's mass fraction; with `on_nodes`, at the axis's nodes alone."""
    rng = np.random.default_rng(seed)
    rho, T = (np.exp(rng.uniform(*np.log(ends), count)) for ends in (table.rho_range, table.T_range))
    composition = random_mixtures(table.species, rng, count) if table.any_mixture else dict(table.fixed)
    for name, nodes in table.axes.items():
        composition[name] = rng.choice(nodes, count) if on_nodes else rng.uniform(nodes[0], nodes[-1], count)
    if table.balance:
        composition[table.balance] = 1 - sum(composition.values())
    return rho, T, composition


def largest_errors(path, model, count, on_nodes=False, quantities=MEASURED, keep=trusted):
    """{order: {quantity: error}} over the unflagged points of the ionised domain."""
    tables = {order: eostab.open_table(path, order) for order in TARGETS}
    points = random_points(tables["bicubic"], count, on_nodes)
    exact = model.evaluate(*points)
    kept = keep(exact, points[2])
    assert kept.sum() > count / 50
    states = {order: table.evaluate(*points) for order, table in tables.items()}
    return {
        order: {name: relative_error(name, state, exact)[kept].max() for name in quantities}
        for order, state in states.items()
    }
