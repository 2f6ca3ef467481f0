"""Each known trouble of the fits is flagged by its cause, and ordinary matter is not."""

import numpy as np
import pytest

from eostab import Flag, Model
from eostab.composition.nuclides import parse_species

CO = {"c12": 0.5, "o16": 0.5}


def test_a_states_mask_converts_to_names():
    assert Flag.UNSTABLE | Flag.PARTIAL_IONIZATION in Flag(Model().evaluate(1, 1e4, CO).flags)


def test_white_dwarf_matter_has_no_flags():
    assert not Model().evaluate(np.logspace(4, 10, 25)[:, None], np.logspace(4, 10, 25), CO).flags.any()


@pytest.mark.parametrize(
    ("flag", "options", "composition", "inside", "outside"),
    [
        (Flag.PARTIAL_IONIZATION, {}, {"c12": 1}, (420, 3.5e6), (440, 3.5e6)),
        (Flag.PARTIAL_IONIZATION, {}, {"c12": 1}, (420, 3.5e6), (420, 3.7e6)),
        (Flag.UNSTABLE, {}, {"c12": 1}, (1, 1e4), (1e3, 1e4)),
        (Flag.UNSTABLE, {"preset": "pc2010"}, {"he4": 1}, (1e10, 1e7), (1e10, 1e9)),
        (Flag.SCREENING_RANGE, {}, {"he4": 1}, (1, 1e5), (10, 1e5)),
        (Flag.SCREENING_RANGE, {}, {"cf252": 1}, (1e8, 1e10), (1e8, 1e12)),
        (Flag.SCREENING_RANGE, {"gamma_melt": 1000}, CO, (1e6, 1e6), (1e6, 2e6)),
        (Flag.QUANTUM_LIQUID, {"preset": "pc2000"}, CO, (1e9, 5e7), (1e9, 2e8)),
        (Flag.ION_EXCHANGE, {}, {"h1": 1}, (1e6, 1e6), (1e6, 1e7)),
        (Flag.LIGHT_ION_CRYSTAL, {}, {"he4": 1}, (1e5, 1e5), (1e5, 1e6)),
        (Flag.ANHARMONIC_RANGE, {}, {"he4": 0.1, "fe56": 0.9}, (1e6, 3e6), (1e6, 1e5)),
        (Flag.NEGATIVE_ENTROPY, {}, {"h1": 1}, (1e7, 3e5), (1e7, 1e8)),
        (Flag.NEGATIVE_LATENT_HEAT, {}, {"h1": 1}, (1e7, 3e5), (1e7, 1e6)),
        (Flag.NEGATIVE_LATENT_HEAT, {}, {"h1": 1}, (1e7, 2e5), (1e4, 2e4)),
        (Flag.NUCLEAR_DENSITY, {}, {"fe56": 1 - 1e-30, "neut": 1e-30}, (4.31e11, 1e9), (4.29e11, 1e9)),
        (Flag.NUCLEAR_DENSITY, {}, {"fe56": 0.9, "neut": 0.1}, (2.71e13, 1e9), (2.69e13, 1e9)),
        (Flag.UNTESTED_RANGE, {}, {"h1": 1}, (1e-12, 2e13), (1e-12, 1e13)),
    ],
)
def test_a_flag_is_set_inside_its_region_only(flag, options, composition, inside, outside):
    flags = Model(**options).evaluate(*np.transpose([inside, outside]), composition).flags
    assert [bool(mask & flag) for mask in flags] == [True, False]


@pytest.mark.parametrize("melting", ["continuous", "unmatched"])
@pytest.mark.parametrize("composition", [{"he4": 1}, {"he4": 0.8, "c12": 0.2}, {"h1": 1}])
def test_the_latent_heat_flag_follows_the_jump_in_energy(composition, melting):
    model, rho = Model(melting=melting), np.logspace(0, 11, 45)
    T = model.melting_temperature(rho, composition) * np.array([[1 - 1e-12], [1 + 1e-12]])
    state = model.evaluate(rho, T, composition)
    negative = state.energy[1] < state.energy[0]
    assert 0 < negative.sum() < rho.size
    assert ((state.flags & Flag.NEGATIVE_LATENT_HEAT > 0) == negative).all()


def test_half_ionised_helium_in_hydrogen_is_flagged():
    """By Saha's equation, 46% of the helium is bare here. Oxygen's electrons alone are 0.6% of the particles."""
    flags = Model().evaluate(2.6e-3, [1.35e5, 4.1e5], {"h1": 0.73, "he4": 0.25, "o16": 0.02}).flags
    assert flags.tolist() == [Flag.PARTIAL_IONIZATION, 0]


@pytest.mark.parametrize("composition", ["se80", {"se80": 0.5, "ru104": 0.3, "zn64": 0.189, "c12": 0.01, "he4": 0.001}])
def test_the_ashes_of_an_x_ray_burst_have_no_flags(composition):
    state = Model("eostab2026").evaluate(np.logspace(6, 10, 9)[:, None], [1e8, 3e8, 1e9], composition)
    assert (state.flags.any(), state.solid_fraction.min(), state.solid_fraction.max()) == (False, 0, 1)


@pytest.mark.parametrize(
    ("flag", "preset", "point", "minor", "major", "share"),
    [
        (Flag.ION_EXCHANGE, "pc2022", (1e7, 2e6), "h1", "c12", 1e-3),
        (Flag.LIGHT_ION_CRYSTAL, "pc2022", (1e6, 1e5), "he4", "c12", 0.1),
        (Flag.ANHARMONIC_RANGE, "extended", (1e9, 1e8), "he4", "fe56", 0.01),
        (Flag.ANHARMONIC_RANGE, "eostab2026", (1e9, 1e8), "he4", "fe56", 0.2),
        (Flag.PARTIAL_IONIZATION, "pc2022", (1e-3, 1e6), "o16", "h1", 0.02 / (8 - 0.07)),  # 8x = 0.01 (2 + 7x)
    ],
)
def test_a_species_raises_a_flag_from_its_stated_share_of_the_ions(flag, preset, point, minor, major, share):
    x = share * np.array([0.999, 1.001])
    mass = {minor: x * parse_species(minor).mass, major: (1 - x) * parse_species(major).mass}
    state = Model(preset).evaluate(*point, {name: part / sum(mass.values()) for name, part in mass.items()})
    assert list(state.flags & flag > 0) == [False, True]


@pytest.mark.parametrize(("correction", "limit"), [("none", 1), ("wigner_kirkwood", 3), ("bc2022", 30)])
def test_each_quantum_correction_is_flagged_from_its_documented_limit(correction, limit):
    model = Model(quantum_liquid=correction, melting="none")
    plasma_temperature = model.plasma_parameters(1e9, 1.0, "he4").Tp_over_T
    flags = model.evaluate(1e9, plasma_temperature / limit * np.array([0.999, 1.001]), "he4").flags
    assert list(flags & Flag.QUANTUM_LIQUID > 0) == [True, False]


@pytest.mark.parametrize(
    ("flag", "options", "composition", "coupling"),
    [
        (Flag.SCREENING_RANGE, {"melting": "none"}, "c12", 200),
        (Flag.ANHARMONIC_RANGE, {"preset": "extended", "gamma_melt": 10}, "c12", 80),
    ],
)
def test_flags_that_begin_at_a_coupling(flag, options, composition, coupling):
    model = Model(**options)
    T = model.plasma_parameters(1e6, 1.0, composition).coupling / coupling * np.array([0.999, 1.001])
    stronger_is_flagged = flag == Flag.SCREENING_RANGE
    assert list(model.evaluate(1e6, T, composition).flags & flag > 0) == [stronger_is_flagged, not stronger_is_flagged]


@pytest.mark.parametrize(("light", "heavy"), [("h1", CO), ("he4", {"ni56": 1.0})])
def test_no_trace_moves_a_crystals_heat_capacity_by_a_per_cent_without_a_flag(light, heavy):
    trace = np.logspace(-10, -2, 33)[:, None, None]
    X = {light: trace} | {name: share * (1 - trace) for name, share in heavy.items()}
    rho = np.logspace(4, 9, 6)[:, None]
    points = (rho, Model().melting_temperature(rho, X) * np.logspace(-2, -0.001, 9), X)
    plain, bounded = Model().evaluate(*points), Model(anharmonic="bc2022_bounded").evaluate(*points)
    change, flagged = np.abs(plain.cv / bounded.cv - 1), plain.flags & Flag.ANHARMONIC_RANGE > 0
    assert (change > 0.1).any()
    assert flagged[change > 0.01].all()
    assert not flagged[:8][change[:8] < 0.008].any()  # up to a trace of 1e-8 nothing else raises this flag


def test_the_bounded_term_gives_the_heat_capacity_that_the_oracle_does():
    """The value is from `oracle.states.state`, at 80 digits."""
    state = Model("extended").evaluate(1e5, 1e6, {"h1": 5e-5, "c12": 0.499975, "o16": 0.499975})
    assert state.cv == pytest.approx(19468457.7845, rel=1e-8)
    assert not state.flags
