"""`Model(equilibrium=...)` against pynucastro, Saha's equation, the frozen model and its own differences."""

import pickle
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import column, outside_rows

from eostab import Flag, InputError, Model, OutOfRangeError
from eostab.composition.nuclides import parse_species
from eostab.constants import ATOMIC_MASS, BOLTZMANN, ELECTRON_REST_ENERGY, HBAR, MEV, SPEED_OF_LIGHT
from eostab.definitions.codes import PAIRS

pynucastro = pytest.importorskip("pynucastro")

SMALL = ["neut", "h1", "h2", "he4", "c12", "si28", "ca48", "cr52", "fe54", "fe56", "co55", "ni56", "ni58", "ni62"]


def small(**options):
    return Model("eostab2026", equilibrium=SMALL, **options)


def random_points(count, log_rho=(2, 12), log_T=(9.3, 11), ye=(0.38, 0.6)):
    random = np.random.default_rng(count)
    return 10 ** random.uniform(*log_rho, count), 10 ** random.uniform(*log_T, count), random.uniform(*ye, count)


def nucleus(name):
    return pynucastro.Nucleus("n" if name == "neut" else name)


def test_mass_fractions_are_near_those_of_pynucastro_with_its_coulomb_term():
    rows = outside_rows("pynucastro_nse")
    names = list(rows[0])[4:]
    model = Model("eostab2026", equilibrium=names)
    state = model.evaluate(column(rows, "rho"), column(rows, "T"), {"ye": column(rows, "ye")})
    assert max(abs(state.mass_fractions[name] - column(rows, name)).max() for name in names) < 0.015


@pytest.mark.parametrize(("rho", "T", "ye"), [(1e7, 5e9, 0.5), (1e9, 7e9, 0.46), (1e10, 1.2e10, 0.52)])
def test_ideal_gases_have_the_abundances_of_pynucastros_solver(rho, T, ye):
    """The temperatures are nodes of the partition functions, where the two splines agree."""
    network = pynucastro.NSENetwork(inert_nuclei=[nucleus(name) for name in SMALL])
    theirs = network.get_comp_nse(rho, T, ye, use_coulomb_corr=False).X
    # Its density is one of true masses, and ours of nucleons.
    nucleons = {name: rho * theirs[n] * n.A / n.A_nuc for name in SMALL for n in [nucleus(name)]}
    rho = sum(nucleons.values())
    ye = sum(part * nucleus(name).Z / nucleus(name).A for name, part in nucleons.items()) / rho
    ours = small(interactions=False).evaluate(rho, T, {"ye": ye}).mass_fractions
    # The constants differ by under 1e-9, and multiply binding energies of up to 1e3 kT.
    assert dict(ours) == pytest.approx({name: part / rho for name, part in nucleons.items()}, rel=1e-6, abs=0)


def test_nucleons_and_alphas_follow_sahas_equation():
    rho, T, ye = random_points(50, log_T=(9.5, 10.5))
    state = Model(equilibrium=["neut", "H-1", "4He"], interactions=False).evaluate(rho, T, {"ye": ye})
    excess = {"neut": 8.0713181, "h1": 7.288971064, "he4": 2.42491587}  # MeV, AME2020
    occupancy = {}
    for (name, delta), A, spins in zip(excess.items(), (1, 1, 4), (2, 2, 1), strict=True):
        mass = A * ATOMIC_MASS + delta * MEV / SPEED_OF_LIGHT**2
        states = spins * (mass * BOLTZMANN * T / (2 * np.pi * HBAR**2)) ** 1.5
        occupancy[name] = rho * state.mass_fractions[name] / (A * ATOMIC_MASS) / states
    binding = (2 * excess["neut"] + 2 * excess["h1"] - excess["he4"]) * MEV / (BOLTZMANN * T)
    assert occupancy["he4"] == pytest.approx((occupancy["neut"] * occupancy["h1"]) ** 2 * np.exp(binding), rel=1e-9)
    kT = BOLTZMANN * T
    assert state.mu_n == pytest.approx(excess["neut"] * MEV + kT * np.log(occupancy["neut"]), abs=1e-10 * MEV)
    proton = excess["h1"] * MEV - ELECTRON_REST_ENERGY + kT * np.log(occupancy["h1"])
    assert state.mu_p == pytest.approx(proton, abs=1e-10 * MEV)
    nuclear = sum(excess[name] * state.mass_fractions[name] / A for name, A in zip(excess, (1, 1, 4), strict=True))
    assert state.nuclear_energy == pytest.approx(nuclear * MEV / ATOMIC_MASS, rel=1e-10)


@pytest.mark.parametrize(("nuclides", "preset"), [(SMALL, "pc2010"), ("nse", "eostab2026")])
def test_every_nuclides_chemical_potential_meets_the_condition(nuclides, preset):
    rho, _, ye = random_points(24, ye=(0.3, 0.9))
    T = np.resize([2e9, 3.5e9, 5e9, 7e9, 1e10, 1.6e10, 3e10, 1e11], 24)  # nodes of the partition functions
    state = Model(preset, equilibrium=nuclides).evaluate(rho, T, {"ye": ye})
    frozen = Model(preset, melting="none").evaluate(rho, T, state.mass_fractions)
    kT = BOLTZMANN * T
    hydrogen = state.mu_p + state.eta * kT + ELECTRON_REST_ENERGY
    for name, X in state.mass_fractions.items():
        n = nucleus(name)
        G = n.partition_function
        ln_G = np.interp(T / 1e9, G.T9_points, G.log_pf_data, right=np.nan) if G else 0
        own = n.dm * MEV - kT * (np.log(n.spin_states * (n.A_nuc / n.A) ** 1.5) + ln_G)
        wanted, known = n.N * state.mu_n + n.Z * hydrogen, (X > 0) & np.isfinite(own)
        assert np.all(abs(frozen.dF_dX[name] * n.A * ATOMIC_MASS + own - wanted)[known] < 1e-8 * kT[known]), name
        assert np.all(abs(state.dF_dX[name] * n.A * ATOMIC_MASS - wanted)[X > 0] < 1e-8 * kT[X > 0]), name
    for name in ("pressure", "abar", "zbar", "coupling", "eta", "gas_pressure", "lepton_density"):
        assert getattr(state, name) == pytest.approx(getattr(frozen, name), rel=1e-9), name


def test_derivatives_are_those_of_the_minimised_free_energy():
    rho, T, ye = random_points(60, log_rho=(6, 11.5), log_T=(9.5, 10.4))
    step = 1e-6 * np.array([[0], [-1], [1]])
    by_T, by_rho = (small().evaluate(*at, {"ye": ye}) for at in ((rho, T * (1 + step)), (rho * (1 + step), T)))
    for state, of, variable, derivative in (
        (by_T, "energy", T, by_T.cv),
        (by_T, "free_energy", T, -by_T.entropy),
        (by_T, "pressure", T, by_T.dP_dT),
        (by_rho, "free_energy", rho, by_rho.pressure / rho**2),
        (by_rho, "pressure", rho, by_rho.dP_drho),
        (by_rho, "energy", rho, by_rho.de_drho),
    ):
        _, below, above = getattr(state, of)
        difference = (above - below) / 2e-6  # it has the value's rounding, 1e-14, over the step
        assert np.all(abs(difference - variable * derivative[0]) < 1e-7 * abs(above) + 1e-6 * abs(difference)), of


def test_reactions_hold_most_of_the_heat_capacity_and_have_their_own_share():
    model, at = small(), (1e9, 7e9, {"ye": 0.47})
    state, shares = model.evaluate(*at), model.shares(*at)
    frozen = Model("eostab2026").evaluate(1e9, 7e9, state.mass_fractions)
    assert state.cv > 2 * frozen.cv
    assert shares["nuclei"].cv == pytest.approx(state.cv - frozen.cv)
    assert sum(share.energy for share in shares.values()) == pytest.approx(state.energy)
    assert model.plasma_parameters(*at).coupling == pytest.approx(state.coupling)
    assert model.melting_temperature([1e9, 1e10], at[2]).tolist() == [0, 0]


@settings(max_examples=15)
@given(
    st.lists(st.sampled_from([*SMALL, "se80", "pb208"]), min_size=1, max_size=6, unique=True).filter(
        lambda n: n != ["neut"]
    )
)
def test_any_nuclides_reach_any_ye_in_their_range(names):
    ratios = np.array([s.charge / s.mass_number for s in map(parse_species, names)])
    rho, T, ye = random_points(200, log_rho=(-6, 14), log_T=(8, 11.4), ye=(ratios.min(), ratios.max()))
    ye[:60] = np.resize(ratios[ratios > 0], 60)  # the ends of the range, and where one nuclide can be alone
    state = Model("eostab2026", equilibrium=names).evaluate(rho, T, {"ye": ye})
    X = np.array(list(state.mass_fractions.values()))
    assert X.sum(axis=0) == pytest.approx(1, abs=1e-10)
    assert ratios @ X == pytest.approx(ye, abs=1e-10)
    assert np.isfinite([state.energy, state.cv, state.heavy_abar]).all()
    assert np.all(np.isnan(state.mu_n) == (ratios.min() == ratios.max()))
    assert np.all(state.cv[(rho < 1e12) & (T > 2e9)] > 0)


def test_it_converges_where_the_mixing_correction_makes_the_free_energy_concave():
    """Heavy nuclei here vanish with a small jump, and plain Newton's steps go round in a cycle."""
    model = Model("eostab2026", equilibrium=["neut", "h1", "he4", "fe54", "ni56"])
    coolest, hottest = 2.8e10, 2.9e10
    for _ in range(4):  # closing in on the jump, where the search is slowest
        state = model.evaluate(4e11, T := np.linspace(coolest, hottest, 40), {"ye": 0.52})
        assert np.all(np.diff(state.energy) > 0)
        coolest, hottest = T[np.diff(state.energy).argmax() + np.arange(2)]


def test_it_converges_where_the_mixing_correction_costs_a_trace_hundreds_of_kT():
    state = Model(equilibrium=["neut", "h1", "he4", "pb208", "u238"]).evaluate(1.7e11, 4.7e9, {"ye": 0.55})
    assert (state.alpha_fraction, state.proton_fraction) == pytest.approx((0.9, 0.1))


@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
def test_inversions_meet_their_targets(pair):
    model = Model("eostab2026", equilibrium=["neut", "h1", "he4", "fe56"], mixing_corrections=False)
    rho, T, ye = random_points(8, log_rho=(2, 11.5), log_T=(9.3, 10.5))
    state = model.evaluate(rho, T, {"ye": ye})
    found = model.invert({"ye": ye}, **state.to_dict(pair))
    for name in pair:
        # e and h pass through zero, so they are judged against the heat.
        scale = abs(getattr(state, name)) + (state.cv * T if name in ("energy", "enthalpy") else 0)
        assert np.all(abs(getattr(found, name) - getattr(state, name)) < 1e-12 * scale)
    if pair in (("T", "energy"), ("T", "enthalpy")):
        assert np.all(found.rho > rho * (1 - 1e-6))  # there may be several roots
    else:
        assert (found.rho, found.T) == (pytest.approx(rho, rel=1e-4), pytest.approx(T, rel=1e-8))


def test_a_target_that_no_state_has_is_refused():
    with pytest.raises(OutOfRangeError, match="the energy is always higher"):
        small().invert({"ye": 0.5}, rho=1e8, energy=-1e19)
    with pytest.raises(OutOfRangeError, match="no state of the model"):
        small(mixing_corrections=False).invert({"ye": 0.5}, pressure=1e26, entropy=-1.0)


def test_flags_mark_slow_reactions_nuclear_forces_and_degenerate_nucleons():
    state = small().evaluate([1e9, 1e9, 1e12, 3e11], [5e9, 3e9, 1e10, 6e9], {"ye": [0.47, 0.47, 0.45, 0.1]})
    assert state.flags.tolist() == [0, Flag.SLOW_REACTIONS, Flag.NUCLEAR_DENSITY, Flag.DEGENERATE_NEUTRONS]
    assert small().evaluate(3e11, 6e9, {"ye": 0.95}).flags & Flag.DEGENERATE_NEUTRONS


def test_states_keep_their_shape_and_survive_pickling():
    model = pickle.loads(pickle.dumps(small()))
    state = model.evaluate([[1e8], [1e9]], [6e9, 7e9, 8e9], {"Y_e": 0.48})
    twin = pickle.loads(pickle.dumps(state))
    assert twin.mass_fractions["Ni-58"].shape == twin.dP_dX["he4"].shape == twin.mu_p.shape == (2, 3)
    heavy = {name: X for name, X in state.mass_fractions.items() if name not in ("neut", "h1", "he4")}
    assert state.heavy_fraction == pytest.approx(sum(heavy.values()))
    nuclei = sum(X / nucleus(name).A for name, X in heavy.items())
    assert state.heavy_abar == pytest.approx(state.heavy_fraction / nuclei)
    assert state.heavy_zbar == pytest.approx(sum(X * nucleus(n).Z / nucleus(n).A for n, X in heavy.items()) / nuclei)
    assert np.ndim(model.evaluate(1e8, 6e9, {"ye": 0.5}).nuclear_energy) == 0
    assert (
        model.evaluate([], 6e9, {"ye": 0.5}).mu_n.shape == model.invert({"ye": 0.5}, rho=[], energy=0).T.shape == (0,)
    )


@pytest.mark.parametrize(
    ("arguments", "call", "message"),
    [
        ({"equilibrium": ["he4", "fe56"]}, (1e8, 7e9, {"ye": 0.51}), r"ye = 0.51.* from 0.464285714286 to 0.5$"),
        ({"equilibrium": "aprox13"}, (1e8, 7e9, {"ye": 0.49}), "only Y_e = 0.5"),
        ({"equilibrium": SMALL}, (1e8, 7e9, {"ye": np.nan}), "these nuclides reach"),
        ({"equilibrium": SMALL}, (1e8, 7e9, {"ni56": 1}), "Y_e alone"),
        ({"equilibrium": SMALL}, (1e8, 1e12, {"ye": 0.5}), r"runs from 1e\+08 to 2.75e\+11 K"),
        ({"equilibrium": "nes"}, (), "the networks are .*nse"),
        ({"equilibrium": True}, (), "a list of nuclides"),
        ({"equilibrium": []}, (), "at least one charged nuclide"),
        ({"equilibrium": ["he4", "al35"]}, (), "no spin for al35"),
        ({"equilibrium": SMALL, "masses": "atomic"}, (), "needs masses 'mass_number'"),
    ],
)
def test_mistakes_are_named(arguments, call, message):
    with pytest.raises(InputError, match=message):
        Model(**arguments).evaluate(*call)


def test_without_pynucastro_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pynucastro", None)
    with pytest.raises(InputError, match=r"pip install 'eostab\[nse\]'"):
        Model(equilibrium=["he4", "ti44"])
