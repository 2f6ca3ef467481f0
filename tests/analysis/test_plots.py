import re

import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from small_tables import error_of, output_of

from eostab import InputError, Model
from eostab.analysis import captions
from eostab.analysis.scales import choose_scale
from eostab.flags import flag_names
from eostab.state import COMPOSITION_DERIVATIVES, QUANTITIES, Quantity


@pytest.fixture
def helium(small_table):
    with xr.open_dataset(small_table("helium")) as dataset:
        yield dataset


def plot(dataset, *arguments, **options):
    return dataset.eos.plot(*arguments, ax=Figure().add_subplot(), **options)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_map_shows_values_units_melting_and_flags(helium):
    ax = plot(helium, "pressure")
    mesh = ax.collections[0]
    assert mesh.get_array()[-1, 0] == pytest.approx(Model().evaluate(1e-3, 1e9, {"he4": 1}).pressure, rel=1e-3)
    assert mesh.colorbar.ax.get_ylabel() == "pressure $P$ (dyn cm$^{-2}$)"
    assert (mesh.colorbar.ax.get_yscale(), ax.get_ylabel()) == ("log", "temperature $T$ (K)")
    melting, flagged, unstable = legend(ax)
    assert (melting, "partial_ionization" in flagged, unstable) == ("melting line", True, "unstable")
    np.testing.assert_allclose(Model().evaluate(*ax.lines[0].get_data(), {"he4": 1}).coupling, 175)


def test_a_map_names_its_quantity_and_labels_its_contours(small_table):
    with xr.open_dataset(small_table("carbon_oxygen")) as ds:
        ax = plot(ds, "grad_ad", {"c12": 0.5})
    assert ax.get_title().startswith(r"Adiabatic temperature gradient $\nabla_\mathrm{ad}$")
    assert len({label.get_text() for label in ax.texts}) >= 4
    for label in ax.texts:
        exact = Model().evaluate(*label.get_position(), {"c12": 0.5, "o16": 0.5}).grad_ad
        assert float(label.get_text().strip("$")) == pytest.approx(exact, abs=2e-3)  # a tenth of the contours' step


def test_every_quantity_has_a_label_in_words_that_matplotlib_can_set():
    for label in (QUANTITIES | COMPOSITION_DERIVATIVES).values():
        text = captions.axis_label(label)
        assert label.symbol in text and not re.search(r"[/_]", re.sub(r"\$.*?\$", "", text))
        MathTextParser("path").parse(text.replace("\n", " "))


def test_the_old_and_the_new_spelling_of_pressure_look_the_same():
    assert {captions.units(Quantity(units, "")) for units in ("dyn cm-2", "dyne cm-2")} == {"dyn cm$^{-2}$"}


@pytest.mark.parametrize("count", [7, 21, 200])
def test_a_title_of_many_species_fits(count):
    names = [
        f"{element}{mass}" for element in ("fe", "co", "ni", "cu", "zn", "ga", "ge", "as") for mass in range(62, 87)
    ]
    ax = Figure(figsize=(7, 5), layout="constrained").add_subplot()
    composition = dict.fromkeys(names[:count], 1 / count)
    ax.set_title(captions.title(QUANTITIES["cv"], composition, ax.title.get_fontproperties(), 6 * 72))
    ax.figure.draw_without_rendering()
    assert ax.figure.bbox.count_contains(ax.title.get_window_extent().corners()) == 4
    assert ax.get_title().count("%") == min(count, 24)
    assert ("88.5% in 177 others" in ax.get_title()) == (count == 200)


def test_each_flag_that_occurs_has_a_panel(helium):
    panels = {panel.get_title(): panel.collections[0].get_array() for panel in plot(helium, "flags").child_axes}
    assert list(panels) == flag_names(np.bitwise_or.reduce(helium.flags.values, axis=None))
    for (row, column), (rho, T) in {(0, 0): (1e-3, 10**3.5), (-1, 0): (1e-3, 1e9), (0, -1): (1e5, 10**3.5)}.items():
        shown = [name for name, cells in panels.items() if cells[row, column]]
        assert shown == flag_names(Model().evaluate(rho, T, {"he4": 1}).flags)
    (clear,) = plot(helium, "flags", T_range=(1e8, 1e9)).child_axes
    assert clear.get_title() == "no flags"


def test_a_slice_sets_the_ranges_and_the_cut(small_table):
    with xr.open_dataset(small_table("carbon_oxygen")) as ds:
        ax = plot(ds.sel(x_c12=0.25, log_rho=6, log_T=slice(6, 7)), "cv")
        with pytest.raises(InputError, match=r"\.sel\(x_c12="):
            plot(ds, "cv")
    T, cv = ax.lines[0].get_data()
    np.testing.assert_allclose(cv, Model().evaluate(1e6, T, {"c12": 0.25, "o16": 0.75}).cv, rtol=1e-3)
    assert ax.get_xlim() == pytest.approx((1e6, 1e7))
    assert legend(ax) == [r"$\rho$ = $10^{6}$ g cm$^{-3}$", "melting"]


def test_a_share_is_drawn_from_the_cubes_nodes(helium):
    _, pressure = plot(helium, "pressure_photons", T=1e8).lines[0].get_data()
    np.testing.assert_allclose(pressure, 7.565733e-15 * 1e32 / 3, rtol=1e-6)
    with pytest.raises(InputError, match="known only at nodes"):
        plot(helium, "pressure_photons", T=1.1e8)


@pytest.mark.parametrize(
    ("values", "kind"),
    [([1.3, 1.7], "linear"), ([1, 1e9], "log"), ([-1e9, -1, -1, 5], "symlog"), ([-1, 2], "linear"), ([0, 0], "linear")],
)
def test_the_scale_suits_the_unflagged_values(values, kind):
    scale = choose_scale(np.array([*values, -1e30, np.nan]), np.arange(len(values) + 2) == len(values), None, None)
    assert (scale.kind, scale.cuts_off) == (kind, (True, False))
    assert -1e30 < scale.least < scale.greatest


@pytest.mark.parametrize(
    ("arguments", "name", "start"),
    [
        (["FLAGS"], "helium_flags.png", b"\x89PNG"),
        (["solid_fraction"], "helium_solid_fraction.png", b"\x89PNG"),
        (["eta", "--log-T", "4", "--log-T", "6.5", "-o", "cut.PDF"], "cut.PDF", b"%PDF"),
    ],
)
def test_the_command_writes_a_picture(small_table, tmp_path, monkeypatch, arguments, name, start):
    monkeypatch.chdir(tmp_path)
    assert output_of("plot", small_table("helium"), *arguments, "--dpi", 40) == f"{name}\n"
    assert [path.read_bytes()[:4] for path in tmp_path.iterdir()] == [start]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["gama1"], "did you mean 'gamma1'"),
        (["cv", "-o", "cv.txt"], "must end in"),
        (["cv", "--T", "1e12"], "T = 1000000000000.0 is outside"),
        (["cv", "--T", "1e7", "--rho", "1"], "fix only one"),
        (["cv", "--limits", "2", "1"], "must rise"),
        (["pressure_exchange_correlation", "--scale", "log"], "positive"),
    ],
)
def test_the_command_refuses_what_it_cannot_draw(small_table, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    assert message in error_of("plot", small_table("helium"), *arguments)
    assert not list(tmp_path.iterdir())
