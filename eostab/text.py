"""Text and numbers as people and their programs write them. Configs and CSV files are both read through here."""

import codecs
import io
import math
import re
import unicodedata
from typing import IO, Any, TextIO

from eostab.errors import InputError

# What `open_text` puts in place of bytes that are not valid in the encoding.
UNDECODED = "\ufffd"

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_TEXT = {
    b"\x89HDF": "an HDF5 file, such as a table",
    b"PK\x03\x04": "a zip archive or a spreadsheet",
    b"\xd0\xcf\x11\xe0": "a spreadsheet",
    b"\x1f\x8b": "compressed with gzip",
}
_HEAD_BYTES = 64


class _Replayed(io.RawIOBase):
    """A stream with the bytes already taken from it put back. Closing it leaves the stream open."""

    def __init__(self, head: bytes, rest: IO[bytes]) -> None:
        self._head = head
        self._read = getattr(rest, "read1", rest.read)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._head[: len(buffer)] or self._read(len(buffer))
        self._head = self._head[len(data) :]
        buffer[: len(data)] = data
        return len(data)


def peek(stream: IO[bytes], count: int) -> tuple[bytes, IO[bytes]]:
    """The first `count` bytes of a stream, which may be a pipe, and a stream that still begins with them."""
    head = stream.read(count)
    return head, io.BufferedReader(_Replayed(head, stream))


def _detect_encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for signature, kind in _NOT_TEXT.items():
        if head.startswith(signature):
            raise InputError(f"the file is not text: it is {kind}")
    if head.count(0) * 8 <= len(head):
        return "utf-8"
    # With no mark, a wide encoding shows in which bytes of its mostly ASCII characters are zero.
    if not any(head[3::4]) and all(byte <= 1 for byte in head[2::4]) and any(head[::4]):
        return "utf-32-le"
    if not any(head[::4]) and all(byte <= 1 for byte in head[1::4]) and any(head[3::4]):
        return "utf-32-be"
    even, odd = head[::2].count(0), head[1::2].count(0)
    if min(even, odd) * 4 >= max(even, odd):
        raise InputError("the file is not text: it holds zero bytes")
    return "utf-16-le" if odd > even else "utf-16-be"


def open_text(stream: IO[bytes], encoding: str | None = None) -> TextIO:
    """Decode a binary stream as it is read, with no byte-order mark and with every line ending as a line feed.

    UTF-8, UTF-16 and UTF-32 are recognised, with or without a mark. A legacy code page cannot be, so unless
    `encoding` names it, its letters beyond ASCII become `UNDECODED`. That is harmless in a comment; pass any text
    that is put to use through `require_decoded`.
    """
    head, stream = peek(stream, _HEAD_BYTES)
    if encoding is None or any(head.startswith(mark) for mark, _ in _MARKS):
        encoding = _detect_encoding(head)
    try:
        return io.TextIOWrapper(stream, encoding, errors="replace")
    except LookupError:
        raise InputError(f"there is no text encoding {encoding!r}; Western Windows uses 'cp1252'") from None


def require_decoded(text: str) -> str:
    """`text`, or an InputError if `open_text` could not decode all of it."""
    if UNDECODED in text:
        raise InputError(f"{text!r:.60} has letters in an unknown encoding; save the file as UTF-8")
    return text


_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u2060\u00ad"))
_DASHES = dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\u2014"), "-")
_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")


def plain_text(text: str) -> str:
    """`text` trimmed, with invisible characters dropped and wide letters, odd spaces and dashes made plain."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFKC", text.translate(_INVISIBLE)).translate(_DASHES).strip()


_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: object) -> str:
    """Text from a user's file, with the characters that would steer a terminal spelled out."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), str(text))


_NUMBER = re.compile(
    r"""(?P<mantissa> [+-]? (?: \d+ (?:\.\d*)? | \.\d+ ) )
        (?: [edq] (?P<letter>[+-]?\d+)
          | (?P<bare>[+-][1-3]\d\d)  # Fortran drops the E of 1.0E+100
          | \ ?[x×*·⋅]\ ?10 (?:\^|\*\*) (?P<power>[+-]?\d+)
          | \ ?(?P<percent>%) )?""",
    re.VERBOSE | re.ASCII,
)
_POWER_OF_TEN = re.compile(r"10(?:\^|\*\*)([+-]?\d{1,3}(?:\.\d+)?)", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ _'’,.])\d{3}(?:\1\d{3})*(?!\d)", re.ASCII)


def parse_number(text: str, decimal: str | None = None) -> float:
    """The finite number that `text` spells: `1e6`, Fortran's `1d6`, `2.5×10^6`, `10**6.5`, `1 000 000`, `−3`, `50%`.

    `decimal` is the decimal mark, "." or ",", where the caller knows it; the other may then group thousands.
    Left out, the mark is a point and a comma is refused, since `1,000` could be one or a thousand.
    """
    # Superscripts go first: made plain, 10⁶ would be 106.
    spelled = plain_text(_SUPERSCRIPTS.sub(r"^\g<0>", text)).lower()
    if (groups := _GROUPED.match(spelled)) and groups[1] not in (decimal or ".,"):
        spelled = groups[0].replace(groups[1], "") + spelled[groups.end() :]
    if decimal == ",":
        if "." in spelled:
            raise InputError(f"{text!r:.40} has a point, but the decimal mark here is a comma")
        spelled = spelled.replace(",", ".")

    if (match := _NUMBER.fullmatch(spelled)) and ("." in match["mantissa"] or not match["bare"]):
        exponent = -2 if match["percent"] else match["letter"] or match["bare"] or match["power"]
        value = float(f"{match['mantissa']}e{exponent or 0}")
    elif match := _POWER_OF_TEN.fullmatch(spelled):
        power = float(match[1])
        value = float(f"1e{power:.0f}") if power.is_integer() or power > 308 else 10**power
    else:
        hint = "; write a decimal point, and no commas" if "," in spelled and decimal != "," else ""
        raise InputError(f"{text!r:.40} is not a number{hint}")
    if not math.isfinite(value):
        raise InputError(f"{text!r:.40} is too large a number")
    return value


def size_text(count: float) -> str:
    """`61.2 MB` for a number of bytes."""
    for unit in ("B", "kB", "MB", "GB"):
        if count < 999.5:
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:.3g} TB"
