"""A small species table, for the tests of checks, plots, exports and the accessor."""

import pytest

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
_built = []


@pytest.fixture(scope="session")
def network_table(tmp_path_factory):
    """The path of the table. Do not change the file."""
    if not _built:
        output = tmp_path_factory.mktemp("network") / "network.nc"
        _built.append(build_table(CONFIG, output=output, jobs=1, progress=False))
    return _built[0]
