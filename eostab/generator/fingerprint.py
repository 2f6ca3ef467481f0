"""Digests of what decides a table's numbers, so that chunks from different configs or code are never mixed."""

from dataclasses import replace
from functools import cache
from hashlib import sha256
from pathlib import Path

import eostab
from eostab.config.table_config import Config
from eostab.physics.equilibrium.network import read_network
from eostab.physics.equilibrium.nuclear_data import nuclear_data

# The code that decides the numbers in a chunk.
_SOURCES = ("constants.py", "autodiff/*.py", "composition/mixture.py", "physics/**/*.py", "generator/*_surfaces.py")


@cache
def code_digest() -> str:
    """The version alone would miss an edit to the physics in a checkout."""
    package = Path(eostab.__file__).parent
    sources = [path for pattern in _SOURCES for path in sorted(package.glob(pattern))]
    return sha256(b"".join([eostab.__version__.encode(), *(path.read_bytes() for path in sources)])).hexdigest()


def nuclear_data_version(config: Config) -> str:
    """Empty unless the table is in equilibrium. An InputError if the data are not installed, or lack a nuclide."""
    nuclides = config.composition.equilibrium
    return nuclear_data(read_network(nuclides)).version if nuclides else ""


def config_digest(config: Config) -> str:
    """Comments, spelling and the name of the output play no part."""
    return sha256(
        (code_digest() + nuclear_data_version(config) + replace(config, output=None).as_yaml()).encode()
    ).hexdigest()
