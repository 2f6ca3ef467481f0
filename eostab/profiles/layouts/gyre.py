"""The stellar models that MESA writes for GYRE: a line of constants, and a row for each point. They have no species."""

import re
from itertools import pairwise

from eostab.errors import InputError
from eostab.profiles.layouts.sheet import Layout, Sheet, attribute
from eostab.profiles.layouts.text import Text, is_filled

GYRE = Layout("GYRE model", only_nuclides=True, stellar=True)

# By version, from GYRE's manual. The first has no number in its header. w is m / (M - m).
_ROW = "zone radius {} luminosity pressure T rho grad brunt_N2 {} opacity opacity_T opacity_rho eps eps_T eps_rho {}"
_COLUMNS = {
    1: _ROW.format("w", "cv cp chi_T chi_rho", ""),
    19: _ROW.format("w", "gamma1 grad_ad delta", "omega"),
    100: _ROW.format("mass", "gamma1 grad_ad delta", "omega"),
    101: _ROW.format("mass", "gamma1 grad_ad delta", "omega"),
    120: _ROW.format("mass", "gamma1 grad_ad delta", "eps_grav omega"),
}
_CONSTANTS = re.compile(r"\s*\d{1,7}(?:\s+[-+]?\d*\.\d+[eEdD][-+]?\d+){3}(?:\s+(\d{1,4}))?\s*")


def read(text: Text) -> Sheet | None:
    filled = [(number, line) for number, line in enumerate(text.head, start=1) if is_filled(line)][:5]
    for (start, line), (_, row) in pairwise(filled):
        if (match := _CONSTANTS.fullmatch(line)) and len(row.split()) > 15 and row.split()[0] == "1":
            if (version := int(match[1] or 1)) not in _COLUMNS:
                raise InputError(f"line {start}: GYRE's version {version} is unknown; save it as version 101 or 120")
            header, (points, *constants) = _COLUMNS[version].split(), map(attribute, line.split()[:4])
            attrs = dict(zip(("mass", "radius", "luminosity", "version"), (*constants, version), strict=True))
            units = {"radius": "cm", "mass": "g", "luminosity": "erg/s"}
            return Sheet(GYRE, header, start, text.rows(start, len(header), points), units=units, attrs=attrs)
    return None
