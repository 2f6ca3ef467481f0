"""Masses, spins and partition functions, read from pynucastro, and the nuclei's own part of the free energy."""

from functools import lru_cache
from typing import Any

import numpy as np

from eostab.autodiff.taylor import Taylor
from eostab.composition.nuclides import Species
from eostab.constants import ATOMIC_MASS, BOLTZMANN, MEV, SPEED_OF_LIGHT
from eostab.errors import InputError
from eostab.inputs.arrays import Array

_GIGAKELVIN = 1e9


class NuclearData:
    """What equilibrium needs to know of some nuclides. Arrays run over them, in their order."""

    def __init__(self, nuclides: tuple[Species, ...]) -> None:
        from scipy.interpolate import make_interp_spline

        pynucastro = _pynucastro()
        nuclei = [_nucleus(pynucastro, species) for species in nuclides]
        self.version = f"pynucastro {pynucastro.__version__}"
        self.mass_excess: Array = np.array([nucleus.dm for nucleus in nuclei]) * MEV  # of the neutral atom, erg
        mass_ratio = 1 + self.mass_excess / [s.mass_number * ATOMIC_MASS * SPEED_OF_LIGHT**2 for s in nuclides]
        self._ln_weight = np.log([nucleus.spin_states for nucleus in nuclei] * mass_ratio**1.5)
        T9 = pynucastro.Nucleus("fe56").partition_function.T9_points
        # A quintic has four continuous derivatives, so that c_V and a table's nodes are smooth.
        self._ln_G = make_interp_spline(T9, np.transpose([_ln_G_at(T9, nucleus) for nucleus in nuclei]), k=5)

    def free_energy(self, T: Taylor) -> Taylor:
        """Δ/kT − ln[g G(T) (M/A m_u)^(3/2)] of each nuclide, as [nuclide, point], to second order in T."""
        T9 = T / _GIGAKELVIN
        step = T9 - T9.value
        ln_G, slope, curvature = (np.ascontiguousarray(self._ln_G(T9.value, order).T) for order in range(3))
        excited = step * slope + step**2 * (curvature / 2) + ln_G
        return (1 / T) * (self.mass_excess[:, None] / BOLTZMANN) - excited - self._ln_weight[:, None]


@lru_cache(maxsize=8)
def nuclear_data(nuclides: tuple[Species, ...]) -> NuclearData:
    return NuclearData(nuclides)


def _pynucastro() -> Any:
    try:
        import pynucastro
    except ImportError as error:
        raise InputError(
            f"nuclear equilibrium takes its masses and spins from pynucastro, which cannot be imported ({error}); "
            "install it with: pip install 'eostab[nse]'"
        ) from None
    return pynucastro


def _nucleus(pynucastro: Any, species: Species) -> Any:
    nucleus = pynucastro.Nucleus({"neut": "n", "prot": "p"}.get(species.name, species.name))
    if nucleus.dm is None or not nucleus.spin_states:
        lacking = "mass" if nucleus.dm is None else "spin"
        raise InputError(f"pynucastro has no {lacking} for {species.name}; leave it out of the equilibrium")
    return nucleus


def _ln_G_at(T9: Array, nucleus: Any) -> Array:
    """Nuclei lighter than oxygen have no table, and G = 1. A table that stops at 1e10 K goes on in a straight line."""
    table = nucleus.partition_function
    if table is None:
        return np.zeros(T9.size)
    nodes, ln_G = table.T9_points, table.log_pf_data
    slope = (ln_G[-1] - ln_G[-2]) / (nodes[-1] - nodes[-2])
    return np.interp(T9, nodes, ln_G) + slope * np.maximum(T9 - nodes[-1], 0)
