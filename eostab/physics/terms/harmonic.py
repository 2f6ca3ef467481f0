"""The static lattice and the phonons of one species in a rigid background, as F/(N_i kT)."""

from math import log

from eostab.autodiff.cold_thermal import ColdThermal
from eostab.autodiff.taylor import Taylor, either, power_sum
from eostab.physics.lattices import LATTICES, Lattice
from eostab.physics.plasma import Ion
from eostab.physics.term_kinds import SpeciesTerm


def harmonic_crystal(ion: Ion, lattice: Lattice) -> ColdThermal:
    """Baiko, Potekhin & Yakovlev (2001): −C_M Γ + (3/2) μ₁η + Σ ln(1 − exp(−α_i η)) − (Σ a_n ηⁿ)/(Σ b_n ηⁿ)."""
    cold = 1.5 * lattice.mu_1 * ion.plasma_temperature - lattice.madelung * ion.coulomb_temperature
    thermal = -power_sum(ion.eta, lattice.harmonic_a) / power_sum(ion.eta, lattice.harmonic_b)
    for alpha in lattice.harmonic_alpha:
        thermal = thermal + log_one_minus_exp(-alpha * ion.eta)
    return ColdThermal(cold, thermal)


def log_one_minus_exp(z: Taylor) -> Taylor:
    """ln(1 − exp z) for z < 0, in whichever form keeps its digits."""
    return either(z.value < -log(2), lambda z: (-z.exp()).log1p(), lambda z: (-z.expm1()).log(), z)


TERM = SpeciesTerm(
    "harmonic",
    "static lattice and phonons (crystal)",
    solid=lambda ion, options: harmonic_crystal(ion, LATTICES[options.lattice]),
)
