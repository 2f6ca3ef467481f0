"""Building a species table: its nodes, its chunks and its cube."""

import shutil
import subprocess
from math import log

import h5py
import numpy as np
import pytest
import xarray as xr
from building import SMALL, SMALL_SPECIES, Watcher, build, run
from hypothesis import given
from hypothesis import strategies as st

import eostab
from eostab.config.shipped import shipped_configs
from eostab.config.table_config import config_from_mapping, parse_config
from eostab.generator import chunks
from eostab.generator.builder import Plan
from eostab.generator.grid import make_grid
from eostab.generator.species_surfaces import electron_surfaces, ion_cold, ion_liquid, ion_solid
from eostab.storage.reader import read_runtime

CHARGE_AND_MASS = {"h1": (1, 1), "he3": (2, 3), "c12": (6, 12), "cr56": (24, 56), "u238": (92, 238)}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return build(SMALL_SPECIES + "cube: {shares: true}", tmp_path_factory.mktemp("species") / "table.nc")


def covers(nodes, least, greatest):
    evenly = np.allclose(np.diff(nodes), nodes[1] - nodes[0], rtol=1e-9) and nodes[1] > nodes[0]
    return evenly and nodes[0] <= log(least) + 1e-12 and log(greatest) <= nodes[-1] + 1e-12


@given(
    st.lists(st.sampled_from(list(CHARGE_AND_MASS)), min_size=1, unique=True),
    st.booleans(),
    st.integers(-20, 12),
    st.integers(2, 10),
    st.sampled_from([0.3, 1, 7, 20]),
    st.sampled_from([1, 175, 1e9]),
)
def test_the_nodes_cover_every_place_that_a_lookup_reads(names, neutrons, log_rho, log_T, per_decade, gamma_melt):
    ends = {"log_rho": log_rho, "log_T": log_T}
    axes = {name: {"min": low, "max": low + 3, "points_per_decade": per_decade} for name, low in ends.items()}
    composition = {"species": names + ["neut"] * neutrons}
    grid = make_grid(
        config_from_mapping({"grid": axes, "composition": composition, "physics": {"gamma_melt": gamma_melt}})
    )
    Z, A = np.array([CHARGE_AND_MASS[name] for name in names]).T
    rho, T = 10.0**log_rho, 10.0**log_T
    least = max(rho * 1e-8, min(1e-13, rho * 0.01)) if neutrons else rho * min(Z / A)
    assert covers(grid.ln_rho_ye, least, 1e3 * rho * max(Z / A))
    assert np.diff(grid.ln_rho_ye)[0] == pytest.approx(3 * log(10) / (grid.config.log_rho.points - 1))

    ions, (thinnest, densest) = grid.ions, np.exp(grid.ln_rho_ye[[0, -1]])
    # Γ_e = 2.2747e5 (ρY_e)^(1/3)/T, from the constants; rounded down.
    hottest_crystal = 2.274e5 * densest ** (1 / 3) * Z.max() ** (5 / 3) / gamma_melt
    assert covers(ions.ln_rho_ye, thinnest, densest)
    assert covers(ions.cold_ln_rho_ye, min(thinnest, 10), max(densest, 10 * (Z.max() ** 3 + 10)))
    assert covers(ions.liquid_ln_T, T / 2, max(1e3 * T, hottest_crystal))
    assert covers(ions.solid_ln_T, T / 2, hottest_crystal)


def test_the_cube_holds_each_charged_species_alone(path):
    cube = xr.load_dataset(path)
    assert cube.pressure.dims == ("species", "log_rho", "log_T")
    assert cube.species.values.tolist() == ["h1", "c12", "prot"]
    state = eostab.Model().evaluate(cube.rho.values[:, None], cube["T"].values, {"c12": 1})
    for name in ("pressure", "cv", "solid_fraction", "flags"):
        np.testing.assert_allclose(cube[name].sel(species="c12"), getattr(state, name), rtol=1e-12)
    np.testing.assert_array_equal(cube.entropy.sel(species="prot"), cube.entropy.sel(species="h1"))
    with xr.open_datatree(path) as tree:
        assert (tree["runtime"].attrs["species"], tree["ions"].sizes["nuclide"]) == ("h1 c12 neut prot", 2)


@pytest.mark.skipif(not shutil.which("ncdump"), reason="needs ncdump from netCDF")
def test_ncdump_reads_the_species(path):
    text = subprocess.run(["ncdump", "-v", "species", path], capture_output=True, text=True, check=True).stdout
    assert "double pressure(species, log_rho, log_T)" in text and "phony" not in text
    assert 'species = "h1", "c12", "prot" ;' in " ".join(text.split())


def test_udunits_reads_every_unit(path, tmp_path):
    Unit = pytest.importorskip("cf_units").Unit
    for table in (path, build(SMALL + "cube: {plasma_parameters: true}", tmp_path / "axes.nc")):
        with h5py.File(table) as file:
            names = []
            file.visit(names.append)
            units = {name: Unit(file[name].attrs["units"].decode()) for name in names if "units" in file[name].attrs}
        assert not any(unit.is_unknown() for unit in units.values())
        assert units["pressure"].convert(10.0, "Pa") == pytest.approx(1)
        assert units["electrons/thermal"].convert(1e4, "J kg-1 K-1") == pytest.approx(1)


def test_thinning_the_cube_changes_no_lookup(path, tmp_path):
    thin = build(SMALL_SPECIES + "cube: {every: 4, species: [c12], quantities: [chi_t]}", tmp_path / "thin.nc")
    expected = xr.load_dataset(path)[["chi_T", "flags"]].sel(species=["c12"], log_rho=[6, 7], log_T=[6, 7, 8, 8.5])
    xr.testing.assert_allclose(xr.load_dataset(thin), expected, rtol=1e-12)
    with h5py.File(thin) as first, h5py.File(path) as second:
        for group in ("runtime", "electrons", "ions"):
            assert first[group].attrs["checksum"] == second[group].attrs["checksum"]


def test_chunks_that_cut_every_axis_land_in_their_places(tmp_path, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_POINTS", 48)
    monkeypatch.setattr(chunks, "CHUNK_NUCLIDES", 1)
    text = SMALL_SPECIES.replace("neut, ", "").replace("max: 7", "max: 6.5").replace("8.5", "7.5")
    data, config = read_runtime(build(text, tmp_path / "table.nc")), parse_config(text)
    ions, arguments = data.ions, (config.physics, config.composition.nuclides)
    for found, direct in [
        *zip(
            (data.electrons.cold, data.electrons.thermal, data.electrons.leptons, data.eta),
            electron_surfaces(config.physics, data.ln_rho_ye, data.ln_T),
            strict=True,
        ),
        (ions.cold, ion_cold(*arguments, ions.cold_ln_rho_ye)),
        (ions.liquid, ion_liquid(*arguments, ions.ln_rho_ye, ions.liquid_ln_T)),
        (ions.solid, ion_solid(*arguments, ions.ln_rho_ye, ions.solid_ln_T)),
    ]:
        np.testing.assert_allclose(found, direct, rtol=1e-8, atol=1e-12 * np.abs(direct).max() + 1e-14)


def test_parallel_resumed_and_dask_builds_give_the_same_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_POINTS", 2000)
    serial = build(SMALL_SPECIES, tmp_path / "serial.nc").read_bytes()

    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build(SMALL_SPECIES, tmp_path / "resumed.nc", progress=Watcher(3, interrupt))
    watcher = Watcher()
    assert build(SMALL_SPECIES, tmp_path / "resumed.nc", jobs=2, progress=watcher).read_bytes() == serial
    assert watcher.messages[0].startswith("Resuming: 3 of")

    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "local_directory": tmp_path}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, processes=False, **options) as cluster:
        assert build(SMALL_SPECIES, tmp_path / "dask.nc", scheduler=cluster.scheduler_address).read_bytes() == serial


def test_an_axis_table_without_melting_is_liquid_throughout(tmp_path):
    table = eostab.open_table(build(SMALL + "physics: {melting: none}", tmp_path / "table.nc"), "biquintic")
    point = (7e6, 1.2e6, {"c12": 0.5, "o16": 0.5})
    state = table.evaluate(*point)
    assert state.coupling > 500 and state.solid_fraction == 0
    assert state.cv == pytest.approx(eostab.Model(melting="none").evaluate(*point).cv, rel=1e-3)


def test_a_species_table_without_melting_stores_no_crystal(tmp_path):
    data = read_runtime(build(SMALL_SPECIES + "physics: {melting: none}", tmp_path / "table.nc"))
    assert data.gamma_melt == 1e100
    assert len(data.ions.solid_ln_T) == 2 and not data.ions.solid.any()


@pytest.mark.parametrize("physics", ["pc2000", "{preset: pc2022, stabilize: true}", "extended"])
def test_the_widest_range_allowed_builds(tmp_path, physics):
    grid = "grid: {log_rho: {min: -20, max: 17, points: 12}, log_T: {min: 2, max: 14, points: 7}}\n"
    data = read_runtime(
        build(f"{grid}composition: {{species: [neut, h1, u238]}}\nphysics: {physics}", tmp_path / "a.nc")
    )
    assert data.limits.tolist() == [1e-20, 1e17, 1e2, 1e14]


def test_a_surface_that_is_not_finite_stops_the_build(tmp_path, monkeypatch):
    def spoiled(*arguments):
        surfaces = ion_solid(*arguments)
        surfaces[-1, 0, 0, 1, 2, 2] = np.inf
        return surfaces

    monkeypatch.setattr(chunks, "ion_solid", spoiled)
    with pytest.raises(eostab.ConfigError, match=r"no finite free energy of solid c12 at rho Y_e = \S+, T = 500000;"):
        build(SMALL_SPECIES, tmp_path / "table.nc")
    assert not list(tmp_path.iterdir())


def test_the_report_and_the_dry_run(tmp_path):
    (tmp_path / "config.yaml").write_text(SMALL)
    settings = ("--set", "composition.species=[h1, neut, c12]", "--set", "cube.every=5")
    command = ("build", tmp_path / "config.yaml", "-o", tmp_path / "table.nc", "-j", 1, *settings)
    foretold, built = (run(*command, *options).stdout.splitlines()[1:6] for options in (["--dry-run"], []))
    assert foretold == built
    assert built[:3] == [
        "  species  any mixture of 3: h1 neut c12",
        "  grid     log_rho 11, log_T 11",
        "  nodes    18 in the cube (species 2, log_rho 3, log_T 3)",
    ]


def test_the_surfaces_of_supernova_fit_in_their_memory():
    assert Plan(parse_config(shipped_configs()["supernova"])).surface_bytes < 150e6
