"""The ideal gas of one species of ion, as F/(N_i kT): F_id of Potekhin & Chabrier (2000), Eq. (10)."""

from math import log, pi

from eostab.autodiff.cold_thermal import ColdThermal
from eostab.physics.plasma import Ion
from eostab.physics.term_kinds import SpeciesTerm


def ideal_ions(ion: Ion) -> ColdThermal:
    """Boltzmann gas without spin: 3 ln η − (3/2) ln Γ − 1 − ½ ln(6/π), where η²/Γ = 3Γ/R_S."""
    degeneracy_temperature = 3 * ion.coulomb_temperature / ion.R_S
    return ColdThermal.only_thermal(1.5 * (degeneracy_temperature.log() - ion.plasma.T.log()) - (1 + log(6 / pi) / 2))


TERM = SpeciesTerm("ideal_ions", "ideal ion gas (liquid)", liquid=lambda ion, _: ideal_ions(ion), ideal=True)
