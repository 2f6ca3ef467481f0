"""Each layout in the forms that its code writes, and damaged."""

import bz2
import gzip
import lzma
import sys
import warnings
from pathlib import Path

import mesa_reader
import numpy as np
import pytest
from astropy import units
from astropy.table import MaskedColumn, QTable, Table
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from eostab import InputError
from eostab.profiles.reading import read_profile

INPUTS = Path(__file__).parent / "inputs"
LAYOUTS = {
    "castro.hse": "Castro or MAESTROeX model",
    "flash.dat": "Flash-X white dwarf",
    "flash_progenitor.1d": "Flash-X progenitor",
    "kepler.dat": "KEPLER model",
    "mesa.mod": "MESA model",
    "mesa_profile.data": "MESA profile",
    "phantom.data": "Phantom profile",
    "si.ecsv": "ECSV table",
    "toy.fgong": "FGONG model",
    "toy.gyre": "GYRE model",
    "tunit_t9.dat": "plain text",
    "xyz.csv": "plain text",
}
CASTRO = "# npts = 2\n# num of variables = 4\n# density\n# temperature\n# carbon-12\n# oxygen-16\n"
ROWS = "1 1e6 1e7 0.4 0.6\n2 2e6 3e7 0.3 0.7\n"
KEPLER = "# grid  cell density  cell temperature  cell Y_e  c12  o16  'fe'\n# unit  g/cm**3  K  mass fraction\n"

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_is_known_however_it_was_saved(read, name):
    text, expected = (INPUTS / name).read_text(), read_profile(INPUTS / name)
    assert expected.attrs["layout"] == LAYOUTS[name]
    packed = (pack(text.encode()) for pack in (gzip.compress, bz2.compress, lzma.compress))
    pasted = text.replace(" ", "\xa0"), text.replace("\n", " \n\n"), text.rstrip()
    for version in (text.replace("\n", "\r\n").encode("utf-16"), "\ufeff" + text, *pasted, *packed):
        assert read(version).identical(expected)


@pytest.mark.parametrize(
    "text",
    [
        CASTRO + ROWS,
        CASTRO + ROWS.replace(" 0.4", "\n0.4").replace(" 0.3", "\n0.3"),  # Fortran wraps long rows
        CASTRO + ROWS + "# made by\n   a program\n",
        CASTRO.replace("= 4", "= 6") + ROWS,
        CASTRO.replace("npts", "number of points ").replace("num of", "number of") + ROWS,
        "# radius density temperature carbon-12 oxygen-16\n" + ROWS,
        "# Radius dens temp C12 Ne22\n2\n1 1e6 1e7 0.4 0\n2 2e6 3e7 0.3 0\n#Mass: 0.86\n",
        KEPLER + "0 - - - - - -\n1 1e6 1e7 0.5 0.4 0.6 -\n2 2e6 3e7 0.5 0.3 0.7 -\nwind - - - 0.3 0.7 -\n",
        "# [01 grid] [02 cell density] [03 cell temperature] [04 c12] [05 o16]\n" + ROWS,
        "1 2\nmodel_number num_zones\n7 2\n\n1 2 3 4 5 6 7 8 9\nzone logRho rho density T log_c12 c12 log_o16 n_alpha\n"
        f"1 6 1e6 1e6 1e7 -0.4 0.4 {np.log10(0.6)} 1\n2 6.3 2e6 2e6 3e7 -0.5 0.3 {np.log10(0.7)} 1\n",
    ],
)
def test_the_same_zones_are_read(read, text):
    profile = read(text)
    found = [profile[name] for name in ("rho", "T", "c12", "o16")]
    np.testing.assert_allclose(found, [[1e6, 2e6], [1e7, 3e7], [0.4, 0.3], [0.6, 0.7]], rtol=1e-14)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CASTRO + ROWS[:-6], "line 8: the header names 5 columns"),
        (CASTRO.replace("= 2", "= 3") + ROWS[:-2], "cut short"),
        (CASTRO + ROWS.replace("0.6", "0.6 0.0"), "line 7: the header names 5 columns"),
        (CASTRO + "1 1e6\n1e7 0.4 0.6\n", "not one to a line"),
        (CASTRO.replace("# oxygen-16\n", "") + ROWS, "promises 4 variables, but 3 are named"),
        (CASTRO + ROWS.replace("3e7", "*****"), "line 8, column 'temperature'"),
        (CASTRO + "# density in kg/m3\n" + ROWS, "has the units 'kg/m3'"),
        (KEPLER.replace("mass", "mol") + "1 1e6 1e7 0.5 0.4 0.6 -\n", "mol fractions"),
        ("# %ECSV 1.0\n# ---\n# datatype: [\nrho T\n1 2\n", "ECSV header is damaged"),
        ("# %ECSV 1.0\n# ---\n# datatype: [{name: T}, {name: rho}]\nrho T\n1 2\n", "names other columns"),
        ("# %ECSV 1.0\n# ---\n# datatype: [{name: rho, unit: m}, {name: T}]\nrho T\n1 2\n", "has the units 'm'"),
        (gzip.compress((CASTRO + ROWS).encode())[:-12], "damaged or cut short"),
        (b"SIMPLE  = nonsense", "astropy cannot read this FITS table"),
    ],
)
def test_damage_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_missing_rows_get_a_warning(read):
    with pytest.warns(UserWarning, match="promises 3 rows, but there are 2"):
        read(CASTRO.replace("= 2", "= 3") + ROWS)


@given(st.sampled_from(list(LAYOUTS)), st.data())
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=80)
def test_any_damage_gives_a_dataset_or_an_input_error(read, name, data):
    text = (INPUTS / name).read_text()
    start = data.draw(st.integers(0, len(text)))
    end = start + data.draw(st.sampled_from([0, 1, 5, 40, 1000]))
    try:
        profile = read(text[:start] + data.draw(st.sampled_from(["", "\n", " ", "#", "-", '"', "[", "9"])) + text[end:])
    except InputError:
        return
    assert set(profile.dims) == {"zone"}


def test_mesas_mass_coordinate_is_summed_from_the_surface(read):
    rows = "".join(f"{zone} 14 16 {dq} 1\n" for zone, dq in enumerate(["1.0D-01", "2.0D-01", "7.0D-01"], start=1))
    assert list(read(f"n_shells 3\n\nlnd lnT dq c12\n{rows}").q) == pytest.approx([1, 0.9, 0.7])


@pytest.mark.parametrize(("version", "style"), [(300, "{:16.9E}"), (1300, "{:27.18E}")])
def test_fgong_lists_isotopes_within_x_and_z(read, version, style):
    point = np.zeros(40)
    # The format numbers its variables from 1: r, ln q, T, P, rho, X; 14 free electrons, 17 Z, 21 he3, 22 c12, 36 ne20.
    point[[0, 1, 2, 3, 4, 5, 13, 16, 20, 21, 35]] = 1e10, np.log(0.5), 7e6, 1e16, 16, 0.7, 0.01, 0.02, 1e-3, 3e-3, 2e-3
    numbers = [2e33, 7e10, *np.ones(13), *point]
    lines = ["".join(map(style.format, numbers[start : start + 5])) + "\n" for start in range(0, 55, 5)]
    zone = read(f"A sun\n\n\n\n 1 15 40 {version}\n" + "".join(lines))
    expected = {"T": 7e6, "rho": 16, "mass": 1e33, "h1": 0.7, "he3": 1e-3, "he4": 0.279, "c12": 3e-3, "o16": 0.015}
    assert {name: zone[name].item() for name in expected} == pytest.approx(expected)
    assert (zone.ne20.item(), "ye" in zone) == (2e-3, False)


@pytest.mark.parametrize(("version", "extra"), [("", ""), (19, ""), (100, ""), (120, " 0.0")])
def test_each_version_of_gyre_has_the_state_in_one_place(read, version, extra):
    first, *rows = (INPUTS / "toy.gyre").read_text().splitlines()
    star = read("\n".join([first.replace("101", str(version)), *(row + extra for row in rows)]))
    np.testing.assert_array_equal([star.pressure, star["T"], star.rho], [[1.9e17, 1.5e16], [1.4e7, 7e6], [100, 16]])
    assert ("mass" in star) == (version in (100, 120))


@pytest.mark.parametrize("name", ["toy.fgong", "savetxt", "castro"])
def test_no_cut_in_the_last_line_gives_a_wrong_number(read, name):
    rows = "1.0000e+00 1.0000e+08 1.0000e+07\n2.0000e+00 1.0000e+08 2.5000e+10\n"
    castro = "# npts = 2\n# num of variables = 2\n# temperature\n# density\n"
    text = {"savetxt": "# r T rho\n" + rows, "castro": castro + rows}.get(name) or (INPUTS / name).read_text()
    for count in range(2, 24):
        with pytest.raises(InputError):
            read(text[:-count])


@pytest.mark.parametrize("last", ["0.25\n1e6 1e7 0.5", "0.3333\n1e6 1e7 0.5", "1e-10\n1e6 1e7 0", "1.0e-1\n1e6 1e7 1"])
def test_a_person_may_end_a_file_in_a_short_number(read, last):
    assert read(f"rho T c12\n1e6 1e7 {last}").attrs["notes"] == ""


def test_a_number_of_free_length_that_may_be_cut_gets_a_warning(read):
    assert "may be cut short" in read("rho,T,c12\n1e6,1e7,0.1234567891\n1e6,1e7,0.123").attrs["notes"]


def test_letters_are_particles_in_a_flash_progenitor(read):
    profile = read("number of variables = 7\ndens\ntemp\npres\nn\np\nd\nt\n1 1e9 1e10 1e27 0.4 0.3 0.2 0.1\n")
    assert [profile[name].item() for name in ("neut", "prot", "h2", "h3", "pressure")] == [0.4, 0.3, 0.2, 0.1, 1e27]


def test_keplers_iron_group_adds_to_iron(read):
    with pytest.warns(UserWarning, match="'Fe' is taken for fe56"):
        profile = read(" grid  cell density  cell temperature  Fe56  'Fe'\n 1:  1e9  5e9  0.25  0.75\n")
    assert profile.fe56.item() == 1


def test_phantoms_newer_profiles_have_x_and_y(read):
    profile = read(
        "Mass Pressure Temperature Radius Density Eint Xfrac Yfrac mu Sound speed\n1 2 3 4 5 6 .5 .375 .6 7\n"
    )
    assert [profile[name].item() for name in ("h1", "he4", "o16", "energy", "Sound speed")] == [0.5, 0.375, 0.125, 6, 7]


def test_mesa_reader_finds_the_same_numbers():
    theirs, ours = mesa_reader.MesaData(str(INPUTS / "mesa_profile.data")), read_profile(INPUTS / "mesa_profile.data")
    for name in set(theirs.bulk_names) - {"entropy"}:
        np.testing.assert_allclose(ours[name], theirs.data(name), rtol=1e-15)
    # MESA's entropy is in units of k for each baryon, which is the gas constant for each gram.
    np.testing.assert_allclose(ours.entropy, theirs.entropy * 8.314462618e7, rtol=1e-8)
    assert (ours.attrs["date"], ours.mass.units) == ("2026-12-20", "Msun")


def in_other_units():
    rho, T = [1e6, 2e6] * units.g / units.cm**3, [1e7, 3e7] * units.K
    return QTable({"rho": rho.to("kg/m3"), "T": T.to("MK"), "c12": [0.4, 0.3], "name": ["a b", "c"]})


@pytest.mark.parametrize("kind", ["ascii.ecsv", "fits", "votable", "ascii.ipac", "ascii.mrt"])
def test_what_astropy_writes_is_read_in_cgs(tmp_path, kind):
    in_other_units().write(tmp_path / "model", format=kind)
    profile = read_profile(tmp_path / "model")
    np.testing.assert_allclose([profile.rho, profile["T"], profile.c12], [[1e6, 2e6], [1e7, 3e7], [0.4, 0.3]])
    assert list(profile.name.values) == ["a b", "c"]


@pytest.mark.parametrize("options", [{}, {"delimiter": ","}, {"serialize_method": "data_mask"}])
def test_ecsv_with_masks_logarithms_and_rare_units(tmp_path, options):
    rho = ([1e6, 2e6] * units.g / units.cm**3).to("solMass/solRad3")
    table = Table({"rho": rho, "T": [7.0, 8.0] * units.dex("K"), "c12": MaskedColumn([40, 30], mask=[0, 1], unit="%")})
    table.write(tmp_path / "model.ecsv", **options)
    profile = read_profile(tmp_path / "model.ecsv")
    np.testing.assert_allclose([profile.rho, profile["T"], profile.c12], [[1e6, 2e6], [1e7, 1e8], [0.4, np.nan]])


def test_an_ecsv_row_may_have_only_a_label(read):
    header = "# %ECSV 1.0\n# datatype: [{name: name}, {name: rho}, {name: T}]\nname rho T\n"
    assert list(read(header + 'a 1e6 1e7\nb "" ""\n').name) == ["a", "b"]


def test_without_astropy_usual_units_are_converted_and_the_rest_is_explained(read, tmp_path, monkeypatch):
    in_other_units().write(tmp_path / "model.fits")
    for name in ("astropy", "astropy.table"):
        monkeypatch.setitem(sys.modules, name, None)
    assert list(read_profile(INPUTS / "si.ecsv").rho) == [1e6, 1e5]
    with pytest.raises(InputError, match="astropy knows more units"):
        read((INPUTS / "si.ecsv").read_text().replace("kg / m3", "solMass / solRad3"))
    with pytest.raises(InputError, match="needs astropy"):
        read_profile(tmp_path / "model.fits")


@pytest.mark.parametrize(
    "text",
    ["7 1e7 1e6\n", "7,1e7,1e6\n", "7;1,0e7;1e6\n", "# a run\n3\ni  Temp  Dichte\n7\t1e7\t1e6\n", "core 1e7 1e6"],
)
def test_columns_are_named_in_order(read, text):
    profile = read(text, columns="_,T,rho")
    assert {name: values.item() for name, values in profile.items()} == {"T": 1e7, "rho": 1e6}


def test_too_few_names_are_refused(read):
    with pytest.raises(InputError, match="line 1 has 3 values"):
        read("7 1e7 1e6\n", columns=["T", "rho"])
    with pytest.raises(InputError, match="the file has 5 columns"):
        read(CASTRO + ROWS, columns=["T", "rho"])


def test_a_dataset_spans_blocks_and_keeps_the_other_columns(read):
    rows = "".join(f"{zone},1e6,1e7,{'c12:1' if zone < 2100 else 'he4:1'},{zone / 2}\n" for zone in range(2200))
    profile = read("zone,rho,T,composition,luminosity\n" + rows)
    assert (profile.c12.sum(), profile.he4.sum(), profile.luminosity.sel(zone=2199)) == (2100, 100, 1099.5)
    assert profile.rho.attrs["units"] == "g cm-3"


def test_a_column_that_may_be_a_species_is_kept_with_a_warning(read):
    text = CASTRO.replace("oxygen-16", "ash") + ROWS
    with pytest.warns(UserWarning, match=r"rename=\{'ash': SPECIES\}"):
        assert list(read(text).ash) == [0.6, 0.7]
    with warnings.catch_warnings(action="error"):
        assert list(read(text, rename={"ash": "c12"}).c12) == [1, 1]
    with pytest.raises(InputError, match="'ash'"):
        read(text, normalize=True)


def test_a_wide_header_is_found_below_long_comments(read):
    wide = "# rho T " + " ".join(f"extra{count}" for count in range(200)) + "\n"
    profile = read(("# " + "rho and T " * 500 + "\n") * 20 + wide + "1e6 1e7" + " 2" * 200 + "\n")
    assert (profile.rho.item(), len(profile)) == (1e6, 202)
