"""The melting line, and what joins the two phases there: the shift, the latent heat and the band."""

from functools import cached_property
from typing import Any

import numpy as np

from eostab.autodiff.cold_thermal import ColdThermal, total
from eostab.autodiff.dual import value_of
from eostab.autodiff.taylor import VALUE, Taylor, polynomial, where
from eostab.composition.mixture import Mixture
from eostab.physics.options import Options
from eostab.physics.phases import liquid_terms, melting_coupling, solid_terms
from eostab.physics.plasma import Plasma, electron_coulomb_temperature


def melting_temperature(rho_ye: Any, mixture: Mixture, options: Options) -> Any:
    """The temperature at which ⟨Γ⟩ = Γ_m, K. Matter is solid at and below it. It is 0 if nothing freezes."""
    T = electron_coulomb_temperature(rho_ye) * mixture.coupling_factor / melting_coupling(mixture, options)
    return 0 * T if options.melting == "none" else T


def in_band(rho_ye: Any, T: Any, mixture: Mixture, options: Options) -> Any:
    """Where T is within `melting_width` of the melting temperature."""
    if not options.melting_width:
        return False
    return np.abs(value_of(T / melting_temperature(rho_ye, mixture, options)) - 1) < options.melting_width


def band_solid_fraction(rho_ye: Any, T: Any, mixture: Mixture, options: Options) -> Any:
    """1 − B′(u), with the B and u of `MeltingLine.rounding`. It is written so as to be exact at both ends."""
    u = np.clip((T / melting_temperature(rho_ye, mixture, options) - 1) / options.melting_width, -1, 1)
    return (1 - u) ** 3 * (8 + 9 * u + 3 * u**2) / 16


class MeltingLine:
    """Both phases at the melting temperature of a plasma's densities. Results are series of the plasma's order.

    Without `cold_mixing`, terms that the shift would cancel are left out of it, as they are out of `solid_terms`.
    """

    def __init__(self, plasma: Plasma, mixture: Mixture, options: Options, cold_mixing: bool = False) -> None:
        self._plasma, self._options = plasma, options
        # Only the guard and the band, and a plasma that has no derivatives at all, ask for the latent heat.
        slope = options.stabilize or options.melting_width or plasma.order == VALUE
        line = plasma.line_through(melting_temperature(plasma.rho_ye, mixture, options), off_line=int(bool(slope)))
        liquid = total(liquid_terms(line, mixture, options).values())
        gap = liquid - total(
            solid_terms(line, mixture, options, cold_mixing or options.melting == "unmatched").values()
        )
        self._gap = gap.cold + gap.thermal * line.T  # (F_liquid − F_solid)/(N_i k), K
        self.T = line.T.y_coefficient(0, plasma.order)
        self.liquid_cold = liquid.cold.truncated(plasma.order)

    @property
    def shift(self) -> ColdThermal:
        """What the sum of `solid_terms` gains so that it meets the liquid's on the line."""
        return ColdThermal.only_cold(self._gap.y_coefficient(0, self._plasma.order))

    @cached_property
    def latent_heat(self) -> Taylor:
        """The fits' own (E_liquid − E_solid)/(N_i kT)."""
        jump = -self._gap.y_coefficient(1, self._plasma.order)
        return (jump + self.shift.cold if self._options.melting == "unmatched" else jump) / self.T

    def rounding(self, entropy: Taylor, solid: bool) -> ColdThermal:
        """What rounds off the corner that F has at melting, if s jumps there by `entropy`, in k an ion.

        It is −w T_m Δs B(−|u|) for |u| < 1, where u = (T − T_m)/(w T_m) and w is `melting_width`. This form is eostab's
        own. B(u) = (1 + u)⁴(5 − 4u + u²)/32 makes the latent heat a bump in c_V of the shape B″ = (15/16)(1 − u²)².
        """
        ratio, width = self._plasma.T / self.T, self._options.melting_width
        u = (ratio - 1) / (width if solid else -width)
        u = where(u.value > -1, u, -1.0)
        return ColdThermal.only_thermal(
            ((1 + u) ** 2) ** 2 * polynomial(u, (5, -4, 1)) * (-width / 32) * entropy / ratio
        )

    def more_latent_heat(self, entropy: Taylor, solid: bool) -> ColdThermal:
        """The crystal's F gains (T − T_m) `entropy`, which changes neither its c_V nor F at melting."""
        sharp = ColdThermal(-self.T * entropy, entropy) * float(solid)
        return sharp + self.rounding(entropy, solid) if self._options.melting_width else sharp


def latent_heat_is_negative(rho_ye: Any, mixture: Mixture, options: Options) -> Any:
    if options.stabilize or options.melting == "none":
        return False
    return MeltingLine(Plasma(rho_ye, 1.0, VALUE), mixture, options).latent_heat.value < 0
