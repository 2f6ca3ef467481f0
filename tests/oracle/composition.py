"""Compositions, written as in the data files: "c12:0.5 o16:0.5"."""

import re
from typing import Any, NamedTuple

from oracle.arithmetic import mp

ELEMENTS = "h he li be b c n o f ne na mg al si p s cl ar k ca sc ti v cr mn fe co ni cu zn"
CHARGES = {symbol: index + 1 for index, symbol in enumerate(ELEMENTS.split())}


class Ion(NamedTuple):
    x: Any  # number fraction among the ions
    Z: Any
    A: Any


def mass_fractions(composition):
    """{name: X} from the text, or from a mapping."""
    pairs = composition.items() if isinstance(composition, dict) else (item.split(":") for item in composition.split())
    return {name: mp.mpf(X) for name, X in pairs}


def charged_species(composition):
    """The ions that are present, and their number per atomic mass unit. The mass fractions are not normalised."""
    present = []
    for name, X in mass_fractions(composition).items():
        if X and name != "neut":
            symbol, A = re.fullmatch(r"([a-z]+)(\d+)", name).groups()
            present.append((X / int(A), mp.mpf(CHARGES[symbol]), mp.mpf(A)))
    total = sum(abundance for abundance, _, _ in present)
    return [Ion(abundance / total, Z, A) for abundance, Z, A in present], total


def mean(ions, of_charge):
    """The mean of a function of Z over the ions."""
    return sum(ion.x * of_charge(ion.Z) for ion in ions)
