"""Finds the packages and builds the C kernel. Everything else about the package is in pyproject.toml."""

import os
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

NATIVE = Path("eostab/runtime/native")
# Without fused multiply-adds, an axis table's plain and vector code give the same bits. Python's own -fwrapv slows the
# loops. No flag here touches NaN handling.
UNIX_FLAGS = ["-std=c99", "-O3", "-g0", "-fno-wrapv", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden"]
# With the stable ABI, one wheel serves Python 3.11 and all later versions. Free-threaded Python does not have it.
STABLE_ABI = not sysconfig.get_config_var("Py_GIL_DISABLED")
# The kernel has only a few large files, and a login node is shared.
MOST_COMPILERS = 4


class BuildKernel(build_ext):
    def build_extension(self, ext: Extension) -> None:
        if self.compiler.compiler_type != "msvc":
            ext.extra_compile_args = UNIX_FLAGS
            ext.libraries = ["m"]
            self._compile_side_by_side()
        super().build_extension(ext)

    def run(self) -> None:
        super().run()
        # Python started in a checkout imports the checkout and not the installed copy, so that needs the kernel too.
        if not self.inplace:
            self.copy_extensions_to_source()

    def _compile_side_by_side(self) -> None:
        """setuptools compiles the files of one extension one after another."""
        compile_files = self.compiler.compile

        def compile_each(sources: list[str], **options: object) -> list[str]:
            with ThreadPoolExecutor(min(MOST_COMPILERS, os.cpu_count() or 1)) as threads:
                return list(threads.map(lambda source: compile_files([source], **options)[0], sources))

        self.compiler.compile = compile_each


kernel = Extension(
    "eostab.runtime._kernel",
    sources=["eostab/runtime/_kernel.c", *sorted(path.as_posix() for path in NATIVE.glob("kernel/*.c"))],
    depends=sorted(path.as_posix() for path in [*NATIVE.glob("*.h"), *NATIVE.glob("kernel/**/*.h")]),
    py_limited_api=STABLE_ABI,
)

setup(
    packages=[*find_packages(include=["eostab", "eostab.*"]), "eostab.configs"],
    package_dir={"eostab": "eostab", "eostab.configs": "configs"},
    ext_modules=[kernel],
    cmdclass={"build_ext": BuildKernel},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if STABLE_ABI else {},
)
