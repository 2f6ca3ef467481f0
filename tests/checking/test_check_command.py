import math
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from building import run
from small_tables import error_of, strict_json

from eostab import Flag, Model, open_table
from eostab.definitions.codes import PAIRS
from eostab.storage.checksum import group_checksum
from eostab.storage.layout import RUNTIME_DATASETS


def check(path, *options):
    result = run("check", path, "--samples", 300, "--json", *options)
    report = strict_json(result.stdout)
    assert result.exit_code == (0 if report["passed"] else 1)
    assert bool(report["failures"]) == bool(result.stderr) == (not report["passed"])
    return report


@pytest.fixture
def copy(small_table, tmp_path):
    return Path(shutil.copy(small_table("carbon_oxygen"), tmp_path))


def test_a_sound_table_passes(small_table):
    path = small_table("carbon_oxygen")
    report = check(path)
    assert (report["passed"], report["checksums"]) == (True, {"runtime": True, "electrons": True, "cube": True})
    assert len(report["inversion"]) == len(PAIRS)
    assert {"deta_drho", "sound_speed", "gas_pressure"} < set(report["accuracy"]["biquintic"]["trusted"])
    for order, accuracy in report["accuracy"].items():
        worst = accuracy["trusted"]["cv"]
        point = worst["where"].pop("rho"), worst["where"].pop("T"), worst["where"]
        error = open_table(path, order).evaluate(*point).cv / Model().evaluate(*point).cv - 1
        assert worst["median"] < worst["p99"] < worst["largest"] == pytest.approx(abs(error), rel=1e-4)


def test_a_coarse_table_fails(small_table):
    result = run("check", small_table("coarse"), "--samples", 300)
    assert result.exit_code == 1
    assert "FAILED" in result.stdout
    assert "the error in pressure is" in result.stderr
    bounds = check(small_table("coarse"), "-t", "energy=1e7", "-t", "1e8,all=1e9")["tolerances"]
    assert (bounds["energy"], bounds["pressure"], bounds["cv"]) == (1e7, 1e8, 1e9)


def test_the_users_tolerances_decide(small_table):
    path = small_table("carbon_oxygen")
    failures = check(path, "-t", "1e-12", "-t", "E=1,sound_speed=1d-12,consistency=0")["failures"]
    assert [failure.split()[3] for failure in failures[:3]] == ["pressure", "sound_speed", "free_energy"]
    assert check(path, "-t", "cv=1e-3")["passed"]
    assert not check(path, "-t", "cv=1e-3", "--interpolation", "bicubic")["passed"]


@pytest.mark.parametrize(
    ("part", "dataset"), [("runtime", "runtime/thermal"), ("electrons", "electrons/leptons"), ("cube", "pressure")]
)
def test_one_flipped_bit_fails(copy, part, dataset):
    with h5py.File(copy) as file:
        offset = file[dataset].id.get_offset() + 800
    with copy.open("r+b") as file:
        file.seek(offset)
        byte = file.read(1)[0]
        file.seek(offset)
        file.write(bytes([byte ^ 1]))
    report = check(copy)
    assert [name for name, sound in report["checksums"].items() if not sound] == [part]
    assert len(report["failures"]) == 1


def test_a_truncated_table_fails(copy):
    with copy.open("r+b") as file:
        file.truncate(100_000)
    assert "truncated" in check(copy)["failures"][0]


def test_a_wrong_node_under_a_right_checksum_is_found(copy):
    with h5py.File(copy, "r+") as file:
        group = file["runtime"]
        group["cold"][2, :, 12, 0] *= 1.001
        group.attrs.modify("checksum", group_checksum(group, RUNTIME_DATASETS))
        ln_rho_ye = group["ln_rho_ye"][12]
    report = check(copy)
    assert all(report["checksums"].values())
    assert not report["passed"]
    assert report["accuracy"]["biquintic"]["trusted"]["pressure"]["where"]["rho"] == pytest.approx(
        2 * math.exp(ln_rho_ye), rel=0.35
    )


def test_unstable_and_superluminal_regions(small_table):
    path, loose = small_table("helium"), ("-t", "all=1,unstable=0")
    report = check(path, *loose)
    unstable, fast = report["hazards"]["unstable"], report["hazards"]["newtonian_superluminal"]
    assert unstable["rho"][1] < 10
    assert unstable["T"][1] < 1e5
    # Where photons dominate, the Newtonian sound speed is √(4aT⁴/9ρ).
    assert fast["T"][0] == pytest.approx((9 * 1e-3 * 2.998e10**2 / (4 * 7.5657e-15)) ** 0.25, rel=0.7)
    assert report["hazards"]["superluminal"]["share"] == 0
    assert report["failures"] == [f"the share that is unstable is {unstable['share']:.3g}, above the tolerance of 0"]
    assert check(path, *loose, "--T-range", "1e6", "1e8")["passed"]


def test_a_negative_latent_heat_is_found(small_table):
    path, loose = small_table("helium"), ("-t", "all=1,negative_latent_heat=0")
    report = check(path, *loose)
    found = report["hazards"]["negative_latent_heat"]
    assert [failure for failure in report["failures"] if "has negative_latent_heat" in failure]

    model, rho = Model(), np.geomspace(1e-3, 1e5, 400)
    T = model.melting_temperature(rho, {"he4": 1})
    solid, liquid = (model.evaluate(rho, T * factor, {"he4": 1}).energy for factor in (1 - 1e-9, 1 + 1e-9))
    falls = (liquid < solid) & (T > 10**3.5)
    flags = model.evaluate(rho[:, None], np.geomspace(10**3.5, 1e9, 56), {"he4": 1}).flags
    # The sample has about 200 such isochores, and the table's sign is unsure where the latent heat is small.
    assert found["share"] == pytest.approx((flags & Flag.NEGATIVE_LATENT_HEAT > 0).mean(), rel=0.35)
    assert found["share"] < report["hazards"]["flagged"]["share"]
    assert np.log10(found["rho"]) == pytest.approx(np.log10(rho[falls][[0, -1]]), abs=0.2)

    assert check(path, *loose, "--T-range", "1e6", "1e8")["passed"]
    assert check(small_table("carbon_oxygen"), *loose)["passed"]


def test_a_region_with_no_trusted_point_is_still_judged(small_table):
    report = check(small_table("helium"), "--rho-range", "0.01", "10", "--T-range", "1e4", "1e5")
    assert (report["judged_points"], report["passed"]) == ("all", False)


def test_one_composition_can_be_checked(small_table):
    report = check(small_table("carbon_oxygen"), "-x", "c12=0.25")
    assert report["accuracy"]["biquintic"]["trusted"]["energy"]["where"]["o16"] == 0.75


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("-t", "presure=1"), "did you mean 'pressure'"),
        (("-t", "cv=-1"), "negative"),
        (("-t", "nan"), "not a number"),
        (("--rho-range", "1e7", "1e6"), "must rise"),
        (("--T-range", "6", "7"), "not all in the table"),
        (("-x", "fe56=1"), "fe56"),
        (("-t", "dP_dX=1"), "only a species table"),
    ],
)
def test_bad_options_are_refused(small_table, options, message):
    assert message in error_of("check", small_table("carbon_oxygen"), *options)
