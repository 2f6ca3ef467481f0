"""Characters that a reader cannot see or tell apart."""

import re
import unicodedata

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u2060\u00ad"))
_DASHES = dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\u2014"), "-")


def plain_text(text: str) -> str:
    """`text` trimmed, with invisible characters dropped and wide letters, odd spaces and dashes made plain."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFKC", text.translate(_INVISIBLE)).translate(_DASHES).strip()


_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: object) -> str:
    """Text from a user's file, with the characters that would steer a terminal spelled out."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), str(text))


def squeezed(text: str) -> str:
    """In lower case, without spaces or the marks that only group and join."""
    return re.sub(r"[\s_^*·.(){}\[\]]", "", plain_text(text).lower())
