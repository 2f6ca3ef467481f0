"""Chooses the two columns that fix the state, and warns of values that cannot be meant."""

import re
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from eostab.definitions.codes import PAIRS
from eostab.errors import InputError, did_you_mean
from eostab.lookup.choices import listed, option
from eostab.lookup.quantities import STATE_VARIABLES
from eostab.profiles.header import Column, Header, refuse_repeats
from eostab.profiles.names import DECORATION, Meaning

_MEANINGS = {"t": "temperature; if it is a time", "d": "density; if it is a distance"}
# Such as Tgas, T_e, kT or gas_temp.
_MAY_BE_TEMPERATURE = re.compile(
    r"(?:(?i:log10|log|lg|ln)[ _(]*)?(?:(?i:(?!at).*temp|k_?b?t\b|t_?(?:gas|rad|ion|eff|[km]ev|gk|[ei]\b))"
    r"|T(?!(?i:ime|au|ag|ype|ot|ra|heta|dot|dyn)))"
)
# No matter is ionised by heat below this, in K, and none is denser than this, in g/cm³.
_COLDEST, _DENSEST = 1e3, 1e16


def choose_state(header: Header, constants: Collection[str]) -> list[Column]:
    """`constants` are the state variables that were given apart from the sheet."""
    columns = header.likeliest([column for column in header if column.name in STATE_VARIABLES])
    unknown = [column for column in header if column.heading and not (column.name or column.ignored)]
    rival = next((one.heading for one in unknown if _MAY_BE_TEMPERATURE.match(DECORATION.sub("", one.label))), None)
    time = next((column for column in columns if column.letter == "t" and not column.is_chosen), None)
    if header.choices.given:
        columns = list(dict.fromkeys(map(header.find, header.choices.given)))
        if strays := [column.heading for column in columns if column.name not in STATE_VARIABLES]:
            raise InputError(f"{listed(strays)} cannot fix a state; choose from {', '.join(STATE_VARIABLES)}")
    elif time and "T" in constants:
        columns.remove(time)
    elif time and rival:
        remedies = " or ".join(option("rename", f"{heading}=T") for heading in (rival, time.heading))
        raise InputError(f"{time.heading!r} may be a time beside {rival!r}; name the temperature, with {remedies}")
    if not header.choices.given and {"rho", "T"} <= {*constants, *(column.name for column in columns)}:
        for column in columns:
            # Letter case never changes a result, so `t` is a temperature even where others could fix the state.
            if column.letter and (remedy := _pair([one for one in columns if one is not column], constants)):
                header.notes.add(f"column {column.heading!r} is taken for the {_MEANINGS[column.letter]}, add {remedy}")
        columns = [column for column in columns if column.name in ("rho", "T")]

    refuse_repeats(columns, constants)
    found = [*(column.heading for column in columns), *constants]
    if len(found) > 2:
        remedy = _pair(columns, constants) or "a file with fewer"
        raise InputError(f"two quantities fix a state, but there are {listed(found)}; choose, as in {remedy}")
    if len(found) < 2:
        problem = f"two of {', '.join(STATE_VARIABLES)} are needed to fix a state; found {listed(found) or 'none'}"
        if unknown:
            problem += f", and did not recognise {listed([*map(with_hint, unknown)])}; say what a column holds, as in "
            problem += option("rename", f"{rival}=T" if rival else "OLD=NEW")
        raise InputError(header.sheet.why_no_state or problem)
    return columns


def _pair(columns: list[Column], constants: Collection[str]) -> str:
    """The option that chooses a pair from these columns; empty if they make none."""
    headings = {column.name: column.heading for column in columns}
    pair = next((pair for pair in (("rho", "T"), *PAIRS) if {*constants} < {*pair} <= {*headings, *constants}), ())
    return option("given", *(headings[name] for name in pair if name not in constants)) if pair else ""


def with_hint(column: Column) -> str:
    """The heading of a column that is not in use, with its likely meaning if it has none."""
    if column.letter == "t":
        return f"{column.heading} (taken for a time)"
    hint = did_you_mean(column.heading[:60], ("density", "temperature", *STATE_VARIABLES[2:])).removeprefix("; ")
    return column.heading + (" (see --given)" if column.name in STATE_VARIABLES else f" ({hint})" if hint else "")


def unless_a_time(header: Header, column: Column, peek: Callable[[Column], Any]) -> Column:
    """In a header of capitals, T beside T9 is a time if the two disagree. Then it gives T9 in place of `column`."""
    scaled = [one for one in header if one.name == "T" and re.search(r"(?i)\dk?$", one.label) and peek(one) is not None]
    is_open = column.label == "T" and len(scaled) == 1 and not (header.choices.given or column.is_chosen)
    if is_open and (own := peek(column)) is not None:
        other = scaled[0].in_cgs(peek(scaled[0]))
        return scaled[0] if np.any(abs(own - other) > other / 2) else column
    return column


def check_values(header: Header, column: Column, peek: Callable[[Column], Any]) -> None:
    """Name the likely cause if the first rows' densities or temperatures cannot be meant."""
    if (values := peek(column)) is None or column.meaning.logarithm or np.isnan(values).all():
        return
    least, most, heading = np.nanmin(values) * column.factor, np.nanmax(values) * column.factor, column.heading
    logarithm = f"if it is a logarithm, add {option('rename', f'{heading}=log{column.name}')}"
    if column.name == "T" and most < _COLDEST:
        units = option("rename", column.renamed_with(Meaning("T", units="GK" if most < 100 else "MK")))
        remedy = f"state any other units, as in {units}" + (f"; {logarithm}" if 2 < least <= most < 13 else "")
        remedy += "; or it may be a time" if column.letter else ""
        header.notes.add(f"every T in {heading!r} is below {_COLDEST:g} K; {remedy}")
    elif column.name == "rho" and least < 0 and most < np.log10(_DENSEST):
        header.notes.add(f"column {heading!r} has negative densities; {logarithm}")
    elif column.name == "rho" and least > _DENSEST:
        header.notes.add(f"every rho in {heading!r} is above {_DENSEST:g} g/cm3; is it a number density?")
