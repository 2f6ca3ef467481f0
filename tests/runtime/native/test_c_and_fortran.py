"""Programs in C and Fortran, against Python."""

import re

import numpy as np
import pytest
from support import ROOT
from toolchain import execute

import eostab
from eostab.state import QUANTITIES
from eostab.storage.layout import ORDERS

NATIVE = ROOT / "eostab" / "runtime" / "native"
PAIRS = [
    ("rho", "T"),
    *(("rho", name) for name in ("energy", "pressure", "entropy", "enthalpy")),
    *(("T", name) for name in ("pressure", "enthalpy")),
    *(("pressure", name) for name in ("entropy", "enthalpy")),
]
POLICIES = {"raise": 0, "clamp": 1, "nan": 2}
COUNT = 101


def states_from(program, path, folder, order, policy, *more):
    """The program's results and Python's, as [pair, way, quantity, point] and [pair, 1, quantity, point].

    The ways are one point at a time and three kinds of batch. Except under "raise", some points are out of range.
    """
    table = eostab.open_table(path, order, policy)
    random = np.random.default_rng(4)
    x = {name: random.uniform(nodes[0], nodes[-1], COUNT) for name, nodes in table.axes.items()}
    x |= {name: np.full(COUNT, value) for name, value in table.fixed.items()}
    if table.balance:
        x[table.balance] = 1 - sum(x.values())
    rho, T = (np.exp(random.uniform(*np.log(limits), COUNT)) for limits in (table.rho_range, table.T_range))
    state = table.evaluate(rho, T, x)
    scale = 1 if policy == "raise" else np.where(np.arange(COUNT) % 3, 1, 10 ** random.uniform(-3, 3, COUNT))

    expected = []
    with (folder / "points.bin").open("wb") as file:
        np.stack([x[name] for name in table.species], axis=1).tofile(file)
        for first, second in PAIRS:
            given = {first: getattr(state, first), second: getattr(state, second) * scale}
            np.stack(list(given.values())).tofile(file)
            result = table.evaluate(*given.values(), x) if second == "T" else table.invert(x, **given)
            expected.append([[getattr(result, name) for name in QUANTITIES]])
    done = execute([program, path, ORDERS[order], POLICIES[policy], COUNT, *more], cwd=folder)
    assert done.stdout == done.stderr == ""
    return np.fromfile(folder / "states.bin").reshape(len(PAIRS), 4, len(QUANTITIES), COUNT), np.array(expected)


@pytest.mark.parametrize("program", ["lookup", "fortran_lookup"])
@pytest.mark.parametrize(
    ("table", "order", "policy"),
    [("one_axis", "biquintic", "raise"), ("three_axes", "bicubic", "clamp"), ("unstable", "biquintic", "nan")],
)
def test_programs_get_the_bits_that_python_gets(builds, small_tables, tmp_path, program, table, order, policy):
    found, expected = states_from(builds.program(program), small_tables[table], tmp_path, order, policy)
    assert np.isfinite(expected).mean() > 0.7
    np.testing.assert_array_equal(found, np.broadcast_to(expected, found.shape))


@pytest.mark.parametrize("policy", POLICIES)
def test_a_host_that_traps_floating_point_exceptions_is_not_stopped(builds, small_tables, tmp_path, policy):
    found, expected = states_from(
        builds.program("lookup"), small_tables["one_axis"], tmp_path, "biquintic", policy, "trap"
    )
    np.testing.assert_array_equal(found[0, 0], expected[0, 0])


def test_fortran_batches_stay_inside_their_arrays(builds, small_tables, tmp_path):
    found, expected = states_from(
        builds.sanitized("fortran_lookup"), small_tables["one_axis"], tmp_path, "bicubic", "nan"
    )
    np.testing.assert_array_equal(found, np.broadcast_to(expected, found.shape))


@pytest.mark.parametrize("kind", ["program", "sanitized"])
def test_each_fortran_call(builds, small_tables, kind):
    assert "checks passed" in execute([getattr(builds, kind)("fortran_interface"), small_tables["one_axis"]]).stdout


@pytest.mark.parametrize("kind", ["program", "sanitized"])
def test_many_threads(builds, small_tables, tmp_path, kind):
    truncated = tmp_path / "truncated.nc"
    truncated.write_bytes(small_tables["tiny"].read_bytes()[:-100])
    done = execute([getattr(builds, kind)("threads"), small_tables["one_axis"], truncated])
    assert done.stdout == done.stderr == ""


@pytest.mark.parametrize("table", ["one_axis", "three_axes", "unstable"])
def test_the_worst_input_under_sanitizers(builds, small_tables, table):
    done = execute([builds.sanitized("hostile"), "input", small_tables[table]])
    assert (done.stdout, done.stderr) == ("0 \n", "")


def without_comments(*names):
    return re.sub(r"/\*.*?\*/", "", "".join((NATIVE / name).read_text() for name in names), flags=re.DOTALL)


def test_fortran_and_the_manual_have_every_name_of_the_headers():
    header = without_comments("eostab.h", "eostab_hdf5.h")
    constants = {name: eval(value) for name, value in re.findall(r"(EOSTAB_\w+)(?: =)? (\d+(?: << \d+)?)", header)}
    fortran = "".join(path.read_text() for path in NATIVE.glob("fortran/*.f90"))
    assert len(constants) > 40
    assert {name: eval(value) for name, value in re.findall(r"parameter :: (\w+) = (\S+)", fortran)} == constants

    functions = set(re.findall(r"\b(eostab_\w+)\(", header))
    public = (NATIVE / "fortran" / "eostab.f90").read_text() + (NATIVE / "fortran" / "eostab_hdf5.f90").read_text()
    assert functions <= set(re.findall(r"\w+", public))
    manual = set(re.findall(r"\w+", (ROOT / "docs" / "c-and-fortran.md").read_text()))
    assert functions | {name for name in constants if "_FLAG_" not in name} <= manual
