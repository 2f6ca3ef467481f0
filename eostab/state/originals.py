"""Computes a State's quantities when they are first read, and keeps them safe from a caller's changes."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from eostab.definitions.quantities import FORMULAS

Source = Callable[[str], Any]


class Originals:
    """A State's values as they were computed. Other quantities are derived from these, never from a caller's arrays."""

    __slots__ = ("copy", "known", "source")

    def __init__(self, known: dict[str, Any], source: Source | None, copy: bool) -> None:
        self.known = known if copy else {}
        self.source = source
        self.copy = copy

    def __getitem__(self, name: str) -> Any:
        if name in self.known:
            return self.known[name]
        value = self.source(name) if self.source else None
        if value is not None:
            return self.known.setdefault(name, value) if self.copy else value
        if name not in FORMULAS:
            raise AttributeError(name)
        # An unstable point may have no real sound speed; its flag says so.
        with np.errstate(invalid="ignore", divide="ignore"):
            return FORMULAS[name](self)

    def prepare(self, names: Collection[str]) -> None:
        """Tell a source that has a method `prepare` what is about to be read, so that it can compute it together."""
        if prepare := getattr(self.source, "prepare", None):
            prepare(names)

    def hand_out(self, name: str) -> Any:
        value = self[name]
        return copied(value) if name in self.known else value


NO_ORIGINALS = Originals({}, None, copy=False)


def copied(value: Any) -> Any:
    """A copy of an array, or of a mapping of arrays as a dict. A scalar cannot be changed, and needs none."""
    if isinstance(value, Mapping):
        return {name: copied(values) for name, values in value.items()}
    return value.copy() if isinstance(value, np.ndarray) else value
