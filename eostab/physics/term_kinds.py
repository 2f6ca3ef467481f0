"""The kinds of term in the free energy. A term's kind says what it belongs to, and so how it is summed and stored."""

from collections.abc import Callable
from dataclasses import dataclass, field

from eostab.autodiff.cold_thermal import ColdThermal
from eostab.autodiff.taylor import Taylor
from eostab.composition.mixture import Mixture
from eostab.physics.options import Options
from eostab.physics.plasma import Ion, Plasma

Pressure = Callable[[Taylor, Options], Taylor]  # of the temperature, in dyn/cm²


@dataclass(frozen=True)
class Term:
    """`name` labels the term's share in `Model.shares`, `eostab point` and a table, and `description` explains it."""

    name: str
    description: str
    ideal: bool = field(default=False, kw_only=True)  # an electrons' or species' term that `interactions: false` keeps


@dataclass(frozen=True)
class ElectronTerm(Term):
    """Belongs to the electrons. `formula` gives F/(N_e kT), the same for both phases and for every composition."""

    formula: Callable[[Plasma, Options], ColdThermal]
    pressure: Pressure | None = None  # of a further part −PV of F, whose P does not depend on density


@dataclass(frozen=True)
class SpeciesTerm(Term):
    """Belongs to one species. Each formula gives F/(N_i kT) of that species alone, in one phase.

    The ion's charge and mass may be arrays, so the formulas use NumPy's functions on them.
    """

    liquid: Callable[[Ion, Options], ColdThermal] | None = None
    solid: Callable[[Ion, Options], ColdThermal] | None = None


@dataclass(frozen=True)
class MixtureTerm(Term):
    """Belongs to the mixture of ions. Each formula gives F/(N_i kT) in one phase, or None where the term is absent."""

    liquid: Callable[[Plasma, Mixture, Options], ColdThermal | None] | None = None
    solid: Callable[[Plasma, Mixture, Options], ColdThermal | None] | None = None
    # True if the crystal's formula does not depend on T. The melting shift then cancels it, so it need not be computed.
    solid_is_cold: bool = False


@dataclass(frozen=True)
class IdealMixtureTerm(Term):
    """Belongs to the mixture as an ideal gas, in both phases. `stabilize` does not see it, and no table stores it.

    `formula` takes ρ and T as series, and gives F/kT for each nucleon, or None where the term is absent.
    """

    formula: Callable[[Taylor, Taylor, Mixture], Taylor | None]


@dataclass(frozen=True)
class RadiationTerm(Term):
    """Belongs to no matter at all. Its free energy is −PV, with a P that depends on temperature alone."""

    pressure: Pressure
