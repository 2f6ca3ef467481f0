"""Departures from linear mixing. Both formulas give F/(N_i kT), and vanish if all ions have one charge."""

from math import sqrt
from typing import Any

import numpy as np

from eostab.autodiff.cold_thermal import ColdThermal
from eostab.autodiff.dual import limiting_ratio
from eostab.composition.mixture import Mixture
from eostab.errors import InputError
from eostab.physics.options import Options
from eostab.physics.plasma import Plasma
from eostab.physics.term_kinds import MixtureTerm

# A smaller D − 1, or a pair with a smaller number fraction, counts as none: derivatives would overflow.
_NEGLIGIBLE = 1e-250
# The denominator of Ogata's rule has zeros from a charge ratio of 6.06 up, and is down to 0.15 at this one.
_OGATA_LARGEST_RATIO = 5


def liquid_mixing_correction(plasma: Plasma, mixture: Mixture, options: Options) -> ColdThermal | None:
    """Potekhin, Chabrier & Rogers (2009), as updated: δ Γ_e^(3/2) / [√3 (1 + u)(1 + 0.0117 D² u)^(1.5/β − 1)].

    Here β = D^−0.2, ε = δ/⟨Z^(5/2)⟩ and u = (2.6ε + 14ε³) ⟨Γ⟩^β/(1 − β).
    """
    if not options.mixing_corrections or mixture.has_one_charge:
        return None
    delta, spread = _charge_spreads(mixture)
    D = 1 + spread
    beta = D**-0.2
    one_minus_beta = -np.expm1(-0.2 * np.log1p(spread))
    epsilon = delta / mixture.mean(lambda Z: Z**2.5)

    u_scale = limiting_ratio(2.6 * epsilon + 14 * epsilon**3, one_minus_beta, vanishing=spread < _NEGLIGIBLE)
    u = plasma.gamma_e_to(beta) * (u_scale * mixture.coupling_factor**beta)
    damping = (1 + u) * (1 + 0.0117 * D**2 * u) ** (1.5 / beta - 1)
    return ColdThermal.only_thermal(plasma.gamma_e_to(1.5) * (delta / sqrt(3)) / damping)


def _charge_spreads(mixture: Mixture) -> tuple[Any, Any]:
    """δ = ⟨Z(Z+1)^(3/2)⟩ − √((⟨Z²⟩ + ⟨Z⟩)³/⟨Z⟩), and D − 1 = ⟨Z²⟩/⟨Z⟩² − 1.

    Both are formed about the integer nearest to ⟨Z⟩. The main species of a nearly pure mixture then adds exactly zero,
    so that they keep their digits however small the traces are.
    """
    mean_Z = mixture.mean_charge
    centre = np.rint(mean_Z)
    root = np.sqrt(centre + 1)

    def above_tangent(offset: Any) -> Any:
        """How far (Z + 1)^(3/2) lies above its tangent at the centre, at Z = centre + offset."""
        own_root = np.sqrt(centre + 1 + offset)
        return (offset / (own_root + root)) ** 2 * (own_root + root / 2)

    mean_offset_by_charge = mixture.mean(lambda Z: Z * (Z - centre)) / mean_Z
    delta = mixture.mean(lambda Z: Z * above_tangent(Z - centre)) - mean_Z * above_tangent(mean_offset_by_charge)
    variance = mixture.mean(lambda Z: (Z - centre) ** 2) - mixture.mean(lambda Z: Z - centre) ** 2
    return delta, variance / mean_Z**2


def solid_mixing_correction(plasma: Plasma, mixture: Mixture, options: Options) -> ColdThermal | None:
    """Σ x_i x_j Γ_i g(R, y) over the pairs of charges Z_i < Z_j, with R = Z_j/Z_i and y = x_j/(x_i + x_j)."""
    if not options.mixing_corrections or mixture.has_one_charge:
        return None
    rule = _SOLID_RULES[options.solid_mixing]

    def pair(Z_i: Any, x_i: Any, Z_j: Any, x_j: Any) -> Any:
        """Each rule gives y(1 − y) g, since x_i x_j = (x_i + x_j)² y(1 − y)."""
        both = x_i + x_j
        return both**2 * Z_i ** (5 / 3) * rule(Z_j / Z_i, x_j / np.maximum(both, _NEGLIGIBLE))

    return ColdThermal.only_cold(plasma.coulomb_temperature * mixture.sum_over_pairs(pair))


def _pc2010(R: Any, y: Any) -> Any:
    """Potekhin & Chabrier (2010): g = 0.012 (1 − R⁻²)(1 − y + yR^(5/3)) v(1 − v)/(y(1 − y))."""
    v = y / R + (1 - 1 / R) * y**R
    return 0.012 * (1 - R**-2) * (1 - y + y * R ** (5 / 3)) * v * (1 - v)


def _ogata(R: Any, y: Any) -> Any:
    """Ogata et al. (1993): g = C/[1 + 27(R − 1)/(1 + 0.1(R − 1)) √y (√y − 0.3)(√y − 0.7)(√y − 1)]."""
    C = 0.05 * (R - 1) ** 2 / ((1 + 0.64 * (R - 1)) * (1 + 0.5 * (R - 1) ** 2))
    root = np.sqrt(np.maximum(y, _NEGLIGIBLE))
    wave = 27 * (R - 1) / (1 + 0.1 * (R - 1)) * root * (root - 0.3) * (root - 0.7) * (root - 1)
    return y * (1 - y) * C / (1 + wave)


def refuse_ogata_poles(mixture: Mixture, options: Options) -> None:
    """Only `melting: unmatched` lets the crystal's rule reach a state: otherwise the melting shift cancels it."""
    matters = options.mixing_corrections and options.solid_mixing == "ogata" and options.melting == "unmatched"
    if matters and not mixture.has_one_charge:
        lightest, *_, heaviest = mixture.by_charge
        if heaviest > _OGATA_LARGEST_RATIO * lightest:
            raise InputError(
                f"solid_mixing 'ogata' breaks down for charges that differ by more than a factor of "
                f"{_OGATA_LARGEST_RATIO}, as Z = {lightest} and {heaviest} do; use 'pc2010', or melting 'continuous'"
            )


_SOLID_RULES = {"pc2010": _pc2010, "ogata": _ogata}

TERM = MixtureTerm(
    "mixing_correction",
    "correction to linear mixing",
    liquid=liquid_mixing_correction,
    solid=solid_mixing_correction,
    solid_is_cold=True,
)
