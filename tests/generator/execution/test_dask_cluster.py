"""Builds on a real dask.distributed cluster on loopback, whose processes have folders of their own."""

import json
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from building import SMALL, Watcher, build
from faulty_systems import SlowLink

from eostab import EostabError
from eostab.generator.execution import cluster as cluster_module

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("small_chunks")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
WITHOUT_EOSTAB = "import sys; sys.modules['eostab'] = None"
# Between versions the requests change, so that a client fails while it connects.
ANOTHER_DASK = """
import distributed
start = distributed.Scheduler.start_unsafe

async def start_with_other_requests(self):
    self.handlers["versions"] = lambda: {"packages": {"distributed": "2020.1.0"}}
    self.handlers["identity"] = lambda changed_argument: None
    return await start(self)

distributed.Scheduler.start_unsafe = start_with_other_requests
"""


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self._folder = folder

    def _start(self, program, *arguments, prelude="pass"):
        script = f"{prelude}\nfrom distributed.cli.dask_{program} import main; main()"
        command = [sys.executable, "-c", script, *LOOPBACK, *arguments]
        process = self.enter_context(subprocess.Popen(command, cwd=self._folder, stderr=subprocess.DEVNULL))
        self.callback(process.kill)
        return process

    def start_scheduler(self, prelude=WITHOUT_EOSTAB):
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json", prelude=prelude)
        for _ in range(1200):
            try:
                self.address = json.loads((self._folder / "scheduler.json").read_text())["address"]
                return
            except (FileNotFoundError, json.JSONDecodeError):
                assert self.scheduler.poll() is None
                time.sleep(0.05)
        pytest.fail("the scheduler did not start")

    def start_workers(self, count, prelude="pass"):
        options = ("--no-nanny", "--nthreads", "1", "--local-directory", ".")
        workers = [self._start("worker", self.address, *options, prelude=prelude) for _ in range(count)]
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
    assert victim.wait(60) == -9
    assert table.read_bytes() == serial_bytes

    with monkeypatch.context() as patch, pytest.raises(EostabError, match="another version of eostab"):
        patch.setattr(cluster_module, "code_digest", lambda: "of another release")
        build(SMALL, table, scheduler=cluster.address)

    with pytest.raises(EostabError, match="lost the connection to the Dask scheduler"):
        build(SMALL, table, scheduler=cluster.address, progress=Watcher(3, cluster.scheduler.kill))
    watcher = Watcher()
    assert build(SMALL, table, progress=watcher).read_bytes() == serial_bytes
    assert watcher.messages[0].startswith("Resuming")


def test_a_slow_link_is_waited_for_and_a_stopped_scheduler_is_not(cluster, tmp_path, serial_bytes, monkeypatch):
    cluster.start_workers(1)
    table = tmp_path / "table.nc"
    monkeypatch.setattr(cluster_module, "_POLL_SECONDS", 0.02)
    # Each of the seven chunks then takes about ten polls to arrive.
    with SlowLink(cluster.address, bytes_a_second=len(serial_bytes) / 1.5) as link:
        assert build(SMALL, table, scheduler=link.address).read_bytes() == serial_bytes
    assert link.bytes_received < 1.5 * len(serial_bytes), "chunks crossed the link more than once"

    def stop_scheduler():
        cluster.scheduler.send_signal(signal.SIGSTOP)
        monkeypatch.setattr(cluster_module, "SILENT_SECONDS", 0.5)

    monkeypatch.setattr(cluster_module, "_CLOSE_SECONDS", 0.2)
    watcher = Watcher(2, stop_scheduler)
    with pytest.raises(EostabError, match=r"scheduler at \S+ has not answered for"):
        build(SMALL, table, scheduler=cluster.address, progress=watcher)
    assert "does not answer; waiting" in watcher.messages[0]
    assert "the same command resumes" in watcher.messages[-1]

    # The system still accepts connections for a stopped process.
    with monkeypatch.context() as patch, pytest.raises(EostabError, match=r"cannot reach .* no answer"):
        patch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
        build(SMALL, table, scheduler=cluster.address)

    cluster.scheduler.send_signal(signal.SIGCONT)
    monkeypatch.setattr(cluster_module, "SILENT_SECONDS", 60)
    watcher = Watcher()
    assert build(SMALL, table, scheduler=cluster.address, progress=watcher).read_bytes() == serial_bytes
    assert watcher.messages[0].startswith("Resuming")


def test_a_scheduler_of_another_version(tmp_path):
    with Cluster(tmp_path) as cluster:
        cluster.start_scheduler(ANOTHER_DASK)
        with pytest.raises(EostabError, match=rf"Dask version 2020\.1\.0, and this machine {distributed.__version__}"):
            build(SMALL, tmp_path / "table.nc", scheduler=cluster.address)


def test_a_cluster_with_no_workers_and_then_one_without_eostab(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "NO_WORKER_SECONDS", 0.5)
    watcher = Watcher()
    with pytest.raises(EostabError, match="has had no workers"):
        build(SMALL, tmp_path / "table.nc", scheduler=cluster.address, progress=watcher)
    assert "no workers; waiting" in watcher.messages[0]

    cluster.start_workers(1, WITHOUT_EOSTAB)
    with pytest.raises(EostabError, match="every worker needs this version of eostab"):
        build(SMALL, tmp_path / "table.nc", scheduler=cluster.address)


def test_a_scheduler_that_does_not_answer(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    with socket.socket() as own_port, pytest.raises(EostabError, match="cannot reach a Dask scheduler"):
        own_port.bind(("127.0.0.1", 0))
        build(SMALL, tmp_path / "table.nc", scheduler=f"tcp://127.0.0.1:{own_port.getsockname()[1]}")
    assert not list(tmp_path.iterdir())
