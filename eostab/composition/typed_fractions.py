"""Lists of NAME=NUMBER as they are typed: compositions and tolerances."""

import re
from collections.abc import Iterable

from eostab.composition.nuclides import parse_species
from eostab.errors import InputError
from eostab.text import parse_number, plain_text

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


def parse_composition(texts: Iterable[str]) -> dict[str, float]:
    """Mass fractions by canonical name. A species named alone is pure."""
    pairs = split_pairs(texts)
    fractions: dict[str, float] = {}
    for text, value in pairs:
        name = parse_species(re.sub("^[xX]_", "", text)).name
        if name in fractions:
            raise InputError(f"the composition names {name} twice")
        if value is None and len(pairs) > 1:
            raise InputError(f"the composition gives no mass fraction for {name}; write it as {name}=0.5")
        try:
            fractions[name] = 1.0 if value is None else parse_number(value)
        except InputError as error:
            raise InputError(f"mass fraction of {name}: {error}") from None
    return fractions
