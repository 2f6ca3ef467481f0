"""One term of the free energy for one species, in ideal-gas units, for comparison with theory."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eostab.autodiff.cold_thermal import ColdThermal, zero
from eostab.autodiff.taylor import SECOND
from eostab.errors import InputError, did_you_mean
from eostab.inputs.arrays import positive_array
from eostab.physics.lattices import LATTICES
from eostab.physics.options import CHOICES
from eostab.physics.plasma import Ion, Plasma, density_at, electron_coulomb_temperature
from eostab.physics.terms.anharmonic import ANHARMONIC_CORRECTIONS
from eostab.physics.terms.classical_liquid import classical_liquid
from eostab.physics.terms.exchange import EXCHANGE_CORRELATION
from eostab.physics.terms.harmonic import harmonic_crystal
from eostab.physics.terms.ideal_ions import ideal_ions
from eostab.physics.terms.quantum_liquid import QUANTUM_CORRECTIONS
from eostab.physics.terms.screening import liquid_screening, solid_screening
from eostab.physics.thermodynamics import state_functions


class Reduced(NamedTuple):
    """F/NkT, U/NkT, P/nkT, C_V/Nk, (∂P/∂ln T)/nkT and (∂P/∂ln ρ)/nkT; N counts electrons for the xc terms."""

    f: Any
    u: Any
    p: Any
    cv: Any
    p_T: Any
    p_rho: Any


def _of_electrons(function: Callable[[Plasma], ColdThermal], ion: Ion) -> ColdThermal:
    return function(ion.plasma)


SINGLE_TERMS: dict[str, Callable[[Ion], ColdThermal]] = {
    "ideal_ions": ideal_ions,
    "ocp_liquid": partial(classical_liquid, fit="caillol"),
    "ocp_liquid_dewitt_slattery": partial(classical_liquid, fit="dewitt_slattery"),
    "screening_liquid": liquid_screening,
    **{f"quantum_liquid_{name}": function for name, function in QUANTUM_CORRECTIONS.items()},
    **{f"xc_{name}": partial(_of_electrons, function) for name, function in EXCHANGE_CORRELATION.items()},
    **{f"harmonic_{name}": partial(harmonic_crystal, lattice=lattice) for name, lattice in LATTICES.items()},
    **{f"anharmonic_{name}": function for name, function in ANHARMONIC_CORRECTIONS.items()},
    **{
        f"screening_solid_{variant}_{name}": partial(solid_screening, lattice=lattice, variant=variant)
        for variant in CHOICES["solid_screening"]
        for name, lattice in LATTICES.items()
    },
}


def term(name: str, Z: ArrayLike, A: ArrayLike, rs: ArrayLike, gamma_e: ArrayLike) -> Reduced:
    """The term `name`, a key of SINGLE_TERMS. The arguments broadcast."""
    if name not in SINGLE_TERMS:
        raise InputError(f"unknown term {name!r}{did_you_mean(name, SINGLE_TERMS)}")
    given = {"Z": Z, "A": A, "rs": rs, "gamma_e": gamma_e}
    Z, A, rs, gamma_e = np.broadcast_arrays(*(positive_array(*item) for item in given.items()))
    rho_ye = density_at(rs)
    T = electron_coulomb_temperature(rho_ye) / gamma_e
    parts = SINGLE_TERMS[name](Ion(Plasma(rho_ye, T, SECOND), Z, A))
    state = state_functions(np.ones_like(T), 1.0, ColdThermal(parts.cold / T, parts.thermal), zero(SECOND))
    return Reduced(*(state[key] for key in ("free_energy", "energy", "pressure", "cv", "dP_dT", "dP_drho")))
