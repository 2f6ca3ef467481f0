"""Compiled programs, and small tables for them."""

from functools import partial

import pytest
from building import build
from once import made_once, shared_folder
from toolchain import Builds

GRID = "grid: {log_rho: {min: %s, max: 9, points: %d}, log_T: {min: %s, max: 10, points: %d}}\n"
CONFIGS = {
    "one_axis": GRID % (4, 21, 5, 21) + "composition: {axes: {c12: {min: 0, max: 1, points: 5}}, balance: o16}",
    "unstable": GRID % (-6, 31, 3, 22) + "composition: {fe56: 1}",
    "three_axes": GRID
    % (6, 5, 6, 6)
    + "composition: {axes: {he4: [0, 0.1], c12: [0.1, 0.2, 0.4], ne20: [0, 0.1, 0.2, 0.3]}, fixed: {ne22: 0.02}, "
    "balance: o16}",
    "tiny": "grid: {log_rho: {min: 6, max: 7, points: 3}, log_T: {min: 6, max: 7, points: 3}}\n"
    "composition: {axes: {c12: [0.2, 0.8]}, balance: o16}",
    "species": GRID % (0, 28, 4, 25) + "composition: {species: [neut, h1, he4, c12, o16, ni56, prot]}\n"
    "physics: {stabilize: true}",
    "ideal": "grid: {log_rho: {min: -5, max: -3, points: 11}, log_T: {min: 6.5, max: 7.5, points: 11}}\n"
    "composition: {species: [h1, he4, c12, ni56]}\nphysics: {interactions: false, radiation: false}",
    "tiny_species": "grid: {log_rho: {min: 6, max: 7, points: 3}, log_T: {min: 6, max: 7, points: 3}}\n"
    "composition: {species: [neut, c12, o16]}",
}


@pytest.fixture(scope="session")
def builds(tmp_path_factory):
    return Builds(tmp_path_factory)


@pytest.fixture(scope="session")
def small_tables(tmp_path_factory):
    folder = shared_folder(tmp_path_factory, "small_for_programs")
    return {name: made_once(folder / f"{name}.nc", partial(build, text)) for name, text in CONFIGS.items()}
