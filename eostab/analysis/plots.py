"""Maps and cuts of a table's quantities, with the melting line and the flagged regions."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation

from eostab.analysis import captions
from eostab.analysis.contours import draw_contours
from eostab.analysis.fields import Field, Span, field_name, interpolated_field, is_interpolated, stored_field
from eostab.analysis.flag_panels import flag_panels
from eostab.analysis.scales import Scale, choose_scale
from eostab.analysis.source import find_source
from eostab.checking.region import Range, checked_range
from eostab.definitions.flags import Flag, flag_names
from eostab.definitions.quantities import QUANTITIES
from eostab.errors import InputError
from eostab.inputs.arrays import as_array
from eostab.runtime.given_composition import complete_composition
from eostab.storage.layout import cube_dimension

FIGURE_SIZE = (7.0, 5.0)  # inches
_OUTLINE = [patheffects.withStroke(linewidth=3.2, foreground="black")]
# The share of the width of new axes that is left to a map when its colour bar has been laid out.
_WIDTH_BESIDE_COLOURBAR = 0.9
_FLAGGED = "tab:orange"
_COLOURBAR_ARROWS = {(False, False): "neither", (True, False): "min", (False, True): "max", (True, True): "both"}


def _causes(field: Field) -> str:
    names = flag_names(int(np.bitwise_or.reduce(field.flags, axis=None)) & ~Flag.UNSTABLE)
    return textwrap.fill("flagged: " + ", ".join(names), 48)


def _draw_cells(ax: Axes, field: Field, values: Any, **style: Any) -> QuadMesh:
    """Cells with their edges midway between the points, as the logarithmic axes show them."""
    edges = (np.concatenate([at[:1], np.sqrt(at[1:] * at[:-1]), at[-1:]]) for at in (field.rho, field.T))
    return ax.pcolormesh(*edges, values.reshape(field.flags.shape).T, rasterized=True, **style)


def _draw_values(ax: Axes, field: Field, scale: Scale) -> list[Any]:
    mesh = _draw_cells(ax, field, field.values, norm=scale.norm(), cmap=scale.colour_map())
    ax.set_facecolor("0.85")
    levels, arrows = scale.ticks(), _COLOURBAR_ARROWS[scale.cuts_off]
    bar = ax.figure.colorbar(mesh, ax=ax, label=captions.axis_label(field.label), extend=arrows)
    if len(levels) > 1:
        bar.set_ticks(levels.tolist())
        bar.minorticks_off()
        draw_contours(ax, field, levels)
    unstable = field.flags & Flag.UNSTABLE > 0
    keys = []
    for where, hatch, colour, label in [
        ((field.flags > 0) & ~unstable, "////", "0.6", _causes(field)),
        (unstable, "xxxx", "tab:red", "unstable"),
    ]:
        if where.any():
            regions = ax.contourf(field.rho, field.T, where.T * 1.0, levels=[0.5, 1.5], colors="none", hatches=[hatch])
            regions.set(edgecolor=colour, linewidth=0.8)
            keys.append(Patch(facecolor="none", edgecolor=colour, hatch=hatch, label=label))
    return keys


def _frame_map(ax: Axes, field: Field, **line_style: Any) -> list[Any]:
    """Set the axes, and draw the melting line if it is in view."""
    ax.set(xscale="log", xlim=(field.rho.min(), field.rho.max()), yscale="log", ylim=(field.T.min(), field.T.max()))
    if field.melting_T.max() > field.T.min() and field.melting_T.min() < field.T.max():
        return ax.plot(field.rho, field.melting_T, label="melting line", **line_style)
    return []


def _draw_flags(frame: Axes, field: Field) -> list[Any]:
    for flag, panel in flag_panels(frame, field.flags).items():
        _draw_cells(panel, field, field.flags & flag > 0, cmap=ListedColormap(["white", _FLAGGED]), vmin=0, vmax=1)
        # A thin line, since some flags lie in a narrow band along it.
        keys = _frame_map(panel, field, color="black", lw=0.5)
    return [*keys, Patch(color=_FLAGGED, label="flag set")]


def _draw_map(ax: Axes, field: Field, scale: Scale) -> list[Any]:
    ax.set(xlabel=captions.axis_label(QUANTITIES["rho"]), ylabel=captions.axis_label(QUANTITIES["T"]))
    if field.name == "flags":
        return _draw_flags(ax, field)
    # The axes are set first, since the labels of contours are placed by their look on the page.
    melting = _frame_map(ax, field, color="white", lw=1.6, path_effects=_OUTLINE)
    return melting + _draw_values(ax, field, scale)


def _draw_cuts(ax: Axes, field: Field, scale: Scale, along: str, limited: bool) -> list[Any]:
    across = "T" if along == "rho" else "rho"
    x, levels = getattr(field, along), getattr(field, across)
    solid = field.melting_T[:, None] >= field.T
    rows = (grid.T if along == "rho" else grid for grid in (field.values, field.flags, solid))
    keys: list[Any] = []
    melts = False
    for level, values, flags, frozen in zip(levels, *rows, strict=True):
        label = f"{QUANTITIES[across].symbol} = {captions.number(level)} {captions.units(QUANTITIES[across])}"
        (line,) = ax.plot(x, np.where(flags == 0, values, np.nan), label=label)
        # The dotted part reaches one point further, to join the solid part.
        beside_flag = np.convolve(flags > 0, np.ones(3))[1:-1] > 0
        ax.plot(x, np.where(beside_flag, values, np.nan), ":", color=line.get_color())
        for index in np.flatnonzero(np.diff(frozen)):
            ax.plot(x[index : index + 2], values[index : index + 2], "o", ms=5, mfc="white", color=line.get_color())
            melts = True
        keys.append(line)
    if melts:
        keys.append(Line2D([], [], ls="", marker="o", ms=5, mfc="white", color="0.3", label="melting"))
    if field.flags.any():
        keys.append(Line2D([], [], ls=":", color="0.3", label="flagged"))
    ax.set_yscale(scale.kind, **({"linthresh": scale.threshold} if scale.kind == "symlog" else {}))
    if limited or any(scale.cuts_off):
        ax.set_ylim(*scale.norm().inverse(np.array((0, 1) if limited else (-0.05, 1.05))))
    ax.set(
        xscale="log",
        xlim=(x.min(), x.max()),
        xlabel=captions.axis_label(QUANTITIES[along]),
        ylabel=captions.axis_label(field.label),
    )
    ax.grid(alpha=0.25)
    return keys


def _span(dataset: xr.Dataset, name: str, cuts: Any, wanted: Range | None, covered: Range) -> Span:
    if cuts is not None:
        if wanted:
            raise InputError(f"give values of {name} at which to cut, or a range of {name}, not both")
        return Span(as_array(name, cuts).ravel().tolist(), False)
    if wanted or f"log_{name}" not in dataset.coords:
        return Span(checked_range(name, wanted, covered), True)
    nodes = 10.0 ** dataset[f"log_{name}"].values.ravel()
    if not nodes.size:
        raise InputError(f"the dataset has no nodes left on log_{name}")
    return Span([nodes.min(), nodes.max()], True) if nodes.size > 1 else Span(nodes.tolist(), False)


def draw(
    dataset: xr.Dataset,
    quantity: str,
    composition: Mapping[str, Any],
    *,
    rho: float | Sequence[float] | None = None,
    T: float | Sequence[float] | None = None,
    rho_range: Range | None = None,
    T_range: Range | None = None,
    scale: str | None = None,
    limits: Range | None = None,
    interpolation: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a map of `quantity` over density and temperature, or cuts through it.

    Parameters
    ----------
    quantity
        An attribute of `State`, one species' derivative such as `dP_dX_he4`, or a variable of the cube.
    composition
        One mass fraction for each species; the table's fixed species and its balance may be left out.
    rho, T
        Densities (g/cm³) or temperatures (K) at which to cut. A dataset sliced to one of either is cut there.
    rho_range, T_range
        What to show, in g/cm³ and K; by default, the dataset's extent.
    scale, limits
        "linear", "log" or "symlog", and the least and greatest value shown; by default they follow the values.
    ax
        Where to draw; by default, in a new figure of pyplot. A map of `flags` puts its panels in `ax.child_axes`.
    """
    table = find_source(dataset).table(interpolation)
    name = field_name(quantity, dataset)
    if varying := [species for species, fraction in composition.items() if np.size(fraction) > 1]:
        axis = "species" if table.any_mixture else cube_dimension(varying[0])
        raise InputError(f"a plot shows one composition: give it, or choose it with .sel({axis}=...)")
    fractions = complete_composition(table, {key: np.asarray(value).item() for key, value in composition.items()})
    spans = _span(dataset, "rho", rho, rho_range, table.rho_range), _span(dataset, "T", T, T_range, table.T_range)
    along = [axis for axis, span in zip(("rho", "T"), spans, strict=True) if span.is_range]
    if not along:
        raise InputError("with both rho and T fixed there is nothing to draw along; fix only one")
    # As a single point, a value that is out of range gets a message with no index into the plot's grid.
    for density, temperature in ((min(span.values) for span in spans), (max(span.values) for span in spans)):
        table.evaluate(density, temperature, fractions)
    if is_interpolated(name):
        field = interpolated_field(table, name, fractions, *spans)
    else:
        field = stored_field(table, dataset[name], fractions, *spans)
    doubtful = field.flags > 0 if len(along) == 2 else field.flags & Flag.UNSTABLE > 0
    chosen = choose_scale(field.values.astype(float), doubtful, scale, limits)

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=FIGURE_SIZE, layout="constrained").add_subplot()
    keys = _draw_map(ax, field, chosen) if len(along) == 2 else _draw_cuts(ax, field, chosen, along[0], bool(limits))
    if len(along) == 1:
        ax.legend(handles=keys, fontsize="small")
    elif keys:
        # A map has no empty corner, so its legend goes below the label of the density axis.
        below = ax.transAxes + ScaledTranslation(0, -0.48, ax.figure.dpi_scale_trans)
        place: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
        ax.legend(handles=keys, ncols=3, fontsize="small", frameon=False, **place)
    ax.set_title("", fontsize="medium")
    width = _WIDTH_BESIDE_COLOURBAR * ax.bbox.width * 72 / ax.figure.dpi  # in points
    ax.title.set_text(captions.title(field.label, fractions, ax.title.get_fontproperties(), width))
    return ax
