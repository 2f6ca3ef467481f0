"""The quantum correction to the liquid of one species, as F/(N_i kT)."""

from eostab.autodiff.cold_thermal import ColdThermal, zero
from eostab.autodiff.taylor import Taylor, either, power_sum
from eostab.physics.plasma import Ion
from eostab.physics.term_kinds import SpeciesTerm


def no_quantum_correction(ion: Ion) -> ColdThermal:
    return ColdThermal.only_thermal(zero(ion.plasma.order))


def wigner_kirkwood(ion: Ion) -> ColdThermal:
    """The first term of Wigner and Kirkwood's expansion, η²/24. It has no limit at T = 0, and counts as thermal."""
    return ColdThermal.only_thermal(ion.eta_to(2) / 24)


def quantum_liquid_bc2022(ion: Ion) -> ColdThermal:
    """Baiko & Chugunov (2022): Σ ln[sinh(C_i η/2)/(C_i η/2)] over three modes."""
    C1 = 0.351 * ion.R_S / (90 + ion.R_S)
    C2 = 0.294
    C3 = (1 - C2**2 - C1**2).sqrt()
    thermal = _oscillator(ion.eta * C1) + _oscillator(ion.eta * C2) + _oscillator(ion.eta * C3)
    return ColdThermal((C1 + C2 + C3) * ion.plasma_temperature / 2, thermal)


def _oscillator(z: Taylor) -> Taylor:
    """ln[(1 − exp(−z))/z], which is ln[sinh(z/2)/(z/2)] without its zero-point part z/2."""
    return either(
        z.value < 0.02,  # where the series gives every digit
        lambda z: power_sum(z, {1: -1 / 2, 2: 1 / 24, 4: -1 / 2880, 6: 1 / 181440}),
        lambda z: ((-z).expm1() / -z).log(),
        z,
    )


QUANTUM_CORRECTIONS = {
    "none": no_quantum_correction,
    "wigner_kirkwood": wigner_kirkwood,
    "bc2022": quantum_liquid_bc2022,
}


TERM = SpeciesTerm(
    "quantum_liquid",
    "quantum correction (liquid)",
    liquid=lambda ion, options: QUANTUM_CORRECTIONS[options.quantum_liquid](ion),
)
