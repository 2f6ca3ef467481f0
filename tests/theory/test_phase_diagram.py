"""Phase diagrams of two species, against simulations, the 80-digit free energies, and exact limits."""

import pickle
import warnings
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.optimize import brentq
from simulated_freezing import GAINS, LIQUIDS
from two_phases import chemical_potentials, free_energy_per_electron

import eostab
from eostab import InputError, theory

pytestmark = pytest.mark.filterwarnings("error::eostab.theory.FitRangeWarning")
# In kT an ion. The solver accepts 1e-7, and its slopes in composition are good to 1e-10 away from traces.
POTENTIAL_TOLERANCE = 1e-6


@cache
def diagram_of(light, heavy, rho=1e7, **options):
    return theory.phase_diagram(light, heavy, rho=rho, **options)


@pytest.fixture(scope="module")
def carbon_neon():
    with pytest.warns(theory.FitRangeWarning, match="light species c12"):
        return theory.phase_diagram("c12", "ne22", rho=1e7)


def potentials(diagram, X, T, phase):
    composition = dict(zip(diagram.species, (1 - X, X), strict=True))
    options = {name: getattr(diagram.options, name) for name in ("preset", "lattice", "solid_mixing")}
    return chemical_potentials(diagram.rho_ye, T, composition, phase, **options)


def assert_coexist(diagram, T, *phases):
    first, *others = (potentials(diagram, X, T, phase) for X, phase in phases)
    np.testing.assert_allclose(others, [first] * len(others), rtol=0, atol=POTENTIAL_TOLERANCE)


@pytest.mark.parametrize("pair", GAINS)
def test_the_first_crystal_is_within_003_of_the_simulations(pair):
    np.testing.assert_allclose(diagram_of(*pair).solid(LIQUIDS) - LIQUIDS, GAINS[pair], atol=0.03)


def test_the_authors_mixing_rule_misses_the_simulations():
    gains = diagram_of("c12", "o16", solid_mixing="pc2010").solid(LIQUIDS) - LIQUIDS
    assert np.abs(gains - GAINS["c12", "o16"]).max() > 0.1
    assert gains[0] < 0 < GAINS["c12", "o16"][0]


@pytest.mark.parametrize(
    ("pair", "rho", "options"),
    [
        (("c12", "o16"), 1e7, {}),
        (("o16", "ne22"), 1e10, {"preset": "extended", "lattice": "fcc"}),
        (("c12", "o16"), 1e6, {"preset": "pc2000"}),
        (("fe56", "ca40"), 1e9, {"preset": "pc2010", "solid_mixing": "pc2010"}),
    ],
)
def test_coexisting_phases_have_equal_chemical_potentials(pair, rho, options):
    with warnings.catch_warnings(action="ignore", category=theory.FitRangeWarning):  # pc2000's liquid is classical
        diagram = diagram_of(*pair, rho, **options)
    for liquid, solid, T, _ in zip(*diagram.tie_lines([0.02, 0.55, 0.9]), strict=True):
        assert_coexist(diagram, T, (liquid, "liquid"), (solid, "solid"))


def test_pure_species_freeze_where_the_models_two_free_energies_meet():
    liquid, crystal = eostab.Model(melting="none"), eostab.Model(melting="unmatched", gamma_melt=1)
    diagram = diagram_of("o16", "ne22")
    assert diagram.rho_ye == 5e6  # oxygen's
    for X, name, rho in (0, "o16", 1e7), (1, "ne22", 1.1e7):

        def gap(T, name=name, rho=rho):
            return liquid.evaluate(rho, T, {name: 1}).free_energy - crystal.evaluate(rho, T, {name: 1}).free_energy

        # The electrons' F is 1e4 times the latent heat, so the difference keeps about 11 digits.
        assert diagram.temperature(X) == pytest.approx(brentq(gap, 6e6, 1.4e7), rel=1e-8)
        assert diagram.solid(X) == X
        assert diagram.solidus(X) == pytest.approx(diagram.temperature(X))
    # Both slopes of the liquidus are of order 1 in ln T.
    np.testing.assert_allclose(diagram.temperature([1e-9, 1 - 1e-9]), diagram.temperature([0, 1]), rtol=1e-7)


def test_an_azeotrope_freezes_unchanged_at_the_bottom_of_the_liquidus():
    diagram = diagram_of("c12", "o16")
    [(X, T)] = diagram.azeotropes
    assert_coexist(diagram, T, (X, "liquid"), (X, "solid"))
    assert (diagram.temperature([X - 0.002, X + 0.002]) > T).all()
    assert diagram.eutectics == diagram.peritectics == ()
    assert diagram_of("c12", "o16", mixing_corrections=False).azeotropes == ()


def test_a_eutectic_liquid_coexists_with_two_crystals(carbon_neon):
    [(X, (poor, rich), T)] = carbon_neon.eutectics
    assert poor < X < rich
    assert_coexist(carbon_neon, T, (X, "liquid"), (poor, "solid"), (rich, "solid"))
    np.testing.assert_allclose(carbon_neon.solid([X - 1e-6, X + 1e-6]), [poor, rich], atol=1e-4)
    np.testing.assert_allclose(carbon_neon.solidus([poor + 0.001, X, rich - 0.001]), T, rtol=1e-6)
    assert carbon_neon.solid_gaps(T * (1 - 1e-6))[-1] == pytest.approx((poor, rich), abs=1e-4)
    assert all(high < poor for _, high in carbon_neon.solid_gaps(T * 1.001))
    assert carbon_neon.azeotropes == carbon_neon.peritectics == ()


def test_a_peritectic_liquid_lies_beyond_both_crystals():
    diagram = diagram_of("o16", "mg24")
    [(X, (poor, rich), T)] = diagram.peritectics
    assert X < poor < rich
    assert_coexist(diagram, T, (X, "liquid"), (poor, "solid"), (rich, "solid"))


def test_no_crystal_is_favoured_above_the_liquidus(carbon_neon):
    """Equal potentials hold on metastable branches too. On both sides of the eutectic there is one close by."""
    crystals = np.linspace(0.01, 0.99, 50)
    for X in carbon_neon.eutectics[0].liquid + np.array([-0.002, 0.002]):
        T = carbon_neon.temperature(X)
        plane = potentials(carbon_neon, X, T, "liquid") / [6, 10]
        for crystal in crystals:
            charges = np.array([(1 - crystal) * 6 / 12, crystal * 10 / 22])
            phi = free_energy_per_electron(5e6, T, {"c12": 1 - crystal, "ne22": crystal}, "solid")
            assert phi - plane @ charges / charges.sum() > -POTENTIAL_TOLERANCE


def test_cold_crystals_split_in_two():
    diagram = diagram_of("c12", "o16")
    for T in 1e6, 2e6:
        [(poor, rich)] = diagram.solid_gaps(T)
        assert rich - poor > 0.1
        assert_coexist(diagram, T, (poor, "solid"), (rich, "solid"))
    assert diagram.solid_gaps(1e3) == diagram_of("o16", "ne22", 5e10).solid_gaps(1e3) == [(0, 1)]
    assert diagram.solid_gaps(4e6) == diagram.solid_gaps(1e9) == []
    assert diagram_of("c12", "o16", mixing_corrections=False).solid_gaps(1e5) == []


@settings(max_examples=3)
@given(st.lists(st.floats(0, 1), min_size=1, max_size=8))
def test_the_other_order_is_the_mirror_image_and_the_solidus_is_the_inverse(X):
    X, forward, backward = np.array(X), diagram_of("o16", "ne22"), diagram_of("ne22", "o16")
    _, solid, T, _ = forward.tie_lines(X)
    np.testing.assert_allclose(1 - backward.solid(1 - X), solid, atol=1e-7)
    np.testing.assert_allclose(backward.temperature(1 - X), T, rtol=1e-7)
    np.testing.assert_allclose(forward.solidus(solid), T, rtol=1e-6)


def test_isotopes_form_an_ideal_solution():
    """With one charge, x_crystal/x_liquid is exp(f_liquid − f_crystal) for each isotope."""
    diagram = diagram_of("c12", "c13", 1e10)
    liquid, solid, T = 0.5, diagram.solid(0.5), diagram.temperature(0.5)
    x_liquid, x_solid = (X / 13 / (X / 13 + (1 - X) / 12) for X in (liquid, solid))
    molten, frozen = (free_energy_per_electron(5e9, T, {"c13": 1}, phase) for phase in ("liquid", "solid"))
    assert np.log(x_solid / x_liquid) == pytest.approx(6 * (molten - frozen), abs=POTENTIAL_TOLERANCE)
    assert 1e-4 < abs(solid - liquid) < 0.01
    assert diagram.azeotropes == diagram.eutectics == diagram.peritectics == ()


def test_arrays_give_what_numbers_give_and_a_diagram_can_be_pickled():
    diagram = pickle.loads(pickle.dumps(diagram_of("c12", "o16")))
    for method in diagram.solid, diagram.temperature, diagram.solidus:
        assert isinstance(method(0.6), float)
        assert method([[0.1], [0.6]])[1, 0] == pytest.approx(method(0.6), rel=1e-8)
        assert method([]).shape == (0,)
    assert diagram.solid(1 - 0.9 - 0.1) == 0


def test_options_that_only_move_the_models_melting_change_nothing():
    other = theory.phase_diagram("C-12", "16O", rho_ye=5e6, melting="none", gamma_melt=300, stabilize=True, pairs=False)
    assert other.temperature(0.6) == diagram_of("c12", "o16").temperature(0.6)


def test_a_light_species_outside_the_fits_is_reported():
    with pytest.warns(theory.FitRangeWarning, match=r"he4 has a coupling below 80.*X\(c12\) from") as caught:
        diagram = theory.phase_diagram("he4", "c12", rho=1e7)
    assert [warning.filename for warning in caught] == [__file__]
    assert diagram.tie_lines([0.9, 1]).outside_fits.tolist() == [True, False]
    # The fits themselves would freeze helium at any coupling below 50, and so at any temperature.
    assert (diagram.temperature(np.linspace(0, 0.99, 12)) < diagram.temperature(1)).all()


def test_dense_hydrogen_has_no_freezing_point():
    with pytest.warns(theory.FitRangeWarning, match="no freezing point"):
        diagram = theory.phase_diagram("h1", "he4", rho=1e7)
    assert np.isnan([diagram.solid(0), diagram.temperature(0), diagram.solidus(0.5)]).all()
    assert diagram.solid(0.9) > 0.99
    with pytest.warns(theory.FitRangeWarning, match=r"no freezing point.*from 0 to 1"):
        diagram = theory.phase_diagram("h1", "h2", rho=1e9)
    assert diagram.azeotropes == diagram.eutectics == ()
    assert diagram.solid_gaps(1e5) == []
    assert diagram.plot(Figure().add_subplot()).texts


def test_ogatas_rule_gives_way_between_very_unlike_charges():
    with pytest.warns(theory.FitRangeWarning) as caught:
        assert theory.phase_diagram("he4", "si28", rho=1e7).options.solid_mixing == "pc2010"
    assert "'pc2010' stands in" in str(caught[0].message)


def test_a_density_too_low_for_the_fits_is_refused():
    with pytest.raises(theory.NoSingleRootError, match="c12 has no melting point"):
        theory.phase_diagram("c12", "o16", rho=1e3)


@pytest.mark.parametrize(
    ("species", "arguments", "words"),
    [
        (("c12", "C12"), {"rho": 1e7}, "same nuclide"),
        (("h1", "prot"), {"rho": 1e7}, "same nuclide"),
        (("neut", "c12"), {"rho": 1e7}, "neutrons"),
        (("c", "o16"), {"rho": 1e7}, "c12"),
        ((["c12", "o16"], 1e7), {}, "name two species"),
        (("c12", "o16"), {}, "either rho or rho_ye"),
        (("c12", "o16"), {"rho": 1e7, "rho_ye": 5e6}, "either rho or rho_ye"),
        *((("c12", "o16"), {"rho": bad}, "rho") for bad in (0, -1e7, np.nan, np.inf, "dense", 1e30)),
        (("c12", "o16"), {"rho": [1e7, 1e8]}, "one number"),
        (("c12", "o16"), {"rho": 1e7, "solid_mixing": "ogatta"}, "did you mean 'ogata'"),
        (("c12", "o16"), {"rho": 1e7, "latice": "bcc"}, "did you mean 'lattice'"),
        (("he4", "fe56"), {"rho": 1e7, "solid_mixing": "ogata"}, "he4 and fe56"),
    ],
)
def test_bad_arguments_are_refused(species, arguments, words):
    with pytest.raises(InputError, match=words):
        theory.phase_diagram(*species, **arguments)


@pytest.mark.parametrize("bad", [-0.1, 60, np.nan, "half", [0.5, 1.5]])
def test_bad_fractions_and_temperatures_are_refused(bad):
    diagram = diagram_of("c12", "o16")
    for method in diagram.solid, diagram.temperature, diagram.solidus, diagram.tie_lines, diagram.solid_gaps:
        with pytest.raises(InputError, match=r"^[XT]"):
            method(bad)


def test_the_picture_shows_each_region_and_point(carbon_neon):
    axes = carbon_neon.plot(Figure().add_subplot())
    labels = {text.get_text() for text in axes.get_legend().get_texts()}
    assert labels == {"liquid and crystal", "two crystals", "liquidus", "solidus", "outside the fits", "eutectic"}
    lowest, highest = axes.get_ylim()
    assert lowest < carbon_neon.eutectics[0].temperature / 1e6 < carbon_neon.temperature(1) / 1e6 < highest
