"""Which edge a pair without rho or T has passed, and an average ion just outside its range."""

import numpy as np
import pytest

import eostab
from eostab import Flag

CARBON = {"c12": 1.0}
EDGES = Flag.TOO_COLD | Flag.TOO_HOT | Flag.TOO_THIN | Flag.TOO_DENSE
PHYSICS = {"preset": "extended", "stabilize": True}


@pytest.fixture(scope="module", params=[{"species": ["h1", "c12"]}, CARBON], ids=["species", "one composition"])
def path(request, tmp_path_factory):
    """A table in which radiation rules the thin edge, and every isobar through that also crosses the melting line."""
    grid = {"log_rho": {"min": 3, "max": 10, "points": 29}, "log_T": {"min": 5, "max": 10, "points": 21}}
    config = {"grid": grid, "composition": request.param, "physics": PHYSICS, "interpolation": "biquintic"}
    return eostab.build_table(config, tmp_path_factory.mktemp("edges") / "table.nc", jobs=1)


@pytest.mark.parametrize("name", ["entropy", "enthalpy"])
@pytest.mark.parametrize(
    ("rho", "T", "edge"),
    [(100, np.geomspace(1e8, 5e9, 12), Flag.TOO_THIN), (np.geomspace(1e4, 1e9, 12), 1.05e10, Flag.TOO_HOT)],
    ids=["thin", "hot"],
)
def test_a_state_past_the_end_of_its_isobar_names_that_edge(path, name, rho, T, edge):
    outside = eostab.Model(**PHYSICS).evaluate(rho, T, CARBON)
    given = {"pressure": outside.pressure, name: getattr(outside, name)}
    for policy in ("nan", "clamp"):
        state = eostab.open_table(path, out_of_range=policy).invert(CARBON, **given)
        assert (state.flags & edge).all()
        assert not (state.flags & (Flag.TOO_COLD | Flag.TOO_DENSE)).any()
    np.testing.assert_allclose(state.pressure, outside.pressure, rtol=1e-11)


@pytest.mark.parametrize("name", ["entropy", "enthalpy"])
def test_the_floor_raises_thin_radiation_to_the_edge(path, name):
    outside = eostab.Model(**PHYSICS).evaluate(100, np.geomspace(1e9, 5e9, 5), CARBON)
    table = eostab.open_table(path, out_of_range="floor")
    state = table.invert(CARBON, pressure=outside.pressure, **{name: getattr(outside, name)})
    assert ((state.flags & EDGES) == Flag.TOO_THIN).all()
    np.testing.assert_allclose(state.rho, 1e3, rtol=1e-12)
    # The gas has under 2% of the pressure, which goes as T⁴.
    np.testing.assert_allclose(state.T, outside.T, rtol=0.01)


@pytest.mark.parametrize("count", [1, 16])
@pytest.mark.parametrize(("abar", "zbar"), [(0.995, 1.0), (1.0, 1.005)])
def test_the_floor_mends_the_average_ion_of_too_much_hydrogen(tmp_path, abar, zbar, count):
    grid = {"log_rho": {"min": 0, "max": 1, "points": 3}, "log_T": {"min": 7, "max": 8, "points": 3}}
    path = eostab.build_table({"grid": grid, "composition": {"species": ["h1"]}}, tmp_path / "table.nc", jobs=1)
    floor, rho = eostab.open_table(path, out_of_range="floor"), np.full(count, 3.0)
    state = floor.evaluate(rho, 3e7, {"abar": abar, "zbar": zbar})
    assert (state.flags == Flag.NORMALIZED).all()
    np.testing.assert_array_equal(state.pressure, floor.evaluate(rho, 3e7, {"abar": 1, "zbar": 1}).pressure)
    with pytest.raises(eostab.InputError):
        floor.evaluate(rho, 3e7, {"abar": 0.98, "zbar": 0.98})
    with pytest.raises(eostab.InputError):
        eostab.open_table(path).evaluate(rho, 3e7, {"abar": abar, "zbar": zbar})
