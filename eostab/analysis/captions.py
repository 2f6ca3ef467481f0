"""The words on a plot: names, symbols, units and compositions, in Matplotlib's mathtext."""

import re
import textwrap
from collections.abc import Mapping

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from eostab.composition.nuclides import parse_species
from eostab.definitions.quantities import Quantity

# A derivative's long name is a formula in plain text, such as "dP/drho at constant temperature". On a plot the symbol
# is the formula, and these words make the name.
_DERIVATIVE = re.compile(r"d(\w+)/d(\w+)")
_WORDS = {
    "P": "pressure",
    "e": "energy",
    "F": "free energy",
    "s": "entropy",
    "eta": "degeneracy",
    "rho": "density",
    "T": "temperature",
    "abar": "mean mass number",
    "zbar": "mean charge",
    "X": "mass fraction",
}
_NUCLEONS = {"neut": "n", "prot": "p", "p_nse": "p"}
_MEAN_SYMBOLS = {"abar": r"$\bar{A}$", "zbar": r"$\bar{Z}$", "ye": "$Y_e$"}
_MOST_SPECIES_NAMED = 24
_NEGLIGIBLE_FRACTION = 1e-12
_LABEL_WIDTH = 56  # characters


def units(label: Quantity) -> str:
    """With raised exponents. The unit that UDUNITS calls dyne is printed as dyn."""
    plain = re.sub(r"\bdyne\b", "dyn", label.units.replace("$", r"\$"))
    return re.sub(r"(?<=[A-Za-z])(-?\d+)", r"$^{\1}$", plain)


def _name(label: Quantity) -> str:
    match = _DERIVATIVE.match(label.long_name)
    if match and label.symbol and _WORDS.keys() >= set(match.groups()):
        return f"derivative of {_WORDS[match[1]]} by {_WORDS[match[2]]}"
    # With a symbol to go by, a name needs no clause such as ", without rest mass".
    return (label.long_name.split(",")[0] if label.symbol else label.long_name).replace("$", r"\$")


def axis_label(label: Quantity) -> str:
    """The name, the symbol and the units."""
    name = textwrap.fill(_name(label), _LABEL_WIDTH)
    rest = " ".join(filter(None, [label.symbol, "" if label.units in ("", "1") else f"({units(label)})"]))
    return f"{name}\n{rest}" if len(name) + len(label.units) > _LABEL_WIDTH - 10 and rest else f"{name} {rest}".rstrip()


def number(value: float) -> str:
    """To three digits, and with a power of ten unless it is short without."""
    if value == 0 or 1e-3 <= abs(value) < 1e3:
        return f"${value:.6g}$"
    mantissa, exponent = f"{value:.2e}".split("e")
    factor = {1.0: "", -1.0: "-"}.get(float(mantissa), rf"{float(mantissa):g}\times")
    return f"${factor}10^{{{int(exponent)}}}$"


def nuclide(name: str) -> str:
    """Mathtext without its dollar signs."""
    species = parse_species(name)
    symbol = _NUCLEONS.get(species.name) or re.sub(r"\d.*", "", species.name).capitalize()
    return ("" if species.name in _NUCLEONS else f"{{}}^{{{species.mass_number}}}") + rf"\mathrm{{{symbol}}}"


def _mixture(composition: Mapping[str, float]) -> list[str]:
    if composition.keys() <= _MEAN_SYMBOLS.keys():
        return [f"{_MEAN_SYMBOLS[name]} = {value:.6g}" for name, value in composition.items()]
    present = {name: fraction for name, fraction in composition.items() if fraction > _NEGLIGIBLE_FRACTION}
    rare = []
    if len(present) > _MOST_SPECIES_NAMED:
        rare = sorted(present, key=present.__getitem__, reverse=True)[_MOST_SPECIES_NAMED - 1 :]
    parts = [f"{100 * fraction:.4g}% ${nuclide(name)}$" for name, fraction in present.items() if name not in rare]
    return [*parts, f"{100 * sum(map(present.__getitem__, rare)):.4g}% in {len(rare)} others"] if rare else parts


def title(label: Quantity, composition: Mapping[str, float], font: FontProperties, width: float) -> str:
    """The quantity, and below it the composition, in lines that are at most `width` points wide."""

    def filled(words: list[str]) -> list[str]:
        lines = words[:1]
        for word in words[1:]:
            longer = f"{lines[-1]} {word}"
            size = text_to_path.get_text_width_height_descent(longer, font, "$" in longer.replace(r"\$", ""))[0]
            lines[-1:] = [longer] if size <= width else [lines[-1], word]
        return lines

    name = _name(label)
    *most, last = _mixture(composition)
    heading = [*(name[:1].upper() + name[1:]).split(), *filter(None, [label.symbol])]
    return "\n".join(filled(heading) + filled([*(f"{part}," for part in most), last]))
