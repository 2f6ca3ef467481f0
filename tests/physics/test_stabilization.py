"""What `stabilize` promises, for Model."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eostab import Flag, Model
from eostab.composition.nuclides import parse_species
from eostab.constants import GAS_CONSTANT

# Without pairs and photons, which only add to stability.
PLAIN, STABLE = (Model(pairs=False, radiation=False, stabilize=switch) for switch in (False, True))
SPECIES = ["h1", "h2", "he3", "he4", "li7", "c12", "o16", "ne22", "si28", "ca40", "fe56", "ni56", "ni64"]


def energy_jump(model, rho, composition):
    T = model.melting_temperature(rho, composition)
    solid, liquid = model.evaluate(rho, T * np.array([[1 - 1e-12], [1 + 1e-12]]), composition).energy
    return (liquid - solid) / (GAS_CONSTANT * T)


def check_promises(composition, seed):
    rng = np.random.default_rng(seed)
    rho = 10 ** np.concatenate([rng.uniform(-10, 11, 1500), rng.uniform(-2, 4, 1500)])
    T = 10 ** (3 + 8 * rng.random(rho.size) ** 2)
    plain, stable = PLAIN.evaluate(rho, T, composition), STABLE.evaluate(rho, T, composition)
    assert (plain.flags & Flag.UNSTABLE).any()
    assert (np.array([stable.pressure, stable.cv, stable.dP_drho]) > 0).all()
    melts_in_range = STABLE.melting_temperature(rho, composition) > 1e3
    assert (energy_jump(STABLE, rho[melts_in_range], composition) > 0).all()

    flagged = stable.flags & Flag.STABILIZED > 0
    for name in ("pressure", "energy", "entropy", "cv"):
        np.testing.assert_allclose(getattr(stable, name)[~flagged], getattr(plain, name)[~flagged], rtol=1e-11)

    moles = {parse_species(name): X / parse_species(name).mass_number for name, X in composition.items()}
    ions = sum(moles.values())
    mean_Z2 = sum(Y * species.charge**2 for species, Y in moles.items()) / ions
    ionized = (T > 1e6 * mean_Z2) | (rho > 10 * (mean_Z2 / ions + 10))
    repaired = (plain.solid_fraction == 1) & (energy_jump(PLAIN, rho, composition) / ions < 0.06)
    assert not (flagged & ionized & ~repaired).any()


@pytest.mark.parametrize(
    "composition",
    [{"h1": 1}, {"he4": 1}, {"ni56": 1}, {"he4": 0.5, "c12": 0.5}]
    + [{"h1": X, "ni56": 1 - X} for X in (1e-7, 0.01, 0.446, 0.8)],
    ids=str,
)
def test_hard_compositions(composition):
    check_promises(composition, seed=1)


@settings(max_examples=12)
@given(st.dictionaries(st.sampled_from(SPECIES), st.floats(1e-9, 1), min_size=2, max_size=3), st.integers(0, 99))
def test_random_mixtures(amounts, seed):
    check_promises({name: amount / sum(amounts.values()) for name, amount in amounts.items()}, seed)


@pytest.mark.parametrize("composition", [{"h1": 1}, {"fe56": 1}, {"he4": 0.1, "fe56": 0.9}], ids=str)
def test_the_free_energy_stays_continuous_at_melting(composition):
    rho = np.logspace(-4, 11, 61)
    T = STABLE.melting_temperature(rho, composition)
    solid, liquid = STABLE.evaluate(rho, T * np.array([[1 - 1e-14], [1 + 1e-14]]), composition).free_energy
    assert (np.abs(liquid - solid) < 1e-9 * GAS_CONSTANT * T).all()
