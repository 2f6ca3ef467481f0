"""What `Model.plasma_parameters` gives."""

from typing import Any, NamedTuple

from eostab.definitions.quantities import QUANTITIES, Quantity

PARAMETERS = {
    "r_s": Quantity("1", "electron sphere radius in Bohr radii"),
    "x_r": Quantity("1", "electron Fermi momentum over m_e c"),
    "coupling": QUANTITIES["coupling"],
    "theta": Quantity("1", "temperature over the electron Fermi temperature"),
    "Tp_over_T": Quantity("1", "mean ion plasma temperature over temperature"),
}


class PlasmaParameters(NamedTuple):
    """Dimensionless parameters. For a mixture, `coupling` and `Tp_over_T` are means over the ions by number.

    Attributes
    ----------
    r_s : float or ndarray
        The electron-sphere radius over the Bohr radius.
    x_r : float or ndarray
        The electrons' Fermi momentum over m_e c.
    coupling : float or ndarray
        Γ, the ions' Coulomb coupling.
    theta : float or ndarray
        T over the electrons' Fermi temperature.
    Tp_over_T : float or ndarray
        The ions' plasma temperature over T.

    Examples
    --------
    >>> import eostab
    >>> print(f"{eostab.Model().plasma_parameters(2e6, 1e7, 'c12').coupling:.1f}")
    45.1
    """

    r_s: Any
    x_r: Any
    coupling: Any
    theta: Any
    Tp_over_T: Any
