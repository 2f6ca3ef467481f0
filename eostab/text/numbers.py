"""Numbers to and from text."""

import math
import re

from eostab.errors import InputError
from eostab.text.characters import plain_text

_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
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
