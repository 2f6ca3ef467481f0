"""Turns the bytes of a file or pipe into text, whatever its encoding."""

import codecs
import io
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
