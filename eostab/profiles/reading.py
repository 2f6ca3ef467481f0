"""`read_profile`: a stellar model as an xarray Dataset."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from eostab.definitions.quantities import QUANTITIES
from eostab.errors import InputError
from eostab.profiles.choices import Choices, Notes, in_python_terms
from eostab.profiles.column_names import GROUPS, STATE_VARIABLES, from_logarithm, is_species
from eostab.profiles.fractions import with_balance
from eostab.profiles.point_blocks import PointReader, Points

if TYPE_CHECKING:
    import xarray as xr

DIMENSION = "zone"
# Numbers or a list of text, with attributes.
_Variable = tuple[Any, dict[str, str]]


def read_profile(
    path: str | os.PathLike[str],
    *,
    columns: str | Sequence[str] = (),
    rename: Mapping[str, str] | None = None,
    ignore: str | Sequence[str] = (),
    given: str | Sequence[str] = (),
    balance: str | None = None,
    normalize: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
) -> "xr.Dataset":
    """Read a stellar model, or any file of points that `eostab query` takes.

    The layout is recognised from the contents: MESA profiles and saved models, Castro and MAESTROeX, Flash-X, KEPLER,
    Phantom, ECSV and plain CSV, and with astropy also FITS, VOTable and IPAC. The file may be compressed. Whatever had
    to be assumed is a warning, and is kept in the attribute `notes`.

    Parameters
    ----------
    path
        The file.
    columns
        A name for each column, in order, for a file with no header. `_` leaves one out.
    rename
        New names by old, as in ``{"ash": "mg24"}``. A new name may have units, as in ``"rho [kg/m3]"``.
    ignore
        Columns to leave out.
    given
        The two columns that fix the state, if there is a choice.
    balance
        The species that takes the mass missing from the sum, and that stands for the metals of X, Y and Z.
    normalize
        Scale each zone's mass fractions to sum to 1.
    decimal
        The decimal mark of a CSV file, "point" or "comma", if it is ambiguous.
    encoding
        The code page of a file that is not Unicode, such as "cp1252".

    Returns
    -------
    xarray.Dataset
        Along the dimension `zone`, in the file's order: `rho` in g/cm³, `T` in K, a mass fraction for each species
        under a name such as `c12`, and every other column. Of those, `pressure`, `energy`, `entropy`, `ye`, `abar`
        and `zbar` get these names and are in cgs; the rest are as in the file. A missing value is NaN. The attributes
        are the `layout` and what the file's header says.

    Examples
    --------
    >>> import eostab, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "core.csv")
    ...     _ = path.write_text("logRho,T [MK],carbon-12,oxygen-16\\n6,10,0.4,0.6\\n")
    ...     profile = eostab.read_profile(path)
    >>> profile.rho.item(), profile["T"].item(), profile.c12.item()
    (1000000.0, 10000000.0, 0.4)
    """
    import xarray as xr

    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_profile needs the path of a file, not {path!r:.60}")
    choices = Choices(given, (), ignore, columns, rename or {}, decimal, encoding, balance, normalize)
    notes = Notes()
    with Path(path).expanduser().open("rb") as stream:
        try:
            reader = PointReader(stream, choices, {}, notes, allow_missing=True)
            blocks = [_variables(reader, points, choices, notes) for points in reader]
        except InputError as error:
            raise InputError(f"{path}: {in_python_terms(str(error))}") from None
    for note in notes.texts:
        warnings.warn(f"{path}: {in_python_terms(note)}", stacklevel=2)

    variables, sizes = {}, [len(next(iter(block.values()))[0]) for block in blocks]
    for name in dict.fromkeys(name for block in blocks for name in block):
        attrs = next(block[name][1] for block in blocks if name in block)
        # Where each cell holds a whole composition, a block may not name a species.
        absent = 0.0 if name not in QUANTITIES else np.nan
        parts = [
            block[name][0] if name in block else np.full(size, absent)
            for block, size in zip(blocks, sizes, strict=True)
        ]
        variables[name] = (DIMENSION, _joined(name, parts), attrs)
    attrs = reader.sheet.attrs | {"layout": reader.sheet.conventions.layout, "notes": "\n".join(notes.texts)}
    return xr.Dataset(variables, attrs=attrs)


def _variables(reader: PointReader, points: Points, choices: Choices, notes: Notes) -> dict[str, _Variable]:
    """The variables of one block of rows: those that get eostab's names and units, and then the rest."""
    selection = reader.selection
    known = points.state | _composition(reader, points, choices, notes)
    # A column stays under its own name too if it is a logarithm, or X, Y or Z.
    replaced = {
        index
        for index, column in selection.used.items()
        if column.is_species or not (column.logarithm or column.name in GROUPS)
    }
    for index, column in sorted(selection.meanings.items(), key=lambda item: bool(item[1].logarithm)):
        if column.name not in known and (values := _unused_state_variable(reader, points, index)) is not None:
            known[column.name] = values
            replaced |= set() if column.logarithm or len(column.heading) == 1 else {index}

    count = len(points.rows)
    variables: dict[str, _Variable] = {name: (np.broadcast_to(known[name], count), _labels(name)) for name in known}
    for index in sorted(set(range(len(selection.names))) - replaced - selection.ignored):
        name = selection.names[index] or f"column_{index + 1}"
        while name in variables:
            name = f"input_{name}"
        numbers, units = points.peek(index), reader.sheet.units.get(selection.header[index])
        values = reader.text(points, index) if numbers is None else numbers
        variables[name] = values, {"units": units} if units else {}
    return variables


def _unused_state_variable(reader: PointReader, points: Points, index: int) -> Any:
    """A column of pressure, energy, entropy or enthalpy in cgs; None for any other, or if its meaning is in doubt."""
    selection = reader.selection
    column = selection.meanings[index]
    if column.name not in STATE_VARIABLES[2:] or index in selection.used:
        return None
    # Of the single letters only P is trusted, since s is seldom in cgs, e may be a total and h a length.
    is_letter = len(selection.names[index]) == 1
    if (values := points.peek(index)) is None or (is_letter and selection.names[index] != "P"):
        return None
    try:
        return from_logarithm(column.heading, values, column.logarithm) * selection.factor(column)
    except InputError:
        return None


def _composition(reader: PointReader, points: Points, choices: Choices, notes: Notes) -> dict[str, Any]:
    try:
        reader.refuse_doubtful(points)
    except InputError as error:
        # The column stays in the dataset, for a lookup to refuse. It is an error here only if its mass would be lost.
        if choices.balance or choices.normalize:
            raise
        notes.add(str(error), "doubtful")
    composition = points.composition
    if choices.balance:
        composition = with_balance(composition, choices.balance)
    if choices.normalize:
        total = np.asarray(sum(values for name, values in composition.items() if is_species(name)), dtype=float)
        total = np.where(total > 0, total, np.nan)
        composition = {name: values / total if is_species(name) else values for name, values in composition.items()}
    return composition


def _labels(name: str) -> dict[str, str]:
    if name in QUANTITIES:
        return QUANTITIES[name]._asdict()
    return {"units": "1", "long_name": f"mass fraction of {name}"} if is_species(name) else {"units": "1"}


def _joined(name: str, parts: list[Any]) -> Any:
    """A column is text if any part of it is. Zone numbers are whole."""
    if any(isinstance(part, list) for part in parts):
        return np.array([str(cell) for part in parts for cell in part], dtype=object)
    values = np.concatenate(parts)
    return values.astype(int) if name == DIMENSION and np.all(np.nan_to_num(values, nan=0.5) % 1 == 0) else values
