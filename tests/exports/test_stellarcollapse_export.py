import numpy as np
import pytest
from format_readers import StellarCollapseTable, printed_errors
from small_tables import error_of, output_of
from species_tables import MODEL

from eostab import Model

MEV = StellarCollapseTable.KELVINS_PER_MEV
FIELDS = "logpress logenergy entropy cs2 gamma dedt dpderho dpdrhoe mu_e mu_n mu_p muhat munu Xn Xp Xa Xh Abar Zbar"
NEON = ("-x", "c12=0.4,ne22=0", "--towards", "c12=0.4,ne22=0.1")


@pytest.fixture
def export(small_table, tmp_path):
    def write(table, *options):
        printed = output_of("export", "stellarcollapse", small_table(table), tmp_path / "t.h5", *options)
        return StellarCollapseTable(tmp_path / "t.h5"), printed

    return write


def test_the_datasets_have_the_formats_types_and_shapes(export):
    table, _ = export("with_neon", *NEON, "--ye-points", 3, "--log-rho", 5, 7, 5, "--log-T", 6, 8, 4)
    found = table.datasets
    counts = [found.pop(f"points{axis}") for axis in ("ye", "temp", "rho")]
    assert [(count.tolist(), count.dtype) for count in counts] == [([n], np.int32) for n in (3, 4, 5)]
    np.testing.assert_allclose(found.pop("ye"), 0.5 - np.array([0.1, 0.05, 0]) / 22)
    np.testing.assert_allclose(10 ** found.pop("logtemp") * MEV, np.logspace(6, 8, 4))
    assert (found.pop("logrho").tolist(), found.pop("energy_shift").tolist()) == ([5, 5.5, 6, 6.5, 7], [0])
    assert {name: field.shape for name, field in found.items()} == dict.fromkeys(FIELDS.split(), (3, 4, 5))
    # The first plane has 10% of neon-22, and every nucleus is heavy.
    abar = 1 / (0.4 / 12 + 0.49 / 16 + 0.1 / 22 + 0.01 / 24)
    at_first = [found[name][0, 0, 0] for name in ("Xh", "Xa", "Abar", "Zbar")]
    assert at_first == pytest.approx([1, 0, abar, abar * (0.5 - 0.1 / 22)])


def test_the_derivatives_are_those_of_the_files_own_fields(export):
    """Differences of P, e and s, in the file's units, test every conversion with no formula from the writer."""
    table, _ = export("carbon_oxygen", "-x", "c12=0.5", "--log-rho", 6, 6.002, 3, "--log-T", 7.5, 7.502, 3)
    found = table.datasets
    rho, kT = 10 ** found["logrho"], 10 ** found["logtemp"]

    def slopes(values):
        by_kT, by_rho = np.gradient(values[0], kT, rho)
        return by_kT[1, 1], by_rho[1, 1]

    (P_T, P_rho), (e_T, e_rho), (s_T, s_rho) = map(
        slopes, (10 ** found["logpress"], 10 ** found["logenergy"], found["entropy"])
    )
    cs2 = P_rho - P_T * s_rho / s_T
    expected = {"dedt": e_T, "dpderho": P_T / e_T, "dpdrhoe": P_rho - P_T * e_rho / e_T, "cs2": cs2}
    expected["gamma"] = cs2 * rho[1] / 10 ** found["logpress"][0, 1, 1]
    # Central differences with steps of 2e-3 are good to about the square of that.
    assert {name: found[name][0, 1, 1] for name in expected} == pytest.approx(expected, rel=1e-4)
    # de = T ds, and 1 MeV a baryon is 9.6485e17 erg/g.
    assert e_T == pytest.approx(kT[1] * s_T * 9.6485332e17, rel=1e-4)
    # Cold electrons have μ = m c² √(1 + x²), with x = 1.0088 (ρY_e/10⁶)^(1/3). Heat changes it by 2e-4.
    assert found["mu_e"][0, 1, 0] == pytest.approx(0.511 * np.hypot(1, 1.0088 * 0.5 ** (1 / 3)), rel=1e-3)


def test_the_printed_error_is_what_a_reader_gets_on_that_grid(export):
    random = np.random.default_rng(3)
    exact = Model().evaluate(*10 ** random.uniform(5, 8, (2, 4000)), {"c12": 0.25, "o16": 0.75})
    table, output = export("carbon_oxygen", "-x", "c12=0.25", "--log-rho", 5, 8, 13, "--log-T", 5, 8, 16)
    assert table.datasets["ye"] == pytest.approx([0.499, 0.501])
    point, printed = (exact.rho, exact.T, 0.5), printed_errors(output)
    found = {
        "P": 10 ** table("logpress", *point) / exact.pressure,
        "e": 10 ** table("logenergy", *point) / exact.energy,
        "sound speed": np.sqrt(table("cs2", *point)) / exact.sound_speed,
        "cv": table("dedt", *point) / MEV / exact.cv,
    }
    T = np.logspace(5, 8, 16)
    columns = table("logenergy", exact.rho[:, None], T, 0.5)
    log_T = [np.interp(np.log10(e), column, np.log10(T)) for e, column in zip(exact.energy, columns, strict=True)]
    found["T from the true e"] = 10 ** np.array(log_T) / exact.T
    for name, ratio in found.items():
        # Two digits are printed, and the two samples differ.
        assert printed[name][:2] == pytest.approx(np.quantile(abs(ratio - 1), (0.5, 0.99)), rel=0.25), name


def test_a_negative_energy_is_shifted(export):
    """Helium near 30 g/cm³ is stable, and bound by its Coulomb energy."""
    table, _ = export("helium", "--log-rho", 1, 3, 9, "--log-T", 4, 7, 13)
    shift, exact = table.datasets["energy_shift"][0], Model().evaluate(10.0, 1e4, {"he4": 1})
    assert exact.energy < 0 < exact.energy + shift
    assert 10 ** table("logenergy", 10, 1e4, 0.5) - shift == pytest.approx(exact.energy, rel=1e-3)
    assert [table.datasets[name][0, 0, 0] for name in ("Xa", "Xh", "Abar")] == [1, 0, 1]


@pytest.mark.parametrize(
    ("table", "arguments", "message"),
    [
        ("helium", (), "unstable states"),
        ("carbon_oxygen", ("-x", "c12=0", "--towards", "c12=1"), "both compositions have Y_e = 0.5"),
        ("carbon_oxygen", ("-x", "c12=0", "--towards", "ne22=1"), "ne22"),
        ("carbon_oxygen", ("-x", "c12=0", "--ye-points", 3), "needs --towards"),
        ("with_neon", ("-x", "c12=0.4,ne22=0", "--towards", "c12=0.4,ne22=0.2"), "ne22"),
        ("coarse", ("--log-T", -2, 1, 10), "which covers 5 to 10"),
        ("coarse", ("-o", "t.csv"), "end it in .h5"),
    ],
)
def test_bad_requests_write_nothing(small_table, tmp_path, monkeypatch, table, arguments, message):
    monkeypatch.chdir(tmp_path)
    assert message in error_of("export", "stellarcollapse", small_table(table), *arguments)
    assert not list(tmp_path.iterdir())


def test_a_species_table_gives_nucleons_and_heavy_nuclei_apart(network_table, tmp_path):
    mixture = {"neut": 0.2, "h1": 0.05, "prot": 0.05, "he4": 0.1, "c12": 0.3, "ni56": 0.3}
    ends = "-x", "ni56", "--towards", str(mixture)
    output_of("export", "stellarcollapse", network_table, tmp_path / "t.h5", *ends, "--log-T", 8.5, 9, 3)
    table = StellarCollapseTable(tmp_path / "t.h5")
    assert table.datasets["ye"][[0, -1]] == pytest.approx([0.45, 0.5])
    abar = 2 / (1 / 12 + 1 / 56)
    found = [table(name, 1e7, 1e9, 0.45) for name in ("Xn", "Xp", "Xa", "Xh", "Abar", "Zbar", "logpress")]
    pressure = MODEL.evaluate(1e7, 1e9, mixture).pressure
    assert found == pytest.approx([0.2, 0.1, 0.1, 0.6, abar, abar / 2, np.log10(pressure)], abs=1e-6)
