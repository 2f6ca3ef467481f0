"""Looks in a file's comments and title for what would change the meaning of its numbers: units, or another header."""

import re
import warnings
from collections.abc import Collection, Mapping, Sequence

from eostab.definitions.quantities import QUANTITIES
from eostab.errors import InputError
from eostab.inputs.units import are_cgs, factor_to_cgs, needed_as
from eostab.profiles import column_names as names
from eostab.profiles.column_names import COMPOSITION, MEANS, STATE_VARIABLES, Column
from eostab.profiles.layouts.delimited import readings
from eostab.profiles.layouts.sheet import Comment, Row
from eostab.text.characters import plain_text, printable
from eostab.text.numbers import parse_number

_ENERGY = r"(?:[kMG]?J|[kMG]?eV|k?cal|Ry|Ha)"
# The units other than cgs in which people give each quantity. Letter case matters: MK is not mk, nor SI Si.
_FOREIGN_SPELLINGS = {
    "rho": r"SI|MKS|(?:[kK][gG]|g|lb|mol|amu|M_?sun) ?[/ *.·] ?\(?(?:[dkf]?m|M|ft|pc|R_?sun)(?:\^|\*\*)?[{(]?-?3[})]?"
    r"|k?g/[lL]|kg/cm\^?3|kgm-3",
    "T": r"[kMG]K|[kKM]?eV|kev|°[CF]|deg ?[CF]|[cC]elsius|[fF]ahrenheit",
    "pressure": r"SI|MKS|[hkMGT]?Pa|[mkMG]?bar|atm|psi|[NJ]/m\^?[23]",
    "energy": rf"SI|MKS|{_ENERGY}(?: ?/ ?\w+| k?g\^?-1)|erg/(?:cm\^?3|mol)",
    "entropy": rf"SI|MKS|(?:{_ENERGY}|k_?[bB]) ?/ ?\(?\w+(?:[/ ]K\b\)?)?|k?J k?g\^?-1 K\^?-1",
}
_FOREIGN_SPELLINGS["enthalpy"] = _FOREIGN_SPELLINGS["energy"]
_FOREIGN = {name: re.compile(rf"(?<![\w/])(?:{units})(?!\w)") for name, units in _FOREIGN_SPELLINGS.items()}
_PROSE = {"in", "is", "are", "and", "at", "of", "vs", "vs.", "versus", "then", "to", "all", "unit", "units"}
# "in units of 1e3 g/cm^3", "in 10^9 K", "/ 1e6" or "[1e6 K]", after a quantity's name.
_POWER_OF_TEN = r"(?:1(?:\.0*)?[eEdD][-+]?0*[1-9]\d?|10 ?(?:\^|\*\*) ?[{(]?[-+]?\d+[})]?|1000+\b|10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
_SCALED = re.compile(
    rf"(?:\bunits?(?: of|:| ?=)|\b(?:scaled|divided|multiplied|normali[sz]ed) (?:by|to)) ?(?P<named>[^,;\])]{{1,40}})"
    rf"|(?:\bin |[/\[(] ?(?:[x×*] ?)?)(?P<number>(?:{_POWER_OF_TEN}|(?:thousand|million|billion)s)[^,;\])]{{0,40}})"
    r"|\b(?P<system>(?:code|solar|geometri[csz]\w*|natural|atomic) units)",
    re.IGNORECASE,
)
# "rho: 10^6 g/cc" may give a scale, or one value such as that at the centre.
_SCALE_OR_VALUE = re.compile(rf"\b(\w+): ?({_POWER_OF_TEN} ?[^,;\s]*)")
# A comment longer than this for each column is no row of names or units.
_WIDEST_CELL = 80
# Comments are searched whole for units until this many characters, far more than real files have.
_MOST_EXAMINED = 1 << 20
_LINKING_WORDS = _PROSE | {"given", "measured", "expressed", "column", "columns", "values", "quantities", "here"}
_BRACKETED = re.compile(r"\[.*\]|\(.*\)")
_WORD = re.compile(r"[^\s,;:=|#!%\[\]()]+")


def _is_number(cell: str) -> bool:
    try:
        parse_number(cell.replace(",", "."))
    except InputError:
        return False
    return True


def _shows_units(name: str, cell: str, commented: bool) -> bool:
    if are_cgs(name, cell):
        # Words that suit any column, such as cgs or fraction, are common in a comment's prose.
        return any(map(str.isalpha, cell)) and not (commented and are_cgs(COMPOSITION, cell))
    return name in _FOREIGN and bool(_FOREIGN[name].search(cell))


def _is_subject(column: Column, words: list[str]) -> bool:
    """Whether the names with which a clause ends include the column's, as both do in `rho and T are given in`."""
    for word in reversed(words):
        meaning = names.interpret(re.sub("ies$", "y", word)) or names.interpret(word.removesuffix("s"))
        if meaning is None:
            return False
        # In a sentence, t is a time unless it heads the column.
        if meaning.name == column.name and (word not in ("t", "d") or word == column.heading):
            return True
    return False


def _factor(name: str, units: str) -> float | None:
    try:
        return factor_to_cgs(name, units, "")
    except InputError:
        return None


def _can_convert(name: str, units: str) -> bool:
    """Whether `units` are those of this quantity, and not only a scale."""
    return bool(_factor(name, units)) and any(map(str.isalpha, re.sub(r"\d[eEdD]", "", units)))


def _refuse(column: Column, units: str, owner: str) -> None:
    read_as = f"its heading says {column.units!r}" if column.units else needed_as(column.name)
    raise InputError(
        f"{owner} has the units {units!r:.60}, but {read_as}; convert it first, or state its units, "
        f'as in --rename "{column.heading}={column.heading} [{printable(units.strip("[]()")):.40}]"'
    )


class CommentChecks:
    """The checks for one file. `columns` are those in use, by their place in `header`.

    Nothing is asked of the units of the quantities in `settled`.
    """

    def __init__(
        self, header: Sequence[str], header_line: int, columns: Mapping[int, Column], settled: Collection[str]
    ) -> None:
        self._settled = settled
        self._header, self._header_line, self._columns = header, header_line, columns
        # A sentence may well repeat other units that a heading states.
        in_cgs = [column.name for column in columns.values() if are_cgs(column.name, column.units)]
        self._state = [name for name in in_cgs if name in STATE_VARIABLES and name not in settled]
        self._examined = 0
        self._mentioned: set[str] = set()
        self._first_doubtful: Comment | None = None
        self._doubtful_count = 0

    def holds_units(self, row: Row, commented: bool = False) -> bool:
        """Whether a row gives units in place of numbers. Any but cgs are an error."""
        cells = {column: plain_text(row.cells[index]) for index, column in self._columns.items()}
        if any(_is_number(cell) for column, cell in cells.items() if column.name in STATE_VARIABLES):
            return False
        if not all(map(_BRACKETED.fullmatch, cells.values())) and not any(
            _shows_units(column.name, cell, commented) for column, cell in cells.items()
        ):
            return False
        for column, cell in cells.items():
            units = names.without_logarithm(cell.strip("[]")) if column.logarithm else cell
            self._require_read_as(column, units, f"line {row.line}: column {column.heading!r}")
        return True

    def examine(self, comment: Comment) -> None:
        if comment.fits_as_row and 0 not in self._columns:
            self._first_doubtful = self._first_doubtful or comment
            self._doubtful_count += 1
        # Most of a long file's comments are rows that were taken out.
        if not re.search(r"[^\W\d_eEdD]|[eEdD](?![-+]?\d)", comment.text):
            return
        could_line_up = len(comment.text) <= _WIDEST_CELL * (len(self._header) + 1)
        for cells in readings(comment.text, len(self._header)) if could_line_up else ():
            if _PROSE.isdisjoint(_WORD.findall(" ".join(cells).lower())):
                if self._is_header(cells):
                    self._compare_header(comment, cells)
                else:
                    self.holds_units(Row(comment.line, cells), commented=True)
        self._examined += len(comment.text)
        # Past the limit, the start of each comment is still read.
        comment = (
            comment if self._examined < _MOST_EXAMINED else comment._replace(text=comment.text[: 4 * _WIDEST_CELL])
        )
        self._look_for_scales(comment)
        self._warn_of_possible_scales(comment)
        self._look_for_units(comment)

    def warn_of_doubtful_rows(self) -> None:
        if first := self._first_doubtful:
            others = f" (and {self._doubtful_count - 1} more like it)" if self._doubtful_count > 1 else ""
            warnings.warn(
                f"line {first.line}{others} was left out as a comment, but could be a row: {first.text!r:.60}; "
                "to keep it, put its first cell in double quotes; to mark it as a comment, put a space after the mark",
                stacklevel=2,
            )

    def _require_read_as(self, column: Column, units: str, owner: str) -> None:
        """Units that are not beside the column's name are never applied, so they must be those in which it is read."""
        if column.name in (*MEANS, *self._settled) or not units.strip("-[]() "):
            return
        if _factor(column.name, units) != _factor(column.name, column.units):
            _refuse(column, units, owner)

    def _is_header(self, cells: list[str]) -> bool:
        known = sum(bool(names.interpret(cell)) or cell in self._header for cell in cells if cell)
        return known >= min(2, len(cells)) and not any(map(_is_number, cells))

    def _compare_header(self, comment: Comment, cells: list[str]) -> None:
        if comment.line < self._header_line:
            return
        for index, (cell, heading) in enumerate(zip(cells, self._header, strict=False)):
            new, old = names.interpret(cell), names.interpret(heading)
            # Time and temperature differ only by their letter case.
            moved = cell != heading and cell in self._header
            if moved or (new and (old is None or new[1:3] != old[1:3]) and self._matters(index, new)):
                raise InputError(
                    f"line {comment.line}: {comment.text!r:.60} names other columns than the header on line "
                    f"{self._header_line}; give each part a file of its own, or remove the comment"
                )
            if new and index in self._columns:
                self._require_read_as(self._columns[index], new.units, f"line {comment.line}: column {cell!r}")

    def _matters(self, index: int, new: Column) -> bool:
        """Over a column that is not used, `s` or `K` is more likely a unit than entropy or potassium."""
        return index in self._columns or any(new.name == column.name for column in self._columns.values())

    def _look_for_scales(self, comment: Comment) -> None:
        """A quantity's name, and then a scale, as in `rho in units of 1e3 g/cm^3`."""
        for match in _SCALED.finditer(comment.text):
            units = (match["named"] or match["number"] or match["system"]).strip(" .")
            clause = re.split("[;.] ", comment.text[max(match.start() - _WIDEST_CELL, 0) : match.start()])[-1]
            # The units may be followed by more of the sentence.
            spellings = [" ".join(units.split()[:count]) for count in (3, 2, 1)]
            if any(are_cgs(name, spelling) for spelling in spellings for name in self._state):
                continue
            columns = [column for column in self._columns.values() if column.name in self._state]
            words = [word for word in _WORD.findall(clause) if word.lower() not in _LINKING_WORDS]
            if words:
                columns = [column for column in columns if _is_subject(column, words)]
            elif not match["system"] or "solar" in units.lower():
                columns = [one for one in columns if any(_can_convert(one.name, spelling) for spelling in spellings)]
            if columns:
                _refuse(columns[0], units, f"line {comment.line}: {columns[0].name}")

    def _warn_of_possible_scales(self, comment: Comment) -> None:
        for heading, scale in _SCALE_OR_VALUE.findall(comment.text) if ":" in comment.text else ():
            for column in self._columns.values():
                if column.heading == heading and column.name in self._state and not column.logarithm:
                    self._warn_once(comment, column.name, printable(scale[:40]))

    def _warn_once(self, comment: Comment, name: str, units: str) -> None:
        if name not in self._mentioned:
            self._mentioned.add(name)
            warnings.warn(
                f"line {comment.line} mentions {units}, but {name} is read in {QUANTITIES[name].units}", stacklevel=2
            )

    def _look_for_units(self, comment: Comment) -> None:
        """Units that do not line up with the columns. In a sentence they may be about something else."""
        rest = text = plain_text(comment.text)
        found = {name: match[0] for name in self._state if (match := _FOREIGN[name].search(text))}
        for name in found:
            rest = _FOREIGN[name].sub(" ", rest)
        for name, units in found.items():
            if all(map(self._belongs_with_units, _WORD.findall(rest))):
                column = next(column for column in self._columns.values() if column.name == name)
                self._require_read_as(column, units, f"line {comment.line}: {name}")
            self._warn_once(comment, name, units)

    def _belongs_with_units(self, word: str) -> bool:
        if _is_number(word):
            return False
        return (
            word.lower() in _LINKING_WORDS or bool(names.interpret(word)) or any(are_cgs(n, word) for n in self._state)
        )
