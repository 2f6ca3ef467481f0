"""What in a comment could change the meaning of a file's numbers: units, a scale, or another header.

Units in a comment are never applied, since it may be about something else. They must be those in which the column is
read, or the user must settle it.
"""

import re
from collections.abc import Iterator, Mapping

from eostab.definitions.quantities import QUANTITIES
from eostab.errors import InputError
from eostab.lookup.choices import option
from eostab.lookup.composer import MEANS
from eostab.lookup.quantities import STATE_VARIABLES
from eostab.profiles.header import Columns, Header
from eostab.profiles.layouts.plain import NUMBER, readings
from eostab.profiles.layouts.trajectory import declared_units
from eostab.profiles.names import TIME_UNITS, Column, factor, holds, interpret

# Enough for any sentence about units, and for a name with its units.
_LONGEST_SENTENCE, _WIDEST_CELL = 2000, 80
_WORD = re.compile(r"[^\s,;:=|#!%\[\]()/]+")
_LINK = re.compile(r"(?i)i[ns]|a(?:re|nd|t|ll)|of|vs|to|the[n]?|units?|given|expressed|columns?|values|quantities")
# What may stand before units. After the first two, a number or a value such as rho_c is enough.
_JOINT = re.compile(r"(?i)(\bunits? of|\b(?:scaled|divided|multiplied|normali[sz]ed) (?:by|to))|\bin\b|[\[(/:=]|^")
_POWER_OF_TEN = re.compile(r"[x×*]? ?(?:1(?:\.0*)?[eEdD][-+]?\d|10 ?(?:\^|\*\*|[⁻⁰-⁹¹²³])|1000+\b|thousand|[mb]illion)")
_REFERENCE = re.compile(r"(?:the |its )?(?:(?:central|solar|initial|critical|peak) \w+|(?:rho|ρ|[TP])(?:c|0|_\w+)\b)")
_UNCONVERTIBLE = re.compile(
    r"(?i)(?:code|solar|geometri[csz]\w*|natural|atomic) units|(?:°|deg(?:rees)? ?)(?:[CF]\b|cel|fah)|celsius"
    r"|fahrenheit|\w+ ?/ ?\w+(?:\^|\*\*)?[23]\b|\w*(?:erg|eV|cal|J)/\w+"
)


class CommentChecks:
    """The checks for one file, whose `used` columns are those that matter."""

    def __init__(self, header: Header, used: Columns) -> None:
        self._header, self._used, self.rows_were_read = header, used, False
        # No comment overrules units that the user has stated.
        settled = {index for index, name in header.renamed.items() if (one := interpret(name)) and one.units}
        self._open = {index: one for index, one in used.items() if index not in settled and one.name not in MEANS}

    def examine(self, line: int, text: str) -> None:
        headings, header_line = self._header.headings, self._header.sheet.header_line
        # Most of a long file's comments are rows that were taken out.
        if line == header_line or not re.search(r"[^\W\d_eEdD]|[eEdD](?![-+]?\d)", text):
            return
        for cells in readings(text, len(headings)) if len(text) <= _WIDEST_CELL * (len(headings) + 1) else ():
            if any(map(_LINK.fullmatch, _WORD.findall(" ".join(cells)))):
                continue
            if sum(bool(holds(cell)) or cell in headings for cell in cells if cell) < min(2, len(cells)):
                self.holds_units(line, cells, commented=True)
            elif line > header_line and not any(map(NUMBER.fullmatch, cells)):
                self._compare_header(line, text, cells)
        declared = declared_units(text, [column.heading for column in self._open.values()])
        stated = {one: declared[one.heading] for one in self._open.values() if one.heading in declared}
        self._require(line, stated or dict(self._stated(line, text[:_LONGEST_SENTENCE].lstrip("#!%/ \t"))))

    def holds_units(self, line: int, cells: list[str], commented: bool = False) -> bool:
        """Whether a row gives units in place of numbers."""
        units = {column: cells[index].strip() for index, column in self._used.items()}
        if any(NUMBER.fullmatch(cell) for column, cell in units.items() if column.name in STATE_VARIABLES):
            return False
        # Words that suit any column, such as cgs, are common in a comment's prose.
        real = (_are_units(column, cell) and not (commented and factor("", cell)) for column, cell in units.items())
        if not any(real) and not all(re.fullmatch(r"\[.*\]|\(.*\)", cell) for cell in units.values()):
            return False
        self._require(line, {one: units[one] for one in self._open.values() if units[one].strip("-[]() ")})
        return True

    def _compare_header(self, line: int, text: str, cells: list[str]) -> None:
        headings, in_use = self._header.headings, {column.name for column in self._used.values()}
        for index, (cell, heading) in enumerate(zip(cells, headings, strict=True)):
            new, old = interpret(cell), interpret(heading)
            # Over a column that is not used, `s` or `K` is more likely a unit than entropy or potassium.
            differs = new and (index in self._used or new.name in in_use) and (not old or new[1:3] != old[1:3])
            if differs or (cell != heading and cell in headings):
                raise InputError(
                    f"line {line}: {text!r:.60} names other columns than the header on line "
                    f"{self._header.sheet.header_line}; give each part a file of its own, or remove the comment"
                )
            if new and new.units and index in self._open:
                self._require(line, {self._open[index]: new.units})

    def _stated(self, line: int, text: str) -> Iterator[tuple[Column, str]]:
        """The columns to which a sentence gives units or a scale, as `rho and T are in SI` does."""
        # A sentence may well repeat other units that a heading states.
        columns = [
            one for one in self._open.values() if one.name in STATE_VARIABLES and factor(one.name, one.units) == 1
        ]
        for joint in _JOINT.finditer(text):
            before = re.split(r"[;.] ", text[: joint.start()][-_WIDEST_CELL:])[-1]
            words = [word for word in _WORD.findall(before) if not _LINK.fullmatch(word)]
            after = re.split(r"[,;\]]|\. |\)(?!\S)", text[joint.end() :][:_WIDEST_CELL])[0].strip(" .")
            for column in columns:
                units = _leading_units(column, after, is_scale=bool(joint[1]))
                if not units or factor(column.name, units) == 1:
                    continue
                # `T = 1e7 K` gives a value. `rho: 1e6 g/cc` may give a value or a scale.
                is_value = joint[0] in ("", ":", "=") and units[0].isdigit() and "unit" not in before.lower()
                # With no name before them, units are those of every quantity that they suit.
                is_general = _are_units(column, units) or re.fullmatch(r"(?!solar)\w+ units", units)
                is_beside = _is_subject(column, words) if words else is_general
                is_near = _are_units(column, units) and any(_is_subject(column, [word]) for word in words)
                if is_beside and not is_value:
                    yield column, units
                elif is_near and (joint[0] == ":" or not is_value):
                    read_in = f"{column.name} is read in {QUANTITIES[column.name].units}"
                    self._header.notes.add(f"line {line} mentions {units}, but {read_in}", read_in)

    def _require(self, line: int, stated: Mapping[Column, str]) -> None:
        """Raise an InputError unless each column is read in the units that are stated for it."""
        meant = {column: column.in_units(units.strip("[]")) for column, units in stated.items()}
        if not (wrong := [one for one in meant if _conversion(one) != _conversion(meant[one])]):
            return
        first = wrong[0]
        if first.name == "T" and TIME_UNITS.fullmatch(stated[first]):
            remedy = f"if it is a time, add {option('ignore', first.heading)}"
        elif self.rows_were_read:
            remedy = "convert the rows that it concerns, or remove the comment"
        elif all(_conversion(meant[one])[1] for one in wrong):
            remedy = "to convert, add " + option(
                "rename", *(meant[one].renamed_with(meant[one].units) for one in wrong)
            )
        else:
            renames = option("rename", *(one.renamed_with("cgs") for one in wrong))
            remedy = f"convert it first; or, if it is in cgs after all, add {renames}"
        raise InputError(
            f"line {line}: {first.heading} has the units {stated[first]!r:.60}, but is read in "
            f"{first.units or 'cgs'}; {remedy}"
        )


def _conversion(column: Column) -> tuple[str | None, float | None]:
    return column.logarithm, factor(column.name, column.units)


def _are_units(column: Column, text: str) -> bool:
    """Whether `text` is real units of the column's quantity, and not only a number. Si is silicon."""
    has_name = re.search(r"[^\W\d]|%", re.sub(r"^x|\d[eEdD]", "", text)) and text != "Si"
    return bool(has_name and _conversion(column.in_units(text.strip("[]")))[1])


def _leading_units(column: Column, text: str, is_scale: bool) -> str:
    """The units or the scale with which `text` begins; empty if it begins with anything else."""
    for start in (" ".join(text.split()[:count]) for count in (5, 4, 3, 2, 1)):
        if _are_units(column, start) and (is_scale or not start[0].isdigit() or _POWER_OF_TEN.match(start)):
            return start
    if _POWER_OF_TEN.match(text) and (is_scale or " " not in text or not text[0].isdigit()):
        return text
    found = _UNCONVERTIBLE.match(text) or (is_scale and _REFERENCE.match(text))
    return found[0] if found else ""


def _is_subject(column: Column, words: list[str]) -> bool:
    """Whether the names with which a clause ends include the column's, as both do in `rho and T are given in`."""
    for word in reversed(words):
        if not (name := holds(re.sub("ies$", "y", word)) or holds(word.removesuffix("s"))):
            return False
        # In a sentence, t is a time unless it heads the column.
        if name == column.name and (word not in ("t", "d") or word == column.heading):
            return True
    return False
