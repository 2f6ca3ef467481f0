"""What a table file says about itself, read without loading its surfaces."""

from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from eostab.config.table_config import parse_config
from eostab.definitions.flags import Flag
from eostab.definitions.quantities import QUANTITIES
from eostab.errors import TableError
from eostab.storage.layout import ORDERS, RUNTIME_GROUP
from eostab.storage.reader import table_file

_BLOCK_NODES = 1 << 22


def _text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def stored_config(path: Path, file: h5py.File) -> str:
    if "config" not in file.attrs:
        raise TableError(f"{path} does not record the config that it was built from")
    return _text(file.attrs["config"])


def _by_quantity(file: h5py.File, prefix: str) -> dict[str, float]:
    return {name: float(np.ravel(file.attrs[prefix + name])[0]) for name in QUANTITIES if prefix + name in file.attrs}


def _extent(nodes: Any) -> dict[str, Any]:
    return {"min": float(nodes[0]), "max": float(nodes[-1]), "points": len(nodes)}


def _mask_counts(flags: h5py.Dataset) -> Counter[int]:
    """How many nodes have each mask, counted in blocks so that a large cube is never in memory."""
    counts: Counter[int] = Counter()
    rows = max(1, _BLOCK_NODES // flags.shape[-1])
    for plane in np.ndindex(flags.shape[:-2]):
        for start in range(0, flags.shape[-2], rows):
            masks, found = np.unique(flags[(*plane, slice(start, start + rows))].astype(np.uint32), return_counts=True)
            counts.update(dict(zip(masks.tolist(), found.tolist(), strict=True)))
    return counts


def summarise(path: Path) -> dict[str, Any]:
    """The facts that `eostab info` prints, as plain values."""
    with table_file(path) as file:
        text = stored_config(path, file)
        config = parse_config(text)
        cube_axes = {name: _extent(file[name][()]) for name in config.axes}
        counts = _mask_counts(file["flags"])
        nodes = counts.total()
        limits = file[RUNTIME_GROUP]["limits"][()].tolist()
        order = int(file[RUNTIME_GROUP]["default_order"][()])
        any_mixture = config.composition.any_mixture
        fixed, balance = dict(config.composition.fixed), config.composition.balance
        if balance and not config.composition.axes:
            fixed, balance = fixed | {balance: 1 - sum(fixed.values())}, None
        return {
            "file": str(path),
            "bytes": path.stat().st_size,
            "format_version": int(np.ravel(file.attrs["format_version"])[0]),
            "eostab_version": _text(file.attrs.get("eostab_version", "unknown")),
            "nodes": nodes,
            "axes": cube_axes | {name: _extent(config.axes[name].nodes()) for name in ("log_rho", "log_T")},
            "cube_axes": cube_axes,
            "cube_species": list(config.cube_species) if any_mixture else [],
            "species": list(config.composition.listed) if any_mixture else [],
            "equilibrium": list(config.composition.equilibrium),
            "nuclear_data": _text(file.attrs["nuclear_data"]) if "nuclear_data" in file.attrs else None,
            "rho_range": limits[:2],
            "T_range": limits[2:],
            "fixed": fixed,
            "balance": balance,
            "interpolation": {degree: name for name, degree in ORDERS.items()}[order],
            "physics": asdict(config.physics),
            "tolerance": _by_quantity(file, "tolerance_"),
            "measured_error": _by_quantity(file, "measured_error_"),
            "flagged_share": 1 - counts[0] / nodes,
            "flag_shares": {
                str(flag.name).lower(): count / nodes
                for flag in Flag
                if (count := sum(n for mask, n in counts.items() if mask & flag))
            },
            "variables": {
                name: _text(item.attrs.get("units", ""))
                for name, item in file.items()
                if isinstance(item, h5py.Dataset) and item.shape[-file["flags"].ndim :] == file["flags"].shape
            },
            "config": text,
        }
