import csv
import io
from dataclasses import fields

import numpy as np
import pytest
import xarray as xr
from small_tables import CONFIGS, error_of, output_of, strict_json
from support import reference_rows

from eostab import Flag
from eostab.cli import point
from eostab.config.table_config import parse_config
from eostab.physics.options import Options

STATE = ("--rho", "1e6", "--T", "1e7", "-x", "c12=0.5,o16=0.5")


def test_info_gives_the_grid_and_composition(small_table):
    facts = strict_json(output_of("info", small_table("with_neon"), "--json"))
    assert facts["axes"]["x_c12"] == {"min": 0.2, "max": 0.6, "points": 3}
    assert (facts["nodes"], facts["fixed"], facts["balance"]) == (150, {"mg24": 0.01}, "o16")
    assert (facts["rho_range"], facts["interpolation"]) == ([1e5, 1e7], "bicubic")
    assert facts["variables"]["pressure"] == "dyne cm-2"
    assert "5 to 7, 5 points (1e+05 to 1e+07 g/cm^3)" in output_of("info", small_table("with_neon"))


def test_info_counts_the_flags_of_the_cube(small_table):
    facts = strict_json(output_of("info", small_table("helium"), "--format", "JSON"))
    flags = xr.load_dataset(small_table("helium")).flags.values
    assert facts["flagged_share"] == pytest.approx(np.mean(flags > 0))
    assert facts["flag_shares"]["unstable"] == pytest.approx(np.mean(flags & Flag.UNSTABLE > 0))
    assert facts["fixed"] == {"he4": 1}


def test_info_prints_a_config_that_builds_the_same_table(small_table):
    printed = parse_config(output_of("info", small_table("with_neon"), "--config"))
    assert printed.as_yaml() == parse_config(CONFIGS["with_neon"]).as_yaml()


@pytest.mark.parametrize("command", [["info"], ["query", "--rho", "1", "--T", "1"], ["plot", "cv"], ["check"]])
def test_a_file_that_is_no_table_is_named(tmp_path, command):
    (tmp_path / "a.yaml").write_text("grid: nothing of note")
    assert "not an eostab table" in error_of(command[0], tmp_path / "a.yaml", *command[1:])
    assert "does not exist" in error_of(command[0], tmp_path / "b.nc", *command[1:])


def test_point_matches_the_reference_for_each_kind_of_model():
    kinds = {(row["preset"], row["lattice"], row["melting"], row["phase"]): row for row in reference_rows("states")}
    for row in kinds.values():
        options = [f"--{name}={row[name]}" for name in ("rho", "T", "preset", "lattice", "melting")]
        options += [f"--composition={name}={fraction}" for name, fraction in row["composition"].items()]
        found = strict_json(output_of("point", *options, "--json"))
        assert found["plasma_parameters"]["coupling"] == pytest.approx(row["coupling"], rel=1e-8)
        for name in ("pressure", "energy", "entropy", "cv"):
            assert found[name] == pytest.approx(row[name], rel=1e-8)
            assert sum(share[name] for share in found["shares"].values()) == pytest.approx(row[name], rel=1e-7)


def test_point_takes_every_option_of_the_model():
    assert {field.name for field in fields(Options)} <= {option.name for option in point.command.params}
    found = strict_json(
        output_of("point", *STATE, "--no-radiation", "--gamma-melt=40", "--anharmonic=PC2010", "--json")
    )
    assert (found["shares"]["photons"]["pressure"], found["solid_fraction"]) == (0, 1)
    assert found["physics"]["anharmonic"] == "pc2010"


def test_point_as_text_and_csv():
    photon_pressure = 7.565733e-15 * 1e7**4 / 3
    text = output_of("point", *STATE)
    assert f"{photon_pressure:.6e}" in text
    assert "Tp_over_T" in text
    (row,) = csv.DictReader(io.StringIO(output_of("point", *STATE, "-f", "csv")))
    assert float(row["pressure_photons"]) == pytest.approx(photon_pressure, rel=1e-6)
    chosen = strict_json(output_of("point", *STATE, "-q", "P,x_r,pressure_photons", "--json"))
    assert list(chosen) == ["rho", "T", "c12", "o16", "pressure", "x_r", "pressure_photons", "flags"]


def test_an_unstable_point_is_valid_json_and_says_why():
    found = strict_json(output_of("point", "--rho", "0.1", "--T", "1e4", "-x", "he4", "--json"))
    assert found["sound_speed"] is None
    assert {"unstable", "partial_ionization"} <= set(found["flags"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (STATE[:4], "a composition"),
        ((*STATE, "--log-T", "7"), "not both"),
        (("--log-rho", "1e6", *STATE[2:]), "too large for a logarithm; if that is the value itself, give 6"),
        (("--rho", "1,000", *STATE[2:]), "decimal point"),
        (("--rho", "-1", *STATE[2:]), "positive"),
        ((*STATE[:5], "c12=0.5"), "sum to 1"),
        ((*STATE[:5], "c12=0,5,o16=0,5"), "decimal point"),
        ((*STATE[:5], "c12,o16"), "no mass fraction for c12"),
        ((*STATE, "-x", "12C=0"), "c12 twice"),
        ((*STATE[:5], "c120=1"), "impossible isotope"),
        ((*STATE, "-q", "presure"), "did you mean 'pressure'"),
        ((*STATE, "-q", "Gamma"), "did you mean 'coupling' or 'gamma1'"),
    ],
)
def test_point_refuses_bad_input(arguments, message):
    assert message in error_of("point", *arguments)


def test_point_takes_an_average_ion():
    carbon, average = (
        strict_json(output_of("point", *STATE[:5], text, "--preset=extended", "--melting=none", "--json"))
        for text in ("c12", "Abar=12,ye=0.5")
    )
    assert average["pressure"] == pytest.approx(carbon["pressure"], rel=1e-12)
    assert ("dP_dzbar" in average, "dP_dzbar" in carbon, "dP_dX" in average) == (True, False, False)
    assert "needs mass fractions" in error_of("point", *STATE[:5], "abar=12,zbar=6", "-q", "dP_dX")
    assert "needs an average ion" in error_of("point", *STATE, "-q", "dP_dabar")


def test_point_gives_derivatives_for_neutrons_and_absent_species():
    arguments = ("point", *STATE[:5], "neut=0.1,he4=0.9,ni56=0")
    found = strict_json(output_of(*arguments, "-q", "dP_dX,dF_dX_ni56", "--json"))
    assert found["dP_dX_neut"] == pytest.approx(8.314463e7 * found["rho"] * found["T"], rel=1e-6)
    assert found["dF_dX_ni56"] is None  # minus infinity
    assert "Derivatives by mass fraction" in output_of(*arguments)
