"""Compilers, and the C and Fortran libraries built once for a whole test run."""

import os
import shutil
import subprocess

import pytest


def absent(reason):
    """CI must have every tool; elsewhere a test that needs a missing one is skipped."""
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and CI is set")
    pytest.skip(reason)


def tool(name):
    return shutil.which(name) or absent(f"{name} is not installed")


def execute(command, *, status=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == status, f"{done.args}\n{done.stdout[-3000:]}\n{done.stderr[-6000:]}"
    return done
