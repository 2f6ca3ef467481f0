"""The phase diagram of two species."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from eostab.composition.nuclides import parse_species
from eostab.errors import InputError
from eostab.inputs.arrays import ROUNDING_BELOW_ZERO, Array, as_array
from eostab.physics.options import Options
from eostab.theory.arguments import one_number, within
from eostab.theory.failures import FitRangeWarning
from eostab.theory.freezing.arguments import checked_density, checked_energies
from eostab.theory.freezing.binary import EVEN_LIQUIDS, Azeotrope, Binary, ThreePhases, TieLines
from eostab.theory.freezing.energies import PhaseEnergies
from eostab.theory.freezing.limits import anywhere, causes_for_doubt

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def phase_diagram(
    light: str, heavy: str, rho: float | None = None, *, rho_ye: float | None = None, **options: Any
) -> PhaseDiagram:
    """The phase diagram of two species, from the common tangent to the free energies of liquid and crystal.

    Parameters
    ----------
    light, heavy : str
        The species, as in "c12" and "o16". X is always the mass fraction of the second, so the other order gives the
        mirror image.
    rho : float
        Density, g/cm³. The whole diagram is at one electron density, which is nearly one pressure: that of the species
        of lower charge, or of two isotopes the lighter, alone at this density.
    rho_ye : float, optional
        ρY_e in g/cm³, in place of `rho`.
    **options
        As for `Model`, but `solid_mixing` is "ogata" unless it is given. The free energies decide the melting, so
        `melting`, `gamma_melt` and `stabilize` have no effect.

    Returns
    -------
    PhaseDiagram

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
    >>> from eostab.theory import phase_diagram
    >>> diagram = phase_diagram("c12", "o16", rho=1e7)
    >>> print(f"{diagram.solid(0.6):.2f} {diagram.temperature(0.6):.1e}")
    0.72 5.0e+06
    """
    if not isinstance(light, str) or not isinstance(heavy, str):
        raise InputError(f"name two species, as in 'c12' and 'o16', not {light!r:.40} and {heavy!r:.40}")
    energies = checked_energies([parse_species(light), parse_species(heavy)], options)
    density = one_number("the density of a diagram", checked_density(rho, rho_ye), (0, np.inf))
    lighter = min(energies.species, key=lambda species: (species.charge, species.mass_number))
    diagram = PhaseDiagram(energies, density * lighter.charge / lighter.mass if rho_ye is None else density)
    if diagram.doubts:
        message = f"the {'/'.join(diagram.species)} diagram is in doubt: {'; '.join(diagram.doubts)}"
        warnings.warn(message, FitRangeWarning, stacklevel=2)
    return diagram


class PhaseDiagram:
    """The freezing of two species at one electron density. `phase_diagram` makes it.

    X is the mass fraction of the second species. The methods solve for each X that they are given, and do not
    interpolate. They give NaN for a liquid that has no freezing point.

    Attributes
    ----------
    species : tuple of str
        The two names.
    rho_ye : float
        ρY_e of every phase, g/cm³.
    options : Options
        The physics, with the preset's choices filled in.
    doubts : tuple of str
        Each way in which the diagram is outside the fits, with the liquids that it concerns.

    Examples
    --------
    >>> from eostab.theory import phase_diagram
    >>> phase_diagram("o16", "ne22", rho=1e8)
    <PhaseDiagram of o16 and ne22 at rho*Y_e = 5e+07 g/cm^3>
    """

    def __init__(self, energies: PhaseEnergies, rho_ye: float) -> None:
        self._binary = Binary(energies, rho_ye)
        self.species = tuple(species.name for species in energies.species)
        self.rho_ye = rho_ye
        self.options: Options = energies.options
        self.doubts = tuple(
            f"{cause}, for X({self.species[1]}) {_span(EVEN_LIQUIDS[holds])}"
            for cause, holds in causes_for_doubt(energies, self._binary.freeze(EVEN_LIQUIDS)).items()
        )

    def __repr__(self) -> str:
        return f"<PhaseDiagram of {' and '.join(self.species)} at rho*Y_e = {self.rho_ye:g} g/cm^3>"

    def solid(self, X: ArrayLike) -> Any:
        """The composition of the first crystal to freeze from a liquid.

        Parameters
        ----------
        X : array_like
            The liquid's mass fraction of the second species.

        Returns
        -------
        float or ndarray
            The crystal's.

        Examples
        --------
        >>> from eostab.theory import phase_diagram
        >>> phase_diagram("c12", "o16", rho=1e7).solid([0, 0.6, 1]).round(2).tolist()
        [0.0, 0.72, 1.0]
        """
        X = _fraction(X)
        return self._binary.at(X.ravel()).solid.reshape(X.shape)[()]

    def temperature(self, X: ArrayLike) -> Any:
        """The liquidus: the temperature at which a liquid starts to freeze.

        Parameters
        ----------
        X : array_like
            The liquid's mass fraction of the second species.

        Returns
        -------
        float or ndarray
            K.

        Examples
        --------
        >>> from eostab.theory import phase_diagram
        >>> print(f"{phase_diagram('c12', 'o16', rho=1e7).temperature(0):.1e}")
        4.6e+06
        """
        X = _fraction(X)
        return self._binary.at(X.ravel()).T.reshape(X.shape)[()]

    def solidus(self, X: ArrayLike) -> Any:
        """The temperature at which solid matter starts to melt, be it one crystal or a mixture of two.

        Parameters
        ----------
        X : array_like
            The solid's mass fraction of the second species.

        Returns
        -------
        float or ndarray
            K.

        Examples
        --------
        >>> from eostab.theory import phase_diagram
        >>> diagram = phase_diagram("c12", "o16", rho=1e7)
        >>> print(diagram.solidus(0.7) < diagram.temperature(0.7))
        True
        """
        X = _fraction(X)
        return self._binary.solidus(X.ravel()).reshape(X.shape)[()]

    def tie_lines(self, X: ArrayLike | None = None) -> TieLines:
        """Liquid, crystal and temperature together.

        Parameters
        ----------
        X : array_like, optional
            The liquids. By default, every 0.01 from 0 to 1, and more where the crystal changes quickly. A eutectic or
            peritectic liquid then comes twice, once with each crystal.

        Returns
        -------
        TieLines

        Examples
        --------
        >>> from eostab.theory import phase_diagram
        >>> phase_diagram("c12", "o16", rho=1e7).tie_lines([0.6, 0.7]).solid.round(2).tolist()
        [0.72, 0.83]
        """
        liquid = (self._binary.curves.liquid if X is None else _fraction(X)).flatten()
        found = self._binary.freeze(liquid)
        outside = anywhere(causes_for_doubt(self._binary.energies, found), len(liquid))
        return TieLines(liquid, self._binary.solid_of(found), found.T, outside)

    @property
    def azeotropes(self) -> tuple[Azeotrope, ...]:
        """The mixtures that freeze with no change of composition, by rising X."""
        return self._binary.azeotropes

    @property
    def eutectics(self) -> tuple[ThreePhases, ...]:
        """The liquids that freeze into two crystals at once, one richer than the liquid and one poorer."""
        return tuple(point for point in self._binary.three_phases if point.solids[0] < point.liquid < point.solids[1])

    @property
    def peritectics(self) -> tuple[ThreePhases, ...]:
        """The liquids that coexist with two crystals which are both richer than the liquid, or both poorer."""
        return tuple(point for point in self._binary.three_phases if point not in self.eutectics)

    def solid_gaps(self, T: float) -> list[tuple[float, float]]:
        """The ranges of X in which solid matter is, in equilibrium, a mixture of two crystals.

        Parameters
        ----------
        T : float
            Temperature, K.

        Returns
        -------
        list of (float, float)
            X of the two crystals at the ends of each range. It is empty if there is no gap, or the crystals would melt.

        Examples
        --------
        >>> from eostab.theory import phase_diagram
        >>> [(low, high)] = phase_diagram("c12", "o16", rho=1e7).solid_gaps(1e6)
        >>> print(f"{low:.2f} {high:.2f}")
        0.09 0.97
        """
        return self._binary.solid_gaps(np.array([one_number("T", T, (1e3, 1e13))]))[0]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the diagram.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default, those of a new pyplot figure.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> from matplotlib.figure import Figure
        >>> from eostab.theory import phase_diagram
        >>> phase_diagram("o16", "ne20", rho=1e8).plot(Figure().add_subplot()).get_xlabel()
        'mass fraction of ne20'
        """
        from eostab.theory.freezing.drawing import draw

        rule = self.options.solid_mixing if self.options.mixing_corrections else "linear"
        title = f"{'/'.join(self.species)} at $\\rho Y_e$ = {self.rho_ye:.3g} g/cm³ ({rule} mixing)"
        three_phases = {"eutectic": self.eutectics, "peritectic": self.peritectics}
        ax = draw(self.tie_lines(), self.azeotropes, three_phases, self._binary.solid_gaps, ax)
        ax.set(xlabel=f"mass fraction of {self.species[1]}", title=title)
        return ax


def _span(X: Array) -> str:
    return f"from {X[0]:g} to {X[-1]:g}" if X.size > 1 else f"= {X[0]:g}"


def _fraction(X: ArrayLike) -> Array:
    """Checked, with 1 − a − b allowed its rounding error."""
    values = as_array("X", X)
    rounded = np.clip(values, 0, 1)
    return within("X", np.where(np.abs(values - rounded) <= ROUNDING_BELOW_ZERO, rounded, values), 0, 1)
