"""The names of the terms of the free energy, and what `Model.shares` gives for each."""

from typing import Any, NamedTuple

TERMS = {
    "electrons": "ideal electrons and positrons",
    "photons": "black-body radiation",
    "exchange_correlation": "electron exchange and correlation",
    "ideal_mixing": "ideal entropy of mixing",
    "ideal_ions": "ideal ion gas (liquid)",
    "classical_liquid": "classical ion-ion correlation (liquid)",
    "quantum_liquid": "quantum correction (liquid)",
    "harmonic": "static lattice and phonons (crystal)",
    "anharmonic": "anharmonic correction (crystal)",
    "screening": "electron screening of the ions",
    "mixing_correction": "correction to linear mixing",
    "melting_shift": "shift that makes F continuous at melting (crystal)",
    "stabilization": "change made by stabilize",
}


class Share(NamedTuple):
    """One term's part of the State attributes with the same names and units."""

    free_energy: Any
    energy: Any
    pressure: Any
    entropy: Any
    cv: Any
