"""The coupling at which the fitted free energies of liquid and crystal are equal."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from eostab.errors import InputError
from eostab.inputs.arrays import Array
from eostab.physics.options import Options, resolve_options
from eostab.theory.arguments import one_number, optional_screening, within
from eostab.theory.failures import NoSingleRootError
from eostab.theory.fits import CLASSICAL_MASS, fit

# The range that the paper's screening fits for liquid and crystal share.
SEARCH = (80.0, 300.0)
_SCAN_POINTS = 2000


def melting_coupling(
    *,
    Z: float | None = None,
    x_r: float | None = None,
    A: float | None = None,
    screening: bool = True,
    preset: str = "pc2000",
    lattice: str = "bcc",
    liquid_fit: str = "caillol",
    search: tuple[float, float] = SEARCH,
) -> float:
    """Γ_m from equal free energies at equal density. With no arguments, that of the classical one-component plasma.

    This is a tool for analysis: `Model` melts at its `gamma_melt`.

    Parameters
    ----------
    Z, x_r : float, optional
        Charge number of the ions, and p_F/(m_e c) of the electrons. Without them the background is rigid.
    A : float, optional
        Mass number, for quantum ions. It needs `Z` and `x_r`. Without it the ions are classical.
    screening : bool
        False keeps the background rigid even with `Z` and `x_r`.
    preset, lattice, liquid_fit : str
        As for `Model`.
    search : pair of float
        The couplings between which to look. Far from 175 the fits cross again, where they no longer hold.

    Returns
    -------
    float
        Γ_m.

    Raises
    ------
    NoSingleRootError
        Unless the liquid gives way to the crystal exactly once in `search`.

    Examples
    --------
    >>> from eostab.theory import melting_coupling
    >>> print(f"{melting_coupling():.2f}")
    175.19
    """
    options = resolve_options(preset=preset, lattice=lattice, liquid_fit=liquid_fit)
    plasma = optional_screening(Z, x_r)
    if A is not None and plasma is None:
        raise InputError("quantum ions need Z and x_r as well as A")
    if not isinstance(screening, bool | np.bool_):
        raise InputError(f"screening must be True or False, not {screening!r}")
    mass = CLASSICAL_MASS if A is None else one_number("A", A)
    ends = within("search", search, 1, 1e5)
    if ends.shape != (2,) or ends[0] >= ends[1]:
        raise InputError(f"search must be two couplings, the lower first, not {search!r:.60}")

    charge, relativity = plasma or (1.0, 1.0)

    def excess(coupling: ArrayLike) -> Array:
        return liquid_less_crystal(options, coupling, charge, relativity, mass, screening and plasma is not None)

    scan = np.geomspace(ends[0], ends[1], _SCAN_POINTS)
    solid = excess(scan) > 0
    roots = tuple(brentq(excess, scan[i], scan[i + 1], xtol=1e-10) for i in np.flatnonzero(solid[1:] != solid[:-1]))
    if len(roots) == 1 and solid[-1]:
        return roots[0]
    first = "crystal" if solid[0] else "liquid"
    if roots:
        found = f"the {first} is favoured at first, and the phases swap at {', '.join(f'{root:.5g}' for root in roots)}"
    else:
        found = f"the {first} has the lower free energy throughout"
    raise NoSingleRootError(f"no single melting point for couplings from {ends[0]:g} to {ends[1]:g}: {found}", roots)


def liquid_less_crystal(
    options: Options,
    coupling: ArrayLike,
    Z: float = 1,
    x_r: float = 1,
    A: float = CLASSICAL_MASS,
    screened: bool = False,
) -> Array:
    """f of the liquid less f of the crystal: positive where the crystal is favoured."""
    classical = "ocp_liquid" if options.liquid_fit == "caillol" else f"ocp_liquid_{options.liquid_fit}"
    liquid = ["ideal_ions", classical, f"quantum_liquid_{options.quantum_liquid}"]
    crystal = [f"harmonic_{options.lattice}", f"anharmonic_{options.anharmonic}"]
    if screened:
        liquid.append("screening_liquid")
        crystal.append(f"screening_solid_{options.solid_screening}_{options.lattice}")
    f_liquid, f_crystal = ([fit(name, Z, x_r, coupling, A).f for name in names] for names in (liquid, crystal))
    return np.sum(f_liquid, axis=0) - np.sum(f_crystal, axis=0)
