"""Structure, energy and electron screening of the classical ion liquid (Potekhin & Chabrier 2000, section IV)."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import zeta

from eostab.errors import one_of
from eostab.inputs.arrays import Array
from eostab.theory.arguments import checked, one_number, optional_screening, within
from eostab.theory.dielectric import kohn_wavenumber, susceptibility, thomas_fermi_wavenumber
from eostab.theory.hnc import Equations, Grid
from eostab.theory.quadrature import edges_around, edges_to_infinity, panels
from eostab.theory.weak_coupling import Energies

# Below this range the grid grows as 1/Γ, and `weak_coupling_expansion` is as good.
HNC_COUPLINGS = (0.01, 1000.0)


class Liquid(NamedTuple):
    """A solution of the HNC equations. The arrays are read-only.

    Attributes
    ----------
    r_over_a, pair_distribution : ndarray
        r/a and g(r).
    ka, structure_factor : ndarray
        ka and S(k).
    f, u : float
        The excess free energy and internal energy of an ion, over kT: the ions' part, plus screening's if there is any.

    Examples
    --------
    >>> from eostab import theory
    >>> print(f"{theory.solve_hnc(1).u:.2f}")
    -0.57
    """

    r_over_a: Array
    pair_distribution: Array
    ka: Array
    structure_factor: Array
    f: float
    u: float


def solve_hnc(coupling: float, *, Z: float | None = None, x_r: float | None = None) -> Liquid:
    """The classical ion liquid in the hypernetted-chain approximation.

    Parameters
    ----------
    coupling : float
        Coulomb coupling of the ions, Γ, from 0.01 to 1000.
    Z, x_r : float, optional
        Charge number of the ions, and p_F/(m_e c) of the electrons. With both, the potential is screened by
        Jancovici's dielectric function. With neither, the background is rigid.

    Returns
    -------
    Liquid
        A named tuple of `r_over_a` and `pair_distribution`, `ka` and `structure_factor`, and the excess free
        energy `f` and energy `u` of an ion over kT.

    Raises
    ------
    ConvergenceError
        If no solution is found, as happens where the screening is far from weak.

    Examples
    --------
    >>> from eostab.theory import solve_hnc
    >>> print(f"{solve_hnc(1).u:.3f}")
    -0.570
    """
    coupling = one_number("coupling", coupling, HNC_COUPLINGS)
    Z, x_r = optional_screening(Z, x_r) or (1.0, None)
    return solved_liquid(coupling, Z, x_r)


def liquid_screening(Z: ArrayLike, x_r: ArrayLike, coupling: ArrayLike, *, method: str = "perturbation") -> Energies:
    """f_ie and u_ie of the classical liquid with degenerate electrons.

    Parameters
    ----------
    Z : array_like
        Charge number of the ions.
    x_r : array_like
        Relativity parameter of the electrons, p_F/(m_e c).
    coupling : array_like
        Coulomb coupling of the ions, Γ, from 0.01 to 1000.
    method : {"perturbation", "hnc"}
        Galam and Hansen's integral −(Γa/π) ∫ S(k) [ε(k) − 1] dk over the bare liquid's HNC structure factor, which
        needs weak screening, or the difference between the screened and the bare HNC solutions.

    Returns
    -------
    Energies
        A named tuple of `f` and `u`, for an ion over kT.

    Raises
    ------
    ConvergenceError
        As for `solve_hnc`.

    Examples
    --------
    >>> from eostab.theory import liquid_screening
    >>> print(f"{liquid_screening(Z=6, x_r=1, coupling=1).f:.3f}")
    -0.039
    """
    arrays = checked(Z=Z, x_r=x_r, coupling=within("coupling", coupling, *HNC_COUPLINGS))
    calculate = _METHODS[one_of("method", method, _METHODS)]
    f, u = np.vectorize(calculate, otypes=[float, float])(*arrays)
    return Energies(f[()], u[()])


@lru_cache(maxsize=64)
def solved_liquid(coupling: float, Z: float, x_r: float | None, refinement: int = 1) -> Liquid:
    """The ions are bare if `x_r` is None. `Z` then only places the nodes in k, ready for an integral over ε."""
    kohn = kohn_wavenumber(Z)
    grid = Grid.for_coupling(coupling, kohn, refinement)
    r, k = grid.r, grid.k
    chi = np.zeros_like(k) if x_r is None else susceptibility(k / kohn, x_r)
    equations = Equations(grid, chi)
    solution = equations.solve(coupling)
    structure = solution.structure_factor

    # The trapezoid rule, with its end correction for rh = −r near the origin.
    u = 1.5 * coupling * (r[0] * r @ solution.h - r[0] ** 2 / 12)
    # At k = 0 the integrand of f is −Γ/π: from c(k) if the ions are bare, from their self-energy if not.
    f = equations.free_energy(coupling, solution) - coupling / np.pi * k[0] / 2
    if x_r is None:
        # ln S(k) brings in −(2/3π) k² ln k, for which the trapezoid rule's end correction is known.
        f += zeta(3) / (6 * np.pi**3) * k[0] ** 3
    else:
        induced = chi / (1 + chi)
        _, far_chi, far_weights = _beyond_grid(k, Z, x_r)
        far = far_weights @ (far_chi / (1 + far_chi))
        f -= coupling / np.pi * (k[0] * induced.sum() + far)
        u -= coupling / np.pi * (k[0] * (_at_zero(structure) / 2 + structure @ induced) + far)

    arrays = r, 1 + solution.h, k, structure
    for array in arrays:
        array.flags.writeable = False
    return Liquid(*arrays, float(f), float(u))


def _at_zero(even: Array) -> float:
    """An even function at 0, from its values at the first three steps."""
    return 1.5 * even[0] - 0.6 * even[1] + 0.1 * even[2]


def _beyond_grid(k: Array, Z: float, x_r: float) -> tuple[Array, Array, Array]:
    """Nodes, ε − 1 and weights for the wave numbers past the grid, where S is 1."""
    start, kohn = k[-1] + k[0] / 2, kohn_wavenumber(Z)
    edges = np.concatenate([edges_to_infinity(start), edges_to_infinity(kohn), edges_around(kohn)])
    nodes, weights = panels(edges[edges >= start])
    return nodes, susceptibility(nodes / kohn, x_r), weights


def _hnc_difference(Z: float, x_r: float, coupling: float) -> tuple[float, float]:
    screened, bare = solved_liquid(coupling, Z, x_r), solved_liquid(coupling, Z, None)
    return screened.f - bare.f, screened.u - bare.u


def _perturbation(Z: float, x_r: float, coupling: float) -> tuple[float, float]:
    """u is ∂f/∂lnΓ, by a central difference, because S(k) is known only as numbers."""
    step = 1e-3
    below, f, above = (_galam_hansen(Z, x_r, coupling * factor) for factor in (1 - step, 1, 1 + step))
    return f, (above - below) / (2 * step)


def _galam_hansen(Z: float, x_r: float, coupling: float) -> float:
    bare = solved_liquid(coupling, Z, None)
    k = bare.ka
    at_zero = thomas_fermi_wavenumber(Z, x_r) ** 2 / (3 * coupling)  # S(k) tends to (ka)²/(3Γ)
    near = k[0] * (at_zero / 2 + bare.structure_factor @ susceptibility(k / kohn_wavenumber(Z), x_r))
    _, far_chi, far_weights = _beyond_grid(k, Z, x_r)
    return -coupling / np.pi * (near + far_weights @ far_chi)


_METHODS = {"perturbation": _perturbation, "hnc": _hnc_difference}
