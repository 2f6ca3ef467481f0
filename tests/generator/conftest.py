import pytest
from building import FEW_POINTS, SMALL, build

from eostab.generator import chunks


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_POINTS", FEW_POINTS)


@pytest.fixture(scope="session")
def serial_bytes(tmp_path_factory):
    """The file that one undisturbed process makes of SMALL, in small chunks."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chunks, "CHUNK_POINTS", FEW_POINTS)
        return build(SMALL, tmp_path_factory.mktemp("serial") / "table.nc").read_bytes()
