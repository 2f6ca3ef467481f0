"""The free energy in the form that a species table stores: Hermite data for the electrons and for each nuclide alone.

Nodes are given as ln(ρY_e) and ln T. The results are the arrays of `ElectronData` and `IonData` in
`eostab.storage.layout`, which gives their units.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from eostab.autodiff.cold_thermal import ColdThermal, total
from eostab.autodiff.taylor import HERMITE, Order
from eostab.composition.mixture import Mixture
from eostab.composition.nuclides import Species
from eostab.constants import ATOMIC_MASS, GAS_CONSTANT
from eostab.errors import ConfigError
from eostab.generator.axis_surfaces import refuse_unknown_ideal_terms
from eostab.inputs.arrays import Array
from eostab.physics.leptons import lepton_density
from eostab.physics.options import Options
from eostab.physics.phases import electron_terms, liquid_terms, solid_terms
from eostab.physics.plasma import Plasma
from eostab.physics.points import BLOCK, keep_heap
from eostab.physics.term_kinds import MixtureTerm
from eostab.physics.terms import terms_of
from eostab.physics.terms.anharmonic import runaway
from eostab.physics.terms.electrons import degeneracy, ground_state, ideal_electrons
from eostab.physics.terms.photons import PHOTON_PRESSURE
from eostab.physics.validity import QUANTUM_LIMIT

_WITH_ETA = Order(3, 2, 5)  # η takes one derivative in density more than F


class ElectronSurfaces(NamedTuple):
    """The ideal gas at Y_e = 1: `cold` is [rho, 3], and the others [rho, T, 3, 3]."""

    cold: Array
    thermal: Array
    leptons: Array
    eta: Array


def electron_surfaces(options: Options, ln_rho_ye: Array, ln_T: Array) -> ElectronSurfaces:
    """The ideal electrons and positrons. The cold part is the ground state, whatever the temperature."""
    shape = (len(ln_rho_ye), len(ln_T), 3, 3)
    result = ElectronSurfaces(np.empty((len(ln_rho_ye), 3)), np.empty(shape), np.zeros(shape), np.empty(shape))
    for rows, plasma in _strips(ln_rho_ye, ln_T, _WITH_ETA):
        nodes = result.eta[rows].shape[:2]
        gas = ideal_electrons(plasma, options.pairs)
        ground = ground_state(plasma)
        # The difference of the two cold parts is exactly zero in degenerate gas.
        thermal = gas.thermal + (gas.cold - ground) / plasma.T
        eta = degeneracy(gas, plasma.T).truncated(HERMITE)
        result.cold[rows] = (ground * GAS_CONSTANT).derivatives((nodes[0], 1))[:, 0, :, 0]
        result.thermal[rows] = (thermal * GAS_CONSTANT).derivatives(nodes)
        result.eta[rows] = eta.derivatives(nodes)
        if options.pairs:
            per_net_electron = plasma.power_law(ATOMIC_MASS / plasma.rho_ye, density=-1).truncated(HERMITE)
            result.leptons[rows] = (lepton_density(plasma, eta) * per_net_electron).log().derivatives(nodes)
    return result


def ion_cold(options: Options, nuclides: Sequence[Species], ln_rho_ye: Array) -> Array:
    """[rho, nuclide, 3]: the cold part of each nuclide's liquid, with its electrons' exchange and correlation."""
    result = np.empty((len(ln_rho_ye), len(nuclides), 3))
    for rows, plasma in _strips(ln_rho_ye, np.log([1e6]), Order(2, 0, 2)):  # any temperature would do
        for n, (whole, _) in enumerate(_each_nuclide(plasma, nuclides, options, solid=False)):
            result[rows, n] = (whole.cold * GAS_CONSTANT).derivatives(plasma.rho_ye.shape)[:, 0, :, 0]
    return result


def ion_liquid(options: Options, nuclides: Sequence[Species], ln_rho_ye: Array, ln_T: Array) -> Array:
    """[rho, T, nuclide, 3, 3]: the thermal part that goes with `ion_cold`. It includes the ideal ions."""
    result = np.empty((len(ln_rho_ye), len(ln_T), len(nuclides), 3, 3))
    for rows, plasma in _strips(ln_rho_ye, ln_T, HERMITE):
        for n, (whole, _) in enumerate(_each_nuclide(plasma, nuclides, options, solid=False)):
            result[rows, :, n] = (whole.thermal * GAS_CONSTANT).derivatives(result[rows].shape[:2])
    return result


def ion_solid(options: Options, nuclides: Sequence[Species], ln_rho_ye: Array, ln_T: Array) -> Array:
    """[part, rho, T, nuclide, 3, 3]: the thermal part of each nuclide's crystal, before any shift or fade.

    Part 0 is the whole, with exchange and correlation. An unbounded anharmonic term adds part 1, its runaway, by which
    a lookup flags a point. With `stabilize` it also adds part 2, the term itself, which a lookup may fade out.
    """
    result = np.empty((solid_part_count(options), len(ln_rho_ye), len(ln_T), len(nuclides), 3, 3))
    for rows, plasma in _strips(ln_rho_ye, ln_T, HERMITE):
        for n, (whole, terms) in enumerate(_each_nuclide(plasma, nuclides, options, solid=True)):
            parts = [whole.thermal]
            if len(result) > 1:
                parts += [runaway(terms["anharmonic"].thermal), terms["anharmonic"].thermal]
            for out, part in zip(result, parts, strict=False):
                out[rows, :, n] = (part * GAS_CONSTANT).derivatives(out[rows].shape[:2])
    return result


def solid_part_count(options: Options) -> int:
    """The length of the first axis of `ion_solid`."""
    if options.melting == "none" or not options.anharmonic_cubic:
        return 1
    return 3 if options.stabilize else 2


def ion_settings(options: Options) -> dict[str, Any]:
    """The scalars of `IonData`, which tell a lookup what to add for the point's own mixture."""
    _refuse_what_lookups_lack(options)
    return {
        "mixing_correction": int(options.mixing_corrections),
        "stabilize": int(options.stabilize),
        "quantum_limit": QUANTUM_LIMIT[options.quantum_liquid],
        "anharmonic_cubic": options.anharmonic_cubic,
    }


def photon_constant(options: Options) -> float:
    """The photons' P/T⁴ in dyn/(cm² K⁴), or 0 without radiation."""
    return PHOTON_PRESSURE if options.radiation else 0.0


def _refuse_what_lookups_lack(options: Options) -> None:
    """A term of the mixture is on no nuclide's surface. The kernel must know it, or the melting shift cancel it."""
    if options.melting == "unmatched":
        raise ConfigError("a species table needs `melting: continuous` or `none`, not `unmatched`")
    refuse_unknown_ideal_terms()
    for term in terms_of(MixtureTerm):
        if term.name != "mixing_correction" and (term.liquid or (term.solid and not term.solid_is_cold)):
            raise ConfigError(
                f"a species table cannot hold the term {term.name!r}: it belongs to the mixture, and a lookup does not "
                "know its formula. Use one composition or axes"
            )


def _strips(ln_rho_ye: Array, ln_T: Array, order: Order) -> Iterator[tuple[slice, Plasma]]:
    """The grid in strips of a few densities, so that the working arrays stay in cache."""
    keep_heap()
    count = max(BLOCK // len(ln_T), 1)
    for first in range(0, len(ln_rho_ye), count):
        rows = slice(first, first + count)
        yield rows, Plasma(np.exp(ln_rho_ye[rows])[:, None], np.exp(ln_T), order)


def _each_nuclide(
    plasma: Plasma, nuclides: Sequence[Species], options: Options, solid: bool
) -> Iterator[tuple[ColdThermal, dict[str, ColdThermal]]]:
    """F/(N_i kT) of each nuclide alone without the ideal electrons, and the ion's own terms in it."""
    _refuse_what_lookups_lack(options)
    exchange = electron_terms(plasma, options, ideal_gas=False).values()
    # A lookup fades an anharmonic term that can run away, by a weight that depends on the mixture.
    unfaded = replace(options, stabilize=False) if options.anharmonic_cubic else options
    for nuclide in nuclides:
        terms = (solid_terms if solid else liquid_terms)(plasma, Mixture({nuclide: 1.0}), unfaded)
        yield total([*terms.values(), *(term * nuclide.charge for term in exchange)]), terms
