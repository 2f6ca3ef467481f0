"""Model and Table convert an input's units, and do not drop its dimensions, labels or mask without a word."""

import subprocess
import sys
from collections import deque

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest
import unyt
import xarray as xr
from astropy.table import Column, MaskedColumn, QTable
from astropy.utils.masked import Masked

import eostab
from eostab.inputs.arrays import as_array

CO = {"c12": 0.5, "o16": 0.5}
RHO = xr.DataArray([1e6, 1e7], dims="zone", attrs={"units": "g cm-3"})
PINT = pint.UnitRegistry()
LIBRARIES = {
    "astropy": lambda values, units: u.Quantity(values, units),
    "pint": lambda values, units: PINT.Quantity(np.asarray(values)[()], units),
    "unyt": lambda values, units: np.asarray(values) * unyt.Unit(units),
}


def object_array(items):
    array = np.empty(len(items), object)
    for place, item in enumerate(items):
        array[place] = item
    return array


CONTAINERS = {
    "array": lambda make, values, units: make(values, units),
    "list": lambda make, values, units: [make(value, units) for value in values],
    "tuple": lambda make, values, units: tuple(make(value, units) for value in values),
    "deque": lambda make, values, units: deque(make(value, units) for value in values),
    "nested list": lambda make, values, units: [[make(value, units) for value in values]],
    "list of arrays": lambda make, values, units: [make(values, units)],
    "object array": lambda make, values, units: object_array([make(value, units) for value in values]),
    "Series": lambda make, values, units: pd.Series(object_array([make(value, units) for value in values])),
    "DataArray": lambda make, values, units: xr.DataArray(make(values, units), dims="zone"),
}


@pytest.fixture(scope="module", params=["model", "table"])
def eos(request, shipped_table):
    return eostab.Model() if request.param == "model" else eostab.open_table(shipped_table("white_dwarf"))


@pytest.fixture(params=LIBRARIES)
def make(request):
    return LIBRARIES[request.param]


def assert_same(found, expected):
    # A conversion rounds in the last digit or two.
    np.testing.assert_allclose(np.ravel(found), np.ravel(expected), rtol=1e-12)


@pytest.mark.parametrize("hold", CONTAINERS.values(), ids=CONTAINERS)
def test_si_is_converted_in_any_container(eos, make, hold):
    state = eos.evaluate(
        hold(make, [1e9, 1e10], "kg/m**3"),
        hold(make, [10.0, 20.0], "MK"),
        {"c12": hold(make, [30.0, 40.0], "percent"), "o16": [0.7, 0.6]},
    )
    assert type(state.pressure) is np.ndarray
    assert_same(state.cv, eos.evaluate([1e6, 1e7], [1e7, 2e7], {"c12": [0.3, 0.4], "o16": [0.7, 0.6]}).cv)


def test_scalar_quantities_give_scalars(eos, make):
    state = eos.evaluate(make(1e9, "kg/m**3"), make(1e7, "K"), CO)
    assert isinstance(state.cv, float)
    assert_same(state.cv, eos.evaluate(1e6, 1e7, CO).cv)
    assert_same(eos.melting_temperature(make(1e9, "kg/m**3"), CO), eos.melting_temperature(1e6, CO))


@pytest.mark.parametrize(
    ("name", "units", "factor"),
    [("energy", "J/kg", 1e4), ("pressure", "Pa", 10), ("entropy", "J/(kg*K)", 1e4), ("enthalpy", "km**2/s**2", 1e10)],
)
def test_the_targets_and_the_guess_of_an_inversion_are_converted(eos, make, name, units, factor):
    target = getattr(eos.evaluate(1e5, 1e8, CO), name) / factor
    found = eos.invert(CO, rho=make(1e8, "kg/m**3"), guess=make(90.0, "MK"), **{name: make(target, units)})
    assert found.T == pytest.approx(1e8, rel=1e-9)


@pytest.mark.parametrize(
    ("name", "units"),
    [("rho", "g/cm**3"), ("energy", "cm**2/s**2"), ("pressure", "erg/cm**3"), ("pressure", "dyn/cm**2"), ("T", "K")],
)
def test_true_cgs_keeps_every_digit(make, name, units):
    assert as_array(name, make([0.1, 1e22 / 3], units)).tolist() == [0.1, 1e22 / 3]


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        ("T", 1000 * u.deg_C, 1273.15),
        ("T", PINT.Quantity(1000, "degC"), 1273.15),
        ("T", unyt.unyt_quantity(1000, "degC"), 1273.15),
        ("rho", u.Dex(9, u.dex(u.kg / u.m**3)), 1e6),
        ("rho", Column([6.0], unit="dex(g/cm3)"), 1e6),
        ("c12", u.Dex(-2), 0.01),
        ("c12", PINT.Quantity(-20, "decibel"), 0.01),
        ("rho", Column([1e9], unit="kg/m3"), 1e6),
        ("rho", Column([1e6], unit="g/cc"), 1e6),
        ("rho", Column([1e6]), 1e6),
        ("rho", QTable({"rho": [1e9] * u.kg / u.m**3})["rho"], 1e6),
        ("rho", [1e9 * u.kg / u.m**3, PINT.Quantity(1e6, "g/cm**3")], [1e6, 1e6]),
        ("rho", [1e9 * u.kg / u.m**3, 1e6 * u.g / u.cm**3], [1e6, 1e6]),
        ("rho", (1e6 * u.g / u.cm**3) / (u.g / u.cm**3), 1e6),
        ("pressure", u.Quantity(2.0**127, "Pa", dtype=np.float32), 10 * 2.0**127),
        ("T", PINT.Quantity(np.array([3000], np.int16), "MK"), 3e9),
        ("guess", 1e9 * u.kg / u.m**3, 1e6),
        ("rho", xr.DataArray(PINT.Quantity([1e9], "kg/m**3"), attrs={"units": "kg/m3"}), 1e6),
        ("rho", xr.DataArray(PINT.Quantity([1e9], "kg/m**3")).chunk(), 1e6),
        ("c12", xr.full_like(RHO, 0.5), [0.5, 0.5]),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_offsets_logarithms_columns_and_narrow_types(name, value, expected):
    assert_same(as_array(name, value), expected)


def test_a_series_with_a_pint_dtype():
    pytest.importorskip("pint_pandas")
    assert_same(as_array("rho", pd.Series([1e9, None], dtype="pint[kg/m**3]")), [1e6, np.nan])


def test_a_temperature_in_electronvolts_is_kT(eos, make):
    """1 eV is 11604.518 K (CODATA 2018). A library may have an older eV."""
    for T in (make(10.0, "keV"), [make(0.01, "MeV")]):
        np.testing.assert_allclose(eos.evaluate(1e6, T, CO).T, 1.1604518e8, rtol=1e-5)


def test_wrong_dimensions_are_refused(eos, make):
    with pytest.raises(eostab.InputError, match="wrong dimensions: rho is needed in g cm-3"):
        eos.evaluate(make(1e7, "K"), make(1e6, "g/cm**3"), CO)
    with pytest.raises(eostab.InputError, match="wrong dimensions: T is needed in K"):
        eos.evaluate(1e6, [make(1.0, "erg")], CO)
    with pytest.raises(eostab.InputError, match="c12 must be a pure number"):
        eos.evaluate(1e6, 1e7, {"c12": make(0.5, "g"), "o16": 0.5})
    with pytest.raises(eostab.InputError, match="some items of rho have units"):
        eos.evaluate([make(1e9, "kg/m**3"), 1e9], 1e7, CO)


class FileVariable:
    """Like a variable of netCDF4, whose `mask` only says that it gives masked arrays."""

    mask = True

    def __array__(self, dtype=None, copy=None):
        return np.ma.array([1e6, 1e7], mask=[0, 1])


MASKED = {
    "file variable": FileVariable(),
    "numpy": np.ma.array([1e6, 1e7], mask=[0, 1]),
    "Masked": Masked([1e6, 1e7], mask=[0, 1]),
    "masked quantity": Masked([1e9, 1e10] * u.kg / u.m**3, mask=[0, 1]),
    "MaskedColumn": MaskedColumn([1e6, 1e7], mask=[0, 1]),
    "MaskedColumn with units": MaskedColumn([1e9, 1e10], mask=[0, 1], unit="kg/m3"),
    "numpy around astropy": np.ma.array([1e9, 1e10] * u.kg / u.m**3, mask=[0, 1]),
    "numpy around unyt": np.ma.array(unyt.unyt_array([1e9, 1e10], "kg/m**3"), mask=[0, 1]),
    "pint around numpy": PINT.Quantity(np.ma.array([1e9, 1e10], mask=[0, 1]), "kg/m**3"),
    "items": list(Masked([1e9, 1e10] * u.kg / u.m**3, mask=[0, 1])),
    "list": [1e6, np.ma.masked],
    "pandas": pd.Series([1e6, pd.NA], dtype="Float64"),
}


@pytest.mark.parametrize("rho", MASKED.values(), ids=MASKED)
def test_a_masked_entry_is_not_data(eos, rho):
    assert_same(as_array("rho", rho), [1e6, np.nan])
    with pytest.raises(eostab.InputError, match=r"rho\[1\] = nan"):
        eos.evaluate(rho, 1e7, CO)


def test_attrs_are_named_as_the_reason(eos):
    series = pd.Series([1e9])
    series.attrs["units"] = "kg/m3"
    for rho in (RHO.assign_attrs(units="kg/m3"), series, [RHO.assign_attrs(units="kg/m3")]):
        with pytest.raises(eostab.InputError, match=r"attrs .* 'kg/m3', but rho is needed in g cm-3"):
            eos.evaluate(rho, 1e7, CO)
    with pytest.raises(eostab.InputError, match=r"attrs .* '%'"):
        eos.evaluate(1e6, 1e7, {"c12": xr.DataArray(0.5, attrs={"units": "%"}), "o16": 0.5})


def test_the_units_of_an_unknown_library_are_refused(eos):
    class Quantity(np.ndarray):
        unit = "MK"

    with pytest.raises(eostab.InputError, match="'MK', but T is needed in K"):
        eos.evaluate(1e6, np.array([2e4]).view(Quantity), CO)


@pytest.mark.parametrize("value", [None, 1j, [1j], "x", [[1.0], [1.0, 2.0]], np.timedelta64(5, "s"), u.K, {1.0}, {}])
def test_what_is_no_number_is_refused(value):
    with pytest.raises(eostab.InputError, match="T must be a real number"):
        as_array("T", value)


def test_a_whole_table_is_no_number():
    with pytest.raises(eostab.InputError, match="rho must be a real number"):
        as_array("rho", QTable({"rho": [1e9] * u.kg / u.m**3}))


def test_no_units_library_is_imported_unasked():
    code = (
        "import sys, numpy, eostab; eostab.Model().evaluate([[1e6]], numpy.ma.array([1e7]), 'c12').to_dict();"
        "print(*{'astropy', 'pint', 'unyt', 'pandas', 'xarray'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"


def test_arrays_along_the_same_dimensions_give_the_plain_result(eos):
    T = xr.DataArray([[1e6, 1e7], [1e8, 1e9]], dims=("time", "zone"), attrs={"units": "K"})
    np.testing.assert_array_equal(eos.evaluate(RHO, T, CO).cv, eos.evaluate(RHO.values, T.values, CO).cv)


def test_different_dimensions_of_equal_length_are_refused(eos):
    other = xr.DataArray([0.3, 0.4], dims="case")
    with pytest.raises(eostab.InputError, match="different dimensions"):
        eos.evaluate(RHO, 1e7 * other, CO)
    by_species = {"c12": other, "o16": 1 - other}
    for composition in (by_species, xr.Dataset(by_species), xr.Dataset(by_species).to_dataarray("species")):
        with pytest.raises(eostab.InputError, match="different dimensions"):
            eos.melting_temperature(RHO, composition)


ZONES = {"C12": [0.3, 0.4], "oxygen-16": [0.7, 0.6]}


@pytest.mark.parametrize(
    ("composition", "plain"),
    [
        ("Carbon-12", {"c12": 1}),
        (pd.Series(CO), CO),
        (pd.DataFrame(ZONES), ZONES),
        (xr.Dataset({name: ("zone", X) for name, X in ZONES.items()}), ZONES),
        (xr.DataArray([[0.3, 0.7], [0.4, 0.6]], {"species": list(ZONES)}, ("zone", "species")), ZONES),
        (QTable({name: 100 * np.array(X) * u.percent for name, X in ZONES.items()}), ZONES),
        (np.rec.fromarrays(list(ZONES.values()), names=list(ZONES)), ZONES),
    ],
    ids=lambda value: type(value).__name__,
)
def test_kinds_of_composition(eos, composition, plain):
    assert_same(eos.evaluate(RHO, 1e7, composition).cv, eos.evaluate(RHO, 1e7, plain).cv)


def test_rows_in_another_order_are_refused(eos):
    zones = pd.DataFrame(ZONES | {"rho": [1e6, 1e7]})
    with pytest.raises(eostab.InputError, match="rows in another order"):
        eos.evaluate(zones.rho[::-1], 1e7, zones[list(ZONES)])


def test_a_path_is_no_argument_for_table():
    with pytest.raises(eostab.InputError, match="open_table"):
        eostab.Table("tables/white_dwarf.nc")
