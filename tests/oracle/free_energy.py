"""The sum of every term but the ideal electrons, photons and neutrons, as F/(N_i kT)."""

from typing import NamedTuple

from oracle import crystal, liquid, mixing, screening
from oracle.arithmetic import ratio
from oracle.composition import mean
from oracle.exchange import EXCHANGE_CORRELATION
from oracle.parameters import electron_parameters, ion_parameters

MELTING_COUPLING = 175


class Variants(NamedTuple):
    """The choice of each term, under the names of `eostab.Model`'s arguments."""

    quantum_liquid: str
    anharmonic: str
    solid_screening: str
    exchange_correlation: str
    mixing_corrections: bool
    solid_mixing: str = "pc2010"
    lattice: str = "bcc"


PRESETS = {
    "pc2000": Variants("none", "classical", "pc2000", "relativistic_blend", False),
    "pc2010": Variants("wigner_kirkwood", "pc2010", "pc2010", "nonrelativistic", True),
    "pc2022": Variants("bc2022", "bc2022", "pc2010", "nonrelativistic", True),
    "extended": Variants("bc2022", "bc2022_bounded", "pc2010", "relativistic", True),
}


def mean_coupling(n_e, T, ions):
    """⟨Γ⟩."""
    return electron_parameters(n_e, T)[1] * mean(ions, lambda Z: Z ** ratio(5, 3))


def one_species(r_s, gamma_e, ion, phase, variants):
    gamma, eta, R_S = ion_parameters(r_s, gamma_e, ion.Z, ion.A)
    if phase == "liquid":
        return (
            liquid.ideal_ions(gamma, eta)
            + liquid.classical_liquid(gamma)
            + liquid.QUANTUM_LIQUID[variants.quantum_liquid](eta, R_S)
            + screening.liquid_screening(r_s, gamma_e, ion.Z)
        )
    return (
        crystal.harmonic(gamma, eta, variants.lattice)
        + crystal.ANHARMONIC[variants.anharmonic](gamma, eta)
        + screening.solid_screening(r_s, gamma, eta, ion.Z, variants.solid_screening, variants.lattice)
    )


def unshifted(n_e, T, ions, phase, variants):
    """The fits' own free energy of the phase "liquid" or "solid"."""
    r_s, gamma_e = electron_parameters(n_e, T)
    f = mean(ions, lambda Z: Z) * EXCHANGE_CORRELATION[variants.exchange_correlation](r_s, gamma_e)
    f += mixing.ideal_mixing(ions) + sum(ion.x * one_species(r_s, gamma_e, ion, phase, variants) for ion in ions)
    if not variants.mixing_corrections:
        return f
    if phase == "liquid":
        return f + mixing.liquid_mixing(gamma_e, ions)
    return f + mixing.solid_mixing(gamma_e, ions, variants.solid_mixing)


def continuous(n_e, T, ions, phase, variants):
    """The same, with the crystal's F raised by a function of density so that it meets the liquid's at melting."""
    f = unshifted(n_e, T, ions, phase, variants)
    if phase == "liquid":
        return f
    T_m = T * mean_coupling(n_e, T, ions) / MELTING_COUPLING
    gap = unshifted(n_e, T_m, ions, "liquid", variants) - unshifted(n_e, T_m, ions, "solid", variants)
    return f + gap * T_m / T
