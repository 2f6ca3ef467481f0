"""What the user can say about a file's columns, and the notes that tell the user what was assumed."""

import math
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from eostab.composition.nuclides import parse_species
from eostab.errors import InputError, one_of

# Reaction networks keep each species above a floor, such as 1e-10. Leaving out this much of one moves the pressure
# by about as much, which is below the error of any table.
TRACE = 1e-8
TRUSTED = ("species", "ye", "option")
# A comma inside brackets belongs to a name or its units.
_BETWEEN_NAMES = re.compile(r",(?![^\[(]*[\])])")
_KEYWORDS = (
    (r'--rename "(.+?)=(.+?)"', r"rename={'\1': '\2'}"),
    (r"--rename (.+?)=SPECIES", r"rename={'\1': SPECIES}"),
    (r"with --ignore (.+)$", r"with ignore=['\1']"),
    (r"--(trust|decimal|encoding) (\w+)", r"\1='\2'"),
    (r"--(columns|given) (\w+,\w+)", r"\1='\2'"),
    (r"-x (\w+=[\w.,=]*\d)", r"composition=dict(\1)"),
    (r"--normalize", "normalize=True"),
    (r"--(rename|ignore|given|balance|trace|columns)\b", r"`\1`"),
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
        self.given, self.keep, self.ignore, self.columns = map(
            split_names, (self.given, self.keep, self.ignore, self.columns)
        )
        if not isinstance(self.rename, Mapping) or not all(isinstance(name, str) for name in self.rename.values()):
            raise InputError(f"rename must map old names to new, as in {{'ash': 'mg24'}}, not {self.rename!r:.60}")
        self.decimal = self.decimal and one_of("decimal", self.decimal, ("point", "comma"))
        self.trust = self.trust and one_of("trust", self.trust, TRUSTED)
        self.balance = self.balance and parse_species(self.balance).name
        if not isinstance(self.trace, float | int) or math.isnan(self.trace) or not 0 <= self.trace < 1:
            raise InputError(f"the trace is a mass fraction, at least 0 and below 1, not {self.trace!r:.60}")


def split_names(names: str | Sequence[str]) -> list[str]:
    """The names in one text or in several, each of which may hold more than one between commas."""
    lists = [names] if isinstance(names, str) else names or ()
    return [name.strip() for text in lists for name in _BETWEEN_NAMES.split(str(text)) if name.strip()]


def parse_renames(texts: Sequence[str]) -> dict[str, str]:
    """New names by old, from options such as `ash=mg24,col3=T`."""
    renames: dict[str, str] = {}
    for item in split_names(texts):
        old, _, new = (part.strip() for part in item.partition("="))
        if not old or not new:
            raise InputError(f"--rename takes OLD=NEW, as in ash=mg24, not {item!r:.60}")
        if renames.setdefault(old, new) != new:
            raise InputError(f"--rename gives {old!r:.60} two names")
    return renames


class Notes:
    """What was assumed. Each topic is noted once, however many rows it concerns; `warn` makes it a warning too."""

    def __init__(self, warn: bool = False) -> None:
        self._texts: dict[str, str] = {}
        self._warn = warn

    def add(self, text: str, topic: str = "") -> None:
        if text and (topic or text) not in self._texts:
            self._texts[topic or text] = text
            if self._warn:
                warnings.warn(text, stacklevel=2)

    @property
    def texts(self) -> list[str]:
        return list(self._texts.values())


def in_python_terms(message: str) -> str:
    """A message that names options of the commands, with the keyword arguments in their place."""
    for pattern, replacement in _KEYWORDS:
        message = re.sub(pattern, replacement, message)
    return message
