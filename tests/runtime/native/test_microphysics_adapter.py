"""The adapter for AMReX-Astro Microphysics, among stand-ins for its host, against Model."""

import re

import h5py
import numpy as np
import pytest
from building import build
from linking import link_flags
from toolchain import PROGRAMS, STRICT, execute, tool

import eostab

MODES = {"rt": ("rho", "T"), "rh": ("rho", "h"), "tp": ("T", "p"), "rp": ("rho", "p")}
MODES |= {"re": ("rho", "e"), "ps": ("p", "s"), "ph": ("p", "h"), "th": ("T", "h")}
ABORTED = 3
# Z, A and X. Hydrogen is there twice, as in aprox19, and the order is not the table's.
NETWORK = [(6, 12, 0.5), (1, 1, 0.04), (28, 56, 0.4), (1, 1, 0.06)]
MIXTURE = {"c12": 0.5, "h1": 0.1, "ni56": 0.4}
RHO, T = 2e6, 2e9
MODEL = eostab.Model(preset="extended")
# What a biquintic table promises for derivatives. A wrong member or formula would be far larger.
TOLERANCE = 1e-3


def adapter_folder(builds):
    return builds.installed() / "share" / "eostab" / "adapters" / "microphysics" / "eostab"


def compile_driver(builds, path, *flags):
    harness, adapter = PROGRAMS / "hosts" / "microphysics", adapter_folder(builds)
    includes = [f"-I{folder}" for folder in (harness, adapter, builds.installed() / "include")]
    sources = [harness / "driver.cpp", adapter / "eostab_eos.cpp"]
    options = ["-std=c++20", *STRICT.split(), "-Wshadow", *flags, *includes]
    execute([tool("g++"), *options, *sources, *link_flags(builds.installed()), "-o", path])
    return path


@pytest.fixture(scope="module")
def driver(builds, tmp_path_factory):
    return compile_driver(builds, tmp_path_factory.mktemp("microphysics") / "driver")


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    """It is small, so that it opens fast."""
    config = "grid: {log_rho: {min: 2, max: 10, points: 81}, log_T: {min: 8.5, max: 10, points: 31}}\n"
    config += "composition: {species: [neut, h1, c12, o16, mg24, ni56]}\nphysics: {preset: extended}"
    return build(config, tmp_path_factory.mktemp("microphysics") / "table.nc")


@pytest.fixture
def eos(driver, table):
    def call(mode, status=0, table=table, network=NETWORK, program=driver, **values):
        Z, A, X = np.array(network).T
        abar, ye = 1 / np.sum(X / A), np.sum(X * Z / A)
        given = {"mode": list(MODES).index(mode), "rho": RHO, "T": T, "abar": abar, "zbar": abar * ye, "mu_e": 1 / ye}
        given |= {f"{name}{n}": row[k] for n, row in enumerate(network) for k, name in enumerate("ZAX")} | values
        command = [program, f"table={table}"]
        output = execute(command + [f"{name}={float(value)}" for name, value in given.items()], status=status).stdout
        call.log = re.findall("^eostab: (.*)", output, re.MULTILINE)
        values = re.findall(r"^(\w+) (\S+)$", output, re.MULTILINE)
        return output.splitlines()[-1] if status else {name: float(value) for name, value in values}

    return call


def expected_state(composition, rho=RHO, T=T):
    """Every member. The derivatives are central differences of Model's values, so they share no formula."""
    state = MODEL.evaluate(rho, T, composition)
    abar, zbar = float(state.abar), float(state.zbar)
    step = np.array([1 - 1e-4, 1 + 1e-4])
    moved = {
        "r": (MODEL.evaluate(rho * step, T, composition), rho),
        "T": (MODEL.evaluate(rho, T * step, composition), T),
        "A": (MODEL.evaluate(rho, T, {"abar": abar * step, "zbar": zbar}), abar),
        "Z": (MODEL.evaluate(rho, T, {"abar": abar, "zbar": zbar * step}), zbar),
    }
    values = {"rho": rho, "T": T, "abar": abar, "zbar": zbar, "mu_e": abar / zbar, "mu": abar / (1 + zbar)}
    for short, name in {"p": "pressure", "e": "energy", "h": "enthalpy", "s": "entropy"}.items():
        values[short] = getattr(state, name)
        for by in "rTAZ" if short in "pe" and "abar" in composition else "rT":
            values[f"d{short}d{by}"] = np.diff(getattr(moved[by][0], name))[0] / (2e-4 * moved[by][1])
    values["dpde"] = values["dpdT"] / values["dedT"]
    values["dpdr_e"] = state.sound_speed**2 - state.pressure / rho**2 * values["dpde"]
    values |= {"cv": state.cv, "cp": state.cp, "gam1": state.gamma1, "cs": state.sound_speed, "eta": state.eta}
    values |= {"xne": state.lepton_density, "xnp": 0, "pele": state.electron_pressure, "ppos": 0}
    return {name: float(value) for name, value in values.items()}


def assert_state(found, expected):
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=TOLERANCE, abs=0)


@pytest.mark.parametrize("average_ion", [False, True])
def test_every_member_in_every_mode(eos, average_ion):
    expected = expected_state(MIXTURE)
    if average_ion:
        expected = expected_state({name: expected[name] for name in ("abar", "zbar")})
    exact = eos("rt", average_ion=average_ion)
    assert set(exact) - set(expected) <= {"mindens", "mintemp", "mins", "dpdA", "dpdZ", "dedA", "dedZ"}
    for mode, inputs in MODES.items():
        for guess in ({"rho": 0.9 * RHO, "T": 1.1 * T}, {"rho": 1 if mode != "th" else 0.2 * RHO, "T": 100}):
            found = eos(mode, average_ion=average_ion, **guess | {name: exact[name] for name in inputs})
            assert_state(found, expected)
            # Both inputs are met to 1e-12, and this state is well conditioned.
            assert (found["rho"], found["T"]) == pytest.approx((RHO, T), rel=1e-9)


def test_a_network_in_the_tables_order(eos, tmp_path):
    grid = "grid: {log_rho: {min: 6, max: 7, points: 11}, log_T: {min: 9, max: 10, points: 21}}\n"
    table = build(
        grid + "composition: {species: [c12, h1, ni56, prot]}\nphysics: {preset: extended}", tmp_path / "t.nc"
    )
    backwards = eos("rt", table=table, network=NETWORK[::-1])
    # The order changes the rounding, which the difference that gives dpdZ and dedZ magnifies by up to 1e6.
    assert eos("rt", table=table) == pytest.approx(backwards, rel=1e-9, abs=0)
    assert backwards["p"] == pytest.approx(MODEL.evaluate(RHO, T, MIXTURE).pressure, rel=TOLERANCE)


def test_a_small_state_gets_its_own_members(eos):
    full = eos("rt")
    small = eos("re", small_state=True, e=full["e"], T=1e8)
    assert_state(small, {name: full[name] for name in ("T", "e", "dedr", "dedT", "cv", "mu")})
    assert "lacks an input" in eos("rp", status=ABORTED, small_state=True)


@pytest.mark.parametrize("rho", [1e5, 1e8])
def test_th_finds_the_density_on_the_side_of_the_guess(eos, rho):
    # At this T, radiation makes h fall with density up to about 1e6 g/cm^3. So both values are met twice.
    h = MODEL.evaluate(rho, 1e9, MIXTURE).enthalpy
    assert eos("th", h=h, T=1e9, rho=0.3 * rho)["rho"] == pytest.approx(rho, rel=TOLERANCE)
    assert abs(np.log10(eos("th", h=h, T=1e9, rho=1e13 / rho)["rho"] / rho)) > 1


def test_crystals_and_partly_molten_states(eos, small_tables):
    rho, carbon = 1e7, {"c12": 1}
    T_melt = float(eostab.Model().melting_temperature(rho, carbon))
    options = {"table": small_tables["species"], "network": [(6, 12, 0.25)] * 4, "rho": rho}
    solid, liquid = (eos("rt", T=factor * T_melt, **options) for factor in (0.999, 1.001))
    molten = eos("re", e=(solid["e"] + liquid["e"]) / 2, **options)
    assert molten["T"] == pytest.approx(T_melt, rel=1e-9)
    for state in (eos("rt", T=T_melt / 2, **options), molten):
        for mode in ("tp", "ps", "ph"):
            found = eos(mode, **options | {"rho": 1, "T": 100} | {name: state[name] for name in MODES[mode]})
            # Heat is a tiny part of h here, so T is known less well than the inputs. With (T, p), a pure phase
            # next to a partly molten state may be a solution too.
            assert (found["rho"], found["T"]) == pytest.approx((rho, state["T"]), rel=1e-4), mode


def test_limits(eos):
    limits = {"mindens": 1e2, "mintemp": 10**8.5, "mins": -1e200}
    assert_state(eos("rt"), limits)
    assert eos("rt", rho=1e10, T=1e10)["T"] == 1e10


def test_floors(eos):
    assert eos("re", e=1)["T"] == pytest.approx(10**8.5)
    assert eos("tp", p=1e-30)["rho"] == pytest.approx(1e2)
    full, floor = eos("rt"), eos("rt", T=3e9)
    assert floor["e"] == pytest.approx(MODEL.evaluate(RHO, 3e9, MIXTURE).energy, rel=TOLERANCE)
    raised = floor | {"mintemp": 3e9}
    for e in (1, full["e"]):
        assert eos("re", e=e, small_temp=3e9) == raised
        assert eos("re", e=e, small_temp=3e9, input_is_constant=True) == raised | {"e": e}
    assert eos("tp", p=full["p"], small_dens=1e7) == eos("rt", rho=1e7) | {"mindens": 1e7}
    kept = eos("ps", p=full["p"], s=full["s"], small_temp=3e9, input_is_constant=True)
    assert (kept["p"], kept["s"], kept["T"]) == (full["p"], full["s"], 3e9)


@pytest.mark.parametrize("average_ion", [False, True])
def test_hydrogen_that_advection_has_pushed_past_one(eos, average_ion):
    found = eos("rt", X0=-1e-5, X1=1.0002, X2=0, X3=0, abar=0.9998, zbar=1.0001, average_ion=average_ion)
    assert found["p"] == pytest.approx(MODEL.evaluate(RHO, T, {"h1": 1}).pressure, rel=TOLERANCE)
    assert np.isfinite(found["dedZ"])


def by_the_hosts_rule(found, quantity, Z, A):
    """What Microphysics makes of the two derivatives: that by the mass fraction of one nuclide."""
    abar, zbar = found["abar"], found["zbar"]
    return abar / A * ((A - abar) * found[f"d{quantity}dA"] + (Z - zbar) * found[f"d{quantity}dZ"])


@pytest.mark.parametrize(("fuel", "Z", "A"), [("c12", 6, 12), ("h1", 1, 1)])
@pytest.mark.parametrize("ash", [0.02, 0.6])
def test_the_derivatives_by_abar_and_zbar_give_the_mixtures_own_change(eos, fuel, Z, A, ash):
    """Here the Coulomb energy of the ash outweighs the ions' heat, and an average ion has even the sign wrong."""
    rho, T, step = 1e8, 4e8, np.array([-1e-4, 1e-4])
    moved = MODEL.evaluate(rho, T, {fuel: 1 - ash - step, "ni56": ash + step})
    found = eos("rt", rho=rho, T=T, network=[(Z, A, 1 - ash), (8, 16, 0), (28, 56, ash), (0, 1, 0)])
    for quantity, values in {"e": moved.energy, "p": moved.pressure}.items():
        change = by_the_hosts_rule(found, quantity, 28, 56) - by_the_hosts_rule(found, quantity, Z, A)
        assert change == pytest.approx(np.diff(values)[0] / 2e-4, rel=10 * TOLERANCE)


def test_a_burners_states_have_derivatives_too(eos):
    full = eos("rt")
    assert_state(eos("rt", jacobian_state=True), {name: full[name] for name in ("dedA", "dedZ")})
    # The cheap form leaves out the Coulomb energy, which is 1% of the whole here.
    cheap = eos("rt", burn_state=True)
    assert (cheap["dedA"], cheap["dedZ"]) == pytest.approx((full["dedA"], full["dedZ"]), rel=0.05)


@pytest.mark.parametrize("average_ion", [False, True])
def test_a_stiff_burn_runs_to_its_end(eos, average_ion):
    network = [(6, 12, 0.9), (8, 16, 0.1), (28, 56, 0), (0, 1, 0)]
    found = eos("rt", burn=100, network=network, T=1.2e9, average_ion=average_ion)
    start = MODEL.evaluate(RHO, 1.2e9, {"c12": 0.9, "o16": 0.1})
    end = MODEL.evaluate(RHO, found["T"], {"ni56": 0.9, "o16": 0.1})
    assert end.energy == pytest.approx(start.energy + 0.9 * 8e17, rel=10 * TOLERANCE if average_ion else 1e-5)
    _, mended, replaced = map(int, re.findall(r"\d+", eos.log[-1]))
    assert replaced > 0
    assert mended > 0 or average_ion


@pytest.mark.parametrize("kind", ["burn_state", "jacobian_state"])
@pytest.mark.parametrize(
    "trial",
    [
        {"X0": -0.019, "X2": 0.919},
        {"X0": -40, "X2": 41},
        {"X0": 0, "X1": 0, "X2": 0, "X3": 0},
        {"X1": np.nan},
        {"e": 1e40},
        {"e": np.nan, "T": np.nan},
        {"rho": 1e13},
    ],
)
def test_no_trial_stops_the_run(eos, kind, trial):
    found = eos("re", **{kind: True, "e": 1e18} | trial)
    assert 10**8.5 * (1 - 1e-9) < found["T"] < 1e10 * (1 + 1e-9)
    assert found["cv"] > 0
    assert np.isfinite([found["dedA"], found["dedZ"]]).all()
    assert eos.log[-1] != eos.log[1], "the last line of the log counts it"


def test_no_random_trial_stops_the_run(eos, small_tables):
    random = np.random.default_rng(18)
    for _ in range(12):
        X = random.dirichlet(np.full(4, 0.3)) + random.normal(size=4) * 10 ** random.uniform(-4, 1)
        network = list(zip([0, 2, 6, 28], [1, 4, 12, 56], X, strict=True))
        trial = {
            "rho": 10 ** random.uniform(-1, 10),
            "T": 10 ** random.uniform(3, 11),
            "e": 10 ** random.uniform(12, 24),
        }
        trial |= {"jacobian_state": True, "average_ion": random.random() < 0.3}
        found = eos("re", table=small_tables["species"], network=network, **trial)
        assert np.isfinite([found[name] for name in ("T", "e", "cv", "dedA", "dedZ")]).all(), (network, trial)
        assert found["cv"] > 0, (network, trial)


def test_in_a_pure_element_the_derivatives_lead_to_its_neighbour(eos):
    rho, T = 1e8, 4e8
    found = eos("rt", rho=rho, T=T, network=[(6, 12, 1), (8, 16, 0), (28, 56, 0), (0, 1, 0)])
    moved = MODEL.evaluate(rho, T, {"c12": [1, 1 - 1e-4], "o16": [0, 1e-4]})
    change = by_the_hosts_rule(found, "e", 8, 16) - by_the_hosts_rule(found, "e", 6, 12)
    assert change == pytest.approx(np.diff(moved.energy)[0] / 1e-4, rel=0.05)  # the others have 2% of the weight


def test_the_log_names_the_table_and_counts_the_repairs(eos, table):
    eos("re", e=1, X0=0.6)
    with h5py.File(table) as file:
        assert f"ions={file['ions'].attrs['checksum']}" in eos.log[0]
    assert re.search(r"table.nc .* physics: \{preset: extended, .*radiation: true.*\}$", eos.log[0])
    assert eos.log[-1] == "1 states were floored, 1 compositions mended, and 0 trials of a burner replaced"


@pytest.mark.parametrize(
    ("mode", "values", "words"),
    [
        ("re", {"e": 1e40}, r"\(rho, e\) = \(2000000, 1e\+40\).* too hot .* ends at 1e\+10 K. Raise the max of log_T"),
        ("rt", {"T": 1e12}, r"1e\+12\).* too hot"),
        ("rt", {"rho": 1e13}, r"\(1e\+13, .* too dense .* log_rho"),
        ("tp", {"p": 1e40}, "too dense"),
        ("ps", {"p": 1e23, "s": np.nan}, "NaN or infinite"),
        ("th", {"h": np.nan}, "NaN or infinite"),
        ("rt", {"T": np.nan}, "NaN or infinite"),
        ("rt", {"X2": np.nan}, r"has X\(third\) = nan"),
        ("rt", {"X0": 0, "X1": 0, "X2": 0, "X3": 0}, "no charged matter"),
        ("rt", {"abar": 200, "zbar": 80, "average_ion": True}, "zbar = 80, .* Use the table `elements`"),
        ("rt", {"table": "none.nc"}, "none.nc does not exist"),
        ("rt", {"A2": 60, "A0": 13}, r"lacks the network's first \(Z = 6, A = 13\), third \(Z = 28, A = 60\)"),
        ("rt", {"A0": 12.5}, r"lacks the network's first \(Z = 6, A = 12.5\)"),
        ("rt", {"Z2": 30, "average_ion": True}, "charge of the network's third"),
        ("rt", {"no_coulomb": True}, "use_eos_coulomb = 0; build it with `interactions: false`"),
        ("rt", {"prad_limiter": 1}, "unset eos.prad_limiter_rho_c"),
    ],
)
def test_it_aborts_and_says_why(eos, mode, values, words):
    assert re.search(words, eos(mode, status=ABORTED, **values))


def test_unfit_tables_are_refused(eos, small_tables):
    assert "not a species table" in eos("rt", status=ABORTED, table=small_tables["tiny"])
    network = [(0, 1, 0.6), (6, 12, 0.2), (8, 16, 0.1), (8, 16, 0.1)]
    options = {"table": small_tables["tiny_species"], "network": network, "T": 5e6}
    assert "h1 for neutrons" in eos("rt", status=ABORTED, average_ion=True, **options)
    assert np.isfinite(eos("rt", **options)["dedZ"])


def test_the_table_must_have_the_physics_that_the_run_asks_for(eos, builds, small_tables, tmp_path):
    radiation = compile_driver(builds, tmp_path / "driver", "-DRADIATION", "-DAUX_THERMO")
    assert "`radiation: false`" in eos("rt", status=ABORTED, program=radiation)
    assert "use_eos_coulomb = 1" in eos("rt", status=ABORTED, table=small_tables["ideal"])
    # In thin helium the electrons and ions are classical gases, and photons would have 400 times their pressure. This
    # build takes the composition from abar and zbar, whatever the mass fractions are.
    helium = {"rho": 1e-4, "T": 1e7, "abar": 4, "zbar": 2}
    found = eos("rt", program=radiation, table=small_tables["ideal"], no_coulomb=True, **helium)
    assert found["p"] == pytest.approx(3 / 4 * 8.314462618e7 * 1e-4 * 1e7, rel=1e-5)


def test_the_makefile_names_its_files_and_finds_the_library(builds):
    folder = adapter_folder(builds)

    def make(prefix, status=0):
        rule = "show:;@echo $(CEXE_headers) $(CEXE_sources) : $(LIBRARIES)"
        command = [tool("make"), "-f", folder / "Make.package", "--eval", rule, "show", f"EOSTAB_HOME={prefix}"]
        return execute(command, status=status)

    files, libraries = make(builds.installed()).stdout.split(":")
    assert {*files.split(), "Make.package", "_parameters"} == {path.name for path in folder.iterdir()}
    assert f"-L{builds.installed()}/lib" in libraries
    assert re.search(r" /\S+/libhdf5\S* -Wl,-rpath,/", libraries)
    assert "set EOSTAB_HOME" in make(folder, status=2).stderr
