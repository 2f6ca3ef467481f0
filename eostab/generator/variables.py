"""The variables and attributes of a table file, with their labels."""

import numpy as np

from eostab import __version__
from eostab.config.table_config import Config
from eostab.generator.grid import Grid
from eostab.physics.parameters import PARAMETERS
from eostab.physics.shares import TERMS, Share
from eostab.state import CUBE_QUANTITIES, QUANTITIES, Quantity
from eostab.storage.layout import AXIS_FORMAT_VERSION, FLAG_ATTRIBUTES, RUNTIME_DATASETS, RUNTIME_GROUP
from eostab.storage.skeleton import Attributes, Group, Variable

STATE_VARIABLES = tuple(name for name in CUBE_QUANTITIES if name not in ("rho", "T"))

_LOG_LABELS = {
    "log_rho": Quantity("1", "log10 of mass density in g cm-3"),
    "log_T": Quantity("1", "log10 of temperature in K"),
}
_RUNTIME_LABELS = {
    "charge": Quantity("1", "charge number Z"),
    "mass_number": Quantity("1", "mass number A"),
    "axis_points": Quantity("1", "nodes on the axis of each species, or 0"),
    "mass_fractions": Quantity("1", "mass fractions at each composition node"),
    "limits": Quantity("", "least and greatest density in g cm-3, least and greatest temperature in K"),
    "gamma_melt": Quantity("1", "coupling at and above which matter is solid"),
    "default_order": Quantity("1", "degree of the Hermite polynomials unless a caller chooses"),
    "ln_rho_ye": Quantity("1", "ln of rho Y_e in g cm-3"),
    "ln_T": Quantity("1", "ln of temperature in K"),
    "background_ln_T": Quantity("1", "ln of temperature in K"),
    "background": Quantity("dyn cm-2 K-4", "pressure of photons and neutral pairs over T^4, and its derivatives"),
    "eta": Quantity("1", "electron degeneracy parameter, and its derivatives"),
    "cold": Quantity("erg g-1", "free energy at T = 0, and its derivatives"),
    "thermal": Quantity("erg g-1 K-1", "thermal free energy over T, and its derivatives"),
    "node_flags": QUANTITIES["flags"],
}


def parameter_variables(config: Config) -> list[str]:
    """The plasma parameters that the config adds to the cube."""
    return [name for name in PARAMETERS if config.plasma_parameters and name not in QUANTITIES]


def share_variables(config: Config) -> dict[str, tuple[str, str]]:
    """Variable: (quantity, term) for the shares that the config adds to the cube."""
    return {f"{of}_{term}": (of, term) for of in Share._fields for term in TERMS if config.shares}


def _labels(quantity: Quantity, name: str = "") -> Attributes:
    labels: Attributes = {key: text for key, text in quantity._asdict().items() if text}
    return labels | FLAG_ATTRIBUTES if name.endswith("flags") else labels


def _cube(grid: Grid) -> dict[str, Variable]:
    variables = {}
    for name, nodes in grid.coordinates.items():
        label = _LOG_LABELS.get(name) or Quantity("1", f"mass fraction of {name.removeprefix('x_')}")
        variables[name] = Variable("<f8", (name,), _labels(label), nodes)
    variables["rho"] = Variable("<f8", ("log_rho",), _labels(QUANTITIES["rho"]), grid.rho)
    variables["T"] = Variable("<f8", ("log_T",), _labels(QUANTITIES["T"]), grid.T)

    quantities = {name: QUANTITIES[name] for name in STATE_VARIABLES}
    quantities |= {name: PARAMETERS[name] for name in parameter_variables(grid.config)}
    for name, (of, term) in share_variables(grid.config).items():
        quantities[name] = Quantity(QUANTITIES[of].units, f"{QUANTITIES[of].long_name}: {TERMS[term]}")
    for name, quantity in quantities.items():
        attributes = _labels(quantity, name) | {"coordinates": "rho T"}
        variables[name] = Variable("<u2" if name == "flags" else "<f8", tuple(grid.coordinates), attributes)
    return variables


def describe_file(grid: Grid) -> dict[str, Group]:
    """The file's groups. The checksums and measured errors hold a place until the surfaces are known."""
    config = grid.config
    attributes: Attributes = {
        "title": "Equation of state of fully ionised plasma",
        "Conventions": "CF-1.11",
        "format_version": np.int32(AXIS_FORMAT_VERSION),
        "eostab_version": __version__,
        "config": config.as_yaml(),
        "cube_checksum": np.uint32(0),
    }
    for name, bound in config.tolerance.items():
        attributes |= {f"tolerance_{name}": np.float64(bound), f"measured_error_{name}": np.float64(np.nan)}

    header = grid.runtime_header()
    sizes = {"phase": 2, "rho_order": 3, "T_order": 3}
    for name, values in header.items():
        sizes |= dict(zip(RUNTIME_DATASETS[name][1], values.shape, strict=True))
    runtime = {
        name: Variable(dtype, dimensions, _labels(_RUNTIME_LABELS[name], name), header.get(name))
        for name, (dtype, dimensions) in RUNTIME_DATASETS.items()
    }
    return {
        "/": Group({name: len(nodes) for name, nodes in grid.coordinates.items()}, _cube(grid), attributes),
        RUNTIME_GROUP: Group(sizes, runtime, {"checksum": np.uint32(0)}),
    }
