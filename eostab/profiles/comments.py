"""What in a comment could change the meaning of a file's numbers: units, a scale, or another header.

Units in a comment are never applied, since it may be about something else. They must be those in which the column is
read, or the user must settle it.
"""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from eostab.definitions.quantities import QUANTITIES
from eostab.errors import InputError
from eostab.lookup.choices import option
from eostab.lookup.composer import MEANS
from eostab.lookup.quantities import STATE_VARIABLES
from eostab.profiles.header import Column, Header
from eostab.profiles.layouts.plain import NUMBER, readings
from eostab.profiles.layouts.trajectory import declared_units
from eostab.profiles.names import Meaning, interpret

# Enough for any sentence about units, and for a name with its units.
_LONGEST_SENTENCE, _WIDEST_CELL = 1000, 80
_WORD = re.compile(r"[^\s,;:=|#!%\[\]()/]+")
_LINKS = {"in", "is", "are", "and", "at", "all", "of", "vs", "to", "the", "then", "given", "expressed"}
_LINKS |= {"unit", "units", "scale", "column", "columns", "values", "quantities"}
# What may stand before units. After the first kind, a number or a value such as rho_c is enough.
_JOINT = re.compile(
    r"(?i)(\bunits? of|\b(?:scaled|divided|multiplied|normali[sz]ed) (?:by|to))|\bin\b|[\[(/:=]|(?<!\S)"
)
# Where units must have ended: at a stop, a closing bracket, or a number that is no power of ten.
_END = re.compile(r"[,;\]]|\. |\)(?!\S)|(?<=[a-zA-Z])\[| (?!1[0e]|1\.0)\d")
_POWER_OF_TEN = re.compile(r"[x×*]? ?(?:1(?:\.0*)?[eEdD][-+]?\d|10 ?(?:\^|\*\*|[⁻⁰-⁹¹²³])|1000+\b|thousand|[mb]illion)")
_REFERENCE = re.compile(r"(?:the |its )?(?:(?:central|solar|initial|critical|peak) \w+|(?:rho|ρ|[TP])(?:c|0|_\w+)\b)")
_UNCONVERTIBLE = re.compile(
    r"(?i)(?:code|solar|geometri[csz]\w*|natural|atomic) units|(?:°|deg(?:rees)? ?)(?:[CF]\b|cel|fah)\w*|celsius"
    r"|fahrenheit|\w+ ?/ ?\w+(?:\^|\*\*)?[23]\b|\w*(?:erg|eV|cal|J)/\w+"
)


class CommentChecks:
    """The checks for one file, whose `used` columns are those that matter."""

    def __init__(self, header: Header, used: list[Column]) -> None:
        self._header, self._used, self.rows_were_read = header, used, False
        # No comment overrules units that the user has stated.
        self._open = [one for one in used if one.name not in MEANS and not (one.renamed and interpret(one.label).units)]

    def examine(self, line: int, text: str) -> None:
        sheet, in_use = self._header.sheet, {column.name for column in self._used}
        # Most of a long file's comments are rows that were taken out.
        is_header = line == sheet.header_line and not self._header.choices.columns
        if is_header or not re.search(r"[^\W\d_eEdD]|[eEdD](?![-+]?\d)", text):
            return
        for cells in readings(text, len(sheet.header)) if len(text) <= _WIDEST_CELL * (len(sheet.header) + 1) else ():
            if "=" in cells or not _LINKS.isdisjoint(_WORD.findall(" ".join(cells).lower())):
                continue
            known = sum(bool(interpret(cell).name) or cell in sheet.header for cell in cells if cell)
            if in_use.isdisjoint(interpret(cell).name for cell in cells):
                self.holds_units(line, cells, commented=True)
            elif known >= min(2, len(cells)) and line > sheet.header_line and not any(map(NUMBER.fullmatch, cells)):
                self._compare_header(line, text, cells)
        declared = declared_units(text, [column.heading for column in self._open])
        stated = {column: declared[column.heading] for column in self._open if column.heading in declared}
        self._require(line, stated or dict(self._stated(line, text[:_LONGEST_SENTENCE].lstrip("#!%/ \t"))))

    def holds_units(self, line: int, cells: list[str], commented: bool = False) -> bool:
        """Whether a row gives units in place of numbers."""
        units = {column: cells[column.index].strip() for column in self._used}
        if any(NUMBER.fullmatch(cell) for column, cell in units.items() if column.name in STATE_VARIABLES):
            return False
        # Words that suit any column, such as cgs, are common in a comment's prose.
        telling = {column: cell for column, cell in units.items() if not (commented and Meaning(units=cell).factor)}
        real = (_are_units(column.meaning, cell) for column, cell in telling.items())
        if not any(real) and not all(re.fullmatch(r"\[.*\]|\(.*\)", cell) for cell in units.values()):
            return False
        self._require(line, {column: units[column] for column in self._open if units[column].strip("-[]() ")})
        return True

    def _compare_header(self, line: int, text: str, cells: list[str]) -> None:
        sheet, in_use = self._header.sheet, {column.name for column in self._used}
        for column, cell, new in zip(self._header, cells, map(interpret, cells), strict=True):
            # Over a column that is not used, `s` or `K` is more likely a unit than entropy or potassium.
            differs = (
                new.name and (column in self._used or new.name in in_use) and new[:2] != interpret(column.heading)[:2]
            )
            if differs or (cell != column.heading and cell in sheet.header):
                problem = f"line {line}: {text!r:.60} names other columns than the header on line {sheet.header_line}"
                raise InputError(f"{problem}; give each part a file of its own, or remove the comment")
            self._require(line, {column: new.units} if new.units and column in self._open else {})

    def _stated(self, line: int, text: str) -> Iterator[tuple[Column, str]]:
        """The columns to which a sentence gives units or a scale, as `rho and T are in SI` does."""
        # A sentence may well repeat other units that a heading states.
        columns = [column for column in self._open if column.name in STATE_VARIABLES and column.factor == 1]
        for joint in _JOINT.finditer(text):
            before = text[: joint.start()][-_WIDEST_CELL:].rpartition("; ")[2].rpartition(". ")[2]
            words = [word for word in _WORD.findall(before) if word.lower() not in _LINKS]
            words = words if joint[0][:1].isalpha() else words[-1:]
            for column in (one for one in columns if not words or any(_is_subject(one, [word]) for word in words)):
                after = _END.split(text[joint.end() :][:_WIDEST_CELL])[0].strip(" .")
                units = _leading_units(column.meaning, after, is_scale=bool(joint[1]))
                if not units or column.meaning.in_units(units).factor == 1:
                    continue
                # `T = 1e7 K` gives a value. `rho: 1e6 g/cc` may give a value or a scale.
                is_value = joint[0] in ("", ":", "=") and units[0].isdigit() and not re.search("(?i)unit|scale", before)
                is_real = _are_units(column.meaning, units) or re.fullmatch(r"(?!solar)\w+ units", units)
                # With no name before them and no prose after, units are those of every quantity that they suit.
                is_alone = is_real and all(map(_belongs_with_units, _WORD.findall(after[len(units) :])))
                if not is_value and (_is_subject(column, words) if words else is_alone):
                    yield column, units
                elif words and is_real and (joint[0] == ":" or not is_value):
                    read_in = f"{column.name} is read in {QUANTITIES[column.name].units}"
                    self._header.notes.add(f"line {line} mentions {units}, but {read_in}", read_in)

    def _require(self, line: int, stated: Mapping[Column, str]) -> None:
        """Raise an InputError unless each column is read in the units that are stated for it."""
        meant = {column: column.meaning.in_units(units.strip("[]")) for column, units in stated.items()}
        wrong = [one for one, new in meant.items() if (*new[:2], new.factor) != (*one.meaning[:2], one.meaning.factor)]
        if not wrong:
            return
        if not meant[first := wrong[0]].name:
            remedy = f"if it is a time, add {option('ignore', first.heading)}"
        elif self.rows_were_read:
            remedy = "convert the rows that it concerns, or remove the comment"
        elif all(meant[one].factor for one in wrong):
            remedy = f"to convert, add {option('rename', *(one.renamed_with(meant[one]) for one in wrong))}"
            remedy += " (if the comment is about something else, write cgs there)"
        else:
            renames = option("rename", *(one.renamed_with(one.meaning) for one in wrong))
            remedy = f"convert it first; or, if the comment is wrong, add {renames}"
        problem = f"{first.heading} has the units {stated[first]!r:.60}, but is read in {first.meaning.units or 'cgs'}"
        raise InputError(f"line {line}: {problem}; {remedy}")


@lru_cache(maxsize=4096)
def _are_units(meaning: Meaning, text: str) -> bool:
    """Whether `text` is real units of the quantity, and not only a number. Si is silicon."""
    has_name = re.search(r"[^\W\d]|%", re.sub(r"^x|\d[eEdD]", "", text)) and text not in ("Si", "si")
    return bool(has_name and (meant := meaning.in_units(text.strip("[]"))).name and meant.factor)


def _belongs_with_units(word: str) -> bool:
    return bool(word.lower() in _LINKS or _name(word) or any(Meaning(name, units=word).factor for name in ("rho", "T")))


@lru_cache(maxsize=4096)
def _name(word: str) -> str:
    """What a word of a sentence names, as `densities` and `TUNIT` do."""
    return interpret(re.sub("ies$", "y", word)).name or interpret(re.sub("(?i)(?:_?unit|(?<=.))s?$", "", word)).name


def _leading_units(meaning: Meaning, text: str, is_scale: bool) -> str:
    """The units or the scale with which `text` begins; empty if it begins with anything else."""
    for start in (" ".join(text.split()[:count]) for count in (5, 4, 3, 2, 1)):
        if _are_units(meaning, start) and (is_scale or not start[0].isdigit() or _POWER_OF_TEN.match(start)):
            return start
    if _POWER_OF_TEN.match(text) and (is_scale or " " not in text or not text[0].isdigit()):
        return text
    found = _UNCONVERTIBLE.match(text) or (is_scale and _REFERENCE.match(text))
    return found[0] if found else ""


def _is_subject(column: Column, words: list[str]) -> bool:
    """Whether the names with which a clause ends include the column's, as both do in `rho and T are given in`."""
    for word in reversed(words):
        if not (name := _name(word)):
            return False
        # In a sentence, t is a time unless it heads the column.
        if name == column.name and (word not in ("t", "d") or word == column.heading):
            return True
    return False
