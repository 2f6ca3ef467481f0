"""Files that differ from the usual ones of their layout, in the order or the names of their columns."""

import math

import pytest
import xarray as xr

from eostab import InputError
from eostab.profiles.in_memory import profile_inputs


def mesa_profile(**columns):
    counts = " ".join(str(place + 1) for place in range(len(columns) + 2))
    names, values = " ".join(columns), " ".join(map(str, columns.values()))
    return f"1 2\nmodel_number num_zones\n5 1\n\n{counts}\nlogRho logT {names}\n6 7 {values}\n"


@pytest.mark.parametrize("name", ["He", "X_He", "n", "p", "ash", "al26m"])
def test_a_possible_species_in_a_mesa_file_does_not_become_the_balance(read, name):
    with pytest.raises(InputError, match=f"leave mass for the column '{name}'"):
        read(mesa_profile(c12=0.4, **{name: 0.1}), balance="o16")


def test_mesas_other_columns_are_not_suspected(read):
    others = dict.fromkeys(["pp", "cno", "tri_alpha", "c12_c12", "burn_si", "edv_he4", "photo", "q", "v", "mu"], 0.1)
    assert read(mesa_profile(c12=0.4, **others), balance="o16").o16.item() == pytest.approx(0.6)


@pytest.mark.parametrize(
    "text",
    [
        "# radius temp dens c12 o16\n1\n1e5 1e7 1e6 0.4 0.6\n",
        "# c12 o16 dens temp\n1\n0.4 0.6 1e6 1e7\n",
        f"n_shells 1\n\nlnT lnd c12 o16\n1 {math.log(1e7)} {math.log(1e6)} 0.4 0.6\n",
        "log10(rho/[kg m-3]),log(T/K),c12,o16\n9,7,0.4,0.6\n",
        "log(rho / g cm^-3),lg(T/MK),c12,o16\n6,1,0.4,0.6\n",
        "rho and T of a core\n1\nrho T c12 o16\n1e6 1e7 0.4 0.6\n",
    ],
)
def test_the_same_zone_written_in_other_ways(read, text):
    zone = read(text)
    assert [zone[name].item() for name in ("rho", "T", "c12", "o16")] == pytest.approx([1e6, 1e7, 0.4, 0.6])


@pytest.mark.parametrize("name", ["Y_el", "yelec", "elec_frac"])
def test_other_names_of_the_electron_fraction(read, name):
    assert read(f"rho,T,ni56,{name}\n1e6,1e7,1,0.5\n").ye.item() == 0.5


@pytest.mark.parametrize("comment", ["all quantities in MKS", "values are given in SI units"])
def test_a_comment_that_puts_everything_in_si_is_an_error(read, comment):
    with pytest.raises(InputError, match="rho has the units"):
        read(f"# {comment}\nrho,T,c12\n1e9,1e7,1\n")


def test_a_comment_that_may_give_a_scale_is_a_warning(read):
    with pytest.warns(UserWarning, match=r"mentions 10\^6 g/cc, but rho is read in"):
        read("# rho: 10^6 g/cc\nrho,T,c12\n1,1e7,1\n")


def ecsv(name, units):
    columns = f"{{name: {name}, unit: {units}}}, {{name: T}}"
    return f"# %ECSV 1.0\n# ---\n# datatype: [{columns}]\n{name} T\n1e9 1e7\n"


def test_units_in_a_name_must_agree_with_the_label(read):
    assert read(ecsv("rho_cgs", "g / cm3")).rho.item() == 1e9
    with pytest.raises(InputError, match="gives the units 'cgs', but it is labelled 'kg / m3'"):
        read(ecsv("rho_cgs", "kg / m3"))
    assert read(ecsv("rho_cgs", "kg / m3"), rename={"rho_cgs": "rho [kg / m3]"}).rho.item() == pytest.approx(1e6)
    with pytest.raises(InputError, match="labelled 'kg m-3'"):
        profile_inputs(xr.Dataset({"rho_cgs": ((), 1e9, {"units": "kg m-3"}), "T": 1e7, "c12": 1.0}))
