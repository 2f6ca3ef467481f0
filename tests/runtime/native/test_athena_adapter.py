"""The adapter for Athena++, among our stand-ins for its host, against Model."""

import re
from pathlib import Path

import numpy as np
import pytest
from building import build
from support import ROOT
from toolchain import STRICT, configure, execute, make, tool

import eostab
from eostab.composition.names import elements

MODEL = eostab.Model("eostab2026")
# Unequal, so that two species in each other's places would show.
MIXTURE, COMPOSITION = {"c12": 0.3, "o16": 0.7}, "c12=0.3, o16=0.7"
RHO_MIN, T_MIN = 1e4, 1e4  # of the white-dwarf table
# That table follows Model to 1e-6 in P and e, and to 1e-4 in derivatives. A wrong unit or mixture is far larger.
VALUES, DERIVATIVES = 1e-5, 1e-4
# The fast sound speed rounds rho and P by up to 0.1% each. Neither Gamma_1 nor the cold P/rho is steeper than linear.
ROUNDED = 2e-3
# Athena++'s default, for its default gamma of 2: the root of 1024 times the least normal float.
DEFAULT_FLOOR = 2.0**-58


@pytest.fixture(scope="module")
def harness(builds, tmp_path_factory):
    folder = tmp_path_factory.mktemp("athena")
    compiler = {"CMAKE_CXX_COMPILER": tool("c++"), "CMAKE_CXX_FLAGS": f"{STRICT} -Wshadow -Wconversion"}
    configure(Path(__file__).parent / "athena", folder, CMAKE_PREFIX_PATH=builds.installed(), **compiler)
    make(folder)
    return folder


class Athena:
    """Runs the driver. A keyword is one of `host`, or else a key of <eostab>, which None leaves out."""

    def __init__(self, folder, **settings):
        self.folder, self.settings = folder, settings

    def run(self, calls, status=0, program="plain", **changes):
        host = {"threads": 1, "rho_unit": 1, "egas_unit": 1, "gamma": 2, "efloor": DEFAULT_FLOOR}
        numbers = [changes.pop(name, default) for name, default in host.items()]
        words = [word for pair in (self.settings | changes).items() if pair[1] is not None for word in pair]
        lines = "".join(f"{name} {float(rho)!r} {float(given)!r}\n" for name, rho, given in calls)
        done = execute([self.folder / program, *numbers, *words], input=lines, status=status)
        self.messages = done.stderr
        return np.array([line.split() for line in done.stdout.splitlines()], dtype=float)

    def all_three(self, rho, egas, P, **changes):
        """P from the energy per volume, and that energy and the squared sound speed from P."""
        inputs = {"pressure": egas, "energy": P, "sound": P}
        calls = [(name, *point) for name, given in inputs.items() for point in np.broadcast(rho, given)]
        return self.run(calls, **changes).reshape(3, -1)

    def error(self, *calls, **changes):
        self.run(calls, status=1, **changes)
        assert self.messages.count("### FATAL ERROR in eostab\n") == 1
        return self.messages


@pytest.fixture
def athena(harness, shipped_table):
    return Athena(harness, table=shipped_table("white_dwarf"), composition=COMPOSITION)


@pytest.fixture
def on_small_table(harness, small_tables):
    """For tests that start the driver many times. Its table opens at once."""
    return Athena(harness, table=small_tables["one_axis"], composition=COMPOSITION)


def states(rho, T, mixture=MIXTURE, model=MODEL):
    """rho, the energy per volume, P and the squared sound speed."""
    state = model.evaluate(rho, T, mixture)
    return state.rho, state.rho * state.energy, state.pressure, state.sound_speed**2


def sample(count, T_min=1e5):
    random = np.random.default_rng(11)
    return 10 ** random.uniform(5, 8.9, count), 10 ** random.uniform(np.log10(T_min), 9.9, count)


@pytest.mark.parametrize(("choice", "tolerance"), [("exact", DERIVATIVES), ("fast", ROUNDED), (None, ROUNDED)])
def test_the_three_functions_follow_model(athena, choice, tolerance):
    rho, egas, P, sound = states(*sample(300, T_min=1e7))
    got = athena.all_three(rho, egas, P, sound_speed=choice)
    np.testing.assert_allclose(got[:2], [P, egas], rtol=VALUES)
    np.testing.assert_allclose(got[2], sound, rtol=tolerance)
    assert "Warning" not in athena.messages


def test_pressure_and_energy_undo_each_other_in_liquid_and_crystal(athena):
    rho, T = sample(300, T_min=1e6)
    _, egas, _, _ = states(rho, T)
    P = athena.run(("pressure", *point) for point in zip(rho, egas, strict=True))[:, 0]
    again = athena.run(("energy", *point) for point in zip(rho, P, strict=True))[:, 0]
    # Each of two inversions is good to 1e-12. Beside the melting line two states may share a pressure, and they
    # differ by a latent heat, which is under 1e-3 of the energy.
    near_melting = abs(np.log(T / MODEL.melting_temperature(rho, MIXTURE))) < 0.3
    assert (abs(again / egas - 1) < np.where(near_melting, 1e-3, 1e-10)).all()


@pytest.mark.parametrize("program", ["plain", "unusual"])
def test_code_units(athena, program):
    rho, egas, P, sound = states(*sample(20, T_min=1e8))
    got = athena.all_three(rho / 1e6, egas / 1e23, P / 1e23, rho_unit=1e6, egas_unit=1e23, program=program)
    np.testing.assert_allclose(got[:2], [P / 1e23, egas / 1e23], rtol=VALUES)
    np.testing.assert_allclose(got[2], sound / 1e17, rtol=ROUNDED)


def test_a_species_table(athena, shipped_table):
    mixture = {"neut": 0.05, "h1": 0.15, "he4": 0.3, "ni56": 0.5}
    rho, egas, P, sound = states(*sample(20, T_min=1e9), mixture, eostab.Model(preset="extended"))
    line = "Ni56 = 0.5, he4: 0.3 prot 0.05,h1=1e-1, neut=.05\r"
    got = athena.all_three(rho, egas, P, table=shipped_table("supernova"), composition=line)
    np.testing.assert_allclose(got[:2], [P, egas], rtol=VALUES)
    np.testing.assert_allclose(got[2], sound, rtol=ROUNDED)


def test_the_interpolation_is_the_one_asked_for(on_small_table, small_tables):
    rho, egas, _, _ = states(3e6, 4e8)
    results = set()
    for order in ("bicubic", "biquintic"):
        table = eostab.open_table(small_tables["one_axis"], order)
        P = on_small_table.run([("pressure", rho, egas)], interpolation=order.title()).item()
        assert P == pytest.approx(table.invert(MIXTURE, rho=rho, energy=egas / rho).pressure, rel=1e-11)
        results.add(P)
    assert max(results) / min(results) > 1 + 1e-9


@pytest.mark.parametrize("name", ["one_axis", "species"])
def test_neither_order_nor_threads_change_a_bit(on_small_table, small_tables, name):
    # More states than the memos have slots. Each density comes with values near and far, and below the cold curve.
    rho, egas, P, _ = states(*sample(400))
    calls = [
        (function, density, value * factor)
        for function, values in (("pressure", egas), ("energy", P), ("sound", P))
        for density, value in zip(rho, values, strict=True)
        for factor in (1, 1 + 1e-15, 1, 0.999, 0.99, 0.9, 0.5, 1.1)
    ]
    table = small_tables[name]
    in_order = on_small_table.run(calls, table=table)
    order = np.random.default_rng(12).permutation(len(calls))
    shuffled = on_small_table.run([calls[i] for i in order], table=table, threads=4)
    assert (in_order > 0).all()
    assert (shuffled == in_order[order]).all()


@pytest.mark.parametrize("share", [0.999, 0.5, 1e-30])
def test_below_the_cold_curve_all_three_give_the_cold_state(athena, share):
    rho, egas, P, sound = states(np.geomspace(1.1e5, 9e9, 30), T_MIN)
    got = athena.all_three(rho, share * egas, share * P)
    np.testing.assert_allclose(got[:2], [P, egas], rtol=VALUES)
    np.testing.assert_allclose(got[2], sound, rtol=ROUNDED)
    assert athena.messages.count("### Warning") == 1
    assert "is too cold: the table begins at T = 10000 K" in athena.messages
    assert "60 states were floored as too cold, and 0 as too thin" in athena.messages
    assert athena.messages.count("and the physics: {preset: ") == 1


def test_a_negative_energy_gives_the_cold_pressure(athena):
    rho, egas, P, _ = states(1e7, T_MIN)
    assert athena.run([("pressure", rho, -egas), ("pressure", rho, 0)]) == pytest.approx(float(P), rel=VALUES)


def test_thin_matter_keeps_the_edges_energy_per_gram_and_sound_speed(athena):
    rho, egas, P, sound = states(RHO_MIN, 1e8)
    dilution = np.array([0.9, 0.1, 1e-12])
    got = athena.all_three(rho * dilution, egas * dilution, P * dilution)
    np.testing.assert_allclose(got[:2], [P * dilution, egas * dilution], rtol=VALUES)
    np.testing.assert_allclose(got[2], sound, rtol=ROUNDED)
    assert athena.messages.count("### Warning") == 1
    assert "is too thin: the table begins at rho = 10000 g/cm^3" in athena.messages


def test_rounding_past_an_edge_does_not_spoil_the_sound_speed(on_small_table):
    # The table ends at 1e9 g/cm^3, which rounds to 1.0003e9. Gamma_1 there is 0.8% above the 4/3 of a trial state.
    rho, _, P, sound = states(1e9, 1e8)
    assert on_small_table.run([("sound", rho, P)]).item() == pytest.approx(sound, rel=ROUNDED)


@pytest.mark.parametrize("program", ["plain", "unusual"])
def test_a_trial_state_has_a_sensible_gamma_and_never_stops_the_run(on_small_table, program):
    trials = np.array([(-1e5, -1e20), (-1e5, 1e20), (1e5, -1e20), (1e12, 1e30), (1e5, 1e35)])
    calls = [("sound", *trial) for trial in [*trials, (0, 1e20), (1e5, 0), (0, 0)]]
    squares = on_small_table.run(calls, program=program)[:, 0]
    gamma1 = squares[: len(trials)] * trials[:, 0] / trials[:, 1]
    assert ((gamma1 > 1.3) & (gamma1 < 1.7)).all()
    assert np.isfinite(squares).all()
    assert "Warning" not in on_small_table.messages


@pytest.mark.parametrize("program", ["plain", "unusual"])
@pytest.mark.parametrize(
    ("call", "words"),
    [
        (
            ("pressure", 1e7, 1e28),
            "rho = 1e+07 g/cm^3, energy density = 1e+28 erg/cm^3 is too hot: the table ends at T = 1e+10 K",
        ),
        (("energy", 1e7, 1e28), "rho = 1e+07 g/cm^3, P = 1e+28 dyn/cm^2 is too hot"),
        (("pressure", 2e9, 1e27), "is too dense: the table ends at rho = 1e+09 g/cm^3"),
        (("energy", 2e9, 1), "is too dense"),
        (("pressure", 1, 1e28), "is too hot"),
        (("pressure", 1e7, np.nan), "an input is NaN"),
        (("pressure", 1e7, -np.inf), "an input is NaN or infinite"),
        (("energy", np.nan, 1e24), "an input is NaN"),
        (("energy", 0, 0), "not positive"),
        (("pressure", -1e7, 1e24), "not positive"),
    ],
)
def test_a_real_state_that_the_table_cannot_serve_stops_the_run(on_small_table, call, words, program):
    # Athena++ asks for a face's sound speed first. That must not hide the fault, and four threads report it once.
    message = on_small_table.error(("sound", *call[1:]), call, program=program, threads=4)
    assert words in message
    assert ("MPI_Abort" in message) == (program == "unusual")


def test_an_unstable_state_stops_the_run(on_small_table, small_tables):
    assert MODEL.evaluate(10, 1e3, {"fe56": 1}).pressure < 0
    message = on_small_table.error(("pressure", 10, -1e20), table=small_tables["unstable"], composition=None)
    assert "is unstable" in message
    assert "stabilize: true" in message


def test_a_table_of_one_composition_needs_none(on_small_table, tmp_path):
    grid = "grid: {log_rho: {min: 6, max: 7, points: 11}, log_T: {min: 8, max: 9, points: 11}}\n"
    table = build(
        grid + "composition: {he4: 1}\nphysics: {preset: eostab2026}\ninterpolation: biquintic",
        tmp_path / "with space.nc",
    )
    rho, egas, P, _ = states(3e6, 3e8, {"he4": 1})
    for composition in (None, "", "he4=1"):
        got = on_small_table.run([("pressure", rho, egas)], table=table, composition=composition)
        assert got.item() == pytest.approx(P, rel=VALUES)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"table": None}, "needs a block <eostab> with the line: table = PATH"),
        ({"table": "no_such_%s.nc"}, "no_such_%s.nc"),
        ({"table": __file__}, Path(__file__).name),
        ({"interpolaton": "bicubic"}, "has no key 'interpolaton'"),
        ({"interpolation": "linear"}, "interpolation must be bicubic or biquintic, not 'linear'"),
        ({"sound_speed": "true"}, "sound_speed must be fast or exact, not 'true'"),
        ({"composition": None}, "composition: it is missing"),
        ({"composition": "c12=0.5"}, "sum to 1"),
        ({"composition": "c12=0.5, o16=0.505"}, "in 'c12=0.5, o16=0.505'"),
        ({"composition": "c12=0.5, fe56=0.5"}, "'fe56' is not a species of the table"),
        ({"composition": "0.5, 0.5"}, "The table has c12, o16."),
        ({"composition": "c12=0.5, C12=0.5"}, "c12 is given twice"),
        ({"composition": "c12=1, o16"}, "o16 needs a number from 0 to 1, not ''"),
        ({"composition": "c12=1/2, o16=1/2"}, "not '1/2'"),
        ({"composition": "c12=50, o16=50"}, "not '50'"),
        ({"composition": "c12=-0.001, o16=1"}, "not '-0.001'"),
        ({"composition": "c12=nan, o16=1"}, "not 'nan'"),
        ({"rho_unit": 0}, "eos_rho_unit must be a positive number"),
        ({"egas_unit": -1}, "eos_egas_unit must be a positive number"),
    ],
)
def test_bad_settings_stop_the_run(on_small_table, changes, words):
    assert words in on_small_table.error(**changes)


def test_a_composition_off_the_axes_is_refused_with_their_ranges(on_small_table, small_tables):
    message = on_small_table.error(table=small_tables["three_axes"], composition="c12=0.405, ne22=0.02, o16=0.575")
    assert "c12 (0.1 to 0.4)" in message
    assert "ne22 (0.02)" in message


def test_only_the_default_energy_floor_is_lifted(on_small_table):
    def floor(**host):
        return on_small_table.run([("efloor", 0, 0)], threads=2, **host)

    assert (floor() == -np.inf).all()
    assert (floor(gamma=1.4, efloor=f"{DEFAULT_FLOOR / 0.4:.6g}") == -np.inf).all()
    for chosen in (1e10, 1e-30, 0, -5):
        assert (floor(efloor=chosen) == chosen).all()


def test_the_adapter_spells_the_elements_as_python_does():
    source = (ROOT / "eostab/runtime/native/adapters/athena/eostab.cpp").read_text()
    symbols = re.search(r"symbols\((.*?)\);", source, re.DOTALL)[1].replace('"', "").split()
    assert dict(enumerate(symbols, 1)) == {element.number: element.symbol.lower() for element in elements().values()}
