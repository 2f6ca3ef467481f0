"""Writes the eight figures of Potekhin & Chabrier (2000), redrawn from this code."""

from collections.abc import Iterator
from pathlib import Path

import matplotlib.style

from eostab.storage.files import replacing
from eostab.theory import figures_crystal, figures_heat_capacity, figures_liquid

FIGURES = {
    "1_liquid_energy": figures_liquid.energy,
    "2_melting": figures_liquid.melting,
    "3_liquid_screening": figures_liquid.screening,
    "4_liquid_heat_capacity": figures_heat_capacity.liquid,
    "5_electrostatic_energy": figures_crystal.energy,
    "6_crystal_screening": figures_crystal.screening,
    "7_screened_melting": figures_crystal.melting,
    "8_crystal_heat_capacity": figures_heat_capacity.crystal,
}

_STYLE = {
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.markersize": 4.5,
    "savefig.dpi": 100,
    "xtick.direction": "in",
    "xtick.top": True,
    "ytick.direction": "in",
    "ytick.right": True,
}


def write_figures(directory: Path, file_format: str) -> Iterator[Path]:
    """Yields each file's path once it is whole. A failure leaves an earlier file of that name as it was."""
    directory.mkdir(parents=True, exist_ok=True)
    for name, draw in FIGURES.items():
        path = directory / f"figure_{name}.{file_format}"
        with replacing(path) as draft, matplotlib.style.context(["default", _STYLE]):
            draw().savefig(draft, format=file_format)
        yield path
