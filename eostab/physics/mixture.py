"""The entropy of mixing, and the corrections to linear mixing."""

from itertools import combinations
from math import sqrt
from typing import Any

import numpy as np

from eostab.autodiff.cold_thermal import ColdThermal
from eostab.composition.mixture import Mixture
from eostab.physics.plasma import Plasma


def ideal_mixing(mixture: Mixture) -> Any:
    """Σ x ln(xZ/⟨Z⟩): the ideal entropy of mixing at fixed electron density, as F/(N_i kT)."""
    shares = ((x, x * species.charge / mixture.mean_charge) for species, x in mixture.x.items())
    return sum(x * np.log(np.where(share > 0, share, 1.0)) for x, share in shares)


def liquid_mixing_correction(plasma: Plasma, mixture: Mixture) -> ColdThermal:
    """Potekhin, Chabrier & Rogers (2009), as updated: δ Γ_e^(3/2) / [√3 (1 + u)(1 + 0.0117 D² u)^(1.5/β − 1)]."""
    mean_Z = mixture.mean_charge
    # δ = ⟨Z(Z+1)^(3/2)⟩ − ⟨Z⟩ m^(3/2) and D − 1, as sums of squares that keep their digits for a trace species.
    m = mixture.mean(lambda Z: Z * (Z + 1)) / mean_Z
    delta = mixture.mean(lambda Z: Z * (sqrt(Z + 1) - np.sqrt(m)) ** 2 * (sqrt(Z + 1) + np.sqrt(m) / 2))
    spread = mixture.mean(lambda Z: (Z / mean_Z - 1) ** 2)
    D = 1 + spread
    beta = D**-0.2
    one_minus_beta = -np.expm1(-0.2 * np.log1p(spread))
    epsilon = delta / mixture.mean(lambda Z: Z**2.5)

    mixed = spread > 1e-28  # below this, both are rounding error
    u_scale = (2.6 * epsilon + 14 * epsilon**3) / np.where(mixed, one_minus_beta, 1.0)
    u = plasma.gamma_e_to(beta) * (u_scale * mixture.coupling_factor**beta)
    damping = (1 + u) * (1 + 0.0117 * D**2 * u) ** (1.5 / beta - 1)
    return ColdThermal.only_thermal(plasma.gamma_e_to(1.5) * (mixed * delta / sqrt(3)) / damping)


def solid_mixing_correction(plasma: Plasma, mixture: Mixture, rule: str) -> ColdThermal:
    """A sum over pairs Z_i < Z_j, with R = Z_j/Z_i and y = x_j/(x_i + x_j)."""
    per_gamma_e: Any = 0.0
    for (Z_i, x_i), (Z_j, x_j) in combinations(mixture.by_charge.items(), 2):
        R = Z_j / Z_i
        both = x_i + x_j
        y = x_j / np.where(both > 0, both, 1.0)
        if rule == "ogata":
            root = np.sqrt(y)
            C = 0.05 * (R - 1) ** 2 / ((1 + 0.64 * (R - 1)) * (1 + 0.5 * (R - 1) ** 2))
            wave = 27 * (R - 1) / (1 + 0.1 * (R - 1)) * root * (root - 0.3) * (root - 0.7) * (root - 1)
            pair = y * (1 - y) * C / (1 + wave)
        else:
            v = y / R + (1 - 1 / R) * y**R
            pair = 0.012 * (1 - R**-2) * (1 - y + y * R ** (5 / 3)) * v * (1 - v)
        per_gamma_e = per_gamma_e + both**2 * Z_i ** (5 / 3) * pair
    return ColdThermal.only_cold(plasma.coulomb_temperature * per_gamma_e)
