"""Builds on a real dask.distributed cluster on loopback, whose processes have folders of their own."""

import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from building import SMALL, Watcher, build

from eostab import EostabError
from eostab.generator.execution import cluster as cluster_module

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("small_chunks")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self._folder = folder

    def _start(self, program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *LOOPBACK, *arguments]
        process = self.enter_context(subprocess.Popen(command, cwd=self._folder, stderr=subprocess.DEVNULL))
        self.callback(process.kill)
        return process

    def start_scheduler(self):
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        for _ in range(1200):
            try:
                self.address = json.loads((self._folder / "scheduler.json").read_text())["address"]
                return
            except (FileNotFoundError, json.JSONDecodeError):
                time.sleep(0.05)
        pytest.fail("the scheduler did not start")

    def start_workers(self, count):
        options = ("--no-nanny", "--nthreads", "1", "--local-directory", ".")
        workers = [self._start("worker", self.address, *options) for _ in range(count)]
        with distributed.Client(self.address) as client:
            client.wait_for_workers(count, timeout=60)
        return workers


@pytest.fixture
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.start_scheduler()
        yield cluster


def test_the_same_bytes_with_a_worker_killed_part_way(cluster, tmp_path, serial_bytes, monkeypatch):
    victim, _ = cluster.start_workers(2)
    table = build(SMALL, tmp_path / "table.nc", scheduler=cluster.address, progress=Watcher(3, victim.kill))
    assert victim.poll() == -9
    assert table.read_bytes() == serial_bytes

    with monkeypatch.context() as patch, pytest.raises(EostabError, match="another version of eostab"):
        patch.setattr(cluster_module, "code_digest", lambda: "of another release")
        build(SMALL, table, scheduler=cluster.address)

    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 1)
    with pytest.raises(EostabError, match="lost the connection to the Dask scheduler"):
        build(SMALL, table, scheduler=cluster.address, progress=Watcher(3, cluster.scheduler.kill))
    watcher = Watcher()
    assert build(SMALL, table, progress=watcher).read_bytes() == serial_bytes
    assert watcher.messages[0].startswith("Resuming")


def test_a_cluster_with_no_workers(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "NO_WORKER_SECONDS", 1.5)
    watcher = Watcher()
    with pytest.raises(EostabError, match="has had no workers"):
        build(SMALL, tmp_path / "table.nc", scheduler=cluster.address, progress=watcher)
    assert "no workers; waiting" in watcher.messages[0]


def test_a_scheduler_that_does_not_answer(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    with socket.socket() as own_port, pytest.raises(EostabError, match="cannot reach a Dask scheduler"):
        own_port.bind(("127.0.0.1", 0))
        build(SMALL, tmp_path / "table.nc", scheduler=f"tcp://127.0.0.1:{own_port.getsockname()[1]}")
    assert not list(tmp_path.iterdir())
