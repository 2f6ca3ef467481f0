"""Tables made in memory, from random numbers or from a free energy that is simple enough to solve by hand."""

from dataclasses import replace
from itertools import product

import numpy as np

from eostab.constants import ATOMIC_MASS, BOLTZMANN, CHARGE_SQUARED, GAS_CONSTANT
from eostab.storage.layout import RuntimeData

NUCLIDES = {"h1": (1, 1), "he4": (2, 4), "c12": (6, 12), "o16": (8, 16), "ne22": (10, 22)}
DEGENERACY = 1e14  # the toy's cold energy is this times (rho Y_e)^(1/3), erg/g
PHOTONS = 2.5e-15  # its P0/T^4


def random_data(axes=None, fixed=None, balance="o16", seed=0, rows=7, columns=8):
    """Random numbers at every node, with an uneven T axis. The limits are rho 1e3 to 1e7 and T 1e5 to 1e8."""
    axes, fixed, random = axes or {}, fixed or {}, np.random.default_rng(seed)
    nodes = np.array([[*node, *fixed.values()] for node in product(*axes.values())])
    nodes = np.column_stack([nodes, 1 - nodes.sum(axis=1)])
    charge, mass_number = np.array([NUCLIDES[name] for name in (*axes, *fixed, balance)], np.int32).T
    ye = nodes @ (charge / mass_number)
    steps = np.cumsum([0, *random.uniform(0.3, 1, columns - 1)])
    return RuntimeData(
        charge=charge,
        mass_number=mass_number,
        axis_points=np.array([*map(len, axes.values())] + [0] * (len(fixed) + 1), np.int32),
        mass_fractions=nodes,
        limits=np.array([1e3, 1e7, 1e5, 1e8]),
        gamma_melt=175.0,
        default_order=5,
        ln_rho_ye=np.linspace(np.log(1e3 * ye.min()), np.log(1e7 * ye.max()), rows),
        ln_T=np.log(1e5) + np.log(1e3) * steps / steps[-1],
        background_ln_T=np.linspace(np.log(1e5), np.log(1e8), 11),
        background=1e-12 * random.normal(size=(11, 3)),
        eta=random.normal(size=(rows, columns, 3, 3)),
        cold=1e14 * random.normal(size=(len(nodes), 2, rows, 3)),
        thermal=1e8 * random.normal(size=(len(nodes), 2, rows, columns, 3, 3)),
        node_flags=(1 << random.integers(9, size=(len(nodes), 2, rows, columns))).astype(np.uint16),
    )


def melting_temperature(rho_ye, mean_z53):
    return CHARGE_SQUARED * (4 * np.pi * rho_ye / (3 * ATOMIC_MASS)) ** (1 / 3) * mean_z53 / (175 * BOLTZMANN)


def toy_data(latent=1.0, ripple=0.0):
    """Pure carbon, with r = ln(rho/2), t = ln T, and R the gas constant:

    F = DEGENERACY e^(r/3) + R T (r - 1.5 t + ripple sin 4t) - PHOTONS T^4/rho, plus latent R (T - T_m) in the solid.

    So melting takes the heat latent R T_m. A ripple above 0.1 makes c_V negative in bands.
    """
    data = random_data(balance="c12", rows=81, columns=121)
    r, t = data.ln_rho_ye, data.ln_T
    thirds = np.array([1, 1 / 3, 1 / 9])
    cold = np.tile(DEGENERACY * np.exp(r / 3)[:, None] * thirds, (1, 2, 1, 1))
    cold[0, 1] -= latent * GAS_CONSTANT * melting_temperature(np.exp(r), 6 ** (5 / 3))[:, None] * thirds
    thermal = np.zeros_like(data.thermal)
    thermal[..., 0, 0] = r[:, None] - 1.5 * t + ripple * np.sin(4 * t)
    thermal[..., 0, 1] = -1.5 + 4 * ripple * np.cos(4 * t)
    thermal[..., 0, 2] = -16 * ripple * np.sin(4 * t)
    thermal[..., 1, 0] = 1
    thermal[0, 1, :, :, 0, 0] += latent
    background = np.tile([PHOTONS, 0, 0], (len(data.background), 1))
    return replace(
        data, cold=cold, thermal=GAS_CONSTANT * thermal, background=background, node_flags=0 * data.node_flags
    )
