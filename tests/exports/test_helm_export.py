"""`eostab export helm`, with helmeos and Fortran as the readers."""

import errno
import re
import tracemalloc

import helmeos
import numpy as np
import pytest
from building import run
from comparisons import electron_gas, relative
from exact_leptons import exact_blocks
from support import column, outside_rows, reference_rows
from toolchain import execute, tool

from eostab.errors import TableError
from eostab.exports import helm

# helmeos takes the root of its own negative Γ₁ where its Coulomb term fails.
pytestmark = pytest.mark.filterwarnings("ignore:invalid value encountered in sqrt")
TINY = ("--log-rho", 0, 1, 3, "--log-T", 7, 8, 2)


def export(path, log_rho, log_T):
    assert run("export", "helm", "-o", path, "--log-rho", *log_rho, "--log-T", *log_T).exit_code == 0
    return helmeos.HelmTable(path, log_T[2], *log_T[:2], log_rho[2], *log_rho[:2])


def looked_up(table, d, T):
    """The columns of electrons.csv. Y_e is a half, to show that the reader's scaling suits the file."""
    out = table.eos_DT(2 * d, T, 12.0, 6.0)
    return {
        "pressure": out["pele"],
        "energy_density": out["eele"] * 2 * d,
        "entropy_density": out["sele"] * 2 * d,
        "cv_density": out["deept"] * 2 * d,
        "dP_dlnrho": out["dpepd"] * 2 * d,
        "dP_dlnT": out["dpept"] * T,
        "eta": out["etaele"],
    }


def errors(table, rows):
    found = looked_up(table, column(rows, "rho_ye"), column(rows, "T"))
    return {name: relative(found[name], column(rows, name), name == "eta") for name in found if name in rows[0]}


def format_serves(row):
    """Not where pairs outgrow a cell, nor where heat is lost in the rounding of f; helmeos stops at ρ = 1e15."""
    d, T = row["rho_ye"], row["T"]
    return (T < 1e8 or d > 1e4) and T > 1e7 * min(d / 1e6, 1) ** (2 / 3) * max(d / 1e6, 1) ** (1 / 3) / 3 and d < 5e14


def test_the_default_file_serves_helmeos_with_its_default_grid(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run("export", "helm")
    assert "electrons and positrons only" in result.output
    assert "imax = 541, dlo = -12.0, dhi = 15.0" in result.output
    fitting, others = (line for line in result.output.splitlines() if line.startswith(("It is the grid", "Do not")))
    assert ("Flash-X" in fitting, "Phantom" in others, result.stderr) == (True, True, "")
    assert [path.name for path in tmp_path.iterdir()] == ["helm_table.dat"]
    table = helmeos.HelmTable("helm_table.dat")

    rows = [row for row in reference_rows("electrons") if row["rho_ye"] < 5e14]
    on_nodes = [row for row in rows if not np.log10(row["rho_ye"]) % 1 and not np.log10(row["T"]) % 1]
    assert len(on_nodes) >= 6
    for name, error in errors(table, [row for row in on_nodes if format_serves(row)]).items():
        assert error.max() < 1e-10, name

    served = list(filter(format_serves, rows))
    assert len(served) > 100
    for name, error in errors(table, served).items():
        assert error.max() < (1e-3 if name in ("cv_density", "dP_dlnrho", "dP_dlnT") else 1e-4), name
    for name, error in errors(table, rows).items():
        assert np.median(error) < 2e-6, name


def test_a_file_for_phantom_serves_a_reader_of_its_grid(tmp_path):
    result = run("export", "helm", "--for", "Phantom", tmp_path)
    assert "It is the grid of: Phantom, singularity-eos." in result.stdout
    table = helmeos.HelmTable(tmp_path / "helm_data.tab", temp_n=101, dens_n=271)
    served = list(filter(format_serves, reference_rows("electrons")))
    # Twice the standard step costs a quintic's first derivative a factor of 32.
    assert errors(table, served)["pressure"].max() < 32 * 1e-4


def test_a_grid_that_no_reader_takes_gets_a_warning(tmp_path):
    assert "no known reader takes this grid" in run("export", "helm", tmp_path, *TINY).stderr


def test_the_help_names_every_reader():
    words = run("export", "helm", "--help").output.replace(",", " ").replace(".", " ")
    assert set(helm.READERS) <= set(re.sub(r"-\s+", "-", words).split())


def test_the_energy_zero_is_that_of_timmes(tmp_path):
    rows = [row for row in outside_rows("timmes_electrons") if 1e4 < row["rho_ye"] < 1e8 and 1e8 < row["T"] < 1e11]
    assert len(rows) >= 3
    for name, error in errors(export(tmp_path / "t.dat", (4, 9, 101), (8, 11, 61)), rows).items():
        assert error.max() < 4e-5, name


def test_all_four_blocks_beyond_the_standard_range(tmp_path):
    d, T = 3.3e17, 2.1e13
    out = export(tmp_path / "t.dat", (17, 18, 101), (13.25, 13.5, 26)).eos_DT(d, T, 1.0, 1.0)
    f, dP_dd, eta, leptons = exact_blocks(d, T, out["etaele"])
    found = [
        out[name] for name in ("pele", "sele", "deept", "dpepd", "etaele", "detad", "detat", "xne", "dxned", "dxnet")
    ]
    np.testing.assert_allclose(found, [d * d * f[1], -f[2], -T * f[4], dP_dd[0], *eta[:3], *leptons[:3]], rtol=1e-5)


def test_a_finer_grid_mends_the_onset_of_pairs(tmp_path):
    random = np.random.default_rng(1)
    d, T = 10 ** random.uniform(-8, -7.5, 300), 10 ** random.uniform(8.2, 8.5, 300)
    exact = electron_gas(d, T)["energy_density"]
    tables = (export(tmp_path / f"{n}.dat", (-8, -7, 41), (8, 8.5, n)) for n in (11, 41))
    standard, fine = (relative(looked_up(table, d, T)["energy_density"], exact).max() for table in tables)
    # The energy is a first derivative of a quintic, so its error goes as the fifth power of the step.
    assert fine < standard / 4**4.5
    assert fine < 3e-4


def test_fortran_reads_back_every_bit(tmp_path):
    source = tmp_path / "reader.f90"
    source.write_text(
        """
        double precision :: f(9, 3, 4), q(4, 3, 4, 3)
        open (10, file='t.dat', status='old')
        do j = 1, 4; do i = 1, 3; read (10, *) f(:, i, j); end do; end do
        do k = 1, 3; do j = 1, 4; do i = 1, 3; read (10, *) q(:, i, j, k); end do; end do; end do
        open (11, file='t.bin', access='stream')
        write (11) f, q
        end
        """
    )
    run("export", "helm", "-o", tmp_path / "t.dat", "--log-rho", -30, 25, 3, "--log-T", -2, 16, 4)
    execute([tool("gfortran"), source, "-o", tmp_path / "reader"])
    execute([tmp_path / "reader"], cwd=tmp_path)
    words = (tmp_path / "t.dat").read_text().split()
    assert any(word[-5:-3] == "E+" for word in words), "no exponent of three digits"
    assert np.fromfile(tmp_path / "t.bin").tolist() == list(map(float, words))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--log-rho", 5, 4, 10), "must be less than MAX"),
        (("--log-rho", "1e4", "1e9", 10), "base-10 logarithms, from -30 to 25"),
        (("--log-T", "nan", 9, 10), "--log-T"),
        (("--log-T", 3, 17, 10), "from -2 to 16"),
        (("--log-T", 3, 9, 1), "at least 2"),
        (("--log-T", 3, 9, 2.5), "not a valid integer"),
        (("--log-T", 3, 9, 10**400), "fewer POINTS"),
        (("--log-T", 3, 13, 10**7, "--log-rho", 0, 15, 10**7), "not enough disk space"),
        (("--for", "fantom"), "did you mean 'phantom'"),
        (("--for", "flash", "--log-T", 3, 13, 101), "Flash-X reads only the grid"),
        (("-o", "/dev/null", "--force"), "not an ordinary file"),
    ],
)
def test_bad_requests_write_nothing(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    result = run("export", "helm", *arguments)
    assert result.exit_code != 0
    assert message in result.stderr
    assert not list(tmp_path.iterdir())


def test_an_old_file_is_replaced_only_on_request(tmp_path):
    old = tmp_path / "helm_table.dat"
    old.write_text("old")
    assert "--force" in run("export", "helm", "-o", tmp_path, *TINY).stderr
    assert "is not a folder" in run("export", "helm", "-o", old / "t.dat", *TINY).stderr
    assert old.read_text() == "old"
    assert run("export", "helm", "-o", old, "--force", "--quiet", *TINY).output == ""
    assert [len(line.split("  ")) for line in old.read_text().splitlines()] == [9] * 6 + [4] * 18


def constant_blocks(d, T, value=1.0):
    return [np.full((d.size, columns), value) for columns in (9, 4, 4, 4)]


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device"), None])
def test_a_failure_part_way_leaves_the_old_file(tmp_path, monkeypatch, failure):
    def blocks_at(d, T):
        if T[0] > 1e7 and failure:
            raise failure
        return constant_blocks(d, T, np.nan if T[0] > 1e7 else 1.0)

    monkeypatch.setattr(helm, "_NODES_AT_ONCE", 4)
    path = tmp_path / "t.dat"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt if isinstance(failure, KeyboardInterrupt) else TableError):
        helm.write_helm_table(path, helm.Axis(0, 1, 4), helm.Axis(7, 8, 3), blocks_at)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


def test_memory_does_not_grow_with_the_grid(tmp_path, monkeypatch):
    def peak(points):
        tracemalloc.start()
        helm.write_helm_table(tmp_path / "t.dat", helm.Axis(0, 1, points), helm.Axis(7, 8, 2), constant_blocks)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    monkeypatch.setattr(helm, "_NODES_AT_ONCE", 256)
    assert peak(4000) < 1.3 * peak(400)
