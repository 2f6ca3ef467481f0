import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure
from matplotlib.image import imread
from support import ROOT

from eostab.cli import main
from eostab.theory import figures


def test_all_eight_are_drawn_with_every_curve_in_view(tmp_path, monkeypatch):
    drawn = []
    for name, draw in figures.FIGURES.items():
        monkeypatch.setitem(figures.FIGURES, name, lambda draw=draw: drawn.append(draw()) or drawn[-1])
    folder = tmp_path / "new" / "folder"
    result = CliRunner().invoke(main, ["figures", str(folder)])
    assert result.exit_code == 0, result.output

    paths = sorted(folder.iterdir())
    assert result.output.splitlines() == [str(path) for path in paths]
    assert len(paths) == 8
    for path in paths:
        assert imread(path).shape == imread(ROOT / "docs" / "figures" / "paper" / path.name).shape
    for axes in (axes for figure in drawn for axes in figure.axes):
        lowest, highest = axes.get_ylim()
        for y in (np.asarray(line.get_ydata()) for line in axes.lines):
            assert not y.size or ((y >= lowest) & (y <= highest)).any(), axes.get_title()


@pytest.mark.parametrize(("file_format", "mark"), [("pdf", b"%PDF"), ("SVG", b"<svg")])
def test_other_formats(tmp_path, monkeypatch, file_format, mark):
    monkeypatch.setattr(figures, "FIGURES", {"blank": Figure})
    assert CliRunner().invoke(main, ["figures", str(tmp_path), "--format", file_format]).exit_code == 0
    assert mark in (tmp_path / f"figure_blank.{file_format.lower()}").read_bytes()


@pytest.mark.parametrize("target", ["notes", "notes/figures"])
def test_a_file_in_the_way_is_reported_and_kept(tmp_path, target):
    (tmp_path / "notes").write_text("mine")
    result = CliRunner().invoke(main, ["figures", str(tmp_path / target)])
    assert isinstance(result.exception, SystemExit)
    assert result.exit_code != 0
    assert "notes" in result.stderr
    assert (tmp_path / "notes").read_text() == "mine"


def test_a_failed_write_keeps_the_earlier_figure(tmp_path, monkeypatch):
    def full_disk(_figure, path, **_options):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(figures, "FIGURES", {"blank": Figure})
    monkeypatch.setattr(Figure, "savefig", full_disk)
    (tmp_path / "figure_blank.png").write_text("earlier")
    result = CliRunner().invoke(main, ["figures", str(tmp_path)])
    assert result.exit_code == 1
    assert "No space left" in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
