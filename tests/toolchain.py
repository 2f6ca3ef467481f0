"""Compilers, and the C and Fortran libraries and programs, built once for a whole test run."""

import os
import shutil
import subprocess
import sys
from functools import cached_property

import pytest
from once import made_once, shared_folder
from support import ROOT

PROGRAMS = ROOT / "tests" / "runtime" / "native" / "programs"
STRICT = "-Wall -Wextra -Wpedantic" + (" -Werror" if os.environ.get("CI") else "")
SANITIZERS = "-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -g1"


def absent(reason):
    """CI must have every tool; elsewhere a test that needs a missing one is skipped."""
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and CI is set")
    pytest.skip(reason)


def tool(name):
    return shutil.which(name) or absent(f"{name} is not installed")


def execute(command, *, status=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == status, f"{done.args[:5]}\n{done.stdout[-600:]}\n{done.stderr[-5000:]}"
    return done


def gcc_only(flags):
    return "" if "clang" in execute([tool("cc"), "--version"]).stdout else flags


def quick_to_compile():
    """Flags for the kernel at a low level of optimisation. Every level gives the same bits.

    Forced inlining is what makes it slow to compile. Below -O2, GCC needs the second flag to clear the upper halves of
    the vector registers after use, and without that the programs run several times slower.
    """
    return f"-Dalways_inline=unused {gcc_only('-fexpensive-optimizations')}"


def configure(source, build, status=0, **settings):
    for name in ("cc", "make"):
        tool(name)
    definitions = [f"-D{name}={value}" for name, value in settings.items()]
    return execute([tool("cmake"), "-S", source, "-B", build, *definitions], status=status)


def make(build, target="all"):
    execute([tool("cmake"), "--build", build, "--target", target, "--parallel", 2])


class Builds:
    """What the tests compile. Each part is made by the first process that asks for it, while the others wait."""

    def __init__(self, tmp_path_factory):
        self.folder = shared_folder(tmp_path_factory, "native")

    def sdk(self):
        return self._once("sdk", lambda path: execute([sys.executable, "-m", "eostab", "sdk", path]))

    def installed(self):
        """The prefix of an installed copy, which was moved there, and whose build folder is gone."""

        def install(prefix):
            build, staged = prefix.with_name("build"), prefix.with_name("staged")
            # The library must undo the fast math that a host project may ask for.
            flags = {
                "CMAKE_C_FLAGS": f"{STRICT} -Wshadow -ffast-math",
                "CMAKE_C_FLAGS_RELEASE": f"-O1 {quick_to_compile()}",
            }
            configure(self.sdk(), build, CMAKE_INSTALL_PREFIX=staged, **flags, **self._fortran_flags())
            make(build, "install")
            shutil.rmtree(build)
            staged.rename(prefix)

        prefix = self._once("installed", install)
        if not (prefix / "include" / "eostab_hdf5.h").exists():
            absent("CMake finds no libhdf5")
        return prefix

    def program(self, name):
        """One of tests/runtime/native/programs, or of examples/, linked with the installed copy."""
        prefix = self.installed()
        return self._compiled("programs", name, "-O2", "-O2", CMAKE_PREFIX_PATH=prefix)

    def sanitized(self, name):
        """The same with the sources as a subdirectory, all under AddressSanitizer and UBSan."""
        self.installed()
        if not self._has_sanitizers:
            absent("the C compiler has no sanitizers")
        # Sanitizers give false alarms of this warning. The other builds keep it.
        c_flags = f"-Og {quick_to_compile()} {SANITIZERS} {gcc_only('-Wno-maybe-uninitialized')}"
        return self._compiled("sanitized", name, c_flags, f"-O0 {SANITIZERS}", SDK=self.sdk())

    @cached_property
    def _has_sanitizers(self):
        probe = [tool("cc"), *SANITIZERS.split(), "-x", "c", "-", "-o", self.folder / f"probe_{os.getpid()}"]
        return subprocess.run(probe, input=b"int main(void) { return 0; }", capture_output=True).returncode == 0

    def _compiled(self, kind, name, c_flags, fortran_flags, **settings):
        def build(path):
            flags = {"CMAKE_C_FLAGS": f"{STRICT} {c_flags}", **self._fortran_flags(fortran_flags)}
            configure(PROGRAMS, path, **flags, **settings)
            make(path)

        if name.startswith("fortran"):
            tool("gfortran")
        return self._once(kind, build) / name

    def _fortran_flags(self, more=""):
        if not shutil.which("gfortran"):
            return {"EOSTAB_FORTRAN": "OFF"}
        # The sanitized build also stands for a host with every run-time check and with 8-byte default types.
        host = "-fcheck=all,no-array-temps -fdefault-integer-8 -fdefault-real-8 -fdefault-double-8"
        # gfortran negates the unset stride of an absent optional array, and never uses it.
        checks = f"{host} -fno-sanitize=signed-integer-overflow" if "sanitize" in more else ""
        return {"CMAKE_Fortran_COMPILER": "gfortran", "CMAKE_Fortran_FLAGS": f"-std=f2018 {STRICT} {more} {checks}"}

    def _once(self, name, build):
        return made_once(self.folder / name, build)
