"""`Mixture`: the one type that holds a composition's fractions and the means over them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from eostab.composition.nuclides import Species


class Mixture:
    """Mass fractions X, with the sums and means that follow from them. Each is computed when it is first read.

    The fractions are numbers, or arrays that broadcast together. They are neither checked nor normalised here.
    The "ions" are the charged species, so free neutrons enter `abar` and `zbar` but no mean over ions.

    Parameters
    ----------
    mass_fractions : mapping of Species to float or array
        A species that is zero everywhere is left out.

    Examples
    --------
    >>> from eostab.composition.nuclides import parse_species
    >>> mixture = Mixture({parse_species("neut"): 0.2, parse_species("he4"): 0.8})
    >>> mixture.ye, mixture.abar, mixture.zbar, mixture.mean_charge
    (0.4, 2.5, 1.0, 2.0)
    """

    def __init__(self, mass_fractions: Mapping[Species, Any]) -> None:
        self.mass_fractions = {species: X for species, X in mass_fractions.items() if np.any(X)}

    def select(self, points: Any) -> Mixture:
        """The mixture at some of the points of its arrays, which must all have one shape."""
        return Mixture({species: X[points] if np.ndim(X) else X for species, X in self.mass_fractions.items()})

    @cached_property
    def abundances(self) -> dict[Species, Any]:
        """Y = X/A of each ion. Two names for one nuclide, such as h1 and prot, are pooled under the first."""
        first: dict[tuple[int, int], Species] = {}
        pooled: dict[Species, Any] = {}
        for species, X in self.mass_fractions.items():
            if species.charge:
                ion = first.setdefault((species.charge, species.mass_number), species)
                pooled[ion] = pooled.get(ion, 0.0) + X / species.mass_number
        return pooled

    @cached_property
    def neutrons(self) -> Any:
        """The mass fraction of free neutrons."""
        return sum((X for species, X in self.mass_fractions.items() if not species.charge), 0.0)

    @cached_property
    def ions_per_nucleon(self) -> Any:
        """Σ X/A over the ions."""
        return sum(self.abundances.values(), 0.0)

    @cached_property
    def ye(self) -> Any:
        """Net electrons for each nucleon, Σ ZX/A."""
        return sum((species.charge * Y for species, Y in self.abundances.items()), 0.0)

    @cached_property
    def abar(self) -> Any:
        """1/Σ(X/A), free neutrons included."""
        return 1 / (self.ions_per_nucleon + self.neutrons)

    @cached_property
    def zbar(self) -> Any:
        """Ā Y_e, the mean charge with free neutrons included."""
        return self.abar * self.ye

    @cached_property
    def x(self) -> dict[Species, Any]:
        """Each ion's share of the number of ions."""
        return {species: Y / self.ions_per_nucleon for species, Y in self.abundances.items()}

    def mean(self, of_charge: Callable[[Any], Any]) -> Any:
        """The mean of a function of the charge Z, over the ions by number."""
        return sum(x * of_charge(float(species.charge)) for species, x in self.x.items())

    @cached_property
    def mean_charge(self) -> Any:
        """⟨Z⟩."""
        return self.mean(lambda Z: Z)

    @cached_property
    def mean_square_charge(self) -> Any:
        """⟨Z²⟩."""
        return self.mean(lambda Z: Z**2)

    @cached_property
    def coupling_factor(self) -> Any:
        """⟨Z^(5/3)⟩ = ⟨Γ⟩/Γ_e."""
        return self.mean(lambda Z: Z ** (5 / 3))

    @cached_property
    def mean_mass_number(self) -> Any:
        """⟨A⟩ over the ions. It equals `abar` where there are no free neutrons."""
        return sum(x * species.mass_number for species, x in self.x.items())

    @cached_property
    def by_charge(self) -> dict[int, Any]:
        """The ions' number fractions with the isotopes of each element pooled, by increasing charge."""
        pooled: dict[int, Any] = {}
        for species, x in self.x.items():
            pooled[species.charge] = pooled.get(species.charge, 0.0) + x
        return dict(sorted(pooled.items()))
