from pathlib import Path

import pytest
from support import outside_file

from eostab import read_profile


@pytest.fixture(scope="session")
def inputs():
    """Small files, each written after the layout of a user's."""
    return Path(__file__).parent / "inputs"


@pytest.fixture(scope="session")
def real_models():
    return outside_file("models")


@pytest.fixture
def read(tmp_path):
    """`read_profile` of text or bytes."""

    def read_text(text, **options):
        (tmp_path / "model").write_bytes(text.encode() if isinstance(text, str) else text)
        return read_profile(tmp_path / "model", **options)

    return read_text
