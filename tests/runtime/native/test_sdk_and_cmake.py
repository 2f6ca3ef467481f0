"""`eostab sdk`, and the CMake project as its users meet it."""

import re

import pytest
from building import run
from support import ROOT
from toolchain import STRICT, configure, execute, make, tool

import eostab

NATIVE = ROOT / "eostab" / "runtime" / "native"


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def manual_block(language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs" / "c-and-fortran.md").read_text(), re.DOTALL)[1]


def test_the_sdk_is_the_sources_and_the_licence(tmp_path):
    assert run("sdk", tmp_path / "a b" / "sdk").exit_code == 0
    assert contents(tmp_path / "a b" / "sdk") == contents(NATIVE) | {"LICENSE": (ROOT / "LICENSE").read_bytes()}
    assert f"project(eostab VERSION {eostab.__version__} " in (NATIVE / "CMakeLists.txt").read_text()


def test_a_file_that_differs_stops_everything_unless_forced(tmp_path):
    folder, elsewhere = tmp_path / "sdk", tmp_path / "mine.txt"
    folder.mkdir()
    elsewhere.write_text("mine")
    (folder / "CMakeLists.txt").symlink_to(elsewhere)
    (folder / "notes.txt").write_text("notes")
    result = run("sdk", folder)
    assert result.exit_code == 1
    assert "CMakeLists.txt already exists and differs; pass --force" in result.stderr
    assert contents(folder) == {"CMakeLists.txt": b"mine", "notes.txt": b"notes"}

    assert run("sdk", folder, "--force").exit_code == 0
    assert contents(folder).items() >= (contents(NATIVE) | {"notes.txt": b"notes"}).items()
    assert elsewhere.read_text() == "mine"

    (folder / "kernel" / "old.c").touch()
    result = run("sdk", folder)
    assert result.exit_code == 0
    assert "old.c is no part of this version" in result.stderr


@pytest.mark.parametrize("obstacle", ["sdk", "sdk/kernel", "sdk/eostab.h/file"])
def test_something_in_the_way(tmp_path, obstacle):
    (tmp_path / obstacle).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / obstacle).write_text("mine")
    result = run("sdk", tmp_path / "sdk", "--force")
    assert result.exit_code != 0
    assert re.search("is in the way|is a file", result.stderr)
    assert contents(tmp_path) == {obstacle: b"mine"}


@pytest.mark.parametrize(
    ("block", "language", "source", "compiler"),
    [("c", "C", "main.c", "cc"), ("cpp", "CXX", "main.cpp", "c++"), ("fortran", "Fortran", "main.f90", "gfortran")],
)
def test_the_manuals_program_in_a_project_of_one_language(
    builds, shipped_table, tmp_path, block, language, source, compiler
):
    linking = manual_block("cmake").replace("hdf5", "fortran" if block == "fortran" else "hdf5")
    (tmp_path / source).write_text(manual_block(block))
    (tmp_path / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.20)\nproject(hydro {language})\nadd_executable(hydro {source})\n{linking}"
    )
    settings = {f"CMAKE_{language}_COMPILER": tool(compiler), f"CMAKE_{language}_FLAGS": STRICT}
    configure(tmp_path, tmp_path / "build", CMAKE_PREFIX_PATH=builds.installed(), **settings)
    make(tmp_path / "build")
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "white_dwarf.nc").symlink_to(shipped_table("white_dwarf"))

    T = float(execute([tmp_path / "build" / "hydro"], cwd=tmp_path).stdout.split()[2])
    before, after = eostab.Model().evaluate(1e7, [1e8, T], {"c12": 0.5, "o16": 0.5}).energy
    assert after / before == pytest.approx(1.01, rel=1e-7)


def test_the_kernel_alone_as_a_shared_library(builds, tmp_path):
    """With no HDF5 to be found, no Fortran and no vectors. A project that asks for the loader is told."""
    options = {"CMAKE_DISABLE_FIND_PACKAGE_HDF5": "ON", "EOSTAB_FORTRAN": "OFF", "EOSTAB_VECTORS": "OFF"}
    flags = {"CMAKE_BUILD_TYPE": "None", "CMAKE_C_FLAGS": f"{STRICT} -Dalways_inline=unused", "BUILD_SHARED_LIBS": "ON"}
    configure(builds.sdk(), tmp_path / "build", CMAKE_INSTALL_PREFIX=tmp_path / "prefix", **options, **flags)
    make(tmp_path / "build", "install")
    assert [path.name for path in (tmp_path / "prefix" / "include").iterdir()] == ["eostab.h"]

    [library] = (tmp_path / "prefix").glob("lib*/libeostab.so")
    imported = set(re.findall(r" U (\w+)", execute([tool("nm"), "-D", library]).stdout))
    assert "malloc" in imported
    assert not [name for name in imported if re.search("print|put|write|open|abort|exit|assert|H5", name)]

    refusal = configure(ROOT / "examples", tmp_path / "user", status=1, CMAKE_PREFIX_PATH=tmp_path / "prefix")
    assert "has no component 'hdf5'" in refusal.stderr
