"""The kernel as a Makefile compiles it that gives no flag but -O2."""

import platform
import shutil
import subprocess

import pytest
from support import ROOT

KERNEL = ROOT / "eostab" / "runtime" / "native" / "kernel"
FORMULA = "double formula(double a, double b, double c) { return a * b + c; }\n"


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the test reads x86 assembly")
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_no_multiplication_is_fused_with_an_addition(compiler):
    def output(*arguments, source=""):
        return subprocess.run([compiler, *arguments], input=source, capture_output=True, text=True, check=True).stdout

    if not shutil.which(compiler):
        pytest.skip(f"{compiler} is not installed")
    if compiler == "gcc" and int(output("-dumpversion").split(".")[0]) < 12:
        pytest.skip("GCC before 12 needs -ffp-contract=off")
    to_assembly = ("-O2", "-mfma", f"-I{KERNEL}", "-S", "-x", "c", "-", "-o", "-")
    assert "vfmadd" not in output(*to_assembly, source='#include "internal.h"\n' + FORMULA)
    assert "vfmadd" in output(*to_assembly, "-ffp-contract=fast", source=FORMULA)
