from pathlib import Path

import pytest
from support import outside_file


@pytest.fixture(scope="session")
def inputs():
    """Small files, each written after the layout of a user's."""
    return Path(__file__).parent / "inputs"


@pytest.fixture(scope="session")
def real_models():
    return outside_file("models")
