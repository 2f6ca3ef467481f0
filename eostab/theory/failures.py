"""Errors and warnings of calculations whose arguments are good, but that have no sure answer to give."""

from eostab.errors import EostabError


class ConvergenceError(EostabError, ArithmeticError):
    """The hypernetted-chain equations, or those of phase equilibrium, could not be solved."""


class NoSingleRootError(EostabError, ArithmeticError):
    """The free energies of liquid and crystal do not cross exactly once, with the crystal on the cold side.

    `roots` holds the couplings at which they do cross, in rising order.
    """

    def __init__(self, message: str, roots: tuple[float, ...] = ()) -> None:
        super().__init__(message)
        self.roots = roots


class FitRangeWarning(UserWarning):
    """A result rests on fits outside the range for which they were made."""
