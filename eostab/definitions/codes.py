"""The numbered choices of the C interface. A released number never changes.

After a change here, run `python -m tools.generate`.
"""

from enum import IntEnum
from typing import Self

from eostab.errors import InputError


class Code(IntEnum):
    """A number with the sentence that the headers and the manual give for it."""

    meaning: str

    def __new__(cls, value: int, meaning: str = "") -> Self:
        code = int.__new__(cls, value)
        code._value_, code.meaning = value, meaning
        return code


class Status(Code):
    """What a call returns."""

    OK = 0, "success"
    NO_SOLUTION = 1, "no state in the table reaches the target"
    COMPOSITION_OUT_OF_RANGE = 2, "a mass fraction, or the mean charge, is outside the table's range"
    T_OUT_OF_RANGE = 3, "the temperature is outside the table's range"
    RHO_OUT_OF_RANGE = 4, "the density is outside the table's range"
    COMPOSITION_NOT_SPANNED = 5, "a species that the table holds fixed has another mass fraction"
    INVALID_COMPOSITION = 6, "a mass fraction is NaN or negative, or the sum is not 1"
    INVALID_INPUT = 7, "an input is NaN or infinite, or a density or temperature is not positive"
    TOO_COLD = 8, "the state is colder than the table"
    TOO_THIN = 9, "the state is thinner than the table"
    TOO_HOT = 10, "the state is hotter than the table"
    TOO_DENSE = 11, "the state is denser than the table"
    BAD_ARGUMENT = 16, "a NULL pointer or an unknown constant; no result is written"
    NO_MEMORY = 17, "not enough memory"
    DAMAGED_TABLE = 18, "the arrays, or the file, are not consistent"
    UNREADABLE_FILE = 19, "the file cannot be read"
    NOT_A_TABLE = 20, "the file is not an eostab table"
    NEWER_FORMAT = 21, "the table has a newer format than this version of eostab reads"
    NOT_IN_TABLE = 22, "the call needs a species table; no result is written"


class Policy(Code):
    """What becomes of a point that the table cannot serve."""

    ERROR = 0, "the default: the results are NaN and the call returns the cause"
    CLAMP = 1, "the nearest state in the table, flagged; input that has none is an error"
    NAN = 2, "the results are NaN and the call succeeds"
    FLOOR = 3, "too cold or thin is raised to the edge, and nearly right fractions are mended"
    TOLERANT = 4, "as floor, and serves any finite mass fractions with some charged matter"


# The values of `out_of_range`, in the order of Policy.
POLICIES = tuple("raise" if policy is Policy.ERROR else policy.name.lower() for policy in Policy)
# Under these a hydro code's small faults are mended, and any other is an error.
FLOORING_POLICIES = ("floor", "tolerant")
RAISING_POLICIES = ("raise", *FLOORING_POLICIES)
# How far the policy floor lets a mass fraction, or their sum, be off.
FLOOR_TOLERANCE = 0.01

# The two quantities that an inversion is given. They are numbered from 1, since 0 stands for (rho, T).
PAIRS = (
    ("rho", "energy"),
    ("rho", "pressure"),
    ("rho", "entropy"),
    ("rho", "enthalpy"),
    ("T", "pressure"),
    ("T", "enthalpy"),
    ("pressure", "entropy"),
    ("pressure", "enthalpy"),
    ("T", "energy"),
    ("T", "entropy"),
)


def pair_number(given: tuple[str, ...]) -> int:
    """The number of an inversion's pair, or an error that lists the pairs."""
    if given not in PAIRS:
        hint = "; `evaluate` takes rho and T" if given == ("rho", "T") else ""
        pairs = ", ".join(f"({first}, {second})" for first, second in PAIRS)
        raise InputError(f"invert needs one of the pairs {pairs}, not ({', '.join(given)}){hint}")
    return PAIRS.index(given) + 1


# The meaning of each of the `extras` in quantities.py that adds no quantity and leaves none out.
MODES = {
    "FROM_STATE": "state.rho and state.T hold the guess of an inversion, which returns the stable solution that "
    "Newton's method reaches from there, if there is one",
}


class Interpolation(IntEnum):
    BICUBIC = 3
    BIQUINTIC = 5


class Instructions(IntEnum):
    PLAIN_C = 0
    AVX2 = 1
    AVX512 = 2
