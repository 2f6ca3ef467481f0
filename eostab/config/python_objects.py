"""A config given as Python objects. It becomes a YAML document, so that it is checked exactly as a file is."""

import os
from collections.abc import Iterable, KeysView, Mapping, Set
from typing import Any

import yaml

from eostab.composition.names import canonical_name
from eostab.config.document import MAX_DEPTH, MAX_VALUES, Entry
from eostab.errors import ConfigError


def scalar_node(text: str) -> yaml.Node:
    return yaml.ScalarNode("tag:yaml.org,2002:str", text)


def mapping_node(pairs: Iterable[tuple[yaml.Node, yaml.Node]]) -> yaml.Node:
    return yaml.MappingNode("tag:yaml.org,2002:map", list(pairs))


def sequence_node(items: Iterable[yaml.Node]) -> yaml.Node:
    return yaml.SequenceNode("tag:yaml.org,2002:seq", list(items))


def _text_of(value: object) -> str:
    """A nucleus of pynucastro would print its neutron as `n`, which as text could be nitrogen."""
    return str(value) if isinstance(value, str) else canonical_name(value) or str(value)


def document_of(mapping: Mapping[str, Any], source: str) -> Entry:
    """The top of the document. Values may be NumPy's numbers and arrays, and paths. A key set to None is left out."""
    count = 0

    def node_of(value: Any, keys: tuple[str, ...], depth: int) -> yaml.Node:
        nonlocal count
        count += 1
        if depth >= MAX_DEPTH:
            raise ConfigError(f"{source}: nested more deeply than the limit of {MAX_DEPTH} levels")
        if count > MAX_VALUES:
            raise ConfigError(f"{source}: more than the limit of {MAX_VALUES} values")
        if isinstance(value, bytes | os.PathLike):
            return scalar_node(os.fsdecode(value))
        if isinstance(value, str) or not isinstance(value, Iterable) or getattr(value, "ndim", None) == 0:
            # A number with units keeps them in its text, and so is refused and not misread.
            return scalar_node("null" if value is None else _text_of(value))
        if hasattr(value, "items"):
            given = ((_text_of(key), item) for key, item in value.items() if item is not None)
            return mapping_node((scalar_node(key), node_of(item, (*keys, key), depth + 1)) for key, item in given)
        if isinstance(value, Set) and not isinstance(value, KeysView):
            raise ConfigError(f"{source}: {'.'.join(keys)}: the order matters, so give a list and not a set")
        return sequence_node(node_of(item, keys, depth + 1) for item in value)

    return Entry(node_of(mapping, (), 0), source, 0)
