"""`eostab.build_table`: what `eostab build` does, from Python."""

from __future__ import annotations

import os
from collections.abc import Mapping
from numbers import Integral
from pathlib import Path
from typing import Any

from eostab.config.table_config import Config, config_from_mapping, load_config
from eostab.errors import ConfigError, InputError
from eostab.generator import builder
from eostab.generator.progress import Progress, visible_progress


def build_table(
    config: str | os.PathLike[str] | Mapping[str, Any],
    output: str | os.PathLike[str] | None = None,
    *,
    jobs: int | None = None,
    progress: bool = True,
    scheduler: str | None = None,
    restart: bool = False,
    force: bool = False,
) -> Path:
    """Build the table that a config describes, or finish a build of it that was stopped.

    It works in a notebook, and in a script with no ``if __name__ == "__main__"``. An old table is replaced only when
    the new one is whole.

    Parameters
    ----------
    config : path or mapping
        A YAML file, or a mapping with the same keys. Its values may be NumPy's numbers and arrays.
    output : path, optional
        The file to write, in place of the config's ``output``.
    jobs : int, optional
        The most processes to use; by default one on each core.
    progress : bool
        Whether to show a bar: in the cell of a notebook, or else on standard error.
    scheduler : str, optional
        The address of a dask.distributed scheduler, whose workers then do the computing.
    restart : bool
        Discard an unfinished build of this table, and start again.
    force : bool
        Replace an output file even if it is not an eostab table.

    Returns
    -------
    pathlib.Path
        The absolute path of the table, for `open_table` or xarray.

    Raises
    ------
    ConfigError
        If the config has a mistake. The message names the key.
    TableError
        If the file cannot be written.

    Examples
    --------
    >>> import eostab, tempfile
    >>> axis = {"min": 6, "max": 7, "points_per_decade": 4}
    >>> config = {"grid": {"log_rho": axis, "log_T": axis}, "composition": {"species": ["he4", "c12"]}}
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = eostab.build_table(config, f"{folder}/small.nc", progress=False)
    ...     eostab.open_table(path).species
    ('he4', 'c12')
    """
    _check_workers(jobs, scheduler)
    checked, config_path = _read(config)
    name = checked.output if output is None else output
    if name is None:
        raise ConfigError(f"{config_path or 'the config'} has no 'output': add one, or pass output='table.nc'")
    if not isinstance(name, str | os.PathLike):
        raise InputError(f"output must be a string or a Path, not {name!r:.60}")
    path = builder.checked_output(name, config_path, force)
    with visible_progress() if progress else Progress() as display:
        builder.build_table(
            checked, path, jobs=jobs and int(jobs), scheduler=scheduler, restart=restart, progress=display
        )
    return path


def _check_workers(jobs: object, scheduler: object) -> None:
    if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, Integral) or int(jobs) < 1):
        raise InputError(f"jobs must be a whole number of 1 or more, or None for all cores, not {jobs!r:.60}")
    if scheduler is not None and not isinstance(scheduler, str):
        raise InputError(f"scheduler must be an address, such as client.scheduler.address, not {scheduler!r:.60}")
    if jobs is not None and scheduler is not None:
        raise InputError("jobs is for this machine; with a scheduler, the cluster's workers set the pace")


def _read(config: object) -> tuple[Config, Path | None]:
    """The checked config, and the file that it came from."""
    if isinstance(config, Mapping):
        return config_from_mapping(config), None
    if isinstance(config, str) and "\n" in config:
        raise InputError("config must be a path or a mapping; for YAML text, pass yaml.safe_load(text)")
    if not isinstance(config, str | os.PathLike):
        raise InputError(f"config must be a path or a mapping, not {config!r:.60}")
    path = Path(os.path.expanduser(config))  # noqa: PTH111 (pathlib raises for an unknown user)
    return load_config(path), path
