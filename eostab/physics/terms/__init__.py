"""The terms of the free energy: one file each, and the one list of them. See docs/background/architecture.md.

docs/background/physics.md has the bibliography for the papers that the files cite.
"""

from functools import cache
from importlib import import_module
from typing import TypeVar

from eostab.physics.term_kinds import Term

# The files of this folder, each of which defines TERM. Shares are listed in this order.
TERM_FILES = (
    "electrons",
    "photons",
    "exchange",
    "ideal_mixing",
    "neutrons",
    "ideal_ions",
    "classical_liquid",
    "quantum_liquid",
    "harmonic",
    "anharmonic",
    "screening",
    "mixing_correction",
)

Kind = TypeVar("Kind", bound=Term)


@cache
def all_terms() -> tuple[Term, ...]:
    """Every term, in the order of the list."""
    terms = tuple(import_module(f"{__name__}.{file}").TERM for file in TERM_FILES)
    names = [term.name for term in terms]
    if repeated := {name for name in names if names.count(name) > 1}:
        raise ValueError(f"two terms of the free energy have the name {repeated.pop()!r}")
    return terms


def terms_of(kind: type[Kind]) -> list[Kind]:
    """The terms of one kind."""
    return [term for term in all_terms() if isinstance(term, kind)]
