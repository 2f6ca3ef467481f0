"""Unpacks a file that is compressed with gzip, bzip2 or xz, as it is read."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from typing import IO, Any

from eostab.errors import InputError
from eostab.text.decoding import peek

_OPENERS: dict[bytes, Any] = {rb"\x1f\x8b": gzip.open, rb"BZh[1-9]": bz2.open, rb"\xfd7zXZ": lzma.open}


class _Unpacked(io.RawIOBase):
    """Reports damage as an InputError. The three libraries have an error each."""

    def __init__(self, file: Any) -> None:
        self._file = file

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            return int(self._file.readinto(buffer))
        except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"the compressed file is damaged or cut short ({error})") from None


def decompressed(stream: IO[bytes]) -> IO[bytes]:
    """The contents of `stream`, whether or not it is compressed. Its first bytes tell, and not its name."""
    head, stream = peek(stream, 8)
    for signature, opener in _OPENERS.items():
        if re.match(signature, head):
            return io.BufferedReader(_Unpacked(opener(stream)))
    return stream
