"""`read_profile`: a stellar model as an xarray Dataset."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from eostab.definitions.quantities import QUANTITIES
from eostab.errors import InputError
from eostab.lookup.choices import Choices, Notes, in_python_terms, option
from eostab.lookup.composer import MEANS, Composer, with_balance
from eostab.lookup.quantities import STATE_VARIABLES
from eostab.profiles.doubtful import ROUNDED
from eostab.profiles.names import GROUPS, is_species
from eostab.profiles.points import PointReader, Points

if TYPE_CHECKING:
    import xarray as xr

DIMENSION = "zone"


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
    keep: str | Sequence[str] = (),
) -> xr.Dataset:
    """Read a stellar model, or any file of points that `eostab query` takes.

    The layout is recognised from the contents: MESA profiles and saved models, FGONG, GYRE, Castro and MAESTROeX,
    Flash-X, KEPLER, Phantom, ECSV, trajectories and plain CSV, and with astropy also FITS, VOTable and IPAC. The file
    may be compressed. The warnings are those of the commands, and are kept in the attribute `notes`.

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
    keep
        Columns that are neither state nor composition, and need no warning. All are kept in any case.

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
    choices = Choices(given, keep, ignore, columns, rename or {}, decimal, encoding, balance, normalize)
    notes: list[str] = []
    try:
        with Path(path).expanduser().open("rb") as stream:
            reader = PointReader(stream, choices, {}, Notes(lambda note: notes.append(in_python_terms(note))), True)
            blocks = [(len(points.rows), _variables(reader, points)) for points in reader]
        reader.selection.note_unused()
    except InputError as error:
        raise InputError(f"{path}: {in_python_terms(str(error))}") from None
    finally:
        for note in notes:
            warnings.warn(f"{path}: {note}", stacklevel=2)

    variables = {}
    for name, (_, labels) in {name: one for _, block in blocks for name, one in block.items()}.items():
        # Where each cell holds a whole composition, a block may not name a species.
        absent = np.nan if name in QUANTITIES else 0.0
        parts = [block[name][0] if name in block else np.full(size, absent) for size, block in blocks]
        variables[name] = (DIMENSION, _joined(name, parts), labels)
    sheet = reader.header.sheet
    return xr.Dataset(variables, attrs=sheet.attrs | {"layout": sheet.layout.name, "notes": "\n".join(notes)})


def _variables(reader: PointReader, points: Points) -> dict[str, Any]:
    """One block's variables, each with its attributes: those that get eostab's names and units, and then the rest."""
    known, used = points.inputs | _species(reader, points), reader.selection.used
    # A column stays under its own name too if it is a logarithm, or X, Y or Z.
    replaced = {one for one in used if is_species(one.name) or not (one.meaning.logarithm or one.name in GROUPS)}
    for column in sorted(reader.header, key=lambda column: bool(column.meaning.logarithm)):
        # Of the single letters only P is trusted, since s is seldom in cgs, e may be a total and h a length.
        is_trusted = column.name in STATE_VARIABLES[2:] and (len(column.label) > 1 or column.label == "P")
        if is_trusted and column.name not in known and (values := points.peek(column)) is not None:
            with suppress(InputError):
                known[column.name] = column.in_cgs(values)
                replaced |= set() if column.meaning.logarithm or len(column.heading) == 1 else {column}

    variables: dict[str, Any] = {
        name: (np.broadcast_to(known[name], len(points.rows)), _labels(name)) for name in known
    }
    for column in (column for column in reader.header if not column.ignored and column not in replaced):
        name, numbers = column.label or f"column_{column.index + 1}", points.peek(column)
        while name in variables:
            name = f"input_{name}"
        labels = {"units": column.stated} if column.stated else {}
        variables[name] = points.text(column) if numbers is None else numbers, labels
    return variables


def _species(reader: PointReader, points: Points) -> dict[str, Any]:
    """The mass fractions. What a lookup would refuse in them is a warning here, since the dataset may yet be mended."""
    choices, notes, headings = reader.header.choices, reader.header.notes, reader.selection.headings
    composer = Composer(None, "raise", choices, notes)
    composer.headings, composer.ye_tolerance = headings, reader.header.layout.ye_tolerance
    try:
        reader.refuse_doubtful(points)
    except InputError as error:
        if choices.balance or choices.normalize:  # the column's mass would be lost
            raise
        notes.add(str(error), "doubtful")
    species = {name: values for name, values in points.inputs.items() if is_species(name)}
    species = with_balance(species, choices.balance) if choices.balance else species
    total = np.broadcast_to(sum(species.values()), len(points.rows))
    if choices.normalize and species:
        if np.any(total <= 0):
            line = points.rows[np.argmax(total <= 0)].line
            notes.add(f"line {line}: mass fractions that sum to 0 cannot be normalised, and are NaN", "no mass")
        species = composer.normalized(species)
    try:
        means = composer.means(points.inputs)
        # A table may yet fill in its balance, so only a whole composition can contradict the means.
        if species and means and (choices.normalize or not np.any(abs(total - 1) > ROUNDED)):
            remedy = f"{option('ignore', *(headings[name] for name in MEANS if name in headings))} drops the means"
            composer.compare(species, means, remedy)
    except InputError as error:
        notes.add(str(error), "means")
    return species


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
