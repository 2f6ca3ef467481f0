"""The errors that eostab raises on purpose. The command line prints them without a traceback."""

from collections.abc import Collection, Iterable


class EostabError(Exception):
    """Base of every error that eostab raises on purpose.

    Examples
    --------
    >>> import eostab
    >>> try:
    ...     eostab.open_table("absent.nc")
    ... except eostab.EostabError as error:
    ...     print(type(error).__name__)
    TableError
    """


class InputError(EostabError, ValueError):
    """An argument that cannot be used: a bad species, composition, option or number.

    Examples
    --------
    >>> import eostab
    >>> try:
    ...     eostab.Model(lattice="hcp")
    ... except eostab.InputError as error:
    ...     print(error)
    lattice must be one of bcc, fcc, not 'hcp'
    """


class OutOfRangeError(InputError):
    """A point that the table does not cover, or a target that no state in it reaches.

    Examples
    --------
    >>> import eostab
    >>> try:
    ...     eostab.open_table("tables/white_dwarf.nc").evaluate([1e6, 1e12], 1e7, "c12")
    ... except eostab.OutOfRangeError as error:
    ...     print(error.index)
    (1,)
    """


class ConfigError(InputError):
    """A config that cannot be built.

    Examples
    --------
    >>> import eostab
    >>> try:
    ...     eostab.build_table({"composition": "c12"}, "carbon.nc")
    ... except eostab.ConfigError as error:
    ...     print(error)
    config: 'grid' is missing
    """


class TableError(EostabError, OSError):
    """A table file that cannot be read or written.

    Examples
    --------
    >>> import eostab
    >>> try:
    ...     eostab.open_table("absent.nc")
    ... except eostab.TableError as error:
    ...     print(error)
    absent.nc does not exist; `eostab build CONFIG` makes a table
    """


def did_you_mean(word: object, known: Iterable[str]) -> str:
    """The end of a message, naming the closest known word; empty if none is close."""
    from difflib import get_close_matches

    by_lower_case = {name.lower(): name for name in known}
    close = get_close_matches(str(word).lower(), by_lower_case, n=1)
    return f"; did you mean {by_lower_case[close[0]]!r}?" if close else ""


def one_of(name: str, value: object, known: Collection[str]) -> str:
    """The choice in `known` that `value` spells, in any letter case, or an InputError that lists them."""
    spelled = value.strip().lower() if isinstance(value, str) else None
    for choice in known:
        if choice.lower() == spelled:
            return choice
    raise InputError(f"{name} must be one of {', '.join(known)}, not {value!r:.60}{did_you_mean(value, known)}")
