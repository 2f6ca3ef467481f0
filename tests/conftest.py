"""Settings and tables that every test may use."""

import gc
import os

import pytest
from building import run
from hypothesis import settings
from once import made_once, shared_folder
from small_tables import small_table  # noqa: F401
from support import ROOT

settings.register_profile("eostab", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("eostab")

# No test reads the cubes of these shipped tables, so only their corners are built.
_ONLY_LOOKED_UP = ("carbon_oxygen_neon", "elements", "hydrogen_helium", "stabilized")


def pytest_configure():
    # Workers and subprocesses inherit this. Each has one core, on which spare threads of OpenBLAS would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Modules and tests live until the end, so Python's garbage collector need not search them again and again."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.fixture(scope="session")
def shipped_table(tmp_path_factory):
    """`shipped_table("white_dwarf")` is the path of that config's table, built once a run. Do not change the file.

    A second argument names another preset, such as that of the reference data.
    """
    folder = shared_folder(tmp_path_factory, "shipped")

    def table(name, preset=None):
        def build(path):
            settings = ["--set", f"physics.preset={preset}"] if preset else []
            settings += ["--set", "cube.every=1000"] if preset or name in _ONLY_LOOKED_UP else []
            result = run("build", ROOT / "configs" / f"{name}.yaml", "-o", path, "--jobs", 1, *settings)
            assert result.exit_code == 0, result.output

        return made_once(folder / f"{name}{preset or ''}.nc", build)

    return table
