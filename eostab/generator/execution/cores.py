"""How many cores a build may use. In a batch job or a container, that is fewer than the machine has."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from math import ceil
from pathlib import Path

_THIS_PROCESS = Path("/proc/self")
# By the type of file system, which is the version of Linux's control groups: the files that hold a group's quota of
# processor time and the period in which it may be spent. A group with no limit has the quota "max" or -1.
_QUOTA_FILES = {"cgroup2": ["cpu.max"], "cgroup": ["cpu.cfs_quota_us", "cpu.cfs_period_us"]}


def available_cores() -> int:
    """The cores that this process may run on, or the tightest quota of its control groups if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):  # only Linux has control groups
        for folder, names in _control_groups():
            with suppress(OSError, ValueError):
                quota, period = map(int, " ".join((folder / name).read_text() for name in names).split())
                if quota > 0 and period > 0:
                    cores = min(cores, ceil(quota / period))
    return cores


def _control_groups() -> Iterator[tuple[Path, list[str]]]:
    """The folder and quota files of this process's groups, and of every group above them, whose limits bind too."""
    groups = {}
    for line in _lines("cgroup"):
        _, controllers, path = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = Path(path)
    for line in _lines("mountinfo"):
        mount, _, source = line.partition(" - ")
        kind = source.partition(" ")[0]
        if kind in groups:
            # A container may mount only its own group, `top`, while its processes still report the whole path.
            top, folder = (Path(_unescaped(field)) for field in mount.split(" ")[3:5])
            inside = groups[kind].relative_to(top) if groups[kind].is_relative_to(top) else Path()
            for level in (inside, *inside.parents):
                yield folder / level, _QUOTA_FILES[kind]


def _lines(name: str) -> list[str]:
    return os.fsdecode((_THIS_PROCESS / name).read_bytes()).splitlines()


def _unescaped(field: str) -> str:
    """The list of mounts spells a space, and a few other characters, in octal."""
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), field)
