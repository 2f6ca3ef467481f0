"""The sum of every term but the ideal electrons, photons and neutrons, as F/(N_i kT)."""

from typing import NamedTuple

from oracle import crystal, liquid, mixing, screening
from oracle.arithmetic import mp, ratio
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
    light_ions: str = "frozen"
    melting_rise: int = 0


PRESETS = {
    "pc2000": Variants("none", "classical", "pc2000", "relativistic_blend", False),
    "pc2010": Variants("wigner_kirkwood", "pc2010", "pc2010", "nonrelativistic", True),
    "pc2022": Variants("bc2022", "bc2022", "pc2010", "nonrelativistic", True),
    "extended": Variants("bc2022", "bc2022_bounded", "pc2010", "relativistic", True),
    "eostab2026": Variants("bc2022", "bc2022", "pc2010", "relativistic", True, light_ions="mobile", melting_rise=11),
}


def mean_coupling(n_e, T, ions):
    """⟨Γ⟩."""
    return electron_parameters(n_e, T)[1] * mean(ions, lambda Z: Z ** ratio(5, 3))


def melting_temperature(n_e, ions, variants):
    """Where ⟨Γ⟩ reaches 175, or more for a mixture of charges."""
    a = variants.melting_rise * (
        mean(ions, lambda Z: Z * Z) * mean(ions, lambda Z: 1) / mean(ions, lambda Z: Z) ** 2 - 1
    )
    return mean_coupling(n_e, mp.mpf(1), ions) / (MELTING_COUPLING * (1 + a / mp.sqrt(1 + 4 * a * a)))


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


def mobile_species(r_s, gamma_e, ion, variants):
    """In a crystal. Temperatures are in units of the state's own, and the species alone would melt at T_b."""

    def free_energy(T, phase):
        return T * one_species(r_s, gamma_e / T, ion, phase, variants)

    def gap(T):
        return free_energy(T, "liquid") - free_energy(T, "solid")

    T_b = gamma_e * ion.Z ** ratio(5, 3) / MELTING_COUPLING
    if T_b >= 1:
        return free_energy(1, "solid")
    step = T_b / 10**25
    tangent = gap(T_b) + (1 - T_b) * (gap(T_b + step) - gap(T_b - step)) / (2 * step)
    u = min(1, -mp.log(T_b) / mp.log(3))
    w = u**5 * (126 - 420 * u + 540 * u**2 - 315 * u**3 + 70 * u**4)
    return (1 - w) * free_energy(1, "solid") + w * (free_energy(1, "liquid") - tangent)


def unshifted(n_e, T, ions, phase, variants):
    """The fits' own free energy of the phase "liquid" or "solid"."""
    r_s, gamma_e = electron_parameters(n_e, T)
    f = mean(ions, lambda Z: Z) * EXCHANGE_CORRELATION[variants.exchange_correlation](r_s, gamma_e)
    if phase == "solid" and variants.light_ions == "mobile":
        f += sum(ion.x * mobile_species(r_s, gamma_e, ion, variants) for ion in ions)
    else:
        f += sum(ion.x * one_species(r_s, gamma_e, ion, phase, variants) for ion in ions)
    f += mixing.ideal_mixing(ions)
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
    T_m = melting_temperature(n_e, ions, variants)
    gap = unshifted(n_e, T_m, ions, "liquid", variants) - unshifted(n_e, T_m, ions, "solid", variants)
    return f + gap * T_m / T
