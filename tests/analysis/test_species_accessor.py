"""`ds.eos` and plots on a species table whose cube is thinned in nodes, species and quantities."""

import shutil

import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure
from small_tables import error_of, output_of
from species_tables import CONFIG, MODEL, SPECIES

from eostab import InputError, TableError, build_table

ASH = {"neut": 0.01, "he4": 0.39, "ni56": 0.6}
# The accuracy that a species table at 20 points a decade promises.
VALUES, DERIVATIVES = 1e-6, 1e-5


@pytest.fixture
def ds(network_table):
    with xr.open_dataset(network_table) as dataset:
        yield dataset


def test_any_mixture_and_quantity_is_served(ds):
    names = ["energy", "ye", "abar", "electron_pressure", "gas_pressure", "lepton_density"]
    fractions = xr.DataArray(list(ASH.values()), coords={"species": list(ASH)})
    found, exact = ds.eos.evaluate([2e6, 3e7], 4e8, fractions, quantities=names), MODEL.evaluate([2e6, 3e7], 4e8, ASH)
    for name in names:
        np.testing.assert_allclose(found[name], getattr(exact, name), rtol=VALUES, err_msg=name)
    assert ds.eos.invert(ASH, rho=found.rho, energy=found.energy)["T"].values == pytest.approx(4e8)


@pytest.mark.parametrize("lazy", [False, True])
def test_derivatives_lie_along_every_species_of_the_table(ds, lazy):
    rho = xr.DataArray([2e6, 3e7], dims="zone")
    if lazy:
        pytest.importorskip("dask")
    found = ds.eos.evaluate(rho.chunk(1) if lazy else rho, 4e8, ASH, quantities=["dP_dX", "pressure"])
    assert (found.dP_dX.dims, found.species.values.tolist()) == (("zone", "species"), SPECIES)
    assert (bool(found.dP_dX.chunks), found.dP_dX.units) == (lazy, found.pressure.units)
    exact = MODEL.evaluate(rho.values, 4e8, dict.fromkeys(SPECIES, 0.0) | ASH).dP_dX
    np.testing.assert_allclose(found.dP_dX.T, list(exact.values()), rtol=DERIVATIVES)


def test_the_cubes_species_supply_a_composition(ds):
    for part in (ds, ds.sel(species="c12")):
        found = part.eos.evaluate(quantities=["pressure", "de_dX"])
        xr.testing.assert_allclose(found.pressure.transpose(*part.pressure.dims), part.pressure.drop_vars(["rho", "T"]))
        assert found.de_dX.dims[-1] == "varied_species"
    with pytest.raises(InputError, match="lost its coordinate species"):
        ds.sel(species="c12", drop=True).eos.evaluate(1e7, 1e8)


def test_an_average_ion_has_its_own_derivatives(ds):
    ion = {"abar": 12.0, "Zbar": 6.0}
    found = ds.eos.evaluate(1e7, 4e8, ion, quantities=["pressure", "dP_dzbar"])
    assert float(found.pressure) == pytest.approx(MODEL.evaluate(1e7, 4e8, "c12").pressure, rel=2e-3)
    assert float(found.dP_dzbar) == pytest.approx(MODEL.evaluate(1e7, 4e8, ion).dP_dzbar, rel=2e-2)
    with pytest.raises(InputError, match="composition of mass fractions"):
        ds.eos.evaluate(1e7, 4e8, ion, quantities="dP_dX")


def test_a_profile_uses_all_its_species(ds):
    star = xr.Dataset({"rho": ("r", [2e6]), "T": 4e8, "neut": 0.01, "helium-4": 0.39, "nickel-56": 0.6})
    found = ds.eos.profile(star, quantities=["pressure", "dF_dX"])
    assert found.pressure.values == pytest.approx([MODEL.evaluate(2e6, 4e8, ASH).pressure], rel=VALUES)
    assert found.dF_dX.dims == ("r", "species")


def test_another_table_with_the_same_cube_is_told_apart(tmp_path):
    grid = {"log_rho": {"min": 6, "max": 7, "points": 4}, "log_T": {"min": 8, "max": 9, "points": 4}}
    first, second = (
        build_table(
            CONFIG | {"grid": grid, "composition": {"species": ["he4", "c12", last]}},
            output=tmp_path / f"{last}.nc",
            jobs=1,
            progress=False,
        )
        for last in ("o16", "ne20")
    )
    old = xr.load_dataset(first)
    assert old.cube_checksum == xr.load_dataset(second).cube_checksum
    shutil.copy(second, first)
    with pytest.raises(TableError, match="has been replaced"):
        old.eos.evaluate(1e6, 1e8)


def test_cuts_show_derivatives_and_shares(ds):
    ax = ds.eos.plot("dP_dX_he4", ASH, T=4e8, ax=Figure().add_subplot())
    rho, values = ax.lines[0].get_data()
    np.testing.assert_allclose(values, MODEL.evaluate(rho, 4e8, ASH).dP_dX["he4"], rtol=DERIVATIVES)
    assert r"\partial X({}^{4}\mathrm{He})" in ax.get_ylabel()
    ax = ds.sel(species="c12").eos.plot("pressure_photons", T=1e9, ax=Figure().add_subplot())
    np.testing.assert_allclose(ax.lines[0].get_ydata(), [7.565733e-15 * 1e36 / 3] * 3, rtol=1e-6)
    with pytest.raises(InputError, match=r"\.sel\(species="):
        ds.eos.plot("cv")


def test_the_command_draws_what_the_cube_lacks(network_table, tmp_path):
    output_of("plot", network_table, "gamma1", "--T", 1e9, "--dpi", 30, "-o", tmp_path / "cut.png")
    assert (tmp_path / "cut.png").read_bytes().startswith(b"\x89PNG")
    for arguments, message in {
        ("dP_dX",): "by one species",
        ("dP_dX_fe56",): "no dP_dX_fe56",
        ("pressure_photons", "-x", "ni56"): "pure species: he4, c12",
    }.items():
        assert message in error_of("plot", network_table, *arguments, "--T", 1e9, "-o", tmp_path / "no.png")
