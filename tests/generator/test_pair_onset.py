"""Pairs set in most steeply where there are few electrons, as among free neutrons."""

import numpy as np

import eostab


def test_derivatives_by_composition_hold_where_pairs_appear_among_neutrons(tmp_path):
    grid = {
        "log_rho": {"min": -4, "max": -3, "points_per_decade": 20},
        "log_T": {"min": 8.2, "max": 8.6, "points_per_decade": 20},
    }
    config = {"grid": grid, "composition": {"species": ["neut", "h1"]}, "interpolation": "biquintic"}
    table = eostab.open_table(eostab.build_table(config, tmp_path / "table.nc", jobs=1))
    random = np.random.default_rng(0)
    rho, T, protons = (10 ** random.uniform(*span, 3000) for span in ((-4, -3), (8.2, 8.6), (-5, -2)))
    found, exact = (eos.evaluate(rho, T, {"neut": 1 - protons, "h1": protons}) for eos in (table, eostab.Model()))
    # The accuracy that species tables promise. The derivative passes through zero, so an ideal gas's is added to it.
    scale = abs(exact.de_dX["h1"]) + exact.de_dX["neut"]
    assert np.max(abs(found.de_dX["h1"] - exact.de_dX["h1"]) / scale) < 1e-5
