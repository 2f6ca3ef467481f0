"""Thermodynamics from the free energy, by finite differences."""

from typing import Any, NamedTuple

from oracle.arithmetic import mp
from oracle.composition import charged_species, mass_fractions, mean
from oracle.constants import ATOMIC_MASS, BOLTZMANN, HBAR, LIGHT_SPEED
from oracle.electrons import electron_gas
from oracle.free_energy import PRESETS, continuous, mean_coupling, melting_temperature, unshifted

# Central differences err by the square of the step: 1e-28 and 1e-16. The second step is the larger because the
# electrons' density is solved to only 34 digits.
LOG_STEP = mp.mpf("1e-14")
RELATIVE_FRACTION_STEP = mp.mpf("1e-8")


class Reduced(NamedTuple):
    """F/NkT, U/NkT, P/nkT, C_V/Nk, (∂P/∂ln T)/nkT and (∂P/∂ln ρ)/nkT. The fields are the columns of terms.csv."""

    f: Any
    u: Any
    p: Any
    cv: Any
    p_T: Any
    p_rho: Any


def differentiate(free_energy):
    """`free_energy(a, b)` is F/NkT with the density multiplied by a and the temperature by b."""
    h = LOG_STEP
    f = {(i, j): free_energy(mp.exp(i * h), mp.exp(j * h)) for i in (-1, 0, 1) for j in (-1, 0, 1)}
    f_rho, f_T = (f[1, 0] - f[-1, 0]) / (2 * h), (f[0, 1] - f[0, -1]) / (2 * h)
    f_rho_rho, f_T_T = (f[1, 0] - 2 * f[0, 0] + f[-1, 0]) / h**2, (f[0, 1] - 2 * f[0, 0] + f[0, -1]) / h**2
    f_rho_T = (f[1, 1] - f[1, -1] - f[-1, 1] + f[-1, -1]) / (4 * h**2)
    return Reduced(f[0, 0], -f_T, f_rho, -f_T - f_T_T, f_rho + f_rho_T, f_rho + f_rho_rho)


def _per_volume(n, T, gas):
    """P, u, s, c_V, ∂P/∂ln ρ and ∂P/∂ln T of n particles per cm³, in the order of `ElectronGas`."""
    k = n * BOLTZMANN
    return k * T * gas.p, k * T * gas.u, k * (gas.u - gas.f), k * gas.cv, k * T * gas.p_rho, k * T * gas.p_T


def _photons(T):
    P = mp.pi**2 / 45 * (BOLTZMANN * T) ** 4 / (HBAR * LIGHT_SPEED) ** 3
    return P, 3 * P, 4 * P / T, 12 * P / T, 0, 4 * P


def _neutrons(n, T):
    """A Boltzmann gas of mass m_u, without spin."""
    f = mp.log(n * (2 * mp.pi * HBAR**2 / (ATOMIC_MASS * BOLTZMANN * T)) ** 1.5) - 1
    return _per_volume(n, T, Reduced(f, u=1.5, p=1, cv=1.5, p_T=1, p_rho=1))


def state(rho, T, composition, phase=None, preset="pc2022", melting="continuous", pairs=True, radiation=True, **chosen):
    """The columns of states.csv, in cgs. `phase` forces "liquid" or "solid", and `chosen` are fields of `Variants`."""
    rho, T, variants = mp.mpf(rho), mp.mpf(T), PRESETS[preset]._replace(**chosen)
    ions, ions_per_nucleon = charged_species(composition)
    n_i = rho * ions_per_nucleon / ATOMIC_MASS
    n_e = n_i * mean(ions, lambda Z: Z)
    coupling = mean_coupling(n_e, T, ions)
    phase = phase or ("solid" if T <= melting_temperature(n_e, ions, variants) and melting != "none" else "liquid")
    free_energy = continuous if melting == "continuous" else unshifted

    *electrons, eta = electron_gas(n_e, T, pairs)
    ionic = differentiate(lambda a, b: free_energy(n_e * a, T * b, ions, phase, variants))
    parts = [electrons, _per_volume(n_i, T, ionic)]
    if radiation:
        parts.append(_photons(T))
    if neutrons := mass_fractions(composition).get("neut"):
        parts.append(_neutrons(rho * neutrons / ATOMIC_MASS, T))

    P, u, s, cv, dP_dlnrho, dP_dlnT = map(sum, zip(*parts, strict=True))
    chi_rho, chi_T = dP_dlnrho / P, dP_dlnT / P
    return {
        "pressure": P,
        "energy": u / rho,
        "entropy": s / rho,
        "cv": cv / rho,
        "chi_rho": chi_rho,
        "chi_T": chi_T,
        "gamma1": chi_rho + chi_T**2 * P / (T * cv),
        "eta": eta,
        "coupling": coupling,
        "phase": phase,
    }


def composition_derivatives(rho, T, composition, species, phase, **options):
    """Of F, P and e in one mass fraction, at fixed ρ, T, phase and other mass fractions."""
    X = mass_fractions(composition)
    h = X[species] * RELATIVE_FRACTION_STEP
    below, above = (state(rho, T, X | {species: X[species] + step}, phase, **options) for step in (-h, h))
    slope = {name: (above[name] - below[name]) / (2 * h) for name in ("energy", "entropy", "pressure")}
    return {"dF_dX": slope["energy"] - T * slope["entropy"], "dP_dX": slope["pressure"], "de_dX": slope["energy"]}
