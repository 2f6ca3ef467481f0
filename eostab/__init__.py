"""Equation of state of fully ionised plasma: the physics (`Model`) and tables of it (`open_table`).

The names in `__all__` are the public interface. Each loads on first use, so that the command line starts fast.
Importing eostab also gives xarray's datasets the `eos` accessor.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from eostab.analysis.registration import register_accessor as _register_accessor
from eostab.errors import ConfigError, EostabError, InputError, OutOfRangeError, TableError

if TYPE_CHECKING:
    from eostab.flags import Flag, decode_flags
    from eostab.generator.build_table import build_table
    from eostab.physics.model import Model
    from eostab.profiles.reading import read_profile
    from eostab.runtime.table import Table, open_table
    from eostab.state import State

__version__ = "1.2.0"

__all__ = [
    "ConfigError",
    "EostabError",
    "Flag",
    "InputError",
    "Model",
    "OutOfRangeError",
    "State",
    "Table",
    "TableError",
    "build_table",
    "decode_flags",
    "open_table",
    "read_profile",
]

_HOMES = {
    "Flag": "eostab.flags",
    "Model": "eostab.physics.model",
    "State": "eostab.state",
    "Table": "eostab.runtime.table",
    "build_table": "eostab.generator.build_table",
    "decode_flags": "eostab.flags",
    "open_table": "eostab.runtime.table",
    "read_profile": "eostab.profiles.reading",
}


def __getattr__(name: str) -> Any:
    if name in ("interop", "theory"):
        return import_module(f"eostab.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'eostab' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


_register_accessor()
