"""CSV and other delimited text, which is what a file is taken for if it has no other layout."""

from collections.abc import Callable, Sequence

from eostab.errors import InputError
from eostab.profiles.layouts.delimited import DelimitedText
from eostab.profiles.layouts.sheet import Conventions, Lines, Sheet

PLAIN = Conventions("plain text", by_program=False)


def read_table(lines: Lines, useful: Callable[[str], bool], names: Sequence[str] = ()) -> Sheet:
    """`useful` says whether a heading is one to look for. `names` are the user's, in place of any header."""
    text = DelimitedText(lines, useful, names)
    if not text.header:
        if not text.first_line:
            raise InputError("there is nothing to read; give rows below a header such as rho,T,c12,o16")
        raise InputError(
            f"no line names the columns (the first is {text.first_line!r:.60}); add a header such as rho,T,c12,o16, "
            "or name them in order, as in --columns rho,T"
        )
    return Sheet(PLAIN, text.header[: text.width], text.header_line, text, text.separator)
