"""The adapters for Flash-X and Phantom, in mocks of their hosts, against Model."""

import os
import re
from functools import partial

import numpy as np
import pytest
from building import build
from support import ROOT
from toolchain import execute

import eostab

DENS_TEMP, DENS_EI, DENS_PRES, DENS_ENTR, NOP = 101, 102, 103, 1207, 55
ABORTED = 3
FLASH_RESULTS = "pres temp dens gamc eint entr abar zbar ye dpt dpd det ded dea dez dst dsd cv cp pel ne eta detat"
# The mock's species are c12, h1, ni56 and prot, which is not the table's order.
X, MIXTURE = [0.5, 0.04, 0.4, 0.06], {"c12": 0.5, "h1": 0.1, "ni56": 0.4}
RHO, T = 2e6, 2e9
MODEL = eostab.Model(preset="extended")
# What a biquintic table promises for derivatives. A wrong place or unit would be far larger.
TOLERANCE = 1e-3


def namelist(**values):
    def text(value):
        if isinstance(value, bool):
            return "T" if value else "F"
        return ", ".join(map(text, value)) if isinstance(value, list) else repr(value)

    return "&point " + ", ".join(f"{name} = {text(value)}" for name, value in values.items()) + " /\n"


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    """A part of the supernova table, which opens far faster than the whole."""
    config = "grid: {log_rho: {min: 6, max: 7, points: 21}, log_T: {min: 9, max: 9.5, points: 11}}\n"
    config += "composition: {species: aprox21}\nphysics: {preset: extended, stabilize: true}\n"
    config += "interpolation: biquintic\ncube: {every: 10, species: [c12]}"
    return build(config, tmp_path_factory.mktemp("flashx") / "table.nc")


@pytest.fixture
def flashx(builds, table):
    def call(status=0, **values):
        given = {"table_path": str(table), "dens": RHO, "temp": T, "x": X} | values
        output = execute([builds.program("fortran_flashx")], input=namelist(**given), status=status).stdout
        if status:
            return output
        call.opening, *values, call.eos_tol, call.closing = output.splitlines()
        return dict(zip(FLASH_RESULTS.split(), map(float, values), strict=True))

    return call


def differenced(composition, name, rho_step=0, T_step=0):
    """A central difference of Model's, by ρ or by T."""
    steps = np.array([-1, 1])
    low, high = getattr(MODEL.evaluate(RHO + rho_step * steps, T + T_step * steps, composition), name)
    return (high - low) / (2 * (rho_step + T_step))


def expected_results(composition):
    state = MODEL.evaluate(RHO, T, composition)
    average = MODEL.evaluate(RHO, T, {"abar": state.abar, "zbar": state.zbar})
    values = [state.pressure, T, RHO, state.gamma1, state.energy, state.entropy, state.abar, state.zbar, state.ye]
    values += [state.dP_dT, state.dP_drho, state.cv, state.de_drho, average.de_dabar, average.de_dzbar]
    values += [differenced(composition, "entropy", T_step=T / 1e4), differenced(composition, "entropy", RHO / 1e4)]
    values += [state.cv, state.cp, state.electron_pressure, state.lepton_density, state.eta, state.deta_dT]
    return dict(zip(FLASH_RESULTS.split(), map(float, values), strict=True))


@pytest.mark.parametrize("composition", ["mass fractions", "their means", "abar and zbar"])
def test_each_mode_of_flashx(flashx, composition):
    expected = expected_results(MIXTURE)
    options, tolerance = {}, TOLERANCE
    if composition != "mass fractions":
        means = {name: expected[name] for name in ("abar", "zbar")}
        expected = expected_results(means)
        # Between nuclides, P and e are promised to 2e-3. Here η changes by twice the share that they do.
        tolerance = 1e-2
        options = {"use_species": False} if composition == "their means" else {"eos_doYe": True, "x": [0] * 4, **means}
    else:
        # The Coulomb energy, in which a mixture and its average ion differ, is 1% of the whole here.
        found = flashx(mode=DENS_TEMP)
        assert (found["dea"], found["dez"]) == pytest.approx((expected["dea"], expected["dez"]), rel=0.05)
        expected |= {"dea": found["dea"], "dez": found["dez"]}
    assert flashx(mode=DENS_TEMP, **options) == pytest.approx(expected, rel=tolerance, abs=0)
    for mode, name in {DENS_EI: "eint", DENS_PRES: "pres", DENS_ENTR: "entr"}.items():
        found = flashx(mode=mode, temp=1e7, **{name: expected[name]}, **options)
        assert found == pytest.approx(expected, rel=tolerance, abs=0), name


def test_flashx_gets_its_floors(flashx, shipped_table):
    flashx = partial(flashx, table_path=str(shipped_table("supernova")))
    assert flashx(mode=NOP, pres=5)["pres"] == 5
    assert flashx(mode=DENS_EI, eint=1)["temp"] == pytest.approx(1e3)
    assert flashx(dens=1e-30)["dens"] == pytest.approx(1e-10, abs=0)
    raised = flashx(mode=DENS_EI, eint=1, smallt=1e8)
    assert raised["temp"] == 1e8
    assert raised["eint"] == pytest.approx(MODEL.evaluate(RHO, 1e8, MIXTURE).energy, rel=TOLERANCE)
    assert flashx(mode=DENS_EI, eint=1, smallt=1e8, constant_input=True) == raised | {"eint": 1}
    assert flashx(x=[-1e-4, 0, 1.0003, 0])["zbar"] == pytest.approx(28, rel=1e-3)


def test_flashx_logs_the_table_and_its_repairs_and_sets_eos_tol(flashx):
    flashx(mode=DENS_EI, eint=1, x=[-0.019, 0, 1.019, 0])
    assert re.match(r"eostab: \S+ has the checksums runtime=\d+ .* physics: \{preset: extended", flashx.opening)
    assert flashx.closing == "eostab: 1 states were floored, and 1 compositions mended"
    assert float(flashx.eos_tol) == 1e-8


def test_setup_takes_each_file_in_place_of_flashxs_own():
    """Its main line makes both routines from macros, and their output would replace a plain .F90 of ours."""
    folder = ROOT / "eostab/runtime/native/adapters/helmholtz/flashx/Eostab"
    assert all(path.suffix == ".F90-mc" and "\n!!NOVARIANTS\n" in path.read_text() for path in folder.glob("eos_helm*"))


@pytest.mark.parametrize("species", [["neut", "ni56"], ["c12", "ni56"]])
def test_derivs_give_the_mixtures_own_energy_whatever_its_mean_charge(flashx, tmp_path, species):
    """The neutrons take zbar below the least charge of the table."""
    config = "grid: {log_rho: {min: 6, max: 7, points: 11}, log_T: {min: 9, max: 9.5, points: 11}}\n"
    config += "composition: {species: [neut, he4, c12, ni56]}\nphysics: {preset: extended}"
    network = {"table_path": str(build(config, tmp_path / "t.nc")), "properties": [1, 4, 12, 56, 0, 2, 6, 28]}
    x = np.array([0.5 * (name in species) for name in ("neut", "he4", "c12", "ni56")])
    found = flashx(x=x.tolist(), **network)
    step = np.array([-1e-4, 1e-4])
    moved = MODEL.evaluate(RHO, T, {species[0]: 0.5 - step, species[1]: 0.5 + step})
    change = found["dea"] * np.diff(moved.abar) + found["dez"] * np.diff(moved.zbar)
    assert change == pytest.approx(np.diff(moved.energy), rel=10 * TOLERANCE)
    assert "h1 for neutrons" in flashx(status=ABORTED, use_species=False, **network)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"mode": DENS_EI, "eint": 1e40}, "eint = 1.000000E+040 is too hot for the table, which ends at 3.16E+09 K"),
        ({"dens": 1e13}, "too dense"),
        ({"temp": float("nan")}, "NaN or infinite"),
        ({"x": [0.5, 0, float("nan"), 0]}, "X(3) = NaN"),
        ({"x": [0, 0, 0, 0]}, "no charged matter"),
        ({"coulomb": 0}, "must be 0 for a table with `interactions: false`"),
        ({"coulomb": 0.5}, "eos_coulombMult = 0.5"),
        ({"mode": 7}, "mode 7"),
        ({"table_path": "none.nc"}, "none.nc does not exist"),
        ({"properties(13, 1)": 60}, "has no species with Z = 28 and A = 60"),
        ({"properties(11, 1)": 13.7}, "fractional A or Z"),
    ],
)
def test_flashx_aborts_and_says_why(flashx, values, words):
    assert words in flashx(status=ABORTED, **values)


def test_flashx_without_coulomb_terms(flashx, small_tables):
    thin = {"table_path": str(small_tables["ideal"]), "dens": 1e-4, "temp": 1e7, "x": [1, 0, 0, 0]}
    assert flashx(coulomb=0, **thin)["pres"] == pytest.approx(7 / 12 * 8.314462618e7 * 1e-4 * 1e7, rel=1e-5)
    assert "eos_coulombMult = 1.0" in flashx(status=ABORTED, **thin)


def test_abar_and_zbar_need_a_species_table(flashx, small_tables):
    assert "use a species table" in flashx(status=ABORTED, table_path=str(small_tables["tiny"]), use_species=False)


@pytest.fixture
def phantom(builds, shipped_table):
    def call(status=0, table="supernova", **values):
        environment = os.environ | {"EOSTAB_TABLE": str(shipped_table(table))}
        given = namelist(**{"rho": RHO, "T": T, "u": 1e18} | values)
        return execute([builds.program("fortran_phantom")], input=given, status=status, env=environment)

    return call


def test_each_routine_of_phantom(phantom):
    state = MODEL.evaluate(RHO, T, {"he4": 0.2, "c12": 0.3, "o16": 0.5})
    done = phantom(db=["xhe", 0.2, "xc", 0.3], u=float(state.energy))
    assert state.sound_speed > (1 + TOLERANCE / 5) * state.sound_speed_relativistic
    sound = state.sound_speed_relativistic
    expected = [state.pressure, sound, state.energy, state.cv, state.energy, state.cv, state.dP_dT]
    expected += [T, state.pressure / RHO, sound, 1e-10, 1e11, 1e3, 1e11]
    np.testing.assert_allclose(np.array(done.stdout.split(), float), expected, rtol=TOLERANCE / 10)
    assert "physics: {preset:" in done.stderr
    assert "X(he4) = 0.200000" in done.stderr
    assert "xc = 0.300 !" in done.stderr


def test_phantom_at_the_edges(phantom):
    cold = phantom(u=0)
    assert float(cold.stdout.split()[7]) == pytest.approx(1e3)
    assert "1 states were floored" in cold.stderr
    assert "RADIATION=no" in phantom(status=ABORTED, do_radiation=True).stdout
    assert "hot" in phantom(status=ABORTED, u=1e40).stdout
    assert "sum to 1" in phantom(status=ABORTED, db=["xhe", 0.2]).stdout
    assert "has no he4" in phantom(status=ABORTED, table="white_dwarf", db=["xhe", 0.2, "xc", 0.3]).stdout
