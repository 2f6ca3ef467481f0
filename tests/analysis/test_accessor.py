import shutil
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr
from small_tables import reference_inside_small_table
from support import column, composition_columns

from eostab import Flag, InputError, Model, OutOfRangeError, TableError, build_table
from eostab.profiles.reading import read_profile

HALF = {"c12": 0.5, "o16": 0.5}


@pytest.fixture
def ds(small_table):
    with xr.open_dataset(small_table("carbon_oxygen")) as dataset:
        yield dataset


@pytest.mark.parametrize(
    "imports", ["import eostab; assert 'xarray' not in sys.modules; import xarray", "import xarray, eostab.analysis"]
)
def test_importing_eostab_is_enough_in_either_order(imports):
    script = f"import sys; {imports}; print(type(xarray.Dataset().eos).__name__, type(xarray.__loader__).__name__)"
    printed = subprocess.check_output([sys.executable, "-W", "error::UserWarning", "-c", script], text=True)
    assert printed.split() == ["EosAccessor", "SourceFileLoader"]


def test_a_profile_keeps_its_labels_and_gains_units(ds):
    rows = reference_inside_small_table()
    profile = xr.Dataset(
        {
            "logRho": ("r", np.log10(column(rows, "rho")), {"units": "log10(g/cm^3)"}),
            "temperature": ("r", column(rows, "T"), {"units": "K"}),
            "C12": ("r", composition_columns(rows)["c12"]),
            "pressure": ("r", np.zeros(len(rows))),
        },
        coords={"r": ("r", np.arange(len(rows)), {"units": "km"})},
    )
    result = ds.eos.profile(profile)
    np.testing.assert_allclose(result.pressure, column(rows, "pressure"), rtol=1e-6)
    xr.testing.assert_identical(result.r, profile.r)
    assert (result.cv.attrs["units"], result.rho.attrs["units"]) == ("erg g-1 K-1", "g cm-3")
    assert result.flags.attrs["flag_meanings"].startswith(ds.flags.attrs["flag_meanings"])


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"prot": 0.1}, "prot"),
        ({"helium-4": 0.1}, "he4"),
        ({"He": 0.1}, "he4"),
        ({"X_He": 0.1}, "he4"),
        ({"ash": 0.1}, "ash"),
        ({"Ye": 0.46}, "Y_?e"),
    ],
)
def test_a_profile_loses_no_column_that_bears_on_its_composition(ds, columns, message):
    with pytest.raises(InputError, match=f"(?i){message}"):
        ds.eos.profile(xr.Dataset({"rho": ("r", [1e6, 2e6]), "T": 1e7, "c12": 0.4, **columns}))


def test_a_profile_is_read_from_a_file_and_says_what_it_assumes(ds, tmp_path):
    (tmp_path / "star.csv").write_text("rho,T,carbon-12,oxygen-16,ye\n1e6,1e7,0.5,0.5,0.5\n")
    exact = Model().evaluate(1e6, 1e7, HALF).pressure
    assert ds.eos.profile(read_profile(tmp_path / "star.csv")).pressure.values == pytest.approx([exact], rel=1e-6)
    with pytest.warns(UserWarning, match="he4.*ignored"):
        found = ds.eos.profile({"rho": [1e6], "T": 1e7, "c12": 0.5, "he4": 1e-10, "ash": 0.2}, ignore=["ash"])
    assert found.pressure.values == pytest.approx([exact], rel=1e-6)


def test_a_profile_without_species_takes_them_from_the_dataset(ds):
    star = xr.Dataset({"rho": ("r", [1e6, 1e7]), "T": 1e7})
    expected = ds.pressure.sel(log_rho=[6, 7], log_T=7)
    np.testing.assert_allclose(ds.eos.profile(star).pressure.transpose("x_c12", "r"), expected, rtol=1e-6)
    np.testing.assert_allclose(ds.sel(x_c12=0.25).eos.profile(star).pressure, expected.sel(x_c12=0.25), rtol=1e-6)


def test_quantities_are_converted_inside_a_data_array(ds):
    pint, units = pytest.importorskip("pint"), pytest.importorskip("astropy.units")
    exact = Model().evaluate(1e6, 1e7, HALF).pressure
    for rho in (np.array([1e9]) * units.kg / units.m**3, pint.Quantity(np.array([1e9]), "kg/m**3")):
        for given in (rho, xr.DataArray(rho, dims="r")):
            assert ds.eos.evaluate(given, 1e7, HALF).pressure.values == pytest.approx([exact], rel=1e-6)
    found = ds.eos.evaluate(1e6, 1e7, {"c12": xr.DataArray(pint.Quantity(np.array([50.0]), "percent"), dims="r")})
    assert found.pressure.values == pytest.approx([exact], rel=1e-6)


@pytest.mark.parametrize("spelling", ["dyn cm-2", "dyne cm-2"])
def test_a_pressure_from_an_old_or_a_new_file_can_be_inverted(ds, spelling):
    pressure = ds.pressure.sel(x_c12=0.5, log_rho=6, log_T=7.5).assign_attrs(units=spelling)
    assert float(ds.eos.invert(HALF, T=10**7.5, pressure=pressure).rho) == pytest.approx(1e6, rel=1e-6)


def test_the_flags_of_an_edge_are_kept(ds):
    assert int(ds.eos.evaluate(1e6, 10, HALF, out_of_range="clamp").flags) & Flag.TOO_COLD


def test_inputs_broadcast_by_name(ds):
    rho, T = xr.DataArray([2e5, 3e6], dims="zone"), xr.DataArray([2e6, 4e6, 5e7], dims="time")
    result = ds.eos.evaluate(rho, T, HALF, quantities="P", interpolation="bicubic")
    assert (list(result), result.attrs) == (["rho", "T", "pressure", "flags"], {"interpolation": "bicubic"})
    exact = Model().evaluate(rho.values[:, None], T.values, HALF).pressure
    np.testing.assert_allclose(result.pressure.transpose("zone", "time"), exact, rtol=1e-4)


@pytest.mark.parametrize(
    "selection",
    [
        {},
        {"x_c12": 0.25},
        {"x_c12": [0, 1], "log_T": 7},
        {"log_rho": slice(6, 7), "log_T": 6},
        {"log_rho": 6, "log_T": 6},
    ],
)
def test_a_slice_supplies_what_is_left_out(ds, selection):
    part = ds.sel(selection)
    found = part.eos.evaluate(quantities="pressure").pressure
    xr.testing.assert_allclose(found, part.pressure.drop_vars(["rho", "T"]), rtol=1e-6)


def test_given_inputs_overrule_a_slice_and_drop_its_labels(ds, small_table):
    result = ds.sel(x_c12=0, log_T=5).eos.evaluate(1e6, 1e7, {"c12": 0.5})
    assert (float(result.cv), list(result.coords)) == (
        pytest.approx(float(ds.cv.sel(x_c12=0.5, log_rho=6, log_T=7))),
        [],
    )
    with xr.open_dataset(small_table("with_neon")) as neon:
        found = neon.sel(x_ne22=0.1).eos.evaluate(1e6, 1e7, {"c12": 0.4}).pressure
        assert float(found) == pytest.approx(
            float(neon.pressure.sel(x_ne22=0.1, x_c12=0.4, log_rho=6, log_T=7)), rel=1e-3
        )


def test_isentropes_and_isobars_follow_the_physics(ds):
    half = ds.sel(x_c12=0.5).eos
    for name, levels, curves in [
        ("entropy", [5e7, 7e7], half.isentrope([5e7, 7e7])),
        ("pressure", [1e23, 1e24], half.isobar([1e23, 1e24])),
    ]:
        for level in levels:
            curve = curves.sel({f"{name}_level": level})
            inside = np.isfinite(curve[name].values)
            assert inside.sum() > 5
            assert (curve.flags.values[~inside] & Flag.NO_SOLUTION).all()
            exact = Model().evaluate(curve.rho.values[inside], curve["T"].values[inside], HALF)
            np.testing.assert_allclose(getattr(exact, name), level, rtol=1e-5)


def test_the_melting_line_is_where_the_coupling_is_175(ds):
    line = ds.eos.melting_line()
    assert (set(line.dims), line.attrs["units"]) == ({"log_rho", "x_c12"}, "K")
    carbon = line.sel(x_c12=1)
    # Γ = (Ze)²/(a kT), with a the radius of the sphere that holds one ion.
    radius = (3 * 12 * 1.66053907e-24 / (4 * np.pi * carbon.rho)) ** (1 / 3)
    np.testing.assert_allclose((6 * 4.80320471e-10) ** 2 / (radius * 1.380649e-16 * carbon), 175, rtol=1e-7)


def test_the_cube_is_never_loaded_and_dask_inputs_stay_lazy(ds):
    pytest.importorskip("dask")
    rho = xr.DataArray([1e6, 2e6, 1e20], dims="zone").chunk(2)
    result = ds.eos.evaluate(rho, 1e7, HALF)
    assert result.pressure.chunks == ((2, 1),)
    assert not any(variable.variable._in_memory for variable in ds.data_vars.values())
    assert float(result.pressure[0]) == pytest.approx(Model().evaluate(1e6, 1e7, HALF).pressure, rel=1e-6)
    with pytest.raises(OutOfRangeError):
        result.compute()


def test_bad_inputs_are_explained(ds):
    zones = xr.DataArray([1e6, 1e7], coords={"zone": [1, 2]})
    for message, call in {
        "units 'kg m-3'": lambda: ds.eos.evaluate(zones.assign_attrs(units="kg m-3"), 1e7),
        "do not line up": lambda: ds.eos.evaluate(zones, zones.assign_coords(zone=[2, 3])),
        "no names": lambda: ds.eos.evaluate(np.full((2, 2), 1e6), 1e7),
        "lost its coordinate x_c12": lambda: ds.sel(x_c12=0.5, drop=True).eos.evaluate(1e6, 1e7),
        "lost its coordinate log_T": lambda: ds.sel(log_T=7, drop=True).eos.evaluate(1e6),
        "found rho": lambda: ds.eos.profile(xr.Dataset({"rho": zones})),
        "invert needs two": lambda: ds.eos.invert(rho=1e6, heat=1),
    }.items():
        with pytest.raises(InputError, match=message):
            call()


def test_a_dataset_cut_off_from_its_table_says_so(ds, small_table, tmp_path):
    with pytest.raises(TableError, match="does not lead to one"):
        xr.Dataset().eos.evaluate(1e6, 1e7)
    ds[["cv"]].to_netcdf(tmp_path / "saved.nc")
    with pytest.raises(TableError, match="saved from xarray"):
        xr.load_dataset(tmp_path / "saved.nc").eos.evaluate(1e6, 1e7)
    old = xr.load_dataset(shutil.copy(small_table("coarse"), tmp_path / "table.nc"))
    shutil.copy(small_table("helium"), tmp_path / "table.nc")
    with pytest.raises(TableError, match="has been replaced"):
        old.eos.evaluate(1e6, 1e7)


def test_invert_takes_a_guess(ds):
    start = ds.eos.evaluate([1e6, 2e6], [3e7, 5e7], HALF)
    for guess in (start, start["T"], 1e5, [2e7, 2e7], Model().evaluate(1e6, 1e7, HALF)):
        found = ds.eos.invert(HALF, rho=start.rho, entropy=start.entropy, guess=guess)
        np.testing.assert_allclose(found["T"], [3e7, 5e7], rtol=1e-10)
    with pytest.raises(InputError, match="the guess has no T"):
        ds.eos.invert(HALF, rho=1e6, entropy=1e8, guess=xr.Dataset())


def test_an_axis_of_protons_serves_as_the_tables_hydrogen(tmp_path):
    grid = {axis: {"min": 7, "max": 8, "points": 2} for axis in ("log_rho", "log_T")}
    config = {"grid": grid, "composition": {"axes": {"prot": [0, 0.5]}, "balance": "he4"}}
    ds = xr.load_dataset(build_table(config, tmp_path / "table.nc", jobs=1, progress=False))
    assert ds.eos.evaluate(2e7, 2e7, quantities="ye").ye.values.tolist() == pytest.approx([0.5, 0.75])
    for composition, ye in ((None, 0.75), ({"prot": 0.25}, 0.625)):
        assert float(ds.sel(x_prot=0.5).eos.evaluate(2e7, 2e7, composition, quantities="ye").ye) == pytest.approx(ye)
