"""Chooses the two columns that fix the state."""

import re
from collections.abc import Collection

from eostab.definitions.codes import PAIRS
from eostab.definitions.quantities import QUANTITIES
from eostab.errors import InputError, did_you_mean
from eostab.inputs.units import squeezed
from eostab.lookup.choices import listed, option
from eostab.lookup.quantities import STATE_VARIABLES
from eostab.profiles.header import Columns, Header
from eostab.profiles.names import undecorated

_LETTER = re.compile(r"(?:(?i:log10|log|lg|ln)[ _(]*)?([td])\)?")
_OTHER_MEANING = {"t": "a time", "d": "a distance"}
# Such as Tgas, T_e, kT or gas_temp.
_MAY_BE_TEMPERATURE = re.compile(
    r"(?:(?i:log10|log|lg|ln)[ _(]*)?(?:(?i:(?!at).*temp|k_?b?t\b|t_?(?:gas|rad|ion|eff|[km]ev|gk|9k|[ei]\b))"
    r"|T(?!(?i:ime|au|ag|ype|ot|ra|heta)))"
)


def choose_state(header: Header, constants: Collection[str]) -> Columns:
    """`constants` are the quantities that were given apart from the sheet."""
    columns = {index: column for index, column in header.meanings.items() if column.name in STATE_VARIABLES}
    constants = [name for name in constants if name in STATE_VARIABLES]
    if header.choices.given:
        places = [header.position(heading) for heading in header.choices.given]
        if strays := [header.headings[index] for index in places if index not in columns]:
            raise InputError(f"{listed(strays)} cannot fix a state; choose from {', '.join(STATE_VARIABLES)}")
        columns = {index: columns[index] for index in places}
    else:
        columns = _likeliest(header, _without_times(header, columns, constants))
        if {"rho", "T"} <= {*constants, *(column.name for column in columns.values())}:
            _note_letters(header, columns, constants)
            columns = {index: column for index, column in columns.items() if column.name in ("rho", "T")}

    for column in columns.values():
        if column.name in constants:
            remedy = f"{option('ignore', column.heading)} uses the option"
            raise InputError(f"{column.name} is given by an option and by the column {column.heading!r}; {remedy}")
    first = {column.name: column.heading for column in reversed(columns.values())}
    if len(columns) + len(constants) > 2 or len(first) < len(columns):
        headings = [column.heading for column in columns.values()]
        problem = f"two quantities fix a state, but there are {listed(headings + [f'--{n}' for n in constants])}"
        for place, column in enumerate(columns.values()):
            if headings.index(first[column.name]) < place:
                problem = f"{first[column.name]!r} and {column.heading!r} both give {column.name}"
        raise InputError(f"{problem}; choose, as in {_pair(first, constants) or 'a file with one of each'}")
    if len(columns) + len(constants) < 2:
        raise InputError(header.sheet.why_no_state or _too_few(header, [*first.values(), *constants]))
    return columns


def _without_times(header: Header, columns: Columns, constants: Collection[str]) -> Columns:
    letters = [
        i
        for i in columns
        if columns[i].name == "T" and _LETTER.fullmatch(undecorated(header.names[i])) and i not in header.renamed
    ]
    rivals = (
        columns[index].name == "T" if index in columns else _may_be_temperature(header, index)
        for index in range(len(header.names))
        if index not in letters
    )
    is_time = "T" in constants or any(rivals)
    return {
        index: column for index, column in columns.items() if not (is_time and index in letters and not column.units)
    }


def _may_be_temperature(header: Header, index: int) -> bool:
    return (
        index not in header.meanings
        and index not in header.ignored
        and bool(_MAY_BE_TEMPERATURE.match(undecorated(header.names[index])))
    )


def _likeliest(header: Header, columns: Columns) -> Columns:
    """Of several columns for one quantity, those that are likeliest to be meant. T_keV or T9 beside T is a copy."""
    weakness = {
        index: (
            index not in header.renamed,
            header.names[index] in _OTHER_MEANING,
            bool(column.units)
            and not re.search(r"[\[(/]", header.names[index])
            and column.heading not in header.sheet.units,
            # A program may write a quantity twice, as MESA does rho and density.
            (bool(column.logarithm), index * header.layout.only_nuclides) if header.layout.by_program else (),
        )
        for index, column in columns.items()
    }
    best = {
        column.name: min(weakness[i] for i in columns if columns[i].name == column.name) for column in columns.values()
    }
    return {index: column for index, column in columns.items() if weakness[index] == best[column.name]}


def _pair(headings: dict[str, str], constants: Collection[str]) -> str:
    """The option that chooses a pair from these headings, by what they hold; empty if they make none."""
    pairs = (pair for pair in (("rho", "T"), *PAIRS) if set(constants) <= set(pair) <= {*headings, *constants})
    chosen = [headings[name] for name in next(pairs, ()) if name not in constants]
    return option("given", *chosen) if chosen else ""


def _note_letters(header: Header, columns: Columns, constants: Collection[str]) -> None:
    """Letter case never changes a result, so `t` is a temperature even where other columns could fix the state."""
    for index, column in columns.items():
        others = {other.name: other.heading for other in columns.values() if other.name != column.name}
        if (letter := _LETTER.fullmatch(undecorated(header.names[index]))) and (remedy := _pair(others, constants)):
            header.notes.add(
                f"column {column.heading!r} is taken for the {QUANTITIES[column.name].long_name}; if it is "
                f"{_OTHER_MEANING[letter[1]]}, add {remedy}"
            )


def why_unused(heading: str) -> str:
    """The likely meaning of a heading that has none, in brackets; empty if nothing is close."""
    hint = did_you_mean(squeezed(heading[:60]), ("density", "temperature", *STATE_VARIABLES[2:]))
    return f" ({hint.removeprefix('; ')})" if hint else ""


def _too_few(header: Header, found: list[str]) -> str:
    unknown = {index: text for index, text in enumerate(header.headings) if text and index not in header.meanings}
    message = f"two of {', '.join(STATE_VARIABLES)} are needed to fix a state; found {listed(found) or 'none'}"
    if not unknown:
        return message
    likely = next((f"{text}=T" for index, text in unknown.items() if _may_be_temperature(header, index)), "OLD=NEW")
    others = listed([text + (why_unused(text) if place < 8 else "") for place, text in enumerate(unknown.values())])
    return f"{message}, and did not recognise {others}; say what a column holds, as in {option('rename', likely)}"
