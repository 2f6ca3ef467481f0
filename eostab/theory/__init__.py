"""The calculations behind the fits of Potekhin & Chabrier (2000), and the phase diagrams that follow from the fits.

Phase diagrams are in cgs. The rest is dimensionless: lengths in ion-sphere radii, energies for one ion over kT, and
heat capacities over k. The names in `__all__` are the public interface.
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
from eostab.theory.failures import ConvergenceError, FitRangeWarning, NoSingleRootError
from eostab.theory.freezing.crystal import FirstCrystal, first_crystal
from eostab.theory.freezing.diagram import PhaseDiagram, phase_diagram
from eostab.theory.liquid import liquid_screening, solve_hnc
from eostab.theory.melting import melting_coupling
from eostab.theory.weak_coupling import weak_coupling_expansion

__all__ = [
    "ConvergenceError",
    "FirstCrystal",
    "FitRangeWarning",
    "NoSingleRootError",
    "PhaseDiagram",
    "crystal_screening",
    "crystal_screening_cv_limit",
    "debye_waller_factor",
    "elastic_structure_factor",
    "electrostatic_energy",
    "first_crystal",
    "inelastic_structure_factor",
    "liquid_screening",
    "matching_wavenumber",
    "mean_square_displacement",
    "melting_coupling",
    "phase_diagram",
    "solve_hnc",
    "susceptibility",
    "weak_coupling_expansion",
]
