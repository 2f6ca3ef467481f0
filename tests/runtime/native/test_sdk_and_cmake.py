"""`eostab sdk`, and the CMake project as its users meet it."""

import json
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
    pages = "".join((ROOT / "docs" / part / "c-and-fortran.md").read_text() for part in ("tasks", "reference"))
    return re.search(rf"```{language}\n(.*?)```", pages, re.DOTALL)[1]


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
    (tmp_path / "tables" / "supernova.nc").symlink_to(shipped_table("supernova"))

    T = float(execute([tmp_path / "build" / "hydro"], cwd=tmp_path).stdout.split()[2])
    before, after = eostab.Model(preset="extended").evaluate(1e7, [1e8, T], {"c12": 0.5, "o16": 0.5}).energy
    assert after / before == pytest.approx(1.01, rel=2e-6)  # the table promises 1e-6 in each energy


def test_the_kernel_alone_as_a_shared_library(builds, tmp_path):
    """With no HDF5 to be found, no Fortran and no vectors. A project that asks for the loader is told."""
    options = {"CMAKE_DISABLE_FIND_PACKAGE_HDF5": "ON", "EOSTAB_FORTRAN": "OFF", "EOSTAB_VECTORS": "OFF"}
    flags = {"CMAKE_BUILD_TYPE": "None", "CMAKE_C_FLAGS": f"{STRICT} -Dalways_inline=unused", "BUILD_SHARED_LIBS": "ON"}
    configure(builds.sdk(), tmp_path / "build", CMAKE_INSTALL_PREFIX=tmp_path / "prefix", **options, **flags)
    make(tmp_path / "build", "install")
    assert {path.name for path in (tmp_path / "prefix" / "include").glob("*.h")} == {"eostab.h", "eostab_inline.h"}

    [library] = (tmp_path / "prefix").glob("lib*/libeostab.so")
    imported = set(re.findall(r" U (\w+)", execute([tool("nm"), "-D", library]).stdout))
    assert "malloc" in imported
    assert not [name for name in imported if re.search("print|put|write|open|abort|exit|assert|H5", name)]

    refusal = configure(ROOT / "examples", tmp_path / "user", status=1, CMAKE_PREFIX_PATH=tmp_path / "prefix")
    assert "has no component 'hdf5'" in refusal.stderr


def test_the_adapters_and_the_kernels_headers_are_installed(builds):
    prefix = builds.installed()
    assert contents(prefix / "share" / "eostab" / "adapters") == contents(NATIVE / "adapters")
    headers = {name: text for name, text in contents(NATIVE / "kernel").items() if name.endswith(".h")}
    assert contents(prefix / "include" / "eostab" / "kernel") == headers
    include = "#include <eostab_inline.h>\n#include <eostab_hdf5.h>\n"
    execute([tool("c++"), "-fsyntax-only", "-I", prefix / "include", "-x", "c++", "-"], input=include)


def host_project(folder, sdk, **settings):
    """Configures a project with the SDK as a subdirectory, and returns {source's name: its compiler's arguments}."""
    (folder / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.20)\nproject(host C)\nadd_subdirectory({sdk} eostab)\n"
        "add_executable(host host.c)\n"
    )
    (folder / "host.c").touch()
    configure(folder, folder / "build", EOSTAB_FORTRAN="OFF", CMAKE_EXPORT_COMPILE_COMMANDS="ON", **settings)
    commands = json.loads((folder / "build" / "compile_commands.json").read_text())
    return {entry["file"].rpartition("/")[2]: entry["command"].split() for entry in commands}


def test_as_a_subdirectory_the_kernel_is_optimised_unless_the_host_chooses(builds, tmp_path):
    def levels(**settings):
        commands = host_project(tmp_path, builds.sdk(), EOSTAB_HDF5="OFF", **settings)
        return [[word for word in commands[name] if word.startswith("-O")] for name in ("calls.c", "host.c")]

    assert levels(CMAKE_C_FLAGS="") == [["-O3"], []]
    assert levels(CMAKE_C_FLAGS="-g -O1") == [["-O1"], ["-O1"]]
    assert levels(CMAKE_C_FLAGS="", CMAKE_BUILD_TYPE="Debug") == [[], []]


def test_a_parallel_hdf5_brings_in_mpi(builds, tmp_path):
    """With mocks of CMake's two modules, since a real MPI is large. A parallel hdf5.h needs mpi.h on the path."""
    library = "add_library({0} INTERFACE IMPORTED)\nset({1} TRUE)\n"
    (tmp_path / "mpi_headers").mkdir()
    (tmp_path / "FindHDF5.cmake").write_text(library.format("HDF5::HDF5", "HDF5_FOUND") + "set(HDF5_IS_PARALLEL TRUE)")
    (tmp_path / "FindMPI.cmake").write_text("")
    assert "open.c" not in host_project(tmp_path, builds.sdk(), CMAKE_MODULE_PATH=tmp_path)
    assert "MPI_C_COMPILER" in configure(tmp_path, tmp_path / "build", status=1, EOSTAB_HDF5="ON").stderr

    (tmp_path / "FindMPI.cmake").write_text(
        library.format("MPI::MPI_C", "MPI_C_FOUND")
        + f"target_include_directories(MPI::MPI_C INTERFACE {tmp_path / 'mpi_headers'})"
    )
    assert str(tmp_path / "mpi_headers") in host_project(tmp_path, builds.sdk())["open.c"]


def test_the_installed_package_links_the_hdf5_that_it_was_built_with(builds, tmp_path):
    """Here the machine's default is another, which cannot be linked."""
    (tmp_path / "FindHDF5.cmake").write_text(
        "add_library(HDF5::HDF5 INTERFACE IMPORTED)\ntarget_link_libraries(HDF5::HDF5 INTERFACE another_hdf5)\n"
        "set(HDF5_FOUND TRUE)\nset(HDF5_VERSION 0.1)\n"
    )
    (tmp_path / "main.c").write_text('#include <eostab_hdf5.h>\nint main(void) { return eostab_open("", 0, 0, 0); }\n')
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.20)\nproject(host C)\nfind_package(HDF5)\nfind_package(eostab REQUIRED)\n"
        "add_executable(host main.c)\ntarget_link_libraries(host eostab::hdf5)\n"
    )
    done = configure(tmp_path, tmp_path / "build", CMAKE_PREFIX_PATH=builds.installed(), CMAKE_MODULE_PATH=tmp_path)
    assert "uses HDF5 0.1" in done.stderr
    make(tmp_path / "build")
