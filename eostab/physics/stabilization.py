"""`stabilize`: a smooth change to the free energy where the fits are unstable. See docs/background/physics.md."""

from typing import Any

import numpy as np

from eostab.autodiff.cold_thermal import ColdThermal, Terms, total, zero
from eostab.autodiff.switches import ONSET, ramp, step
from eostab.autodiff.taylor import VALUE, Taylor
from eostab.composition.mixture import Mixture
from eostab.physics.melting import MeltingLine, in_band
from eostab.physics.options import Options
from eostab.physics.phases import anharmonic_weight, electron_terms, liquid_terms
from eostab.physics.plasma import Plasma
from eostab.physics.term_kinds import ElectronTerm
from eostab.physics.terms import terms_of
from eostab.physics.terms.ideal_ions import ideal_ions


def stabilization(
    plasma: Plasma, mixture: Mixture, options: Options, solid: bool, terms: Terms, line: MeltingLine | None
) -> tuple[ColdThermal, Any]:
    """What to add to the sum of `terms`, as F/(N_i kT), and where the state differs from the fits'.

    A crystal needs its melting `line`, and so does a liquid that reaches into the band.
    """
    guard = options.guard
    ideal = plasma.mean(mixture, lambda ion: {"ideal": ideal_ions(ion)})["ideal"]
    excess = total(term for name, term in terms.items() if name != "electrons") - ideal
    thinness = (plasma.r_s - guard.thin_r_s) / guard.thin_width
    thin = -(-ramp(thinness)).expm1()
    repair = margin = ColdThermal.only_cold(zero(plasma.order))
    cold, changed = excess.cold, False
    if line:
        width = guard.latent_kept - guard.latent_least
        shortfall = (guard.latent_kept - line.latent_heat) / width
        lift = width * ramp(shortfall) + guard.latent_margin * step(-line.latent_heat / guard.latent_margin)
        weight = anharmonic_weight(mixture, options)
        repair = line.more_latent_heat(lift, solid)
        if solid and guard.dense_heat:
            # F gains −κ (T − T_m)²/(2 T_m), which adds κ T/T_m to c_V and changes nothing else at melting.
            kappa = step(-line.latent_heat / guard.dense_latent - 1) * step(guard.dense_r_s / plasma.r_s - 1)
            repair += ColdThermal(-line.T / 2, 1 - plasma.T / line.T / 2) * (guard.dense_heat * kappa)
        margin = line.more_latent_heat(guard.latent_margin * (thin + (1 - thin) * (1 - weight)), solid)
        # Both phases take the liquid's cold part, so that they get the same relief where they meet.
        cold = sum((terms[term.name].cold for term in terms_of(ElectronTerm) if not term.ideal), line.liquid_cold)
        changed = (shortfall.value > ONSET) | (thinness.value > ONSET) | (weight < 1)
        changed = changed & (solid or in_band(plasma.rho_ye, plasma.T.value, mixture, options))

    seen = (excess + repair) * thin + ColdThermal.only_cold(cold * _cold_allowance(options) * (1 - thin))
    relief, capped = _cap_binding(plasma, mixture, options, seen)
    if not solid:
        # The relief is stored as thermal. A cold part would reach every temperature of a table, and would have to
        # cancel against the thermal part in hot cells where the guard is off.
        relief = ColdThermal.only_thermal(relief.whole(plasma.T))
    return repair + relief + margin, capped | changed


def _cap_binding(plasma: Plasma, mixture: Mixture, options: Options, excess: ColdThermal) -> tuple[ColdThermal, Any]:
    """What to add to `excess` to bend it towards its cap, and where that is not zero. Energies are in kelvin."""
    guard, kinetic = options.guard, _kinetic_energy(plasma, mixture)
    heat = plasma.T * (1 + mixture.mean_charge)
    fraction = onset_share(mixture, options)
    cold_onset = kinetic * fraction
    cold_width = kinetic * (guard.widest_cap * np.tanh(guard.cap_share * (1 - fraction) / guard.widest_cap))
    onset = (cold_onset**2 + (guard.hot_onset * heat) ** 2).sqrt()
    width = ((cold_onset + cold_width) ** 2 + (guard.hot_cap * heat) ** 2).sqrt() - onset

    depth = (-excess.cold - excess.thermal * plasma.T - onset) / width
    cold = cold_width * ramp((-excess.cold - cold_onset) / cold_width)
    return ColdThermal(cold, (width * ramp(depth) - cold) / plasma.T), depth.value > ONSET


def _cold_allowance(options: Options) -> float:
    """The factor by which the cap overrates the liquid's binding energy at T = 0, to cover the crystal's."""
    return 1.0 if options.anharmonic_cubic else options.guard.bounded_allowance


def _kinetic_energy(plasma: Plasma, mixture: Mixture) -> Taylor:
    """Of the cold electrons, per ion and over k, K: 3/5 of T_F, since the cap acts only where they are slow."""
    return plasma.fermi_temperature * (0.6 * mixture.mean_charge)


def onset_share(mixture: Mixture, options: Options) -> Any:
    """The share of the cold electrons' kinetic energy that the binding may reach before the cap sets in.

    It is `cold_onset`, unless the binding gets further than that inside the ionised domain, which the cap must leave
    alone. That happens for hydrogen with some iron. The binding is deepest at the domain's thin edge.
    """
    # The edge is at ρ = 10(⟨A⟩⟨Z²⟩ + 10) g/cm³ for the ions alone. Only cold parts are used, so any T will do.
    guard, ions_ye = options.guard, mixture.mean_charge / mixture.mean_mass_number
    edge = Plasma(10 * (mixture.mean_charge * mixture.mean_square_charge + 10 * ions_ye), 1e3, VALUE)
    electrons = total(electron_terms(edge, options, ideal_gas=False).values())
    excess = total(liquid_terms(edge, mixture, options).values()) + electrons * mixture.mean_charge
    at_edge = -excess.cold.value * _cold_allowance(options) / _kinetic_energy(edge, mixture).value
    clear = at_edge * (1 + guard.edge_clearance * (1 - at_edge) ** 2)
    larger = (guard.cold_onset**guard.smooth_maximum + clear**guard.smooth_maximum) ** (1 / guard.smooth_maximum)
    return np.minimum(larger, guard.latest_onset)
