"""Compilers, and the C and Fortran libraries and programs, built once for a whole test run."""

import fcntl
import os
import shutil
import subprocess
import sys

import pytest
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
        base = tmp_path_factory.getbasetemp()
        self.folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "native"
        self.folder.mkdir(exist_ok=True)

    def sdk(self):
        return self._once("sdk", lambda path: execute([sys.executable, "-m", "eostab", "sdk", path]))

    def installed(self):
        """The prefix of an installed copy, which was moved there, and whose build folder is gone."""

        def install(prefix):
            build, staged = prefix.with_name("build"), prefix.with_name("staged")
            # Each level gives the same bits, and this one compiles in half the time. The library must undo the
            # fast math that a host project may ask for.
            flags = {"CMAKE_C_FLAGS": f"{STRICT} -Wshadow -ffast-math", "CMAKE_C_FLAGS_RELEASE": "-O1"}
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
        return self._compiled("programs", name, "-O2", CMAKE_PREFIX_PATH=prefix)

    def sanitized(self, name):
        """The same with the sources as a subdirectory, all under AddressSanitizer and UBSan."""
        self.installed()
        probe = [tool("cc"), *SANITIZERS.split(), "-x", "c", "-", "-o", self.folder / f"probe_{os.getpid()}"]
        if subprocess.run(probe, input=b"int main(void) { return 0; }", capture_output=True).returncode:
            absent("the C compiler has no sanitizers")
        # With forced inlining, the instrumented kernel takes five times as long to compile.
        return self._compiled("sanitized", name, f"-O0 -Dalways_inline=unused {SANITIZERS}", SDK=self.sdk())

    def _compiled(self, kind, name, flags, **settings):
        def build(path):
            configure(PROGRAMS, path, CMAKE_C_FLAGS=f"{STRICT} {flags}", **self._fortran_flags(flags), **settings)
            make(path)

        if name.startswith("fortran"):
            tool("gfortran")
        return self._once(kind, build) / name

    def _fortran_flags(self, more=""):
        if not shutil.which("gfortran"):
            return {"EOSTAB_FORTRAN": "OFF"}
        # The sanitized build also stands for a host with every run-time check and with 8-byte default types.
        host = "-fcheck=all,no-array-temps -fdefault-integer-8 -fdefault-real-8 -fdefault-double-8"
        checks = host if "sanitize" in more else ""
        return {"CMAKE_Fortran_COMPILER": "gfortran", "CMAKE_Fortran_FLAGS": f"-std=f2018 {STRICT} {more} {checks}"}

    def _once(self, name, build):
        path, done = self.folder / name, self.folder / f"{name}.done"
        with (self.folder / f"{name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not done.exists():
                build(path)
                done.touch()
        return path
