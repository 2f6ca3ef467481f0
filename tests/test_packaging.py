"""What setup.py asks of setuptools, and the version in the citation file."""

import json
import subprocess
import sys

import pytest
import yaml
from support import ROOT

import eostab

# Runs setup.py as if Py_GIL_DISABLED had the value in argv, and prints what it would build.
DESCRIBE_BUILD = """
import json, runpy, sys, sysconfig, setuptools

def describe(ext_modules, options, packages, **_):
    print(json.dumps([ext_modules[0].py_limited_api, options, packages]))

setuptools.setup = describe
sysconfig.get_config_vars()["Py_GIL_DISABLED"] = int(sys.argv[1])
runpy.run_path("setup.py")
"""


@pytest.mark.parametrize("free_threaded", [False, True])
def test_setup_finds_every_package_and_uses_the_stable_abi_only_where_it_exists(free_threaded):
    command = [sys.executable, "-c", DESCRIBE_BUILD, str(int(free_threaded))]
    limited_api, options, packages = json.loads(subprocess.check_output(command, cwd=ROOT))
    assert limited_api == ("bdist_wheel" in options) == (not free_threaded)
    folders = {path.parent.relative_to(ROOT) for path in (ROOT / "eostab").rglob("*.py")}
    assert set(packages) == {".".join(folder.parts) for folder in folders} | {"eostab.configs"}


def test_the_citation_has_the_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == eostab.__version__
