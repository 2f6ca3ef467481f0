"""From the free energy to everything else."""

from typing import Any

from eostab.autodiff.cold_thermal import ColdThermal
from eostab.autodiff.taylor import Taylor


def state_functions(rho: Any, T: Any, specific: ColdThermal, background: Taylor) -> dict[str, Any]:
    """State's basic quantities for F = cold(ρ) + T thermal(ρ, T) − background(T)/ρ, in erg/g.

    Each is formed from the parts that it depends on, so that a large part that cancels never enters.
    Subscripts r and t are derivatives in ln ρ and ln T.
    """
    c, c_r, c_rr = (specific.cold.derivative(i, 0) for i in range(3))
    g, g_t, g_tt = (specific.thermal.derivative(0, j) for j in range(3))
    g_r, g_rr, g_rt = (specific.thermal.derivative(*ij) for ij in ((1, 0), (2, 0), (1, 1)))
    p, p_t, p_tt = (background.derivative(0, j) for j in range(3))
    return {
        "free_energy": c + T * g - p / rho,
        "pressure": rho * (c_r + T * g_r) + p,
        "energy": c - T * g_t + (p_t - p) / rho,
        "entropy": p_t / (rho * T) - (g + g_t),
        "cv": (p_tt - p_t) / (rho * T) - (g_t + g_tt),
        "dP_drho": c_r + c_rr + T * (g_r + g_rr),
        "dP_dT": rho * (g_r + g_rt) + p_t / T,
        "de_drho": (c_r - T * g_rt - (p_t - p) / rho) / rho,
    }
