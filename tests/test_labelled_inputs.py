"""Model and Table do not drop an input's dimensions or units without a word."""

import numpy as np
import pytest
import xarray as xr

import eostab

CO = {"c12": 0.5, "o16": 0.5}
RHO = xr.DataArray([1e6, 1e7], dims="zone", attrs={"units": "g cm-3"})


class Quantity(np.ndarray):
    """Carries its unit as astropy's does."""

    unit = "MK"


@pytest.fixture(params=["model", "table"])
def eos(request, shipped_table):
    return eostab.Model() if request.param == "model" else eostab.open_table(shipped_table("white_dwarf"))


def test_arrays_along_the_same_dimensions_give_the_plain_result(eos):
    T = xr.DataArray([[1e6, 1e7], [1e8, 1e9]], dims=("time", "zone"), attrs={"units": "K"})
    np.testing.assert_array_equal(eos.evaluate(RHO, T, CO).cv, eos.evaluate(RHO.values, T.values, CO).cv)


def test_different_dimensions_of_equal_length_are_refused(eos):
    other = xr.DataArray([0.3, 0.4], dims="case")
    with pytest.raises(eostab.InputError, match="different dimensions"):
        eos.evaluate(RHO, 1e7 * other, CO)
    with pytest.raises(eostab.InputError, match="different dimensions"):
        eos.melting_temperature(RHO, {"c12": other, "o16": 1 - other})


def test_other_units_are_refused(eos):
    with pytest.raises(eostab.InputError, match="'kg/m3', but rho is needed in g cm-3"):
        eos.evaluate(RHO.assign_attrs(units="kg/m3"), 1e7, CO)
    with pytest.raises(eostab.InputError, match="'MK', but T is needed in K"):
        eos.evaluate(1e6, np.array([2e4]).view(Quantity), CO)


def test_a_path_is_no_argument_for_table():
    with pytest.raises(eostab.InputError, match="open_table"):
        eostab.Table("tables/white_dwarf.nc")
