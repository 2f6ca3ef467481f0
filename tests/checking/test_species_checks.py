import shutil
from dataclasses import replace

import h5py
import numpy as np
import pytest
from building import run
from small_tables import output_of, strict_json
from species_tables import MODEL, SPECIES

from eostab import Table
from eostab.checking.accuracy import measure_errors
from eostab.checking.mixtures import Mixtures
from eostab.checking.relative_errors import ionised
from eostab.storage.reader import read_runtime

ELEMENTS = ("fe", "co", "ni", "cu", "zn", "ga", "ge", "as")
LARGE_NETWORK = ["neut", *(f"{element}{mass}" for element in ELEMENTS for mass in range(62, 87))]


def check(path, *options):
    return strict_json(run("check", path, "--samples", 300, "--json", *options).stdout)


@pytest.mark.parametrize("names", [["c12"], ["neut", "he4"], SPECIES, LARGE_NETWORK], ids=len)
def test_mixtures_run_from_pure_species_to_even_ones(names):
    mixtures = Mixtures(names).at(np.linspace(0, 1, 20_000))
    X = np.array([mixtures[name] for name in names])
    np.testing.assert_allclose(X.sum(axis=0), 1)
    assert [name for name in names if not (mixtures[name] == 1).any()] == ["neut"] * ("neut" in names)
    if len(names) > 1:
        assert X.min() == 0 < X[X > 0].min() < 1e-29
        assert ((X > 0).all(axis=0) & (X.max(axis=0) < 8 / len(names))).any()


def test_few_mixtures_of_a_large_network_have_many_species():
    mixtures, along = Mixtures(LARGE_NETWORK), np.linspace(0, 1, 20_000)
    families = mixtures.families(along)
    counts = np.array([len(mixtures.at(along[families == family])) for family in np.unique(families)])
    # What the physics costs for a point, in species.
    assert counts[families].mean() < 30


def test_neutrons_do_not_ionise():
    rho = np.array([2 * 4419, 2 * 4421])
    assert ionised(rho, np.full(2, 1e4), {"c12": 0.5, "neut": 0.5}).tolist() == [False, True]


def test_a_sound_species_table_passes(network_table):
    report = check(network_table, "-t", "1e-6,dP_dX=1e-5,de_dX=1e-5,dF_dX=1e-5,electron_pressure=1e-6")
    assert report["failures"] == []
    assert report["checksums"] == dict.fromkeys(["runtime", "electrons", "ions", "cube"], True)
    assert report["accuracy"]["biquintic"]["trusted"]["dP_dX"]["largest"] > 0


def test_a_check_can_be_narrowed_to_one_mixture(network_table):
    report = check(network_table, "-x", "c12=0.3,o16=0.7", "--interpolation", "bicubic")
    where = report["accuracy"]["bicubic"]["trusted"]["cv"]["where"]
    assert (report["failures"], where["c12"], where["o16"]) == ([], 0.3, 0.7)


def test_one_species_wrong_surface_is_found(network_table):
    data = read_runtime(network_table)
    liquid = data.ions.liquid.copy()
    liquid[:, :, 3] *= 1.1  # the nuclides are h1, he4, c12, o16 and ni56
    table = Table(replace(data, ions=replace(data.ions, liquid=liquid)))
    worst = measure_errors(table, MODEL, samples=300, quantities=["cv"], axis="log_T").trusted["cv"]
    assert worst.largest > 0.05 and worst.where["o16"] > 0.9


def test_damaged_ions_are_named(network_table, tmp_path):
    path = shutil.copy(network_table, tmp_path)
    with h5py.File(path, "r+") as file:
        file["ions/solid"][0, 0, 0, 0, 0, 0] += 1
    assert [name for name, sound in check(path)["checksums"].items() if not sound] == ["ions"]


def test_info_tells_the_table_from_its_thinned_cube(network_table):
    facts = strict_json(output_of("info", network_table, "--json"))
    assert (facts["species"], facts["cube_species"], facts["nodes"]) == (SPECIES, ["he4", "c12"], 2 * 3 * 4)
    assert (facts["axes"]["log_T"]["points"], facts["cube_axes"]["log_T"]["points"]) == (61, 4)
    assert {"pressure", "flags"} <= facts["variables"].keys() and not {"cv", "species"} & facts["variables"].keys()
    assert "2 pure species by 3 of log_rho by 4 of log_T" in output_of("info", network_table)
