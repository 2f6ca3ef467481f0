"""The calculations behind the fits of Potekhin & Chabrier (2000), computed and not fitted.

Everything is dimensionless: lengths in ion-sphere radii, energies for one ion over kT, heat capacities over k.
The names in `__all__` are the public interface.
"""

from eostab.theory.crystal import (
    debye_waller_factor,
    elastic_structure_factor,
    electrostatic_energy,
    inelastic_structure_factor,
    matching_wavenumber,
    mean_square_displacement,
)
from eostab.theory.crystal_polarisation import crystal_screening, crystal_screening_cv_limit
from eostab.theory.dielectric import susceptibility
from eostab.theory.failures import ConvergenceError, NoSingleRootError
from eostab.theory.liquid import liquid_screening, solve_hnc
from eostab.theory.melting import melting_coupling
from eostab.theory.weak_coupling import weak_coupling_expansion

__all__ = [
    "ConvergenceError",
    "NoSingleRootError",
    "crystal_screening",
    "crystal_screening_cv_limit",
    "debye_waller_factor",
    "elastic_structure_factor",
    "electrostatic_energy",
    "inelastic_structure_factor",
    "liquid_screening",
    "matching_wavenumber",
    "mean_square_displacement",
    "melting_coupling",
    "solve_hnc",
    "susceptibility",
    "weak_coupling_expansion",
]
