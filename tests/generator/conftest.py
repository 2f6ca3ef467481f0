import copy
import pickle

import pytest
from building import FEW_POINTS, SMALL, build

from eostab.generator import chunks

_computed = {}


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_POINTS", FEW_POINTS)


@pytest.fixture
def remembered_chunks(monkeypatch):
    """This process computes each chunk only once. For tests of files and locks, which build one table many times."""
    for kind in (chunks.CubeChunk, chunks.SurfaceChunk, chunks.ElectronChunk):

        def remembered(chunk, compute=kind.compute):
            key = pickle.dumps(chunk)
            if key not in _computed:
                _computed[key] = compute(chunk)
            return copy.deepcopy(_computed[key])

        monkeypatch.setattr(kind, "compute", remembered)


@pytest.fixture(scope="session")
def serial_bytes(tmp_path_factory):
    """The file that one undisturbed process makes of SMALL, in small chunks."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chunks, "CHUNK_POINTS", FEW_POINTS)
        return build(SMALL, tmp_path_factory.mktemp("serial") / "table.nc").read_bytes()
