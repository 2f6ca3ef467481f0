from pathlib import Path

import pytest
from support import ROOT


@pytest.fixture(scope="session")
def inputs():
    """Small files, each written after the layout of a user's."""
    return Path(__file__).parent / "inputs"


@pytest.fixture(scope="session")
def real_models():
    folder = ROOT.parent / "shared" / "outside" / "models"
    if not folder.is_dir():
        pytest.skip("other people's stellar models are not part of the project")
    return folder
