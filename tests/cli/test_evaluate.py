import pytest
from building import run
from small_tables import error_of, json_rows, output_of, strict_json
from support import ROOT, reference_rows

from eostab.analysis.star_plot import StarPlot
from eostab.cli import evaluate, point, query

# Carbon melts at 2.04e6 K at this density, so the first two zones are a crystal.
STAR = "mass,rho,T,P,c12\n0.1,1e6,1e6,2e22,1\n0.2,1e6,2e6,2e22,1\n0.4,1e6,1e7,2.5e22,1\n0.5,1e-3,1e4,,1\n"


def test_it_has_the_options_of_query_and_of_point():
    def options(module):
        return {name for parameter in module.command.params for name in parameter.opts}

    assert options(evaluate) == (options(query) | options(point)) - {"table"}


def test_a_reference_file_is_reproduced():
    found = json_rows("evaluate", ROOT / "tests" / "reference" / "carbon_oxygen.csv", "-q", "P,cv")
    for row, expected in zip(found, reference_rows("carbon_oxygen"), strict=True):
        assert (row["pressure"], row["cv"]) == pytest.approx((expected["pressure"], expected["cv"]), rel=1e-8)


def test_the_output_has_the_columns_of_query(small_table):
    text = "zone,o16,rho,T,c12\ncore,0.6,1e6,1e7,0.4\n"
    outputs = (
        output_of(*start, "--keep", "zone", input=text)
        for start in (["evaluate"], ["query", small_table("carbon_oxygen")])
    )
    assert len({output.splitlines()[0] for output in outputs}) == 1


def test_the_models_options_count():
    state = ("evaluate", "--rho", "1e-6", "--T", "1e7", "-x", "he4", "-q", "P")
    photons = json_rows(*state)["pressure"] - json_rows(*state, "--no-radiation")["pressure"]
    assert photons == pytest.approx(7.565733e-15 * 1e28 / 3, rel=1e-6)


def test_derivatives_by_composition_are_columns():
    rows = [row for row in reference_rows("network") if len(row["composition"]) < 6][:3]
    for row in rows:
        composition = ",".join(f"{name}={fraction}" for name, fraction in row["composition"].items())
        options = (
            "--rho",
            row["rho"],
            "--T",
            row["T"],
            "-x",
            composition,
            "--preset",
            "extended",
            "--melting",
            row["melting"],
        )
        found = json_rows("evaluate", *options, "-q", f"dP_dX,de_dX({row['species'].upper()})")
        assert {f"dP_dX_{name}" for name in row["composition"]} <= set(found)
        for name in ("dP_dX", "de_dX"):
            assert found[f"{name}_{row['species']}"] == pytest.approx(row[name], rel=1e-7)
    assert rows
    assert "dP_dabar" in error_of("evaluate", "--rho", "1e6", "--T", "1e7", "-x", "abar=12,zbar=6", "-q", "dP_dX")


def test_a_state_is_solved_for():
    row = reference_rows("carbon_oxygen")[0]
    text = f"T,P,c12\n{row['T']},{row['pressure']},{row['composition']['c12']}\n{row['T']},-1e40,1\n"
    assert "line 3" in error_of("evaluate", "--balance", "o16", input=text)
    found, failed = json_rows("evaluate", "--balance", "o16", "--out-of-range", "nan", input=text)
    assert found["rho"] == pytest.approx(row["rho"], rel=1e-7)
    assert (failed["rho"], failed["flags"]) == (None, ["no_solution"])


@pytest.mark.parametrize(
    ("policy", "flags"),
    [
        ("nan", ["out_of_range", "invalid_input", "invalid_input"]),
        ("clamp", ["clamped", "invalid_input", "invalid_input"]),
    ],
)
def test_the_policies_of_a_table_hold(policy, flags):
    text = "rho,T,c12\n1e6,1e7,1\n1e30,1e15,1\n1e6,-1,1\n1e6,1e7,0.5\n"
    assert "line 3" in error_of("evaluate", input=text)
    good, *others = json_rows("evaluate", "--out-of-range", policy, "-q", "P", input=text)
    assert (good["pressure"], good["flags"]) == (pytest.approx(2.55254e22, rel=1e-5), [])
    for row, flag in zip(others, flags, strict=True):
        assert flag in row["flags"]
        assert (row["pressure"] is None) == (flag in ("out_of_range", "invalid_input"))


def test_the_floor_mends_only_small_faults():
    options = ("evaluate", "--out-of-range", "floor", "-q", "P")
    thin, rounded = json_rows(*options, input="rho,T,c12\n1e-40,1e7,1\n1e6,1e7,0.995\n")
    assert (thin["rho"], {"clamped", "too_thin"} <= set(thin["flags"])) == (1e-30, True)
    assert (rounded["pressure"], rounded["flags"]) == (pytest.approx(2.55254e22, rel=1e-5), ["normalized"])
    assert "--normalize" in error_of(*options, input="rho,T,c12\n1e6,1e7,0.5\n")
    assert "line 2" in error_of(*options, input="rho,T,c12\n1e30,1e7,1\n")


def test_the_files_pressure_is_compared():
    result = run(
        "evaluate", "--compare", "-q", "cv", "--json", input=STAR.replace("P,", "P [Pa],").replace("e22", "e21")
    )
    rows = strict_json(result.stdout)
    assert [row["file_pressure"] for row in rows] == pytest.approx([2e22, 2e22, 2.5e22, None])
    assert rows[2]["pressure_difference"] == pytest.approx(2.55254 / 2.5 - 1, abs=1e-5)
    assert "3 rows with no flag: median size 2.7e-01, largest +2.7e-01 on line 3" in result.stderr
    assert "needs a column of pressures" in error_of("evaluate", "--compare", input="rho,T,c12\n1e6,1e7,1")
    assert "fixes the state" in error_of("evaluate", "--compare", input="P,T,c12\n1e22,1e7,1")


def test_the_plot_marks_the_crystal_and_the_flagged_zones(tmp_path, monkeypatch):
    figures, draw = [], StarPlot.figure
    monkeypatch.setattr(StarPlot, "figure", lambda *given: figures.append(draw(*given)) or figures[-1])
    rows = json_rows("evaluate", "--plot", tmp_path / "star.svg", "-q", "cv", "--compare", input=STAR)
    assert "<svg" in (tmp_path / "star.svg").read_text()
    heat, difference = figures[0].axes
    curve, flagged = heat.lines
    assert curve.get_xydata().tolist() == [
        [mass, row["cv"]] for mass, row in zip([0.1, 0.2, 0.4, 0.5], rows, strict=True)
    ]
    assert list(flagged.get_xdata()) == [0.5]
    (crystal,) = heat.patches
    assert (crystal.get_x(), crystal.get_width()) == pytest.approx((0.1, 0.2))
    assert ("$c_V$" in heat.get_title("right"), difference.get_xlabel()) == (True, "mass")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--plot star.csv", "must end in .png"),
        ("--plot star.png --along depth", "there is no column 'depth'"),
        ("--plot star.png --along name", "has no numbers"),
        ("--along mass", "needs --plot"),
        ("--plot no/star.png -o out.csv", "No such file"),
    ],
)
def test_a_plot_that_fails_leaves_no_file(tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    assert message in error_of("evaluate", *options.split(), "-q", "P", input="name,mass,rho,T,c12\ncore,1,1e6,1e7,1")
    assert not list(tmp_path.iterdir())


def test_nuclear_equilibrium_takes_ye_from_a_column_or_from_species():
    nuclides = ["neut", "h1", "he4", "fe54", "ni56"]
    start = ("evaluate", "--equilibrium", ",".join(nuclides), "--rho", "1e8", "--T", "6e9", "-q", "mass_fractions")
    (by_ye,), (by_species,) = (json_rows(*start, "-", input=text) for text in ("ye\n0.49", "neut,he4\n0.02,0.98"))
    fractions = [by_ye[f"mass_fractions_{name}"] for name in nuclides]
    assert by_species["mass_fractions_ni56"] == pytest.approx(fractions[-1])
    assert sum(X * ye for X, ye in zip(fractions, [0, 1, 0.5, 26 / 54, 0.5], strict=True)) == pytest.approx(0.49)
    assert json_rows("point", *start[1:], "-x", "ye=0.49") == by_ye
    assert "-x ye=" in error_of(*start)
    unreachable = ("evaluate", "--equilibrium", "he4,fe54", *start[3:7], "-x", "ye=0.3", "--out-of-range", "nan")
    assert json_rows(*unreachable)["flags"] == ["no_solution"]
