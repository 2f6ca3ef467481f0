"""What the user can say about the inputs, and the notes and advice that go back to the user."""

import re
import shlex
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from eostab.composition.nuclides import parse_species
from eostab.errors import InputError, one_of
from eostab.text.characters import printable

# Reaction networks keep each species above a floor, such as 1e-10. Leaving out this much of one moves the pressure
# by about as much, which is below the error of any table.
TRACE = 1e-8
# A comma inside brackets belongs to a name or its units.
_BETWEEN_NAMES = re.compile(r",(?![^\[(]*[\])])")
_OPTION = re.compile(
    r"(?:-x|--(given|keep|ignore|columns|rename|decimal|encoding|balance|trace|trust)) "
    r"""("[^"]*"|'[^']*'|[^\s"']*\w)"""
)


@dataclass
class Choices:
    """Each field is the option of `eostab query` that has its name."""

    given: Sequence[str] = ()
    keep: Sequence[str] = ()
    ignore: Sequence[str] = ()
    columns: Sequence[str] = ()
    rename: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    balance: str | None = None
    normalize: bool = False
    trace: float = TRACE
    trust: str | None = None

    def __post_init__(self) -> None:
        for name in ("given", "keep", "ignore", "columns"):
            setattr(self, name, split_names(getattr(self, name)))
        if not isinstance(self.rename, Mapping) or not all(isinstance(name, str) for name in self.rename.values()):
            raise InputError(f"rename must map old names to new, as in {{'ash': 'mg24'}}, not {self.rename!r:.60}")
        self.decimal = self.decimal and one_of("decimal", self.decimal, ("point", "comma"))
        self.trust = self.trust and one_of("trust", self.trust, ("species", "ye", "option"))
        self.balance = self.balance and parse_species(self.balance).name
        if not isinstance(self.trace, float | int) or not 0 <= self.trace < 1:
            raise InputError(f"the trace is a mass fraction, at least 0 and below 1, not {self.trace!r:.60}")


def split_names(names: str | Sequence[str]) -> list[str]:
    """The names in one text or in several, each of which may hold more than one between commas."""
    lists = [names] if isinstance(names, str) else names or ()
    return [name.strip() for text in lists for name in _BETWEEN_NAMES.split(str(text)) if name.strip()]


def parse_renames(texts: Sequence[str]) -> dict[str, str]:
    """New names by old, from options such as `ash=mg24,col3=T`."""
    renames: dict[str, str] = {}
    for item in split_names(texts):
        old, _, new = (part.strip() for part in item.rpartition("="))
        if not old or not new:
            raise InputError(f"--rename takes OLD=NEW, as in ash=mg24, not {item!r:.60}")
        if renames.setdefault(old, new) != new:
            raise InputError(f"--rename gives {old!r:.60} two names")
    return renames


class Notes(dict[str, str]):
    """What was assumed, by topic. A topic is noted once, however many rows it concerns."""

    def __init__(self, tell: Callable[[str], object] = warnings.warn) -> None:
        self._tell = tell

    def add(self, text: str, topic: str = "") -> None:
        if (topic or text) not in self:
            self[topic or text] = text
            self._tell(text)


def listed(names: Collection[str]) -> str:
    """The first few names, for a message."""
    shown = ", ".join(printable(name[:120]) for name in islice(names, 8))
    return shown + (f" and {len(names) - 8} more" if len(names) > 8 else "")


def option(name: str, *items: str) -> str:
    """An option for a message to advise, quoted so that it can be pasted into a shell."""
    value = printable(",".join(_BETWEEN_NAMES.sub("", item) for item in items)[:400])
    if not re.fullmatch(r"[\w.,=+/:-]*\w", value):
        value = shlex.quote(value) if re.search(r'["$`\\!]', value) else f'"{value}"'
    return f"--{name} {value}"


def in_python_terms(message: str) -> str:
    """A message that advises options of the commands, with keyword arguments in their place."""

    def keyword(match: re.Match[str]) -> str:
        name, value = match[1], match[2][1:-1] if match[2][0] in "\"'" else match[2]
        if name == "rename" and "=" in value:
            return f"rename={dict(item.rpartition('=')[::2] for item in split_names(value))}"
        return f"{name}={value if name == 'trace' else repr(value)}" if name else f"composition=dict({value})"

    return _OPTION.sub(keyword, message).replace("--normalize", "normalize=True").replace("'SPECIES'", "SPECIES")
