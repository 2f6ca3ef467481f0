"""A small species table, for the tests of checks, plots, exports and the accessor."""

import pytest
from once import made_once, shared_folder

from eostab import Model, build_table

SPECIES = ["neut", "h1", "he4", "c12", "o16", "ni56", "prot"]
MODEL = Model(preset="extended")
CONFIG = {
    "grid": {
        "log_rho": {"min": 6, "max": 8, "points_per_decade": 20},
        "log_T": {"min": 6, "max": 9, "points_per_decade": 20},
    },
    "composition": {"species": SPECIES},
    "physics": {"preset": "extended"},
    "interpolation": "biquintic",
    "cube": {"every": 20, "species": ["he4", "c12"], "quantities": ["pressure"], "shares": True},
}


@pytest.fixture(scope="session")
def network_table(tmp_path_factory):
    """The path of the table. Do not change the file."""
    folder = shared_folder(tmp_path_factory, "network")
    return made_once(folder / "network.nc", lambda path: build_table(CONFIG, output=path, jobs=1, progress=False))
