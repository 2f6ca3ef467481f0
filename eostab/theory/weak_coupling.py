"""The cluster expansion of the one-component plasma at small Γ."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eostab.errors import InputError
from eostab.inputs.arrays import Array
from eostab.theory.arguments import RANGES, within

# u = −Σ Γᵖ (a ln Γ + b), as (p, a, b): the terms of Debye and Hückel, of Abe, and of Cohen and Murphy.
_TERMS = (
    (1.5, 0.0, np.sqrt(3) / 2),
    (3.0, 9 / 8, 9 / 8 * np.log(3) + 1.5 * np.euler_gamma - 1),
    (4.5, 1.6875 * np.sqrt(3), -0.23511),
)


class Energies(NamedTuple):
    """The energies of an ion, over kT.

    Attributes
    ----------
    f, u : float or ndarray
        The free energy and the internal energy.

    Examples
    --------
    >>> from eostab import theory
    >>> f, u = theory.weak_coupling_expansion(0.01, terms=1)
    >>> print(f"{u / f:.1f}")
    1.5
    """

    f: Array
    u: Array


def weak_coupling_expansion(coupling: ArrayLike, *, terms: int = 3) -> Energies:
    """f_ii and u_ii of the one-component plasma from its expansion in Γ.

    Parameters
    ----------
    coupling : array_like
        Coulomb coupling of the ions, Γ, at most 1.
    terms : {1, 2, 3}
        1 is the Debye-Hückel limit, 2 adds Abe's term in Γ³, and 3 adds Cohen and Murphy's in Γ^(9/2).

    Returns
    -------
    Energies
        A named tuple of `f` and `u`, for an ion over kT.

    Examples
    --------
    >>> from eostab.theory import weak_coupling_expansion
    >>> print(f"{weak_coupling_expansion(0.1).u:.4f}")
    -0.0257
    """
    coupling = within("coupling", coupling, RANGES["coupling"][0], 1.0)
    if isinstance(terms, bool) or not isinstance(terms, int | np.integer) or not 1 <= terms <= len(_TERMS):
        raise InputError(f"terms must be 1, 2 or 3, not {terms!r}")
    log = np.log(coupling)
    f = [coupling**power * (a * (log - 1 / power) + b) / power for power, a, b in _TERMS[:terms]]
    u = [coupling**power * (a * log + b) for power, a, b in _TERMS[:terms]]
    return Energies(-np.sum(f, axis=0), -np.sum(u, axis=0))
