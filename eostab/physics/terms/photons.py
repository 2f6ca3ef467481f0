"""Black-body radiation, by the Stefan-Boltzmann law."""

from math import pi

from eostab.autodiff.cold_thermal import zero
from eostab.autodiff.taylor import Taylor
from eostab.constants import BOLTZMANN, HBAR, SPEED_OF_LIGHT
from eostab.physics.options import Options
from eostab.physics.term_kinds import RadiationTerm

PHOTON_PRESSURE = pi**2 * BOLTZMANN**4 / (45 * (HBAR * SPEED_OF_LIGHT) ** 3)  # P/T⁴, dyn/(cm² K⁴)


def photon_pressure(T: Taylor, options: Options) -> Taylor:
    """dyn/cm²."""
    return PHOTON_PRESSURE * T**4 if options.radiation else zero(T.order)


TERM = RadiationTerm("photons", "black-body radiation", photon_pressure)
