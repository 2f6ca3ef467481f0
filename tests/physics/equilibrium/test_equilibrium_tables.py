"""A table over Y_e against its model, and through every tool that takes a table."""

import json
import pickle
import sys

import h5py
import numpy as np
import pytest
import xarray as xr
from building import run
from matplotlib.figure import Figure
from once import made_once, shared_folder

import eostab
from eostab import ConfigError, Flag, InputError
from eostab.config.shipped import shipped_configs
from eostab.config.table_config import config_from_mapping, parse_config
from eostab.constants import ATOMIC_MASS, BOLTZMANN, GAS_CONSTANT, MEV
from eostab.definitions.codes import PAIRS
from eostab.generator.builder import Plan
from eostab.generator.execution.cluster import _ComputedOnArrival

pynucastro = pytest.importorskip("pynucastro")

KEV_A_NUCLEON = 1e-3 * MEV / ATOMIC_MASS
# It holds the break-up of iron, the onset of SLOW_REACTIONS, and the kinks at the Y_e of fe54 and ni56.
CONFIG = {
    "grid": {"log_rho": {"min": 7, "max": 7.6, "points": 9}, "log_T": {"min": 9.68, "max": 9.84, "points": 11}},
    "composition": {
        "equilibrium": ["neut", "h1", "he4", "fe54", "ni56"],
        "ye": {"min": 0.47, "max": 0.51, "points": 21},
    },
    "physics": "eostab2026",
    "interpolation": "biquintic",
    "cube": {"every": 2, "mass_fractions": True, "shares": True},
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return made_once(
        shared_folder(tmp_path_factory, "equilibrium") / "small.nc",
        lambda path: eostab.build_table(CONFIG, path, jobs=1, progress=False),
    )


@pytest.fixture(scope="module")
def table(path):
    return eostab.open_table(path)


@pytest.fixture(scope="module")
def points():
    log_rho, log_T, ye = np.random.default_rng(0).uniform([7, 9.68, 0.47], [7.6, 9.84, 0.51], (2000, 3)).T
    return 10**log_rho, 10**log_T, {"ye": ye}


def test_the_table_follows_its_model(table, points):
    """The spacing is the shipped config's, and so are the bounds on P and e."""
    found, exact = table.evaluate(*points), table.model.evaluate(*points)
    assert found.pressure == pytest.approx(exact.pressure, rel=3e-4)
    assert found.energy == pytest.approx(exact.energy, abs=KEV_A_NUCLEON)
    assert found.cv == pytest.approx(exact.cv, rel=5e-2)
    assert np.array_equal(found.flags, exact.flags) and set(found.flags) == {0, Flag.SLOW_REACTIONS}
    assert found.nuclear_energy == pytest.approx(exact.nuclear_energy, abs=3 * KEV_A_NUCLEON)
    for name in ("abar", "zbar", "coupling", "heavy_abar", "heavy_zbar", "eta", "lepton_density"):
        assert getattr(found, name) == pytest.approx(getattr(exact, name), rel=5e-3), name
    for name in ("neut", "h1", "he4"):
        assert found.mass_fractions[name] == pytest.approx(exact.mass_fractions[name], abs=1e-3)
    assert found.mass_fractions["heavy"] == pytest.approx(exact.heavy_fraction, abs=1e-3)
    # These step at the kinks.
    smooth = (abs(points[2]["ye"] - 26 / 54) > 3e-3) & (abs(points[2]["ye"] - 0.5) > 3e-3)
    for name in ("mu_n", "mu_p"):
        assert getattr(found, name)[smooth] == pytest.approx(getattr(exact, name)[smooth], abs=0.02 * MEV), name


@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
def test_an_inversion_has_the_nuclei_of_its_solution(table, points, pair):
    found = table.invert(points[2], **table.evaluate(*points).to_dict(pair))
    again = table.evaluate(found.rho, found.T, points[2])
    assert getattr(again, pair[1]) == pytest.approx(getattr(table.evaluate(*points), pair[1]), rel=1e-10, abs=1e5)
    assert found.alpha_fraction == pytest.approx(again.alpha_fraction, abs=1e-12)


def test_a_built_table_needs_no_nuclear_data(path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pynucastro", None)
    table = pickle.loads(pickle.dumps(eostab.open_table(path)))
    state = table.evaluate(2e7, 6e9, {"ye": 0.49})
    assert table.fix_composition({"ye": 0.49}).evaluate(2e7, 6e9).mu_p == pytest.approx(state.mu_p)
    assert pickle.loads(pickle.dumps(state)).mass_fractions["he4"] == state.alpha_fraction
    facts = json.loads(run("info", path, "--json").stdout)
    assert facts["nuclear_data"] == f"pynucastro {pynucastro.__version__}"
    assert facts["equilibrium"] == CONFIG["composition"]["equilibrium"] and "slow_reactions" in facts["flag_shares"]


def test_what_a_table_lacks_is_refused(table):
    for ye in (0.52, 0.0):
        with pytest.raises(InputError, match=r"^ye = .*(0\.47 to 0\.51|between 0 and 1)"):
            table.evaluate(2e7, 6e9, {"ye": ye})
    with pytest.raises(KeyError, match=r"table\.model"):
        table.evaluate(2e7, 6e9, {"ye": 0.5}).mass_fractions["ni56"]
    with pytest.raises(InputError, match="needs a model or a table with `equilibrium`"):
        eostab.Model().evaluate(2e7, 6e9, "ni56").to_dict("mu_n")


def test_the_cube_and_its_accessor(path):
    with xr.open_dataset(path) as cube:
        assert cube.mass_fractions.dims == ("nuclide", "ye", "log_rho", "log_T")
        assert np.allclose(cube.mass_fractions.sel(nuclide=["fe54", "ni56"]).sum("nuclide"), cube.heavy_fraction)
        assert np.array_equal(cube.flags.isel(ye=0, log_rho=0) == Flag.SLOW_REACTIONS, cube["T"] < 5e9)
        assert (cube.cv_nuclei > 0).all()
        cut = cube.sel(ye=0.49)
        assert np.allclose(cut.eos.evaluate().abar, cut.abar, rtol=1e-3)
        assert cube.eos.isentrope(float(cut.entropy[2, 2])).mu_n.dims == ("ye", "log_rho")
        for name in ("alpha_fraction", "cv_nuclei"):
            assert "0.49" in cut.eos.plot(name, rho=1e7, ax=Figure().add_subplot()).get_title()


def test_the_commands(path, table, tmp_path):
    asked = run("query", path, "--rho", 2e7, "--T", 6e9, "-x", "ye=0.49", "--json")
    assert json.loads(asked.stdout)["mu_n"] == pytest.approx(table.evaluate(2e7, 6e9, {"ye": 0.49}).mu_n, abs=0)
    (tmp_path / "core.csv").write_text("rho,T,Ye\n2e7,6e9,0.49\n3e7,6.5e9,0.5\n")
    physics = "--preset", "eostab2026", "--equilibrium", ",".join(CONFIG["composition"]["equilibrium"])
    for eos, command in ((table, ("query", path)), (table.model, ("evaluate", *physics))):
        result = run(*command, tmp_path / "core.csv", "-q", "abar")
        assert result.exit_code == 0, result.output
        abar = np.genfromtxt(result.stdout.splitlines(), delimiter=",", names=True)["abar"]
        assert abar == pytest.approx(eos.evaluate([2e7, 3e7], [6e9, 6.5e9], {"ye": [0.49, 0.5]}).abar, rel=1e-12)
    checked = run("check", path, "--samples", 200)
    assert checked.exit_code == 0, checked.output


def test_the_export_has_the_formats_conventions(path, table, tmp_path):
    result = run("export", "stellarcollapse", path, tmp_path / "out.h5", "--ye-points", 5)
    assert result.exit_code == 0, result.output
    with h5py.File(tmp_path / "out.h5") as file:
        field = {name: values[()] for name, values in file.items()}
    assert field["ye"] == pytest.approx([0.47, 0.48, 0.49, 0.5, 0.51])
    ye, kT, rho = np.meshgrid(field["ye"], 10 ** field["logtemp"], 10 ** field["logrho"], indexing="ij")
    assert field["Xn"] + field["Xp"] + field["Xa"] + field["Xh"] == pytest.approx(1, abs=1e-5)
    assert field["Xp"] + field["Xa"] / 2 + field["Xh"] * field["Zbar"] / field["Abar"] == pytest.approx(ye, abs=1e-4)
    # The Gibbs energy of a nucleon, in MeV, is Σ Y μ.
    enthalpy = 10 ** field["logenergy"] - field["energy_shift"] + 10 ** field["logpress"] / rho
    gibbs = enthalpy * ATOMIC_MASS / MEV - kT * field["entropy"]
    assert gibbs == pytest.approx(field["mu_n"] + ye * field["munu"], abs=1e-4)
    # Nucleons of equal number differ by their masses, and by the proton's Coulomb energy of a few keV.
    assert field["muhat"] - kT * np.log(field["Xn"] / field["Xp"]) == pytest.approx(1.2933, abs=0.02)
    assert field["entropy"][2, 0, 0] * GAS_CONSTANT == pytest.approx(
        table.evaluate(1e7, kT[0, 0, 0] * MEV / BOLTZMANN * (1 + 1e-12), {"ye": 0.49}).entropy
    )


def test_a_tolerance_chooses_the_points_of_ye(tmp_path):
    config = {
        "grid": {"log_rho": {"min": 8, "max": 8.2, "points": 3}, "log_T": {"min": 10, "max": 10.04, "points": 3}},
        "composition": {"equilibrium": ["neut", "h1", "he4"], "ye": {"min": 0.4, "max": 0.5}},
        "physics": {"mixing_corrections": False},
        "interpolation": "biquintic",
        "tolerance": {"pressure": 1e-6},
    }
    table = eostab.open_table(eostab.build_table(config, tmp_path / "fitted.nc", jobs=1, progress=False))
    at = 1.3e8, 1.05e10, {"ye": np.linspace(0.4, 0.5, 97)}
    assert table.evaluate(*at).pressure == pytest.approx(table.model.evaluate(*at).pressure, rel=1e-6)


def test_a_dask_worker_must_have_the_same_nuclear_data():
    chunk = Plan(config_from_mapping(CONFIG)).chunks[0]
    compute, (digest, pickled, _) = _ComputedOnArrival(chunk).__reduce__()
    with pytest.raises(eostab.EostabError, match=r"and this machine pynucastro 1\.0"):
        compute(digest, pickled, "pynucastro 1.0")


def test_the_shipped_config_covers_its_range():
    config = parse_config(shipped_configs()["nse"])
    assert 300 < len(config.composition.equilibrium) < 400
    assert 10**config.log_T.min <= 3e9 and 10**config.log_T.max >= 3e10


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"composition": {"equilibrium": "nse"}}, "needs a range of Y_e"),
        ({"composition": {"equilibrium": "nse", "Y_e": 0.5}}, "needs a range of Y_e"),
        ({"composition": "NSE"}, "needs a range of Y_e"),
        ({"composition": {"ye": [0.4, 0.5]}}, "'equilibrium' is missing"),
        ({"composition": {"equilibrium": "nse", "ye": [0.4, 0.5], "balance": "he4"}}, "cannot go with 'equilibrium'"),
        ({"composition": {"equilibrium": ["he4", "xx56"], "ye": [0.4, 0.5]}}, "no element 'Xx'"),
        ({"composition": {"equilibrium": ["he4", "fe56"], "ye": [0.47, 0.5]}}, "above 0.464285714 and below 0.5"),
        ({"grid": CONFIG["grid"] | {"log_T": {"min": 7, "max": 10, "points": 4}}}, "between 8 and 11.439"),
        ({"physics": {"masses": "atomic"}}, "needs masses 'mass_number'"),
        ({"physics": {"equilibrium": "nse"}}, "belongs under 'composition'"),
        ({"cube": {"species": ["c12"]}}, "not one of the table's species"),
        ({"composition": "c12"}, "only a table with 'equilibrium'"),
    ],
)
def test_mistakes_in_a_config_are_named(change, message):
    with pytest.raises(ConfigError, match=message):
        config_from_mapping(CONFIG | change)
