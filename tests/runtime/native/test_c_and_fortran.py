"""Programs in C and Fortran: against Python, against the 80-digit data, in threads, and on the worst input."""

import os
from unittest.mock import patch

import numpy as np
import pytest
from released_tables import BOUND, FOLDER, FROZEN, NAMES, departure, path_of, points_of, rows_of
from support import column, composition_columns, reference_rows
from toolchain import execute

import eostab
from eostab.definitions.quantities import KERNEL_QUANTITIES
from eostab.runtime.kernel import INSTRUCTIONS
from eostab.storage.layout import EQUILIBRIUM_FIELDS, ORDERS

QUANTITIES = [*KERNEL_QUANTITIES, "flags"]
# In the order of eostab_pair, after the plain lookup.
PAIRS = [
    ("rho", "T"),
    *(("rho", name) for name in ("energy", "pressure", "entropy", "enthalpy")),
    *(("T", name) for name in ("pressure", "enthalpy")),
    *(("pressure", name) for name in ("entropy", "enthalpy")),
    ("T", "energy"),
    ("T", "entropy"),
]
POLICIES = {"raise": 0, "clamp": 1, "nan": 2, "floor": 3}
DERIVATIVES = ("dP_dX", "de_dX", "dF_dX")
COUNT = 101


def run_lookups(program, path, folder, order, policy, x, inputs, *more, derivatives=False, nuclei=False):
    """Runs programs/lookup.c or lookup.f90. `x` maps species, or abar and zbar, to arrays; `inputs` go with PAIRS.

    The states are [pair, way, quantity, point]; the ways are one point at a time and three kinds of batch.
    With `derivatives`, those at the first inputs come too, as [way, quantity, point, species].
    With `nuclei`, the members of eostab_nuclei come in their place, as [point, member].
    """
    count = len(inputs[0][0])
    tasks = [*enumerate(inputs), *([(-1, inputs[0])] if derivatives else []), *([(-2, inputs[0])] if nuclei else [])]
    with (folder / "points.bin").open("wb") as file:
        np.stack(list(x.values()), axis=1).tofile(file)
        for pair, given in tasks:
            np.int32(pair).tofile(file)
            np.stack(given).tofile(file)
    done = execute([program, path, ORDERS[order], POLICIES[policy], count, int("abar" in x), *more], cwd=folder)
    assert done.stdout == done.stderr == ""
    shape = (len(inputs), 4, len(QUANTITIES), count)
    states, slopes = np.split(np.fromfile(folder / "states.bin"), [np.prod(shape)])
    if nuclei:
        return states.reshape(shape), slopes.reshape(count, -1)
    return states.reshape(shape), slopes.reshape(2, 3, count, len(x)) if derivatives else None


def random_composition(table, random, average):
    if average:
        zbar = random.uniform(1, 28, COUNT)
        return {"abar": zbar * random.uniform(1.9, 2.2, COUNT), "zbar": zbar}
    if table.any_mixture:
        return dict(zip(table.species, random.dirichlet(np.full(len(table.species), 0.5), COUNT).T, strict=True))
    x = {name: random.uniform(nodes[0], nodes[-1], COUNT) for name, nodes in table.axes.items()}
    x |= {name: np.full(COUNT, value) for name, value in table.fixed.items()}
    if table.balance:
        x[table.balance] = 1 - sum(x.values())
    return {name: x[name] for name in table.species}


def values_or_nan(state, name):
    """Where Python says why it has no such quantity, C gives NaN."""
    try:
        return getattr(state, name)
    except eostab.InputError:
        return np.full(COUNT, np.nan)


def compare_with_python(program, path, *arguments, **options):
    """A species table's vector code rounds as each compiler fuses it, so its bits are compared in the plain code."""
    if not eostab.open_table(path).any_mixture:
        return compare_bits(program, path, *arguments, **options)
    with patch.dict(os.environ, EOSTAB_INSTRUCTIONS=INSTRUCTIONS[0]):
        compare_bits(program, path, *arguments, **options)
    return compare_bits(program, path, *arguments, **options, only_roughly=True)


def compare_bits(program, path, folder, order, policy, *more, average=False, only_roughly=False):
    """Under "clamp" and "nan" a third of the targets are moved, many of them out of range."""
    table = eostab.open_table(path, order, policy)
    random = np.random.default_rng(4)
    x = random_composition(table, random, average)
    rho, T = (np.exp(random.uniform(*np.log(limits), COUNT)) for limits in (table.rho_range, table.T_range))
    state = table.evaluate(rho, T, x)
    scale = np.where(np.arange(COUNT) % 3, 1, 10 ** random.uniform(-3, 3, COUNT)) if policy in ("clamp", "nan") else 1
    inputs = [(getattr(state, first), getattr(state, second) * scale) for first, second in PAIRS]
    results = [table.evaluate(*inputs[0], x)]
    results += [table.invert(x, **dict(zip(*both, strict=True))) for both in zip(PAIRS[1:], inputs[1:], strict=True)]
    expected = np.array([[[values_or_nan(result, name) for name in QUANTITIES]] for result in results])
    assert np.isfinite(expected).mean() > 0.6

    derivatives = table.any_mixture and not average
    found, slopes = run_lookups(
        program, path, folder, order, policy, x, inputs, *more, derivatives=derivatives, nuclei="ye" in x
    )
    if only_roughly:
        pressures = found[0, :, list(QUANTITIES).index("pressure")]
        np.testing.assert_allclose(pressures, np.broadcast_to(results[0].pressure, pressures.shape), rtol=1e-11)
        return
    if "ye" in x:
        np.testing.assert_array_equal(slopes.T, [getattr(results[0], name) for name in EQUILIBRIUM_FIELDS[2:]])
    np.testing.assert_array_equal(found, np.broadcast_to(found[:, :1], found.shape))
    np.testing.assert_array_equal(found[0, 0], expected[0, 0])
    # Python gets some of an inversion's quantities later, by a lookup at its solution, which rounds differently.
    solution = [list(QUANTITIES).index(name) for name in ("rho", "T", "pressure", "flags")]
    np.testing.assert_array_equal(found[:, 0, solution], expected[:, 0, solution])
    np.testing.assert_allclose(found[:, 0], expected[:, 0], rtol=1e-7)
    if derivatives:
        wanted = [np.transpose([getattr(results[0], name)[species] for species in x]) for name in DERIVATIVES]
        np.testing.assert_array_equal(slopes, [wanted, wanted])


@pytest.mark.parametrize("program", ["lookup", "fortran_lookup"])
@pytest.mark.parametrize(
    ("table", "order", "policy", "average"),
    [
        ("one_axis", "biquintic", "raise", False),
        ("three_axes", "bicubic", "clamp", False),
        ("unstable", "biquintic", "nan", False),
        ("species", "biquintic", "floor", False),
        ("species", "bicubic", "clamp", True),
    ],
)
def test_programs_get_the_bits_that_python_gets(builds, small_tables, tmp_path, program, table, order, policy, average):
    compare_with_python(builds.program(program), small_tables[table], tmp_path, order, policy, average=average)


@pytest.mark.parametrize("program", ["lookup", "fortran_lookup"])
def test_a_species_table_gives_the_reference_values(builds, shipped_table, tmp_path, program):
    """The bounds are what a biquintic table of 20 points a decade promises."""
    path = shipped_table("supernova")
    rows = [row for row in reference_rows("network") if row["coupling"] < 175] + reference_rows("crystals")
    fractions, species = composition_columns(rows), eostab.open_table(path).species
    x = {name: fractions.get(name, np.zeros(len(rows))) for name in species}
    inputs = [(column(rows, "rho"), column(rows, "T"))]
    states, slopes = run_lookups(
        builds.program(program), path, tmp_path, "biquintic", "floor", x, inputs, derivatives=True
    )

    found = dict(zip(QUANTITIES, states[0, -1], strict=True))
    # The reference is not stabilised.
    untouched = found["flags"].astype(int) & eostab.Flag.STABILIZED == 0
    assert untouched.sum() > 80
    for name, bound in {"pressure": 1e-6, "energy": 1e-6, "entropy": 1e-3, "cv": 1e-3, "gamma1": 1e-3}.items():
        np.testing.assert_allclose(found[name][untouched], column(rows, name)[untouched], rtol=bound, err_msg=name)
    places = [species.index(row["species"]) for row in rows]
    for name, values, scale in zip(DERIVATIVES, slopes[1], ("pressure", "energy", "energy"), strict=True):
        wanted = column(rows, name)
        # A derivative may pass through zero, so it is measured against the quantity itself as well.
        close = np.isclose(values[np.arange(len(rows)), places], wanted, rtol=1e-5, atol=1e-5 * column(rows, scale))
        assert close[untouched].all(), name


def test_the_kernels_own_program(builds):
    """Tables from a closed form, the edges, and no floating-point exception on bad input. CI runs it with clang too."""
    assert execute([builds.program("kernel_alone")]).stdout.endswith(" and 0 do not\n")


@pytest.mark.parametrize(("table", "policy"), [*(("one_axis", policy) for policy in POLICIES), ("species", "nan")])
def test_a_host_that_traps_floating_point_exceptions_is_not_stopped(builds, small_tables, tmp_path, table, policy):
    compare_with_python(builds.program("lookup"), small_tables[table], tmp_path, "biquintic", policy, "trap")


@pytest.mark.parametrize(("table", "average"), [("one_axis", False), ("species", False), ("species", True)])
def test_fortran_batches_stay_inside_their_arrays(builds, small_tables, tmp_path, table, average):
    program = builds.sanitized("fortran_lookup")
    compare_with_python(program, small_tables[table], tmp_path, "bicubic", "nan", average=average)


@pytest.mark.parametrize("kind", ["program", "sanitized"])
def test_each_fortran_call(builds, small_tables, kind):
    program = getattr(builds, kind)("fortran_interface")
    assert "checks passed" in execute([program, small_tables["one_axis"], small_tables["species"]]).stdout


@pytest.mark.parametrize("kind", ["program", "sanitized"])
def test_many_threads(builds, small_tables, tmp_path, kind):
    truncated = tmp_path / "truncated.nc"
    truncated.write_bytes(small_tables["tiny"].read_bytes()[:-100])
    done = execute([getattr(builds, kind)("threads"), small_tables["one_axis"], truncated])
    assert done.stdout == done.stderr == ""


@pytest.mark.parametrize("kind", ["program", "sanitized"])
def test_fortran_under_openmp(builds, small_tables, kind):
    """The sanitized modules have -fcheck=all, which stops a second thread in a routine that is not recursive."""
    done = execute([getattr(builds, kind)("fortran_threads"), small_tables["species"]])
    assert done.stdout == done.stderr == ""


@pytest.mark.parametrize("table", ["one_axis", "three_axes", "unstable", "species"])
def test_the_worst_input_under_sanitizers(builds, small_tables, table):
    done = execute([builds.sanitized("hostile"), "input", small_tables[table]])
    assert (done.stdout, done.stderr) == ("0 \n", "")


@pytest.mark.parametrize("kind", ["axis", "equilibrium"])
def test_a_melting_band_and_nuclear_equilibrium(builds, tmp_path, kind):
    path = FOLDER / f"version_3_{kind}.nc"
    compare_with_python(builds.program("lookup"), path, tmp_path, "biquintic", "clamp", "trap")
    compare_with_python(builds.program("fortran_lookup"), path, tmp_path, "bicubic", "nan")
    done = execute([builds.sanitized("hostile"), "input", path])
    assert (done.stdout, done.stderr) == ("0 \n", "")


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("program", ["lookup", "fortran_lookup"])
def test_the_releases_stabilised_tables_give_its_values(builds, tmp_path, program, name):
    rows = rows_of(name)
    rho, T, x = points_of(rows)
    states, _ = run_lookups(builds.program(program), path_of(name), tmp_path, "biquintic", "raise", x, [(rho, T)])
    for way in states[0]:
        assert departure(rows, [way[list(QUANTITIES).index(quantity)] for quantity in FROZEN]).max() < BOUND


@pytest.mark.parametrize("caller", ["released_caller", "recompiled_caller"])
@pytest.mark.parametrize("name", NAMES)
def test_a_caller_written_for_the_release_can_create_a_table(builds, name, caller):
    """AddressSanitizer would stop a read past the end of a struct, or through a member that the caller never set."""
    rows = rows_of(name)
    rho, T, x = points_of(rows)
    lines = "\n".join(" ".join(map(str, point)) for point in zip(rho, T, *x.values(), strict=True))
    done = execute([builds.sanitized(caller), path_of(name)], input=lines)
    assert departure(rows, np.loadtxt(done.stdout.splitlines()).T).max() < BOUND
