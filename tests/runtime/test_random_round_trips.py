"""Every pair, with and without a guess, in tables that nobody has tuned the inversion for."""

import numpy as np
import pytest
from round_trips import hard_states, round_trip_error

from eostab import Flag, build_table, open_table
from eostab.definitions.codes import PAIRS

NUCLIDES = ["h1", "he4", "c12", "o16", "si28", "fe56", "ni56"]


def table_of(folder, log_rho, log_T, per_decade, composition, **physics):
    spans = {"log_rho": log_rho, "log_T": log_T}
    config = {
        "grid": {
            name: {"min": low, "max": high, "points_per_decade": per_decade} for name, (low, high) in spans.items()
        },
        "composition": composition,
        "physics": physics,
        "interpolation": "biquintic",
        "cube": {"points_per_decade": 1},
    }
    build_table(config, output=folder / "table.nc", jobs=1, progress=False)
    return open_table(folder / "table.nc", out_of_range="nan")


def values_at(table, rho, T, composition):
    state = table.evaluate(rho, T, composition)
    return state.to_dict(["rho", "T", "pressure", "energy", "entropy", "enthalpy", "cv", "flags"])


def assert_stable_states_come_back(table, values, composition):
    stable = values["flags"] & Flag.UNSTABLE == 0
    values = {name: column[stable] for name, column in values.items()}
    composition = {name: np.broadcast_to(x, stable.shape)[stable] for name, x in composition.items()}
    # Where s passes through zero it is only as good as its slopes allow: c_V in ln T, and this in ln rho.
    slope = table.evaluate(values["rho"], values["T"], composition).dP_dT / values["rho"]
    values = values | {"cv": np.abs(values["cv"]) + np.abs(slope)}
    for pair in PAIRS:
        for guess in (None, values["T" if "rho" in pair else "rho"]):
            state = table.invert(composition, **{name: values[name] for name in pair}, guess=guess)
            assert round_trip_error(state, values, pair).max() < 1e-12, pair
            assert not (state.flags & Flag.UNSTABLE).any(), pair


# The last three have h falling with T in only some mixtures, two turns of s in one cell, and a band of negative c_V.
@pytest.mark.parametrize("seed", [6, 10, 43, 50, 53])
def test_a_random_config(tmp_path, seed):
    random = np.random.default_rng(seed)

    def one_of(*choices):
        return choices[random.integers(len(choices))]

    species = random.choice(NUCLIDES, random.integers(2, 4), replace=False).tolist()
    least_rho, least_T = random.uniform(-6, 6), random.uniform(3, 6)
    composition = {"species": species}
    if random.random() >= 0.7:
        composition = {"axes": {species[0]: {"min": 0, "max": one_of(1, 0.1), "points": 4}}, "balance": species[1]}
    table = table_of(
        tmp_path,
        log_rho=(least_rho, min(11, least_rho + random.uniform(2, 9))),
        log_T=(least_T, least_T + random.uniform(1.5, 4.5)),
        per_decade=one_of(4, 6, 10),
        composition=composition,
        stabilize=one_of(True, True, False),
        preset=one_of("eostab2026", "extended", "pc2022"),
        melting_width=one_of(0, 0, 0.02, 0.3),
    )
    assert_stable_states_come_back(table, *hard_states(table, 700))


def test_a_trace_of_hydrogen_in_an_iron_crystal(tmp_path):
    """The hydrogen's anharmonic term is 1e5 times the rest until `stabilize` fades it out. Its rounding must go too."""
    table = table_of(tmp_path, (0, 4), (3.4, 5.5), 10, {"species": ["h1", "fe56"]}, stabilize=True)
    random, composition = np.random.default_rng(0), {"h1": 0.01, "fe56": 0.99}
    rho, T = 10 ** random.uniform(0, 4, 500), 3e3 * 10 ** random.uniform(0, 2, 500)
    assert_stable_states_come_back(table, values_at(table, rho, T, composition), composition)


def test_the_jump_that_a_melting_band_leaves_in_an_axis_table(tmp_path):
    """It is the table's error in F at T_m, and so may have either sign."""
    axis = {"axes": {"c12": {"min": 0, "max": 1, "points": 4}}, "balance": "o16"}
    table = table_of(tmp_path, (0, 4), (3.5, 6.5), 5, axis, stabilize=True, melting_width=0.05)
    random = np.random.default_rng(0)
    carbon, rho, share = random.random(400), 10 ** random.uniform(0, 4, 400), random.random(400)
    composition = {"c12": carbon, "o16": 1 - carbon}
    T = table.melting_temperature(rho, composition)
    solid, liquid = (values_at(table, rho, side, composition) for side in (T, T * (1 + 4e-14)))
    mixed = {name: solid[name] + share * (liquid[name] - solid[name]) for name in solid if name != "flags"}
    assert_stable_states_come_back(table, mixed | {"flags": solid["flags"]}, composition)


def test_a_spinodal_inside_one_cell_gives_the_stable_side(tmp_path):
    """Without `stabilize`, P has a maximum on a cool isotherm of iron. Just below it are two roots."""
    table = table_of(tmp_path, (-3, 1), (5, 6), 4, {"species": ["fe56"]})
    rho, T = np.geomspace(1e-3, 10, 2001), np.geomspace(2e5, 8e5, 20)
    lines = table.evaluate(rho[:, None], T, {"fe56": 1})
    top = (lines.dP_drho < 0).argmax(axis=0)
    assert (top > 10).all()
    pressure = lines.pressure[top - 10, np.arange(len(T))]
    assert (table.invert({"fe56": 1}, T=T, pressure=pressure).dP_drho > 0).all()


def test_a_guess_in_the_liquid_still_gives_a_denser_crystal(tmp_path):
    """Without `stabilize`, s jumps up as this mixture freezes, and so repeats a wide range of the liquid's values."""
    table = table_of(tmp_path, (0, 3), (5, 5.5), 10, {"species": ["he4", "o16", "fe56"]})
    composition, T = {"he4": 0.14, "o16": 0.76, "fe56": 0.1}, 1.65e5
    crystal = table.evaluate(np.geomspace(350, 700, 10), T, composition)
    rho = np.geomspace(1, 200, 200)
    liquid = np.interp(-crystal.entropy, -table.evaluate(rho, T, composition).entropy, rho)
    assert crystal.solid_fraction.all()
    assert liquid.max() < 200
    state = table.invert(composition, T=T, entropy=crystal.entropy, guess=liquid)
    np.testing.assert_allclose(state.rho, crystal.rho, rtol=1e-10)
