"""What is written by hand in more than one language agrees: the calls, and the structs of a file's groups."""

import re

import pytest
from support import ROOT

from eostab.storage import layout

NATIVE = ROOT / "eostab" / "runtime" / "native"


def c_source(*names):
    return re.sub(r"/\*.*?\*/", "", "".join((NATIVE / name).read_text() for name in names), flags=re.DOTALL)


HEADER = c_source("eostab.h", "eostab_hdf5.h")
FORTRAN = re.sub(r"!.*|&\s*\n", "", "".join(path.read_text() for path in sorted(NATIVE.glob("fortran/*"))))
FUNCTIONS = set(re.findall(r"\b(eostab_\w+)\(", HEADER))


def c_members(struct):
    """(name, type, length) of each member, with every pointer of one type."""
    members = []
    for declaration in re.search(rf"struct {struct} \{{(.*?);\s*\}}", HEADER, re.DOTALL)[1].split(";"):
        kind, names = declaration.replace("const ", "").split(maxsplit=1)
        for star, name, length in re.findall(r"(\*?)(\w+)(?:\[(\d+)\])?", names):
            members.append((name, "ptr" if star else kind, length))
    return members


def fortran_members(name):
    members = []
    for declaration in re.search(rf":: {name}\n(.*?)end type", FORTRAN, re.DOTALL)[1].splitlines():
        if "::" in declaration:
            kind, names = declaration.split("::")
            for member in names.split(","):
                member_name, length = re.match(r"\s*(\w+)(?:\((\d+)\))?", member).groups("")
                members.append((member_name, re.search(r"\((?:c_)?(\w+)\)", kind)[1], length))
    return members


@pytest.mark.parametrize(
    "struct",
    ["eostab_state", "eostab_data", "eostab_electron_data", "eostab_ion_data", "eostab_data_3", "eostab_nuclei"],
)
def test_a_fortran_type_is_its_c_struct(struct):
    assert fortran_members(struct) == c_members(struct)


def test_the_structs_and_the_loader_have_the_datasets_of_the_file():
    groups = {
        "eostab_data": layout.RUNTIME_DATASETS,
        "eostab_electron_data": layout.ELECTRON_DATASETS,
        "eostab_ion_data": layout.ION_DATASETS,
        "eostab_data_3": layout.RUNTIME_DATASETS_3 | layout.ION_DATASETS_3 | layout.EQUILIBRIUM_DATASETS,
    }
    for struct, datasets in groups.items():
        assert {name for name, kind, _ in c_members(struct) if kind not in ("size_t", "eostab_data")} == set(datasets)
    loaded = re.findall(r'\] = \{"(\w+)"', c_source("loader/layout.h"))
    in_files = layout.groups_in(3, ions=True) | layout.groups_in(3, equilibrium=True)
    assert loaded == [name for datasets in in_files.values() for name in datasets]


def test_fortran_and_the_manual_have_every_name_of_the_headers():
    assert len(FUNCTIONS) > 30
    public = (NATIVE / "fortran" / "eostab.f90").read_text() + (NATIVE / "fortran" / "eostab_hdf5.f90").read_text()
    assert FUNCTIONS - set(re.findall(r"\w+", public)) == set()
    manual = set(re.findall(r"\w+", "".join(page.read_text() for page in ROOT.glob("docs/**/*.md"))))
    assert FUNCTIONS - manual == set()
