"""The arrays that tables store, at single nodes, against the 80-digit formulas and against differences."""

import numpy as np
import pytest
from oracle import crystal
from oracle.arithmetic import mp

from eostab import ConfigError, Flag, Model
from eostab.composition.nuclides import parse_species
from eostab.constants import ATOMIC_MASS, GAS_CONSTANT
from eostab.generator.axis_surfaces import node_surfaces
from eostab.generator.species_surfaces import electron_surfaces, ion_cold, ion_liquid, ion_solid, solid_part_count

NUCLIDES = [parse_species(name) for name in ("h1", "ni56")]


@pytest.mark.parametrize(("rho_ye", "T"), [(1e-12, 1e9), (30, 2e9), (1e5, 2e9), (1e9, 1e8)])
def test_the_leptons_have_all_nine_derivatives(rho_ye, T):
    h = 1e-3
    steps = h * np.arange(-1, 2)
    leptons = electron_surfaces(Model().options, np.log(rho_ye) + steps, np.log(T) + steps).leptons
    expected = Model().evaluate(rho_ye, T, "h1").lepton_density * ATOMIC_MASS / rho_ye
    assert leptons[1, 1, 0, 0] == pytest.approx(np.log(expected), abs=1e-12)
    # A central difference errs by h²/6 of the third derivative, which is up to a few hundred.
    np.testing.assert_allclose((leptons[2, 1, :2] - leptons[0, 1, :2]) / (2 * h), leptons[1, 1, 1:], atol=1e-3)
    np.testing.assert_allclose((leptons[1, 2, :, :2] - leptons[1, 0, :, :2]) / (2 * h), leptons[1, 1, :, 1:], atol=1e-3)


def test_the_crystals_further_parts_are_the_runaway_and_the_anharmonic_term():
    model = Model(anharmonic="classical", stabilize=True)
    parameters = model.plasma_parameters(1e6, 1e6, "h1")
    f = crystal.anharmonic_classical(mp.mpf(parameters.coupling), parameters.Tp_over_T)
    parts = ion_solid(model.options, NUCLIDES[:1], np.log([1e6]), np.log([1e6]))[1:, 0, 0, 0, 0, 0] / GAS_CONSTANT
    np.testing.assert_allclose(parts, [float(f - 2 * mp.asinh(f / 2)), float(f)], rtol=1e-11)


@pytest.mark.parametrize(
    ("options", "parts"),
    [({}, 2), ({"stabilize": True}, 3), ({"preset": "extended", "stabilize": True}, 1), ({"melting": "none"}, 1)],
)
def test_every_surface_is_finite_in_the_thinnest_matter(options, parts):
    options, ln_rho_ye, ln_T = Model(**options).options, np.log([1e-22, 1e12]), np.log([1e-6, 1e3, 1e13])
    solid = ion_solid(options, NUCLIDES, ln_rho_ye, ln_T)
    assert len(solid) == solid_part_count(options) == parts
    others = (ion_cold(options, NUCLIDES, ln_rho_ye), ion_liquid(options, NUCLIDES, ln_rho_ye, ln_T))
    for surface in (solid, *others, *electron_surfaces(options, ln_rho_ye, ln_T[1:])):
        assert np.isfinite(surface).all()


def test_an_axis_tables_nodes_flag_a_trace_that_runs_away():
    """A millionth of helium raises the heat capacity of this crystal of nickel by a tenth."""
    species = [parse_species("he4"), parse_species("ni56")]
    fractions = np.array([[1e-6, 1 - 1e-6], [1e-10, 1 - 1e-10]])
    T = 0.9 * Model().melting_temperature(1e6, "ni56")
    flags = node_surfaces(Model().options, species, fractions, np.log([5e5]), np.log([T])).node_flags[:, 1, 0, 0]
    assert list(flags) == [Flag.ANHARMONIC_RANGE, 0]


@pytest.mark.parametrize("names", [("neut", "he4"), ("h1", "prot")])
def test_an_axis_table_refuses_what_only_a_species_table_can_mix(names):
    with pytest.raises(ConfigError, match="need a species table"):
        node_surfaces(Model().options, [*map(parse_species, names)], np.full((1, 2), 0.5), np.zeros(1), np.full(1, 15))
