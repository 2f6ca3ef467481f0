"""Species tables against the reference data and Model, and against identities that any free energy must keep."""

import pickle

import numpy as np
import pytest
from building import build
from hypothesis import given
from hypothesis import strategies as st
from round_trips import hard_states, round_trip_error
from sampling import build_at_20_a_decade, random_points
from support import column, composition_columns, reference_rows

import eostab
from eostab import Flag, InputError, OutOfRangeError
from eostab.checking.relative_errors import relative_error, trusted
from eostab.config.measured import MEASURED
from eostab.constants import GAS_CONSTANT
from eostab.definitions.codes import PAIRS
from eostab.runtime.kernel import INSTRUCTIONS, _kernel
from eostab.state import COMPOSITION_DERIVATIVES, QUANTITIES

# What biquintic tables of 20 points a decade promise: for P and e, for the rest, and for derivatives by composition.
FIRST, SECOND, BY_COMPOSITION = 1e-6, 1e-3, 1e-5
STABILIZED = eostab.Model(preset="eostab2026", stabilize=True)
MIX = {"neut": 0.01, "h1": 0.02, "prot": 0.03, "he4": 0.34, "ni56": 0.6}


@pytest.fixture(scope="module")
def supernova(shipped_table):
    return eostab.open_table(shipped_table("supernova"))


def assert_follows(state, exact, kept):
    assert kept.sum() > 50
    for name in MEASURED:
        assert relative_error(name, state, exact)[kept].max() < (FIRST if name in MEASURED[:2] else SECOND), name


def derivative_scales(state):
    """The size of each derivative's sum rule, so that a derivative that passes through zero is not divided by."""
    work = abs(state.pressure) / state.rho
    scales = {"dP_dX": abs(state.rho * state.dP_drho), "de_dX": abs(state.energy) + work, "dF_dX": work}
    return scales | {"ds_dX": SECOND / BY_COMPOSITION * (abs(state.entropy) + abs(state.cv))}


def derivative_error(name, state, exact):
    errors = []
    for species, expected in getattr(exact, name).items():
        found, finite = getattr(state, name)[species], np.isfinite(expected)
        np.testing.assert_array_equal(found[~finite], expected[~finite])
        found, expected = np.where(finite, found, 0), np.where(finite, expected, 0)
        errors.append(abs(found - expected) / (abs(expected) + derivative_scales(exact)[name]))
    return np.max(errors, axis=0)


def test_against_the_reference_data(supernova):
    """The liquid of `extended`, in network.csv, is that of `eostab2026`."""
    rows = [row for row in reference_rows("network") if row["coupling"] < 175] + reference_rows("crystals")
    rows = [row for row in rows if set(row["composition"]) <= set(supernova.species)]
    state = supernova.evaluate(column(rows, "rho"), column(rows, "T"), composition_columns(rows))
    kept = state.flags & Flag.STABILIZED == 0
    assert kept.sum() > 50
    for name, bound in (("pressure", FIRST), ("energy", FIRST), ("cv", SECOND)):
        np.testing.assert_allclose(getattr(state, name)[kept], column(rows, name)[kept], rtol=bound)
    for row in rows:
        row["ds_dX"] = (row["de_dX"] - row["dF_dX"]) / row["T"]
    for name, scale in derivative_scales(state).items():
        found = np.array([getattr(state, name)[row["species"]][k] for k, row in enumerate(rows)])
        expected = column(rows, name)
        finite = kept & np.isfinite(expected)
        assert (abs(found[finite] - expected[finite]) < BY_COMPOSITION * (abs(expected) + scale)[finite]).all(), name


def test_any_mixture_follows_the_physics_with_its_own_flags(supernova):
    rho, T, composition = random_points(supernova, 1200)
    state, exact = supernova.evaluate(rho, T, composition), STABILIZED.evaluate(rho, T, composition)
    kept = trusted(exact, composition)
    assert_follows(state, exact, kept)
    for name in COMPOSITION_DERIVATIVES:
        assert derivative_error(name, state, exact)[kept].max() < BY_COMPOSITION, name
    for name in ("lepton_density", "electron_pressure", "gas_pressure"):
        np.testing.assert_allclose(getattr(state, name)[kept], getattr(exact, name)[kept], rtol=SECOND)
    for name, variable in (("deta_drho", rho), ("deta_dT", T)):
        assert (abs(getattr(state, name) - getattr(exact, name)) * variable < SECOND * (abs(exact.eta) + 1))[kept].all()
    for name in ("ye", "abar", "zbar", "coupling", "solid_fraction"):
        np.testing.assert_allclose(getattr(state, name), getattr(exact, name), rtol=1e-12)
    np.testing.assert_array_equal(state.flags, exact.flags)


@pytest.mark.parametrize(
    "physics",
    [
        {"preset": "extended", "stabilize": True},
        {"preset": "eostab2026", "stabilize": True, "melting_width": 0.2, "masses": "atomic"},
        {"stabilize": True},
        {},
        {"preset": "pc2010", "mixing_corrections": False, "lattice": "fcc", "gamma_melt": 150},
        {"preset": "extended", "melting": "none", "stabilize": True},
    ],
    ids=lambda physics: " ".join(map(str, physics.values())),
)
def test_the_guard_the_crystal_and_the_flags_are_those_of_model(tmp_path, physics):
    """In cold, thin matter, where every part of the guard acts. It bends F sharply, so the bounds are wider."""
    species = {"species": ["h1", "he4", "o16", "kr84"]}
    path = build_at_20_a_decade(tmp_path / "table.nc", (0, 6), (3.5, 6.5), species, pairs=False, **physics)
    table = eostab.open_table(path, "biquintic")
    rho, T, composition = random_points(table, 600)
    state, exact = (
        table.evaluate(rho, T, composition),
        eostab.Model(pairs=False, **physics).evaluate(rho, T, composition),
    )
    # A flag that depends on an interpolated value may differ right at its threshold.
    assert np.mean(state.flags != exact.flags) < 0.005
    sound = (exact.flags & Flag.UNSTABLE == 0) & (exact.pressure > 0.1 * exact.electron_pressure)
    assert np.mean(exact.flags[sound] & Flag.STABILIZED > 0) > 0.1 or "stabilize" not in physics
    # A mobile ion's blend begins at its melting point, and in thin krypton the two phases' c_V differ by 100 k there.
    slack = 3 if physics.get("preset") == "eostab2026" else 1
    for name in ("pressure", "energy"):
        assert relative_error(name, state, exact)[sound].max() < 100 * FIRST * slack
    assert np.quantile(relative_error("cv", state, exact)[sound], 0.99) < SECOND * slack
    # A trace of hydrogen moves krypton's melting point fast, which brings that error into the slopes by hydrogen.
    most = 0.98 if slack == 1 else 0.9
    for name in COMPOSITION_DERIVATIVES:
        assert np.quantile(derivative_error(name, state, exact)[sound], most) < 100 * BY_COMPOSITION, name
    known = np.isfinite(state.latent_heat)
    kT = GAS_CONSTANT * table.melting_temperature(rho, composition) / state.abar
    assert (abs(state.latent_heat - exact.latent_heat) <= SECOND * slack * (abs(exact.latent_heat) + kT))[known].all()
    assert known.mean() > 0.9


def test_dense_crystals_of_hydrogen_get_the_guards_heat_capacity_and_the_flag_of_neutron_drip(supernova, tmp_path):
    hydrogen = np.linspace(0.05, 0.4, 8)[:, None]
    points = (1e11, np.geomspace(8e6, 2e7, 12), {"h1": hydrogen, "c12": 1 - hydrogen})
    state, exact = supernova.evaluate(*points), STABILIZED.evaluate(*points)
    assert (eostab.Model("eostab2026").evaluate(*points).cv < 0).any()
    np.testing.assert_allclose(state.cv, exact.cv, rtol=10 * SECOND)  # parts of c_V cancel to a tenth
    assert derivative_error("ds_dX", state, exact).max() < 10 * BY_COMPOSITION

    neutrons, rho = np.array([[0], [0.1]]), [4.2e11, 4.4e11, 2.8e13]
    path = build_at_20_a_decade(tmp_path / "t.nc", (11.5, 13.5), (10, 10.1), {"species": ["neut", "fe56"]})
    flags = eostab.open_table(path).evaluate(rho, 1e10, {"neut": neutrons, "fe56": 1 - neutrons}).flags
    assert (flags & Flag.NUCLEAR_DENSITY > 0).tolist() == [[False, True, True], [False, False, True]]


def test_against_an_axis_table(supernova, tmp_path):
    path = build_at_20_a_decade(tmp_path / "t.nc", (5, 8), (5, 8), {"c12": 0.3, "o16": 0.7}, preset="eostab2026")
    fixed = eostab.open_table(path, "biquintic")
    rho, T, composition = random_points(fixed, 500)
    expected = fixed.evaluate(rho, T)
    state = supernova.evaluate(rho, T, composition)
    assert_follows(state, expected, expected.flags == 0)
    for name in ("latent_heat", "lepton_density", "electron_pressure", "gas_pressure", "zbar"):
        np.testing.assert_allclose(getattr(state, name), getattr(expected, name), rtol=SECOND)


def test_the_sum_rules_hold_to_rounding(supernova):
    rho, T, composition = random_points(supernova, 3000, seed=1)
    state = supernova.evaluate(rho, T, composition)
    sums = {"dF_dX": state.free_energy + state.pressure / rho, "dP_dX": rho * state.dP_drho}
    sizes = {"dF_dX": abs(state.free_energy) + abs(state.enthalpy), "dP_dX": state.pressure + rho * state.dP_drho}
    for name, expected in sums.items():
        found = sum(X * getattr(state, name)[species] for species, X in composition.items())
        assert np.max(abs(found - expected) / sizes[name]) < 1e-9, name


@pytest.mark.parametrize(("rho", "T"), [(1e8, 4e9), (1e7, 1e6), (30.0, 2e4), (1.0, 3e5)])
def test_derivatives_by_differencing(supernova, rho, T):
    """Scaling every X is the same as scaling rho, so an unnormalised composition can be looked up."""
    state, step = supernova.evaluate(rho, T, MIX), 1e-5
    for species in ("neut", "prot", "he4", "ni56"):
        totals = np.array([1 - step, 1 + step])
        moved = {name: (X + (totals - 1) * (name == species)) / totals for name, X in MIX.items()}
        ends = supernova.evaluate(rho * totals, T, moved)
        differences = {"dP_dX": ends.pressure, "de_dX": ends.energy * totals, "dF_dX": ends.free_energy * totals}
        for name, (low, high) in differences.items():
            expected, scale = (high - low) / (2 * step), derivative_scales(state)[name]
            assert getattr(state, name)[species] == pytest.approx(expected, rel=1e-5, abs=1e-5 * scale), (name, species)


@pytest.mark.parametrize("trace", [0, 1e-30, 1e-12])
def test_derivatives_of_a_nearly_pure_species(supernova, trace):
    points = np.array([1e3, 1e6, 1e6]), np.array([1e8, 1e7, 1e6])
    composition = {"c12": 1 - trace, "he4": trace, "ni56": 0, "neut": 0}
    state, exact = supernova.evaluate(*points, composition), STABILIZED.evaluate(*points, composition)
    for name in COMPOSITION_DERIVATIVES:
        assert derivative_error(name, state, exact).max() < BY_COMPOSITION, name
    assert list(state.dP_dX) == list(supernova.species)


def test_every_mixture_is_stable(supernova):
    rho, T, composition = random_points(supernova, 30_000, seed=2)
    # Hydrogen with iron-peak nuclei is the nearest to being unbound.
    hydrogen = np.linspace(0.1, 0.6, 21)
    hard = np.geomspace(0.1, 1e3, 60)[:, None, None], np.geomspace(1e3, 3e4, 6)[:, None]
    for state in (
        supernova.evaluate(rho, T, composition),
        supernova.evaluate(*hard, {"h1": hydrogen, "ni56": 1 - hydrogen}),
    ):
        assert min(state.pressure.min(), state.cv.min(), state.dP_drho.min(), np.nanmin(state.latent_heat)) > 0


def test_round_trips(shipped_table):
    table = eostab.open_table(shipped_table("supernova"), out_of_range="nan")
    values, composition = hard_states(table, 400)
    for pair in PAIRS:
        state = table.invert(composition, **{name: values[name] for name in pair})
        assert round_trip_error(state, values, pair).max() < 1e-12, pair


def test_no_guess_changes_the_result(supernova):
    rho, T, composition = random_points(supernova, 1000, seed=3)
    state = supernova.evaluate(rho, T, composition)
    wild = np.random.default_rng(0).choice([np.nan, -1, 0, np.inf, 1e3, 3e7, 1e11], len(T))
    found = [supernova.invert(composition, rho=rho, energy=state.energy, guess=g).T for g in (None, 1.01 * T, wild)]
    # The energy fixes T only to its own rounding.
    bound = 1e-13 * (T + (abs(state.energy) + state.pressure / rho) / state.cv)
    assert (abs(np.array(found) - T) < bound).all()


@pytest.mark.parametrize("pair", [pair for pair in PAIRS if "rho" not in pair], ids="-".join)
def test_no_guess_of_the_density_changes_the_result(supernova, pair):
    rho, T, composition = random_points(supernova, 300, seed=6)
    given = supernova.evaluate(rho, T, composition).to_dict(pair)
    plain = supernova.invert(composition, **given)
    # Where radiation rules, or the cold part does, the targets fix one of rho and T only loosely.
    clear = (plain.chi_rho > 1e-3) & (abs(plain.chi_T) > 1e-3)
    for guess in (1.01 * rho, 30 * rho):
        state = supernova.invert(composition, **given, guess=guess)
        for name in pair:
            np.testing.assert_allclose(getattr(state, name), given[name], rtol=1e-11)
        np.testing.assert_allclose([state.rho[clear], state.T[clear]], [plain.rho[clear], plain.T[clear]], rtol=1e-9)


def test_the_latent_heat_gap(supernova):
    composition, solid = {"c12": 0.4, "o16": 0.6}, np.linspace(0.1, 0.9, 9)
    T = supernova.melting_temperature(1e7, composition)
    ends = supernova.evaluate(1e7, [T, T * (1 + 1e-13)], composition)
    state = supernova.invert(composition, rho=1e7, energy=ends.energy[1] - solid * ends.latent_heat[0])
    np.testing.assert_allclose(state.solid_fraction, solid, atol=1e-8)
    np.testing.assert_allclose(state.T, T, rtol=1e-13)
    crystal, liquid = ends.de_dX["o16"]
    np.testing.assert_allclose(state.de_dX["o16"], liquid + solid * (crystal - liquid), rtol=1e-11)


def assert_same(state, other, where=...):
    """To rounding. Terms of F can cancel to a thousandth, and each has a few roundings of r and t in it."""
    for name in ("rho", "pressure", "cv", "gamma1", "ye", "coupling", "solid_fraction"):
        np.testing.assert_allclose(getattr(state, name)[where], getattr(other, name)[where], rtol=1e-9, err_msg=name)
    work = (abs(state.energy) + abs(state.pressure) / state.rho)[where]
    np.testing.assert_allclose(state.energy[where] / work, other.energy[where] / work, atol=1e-12)
    np.testing.assert_array_equal(state.flags[where], other.flags[where])


def test_plain_code_and_vectors_agree(shipped_table, supernova, monkeypatch):
    if _kernel.instructions(supernova._handle) == 0:
        pytest.skip("this processor has no AVX2")
    rho, T, composition = random_points(supernova, 203, seed=4)
    rho[5], T[6], composition["he4"][7] = np.nan, 1.0, -1
    average = {"abar": np.linspace(1, 60, 203), "zbar": np.linspace(0.3, 28.5, 203)}
    vectors = eostab.open_table(shipped_table("supernova"), out_of_range="clamp")
    monkeypatch.setenv("EOSTAB_INSTRUCTIONS", INSTRUCTIONS[0])
    plain = eostab.open_table(shipped_table("supernova"), out_of_range="clamp")
    assert _kernel.instructions(plain._handle) == 0 < _kernel.instructions(vectors._handle)
    for given_as in (composition, average):
        assert_same(plain.evaluate(rho, T, given_as), vectors.evaluate(rho, T, given_as))
    state = vectors.evaluate(rho, T, composition)
    hot = state.cv * T > 1e-3 * abs(state.energy)  # elsewhere the energy hardly fixes T
    assert_same(plain.invert(composition, rho=rho, energy=state.energy), state, hot & (state.flags < Flag.CLAMPED))


def test_a_point_gets_the_same_bits_alone_as_in_a_batch(supernova):
    rho, T, composition = random_points(supernova, 60, seed=4)
    state = supernova.evaluate(rho, T, composition)
    for k in range(len(rho)):
        point = supernova.evaluate(rho[k], T[k], {name: X[k] for name, X in composition.items()})
        np.testing.assert_array_equal(
            [getattr(point, q) for q in QUANTITIES], [getattr(state, q)[k] for q in QUANTITIES]
        )


def test_fixing_a_composition_changes_only_the_rounding(supernova):
    rho, T, _ = random_points(supernova, 300)
    fixed = supernova.fix_composition(MIX)
    expected = supernova.evaluate(rho, T, MIX)
    for table in (fixed, pickle.loads(pickle.dumps(fixed))):
        assert_same(table.evaluate(rho, T), expected)
        np.testing.assert_array_equal(table.evaluate(rho, T, MIX).dP_dX["c12"], expected.dP_dX["c12"])
    hot = expected.cv * T > 1e-3 * abs(expected.energy)
    assert_same(fixed.invert(rho=rho, energy=expected.energy), expected, hot)
    assert (fixed.any_mixture, fixed.fixed["he4"]) == (False, pytest.approx(0.34))
    with pytest.raises(OutOfRangeError, match="fixed at"):
        fixed.evaluate(1e6, 1e8, MIX | {"he4": 0.6, "ni56": 0.34})


def test_a_long_network(tmp_path):
    species = [
        "prot",
        *(f"{symbol}{A}" for symbol, least in (("ca", 38), ("fe", 50), ("ni", 54)) for A in range(least, least + 15)),
        "h1",
    ]
    grid = "grid: {log_rho: {min: 7, max: 7.2, points: 5}, log_T: {min: 7.3, max: 8, points: 15}}"
    text = (
        f"{grid}\ncomposition: {{species: {species}}}\nphysics: extended\ninterpolation: biquintic\ncube: {{every: 9}}"
    )
    table = eostab.open_table(build(text, tmp_path / "table.nc"))
    rho, T, composition = random_points(table, 60)
    state, exact = table.evaluate(rho, T, composition), eostab.Model("extended").evaluate(rho, T, composition)
    assert set(state.solid_fraction) == {0, 1}
    assert_follows(state, exact, np.ones(60, bool))
    even = dict.fromkeys(species, 1 / len(species))
    assert_same(table.fix_composition(even).evaluate(rho, T), table.evaluate(rho, T, even))


@given(st.floats(0, 1))
def test_protons_and_hydrogen_are_pooled(supernova, share):
    pooled = supernova.evaluate(1e6, 1e9, {"h1": 0.5, "c12": 0.5})
    apart = supernova.evaluate(1e6, 1e9, {"h1": 0.5 * share, "prot": 0.5 * (1 - share), "c12": 0.5})
    assert (apart.entropy, apart.dF_dX["prot"]) == pytest.approx((pooled.entropy, pooled.dF_dX["h1"]), rel=1e-13)


def test_nearly_pure_neutrons_are_an_ideal_gas(supernova):
    state = supernova.evaluate(1e3, 1e6, {"neut": 1, "fe56": 1e-30})
    assert state.gas_pressure == pytest.approx(1e3 * GAS_CONSTANT * 1e6, rel=1e-12)
    assert state.flags & Flag.UNTESTED_RANGE


@pytest.mark.parametrize(
    ("composition", "message"),
    [
        (None, "needs a composition: it spans any mixture of h1, he3"),
        ({"c12": 0.5}, "must sum to 1, but their sum = 0.5$"),
        ({"c12": 1.5, "o16": -0.5}, "c12 = 1.5: it must be between 0 and 1"),
        ({"c12": 0.9, "ne22": 0.1}, "the table has no ne22"),
        ({"neut": 1}, "no charged species"),
        ({"abar": 0.5, "zbar": 0.5}, "abar must be finite and at least 1"),
        ({"abar": 4, "zbar": 5}, "at most abar"),
        ({"abar": 100, "zbar": 40}, "zbar = 40.0 is outside the charges of the table's species, 0 to 28"),
    ],
)
def test_bad_compositions(supernova, composition, message):
    with pytest.raises(InputError, match=message):
        supernova.evaluate(1e6, 1e8, composition)


def test_the_floor_clips_what_advection_left_negative(shipped_table, supernova):
    table = eostab.open_table(shipped_table("supernova"), out_of_range="floor")
    state, exact = table.evaluate(1e6, 1e8, {"c12": 1.002, "he4": -1e-4}), supernova.evaluate(1e6, 1e8, "c12")
    assert (state.entropy, state.flags) == (pytest.approx(exact.entropy, rel=1e-14), Flag.NORMALIZED)
    assert state.dP_dX["he4"] == pytest.approx(exact.dP_dX["he4"], rel=1e-12)


@pytest.mark.parametrize("name", ["supernova", "white_dwarf"])
@pytest.mark.parametrize("target", ["energy", "pressure"])
def test_one_point_below_the_cold_curve_gets_what_a_batch_does(shipped_table, name, target):
    table, composition = eostab.open_table(shipped_table(name), out_of_range="floor"), {"c12": 0.4, "o16": 0.6}
    coldest = getattr(table.evaluate(1e7, table.T_range[0], composition), target)
    wanted = coldest * (1 - np.array([1e-13, 1e-11, 1e-9, 1e-3, 0.5, 2, 1e9, 1e20]))
    batch = table.invert(composition, rho=1e7, **{target: wanted})
    assert list(batch.flags & Flag.TOO_COLD > 0) == [False] + [True] * 7
    for k, value in enumerate(wanted.tolist()):
        point = table.invert(composition, rho=1e7, **{target: value})
        assert (point.T, point.cv, point.flags) == (table.T_range[0], batch.cv[k], batch.flags[k])


def test_an_axis_table_says_what_it_lacks(shipped_table):
    table = eostab.open_table(shipped_table("white_dwarf"))
    with pytest.raises(InputError, match="lists `species`"):
        table.evaluate(1e6, 1e7, {"abar": 14, "zbar": 7})
    with pytest.raises(InputError, match="lists `species`"):
        table.evaluate(1e6, 1e7, {"c12": 0.5}).dP_dX  # noqa: B018


@pytest.fixture(scope="module")
def average_ions(shipped_table):
    random = np.random.default_rng(5)
    zbar = np.exp(random.uniform(np.log(0.2), np.log(30), 1500))
    abar = np.maximum(zbar / random.uniform(0.3, 0.6, 1500), 1)
    points = 10 ** random.uniform(5, 11, 1500), 10 ** random.uniform(3, 11, 1500), {"abar": abar, "zbar": zbar}
    return eostab.open_table(shipped_table("elements")), points


def test_the_average_ion_follows_model(average_ions):
    table, points = average_ions
    state, exact = table.evaluate(*points), STABILIZED.evaluate(*points)
    for name in ("pressure", "energy"):
        assert relative_error(name, state, exact).max() < 2e-3
    # The flag ROUGH_AVERAGE allows 3% for the ion's mass, and the interpolation in charge adds to that.
    assert np.mean(state.flags == 0) > 0.3
    for name in ("entropy", "cv"):
        assert relative_error(name, state, exact)[state.flags == 0].max() < 0.06
    inverted = table.invert(points[2], rho=points[0], energy=state.energy)
    np.testing.assert_allclose(inverted.energy, state.energy, rtol=1e-12)


@pytest.mark.parametrize("by", ["abar", "zbar"])
def test_the_average_ions_derivatives_by_differencing(average_ions, by):
    table, (rho, T, means) = average_ions
    means = means | {"abar": means["abar"] + 0.01}
    state, step = table.evaluate(rho, T, means), 1e-6
    low, high = (table.evaluate(rho, T, means | {by: means[by] * (1 + sign * step)}) for sign in (-1, 1))
    for name, quantity in (("dP", "pressure"), ("de", "energy")):
        expected = (getattr(high, quantity) - getattr(low, quantity)) / (2 * step)
        assert np.max(abs(getattr(state, f"{name}_d{by}") * means[by] - expected) / getattr(state, quantity)) < 1e-7


def test_a_nuclide_of_the_table_is_its_own_average_ion(supernova):
    rho, T, _ = random_points(supernova, 300)
    state, pure = supernova.evaluate(rho, T, {"abar": 28, "ye": 0.5}), supernova.evaluate(rho, T, "si28")
    for name in ("pressure", "energy", "entropy", "cv"):
        assert relative_error(name, state, pure).max() < 1e-7
    np.testing.assert_array_equal(state.flags, pure.flags)
    assert np.isnan(pure.dP_dabar).all()


def test_an_average_ion_far_from_every_nuclide_is_flagged(tmp_path):
    path = build_at_20_a_decade(tmp_path / "t.nc", (5, 5.2), (8, 8.2), {"species": ["he4", "ni56"]}, pairs=False)
    zbar = np.array([2, 10, 28])
    flags = eostab.open_table(path).evaluate(1.2e5, 1.2e8, {"abar": 2 * zbar, "zbar": zbar}).flags
    assert list(flags) == [0, Flag.ROUGH_AVERAGE, 0]
