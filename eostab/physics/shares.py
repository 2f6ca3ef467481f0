"""The names of the terms of the free energy, and what `Model.shares` gives for each."""

from typing import Any, NamedTuple

from eostab.physics.terms import all_terms

# The description of each share: the terms, and then the two changes that are made to their sum.
TERMS = {term.name: term.description for term in all_terms()} | {
    "melting_shift": "what joins the phases at melting",
    "stabilization": "change made by stabilize",
}
NUCLEI_TERM = {"nuclei": "masses, excited states and reactions of the nuclei"}  # only in equilibrium


class Share(NamedTuple):
    """One term's part of the State attributes with the same names and units.

    Attributes
    ----------
    free_energy, energy : float or ndarray
        In erg/g.
    pressure : float or ndarray
        In dyn/cm².
    entropy, cv : float or ndarray
        In erg/(g K).

    Examples
    --------
    >>> import eostab
    >>> print(f"{eostab.Model().shares(1e6, 1e7, 'c12')['photons'].pressure:.3e}")
    2.522e+13
    """

    free_energy: Any
    energy: Any
    pressure: Any
    entropy: Any
    cv: Any
