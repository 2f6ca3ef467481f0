"""The mixtures at which a species table is measured."""

from collections.abc import Sequence
from math import ceil

import numpy as np
from numpy.typing import NDArray

from eostab.composition.nuclides import parse_species
from eostab.inputs.arrays import Array

_COUNT = 8192
# The physics costs time for each species that is present at any of its points. So a large network is dealt out into
# families of at most this many, and nearly every mixture is made of one family.
_FAMILY_SIZE = 24
# One mixture in this many has all the species of such a network. It is odd, so that they are of every kind.
_WHOLE_NETWORK_EVERY = 51
_LOG_TRACES = (-30, -2)


class Mixtures:
    """A fixed set of random mixtures, which a coordinate from 0 to 1 runs through.

    There are four kinds, in equal numbers: a pure species; one with traces of the others; two to four species; and
    all of them, uniform over the possible fractions. Interpolation errs most in the first, and mixing in the last.
    """

    def __init__(self, names: Sequence[str]) -> None:
        random = np.random.default_rng(0)
        self._names = names
        charged = np.flatnonzero([parse_species(name).charge for name in names])
        family_count = ceil(len(names) / _FAMILY_SIZE)
        # Dealt like cards, so that each family of a network in order of mass has both light and heavy nuclei.
        family_of = np.arange(len(names)) % family_count

        rows = np.arange(_COUNT)
        kind, main = rows % 4, charged[rows // 4 % len(charged)]
        whole = (rows % _WHOLE_NETWORK_EVERY == 0) & (family_count > 1)
        self._families = np.where(whole, family_count, family_of[main])
        is_main = np.arange(len(names)) == main[:, None]
        others = ((family_of == family_of[main, None]) | whole[:, None]) & ~is_main

        even = random.exponential(size=others.shape)
        traces = 10 ** random.uniform(*_LOG_TRACES, others.shape)
        rank = np.where(others, random.random(others.shape), 1).argsort(axis=1).argsort(axis=1)
        few = rank < random.integers(1, 4, (_COUNT, 1))
        by_kind = np.choose(kind[:, None], [0 * even, traces, few * even, even])
        weights = np.where(is_main, np.where(kind[:, None] < 2, 1, even), others * by_kind)
        self._fractions = (weights / weights.sum(axis=1, keepdims=True)).T.copy()

    def at(self, along: Array) -> dict[str, Array]:
        """The mass fractions at these coordinates. A species that none of them has is left out."""
        rows = _rows(along)
        return {name: X for name, column in zip(self._names, self._fractions, strict=True) if (X := column[rows]).any()}

    def families(self, along: Array) -> NDArray[np.intp]:
        """A number for each coordinate, which is the same for mixtures of the same family."""
        return self._families[_rows(along)]


def _rows(along: Array) -> NDArray[np.intp]:
    return np.minimum(along * _COUNT, _COUNT - 1).astype(np.intp)
