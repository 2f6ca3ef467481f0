"""`Model`: the equation of state, evaluated directly from the physics."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from numpy.typing import ArrayLike

from eostab.autodiff.taylor import VALUE
from eostab.inputs.arrays import Composition
from eostab.physics.equilibrium import states as in_equilibrium
from eostab.physics.equilibrium.inversion import invert as invert_in_equilibrium
from eostab.physics.equilibrium.matter import Network
from eostab.physics.equilibrium.network import network_name, read_network
from eostab.physics.free_energy import FreeEnergy
from eostab.physics.inversion import invert
from eostab.physics.melting import melting_temperature
from eostab.physics.options import Options, resolve_options
from eostab.physics.parameters import PlasmaParameters
from eostab.physics.plasma import Plasma
from eostab.physics.points import Block, Material, Points, read_points
from eostab.physics.shares import TERMS, Share
from eostab.physics.states import state_at
from eostab.state import State


class Model:
    """Fully ionised plasma after Potekhin & Chabrier (2000) and its updates.

    Parameters
    ----------
    preset : {"pc2022", "eostab2026", "extended", "pc2010", "pc2000"}
        Chooses each optional argument that is left as None. Take "eostab2026", unless you reproduce a paper.
    lattice : {"bcc", "fcc"}
        The crystal's lattice.
    melting : {"continuous", "unmatched", "none"}
        Whether the crystal's free energy is shifted to meet the liquid's on the melting line. With "none", matter is
        liquid at every temperature.
    pairs, radiation : bool
        Whether positrons and photons are included.
    stabilize : bool
        Change the free energy where the fits would be unstable. A numerical guard, and no model of atoms.
    gamma_melt : float
        The Coulomb coupling at which one species freezes.
    liquid_fit : {"caillol", "dewitt_slattery"}
        The fit to the energy of the classical liquid.
    quantum_liquid : str, optional
        The liquid's quantum correction: "bc2022", "wigner_kirkwood" or "none".
    anharmonic : str, optional
        The crystal's anharmonic term: "bc2022", "bc2022_bounded", "pc2010" or "classical".
    solid_screening : str, optional
        The crystal's electron screening: "pc2010" or "pc2000".
    exchange_correlation : str, optional
        The electrons' exchange and correlation: "nonrelativistic", "relativistic" or "relativistic_blend".
    mixing_corrections : bool, optional
        Whether the corrections to linear mixing are included.
    solid_mixing : {"pc2010", "ogata"}
        The crystal's correction to linear mixing. It changes a state only with ``melting="unmatched"``.
    light_ions : str, optional
        An ion that would not freeze alone has the crystal's heat capacity if "frozen", and its liquid's if "mobile".
    melting_rise : float, optional
        How fast the coupling at freezing rises with the spread of a mixture's charges: 11 in "eostab2026", else 0.
    melting_width : float
        Spreads the latent heat over T_m (1 ± this), so that c_V holds it. From 0, a sharp transition, to 0.5.
    masses : {"mass_number", "atomic"}
        An ion weighs A m_u, as in hydro codes, or as much as its neutral atom, as in stellar models.
    interactions : bool
        False leaves ideal gases and photons only. It overrides `melting`, `stabilize` and the choices of fits.
    equilibrium : str or list of str, optional
        Nuclides, or a network such as "nse", in nuclear statistical equilibrium. The composition is then
        ``{"ye": ...}``, and matter is always liquid. It needs ``pip install 'eostab[nse]'``.

    Examples
    --------
    >>> from eostab import Model
    >>> Model("extended", melting="none")
    Model(preset='extended', melting='none')
    """

    _network: Network | None = None  # older pickles lack it

    def __init__(
        self,
        preset: str = "pc2022",
        lattice: str = "bcc",
        melting: str = "continuous",
        pairs: bool = True,
        radiation: bool = True,
        stabilize: bool = False,
        *,
        gamma_melt: float = 175.0,
        liquid_fit: str = "caillol",
        quantum_liquid: str | None = None,
        anharmonic: str | None = None,
        solid_screening: str | None = None,
        exchange_correlation: str | None = None,
        mixing_corrections: bool | None = None,
        solid_mixing: str = "pc2010",
        light_ions: str | None = None,
        melting_rise: float | None = None,
        melting_width: float = 0.0,
        masses: str = "mass_number",
        interactions: bool = True,
        equilibrium: str | Iterable[str] | None = None,
    ) -> None:
        options = resolve_options(
            **{key: value for key, value in locals().items() if key not in ("self", "equilibrium")}
        )
        self._network = None if equilibrium is None else Network(read_network(equilibrium), options)
        self._options = self._network.options if self._network else options

    @property
    def options(self) -> Options:
        """The arguments, with the preset's choices filled in."""
        return self._options

    @property
    def equilibrium(self) -> tuple[str, ...]:
        """The nuclides that are in equilibrium, if any."""
        return tuple(species.name for species in self._network.species) if self._network else ()

    def __repr__(self) -> str:
        plain = asdict(resolve_options(preset=self.options.preset))
        changed = (f", {name}={value!r}" for name, value in asdict(self.options).items() if value != plain[name])
        nuclides = f", equilibrium={network_name(self.equilibrium)!r}" if self._network else ""
        return f"Model(preset={self.options.preset!r}{''.join(changed)}{nuclides})"

    def evaluate(self, rho: ArrayLike, T: ArrayLike, composition: Composition) -> State:
        """The state at each point. All inputs broadcast together.

        Parameters
        ----------
        rho : array_like
            Density, g/cm³.
        T : array_like
            Temperature, K.
        composition : mapping of str to array_like
            Mass fractions that sum to 1, as in ``{"c12": 0.5, "o16": 0.5}``, with free neutrons as "neut". Or an
            average ion: "abar" with "zbar" or "ye". With `equilibrium`, "ye" alone.

        Returns
        -------
        State
            Its derivatives by composition are for every species that is named, even with a mass fraction of zero.

        Examples
        --------
        >>> from eostab import Model
        >>> state = Model().evaluate(1e6, 1e7, {"c12": 0.5, "o16": 0.5, "he4": 0.0})
        >>> print(f"{state.pressure:.4e} {state.dP_dX['he4']:.4e}")
        2.5436e+22 4.0612e+22
        """
        if network := self._network:
            return in_equilibrium.state_at(network, in_equilibrium.read_inputs(network, rho, T, composition))
        return state_at(*read_points(rho, T, composition, self.options), self.options)

    def invert(
        self,
        composition: Composition,
        *,
        rho: ArrayLike | None = None,
        T: ArrayLike | None = None,
        pressure: ArrayLike | None = None,
        energy: ArrayLike | None = None,
        entropy: ArrayLike | None = None,
        enthalpy: ArrayLike | None = None,
        guess: State | ArrayLike | None = None,
    ) -> State:
        """The state at which two quantities have given values, to 1e-12. All inputs broadcast together.

        Give `rho` with `energy`, `pressure`, `entropy` or `enthalpy`; `T` with any of those four; or
        `pressure` with `entropy` or `enthalpy`. Of several solutions, the hottest is returned if `rho` is given and the
        densest if `T` is; with neither, a liquid comes before a solid. A solution gives way to the next if it is
        unstable, if it is over 2.7e13 g/cm³ or has the flag UNTESTED_RANGE, or if the target is so near a zero crossing
        there that 1e-12 cannot be met. In the latent-heat gap the state is on the melting line, with `solid_fraction`
        from the lever rule and derivatives at constant `solid_fraction`.

        Parameters
        ----------
        composition
            As for `evaluate`.
        rho, T, pressure : array_like
            In g/cm³, K and dyn/cm².
        energy, entropy, enthalpy : array_like
            In erg/g, erg/(g K) and erg/g.
        guess : State or array_like, optional
            An earlier State, or an estimate of T if `rho` is given and of rho if not. It changes only the time taken.

        Returns
        -------
        State

        Raises
        ------
        OutOfRangeError
            If no state of the model has the values.

        Examples
        --------
        >>> from eostab import Model
        >>> energy = Model().evaluate(1e6, 3e8, "c12").energy
        >>> print(f"{Model().invert('c12', rho=1e6, energy=energy).T:.6e}")
        3.000000e+08
        """
        named = {"rho": rho, "T": T, "pressure": pressure, "energy": energy, "entropy": entropy, "enthalpy": enthalpy}
        given = {name: value for name, value in named.items() if value is not None}
        if self._network:
            return invert_in_equilibrium(self._network, composition, given, guess)
        return invert(self.options, composition, given, guess)

    def shares(self, rho: ArrayLike, T: ArrayLike, composition: Composition) -> dict[str, Share]:
        """Each term's part of F, e, P, s and c_V.

        Parameters
        ----------
        rho, T, composition
            As for `evaluate`.

        Returns
        -------
        dict of str to Share
            Every term is listed, with zeros where it is absent, and the parts add up to the State's values.
            With `equilibrium`, "nuclei" has their masses and excited states, and the heat of their reactions.

        Examples
        --------
        >>> from eostab import Model
        >>> print(f"{Model().shares(1e6, 1e7, 'c12')['photons'].pressure:.4e}")
        2.5219e+13
        """

        def of_block(block: Block) -> dict[tuple[str, str], Any]:
            energy = FreeEnergy(block, self.options, itemized=True)
            parts = {term: energy.state_functions({term}) for term in energy.names}
            return {(term, name): part[name] for term, part in parts.items() for name in Share._fields}

        points, material = self._points(rho, T, composition)
        found = points.gather(of_block)
        shares = {
            term: Share(*(material.shaped(found.get((term, name), 0.0)) for name in Share._fields)) for term in TERMS
        }
        if self._network:
            shares["nuclei"] = in_equilibrium.nuclei_share(self.evaluate(rho, T, composition), shares.values())
        return shares

    def plasma_parameters(self, rho: ArrayLike, T: ArrayLike, composition: Composition) -> PlasmaParameters:
        """The dimensionless parameters of the plasma.

        Parameters
        ----------
        rho, T, composition
            As for `evaluate`.

        Returns
        -------
        PlasmaParameters
            r_s, x_r, Γ, θ and T_p/T.

        Examples
        --------
        >>> from eostab import Model
        >>> print(f"{Model().plasma_parameters(2e6, 1e7, 'c12').x_r:.4f}")
        1.0088
        """

        def of_block(block: Block) -> dict[str, Any]:
            plasma = Plasma(block.rho * block.mixture.ye, block.T, VALUE)
            return PlasmaParameters(
                r_s=plasma.r_s.value,
                x_r=plasma.x.value,
                coupling=plasma.gamma_e.value * block.mixture.coupling_factor,
                theta=block.T / plasma.fermi_temperature.value,
                Tp_over_T=sum(weigh(ion.eta.value) for ion, weigh in plasma.ions(block.mixture)),
            )._asdict()

        points, material = self._points(rho, T, composition)
        found = points.gather(of_block)
        return PlasmaParameters(*(material.shaped(found.get(name, 0.0)) for name in PlasmaParameters._fields))

    def melting_temperature(self, rho: ArrayLike, composition: Composition) -> Any:
        """The temperature at and below which matter is solid; with a `melting_width`, the middle of the band.

        Parameters
        ----------
        rho, composition
            As for `evaluate`.

        Returns
        -------
        float or ndarray
            In K. It is 0 with ``melting="none"``.

        Examples
        --------
        >>> from eostab import Model
        >>> print(f"{Model().melting_temperature(2e6, 'c12'):.3e}")
        2.575e+06
        """
        points, material = self._points(rho, 1e10, composition)  # any temperature would do
        mixture = points.mixture
        return material.shaped(melting_temperature(points.rho * mixture.ye, mixture, self.options))

    def _points(self, rho: ArrayLike, T: ArrayLike, composition: Composition) -> tuple[Points, Material]:
        """The points with their mass fractions, which equilibrium has to find."""
        if network := self._network:
            return in_equilibrium.frozen_points(network, in_equilibrium.read_inputs(network, rho, T, composition))
        return read_points(rho, T, composition, self.options)
