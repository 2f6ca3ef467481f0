"""The number of electrons plus positrons in the ideal gas."""

from eostab.autodiff.taylor import Order, Taylor, either
from eostab.constants import ATOMIC_MASS
from eostab.physics.fermi import positron_density
from eostab.physics.plasma import Plasma
from eostab.physics.terms.electrons import DENSITY_UNIT

# Below this μ/kT, with the rest mass in μ, two terms of a series in it are good to 1e-12.
_NEARLY_NEUTRAL = 1e-3


def lepton_density(plasma: Plasma, eta: Taylor) -> Taylor:
    """n₋ + n₊ in cm⁻³ for a gas with pairs, as a series of the order of `eta`, the electrons' degeneracy."""
    net = Taylor.exponential(plasma.rho_ye / (ATOMIC_MASS * DENSITY_UNIT), eta.order, x=1)
    tau = plasma.tau.truncated(eta.order)
    return DENSITY_UNIT * either(
        eta.value + 1 / tau.value < _NEARLY_NEUTRAL,
        lambda net, _, tau: _nearly_neutral_density(net, tau),
        lambda net, eta, tau: net + 2 * positron_density(eta, tau),
        net,
        eta,
        tau,
    )


def _nearly_neutral_density(net: Taylor, tau: Taylor) -> Taylor:
    """Where ψ = μ/kT is tiny, the slopes of the net density and of 2n₊ in ρ cancel, so neither is used.

    With n₊ = Σ a_k ψ^k, the odd terms make up the net density and the even ones the total.
    """
    in_psi = Order(4, net.order.y, 4 + net.order.y)
    local_tau = tau.truncated(in_psi)
    positrons = positron_density(Taylor.from_powers({(0, 0): 0.0, (1, 0): 1.0}, in_psi) - 1 / local_tau, local_tau)
    a = [positrons.x_coefficient(k, net.order) for k in range(5)]
    psi = net / (-2 * a[1])
    psi = net / (-2 * (a[1] + a[3] * psi**2))
    return 2 * (a[0] + psi**2 * (a[2] + a[4] * psi**2))
