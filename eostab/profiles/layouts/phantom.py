"""Phantom's stellar profiles, whose names stand in square brackets or, in newer files, in columns of fixed width."""

import re

from eostab.profiles.layouts import kepler
from eostab.profiles.layouts.sheet import Layout, Sheet
from eostab.profiles.layouts.text import Text
from eostab.profiles.names import interpret

PHANTOM = Layout("Phantom profile", stellar=True)

_ALIASES = {"Mass": "mass", "Radius": "radius"}
_BRACKETED_NAME = re.compile(r"\[\s*(?:\d+\s)?([^\[\]]*)\]")
_BRACKETED = re.compile(r"\s*+#?(?:\s*\[[^\[\]]*\]){3,}\s*$")
_FIXED_WIDTH = re.compile(r"\s*Mass\s+Pressure\s+Temperature\s+Radius\s+Density\s+Eint\s")


def _names(line: str) -> list[str]:
    """The names in a header; none for another line, such as one of units in brackets."""
    if _FIXED_WIDTH.match(line):
        return re.findall(r"Sound speed|\S+", line)
    names = [name.strip() for name in _BRACKETED_NAME.findall(line)] if _BRACKETED.match(line) else []
    return names if any(interpret(name).name == "rho" for name in names) else []


def read(text: Text) -> Sheet | None:
    if not (start := text.find(_names)):
        return None
    header = _names(text.head[start - 1])
    # Phantom also writes profiles for KEPLER, under KEPLER's names.
    aliases = _ALIASES | kepler.ALIASES
    return Sheet(PHANTOM, header, start, text.rows(start, len(header)), aliases=aliases, units=kepler.UNITS)
