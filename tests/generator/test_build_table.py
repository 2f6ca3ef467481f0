"""`eostab.build_table`, from a script and from a notebook."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from building import FEW_POINTS, SMALL

import eostab
from eostab.generator import chunks

TINY = {"grid": dict.fromkeys(("log_rho", "log_T"), {"min": 6, "max": 7, "points": 2}), "composition": "c12"}  # noqa: RUF024


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_path_and_a_mapping_give_the_same_file(capsys):
    Path("config.yaml").write_text(yaml.safe_dump(TINY | {"output": "tables/own.nc"}))
    own = eostab.build_table("config.yaml", jobs=np.int64(1))
    assert own == Path("tables/own.nc").resolve()
    assert "100%" in capsys.readouterr().err
    other = eostab.build_table(yaml.safe_load(Path("config.yaml").read_text()), Path("other.nc"), progress=False)
    assert other.name == "other.nc" and other.read_bytes() == own.read_bytes()
    assert capsys.readouterr() == ("", "")


def test_a_parallel_build_equals_a_serial_one_and_needs_no_main_guard(serial_bytes):
    Path("script.py").write_text(
        "import eostab, eostab.generator.chunks, psutil, resource\n"
        f"eostab.generator.chunks.CHUNK_POINTS = {FEW_POINTS}\n"
        "print('started')\n"
        f"eostab.build_table({yaml.safe_load(SMALL)}, 'table.nc', jobs=2, progress=False)\n"
        "assert resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime and not psutil.Process().children()\n"
    )
    result = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("started\n", "")
    assert Path("table.nc").read_bytes() == serial_bytes
    assert sorted(path.name for path in Path().iterdir()) == ["script.py", "table.nc"]


@pytest.fixture
def notebook(monkeypatch, tmp_path):
    """What a cell would show: the identity of each output, and its content."""
    ipython = pytest.importorskip("IPython")
    pytest.importorskip("astropy")  # imported inside a shell, it would look for that shell in every later test
    shown = []
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # a shell puts its own there
    shell = ipython.InteractiveShell.instance()
    shell.kernel = object()
    shell.display_pub.publish = lambda data, transient, **_: shown.append((transient["display_id"], data))
    yield shown
    shell.clear_instance()


def test_a_notebook_gets_one_output_that_ends_with_the_outcome(notebook, capsys, monkeypatch):
    eostab.build_table(TINY, "table.nc")
    outputs, contents = zip(*notebook, strict=True)
    assert len(set(outputs)) == 1
    assert (contents[0]["text/plain"], contents[-1]["text/plain"]) == ("Building 0%", "Built 100%")
    assert contents[-1]["text/html"].startswith("<progress")
    assert capsys.readouterr() == ("", "")

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(chunks.CubeChunk, "compute", interrupt)
    with pytest.raises(KeyboardInterrupt):
        eostab.build_table(TINY, "table.nc")
    assert notebook[-1][1]["text/plain"].startswith("Stopped at")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"output": None}, "has no 'output'"),
        ({"output": 3}, "output must be a string or a Path"),
        ({"output": "table.csv"}, "ends in .nc"),
        ({"output": "a\0.nc"}, "control character"),
        ({"config": 3}, "must be a path or a mapping"),
        ({"config": SMALL}, "yaml.safe_load"),
        ({"config": "supernova"}, "eostab init supernova"),
        ({"config": "a\0.yaml"}, "cannot read the config"),
        ({"jobs": 0}, "jobs must be a whole number"),
        ({"jobs": 1.5}, "jobs must be a whole number"),
        ({"scheduler": object()}, "scheduler must be an address"),
        ({"jobs": 2, "scheduler": ""}, "jobs is for this machine"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(eostab.InputError, match=message):
        eostab.build_table(**{"config": TINY, "output": "table.nc"} | arguments)
    assert not os.listdir()  # noqa: PTH208
