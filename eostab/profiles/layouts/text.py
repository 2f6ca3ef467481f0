"""The lines of a file that may be compressed, and its rows where a program has written them between spaces."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import IO, Any

from eostab.errors import InputError
from eostab.lookup.choices import Notes
from eostab.profiles.layouts.sheet import Item
from eostab.text.decoding import open_text, peek

# These are far above real files; they keep memory bounded when the input is something else.
MAX_LINE_LENGTH = 1 << 17
_HEAD_LINES = 500
_LONGEST_HEADER = 30_000  # lines, where a header gives one or more to each column

_OPENERS: dict[bytes, Any] = {rb"\x1f\x8b": gzip.open, rb"BZh[1-9]": bz2.open, rb"\xfd7zXZ": lzma.open}
_COMMENT = re.compile(r"\s*(?:#|!|//|```)")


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
    opener = next((opener for signature, opener in _OPENERS.items() if re.match(signature, head)), None)
    return io.BufferedReader(_Unpacked(opener(stream))) if opener else stream


def is_filled(line: str) -> bool:
    return bool(line.strip()) and not _COMMENT.match(line)


def _shape(number: str) -> str:
    """`.000e+00` for `-12.345D-07`. It is the same for every number that a fixed format wrote."""
    return number.strip().lower().lstrip("+-0123456789").translate(str.maketrans("123456789-d", "000000000+e"))


class Text:
    """`head` has the first lines, to know the layout by. Iterating gives each line once, with its number from 1."""

    def __init__(self, stream: IO[bytes], encoding: str | None, notes: Notes) -> None:
        self.notes, self.by_program = notes, True
        self._rest = self._read(open_text(stream, encoding))
        self.head = list(islice(self._rest, _HEAD_LINES))
        self._lines = enumerate(chain(self.head, self._rest), start=1)
        self._above: deque[str] = deque(maxlen=20)  # the ends of the last rows, which show their format

    def _read(self, text: IO[str]) -> Iterator[str]:
        for number, line in enumerate(iter(lambda: text.readline(MAX_LINE_LENGTH), ""), start=1):
            if len(line) == MAX_LINE_LENGTH:
                raise InputError(f"line {number} is longer than {MAX_LINE_LENGTH} characters")
            # Fixed-width exports pad with NUL, old DOS files end in Ctrl-Z, and joined files have a mark inside.
            line = line.replace("\0", "").replace("\x1a", "").lstrip("\ufeff")
            # Text that is copied from a web page has no-break spaces.
            yield line if line.isascii() else re.sub(r"[^\S\t\n]", " ", line)

    def __iter__(self) -> Iterator[tuple[int, str]]:
        return self._lines

    def find(self, matches: Callable[[str], object]) -> int:
        """The number of the first line of the head that `matches`; 0 if none does."""
        return next((number for number, line in enumerate(self.head, start=1) if matches(line)), 0)

    def lines_from(self, start: int) -> Iterator[tuple[int, str]]:
        """The lines from number `start` on, for a header of any length. They join the head, and are not taken."""
        for number in range(start, _LONGEST_HEADER):
            self.head += islice(self._rest, max(number - len(self.head), 0))
            if number > len(self.head):
                return
            yield number, self.head[number - 1]

    def check_end(self, number: int, line: str, cells: list[str]) -> None:
        """Call it for each row. A file that stops in a number has no last line end, and that number is too short."""
        if line[-1].isspace():
            self._above.append(cells[-1].strip())
            return
        last = _shape(cells[-1])
        # A lone row shows the width of its exponents in the cell before the last.
        above = list(self._above) or (cells[-2:-1] if "e" in last else [])
        shape = _shape(above[-1]) if above and re.search(r"\d", cells[-1]) else ""
        if not (re.fullmatch(r"[.,]0+e?\+?0*", shape) and shape.startswith(last) and shape != last):
            return
        problem = f"line {number}: the file stops in a number, {cells[-1]!r:.40}, shorter than {above[-1]!r:.40}"
        # Only a fixed format pads numbers with zeros, or always gives them an exponent.
        is_fixed = {*map(_shape, above)} == {shape} and (shape[1:4] == "000" or "e" in last)
        if is_fixed and (self.by_program or "e" in shape or any(cell.endswith("0") for cell in above)):
            raise InputError(f"{problem}: it is cut short. If that is the whole number, end the line")
        if self.by_program or len(shape) > 6:
            self.notes.add(f"{problem}: it may be cut short")

    def leave_out(self, number: int) -> None:
        self.notes.add(f"line {number} and all below it are left out: they follow the last row")

    def rows(
        self,
        header_line: int,
        width: int,
        promised: int | None = None,
        wrapped: bool = False,
        split: Callable[[str], list[str]] = str.split,
        end: str | None = None,
    ) -> Iterator[Item]:
        """The comments, and the rows of `width` values below the header, up to any line that begins with `end`.

        The header may have `promised` a number of rows. Fortran breaks a long one over lines; `wrapped` joins them.
        """
        count, start, line, joined = 0, 0, "\n", False
        cells: list[str] = []
        for number, line in self:
            if line.lstrip().startswith("#"):
                yield number, line.strip()
            if number <= header_line or not is_filled(line):
                continue
            if end and line.lstrip().lower().startswith(end):
                break
            start, joined = start if cells else number, joined or bool(cells)
            cells += split(line.partition("#")[0])
            if len(cells) == width:
                self.check_end(number, line, cells)
                yield start, cells
                count, cells = count + 1, []
            elif len(cells) > width or not wrapped:
                break
        # The codes themselves read no further than the last row, and some of their files end in notes.
        is_note = count and promised is None and cells and cells[0][0].isalpha()
        if cells and (count == promised or (is_note and not any(len(split(more)) == width for _, more in self))):
            self.leave_out(start)
        elif cells:
            cut = "" if line.endswith("\n") else ": the file is cut short"
            raise InputError(f"line {start}: the header names {width} columns, but this row has {len(cells)}{cut}")
        elif promised is not None and count != promised:
            problem = f"the header promises {promised} rows, but there are {count}"
            if count < promised and not line.endswith("\n"):
                raise InputError(f"{problem}, and the last stops in mid-line: the file is cut short")
            if joined:
                raise InputError(f"{problem} of {width} values each, and not one to a line")
            self.notes.add(problem)
