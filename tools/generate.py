"""Writes the lists in eostab/definitions into the C, the Fortran and the manual: python -m tools.generate

A block starts at a comment `generated: NAME` and ends at the next comment `end`. The function NAME here gives its
lines. The output is committed, so that hosts need no Python, and tests/test_generated.py fails if it is stale.
"""

import re
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from math import pi, sqrt
from pathlib import Path

from eostab import constants
from eostab.definitions import bounds
from eostab.definitions.codes import (
    FLOOR_TOLERANCE,
    MODES,
    PAIRS,
    POLICIES,
    Instructions,
    Interpolation,
    Policy,
    Status,
)
from eostab.definitions.flags import MEANINGS, Flag
from eostab.definitions.quantities import BY_DEFAULT, EXTRAS, KERNEL_QUANTITIES, LABELS, STATE_PLACES
from tools import manual_blocks

ROOT = Path(__file__).resolve().parents[1]
FILES = (
    "eostab/runtime/native/**/*.h",
    "eostab/runtime/native/**/*.f90",
    "tests/runtime/native/**/*.f90",
    "docs/**/*.md",
)
BLOCK = re.compile(
    r"^( *)((?:/\*|!|<!--) generated: (\w+)[^\n]*\n).*?^( *(?:/\*|!|<!--) end(?: \*/| -->)?)$", re.M | re.S
)
WIDTH = 116  # of a line, less its indent

Lines = Iterable[str]
BLOCKS: dict[str, Callable[[], Lines]] = dict(manual_blocks.BLOCKS)


def block(function: Callable[[], Lines]) -> Callable[[], Lines]:
    BLOCKS[function.__name__] = function
    return function


def filled(start: str, items: Iterable[str], end: str = "", between: str = ", ", continued: str = "") -> list[str]:
    """Items on as few lines as hold them. `continued` ends every line but the last."""
    text = start + between.join(item.replace(" ", "\0") for item in items) + end
    lines = textwrap.wrap(text, WIDTH - 4, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False)
    return f"{continued}\n".join(lines).replace("\0", " ").splitlines()


# ---- The constants of eostab.h, as (name, value, meaning) ----

Constants = list[tuple[str, int, str]]
ENUMS: dict[str, Constants] = {
    "status": [(f"EOSTAB_{code.name}", code, code.meaning) for code in Status],
    "flag": [(f"EOSTAB_FLAG_{flag.name}", flag, MEANINGS[flag]) for flag in Flag],
    "policy": [(f"EOSTAB_POLICY_{code.name}", code, code.meaning) for code in Policy],
    "interpolation": [(f"EOSTAB_{code.name}", code, "") for code in Interpolation],
    "pair": [(f"EOSTAB_{first}_{second}".upper(), number, "") for number, (first, second) in enumerate(PAIRS, 1)],
    "extra": [("EOSTAB_NO_EXTRAS", 0, "")]
    + [
        (f"EOSTAB_{name}", 1 << bit, ", ".join(names) or MODES[name])
        for bit, (name, names) in enumerate(EXTRAS.items())
    ],
    "instructions": [(f"EOSTAB_{code.name}", code, "") for code in Instructions],
}


# ---- C ----


def c_enum(kind: str) -> Lines:
    is_mask = kind in ("flag", "extra")
    entries = [f"{name} = {f'1 << {n.bit_length() - 1}' if is_mask and n else int(n)}" for name, n, _ in ENUMS[kind]]
    meanings = [meaning for _, _, meaning in ENUMS[kind]]
    if not any(meanings):
        return filled(f"enum eostab_{kind} {{ ", entries, " };")
    lines = [f"    {entry}," for entry in entries[:-1]] + [f"    {entries[-1]}"]
    return [f"enum eostab_{kind} {{", *commented(lines, meanings), "};"]


def commented(lines: list[str], comments: list[str]) -> Iterator[str]:
    column = max(map(len, lines)) + 1
    for line, comment in zip(lines, comments, strict=True):
        text = f"\n{'':{column}} * ".join(textwrap.wrap(comment, WIDTH - column - 2))
        yield from (f"{line:{column}}/* {text} */" if comment else line).splitlines()


for _kind in ENUMS:
    BLOCKS[f"c_{_kind}"] = lambda kind=_kind: c_enum(kind)


@block
def c_floor_tolerance() -> Lines:
    return [f"#define EOSTAB_FLOOR_TOLERANCE {FLOOR_TOLERANCE}"]


@block
def c_state() -> Lines:
    labels = KERNEL_QUANTITIES.values()
    meanings = [label.long_name + ("" if label.units == "1" else f", {label.units}") for label in labels]
    yield from commented([f"double {name};" for name in KERNEL_QUANTITIES], meanings)
    yield f"double reserved[{reserved()}];"


@block
def c_columns() -> Lines:
    return filled("double ", [*(f"*{name}" for name in KERNEL_QUANTITIES), f"*reserved[{reserved()}]"], ";")


def reserved() -> int:
    if len(KERNEL_QUANTITIES) >= STATE_PLACES:
        sys.exit(f"eostab_state has {STATE_PLACES} places, and C needs one of them to stay reserved")
    return STATE_PLACES - len(KERNEL_QUANTITIES)


@block
def c_quantities() -> Lines:
    return filled("enum { ", [*(f"Q_{name}" for name in KERNEL_QUANTITIES), "QUANTITIES"], " };")


@block
def c_wanted() -> Lines:
    def wanted(names: Iterable[str]) -> str:
        return f"(Wanted){sum(1 << [*KERNEL_QUANTITIES, 'flags'].index(name) for name in names):#013x}"

    yield f"enum {{ KNOWN_EXTRAS = {2 ** len(EXTRAS) - 1} }};"
    yield "INLINE Wanted wanted_by(int extras) {"
    yield f"    Wanted wanted = {wanted(BY_DEFAULT)};"
    for name, names in ((name, names) for name, names in EXTRAS.items() if names):
        change = "&= ~" if name.startswith("WITHOUT") else "|= "
        yield f"    if (extras & EOSTAB_{name}) wanted {change}{wanted(names)};"
    yield from ("    return wanted;", "}")


def c_doubles(numbers: dict[str, float]) -> Lines:
    return filled("static const double ", [f"{name} = {float(x)!r}" for name, x in numbers.items()], ";")


def log(x: float) -> float:
    """In decimal arithmetic, so that the last digit is the same on every machine."""
    return float(Decimal(x).ln())


def cube_root(x: float) -> float:
    return float(Decimal(x) ** (Decimal(1) / 3))


@block
def c_physical_constants() -> Lines:
    c = constants
    radius = cube_root(3 * c.ATOMIC_MASS / (4 * pi))  # of the electron sphere
    coulomb_temperature = c.CHARGE_SQUARED / (c.BOLTZMANN * radius)
    wavelength = c.PLANCK / sqrt(2 * pi * c.ATOMIC_MASS * c.BOLTZMANN)
    rows = [
        ("SPEED_OF_LIGHT", c.SPEED_OF_LIGHT, "cm/s"),
        ("ATOMIC_MASS", c.ATOMIC_MASS, "m_u, g"),
        ("GAS_CONSTANT", c.GAS_CONSTANT, "k/m_u, erg/(g K)"),
        ("REST_TEMPERATURE", c.ELECTRON_REST_ENERGY / c.BOLTZMANN, "m_e c^2/k, K"),
        ("LN_NUCLEON_MASS", log(c.ATOMIC_MASS / c.ELECTRON_MASS), "of m_u/m_e"),
        ("COULOMB_TEMPERATURE", coulomb_temperature, "Gamma_e T = e^2/(k a_e), K"),
        ("LN_GAMMA_E", log(coulomb_temperature), ""),
        ("LN_R_S", log(radius / c.BOHR_RADIUS), "of a_e over the Bohr radius"),
        ("LN_RELATIVITY", log(cube_root(9 * pi / 4) * c.COMPTON_LENGTH / radius), "of x = p_F/(m_e c)"),
        (
            "IDEAL_GAS_OFFSET",
            log(wavelength * wavelength * wavelength / c.ATOMIC_MASS) - 1,
            "ln(n lambda^3) - 1 for a mass of m_u",
        ),
    ]
    return commented([f"static const double {name} = {x!r};" for name, x, _ in rows], [text for _, _, text in rows])


@block
def c_bounds() -> Lines:
    numbers = {name: x for name, x in vars(bounds).items() if name.isupper() and isinstance(x, int | float)}
    compared_as_logarithms = [
        *("WEAKEST_CRYSTAL", "EXCHANGE_COUPLING", "LIQUID_FIT_END", "SUPERCOOLED", "SOLID_SCREENING_RELATIVITY"),
        "NEAR_MELTING_FACTOR",
        *(name for name in numbers if "_TESTED_" in name),
    ]
    return [*c_doubles(numbers), *c_doubles({f"LN_{name}": log(numbers[name]) for name in compared_as_logarithms})]


# ---- Fortran ----


def fortran_list(start: str, items: Iterable[str], end: str = "") -> list[str]:
    return filled(start, items, end, continued=" &")


@block
def fortran_constants() -> Lines:
    for kind, entries in ENUMS.items():
        # iand needs a mask to have the kind of `flags`.
        integer = "integer(c_int32_t)" if kind == "flag" else "integer"
        yield from fortran_list(f"{integer}, parameter :: ", [f"{name} = {int(n)}" for name, n, _ in entries])
    yield f"real(c_double), parameter :: EOSTAB_FLOOR_TOLERANCE = {FLOOR_TOLERANCE}_c_double"


@block
def fortran_state() -> Lines:
    return fortran_list("real(c_double) :: ", [*KERNEL_QUANTITIES, f"reserved({reserved()})"])


@block
def fortran_columns() -> Lines:
    # `flags` keeps its place of release 1.0, so that a constructor without keywords keeps its meaning.
    pointers, cut = [f"{name} => null()" for name in KERNEL_QUANTITIES], list(KERNEL_QUANTITIES).index("ye")
    yield from fortran_list("real(c_double), pointer, dimension(:) :: ", pointers[:cut])
    yield "integer(c_int32_t), pointer :: flags(:) => null()"
    yield from fortran_list("real(c_double), pointer, dimension(:) :: ", pointers[cut:])


@block
def fortran_addresses() -> Lines:
    start = f"columns%quantities(:{len(KERNEL_QUANTITIES)}) = ["
    return fortran_list(start, [f"at(out%{name})" for name in KERNEL_QUANTITIES], "]")


@block
def fortran_test_columns() -> Lines:
    columns = [f"{name}=v(:, {place})" for place, name in enumerate(KERNEL_QUANTITIES, 1)]
    return fortran_list("out = eostab_columns(", [*columns, "flags=flags"], ")")


@block
def fortran_test_state() -> Lines:
    return fortran_list("v(i, :quantities) = [", [f"s%{name}" for name in KERNEL_QUANTITIES], "]")


# ---- The manual ----


def table(headings: str, rows: Iterable[Iterable[object]]) -> Lines:
    yield from (f"| {headings} |", "|---" * (headings.count("|") + 1) + "|")
    yield from (f"| {' | '.join(map(str, row))} |" for row in rows)


@block
def quantities() -> Lines:
    def units(text: str) -> str:
        return "" if text == "1" else text.translate(str.maketrans("-123", "⁻¹²³"))

    return table("name | units | meaning", ((f"`{n}`", units(q.units), q.long_name) for n, q in LABELS.items()))


@block
def flags() -> Lines:
    return table("flag | bit | meaning", ((f"`{flag.name}`", flag.bit_length() - 1, MEANINGS[flag]) for flag in Flag))


@block
def statuses() -> Lines:
    return table("status | value | meaning", ((f"`{name}`", int(n), meaning) for name, n, meaning in ENUMS["status"]))


@block
def policies() -> Lines:
    rows = zip(POLICIES, ENUMS["policy"], strict=True)
    return table("Python | C and Fortran | meaning", ((f'`"{word}"`', f"`{c}`", text) for word, (c, _, text) in rows))


@block
def pairs() -> Lines:
    rows = zip(ENUMS["pair"], PAIRS, strict=True)
    return table(
        "pair | first | second | guess",
        ((f"`{name}`", f"`{a}`", f"`{b}`", "`T`" if a == "rho" else "`rho`") for (name, _, _), (a, b) in rows),
    )


@block
def extras() -> Lines:
    rows = {"NO_EXTRAS": BY_DEFAULT} | EXTRAS
    return table(
        "extra | members",
        ((f"`EOSTAB_{n}`", ", ".join(f"`{q}`" for q in names) or MODES[n]) for n, names in rows.items()),
    )


def stale_files() -> Iterator[tuple[Path, str]]:
    """The files whose blocks are out of date, each with its right text. The manual needs the kernel, so it is last."""

    def refill(match: re.Match[str]) -> str:
        indent, start, name, end = match.groups()
        return indent + start + "".join(f"{indent}{line}".rstrip() + "\n" for line in BLOCKS[name]()) + end

    for path in (path for pattern in FILES for path in sorted(ROOT.glob(pattern))):
        text = path.read_text(encoding="utf-8")
        if (fresh := BLOCK.sub(refill, text)) != text:
            yield path, fresh


if __name__ == "__main__":
    for stale, fresh_text in stale_files():
        stale.write_text(fresh_text, encoding="utf-8")
        print(f"wrote {stale.relative_to(ROOT)}")
