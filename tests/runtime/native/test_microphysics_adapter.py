"""The adapter for AMReX-Astro Microphysics, among stand-ins for its host, against Model."""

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
        return output if status else {name: float(value) for name, value in map(str.split, output.splitlines())}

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
        for by in "rTAZ" if short in "pe" else "rT":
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
    assert set(exact) - set(expected) == {"mindens", "maxdens", "mintemp", "maxtemp", "mins"}
    for mode, inputs in MODES.items():
        for guess in ({"rho": 0.9 * RHO, "T": 1.1 * T}, {"rho": 1 if mode != "th" else 0.2 * RHO, "T": 100}):
            found = eos(mode, average_ion=average_ion, **guess | {name: exact[name] for name in inputs})
            assert_state(found, expected)
            # Both inputs are met to 1e-12, and this state is well conditioned.
            assert (found["rho"], found["T"]) == pytest.approx((RHO, T), rel=1e-9)


def test_aux_thermo_ignores_the_mass_fractions(eos, builds, tmp_path):
    program = compile_driver(builds, tmp_path / "driver", "-DAUX_THERMO")
    found = eos("rt", program=program, network=[(14, 29, 0.25)] * 4, abar=15, zbar=7.2, mu_e=15 / 7.2)
    assert_state(found, expected_state({"abar": 15, "zbar": 7.2}))


def test_a_network_in_the_tables_order(eos, tmp_path):
    grid = "grid: {log_rho: {min: 6, max: 7, points: 11}, log_T: {min: 9, max: 10, points: 21}}\n"
    table = build(
        grid + "composition: {species: [c12, h1, ni56, prot]}\nphysics: {preset: extended}", tmp_path / "t.nc"
    )
    backwards = eos("rt", table=table, network=NETWORK[::-1])
    assert eos("rt", table=table) == pytest.approx(backwards, rel=1e-12, abs=0)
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
    limits = {"mindens": 1e2, "maxdens": 1e10, "mintemp": 10**8.5, "maxtemp": 1e10, "mins": -1e200}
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
    found = eos("rt", X0=-1e-5, X1=1.002, X2=0, X3=0, abar=0.998, zbar=1.0001, average_ion=average_ion)
    assert found["p"] == pytest.approx(MODEL.evaluate(RHO, T, {"h1": 1}).pressure, rel=TOLERANCE)
    assert np.isfinite(found["dedZ"])


@pytest.mark.parametrize(
    ("mode", "values", "words"),
    [
        ("re", {"e": 1e40}, "hot"),
        ("rt", {"T": 1e12}, "hot"),
        ("rt", {"rho": 1e13}, "dense"),
        ("tp", {"p": 1e40}, "dense"),
        ("ps", {"p": 1e23, "s": np.nan}, "NaN or infinite"),
        ("th", {"h": np.nan}, "NaN or infinite"),
        ("rt", {"T": np.nan}, "NaN or infinite"),
        ("rt", {"X0": 0}, "sum to 1"),
        ("rt", {"table": "none.nc"}, "none.nc does not exist"),
        ("rt", {"A2": 60, "A0": 13}, "lacks the network's first (Z = 6, A = 13), third (Z = 28, A = 60)"),
        ("rt", {"A0": 12.5}, "lacks the network's first (Z = 6, A = 12.5)"),
        ("rt", {"Z2": 30, "average_ion": True}, "as heavy as the network's third"),
    ],
)
def test_it_aborts_and_says_why(eos, mode, values, words):
    assert words in eos(mode, status=ABORTED, **values).partition("; (")[0]


def test_unfit_tables_are_refused(eos, small_tables):
    assert "not a species table" in eos("rt", status=ABORTED, table=small_tables["tiny"])
    with_neutrons = [(0, 1, 0.1), (6, 12, 0.3), (8, 16, 0.3), (8, 16, 0.3)]
    assert "add h1" in eos("rt", status=ABORTED, table=small_tables["tiny_species"], network=with_neutrons)


def test_the_makefile_names_its_files_and_finds_the_library(builds):
    folder = adapter_folder(builds)

    def make(prefix, status=0):
        rule = "show:;@echo $(CEXE_headers) $(CEXE_sources) : $(LIBRARIES)"
        command = [tool("make"), "-f", folder / "Make.package", "--eval", rule, "show", f"EOSTAB_HOME={prefix}"]
        return execute(command, status=status)

    files, libraries = make(builds.installed()).stdout.split(":")
    assert {*files.split(), "Make.package", "_parameters"} == {path.name for path in folder.iterdir()}
    assert f"-L{builds.installed()}/lib" in libraries
    assert "set EOSTAB_HOME" in make(folder, status=2).stderr
