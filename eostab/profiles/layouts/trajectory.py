"""Tracer trajectories: plain text with lines of `KEY = value` above its rows, such as NuGrid's `TUNIT = T9K`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from eostab.lookup.quantities import STATE_VARIABLES
from eostab.profiles.layouts.sheet import Sheet, attribute
from eostab.profiles.names import TIME_UNITS, interpret

# It may be a comment, may end in one, and may have been padded by a spreadsheet. Two numbers make it a labelled row.
SETTING = re.compile(
    r'[\s#!%"]*([A-Za-z][\w .-]{0,40}?)\s*(?:=|:(?!\d))\s*(?!\S{0,40}\d\s+[-+.]?\d)([^\s#!=,;"][^#!=,;"]{0,80}?)'
    r'[\s,;"]*+(?:[#!].*+\s*)?'
)
_UNITS_KEY = re.compile(r"(?i)(.+?)[ _.-]?(?:units?|scale)|units?(?: of)?[ _.-](.+)")


def declared_units(line: str, headings: Sequence[str]) -> dict[str, str]:
    """The units, by heading, that a line such as `RHOUNIT = CGS` or `temperature_units: GK` declares."""
    if not (setting := SETTING.fullmatch(line)) or not (key := _UNITS_KEY.fullmatch(setting[1])):
        return {}
    name, units = interpret(key[1] or key[2]).name, re.sub("(?i)^log(10)?$", "dex", setting[2].strip("'"))
    named = [heading for heading in headings if interpret(heading).name == name and name in STATE_VARIABLES]
    # The key may be that of a time. Beside another temperature, t is one.
    is_time = name == "T" and (TIME_UNITS.fullmatch(units) or setting[1] == "t_scale")
    return {heading: units for heading in named if (heading == "t" if is_time else heading != "t" or len(named) == 1)}


def with_settings(sheet: Sheet, lines: Sequence[str]) -> Sheet:
    """The sheet with the units and the attributes that the lines above its rows declare."""
    declared = {heading: units for line in lines for heading, units in declared_units(line, sheet.header).items()}
    # A bare number is a code's own unit, and the values may have been converted from it. `comments` asks the user.
    units = {heading: text for heading, text in declared.items() if isinstance(attribute(text), str)}
    attrs = {match[1]: attribute(match[2]) for line in lines if "=" in line and (match := SETTING.fullmatch(line))}
    return replace(sheet, units=units, attrs=attrs)
