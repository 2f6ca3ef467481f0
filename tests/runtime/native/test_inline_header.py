"""eostab_inline.h, from an installed copy, against the library. `.ci/gpu` compiles the same program for a GPU."""

import re

import pytest
from linking import link_flags
from toolchain import PROGRAMS, execute, tool

SOURCES = PROGRAMS / "inline"
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Werror"]


# Forced inlining triples the time that g++ takes. `.ci/gpu` compiles that.
@pytest.mark.parametrize(
    ("compiler", "options"),
    [("g++", ["-std=c++11", "-Dalways_inline=unused"]), ("clang++", ["-std=c++20"])],
    ids=["g++", "clang++"],
)
def test_a_moved_block_gives_the_librarys_bits(builds, small_tables, tmp_path, compiler, options):
    prefix = builds.installed()
    sources = [SOURCES / name for name in ("compare.cpp", "calls.cpp", "crowded_host.cpp")]
    flags = [*options, *WARNINGS, "-ffp-contract=off", "-DWITH_CROWDED_HOST", f"-I{prefix}/include"]
    execute([tool(compiler), *flags, *sources, *link_flags(prefix), "-o", tmp_path / "compare"])
    tables = [small_tables[name] for name in ("species", "one_axis")]
    assert execute([tmp_path / "compare", *tables]).stdout.count("calls agree") == 4


@pytest.mark.parametrize(
    ("compiler", "standard"),
    [("g++", 14), ("g++", 17), ("g++", 20), ("clang++", 11), ("clang++", 14), ("clang++", 17)],
)
def test_other_standards_give_no_warning(builds, compiler, standard):
    flags = [f"-std=c++{standard}", *WARNINGS, f"-I{builds.sdk()}", "-fsyntax-only"]
    assert execute([tool(compiler), *flags, SOURCES / "crowded_host.cpp"]).stderr == ""


def test_only_macros_with_the_prefix_are_left_defined(builds):
    def macros(*headers):
        source = "".join(f"#include <{header}>\n" for header in headers)
        command = [tool("clang++"), f"-I{builds.sdk()}", "-x", "c++", "-E", "-dM", "-"]
        return set(re.findall(r"^#define (\w+)", execute(command, input=source).stdout, re.MULTILINE))

    added = macros("eostab_inline.h") - macros("float.h", "math.h", "stddef.h", "stdint.h", "string.h")
    assert "EOSTAB_DEVICE_STACK_BYTES" in added
    assert {name for name in added if not name.startswith("EOSTAB_")} == set()


@pytest.mark.parametrize(
    ("flags", "words"), [(["-x", "c"], "use eostab.h"), (["-x", "c++", "-ffast-math"], "without -ffast-math")]
)
def test_misuse_is_explained(builds, flags, words):
    assert words in execute([tool("g++"), *flags, "-E", builds.sdk() / "eostab_inline.h"], status=1).stderr
