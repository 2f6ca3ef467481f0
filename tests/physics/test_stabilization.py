"""What `stabilize` promises, for Model. Bounds without a comment allow for rounding, with a wide margin."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eostab import Flag, Model
from eostab.composition.nuclides import parse_species
from eostab.constants import GAS_CONSTANT

# Without pairs and photons, which only add to stability.
STABLE = Model(pairs=False, radiation=False, stabilize=True)
SPECIES = ["h1", "h2", "he3", "he4", "li7", "c12", "o16", "ne22", "si28", "ca40", "fe56", "ni56", "ni64"]


def energy_jump(model, rho, composition):
    T = model.melting_temperature(rho, composition)
    solid, liquid = model.evaluate(rho, T * np.array([[1 - 1e-12], [1 + 1e-12]]), composition).energy
    return (liquid - solid) / (GAS_CONSTANT * T)


def check_promises(preset, composition, seed):
    fits, guarded = (Model(preset, pairs=False, radiation=False, stabilize=switch) for switch in (False, True))
    rng = np.random.default_rng(seed)
    rho = 10 ** np.concatenate([rng.uniform(-10, 11, 1500), rng.uniform(-2, 4, 1500)])
    T = 10 ** (3 + 8 * rng.random(rho.size) ** 2)
    plain, stable = fits.evaluate(rho, T, composition), guarded.evaluate(rho, T, composition)
    assert (plain.flags & Flag.UNSTABLE).any()
    assert (np.array([stable.pressure, stable.cv, stable.dP_drho]) > 0).all()
    melts_in_range = guarded.melting_temperature(rho, composition) > 1e3
    assert (energy_jump(guarded, rho[melts_in_range], composition) > 0).all()

    flagged = stable.flags & Flag.STABILIZED > 0
    for name in ("pressure", "energy", "entropy", "cv"):
        np.testing.assert_allclose(getattr(stable, name)[~flagged], getattr(plain, name)[~flagged], rtol=1e-11)

    moles = {parse_species(name): X / parse_species(name).mass_number for name, X in composition.items()}
    ions = sum(moles.values())
    mean_Z2 = sum(Y * species.charge**2 for species, Y in moles.items()) / ions
    ionized = (T > 1e6 * mean_Z2) | (rho > 10 * (mean_Z2 / ions + 10))
    repaired = (plain.solid_fraction == 1) & (energy_jump(fits, rho, composition) / ions < 0.06)
    assert not (flagged & ionized & ~repaired).any()


@pytest.mark.parametrize(
    "composition",
    [{"h1": 1}, {"he4": 1}, {"ni56": 1}, {"he4": 0.5, "c12": 0.5}]
    + [{"h1": X, "ni56": 1 - X} for X in (1e-7, 0.01, 0.446, 0.8)],
    ids=str,
)
def test_hard_compositions(composition):
    check_promises("pc2022", composition, seed=1)


@pytest.mark.parametrize(
    "composition", [{"h1": 0.3, "he4": 0.7}, *({"h1": X, "ni56": 1 - X} for X in (1e-7, 0.446))], ids=str
)
def test_the_guard_of_mobile_ions_leaves_the_ionised_domain_alone(composition):
    check_promises("eostab2026", composition, seed=1)


@pytest.mark.parametrize("heavy", ["c12", "ni56"])
def test_mobile_hydrogen_gets_a_positive_heat_capacity(heavy):
    """Its blend gives a negative one in thin and in very dense crystals, where its own Γ is between 70 and 120."""
    hydrogen, rho = np.linspace(0.05, 0.75, 15)[:, None, None], np.array([1, 3, 10, 30, 70, 2e10, 1e11])[:, None]
    X = {"h1": hydrogen, heavy: 1 - hydrogen}
    T = 2.275e5 * np.cbrt(rho * (1 + hydrogen) / 2) / np.linspace(70, 120, 11)
    plain, stable = (Model("eostab2026", stabilize=on).evaluate(rho, T, X) for on in (False, True))
    assert (plain.cv < 0).any(axis=(0, 2))[[1, -1]].all()
    assert (np.array([stable.pressure, stable.cv, stable.dP_drho]) > 0).all()
    assert (stable.flags & Flag.STABILIZED)[stable.cv != plain.cv].all()


def test_thin_matter_is_stable_inside_a_narrow_band():
    """P falls on freezing, so the band takes from dP/drho. Hydrogen with nickel has the least of that to spare."""
    model = Model("eostab2026", stabilize=True, melting_width=0.01)
    hydrogen, rho = np.linspace(0.1, 0.8, 15)[:, None, None], np.geomspace(1e-3, 1e3, 25)[:, None]
    X = {"h1": hydrogen, "ni56": 1 - hydrogen}
    T = np.maximum(model.melting_temperature(rho, X) * np.array([0.997, 1, 1.003]), 1e3)
    assert not (model.evaluate(rho, T, X).flags & Flag.UNSTABLE).any()


@settings(max_examples=12)
@given(st.dictionaries(st.sampled_from(SPECIES), st.floats(1e-9, 1), min_size=2, max_size=3), st.integers(0, 99))
def test_random_mixtures(amounts, seed):
    check_promises("pc2022", {name: amount / sum(amounts.values()) for name, amount in amounts.items()}, seed)


@pytest.mark.parametrize("composition", [{"h1": 1}, {"fe56": 1}, {"he4": 0.1, "fe56": 0.9}], ids=str)
def test_the_free_energy_stays_continuous_at_melting(composition):
    rho = np.logspace(-4, 11, 61)
    T = STABLE.melting_temperature(rho, composition)
    solid, liquid = STABLE.evaluate(rho, T * np.array([[1 - 1e-14], [1 + 1e-14]]), composition).free_energy
    assert (np.abs(liquid - solid) < 1e-9 * GAS_CONSTANT * T).all()


@pytest.mark.parametrize("heavy", ["fe56", "zn64"])
def test_crystals_of_hydrogen_and_the_iron_peak_are_stable_with_the_bounded_term(heavy):
    rng = np.random.default_rng(0)
    hydrogen, rho, T = rng.uniform(0.05, 0.7, 4000), 10 ** rng.uniform(-1, 3, 4000), 10 ** rng.uniform(3, 4.5, 4000)
    state = Model("extended", stabilize=True).evaluate(rho, T, {"h1": hydrogen, heavy: 1 - hydrogen})
    assert state.solid_fraction.sum() > 1000
    assert (np.array([state.pressure, state.cv, state.dP_drho, state.latent_heat]) > 0).all()


def test_in_hot_thin_matter_the_binding_is_capped_at_nine_tenths_of_kT_a_particle():
    """T is thousands of times the Fermi temperature, so the cold onset and cap add under 1e-6 to the hot ones."""
    rho, T = 1e-9, 1e3
    shares = Model(stabilize=True, melting="none").shares(rho, T, "fe56")
    ideal = ("electrons", "photons", "ideal_ions")
    binding = -sum(share.free_energy for name, share in shares.items() if name not in ideal)
    heat = 27 / 56 * GAS_CONSTANT * T
    # The guard takes back w z exp(−1/z), where z is the depth past the onset in units of the width w up to the cap.
    onset, cap = 0.3, 0.9
    z = ((binding + shares["stabilization"].free_energy) / heat - onset) / (cap - onset)
    assert z > 1
    assert binding / heat == pytest.approx(onset + (cap - onset) * z * -np.expm1(-1 / z), rel=1e-4)


def test_the_fade_follows_the_fit_in_use():
    """The term fades from 2 k an ion of entropy at melting, which is 4c⟨Γ⁻³⟩ for a term −c/Γ³."""

    def kept(anharmonic, gamma_melt):
        options = {"anharmonic": anharmonic, "gamma_melt": gamma_melt}
        plain, stable = (
            Model(**options, stabilize=on).shares(1e6, 1e6, "c12")["anharmonic"].cv for on in (False, True)
        )
        return stable / plain

    for anharmonic, cubic in (("classical", 1.765e5 / 3), ("bc2022", 2.03e5 / 3)):
        assert kept(anharmonic, (4 * cubic / 1.99) ** (1 / 3)) == 1
        assert kept(anharmonic, (4 * cubic / 3) ** (1 / 3)) == pytest.approx(np.exp(-np.exp(-1)), rel=1e-12)
    assert kept("bc2022_bounded", 10) == 1
