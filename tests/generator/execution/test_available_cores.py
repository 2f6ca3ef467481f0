"""The default number of processes follows the limits that batch systems and containers set."""

import os

import pytest

from eostab.generator.execution import cores

MACHINE = 64


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": 100_000}


CASES = {
    "container": ("0::/", "cgroup2", "/", {"cpu.max": "150000 100000"}, 2),
    "no limit": ("0::/", "cgroup2", "/", {"cpu.max": "max 100000"}, MACHINE),
    "more than the machine": ("0::/", "cgroup2", "/", {"cpu.max": "9900000 100000"}, MACHINE),
    "part of a core": ("0::/job", "cgroup2", "/", {"job/cpu.max": "1000 100000"}, 1),
    "limit on a parent": (
        "0::/slurm/job:7/step",
        "cgroup2",
        "/",
        {
            "slurm/cpu.max": "800000 100000",
            "slurm/job:7/cpu.max": "200000 50000",
            "slurm/job:7/step/cpu.max": "max 100000",
            "slurm/other/cpu.max": "100000 100000",
        },
        4,
    ),
    "version 1": ("2:cpu,cpuacct:/a/b\n0::/", "cgroup", "/", version_1("a", 300_000) | version_1("a/b", -1), 3),
    "version 1, no limit": ("2:cpu:/\n1:cpuset:/x", "cgroup", "/", version_1(".", -1) | version_1("x", 1000), MACHINE),
    "version 1 container": ("2:cpu:/docker/abc/in", "cgroup", "/docker/abc", version_1("in", 500_000), 5),
    "damaged": ("nonsense", "cgroup2", "/", {}, MACHINE),
}


@pytest.fixture(autouse=True)
def machine(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(MACHINE), raising=False)
    monkeypatch.setattr(cores, "_THIS_PROCESS", tmp_path)


@pytest.mark.parametrize(("membership", "kind", "top", "files", "expected"), CASES.values(), ids=CASES)
def test_control_groups(tmp_path, membership, kind, top, files, expected):
    mount = tmp_path / "control groups"
    for name, content in files.items():
        (mount / name).parent.mkdir(parents=True, exist_ok=True)
        (mount / name).write_text(f"{content}\n")
    (tmp_path / "cgroup").write_text(f"{membership}\n")
    escaped = str(mount).replace(" ", r"\040")
    (tmp_path / "mountinfo").write_text(
        f"23 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw\n33 23 0:30 {top} {escaped} rw shared:9 - {kind} cgroup rw\n"
    )
    assert cores.available_cores() == expected


def test_a_system_without_control_groups():
    assert cores.available_cores() == MACHINE
