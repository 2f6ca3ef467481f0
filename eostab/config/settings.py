"""`--set key=value`: one change to a config's document, made before the config is read and checked."""

from dataclasses import replace

import yaml

from eostab.composition.names import canonical_name
from eostab.config.axes import LOG_AXES, RESOLUTIONS, Tolerances
from eostab.config.document import MAX_DEPTH, Entry, plain_key, read_document
from eostab.config.python_objects import mapping_node, scalar_node, sequence_node
from eostab.errors import ConfigError, InputError

_Pairs = list[tuple[yaml.Node, yaml.Node]]
_Keys = tuple[str, ...]


def setting_error(setting: str, problem: str) -> ConfigError:
    shown = setting if setting.isprintable() else repr(setting)
    return ConfigError(f"--set {shown:.200}: {problem}")


def with_setting(document: Entry, setting: str) -> Entry:
    """A copy of the document with one value changed, added or, if it is `null`, removed."""
    path, equals, text = (part.strip() for part in setting.partition("="))
    keys = tuple(key.strip() for key in path.split("."))
    try:
        if not equals or not all(keys):
            raise InputError("expected KEY=VALUE with dots between the keys, as in grid.log_T.max=9")
        if len(keys) >= MAX_DEPTH:
            raise InputError(f"nested more deeply than the limit of {MAX_DEPTH} levels")
        if not text:
            raise InputError("the value is missing; null removes a key")
        return replace(document, node=_changed(document.node, (), keys, _read_value(text)))
    except InputError as error:
        raise setting_error(setting, str(error)) from None


def _read_value(text: str) -> yaml.Node | None:
    """Only a list, a mapping or quoted text is YAML. So a `#` or a colon in a file's name stays part of it."""
    if text.lower() in ("null", "~"):
        return None
    return _without_lines(read_document(text, "the value").node) if text[0] in "[{'\"" else scalar_node(text)


def _without_lines(node: yaml.Node) -> yaml.Node:
    """Messages would give the lines of a value as if they were the file's."""
    if isinstance(node, yaml.MappingNode):
        return mapping_node((_without_lines(key), _without_lines(value)) for key, value in node.value)
    if isinstance(node, yaml.SequenceNode):
        return sequence_node(map(_without_lines, node.value))
    return scalar_node(node.value)


def _meaning(key: object) -> str:
    return canonical_name(key) or plain_key(str(key))


def _changed(node: yaml.Node, above: _Keys, keys: _Keys, value: yaml.Node | None) -> yaml.Node:
    """`node`, which lies under the keys `above`, with a new value under `keys`. Aliases of it keep the old one."""
    name = _meaning(keys[0])
    if (above, name) == (("composition",), "species") and value is not None:
        pairs: _Pairs = []  # a list of species replaces any other composition
    else:
        pairs = _pairs(node, above)
    old = next((item for key, item in pairs if _meaning(key.value) == name), None)
    if old is None and value is None:
        raise InputError(f"the config has no key {keys[0]!r:.40} to remove")
    replaced = {name}
    if len(keys) > 1:
        value = _changed(old or mapping_node([]), (*above, name), keys[1:], value)
    elif value is not None and name in (rivals := _rival_keys(above)):
        replaced = set(rivals)

    # The new value takes the place of the old, because the order of a composition's axes matters.
    kept = [(key, item) for key, item in pairs if _meaning(key.value) not in replaced]
    place = next((index for index, (key, _) in enumerate(pairs) if _meaning(key.value) in replaced), len(pairs))
    if value is not None:
        kept.insert(place, (pairs[place][0] if old and len(keys) > 1 else scalar_node(keys[0]), value))
    return mapping_node(kept)


def _rival_keys(above: _Keys) -> _Keys:
    """Keys of which a mapping may have only one, so that setting one removes the others."""
    on_log_axis = len(above) == 2 and above[0] == "grid" and above[1] in map(plain_key, LOG_AXES)
    if on_log_axis or (len(above) == 3 and above[:2] == ("composition", "axes")):
        return RESOLUTIONS
    return ("every", "points_per_decade") if above == ("cube",) else ()


def _pairs(node: yaml.Node, above: _Keys) -> _Pairs:
    """The keys and values of a mapping, with YAML's merges and the config's short forms written out."""
    if isinstance(node, yaml.MappingNode):
        pairs = [(key, value) for key, value in node.value if key.value != "<<"]
        for merged in (value for key, value in node.value if key.value == "<<"):
            for base in merged.value if isinstance(merged, yaml.SequenceNode) else [merged]:
                present = {_meaning(key.value) for key, _ in pairs}
                pairs += [(key, value) for key, value in _pairs(base, ()) if _meaning(key.value) not in present]
        return pairs
    if Entry(node, "", 0).is_empty:
        return []
    if above == ("physics",):
        return [(scalar_node("preset"), node)]
    if above[-1:] == ("tolerance",):
        return [(scalar_node(name), node) for name in Tolerances.DEFAULT_QUANTITIES]
    raise InputError(f"{'.'.join(above) or 'the config'} has no keys under it; set it as a whole")
