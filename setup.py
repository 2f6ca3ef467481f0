"""Builds the C kernel. Everything else about the package is in pyproject.toml."""

from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

NATIVE = Path("eostab/runtime/native")
# Without fused multiply-adds, the plain and vector code give the same bits. No flag here touches NaN handling.
UNIX_FLAGS = ["-std=c99", "-O3", "-g0", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden"]


class BuildKernel(build_ext):
    def build_extension(self, ext: Extension) -> None:
        if self.compiler.compiler_type != "msvc":
            ext.extra_compile_args = UNIX_FLAGS
            ext.libraries = ["m"]
        super().build_extension(ext)

    def run(self) -> None:
        super().run()
        # Python started in a checkout imports the checkout and not the installed copy, so that needs the kernel too.
        if not self.inplace:
            self.copy_extensions_to_source()


kernel = Extension(
    "eostab.runtime._kernel",
    sources=["eostab/runtime/_kernel.c", *sorted(path.as_posix() for path in NATIVE.glob("kernel/*.c"))],
    depends=sorted(path.as_posix() for path in [NATIVE / "eostab.h", *NATIVE.glob("kernel/*.h")]),
    py_limited_api=True,
)

setup(
    ext_modules=[kernel],
    cmdclass={"build_ext": BuildKernel},
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
