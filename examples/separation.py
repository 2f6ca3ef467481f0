"""The separation of oxygen from carbon as a white dwarf freezes. cooling.py uses it.

Each shell freezes into the crystal that the phase diagram gives, which is richer in oxygen than the liquid. The liquid
left behind is lighter than that above it, so convection keeps all the liquid mixed.

The shells keep their densities. That costs no energy to first order, because the total energy of a star in hydrostatic
balance is stationary against displacements. So the heat given off is just the fall in Σ e dm, gravity included.
"""

from typing import NamedTuple

import numpy as np
from mass_radius import CARBON_OXYGEN, Star
from numpy.typing import NDArray
from scipy.interpolate import RegularGridInterpolator

import eostab
from eostab.theory import first_crystal

# A table freezes at one coupling, so it has no liquid as cold as the diagram's. These have the diagram's free energies.
LIQUID = eostab.Model("eostab2026", melting="none")
CRYSTAL = eostab.Model("eostab2026", melting="unmatched", gamma_melt=1, solid_mixing="ogata", light_ions="frozen")
# Below this density, in g/cm³, the fits for screening are too rough for a diagram. Its shape is kept from here down.
LEAST_DENSITY = 1e6


class Shells(NamedTuple):
    """From the centre outwards."""

    rho: NDArray  # g/cm³
    mass: NDArray  # as a share of the star's
    oxygen: NDArray  # the mass fraction in the crystal, once the shell has frozen
    freezing: NDArray  # K, at the shells' faces, so one more than the shells


class Separation(NamedTuple):
    """Means over the star's mass. The heats are for each step down in temperature, and the rest for each edge."""

    shells: Shells
    solid_fraction: NDArray
    liquid_oxygen: NDArray
    heat: NDArray  # all that the step gives off, erg/g
    separation_heat: NDArray  # the part that is due to the change of composition


def binary(oxygen: NDArray) -> dict[str, NDArray]:
    return {"c12": 1 - oxygen, "o16": oxygen}


def tabulate_diagram(central_rho: float) -> RegularGridInterpolator:
    """T/ρ^(1/3) and the crystal's X(o16), over ln ρ and the liquid's X(o16). Both vary little with density."""
    rho, oxygen = np.geomspace(LEAST_DENSITY, 1.1 * central_rho, 6), np.linspace(0, 1, 51)
    found = first_crystal(binary(oxygen), rho[:, None])
    values = np.stack([found.temperature / np.cbrt(rho[:, None]), found.composition["o16"]], axis=-1)
    return RegularGridInterpolator((np.log(rho), oxygen), values)


def freeze_outwards(star: Star) -> Shells:
    diagram = tabulate_diagram(star.rho[0])
    mass = np.diff(star.enclosed_mass) / np.ptp(star.enclosed_mass)
    mass_outside = np.cumsum(mass[::-1])[::-1]
    liquid, oxygen, freezing = CARBON_OXYGEN["o16"], [], []
    for face, rho in enumerate(star.rho):
        scaled_T, crystal = diagram([np.log(max(rho, LEAST_DENSITY)), liquid])[0]
        freezing.append(scaled_T * np.cbrt(rho))
        if face < len(mass) - 1:
            oxygen.append(crystal)
            liquid -= (crystal - liquid) * mass[face] / mass_outside[face + 1]
    # The last shell has no liquid left to trade with.
    return Shells(np.sqrt(star.rho[1:] * star.rho[:-1]), mass, np.array([*oxygen, liquid]), np.array(freezing))


def separate(star: Star, edges: NDArray) -> Separation:
    """Cool the star through the temperatures `edges`, in K."""
    shells, T = freeze_outwards(star), edges[:, None]
    frozen = shells.mass * np.clip((shells.freezing[:-1] - T) / -np.diff(shells.freezing), 0, 1)
    molten = shells.mass - frozen
    liquid_oxygen = CARBON_OXYGEN["o16"] - frozen @ (shells.oxygen - CARBON_OXYGEN["o16"]) / molten.sum(axis=1)

    def energy(model: eostab.Model, mass: NDArray, T: NDArray, oxygen: NDArray) -> NDArray:
        """Σ e dm at each temperature, for these masses of the shells."""
        present = mass > 0
        rho, T, oxygen = (np.broadcast_to(values, mass.shape)[present] for values in (shells.rho, T, oxygen))
        e = np.zeros(mass.shape)
        e[present] = model.evaluate(rho, T, binary(oxygen)).energy
        return (mass * e).sum(axis=1)

    total = energy(CRYSTAL, frozen, T, shells.oxygen) + energy(LIQUID, molten, T, liquid_oxygen[:, None])
    # In each step the new crystal first freezes as it is, and then trades carbon for some of the liquid's oxygen.
    before, after, new = liquid_oxygen[:-1, None], liquid_oxygen[1:, None], np.diff(frozen, axis=0)
    changing = molten[1:] * (before != after)
    traded = energy(CRYSTAL, new, T[1:], before) - energy(CRYSTAL, new, T[1:], shells.oxygen)
    traded += energy(LIQUID, changing, T[1:], before) - energy(LIQUID, changing, T[1:], after)
    return Separation(shells, frozen.sum(axis=1), liquid_oxygen, -np.diff(total), traded)
