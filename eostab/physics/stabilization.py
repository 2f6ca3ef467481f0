"""`stabilize`: a smooth change to the free energy where the fits are unstable. docs/stabilization.md explains it."""

from typing import Any

import numpy as np

from eostab.physics.exchange import nonrelativistic_exchange
from eostab.physics.liquid import ideal_ions
from eostab.physics.mixture import Mixture
from eostab.physics.options import Options
from eostab.physics.phases import Terms, anharmonic_weight, latent_heat, liquid_terms, melting_line
from eostab.physics.plasma import Plasma
from eostab.physics.split import Split, total
from eostab.physics.switches import ONSET, ramp, step
from eostab.physics.taylor import VALUE, Order, Taylor

# The binding energy is left alone up to an onset and never passes a cap. In cold matter these are fractions of the
# electrons' kinetic energy, and in hot matter these multiples of kT for each particle.
_HOT_ONSET, _HOT_CAP = 0.3, 0.9
_LATEST_ONSET = 0.985  # at 1 no pressure would be left
_CAP_SHARE = 0.6  # of the way from the cold onset to the whole kinetic energy
# Latent heats, in kT per ion: those above the first are kept, and none ends below the second.
_LATENT_KEPT, _LATENT_LEAST = 0.06, 0.02
_LATENT_MARGIN = 0.3  # given where the fits' own is far below zero or capped away, to outweigh interpolation error


def stabilization(plasma: Plasma, mixture: Mixture, options: Options, solid: bool, terms: Terms) -> tuple[Split, Any]:
    """What to add to the sum of `terms`, as F/(N_i kT), and where the state differs from the fits'."""
    ideal = total(ideal_ions(ion) * x for ion, x in mixture.ions(plasma))
    excess = total(term for name, term in terms.items() if name != "electrons") - ideal
    cap = _BindingCap(plasma, mixture, options)
    if not solid:
        return cap.relief(excess)

    line = melting_line(plasma.rho_ye, mixture, options, Order(plasma.order.x, 1, plasma.order.x + 1))
    T_melt = line.T.y_coefficient(0, plasma.order)
    latent = latent_heat(line, mixture, options, plasma.order)

    def lower_entropy(sigma: Taylor) -> Split:
        """(T − T_m) σ adds σ to the latent heat, and changes neither c_V nor F at melting."""
        return Split(-T_melt * sigma, sigma)

    width = _LATENT_KEPT - _LATENT_LEAST
    shortfall = (_LATENT_KEPT - latent) / width
    repair = lower_entropy(width * ramp(shortfall) + _LATENT_MARGIN * step(-latent / _LATENT_MARGIN))
    relief, capped = cap.relief(excess + repair)

    # The cap flattens the latent heat along with the rest of the excess.
    depth = 2 * (plasma.r_s / cap.onset_r_s - 1)
    margin = lower_entropy(_LATENT_MARGIN * step(depth))
    changed = capped | (shortfall.value > ONSET) | (depth.value > ONSET) | (anharmonic_weight(mixture, options) < 1)
    return repair + relief + margin, changed


class _BindingCap:
    """Leaves the binding energy alone up to an onset, then bends it towards a cap. Energies are per ion, in kelvin."""

    def __init__(self, plasma: Plasma, mixture: Mixture, options: Options) -> None:
        self.T = plasma.T
        kinetic = _kinetic_energy(plasma, mixture)
        heat = plasma.T * (1 + mixture.mean_charge)
        # The cold onset is at a half, or later if the ionised domain needs it, as for hydrogen with some iron.
        edge_r_s, edge_fraction = _edge_of_ionized_domain(mixture, options)
        fraction = np.minimum((0.5**12 + edge_fraction**12) ** (1 / 12), _LATEST_ONSET)
        self.onset_r_s = edge_r_s * fraction / edge_fraction
        self.cold_onset = kinetic * fraction
        self.cold_width = kinetic * (_CAP_SHARE * (1 - fraction))
        self.onset = (self.cold_onset**2 + (_HOT_ONSET * heat) ** 2).sqrt()
        self.width = ((self.cold_onset + self.cold_width) ** 2 + (_HOT_CAP * heat) ** 2).sqrt() - self.onset

    def relief(self, excess: Split) -> tuple[Split, Any]:
        """What to add to `excess`, and where that is not zero."""
        depth = (-excess.cold - excess.thermal * self.T - self.onset) / self.width
        cold = self.cold_width * ramp((-excess.cold - self.cold_onset) / self.cold_width)
        return Split(cold, (self.width * ramp(depth) - cold) / self.T), depth.value > ONSET


def _kinetic_energy(plasma: Plasma, mixture: Mixture) -> Taylor:
    """Of the cold electrons, per ion and over k, K. The cap acts only where they are nonrelativistic."""
    return plasma.fermi_temperature * (0.6 * mixture.mean_charge)


def _edge_of_ionized_domain(mixture: Mixture, options: Options) -> tuple[Any, Any]:
    """r_s at ρ = 10(⟨A⟩⟨Z²⟩ + 10) g/cm³, and the cold binding energy there over the kinetic energy."""
    edge = Plasma(10 * (mixture.mean_charge * mixture.mean(lambda Z: Z**2) + 10 * mixture.ye), 1e3, VALUE)
    excess = total(liquid_terms(edge, mixture, options).values()) + nonrelativistic_exchange(edge) * mixture.mean_charge
    return edge.r_s.value, -excess.cold.value / _kinetic_energy(edge, mixture).value
