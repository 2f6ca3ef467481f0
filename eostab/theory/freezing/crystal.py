"""The first crystal to freeze from a liquid of several species, and whether it floats."""

from __future__ import annotations

import warnings
from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eostab.composition.reading import mass_fractions, read_composition
from eostab.inputs.arrays import Array, Composition, common_shape
from eostab.physics.model import Model
from eostab.state import State
from eostab.theory.failures import FitRangeWarning
from eostab.theory.freezing.arguments import checked_density, checked_energies
from eostab.theory.freezing.energies import PhaseEnergies
from eostab.theory.freezing.limits import anywhere, causes_for_doubt
from eostab.theory.freezing.tangent import Coexistence, freeze


class FirstCrystal(NamedTuple):
    """What `first_crystal` finds. Each value is a number, or an array in the shape of the inputs.

    Attributes
    ----------
    temperature : float or ndarray
        At which the liquid starts to freeze, K.
    composition : dict of str to float or ndarray
        The crystal's mass fractions.
    density_contrast : float or ndarray
        ρ_crystal/ρ_liquid − 1, at equal pressure and temperature.
    floats : bool or ndarray
        Whether the crystal is the less dense.
    outside_fits : bool or ndarray
        Whether a `FitRangeWarning` applies to this liquid.

    Examples
    --------
    >>> from eostab import theory
    >>> crystal = theory.first_crystal({"c12": 0.4, "o16": 0.6}, rho=1e7)
    >>> print(f"{crystal.composition['o16']:.2f} {crystal.floats}")
    0.72 False
    """

    temperature: Any
    composition: dict[str, Any]
    density_contrast: Any
    floats: Any
    outside_fits: Any


def first_crystal(
    composition: Composition, rho: ArrayLike | None = None, *, rho_ye: ArrayLike | None = None, **options: Any
) -> FirstCrystal:
    """The crystal that first freezes from a cooling liquid of up to six species.

    Parameters
    ----------
    composition : mapping of str to array_like
        The liquid's mass fractions, which sum to 1. They broadcast with each other and with the density.
    rho : array_like
        The liquid's density, g/cm³. The liquid's own Y_e converts it to the electron density of both phases.
    rho_ye : array_like, optional
        ρY_e in g/cm³, in place of `rho`.
    **options
        As for `phase_diagram`.

    Returns
    -------
    FirstCrystal
        The temperature, the crystal's composition, and whether it floats. The numbers are NaN for a liquid that has
        no freezing point.

    Warns
    -----
    FitRangeWarning
        Where a species is outside the range of the fits, or a liquid has no freezing point.

    Raises
    ------
    NoSingleRootError
        If the density is so low that the fits give a species no melting point.

    Examples
    --------
    >>> from eostab.theory import first_crystal
    >>> crystal = first_crystal({"c12": 0.48, "o16": 0.48, "ne22": 0.04}, rho=1e8)
    >>> print(f"{crystal.temperature:.2e} {crystal.composition['ne22']:.3f} {crystal.floats}")
    1.05e+07 0.029 True
    """
    given = mass_fractions(read_composition(composition, beside={"rho": rho, "rho_ye": rho_ye}))
    density = checked_density(rho, rho_ye)
    shape = common_shape({"density": density, "composition": next(iter(given.values()))})
    present = {species: X for species, X in given.items() if X.any() or not X.size}
    energies = checked_energies(list(present), options)
    X = np.column_stack([np.broadcast_to(values, shape).ravel() for values in present.values()])
    ye = X @ (1 / energies.mass_to_charge) if rho_ye is None else 1.0
    found = freeze(energies, energies.charge_fractions(X), np.broadcast_to(density, shape).ravel() * ye)

    if causes := causes_for_doubt(energies, found):
        listed = (f"{cause} ({holds.sum()} of {len(X)} liquids)" if shape else cause for cause, holds in causes.items())
        warnings.warn(f"the first crystal is in doubt: {'; '.join(listed)}", FitRangeWarning, stacklevel=2)

    def shaped(values: np.ndarray) -> Any:
        return values.reshape(shape)[()]

    crystal = dict(zip(present, energies.mass_fractions(found.crystal).T, strict=True))
    contrast = density_contrast(energies, found)
    return FirstCrystal(
        temperature=shaped(found.T),
        composition={species.name: shaped(crystal.get(species, 0 * found.T)) for species in given},
        density_contrast=shaped(contrast),
        floats=shaped(contrast < 0),
        outside_fits=shaped(anywhere(causes, len(X))),
    )


def density_contrast(energies: PhaseEnergies, found: Coexistence) -> Array:
    """ρ_crystal/ρ_liquid − 1 at equal pressure.

    At equal electron density the two differ in their mass for each electron, and slightly in the ions' pressure. The
    crystal then gives way until the pressures agree.
    """
    freezes = np.isfinite(found.T)
    rho_ye, T, liquid, crystal = (values[freezes] for values in found)

    def state(c: Array, **phase: Any) -> State:
        model = Model(**asdict(replace(energies.options, stabilize=False, **phase)))
        X = dict(zip((species.name for species in energies.species), energies.mass_fractions(c).T, strict=True))
        return model.evaluate(rho_ye * (c @ energies.mass_to_charge), T, X)

    molten, solid = state(liquid, melting="none"), state(crystal, melting="unmatched", gamma_melt=1)
    # The pressures differ by about 1e-3, so one step along P ∝ ρ^χ makes them equal to about 1e-8.
    rho = solid.rho * (molten.pressure / solid.pressure) ** (1 / solid.chi_rho)
    contrast = np.full(len(found.T), np.nan)
    contrast[freezes] = rho / molten.rho - 1
    return contrast
