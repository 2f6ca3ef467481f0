"""A table's config: read from YAML, checked, and written back with every default filled in."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from math import prod
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from eostab.config.axes import LOG_AXES, Axis, Tolerances, read_log_axis
from eostab.config.composition import KEYS as COMPOSITION_KEYS
from eostab.config.composition import CompositionSpace, read_composition
from eostab.config.cube import KEYS as CUBE_KEYS
from eostab.config.cube import Cube, read_cube
from eostab.config.document import MAX_BYTES, Entry, read_document
from eostab.config.equilibrium import refuse_beyond_equilibrium
from eostab.config.python_objects import document_of
from eostab.config.settings import setting_error, with_setting
from eostab.errors import ConfigError
from eostab.physics.equilibrium.matter import equilibrium_options
from eostab.physics.options import CHOICES, PRESET_TERMS, SWITCHES, Options, resolve_options
from eostab.storage.layout import ORDERS, cube_dimension

if TYPE_CHECKING:
    from eostab.physics.model import Model

MAX_NODES = 10**9
MAX_COMPOSITIONS = 100_000
SUFFIXES = (".nc", ".h5", ".hdf5")

# Each key at the top level, with its row in the manual.
KEYS = {
    "output": "The file to write, ending in `.nc`, `.h5` or `.hdf5`, relative to the working directory",
    "grid": "`log_rho` and `log_T`: base-10 logarithms of ρ in g/cm³ and T in K",
    "composition": "One mixture, or the keys below",
    "physics": "The arguments of `Model`, or just a preset's name",
    "interpolation": "`bicubic`, the default, or `biquintic`: the order of a lookup that names none",
    "tolerance": "The greatest relative error allowed, which chooses the numbers of points",
    "cube": "What the file holds for xarray; by default every quantity at every node",
}
_PHYSICS_KEYS = tuple(Options.__dataclass_fields__)
_FIRST_PHYSICS_KEYS = _PHYSICS_KEYS[: _PHYSICS_KEYS.index("solid_mixing")]
_HOMES = {
    "grid": LOG_AXES,
    "physics": _PHYSICS_KEYS,
    "cube": tuple(key for key in CUBE_KEYS if key != "points_per_decade"),
    "composition": COMPOSITION_KEYS,
}
_MISPLACED = {
    **{key.lower(): f"it belongs under {home!r}" for home, keys in _HOMES.items() for key in keys},
    **dict.fromkeys(KEYS, "it belongs at the top level, with no indentation"),
}
_GRID_HINTS = {
    **dict.fromkeys(("rho", "density", "log_density"), "did you mean 'log_rho', the base-10 logarithm of density?"),
    **dict.fromkeys(("t", "temp", "temperature"), "did you mean 'log_T', the base-10 logarithm of temperature?"),
    **dict.fromkeys(("points", "points_per_decade", "min", "max"), "it belongs under 'log_rho' or 'log_T'"),
}


@dataclass(frozen=True)
class Config:
    """What to build. docs/reference/config.md describes the keys."""

    log_rho: Axis
    log_T: Axis
    composition: CompositionSpace
    physics: Options
    interpolation: str
    tolerance: dict[str, float]  # quantity: greatest relative error; empty if none was asked for
    cube: Cube
    output: str | None

    @property
    def axes(self) -> dict[str, Axis]:
        """The axes along which a lookup interpolates, in the order of the cube's dimensions."""
        fractions = {cube_dimension(name): axis for name, axis in self.composition.axes.items()}
        return fractions | {"log_rho": self.log_rho, "log_T": self.log_T}

    @property
    def cube_species(self) -> tuple[str, ...]:
        """The pure species along the cube's first dimension; none in an axis table."""
        space = self.composition
        return (self.cube.species or tuple(s.name for s in space.species if s.charge)) if space.any_mixture else ()

    @property
    def cube_nuclides(self) -> tuple[str, ...]:
        """Those whose mass fractions the cube of a table in equilibrium holds."""
        nuclides = self.composition.equilibrium
        return nuclides and (self.cube.species or (nuclides if self.cube.mass_fractions else ()))

    def cube_axes(self) -> dict[str, Axis]:
        """`axes` with the nodes that the cube has, which may be fewer."""
        return {name: self.cube.thinned(axis) if name in LOG_AXES else axis for name, axis in self.axes.items()}

    def with_points(self, points: dict[str, int]) -> "Config":
        """The same table with even spacing and a new number of nodes on the dimensions named."""
        axes = self.axes | {name: Axis(self.axes[name].min, self.axes[name].max, n) for name, n in points.items()}
        composition = replace(
            self.composition, axes={name: axes[cube_dimension(name)] for name in self.composition.axes}
        )
        return replace(self, log_rho=axes["log_rho"], log_T=axes["log_T"], composition=composition)

    def excess(self) -> str | None:
        """The limit on the number of nodes that this table passes, if it does."""
        counts = [len(self.cube_species)] if self.cube_species else []
        counts += [axis.points or 2 for axis in self.cube_axes().values()]
        if prod(counts[:-2]) > MAX_COMPOSITIONS:
            return f"{prod(counts[:-2]):,} composition nodes are more than the limit of {MAX_COMPOSITIONS:,}"
        if prod(counts) > MAX_NODES:
            return f"{' x '.join(map(str, counts))} = {prod(counts):.3g} nodes are more than the limit of {MAX_NODES:g}"
        return None

    def model(self) -> "Model":
        from eostab.physics.model import Model

        return Model(**asdict(self.physics), equilibrium=self.composition.equilibrium or None)

    def as_yaml(self) -> str:
        """The resolved config, which `parse_config` reads back to an equal one."""
        # Release 1.0 could not show or check a table that names an option it lacks.
        plain = resolve_options(preset=self.physics.preset)
        physics = {
            name: value
            for name, value in asdict(self.physics).items()
            if name in _FIRST_PHYSICS_KEYS or value != getattr(plain, name)
        }
        document: dict[str, Any] = {
            "output": self.output,
            "grid": {"log_rho": self.log_rho.as_yaml(), "log_T": self.log_T.as_yaml()},
            "composition": self.composition.as_yaml(),
            "physics": physics,
            "interpolation": self.interpolation,
            "tolerance": dict(self.tolerance),
            "cube": self.cube.as_yaml(),
        }
        given = {key: value for key, value in document.items() if value}
        return yaml.safe_dump(given, sort_keys=False, default_flow_style=None, width=100)


def suffix_problem(path: str) -> str | None:
    if path.lower().endswith(SUFFIXES):
        return None
    return f"the name of a table ends in {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}, but this is {path!r:.200}"


def _read_output(entry: Entry) -> str:
    path = entry.raw_text()
    if problem := suffix_problem(path):
        entry.fail(problem)
    if not path.isprintable():
        entry.fail(f"{path!r:.200} holds a control character; inside double quotes, a backslash starts one")
    return path


def _read_physics(entry: Entry | None) -> Options:
    if entry is None:
        return resolve_options()
    if not (entry.is_mapping or entry.is_list or entry.is_empty):
        return resolve_options(preset=entry.choice(CHOICES["preset"]))
    given: dict[str, Any] = {}
    for name, value in entry.fields(_PHYSICS_KEYS, hints=_MISPLACED).items():
        if value.is_empty and name in PRESET_TERMS:
            continue  # As None does for Model, null leaves it to the preset.
        if name in CHOICES:
            given[name] = value.choice(CHOICES[name])
        else:
            given[name] = value.switch() if name in SWITCHES else value.number()
        with value.located():
            resolve_options(**given)
    return resolve_options(**given)


def parse_config(content: bytes | str, source: str = "config", settings: Sequence[str] = ()) -> Config:
    """The config in `content`: a file's bytes, or a table's `config` attribute.

    `source` names it in errors. `settings` are the values of `--set`, such as "grid.log_T.max=9", and apply in order.
    """
    documents = [read_document(content, source)]
    for setting in settings:
        documents.append(with_setting(documents[-1], setting))
    try:
        return _read_config(documents[-1])
    except ConfigError as error:
        # To blame is the setting that brought this mistake in, unless the file has it by itself.
        for setting, before in zip(reversed(settings), reversed(documents[:-1]), strict=True):
            if _mistake_in(before) != str(error):
                raise setting_error(setting, str(error).removeprefix(f"{source}: ")) from None
        raise


def config_from_mapping(mapping: Mapping[str, Any]) -> Config:
    """The config that has the keys and values of a YAML file, as Python objects."""
    return _read_config(document_of(mapping, "config"))


def _mistake_in(document: Entry) -> str | None:
    try:
        _read_config(document)
    except ConfigError as error:
        return str(error)
    return None


def _read_config(document: Entry) -> Config:
    top = document.fields(KEYS, required=("grid", "composition"), hints=_MISPLACED)
    grid = top["grid"].fields((*LOG_AXES, "tolerance"), required=LOG_AXES, hints=_MISPLACED | _GRID_HINTS)
    cube = top["cube"].fields(CUBE_KEYS, hints=_MISPLACED) if "cube" in top else {}
    tolerances = Tolerances()
    tolerances.add(top.get("tolerance"))
    tolerances.add(grid.get("tolerance"))
    log_rho, log_T = (read_log_axis(grid[name], name, tolerances) for name in LOG_AXES)
    composition = read_composition(top["composition"], tolerances)
    physics = _read_physics(top.get("physics"))
    if composition.equilibrium:
        refuse_beyond_equilibrium({"log_rho": log_rho, "log_T": log_T}, grid)
        with top.get("physics", document).located():
            physics = equilibrium_options(physics)
    composition = replace(composition, atomic_masses=physics.masses == "atomic")
    if composition.any_mixture and physics.melting == "unmatched":
        top["physics"].fail(
            "a species table cannot have 'melting: unmatched', because it finds a mixture's crystal from the liquid "
            "that it meets on the melting line; use continuous or none"
        )
    config = Config(
        log_rho=log_rho,
        log_T=log_T,
        composition=composition,
        physics=physics,
        interpolation=top["interpolation"].choice(ORDERS) if "interpolation" in top else "bicubic",
        tolerance=tolerances.tightest(),
        cube=read_cube(cube, composition),
        output=_read_output(top["output"]) if "output" in top else None,
    )
    if problem := config.excess():
        top["grid"].fail(problem)
    return config


def load_config(path: Path, settings: Sequence[str] = ()) -> Config:
    """The config in a file, changed by the values of `--set`."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        from eostab.config.shipped import shipped_configs

        missing_example = isinstance(error, FileNotFoundError) and path.stem in shipped_configs()
        hint = f"; `eostab init {path.stem}` writes that config" if missing_example else ""
        raise ConfigError(f"cannot read the config {path}: {error.strerror}{hint}") from None
    except ValueError as error:  # a name with a null character
        raise ConfigError(f"cannot read the config {str(path)!r}: {error}") from None
    return parse_config(content, str(path), settings)
