"""The variables and attributes of a table file, with their labels."""

import numpy as np

from eostab import __version__
from eostab.config.table_config import Config
from eostab.definitions.flags import flag_attributes
from eostab.definitions.quantities import LABELS, QUANTITIES, Quantity
from eostab.generator.fingerprint import nuclear_data_version
from eostab.generator.grid import Grid
from eostab.generator.lookup_groups import format_version, lookup_groups
from eostab.physics.parameters import PARAMETERS
from eostab.physics.shares import NUCLEI_TERM, TERMS, Share
from eostab.storage.layout import (
    ELECTRONS_GROUP,
    EQUILIBRIUM_FIELDS,
    EQUILIBRIUM_GROUP,
    FLAG_ATTRIBUTES,
    GUARD_PARAMETERS,
    IONS_GROUP,
    RUNTIME_GROUP,
)
from eostab.storage.skeleton import Attributes, Group, Variable

_ALL_TERMS = TERMS | NUCLEI_TERM
_AXIS_LABELS = {
    "ye": QUANTITIES["ye"],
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
    "background": Quantity("dyne cm-2 K-4", "pressure of photons and neutral pairs over T^4, and its derivatives"),
    "eta": Quantity("1", "electron degeneracy parameter, and its derivatives"),
    "cold": Quantity("erg g-1", "free energy at T = 0, and its derivatives"),
    "thermal": Quantity("erg g-1 K-1", "thermal free energy over T, and its derivatives"),
    "node_flags": QUANTITIES["flags"],
    "melting_rise": Quantity("1", "rise of the coupling at melting with the relative variance of the charges"),
    "melting_width": Quantity("1", "half width of the melting band over the melting temperature"),
    "mass": Quantity("1", "mass of each species over the atomic mass unit"),
}
_ELECTRON_LABELS = {
    "photon_constant": Quantity("dyne cm-2 K-4", "pressure of photons over T^4"),
    "cold": Quantity("erg g-1", "free energy of ideal electrons at T = 0 and Y_e = 1, and its derivatives"),
    "thermal": Quantity("erg g-1 K-1", "thermal free energy of ideal electrons over T, and its derivatives"),
    "leptons": Quantity("1", "ln of electrons plus positrons over net electrons, and its derivatives"),
}
_ION_LABELS = {
    "mixing_correction": Quantity("1", "1 if the liquid has the correction to linear mixing"),
    "stabilize": Quantity("1", "1 if a lookup is to stabilise"),
    "quantum_limit": Quantity("1", "ion plasma temperature over T above which the liquid is flagged"),
    "anharmonic_cubic": Quantity("1", "size of the cubic coefficient of the anharmonic fit, or 0 if it is bounded"),
    "cold_ln_rho_ye": _RUNTIME_LABELS["ln_rho_ye"],
    "ln_rho_ye": _RUNTIME_LABELS["ln_rho_ye"],
    "liquid_ln_T": _RUNTIME_LABELS["ln_T"],
    "solid_ln_T": _RUNTIME_LABELS["ln_T"],
    "cold": Quantity("erg g-1", "free energy of each nuclide's liquid at T = 0 and Y = 1, and its derivatives"),
    "liquid": Quantity("erg g-1 K-1", "thermal free energy of each nuclide's liquid over T, and its derivatives"),
    "solid": Quantity("erg g-1 K-1", "thermal free energy of each nuclide's crystal over T, and its derivatives"),
    "guard": Quantity("1", f"parameters of stabilize: {' '.join(GUARD_PARAMETERS)}"),
}
_EQUILIBRIUM_LABELS = {
    "fields": Quantity("", f"values and first derivatives, in cgs, of: {' '.join(EQUILIBRIUM_FIELDS)}"),
    "high_flags": Quantity("1", "bits 16 to 31 of the flags"),
}
_GROUP_LABELS = {
    EQUILIBRIUM_GROUP: _EQUILIBRIUM_LABELS,
    RUNTIME_GROUP: _RUNTIME_LABELS,
    ELECTRONS_GROUP: _ELECTRON_LABELS,
    IONS_GROUP: _ION_LABELS,
}


def parameter_variables(config: Config) -> list[str]:
    """The plasma parameters that the config adds to the cube."""
    return [name for name in PARAMETERS if config.cube.plasma_parameters and name not in QUANTITIES]


def share_variables(config: Config) -> dict[str, tuple[str, str]]:
    """Variable: (quantity, term) for the shares that the config adds to the cube."""
    terms = _ALL_TERMS if config.composition.equilibrium else TERMS
    return {f"{of}_{term}": (of, term) for of in Share._fields for term in terms if config.cube.shares}


def _labels(quantity: Quantity, name: str = "") -> Attributes:
    labels: Attributes = {key: text for key, text in quantity._asdict().items() if text}
    return labels | FLAG_ATTRIBUTES if name in ("flags", "node_flags") else labels


def _names_coordinate(dimension: str, meaning: str, names: tuple[str, ...]) -> Variable:
    """netCDF's array of characters, which xarray reads as strings. Unlike variable-length text, it has a checksum."""
    letters = np.array(names, "S").view("S1").reshape(len(names), -1)
    attributes = {"long_name": meaning, "_Encoding": "utf-8"}
    return Variable("S1", (dimension, "name_length"), attributes, letters)


def _cube(grid: Grid) -> Group:
    sizes, variables = grid.cube_sizes, {}
    if names := grid.config.cube_species:
        variables["species"] = _names_coordinate("species", "the only species present", names)
        sizes["name_length"] = max(map(len, names))
    for name, nodes in grid.coordinates.items():
        label = _AXIS_LABELS.get(name) or Quantity("1", f"mass fraction of {name.removeprefix('x_')}")
        variables[name] = Variable("<f8", (name,), _labels(label), nodes)
    variables["rho"] = Variable("<f8", ("log_rho",), _labels(QUANTITIES["rho"]), grid.rho)
    variables["T"] = Variable("<f8", ("log_T",), _labels(QUANTITIES["T"]), grid.T)

    quantities = {name: LABELS[name] for name in grid.config.cube.quantities}
    quantities |= {name: PARAMETERS[name] for name in parameter_variables(grid.config)}
    for name, (of, term) in share_variables(grid.config).items():
        quantities[name] = Quantity(QUANTITIES[of].units, f"{QUANTITIES[of].long_name}: {_ALL_TERMS[term]}")
    for name, quantity in quantities.items():
        attributes = _labels(quantity, name) | {"coordinates": "rho T"}
        variables[name] = Variable("<u2" if name == "flags" else "<f8", tuple(grid.cube_sizes), attributes)
    if grid.config.composition.equilibrium:  # which has flags beyond the first 16
        flags = variables["flags"]
        variables["flags"] = flags._replace(dtype="<u4", attributes=flags.attributes | flag_attributes())
    if names := grid.config.cube_nuclides:
        attributes = _labels(LABELS["mass_fractions"]) | {"coordinates": "rho T"}
        variables["mass_fractions"] = Variable("<f8", ("nuclide", *grid.cube_sizes), attributes)
        variables["nuclide"] = _names_coordinate("nuclide", "nuclide in equilibrium", names)
        sizes |= {"nuclide": len(names), "name_length": max(map(len, names))}
    return Group(sizes, variables, _root_attributes(grid.config))


def _root_attributes(config: Config) -> Attributes:
    attributes: Attributes = {
        "title": "Equation of state of fully ionised plasma",
        "Conventions": "CF-1.11",
        # CF suggests a time as well, but then no two builds would have the same bytes.
        "history": f"Built by eostab {__version__} from the attribute config",
        "format_version": np.int32(format_version(config)),
        "eostab_version": __version__,
        "config": config.as_yaml(),
        "cube_checksum": np.uint32(0),
    }
    if version := nuclear_data_version(config):
        attributes["nuclear_data"] = version
    for name, bound in config.tolerance.items():
        attributes |= {f"tolerance_{name}": np.float64(bound), f"measured_error_{name}": np.float64(np.nan)}
    return attributes


def describe_file(grid: Grid) -> dict[str, Group]:
    """The file's groups. The checksums and measured errors hold a place until the surfaces are known."""
    groups = {"/": _cube(grid)}
    for group, (datasets, sizes, known) in lookup_groups(grid).items():
        variables = {
            name: Variable(dtype, dimensions, _labels(_GROUP_LABELS[group][name], name), known.get(name))
            for name, (dtype, dimensions) in datasets.items()
        }
        groups[group] = Group(sizes, variables, {"checksum": np.uint32(0)})
    if names := grid.config.composition.listed:
        groups[RUNTIME_GROUP].attributes["species"] = " ".join(names)
    return groups
