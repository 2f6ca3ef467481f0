"""Lists of NAME=NUMBER as they are typed: compositions and tolerances."""

import re
from collections.abc import Iterable

from eostab.composition.names import MEAN_NAMES
from eostab.composition.nuclides import canonical_key
from eostab.composition.reading import without_repeats
from eostab.errors import InputError
from eostab.text.characters import plain_text
from eostab.text.numbers import parse_number

# A comma between digits is left in its number, to be refused there, unless a name such as 16O follows it.
_BETWEEN_ITEMS = re.compile(r"[;\s]+|(?<!\d),|,(?!\d)|,(?=[\w-]+[=:])")


def split_pairs(texts: Iterable[str]) -> list[tuple[str, str | None]]:
    """The items of `a=1,b=2`, `a:1 b:2` or `{a: 1, b: 2}`; an item with no value has None."""
    pairs = []
    for text in texts:
        tight = re.sub(r"\s*[=:]\s*", "=", re.sub("[{}'\"]", "", plain_text(text)))
        for item in filter(None, _BETWEEN_ITEMS.split(tight)):
            name, sign, value = item.partition("=")
            pairs.append((name, value if sign else None))
    return pairs


def parse_composition(texts: Iterable[str], means: bool = False) -> dict[str, float]:
    """Mass fractions by canonical name. A species named alone is pure. `means` lets in abar, zbar and ye too."""
    typed = without_repeats((canonical_key(key), value) for key, value in split_pairs(texts))
    fractions: dict[str, float] = {}
    for name, value in typed.items():
        is_mean = name in MEAN_NAMES
        if is_mean and not means:
            raise InputError(f"{name} cannot be used here: give mass fractions, as in c12=0.5,o16=0.5")
        if is_mean and value is None:
            raise InputError(f"give {name} with its value, as in abar=12,zbar=6")
        if value is None and len(typed) > 1:
            raise InputError(f"the composition gives no mass fraction for {name}; write it as {name}=0.5")
        try:
            fractions[name] = 1.0 if value is None else parse_number(value)
        except InputError as error:
            raise InputError(f"{name if is_mean else f'mass fraction of {name}'}: {error}") from None
    return fractions
