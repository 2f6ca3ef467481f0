"""Errors and warnings of calculations whose arguments are good, but that have no sure answer to give."""

from eostab.errors import EostabError


class ConvergenceError(EostabError, ArithmeticError):
    """The hypernetted-chain equations, or those of phase equilibrium, could not be solved.

    Examples
    --------
    >>> from eostab import theory
    >>> try:
    ...     theory.solve_hnc(100, Z=1, x_r=0.001)
    ... except theory.ConvergenceError as error:
    ...     print(error)
    the HNC equations do not converge at coupling 100: their solution ends near 16.7
    """


class NoSingleRootError(EostabError, ArithmeticError):
    """The free energies of liquid and crystal do not cross exactly once, with the crystal on the cold side.

    `roots` holds the couplings at which they do cross, in rising order.

    Examples
    --------
    >>> from eostab import theory
    >>> try:
    ...     theory.melting_coupling(search=(20, 300))
    ... except theory.NoSingleRootError as error:
    ...     print([round(root) for root in error.roots])
    [50, 175]
    """

    def __init__(self, message: str, roots: tuple[float, ...] = ()) -> None:
        super().__init__(message)
        self.roots = roots


class FitRangeWarning(UserWarning):
    """A result rests on fits outside the range for which they were made.

    Examples
    --------
    >>> import warnings
    >>> from eostab import theory
    >>> with warnings.catch_warnings(action="ignore", category=theory.FitRangeWarning):
    ...     print(theory.first_crystal({"he4": 0.1, "c12": 0.9}, rho=1e7).outside_fits)
    True
    """
