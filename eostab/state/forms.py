"""A State in other forms: text, a dict, a DataFrame and a Dataset. Its methods of the same names are the interface."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from eostab.definitions.flags import as_masks, flag_attributes
from eostab.definitions.quantities import ALL_QUANTITIES, CUBE_QUANTITIES, LABELS, QUANTITIES
from eostab.errors import InputError, one_of
from eostab.state.decoded_flags import DecodedFlags
from eostab.state.originals import copied

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

Names = str | Iterable[str] | None

_DESCRIBED = ("rho", "T", "pressure", "energy", "entropy", "cv", "gamma1", "sound_speed", "solid_fraction")


def describe(state: Any) -> str:
    """One line for a point, and a line for each of the main quantities of an array."""
    state._originals.prepare([name for name in (*_DESCRIBED, "flags") if name not in vars(state)])
    values = {name: abridged(getattr(state, name)) for name in _DESCRIBED if hasattr(state, name)}
    if hasattr(state, "flags"):
        values["flags"] = str(DecodedFlags(as_masks(state.flags)))
    shape = np.shape(getattr(state, "rho", 0.0))
    if not shape:
        return f"<State {', '.join(f'{name}={text}' for name, text in values.items())}>"
    lines = [f"<State of shape {shape}"]
    for name, text in values.items():
        units = QUANTITIES[name].units
        lines.append(f"  {name:<15} {text}{'' if units == '1' else f' {units}'}")
    return "\n".join(lines) + ">"


def to_dict(state: Any, quantities: Names) -> dict[str, Any]:
    asked = ALL_QUANTITIES if quantities is None else [quantities] if isinstance(quantities, str) else quantities
    names = [one_of("a quantity", name, LABELS) for name in asked]
    state._originals.prepare([name for name in names if name not in vars(state)])
    return {name: copied(getattr(state, name)) for name in names if quantities is not None or _has(state, name)}


def _has(state: Any, name: str) -> bool:
    """Some quantities exist only for some tables or compositions, and are NaN throughout for the others."""
    if name in CUBE_QUANTITIES:
        return True
    try:
        return not np.isnan(getattr(state, name)).all() or bool(np.isnan(state.pressure).all())
    except (AttributeError, InputError):
        return False


def to_dataframe(state: Any, quantities: Names) -> "pd.DataFrame":
    import pandas as pd

    columns: dict[str, Any] = {}
    units: dict[str, str] = {}
    for name, values in to_dict(state, quantities).items():
        parts = {f"{name}_{key}": part for key, part in values.items()} if isinstance(values, dict) else {name: values}
        columns |= {heading: np.ravel(part) for heading, part in parts.items()}
        units |= dict.fromkeys(parts, LABELS[name].units)
    shape = np.shape(state.rho)
    index = pd.MultiIndex.from_product(map(range, shape), names=_default_dims(len(shape))) if len(shape) > 1 else None
    frame = pd.DataFrame(columns, index)
    frame.attrs["units"] = units
    return frame


def to_xarray(state: Any, quantities: Names, dims: str | Sequence[str] | None) -> "xr.Dataset":
    import xarray as xr

    shape = np.shape(state.rho)
    names = _default_dims(len(shape)) if dims is None else [dims] if isinstance(dims, str) else list(dims)
    if len(names) != len(shape) or len(set(names)) != len(names):
        raise InputError(f"dims must have one name for each dimension of the shape {shape}, not {names}")
    variables, coords = {}, {}
    for name, values in to_dict(state, quantities).items():
        attrs = LABELS[name]._asdict() | (flag_attributes() if name == "flags" else {})
        if isinstance(values, dict):
            variables[name] = ([*names, "species"], np.stack(list(values.values()), axis=-1), attrs)
            coords["species"] = list(values)
        else:
            variables[name] = (names, values, attrs)
    return xr.Dataset(variables, coords)


def _default_dims(count: int) -> list[str]:
    return ["point"] if count == 1 else [f"dim_{axis}" for axis in range(count)]


def abridged(values: Any) -> str:
    """Values to six digits on one line; of a long array, the first and last in C order."""
    if not np.ndim(values):
        return f"{values:.6g}"
    formatter: Any = {"all": "{:.6g}".format}
    return np.array2string(np.ravel(values), max_line_width=120, threshold=6, edgeitems=3, formatter=formatter)
