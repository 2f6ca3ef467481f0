"""The errors that eostab raises on purpose. The command line prints them without a traceback."""

from collections.abc import Iterable


class EostabError(Exception):
    """Base of every error that eostab raises on purpose."""


class InputError(EostabError, ValueError):
    """An argument that cannot be used: a bad species, composition, option or number."""


class OutOfRangeError(InputError):
    """A point that the table does not cover, or a target that no state in it reaches."""


class ConfigError(InputError):
    """A config that cannot be built."""


class TableError(EostabError, OSError):
    """A table file that cannot be read or written."""


def did_you_mean(word: object, known: Iterable[str]) -> str:
    """The end of a message, naming the closest known word; empty if none is close."""
    from difflib import get_close_matches

    by_lower_case = {name.lower(): name for name in known}
    close = get_close_matches(str(word).lower(), by_lower_case, n=1)
    return f"; did you mean {by_lower_case[close[0]]!r}?" if close else ""
