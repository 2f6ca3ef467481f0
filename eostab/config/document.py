"""A YAML document as people type it. Every value knows its key and line, so that an error can name both."""

import io
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NoReturn

import yaml

from eostab.errors import ConfigError, InputError, did_you_mean
from eostab.text.characters import plain_text
from eostab.text.decoding import open_text, require_decoded
from eostab.text.numbers import parse_number

MAX_BYTES = 256 * 1024
MAX_DEPTH = 8
MAX_ALIASES = 50
MAX_VALUES = 20_000  # with aliases expanded

_STANDARD_TAGS = {"!", *(f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "bool", "map", "seq"))}
_SWITCHES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_ODD_SPACES = re.compile("[\t\u00a0\u2007\u202f\u3000]")
_INDENT = re.compile(r"^[ \t]+(?=[^\s#])", re.MULTILINE)


def plain_key(text: str) -> str:
    """A key without the differences that carry no meaning: letter case, and hyphens or spaces for underscores."""
    return re.sub(r"[-\s]+", "_", text.lower())


def line_of(node: yaml.Node) -> int:
    return node.start_mark.line + 1 if node.start_mark else 0


@dataclass(frozen=True)
class Entry:
    """One value of the document. Scalars stay text until asked for, so YAML's guesses (`no`, `010`) play no part."""

    node: yaml.Node
    source: str
    line: int  # 0 for a value that was not read from the file
    key: str = ""  # the path from the top, as in grid.log_T.min

    def fail(self, problem: str) -> NoReturn:
        place = f"{self.source}, line {self.line}" if self.line else self.source
        raise ConfigError(f"{place}: {f'{self.key}: ' if self.key else ''}{problem}")

    def fail_as_repeat(self, name: str, first: "Entry") -> NoReturn:
        self.fail(f"{name} is repeated" + (f"; it first appears on line {first.line}" if first.line else ""))

    @contextmanager
    def located(self) -> Iterator[None]:
        """Give this entry's place to an InputError that is raised inside."""
        try:
            yield
        except ConfigError:
            raise
        except InputError as error:
            self.fail(str(error))

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.node, yaml.MappingNode)

    @property
    def is_list(self) -> bool:
        return isinstance(self.node, yaml.SequenceNode)

    @property
    def is_empty(self) -> bool:
        return isinstance(self.node, yaml.ScalarNode) and self.node.value.strip().lower() in ("", "~", "null")

    def raw_text(self) -> str:
        if self.is_empty:
            self.fail("the value is missing")
        if self.is_mapping or self.is_list:
            self.fail(f"expected one value, not a {'mapping' if self.is_mapping else 'list'}")
        with self.located():
            return require_decoded(self.node.value).strip()

    def text(self) -> str:
        return plain_text(self.raw_text())

    def number(self) -> float:
        with self.located():
            return parse_number(self.raw_text()) + 0.0  # the sum turns −0 into 0

    def whole_number(self) -> int:
        if not (value := self.number()).is_integer():
            self.fail(f"expected a whole number, not {value:g}")
        return int(value)

    def switch(self) -> bool:
        if (word := self.text().lower()) not in _SWITCHES:
            self.fail(f"expected true or false, not {word!r:.40}{did_you_mean(word, ('true', 'false'))}")
        return _SWITCHES[word]

    def choice(self, known: Collection[str]) -> str:
        if (word := self.text().lower()) not in known:
            self.fail(f"expected one of {', '.join(known)}, not {word!r:.40}{did_you_mean(word, known)}")
        return word

    def items(self) -> list["Entry"]:
        return [Entry(node, self.source, line_of(node), self.key) for node in self.node.value]

    def names(self) -> list[tuple[str, "Entry"]]:
        """Each name in a list, with its place. Names in one piece of text may be separated by commas or spaces."""
        if self.is_mapping:
            self.fail("expected a list of names, not 'key: value' pairs")
        places = self.items() if self.is_list else [self]
        return [(name, place) for place in places for name in re.findall(r"[^\s,;]+", place.text())]

    def mapping(self, name_of: Callable[[str], str]) -> dict[str, "Entry"]:
        """The entries of a mapping. `name_of` gives the proper spelling of a key, or raises InputError."""
        if self.is_empty:
            return {}
        if not self.is_mapping:
            found = "a list" if self.is_list else f"{self.node.value!r:.60}"
            self.fail(f"expected 'key: value' pairs, not {found}")
        own: dict[str, Entry] = {}
        merged: dict[str, Entry] = {}
        for key_node, node in self.node.value:
            key = Entry(key_node, self.source, line_of(key_node), self.key)
            if key_node.value == "<<":
                value = Entry(node, self.source, key.line, self.key)
                for base in value.items() if value.is_list else [value]:
                    merged = base.mapping(name_of) | merged
                continue
            spelled = key.text()
            if re.search("[:=]", spelled):
                key.fail(f"cannot read {spelled!r:.40}: a key is followed by a colon and a space")
            if re.fullmatch("01[4-8]", spelled):
                key.fail(f"stray {spelled!r}: did you mean 'o{spelled[1:]}', with the letter o?")
            if spelled.isdigit():
                key.fail(f"stray {spelled!r:.40}: write numbers with a decimal point, and no commas")
            with key.located():
                name = name_of(spelled)
            if name in own:
                key.fail_as_repeat(repr(name), own[name])
            own[name] = Entry(node, self.source, key.line, f"{self.key}.{name}".lstrip("."))
        return merged | own

    def fields(
        self, known: Collection[str], required: Collection[str] = (), hints: dict[str, str] | None = None
    ) -> dict[str, "Entry"]:
        """A mapping with fixed keys. `hints` gives the likely meaning of keys that are wrong here."""
        names = {plain_key(name): name for name in known}

        def name_of(spelled: str) -> str:
            key = plain_key(spelled)
            if key in names:
                return names[key]
            hint = f"; {hints[key]}" if hints and key in hints else did_you_mean(key, known)
            raise InputError(f"unknown key {spelled!r:.40}{hint or '; the keys here are ' + ', '.join(known)}")

        found = self.mapping(name_of)
        for name in required:
            if name not in found:
                self.fail(f"{name!r} is missing")
        return found


class _BoundedLoader(yaml.BaseLoader):
    """Refuses a document that is past the limits while it is read, before anything is expanded."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth = self._aliases = self._values = 0
        self._sizes: dict[int, int] = {}

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()

        def require(condition: bool, problem: str) -> None:
            if not condition:
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=event.start_mark)

        tag = getattr(event, "tag", None)
        require(tag is None or tag in _STANDARD_TAGS, f"the YAML tag {tag!r:.60} has no meaning in a config")
        require(self._depth < MAX_DEPTH, f"nested more deeply than the limit of {MAX_DEPTH} levels")
        before = self._values
        self._depth += 1
        node = super().compose_node(parent, index)
        self._depth -= 1
        if isinstance(event, yaml.AliasEvent):
            self._aliases += 1
            require(self._aliases <= MAX_ALIASES, f"more than the limit of {MAX_ALIASES} YAML aliases")
            require(id(node) in self._sizes, "an alias refers to the value that holds it")
            self._values += self._sizes[id(node)]
        else:
            self._values += 1
            self._sizes[id(node)] = self._values - before
        require(self._values <= MAX_VALUES, f"more than the limit of {MAX_VALUES} values, with aliases expanded")
        return node


def _with_plain_spaces(text: str, source: str) -> str:
    """YAML takes only spaces between its parts. Tabs can stand in for them unless the indentation mixes the two."""
    indents = list(_INDENT.finditer(text))
    tabbed = next((indent for indent in indents if "\t" in indent[0]), None)
    if tabbed and any(" " in indent[0] for indent in indents):
        line = text.count("\n", 0, tabbed.start()) + 1
        raise ConfigError(f"{source}, line {line}: the indentation mixes tabs and spaces; use spaces only")
    return _ODD_SPACES.sub(" ", text)


def read_document(content: bytes | str, source: str) -> Entry:
    """The top of the document. `source` names it in messages."""
    if len(content) > MAX_BYTES and not (isinstance(content, bytes) and content.startswith(b"\x89HDF")):
        raise ConfigError(f"{source}: larger than the limit of {MAX_BYTES // 1024} KiB for a config")
    try:
        text = content if isinstance(content, str) else open_text(io.BytesIO(content)).read()
    except InputError as error:
        raise ConfigError(f"{source}: {error}") from None
    # Ctrl-Z ends a file for old DOS tools.
    text = _with_plain_spaces(text.rstrip("\x1a"), source)
    try:
        node = _BoundedLoader(text).get_single_node()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        began = f" ({error.context} on line {error.context_mark.line + 1})" if error.context_mark else ""
        raise ConfigError(f"{source}, line {line}: cannot read the YAML: {error.problem}{began}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise ConfigError(f"{source}, line {line}: control character U+{error.character:04X} in the text") from None
    if node is None:
        raise ConfigError(f"{source}: the config is empty; `eostab init white_dwarf` writes one to start from")
    return Entry(node, source, line_of(node))
