"""Settings and tables that every test may use."""

import os
import subprocess
import sys

import pytest
from hypothesis import settings
from small_tables import small_table  # noqa: F401
from support import ROOT

settings.register_profile("eostab", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("eostab")


@pytest.fixture(scope="session")
def shipped_table(tmp_path_factory):
    """`shipped_table("white_dwarf")` is the path of that config's table, built once a run. Do not change the file."""
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent

    def build(name):
        path = folder / f"shipped_{name}.nc"
        if not path.exists():
            own = path.with_stem(f"{path.stem}_{os.getpid()}")
            config = ROOT / "configs" / f"{name}.yaml"
            subprocess.run([sys.executable, "-m", "eostab", "build", config, "-o", own, "--jobs", "1"], check=True)
            own.replace(path)
        return path

    return build
