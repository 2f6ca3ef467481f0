"""Each phase's free energy and chemical potentials at one electron density, from the 80-digit oracle."""

import numpy as np
from oracle.arithmetic import mp
from oracle.composition import Ion, charged_species, mean
from oracle.constants import ATOMIC_MASS
from oracle.free_energy import PRESETS, unshifted


def _per_electron(rho_ye, T, ions, phase, preset="pc2022", solid_mixing="ogata", **chosen):
    variants = PRESETS[preset]._replace(solid_mixing=solid_mixing, **chosen)
    return unshifted(float(rho_ye) / ATOMIC_MASS, mp.mpf(float(T)), ions, phase, variants) / mean(ions, lambda Z: Z)


def free_energy_per_electron(rho_ye, T, composition, phase, **options):
    """Over kT, without the ideal electrons."""
    return float(_per_electron(rho_ye, T, charged_species(composition)[0], phase, **options))


def chemical_potentials(rho_ye, T, composition, phase, **options):
    """Over kT: the change in F when one ion is added with its electrons, and the volume grows to keep their density."""
    ions, _ = charged_species(composition)

    def with_more(added, amount):
        more = [Ion((ion.x + amount * (ion is added)) / (1 + amount), ion.Z, ion.A) for ion in ions]
        return (1 + amount) * mean(more, lambda Z: Z) * _per_electron(rho_ye, T, more, phase, **options)

    step = mp.mpf("1e-30")
    return np.array([float((with_more(ion, step) - with_more(ion, 0)) / step) for ion in ions])
