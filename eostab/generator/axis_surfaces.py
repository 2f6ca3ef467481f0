"""The free energy in the form that a table stores: Hermite data for both phases, at fixed ρY_e."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eostab.autodiff.cold_thermal import ColdThermal, total
from eostab.autodiff.taylor import HERMITE, Order, Taylor
from eostab.composition.mixture import Mixture
from eostab.composition.nuclides import Species
from eostab.constants import GAS_CONSTANT
from eostab.definitions.flags import Flag
from eostab.errors import ConfigError
from eostab.inputs.arrays import Array
from eostab.physics.free_energy import background_pressure, matter
from eostab.physics.melting import latent_heat_is_negative, melting_temperature
from eostab.physics.options import Options
from eostab.physics.phases import electron_terms
from eostab.physics.plasma import Plasma
from eostab.physics.points import BLOCK, keep_heap
from eostab.physics.term_kinds import IdealMixtureTerm
from eostab.physics.terms import terms_of
from eostab.physics.terms.electrons import degeneracy, ground_state, ideal_electrons
from eostab.physics.terms.ideal_mixing import ideal_mixing
from eostab.physics.terms.mixing_correction import refuse_ogata_poles
from eostab.physics.validity import as_mask, near_melting, range_flags, runaway_matters

_WITH_ETA = Order(3, 2, 5)  # η takes one derivative in density more than F
_COMPOSITIONS_AT_ONCE = 16


class NodeSurfaces(NamedTuple):
    """The arrays with these names in `eostab.storage.layout.RuntimeData`."""

    cold: Array
    thermal: Array
    node_flags: NDArray[np.uint16]
    eta: Array


def node_surfaces(
    options: Options, species: Sequence[Species], mass_fractions: Array, ln_rho_ye: Array, ln_T: Array
) -> NodeSurfaces:
    """The surfaces of each row of `mass_fractions`, at every pair of a density and a temperature."""
    _refuse_what_lookups_lack(species)
    options = replace(options, melting_width=0.0)  # a lookup adds the band
    nodes, densities, temperatures = len(mass_fractions), len(ln_rho_ye), len(ln_T)
    result = NodeSurfaces(
        cold=np.empty((nodes, 2, densities, 3)),
        thermal=np.empty((nodes, 2, densities, temperatures, 3, 3)),
        node_flags=np.empty((nodes, 2, densities, temperatures), np.uint16),
        eta=np.empty((densities, temperatures, 3, 3)),
    )
    keep_heap()
    rows = max(BLOCK // (temperatures * min(nodes, 4)), 1)
    for first in range(0, densities, rows):
        part = slice(first, first + rows)
        cold, thermal, node_flags = result.cold[:, :, part], result.thermal[:, :, part], result.node_flags[:, :, part]
        view = NodeSurfaces(cold, thermal, node_flags, result.eta[part])
        _fill(view, options, species, mass_fractions, np.exp(ln_rho_ye[part])[:, None], np.exp(ln_T))
    return result


def background(options: Options, ln_T: Array) -> Array:
    """P₀/T⁴ of photons and neutral pairs, dyn/(cm² K⁴), and its two derivatives in ln T, along the last axis."""
    T = Taylor.exponential(np.exp(ln_T), HERMITE, y=1)
    reduced = background_pressure(T, options) / T**4
    return reduced.derivatives(ln_T.shape)[:, 0].copy()


def refuse_unknown_ideal_terms() -> None:
    """No table stores these terms. The kernel adds the two that it knows in closed form."""
    for term in terms_of(IdealMixtureTerm):
        if term.name not in ("ideal_mixing", "neutrons"):
            raise ConfigError(f"no table can hold the term {term.name!r}: a lookup does not know its formula")


def _refuse_what_lookups_lack(species: Sequence[Species]) -> None:
    """The entropy of mixing that a lookup adds to these surfaces is that of distinct, charged species."""
    refuse_unknown_ideal_terms()
    if len({(s.charge, s.mass_number) for s in species if s.charge}) < len(species):
        raise ConfigError(
            "free neutrons, and prot beside h1, need a species table: use `composition: {species: [...]}`"
        )


def _fill(
    out: NodeSurfaces, options: Options, species: Sequence[Species], mass_fractions: Array, rho_ye: Array, T: Array
) -> None:
    wide = Plasma(rho_ye, T, _WITH_ETA)
    gas = ideal_electrons(wide, options.pairs)
    out.eta[...] = degeneracy(gas, wide.T).derivatives(out.eta.shape[:2])

    plasma = Plasma(rho_ye, T, HERMITE)
    # A surface needs the same cold part at every temperature. The difference is exactly zero in degenerate gas.
    ground = ground_state(wide)
    ideal = ColdThermal(ground.truncated(HERMITE), (gas.thermal + (gas.cold - ground) / wide.T).truncated(HERMITE))
    electrons = {"electrons": ideal} | electron_terms(plasma, options, ideal_gas=False)
    pressure = background_pressure(plasma.T, options)
    background_entropy = pressure.derivative(0, 1) / T
    background_cv = pressure.derivative(0, 2) / T - background_entropy

    for first in range(0, len(mass_fractions), _COMPOSITIONS_AT_ONCE):
        nodes = slice(first, first + _COMPOSITIONS_AT_ONCE)
        mixture = Mixture(dict(zip(species, mass_fractions[nodes].T[..., None, None], strict=True)))
        refuse_ogata_poles(mixture, options)
        per_gram = GAS_CONSTANT * mixture.ions_per_nucleon
        other_entropy = background_entropy * mixture.ye / rho_ye - ideal_mixing(mixture) * per_gram
        near = near_melting(T, melting_temperature(rho_ye, mixture, options))
        negative_latent_heat = near & latent_heat_is_negative(rho_ye, mixture, options)
        shape = out.node_flags[nodes, 0].shape

        # With `melting: none` no lookup reads the second phase, which repeats the liquid.
        for phase, solid in enumerate((False, options.melting != "none")):
            terms, stabilized = matter(plasma, mixture, options, solid, electrons)
            specific = total(terms.values()) * per_gram
            out.cold[nodes, phase] = specific.cold.derivatives((*shape[:2], 1))[:, :, 0, :, 0]
            out.thermal[nodes, phase] = specific.thermal.derivatives(shape)
            g, g_t, g_tt = (specific.thermal.derivative(0, j) for j in range(3))
            cv = background_cv * mixture.ye / rho_ye - (g_t + g_tt)
            causes = {
                Flag.NEGATIVE_ENTROPY: other_entropy < g + g_t,
                Flag.ANHARMONIC_RANGE: solid and runaway_matters(rho_ye, T, mixture, options, cv),
                Flag.NEGATIVE_LATENT_HEAT: negative_latent_heat,
                Flag.STABILIZED: stabilized,
            }
            out.node_flags[nodes, phase] = as_mask(causes) | range_flags(rho_ye, T, mixture, options, solid)
