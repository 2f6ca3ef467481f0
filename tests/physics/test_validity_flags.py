"""Each known trouble of the fits is flagged by its cause, and ordinary matter is not."""

import numpy as np
import pytest

from eostab import Flag, Model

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
        (Flag.SCREENING_RANGE, {}, {"kr86": 1}, (1e8, 1e9), (1e8, 1e8)),
        (Flag.SCREENING_RANGE, {"gamma_melt": 1000}, CO, (1e6, 1e6), (1e6, 2e6)),
        (Flag.QUANTUM_LIQUID, {"preset": "pc2000"}, CO, (1e9, 5e7), (1e9, 2e8)),
        (Flag.ION_EXCHANGE, {}, {"h1": 1}, (1e6, 1e6), (1e6, 1e7)),
        (Flag.LIGHT_ION_CRYSTAL, {}, {"he4": 1}, (1e5, 1e5), (1e5, 1e6)),
        (Flag.ANHARMONIC_RANGE, {}, {"he4": 0.1, "fe56": 0.9}, (1e6, 3e6), (1e6, 1e5)),
        (Flag.NEGATIVE_ENTROPY, {}, {"h1": 1}, (1e7, 3e5), (1e7, 1e8)),
        (Flag.NEGATIVE_LATENT_HEAT, {}, {"h1": 1}, (1e7, 3e5), (1e7, 1e6)),
        (Flag.NEGATIVE_LATENT_HEAT, {}, {"h1": 1}, (1e7, 2e5), (1e4, 2e4)),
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
