"""`stabilize`: a smooth change to the free energy where the fits are unstable. See docs/background/stabilization.md."""

from typing import Any

import numpy as np

from eostab.autodiff.cold_thermal import ColdThermal, total
from eostab.autodiff.switches import ONSET, ramp, step
from eostab.autodiff.taylor import VALUE, Order, Taylor
from eostab.composition.mixture import Mixture
from eostab.physics.options import Options
from eostab.physics.phases import Terms, anharmonic_weight, latent_heat, liquid_terms, melting_line
from eostab.physics.plasma import Plasma
from eostab.physics.terms.exchange import nonrelativistic_exchange
from eostab.physics.terms.liquid import ideal_ions

# The binding energy is left alone up to an onset and never passes a cap. In cold matter these are fractions of the
# electrons' kinetic energy, and in hot matter multiples of kT for each particle.
_COLD_ONSET = 0.5
_LATEST_ONSET = 0.985  # at 1 no pressure would be left
_CAP_SHARE = 0.6  # of the way from the cold onset to the whole kinetic energy
_WIDEST = 0.12  # and at most this much of it, which leaves heavy ions pressure to spare
_HOT_ONSET, _HOT_CAP = 0.3, 0.9
# Beyond this r_s, the cap begins to see the thermal part of the binding energy.
_THIN_R_S, _THIN_WIDTH = 0.45, 0.5
# Latent heats, in kT per ion: those above the first are kept, and none ends below the second.
_LATENT_KEPT, _LATENT_LEAST = 0.06, 0.02
_LATENT_MARGIN = 0.3  # added where the fits' own is far below zero or much altered, to outweigh interpolation error


def stabilization(
    plasma: Plasma, mixture: Mixture, options: Options, solid: bool, terms: Terms
) -> tuple[ColdThermal, Any]:
    """What to add to the sum of `terms`, as F/(N_i kT), and where the state differs from the fits'."""
    ideal = total(ideal_ions(ion) * x for ion, x in plasma.ions(mixture))
    excess = total(term for name, term in terms.items() if name != "electrons") - ideal
    thinness = (plasma.r_s - _THIN_R_S) / _THIN_WIDTH
    thin = -(-ramp(thinness)).expm1()
    if not solid:
        seen = excess * thin + ColdThermal.only_cold(excess.cold * (1 - thin))
        relief, capped = _cap_binding(plasma, mixture, options, seen)
        # The liquid never gets to T = 0. Without a cold part, the relief leaves a table's hot cells as they were.
        return ColdThermal.only_thermal(relief.whole(plasma.T)), capped

    line = melting_line(plasma.rho_ye, mixture, options, Order(plasma.order.x, 1, plasma.order.x + 1))
    T_melt = line.T.y_coefficient(0, plasma.order)
    latent = latent_heat(line, mixture, options, plasma.order)

    def lower_entropy(sigma: Taylor) -> ColdThermal:
        """(T − T_m) σ adds σ to the latent heat, and changes neither c_V nor F at melting."""
        return ColdThermal(-T_melt * sigma, sigma)

    width = _LATENT_KEPT - _LATENT_LEAST
    shortfall = (_LATENT_KEPT - latent) / width
    repair = lower_entropy(width * ramp(shortfall) + _LATENT_MARGIN * step(-latent / _LATENT_MARGIN))

    # Both phases take the liquid's cold part, so that they get the same relief where they meet.
    liquid_cold = total(liquid_terms(line, mixture, options).values()).cold.truncated(plasma.order)
    liquid_cold = liquid_cold + terms["exchange_correlation"].cold
    seen = (excess + repair) * thin + ColdThermal.only_cold(liquid_cold * (1 - thin))
    relief, capped = _cap_binding(plasma, mixture, options, seen)

    weight = anharmonic_weight(mixture, options)
    margin = lower_entropy(_LATENT_MARGIN * (thin + (1 - thin) * (1 - weight)))
    return repair + relief + margin, capped | (shortfall.value > ONSET) | (thinness.value > ONSET) | (weight < 1)


def _cap_binding(plasma: Plasma, mixture: Mixture, options: Options, excess: ColdThermal) -> tuple[ColdThermal, Any]:
    """What to add to `excess` to bend it towards its cap, and where that is not zero. Energies are in kelvin."""
    kinetic = _kinetic_energy(plasma, mixture)
    heat = plasma.T * (1 + mixture.mean_charge)
    fraction = _cold_onset(mixture, options)
    cold_onset, cold_width = kinetic * fraction, kinetic * (_WIDEST * np.tanh(_CAP_SHARE * (1 - fraction) / _WIDEST))
    onset = (cold_onset**2 + (_HOT_ONSET * heat) ** 2).sqrt()
    width = ((cold_onset + cold_width) ** 2 + (_HOT_CAP * heat) ** 2).sqrt() - onset

    depth = (-excess.cold - excess.thermal * plasma.T - onset) / width
    cold = cold_width * ramp((-excess.cold - cold_onset) / cold_width)
    return ColdThermal(cold, (width * ramp(depth) - cold) / plasma.T), depth.value > ONSET


def _kinetic_energy(plasma: Plasma, mixture: Mixture) -> Taylor:
    """Of the cold electrons, per ion and over k, K. The cap acts only where they are nonrelativistic."""
    return plasma.fermi_temperature * (0.6 * mixture.mean_charge)


def _cold_onset(mixture: Mixture, options: Options) -> Any:
    """Later than _COLD_ONSET if the binding gets further in the ionised domain, as for hydrogen with some iron."""
    edge = Plasma(10 * (mixture.mean_charge * mixture.mean(lambda Z: Z**2) + 10 * mixture.ye), 1e3, VALUE)
    excess = total(liquid_terms(edge, mixture, options).values()) + nonrelativistic_exchange(edge) * mixture.mean_charge
    at_edge = -excess.cold.value / _kinetic_energy(edge, mixture).value
    clear = at_edge * (1 + 0.4 * (1 - at_edge) ** 2)  # by a table's cell or so, where there is room
    return np.minimum((_COLD_ONSET**12 + clear**12) ** (1 / 12), _LATEST_ONSET)
