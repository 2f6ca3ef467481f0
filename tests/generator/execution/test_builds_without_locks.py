"""Where `flock` fails, or does not reach other machines, builds still leave a sound table and say what happened."""

import errno
import fcntl
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import pytest
from building import FEW_POINTS, SMALL, Watcher, build
from faulty_systems import NO_LOCK_ERRORS, without_locks

from eostab import TableError
from eostab.storage.drafts import Draft
from eostab.storage.writer import TableWriter

pytestmark = pytest.mark.usefixtures("small_chunks", "remembered_chunks")

CHUNKS = 7
OTHER = SMALL.replace("max: 8.5", "max: 8")
TAKEN_OVER = "another build has taken over"

# `eostab build`, which stops itself after three chunks.
STOPPING_BUILD = f"""
import os, signal
from eostab.cli import main
from eostab.generator import chunks
from eostab.storage.writer import TableWriter

chunks.CHUNK_POINTS = {FEW_POINTS}
write = TableWriter.write

def stopping(self, *chunk):
    write(self, *chunk)
    if self.finished_chunks == 3:
        os.kill(os.getpid(), signal.SIGSTOP)

TableWriter.write = stopping
main()
"""

TOLERANCE_AND_LOOKUP = """
import fcntl, sys, eostab
from eostab.cli import main

try:
    fcntl.flock(open("config.yaml"), fcntl.LOCK_SH)
except OSError as error:
    print("errno", error.errno)
for command in ("build config.yaml -o table.nc -j 1 -q", "info table.nc"):
    assert not main(command.split(), standalone_mode=False)
pressure = eostab.open_table("table.nc").evaluate(3e6, 2e8, {"c12": 1}).pressure
assert abs(pressure / eostab.Model().evaluate(3e6, 2e8, {"c12": 1}).pressure - 1) < 1e-4
"""


@pytest.fixture
def output(tmp_path):
    (tmp_path / "tables").mkdir()
    return tmp_path / "tables" / "table.nc"


@pytest.fixture(params=["no locks", "locks that each machine keeps to itself"])
def weak_locks(request, monkeypatch):
    def flock(*_):
        if request.param == "no locks":
            raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    machines = (f"node{number}" for number in range(1000))
    monkeypatch.setattr(fcntl, "flock", flock)
    monkeypatch.setattr(socket, "gethostname", machines.__next__)


def assert_only(output, content):
    assert list(output.parent.iterdir()) == [output]
    assert output.read_bytes() == content


def stop_after(chunks, output):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build(SMALL, output, progress=Watcher(chunks, interrupt))


def before_first_call(monkeypatch, owner, name, action):
    original = getattr(owner, name)

    def once(*arguments, **options):
        monkeypatch.setattr(owner, name, original)
        action()
        return original(*arguments, **options)

    monkeypatch.setattr(owner, name, once)


def test_a_build_that_wakes_up_cannot_touch_the_table_that_another_published(tmp_path, output, serial_bytes):
    (tmp_path / "config.yaml").write_text(SMALL)
    command = [sys.executable, "-c", STOPPING_BUILD, "build", "config.yaml", "-o", output, "-j", "1"]
    options = {"cwd": tmp_path, "env": without_locks(tmp_path, 524), "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **options) as first:
        try:
            assert os.WIFSTOPPED(os.waitpid(first.pid, os.WUNTRACED)[1])
            watcher = Watcher()
            build(SMALL, output, progress=watcher)
            assert watcher.chunks == CHUNKS - 3
            assert not any(output.samefile(held) for held in Path(f"/proc/{first.pid}/fd").iterdir())
            first.send_signal(signal.SIGCONT)
            _, errors = first.communicate(timeout=60)
        finally:
            first.kill()
    assert first.returncode == 1
    assert TAKEN_OVER in errors
    assert not any(untruth in errors for untruth in ("unchanged", "are kept", "Traceback"))
    assert_only(output, serial_bytes)


@pytest.mark.parametrize("number", NO_LOCK_ERRORS)
def test_a_tolerance_build_and_its_readers_need_no_lock(tmp_path, number):
    (tmp_path / "config.yaml").write_text(
        "grid: {log_rho: {min: 6, max: 7}, log_T: {min: 8, max: 8.5}}\n"
        "composition: {fixed: {c12: 1}}\n"
        "tolerance: {pressure: 1e-4}\n"
    )
    command = [sys.executable, "-c", TOLERANCE_AND_LOOKUP]
    result = subprocess.run(command, cwd=tmp_path, env=without_locks(tmp_path, number), capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert result.stdout.startswith(f"errno {number}\n")


@pytest.mark.usefixtures("weak_locks")
@pytest.mark.parametrize(
    ("owner", "step"),
    [(TableWriter, "begin"), (TableWriter, "write"), (TableWriter, "seal"), (Draft, "publish"), (Path, "chmod")],
)
def test_a_second_build_at_each_step_of_the_first(output, serial_bytes, monkeypatch, owner, step):
    output.write_bytes(b"the old table")
    before_first_call(monkeypatch, owner, step, lambda: build(SMALL, output, restart=True))
    with pytest.raises(TableError, match=TAKEN_OVER):
        build(OTHER, output)
    assert_only(output, serial_bytes)


@pytest.mark.usefixtures("weak_locks")
def test_a_draft_that_takes_the_name_at_the_last_moment_is_not_published(output, serial_bytes, monkeypatch):
    """A second build comes and goes, and a third is half done, between the first one's last check and its rename."""
    half_done, first_has_ended = Event(), Event()
    watcher = Watcher(3, lambda: (half_done.set(), first_has_ended.wait(60)))
    third = []

    def two_more_builds():
        build(SMALL, output)
        third.append(threads.submit(build, SMALL, output, progress=watcher))
        assert half_done.wait(60)

    with ThreadPoolExecutor() as threads:
        before_first_call(monkeypatch, Path, "replace", two_more_builds)
        try:
            with pytest.raises(TableError, match=TAKEN_OVER):
                build(SMALL, output)
            assert output.read_bytes() == serial_bytes
        finally:
            first_has_ended.set()
        third[0].result()
    assert_only(output, serial_bytes)


@pytest.mark.usefixtures("weak_locks")
def test_resuming_again_and_again_keeps_every_chunk_and_one_draft(output, serial_bytes):
    for _ in range(2):
        stop_after(2, output)
        assert sorted(path.suffix for path in output.parent.iterdir()) == [".journal", ".partial"]
    with pytest.raises(TableError, match="config has changed"):
        build(OTHER, output)
    watcher = Watcher()
    build(SMALL, output, progress=watcher)
    assert watcher.chunks == CHUNKS - 4
    assert_only(output, serial_bytes)


def test_with_working_locks_a_build_resumes_in_place(output):
    stop_after(2, output)
    with output.with_name("table.nc.partial").open("rb") as draft:
        assert os.path.samestat(build(SMALL, output).stat(), os.fstat(draft.fileno()))


def test_a_build_stopped_between_its_two_renames_computes_nothing_again(output, serial_bytes, monkeypatch):
    output.write_bytes(b"the old table")
    before_first_call(monkeypatch, Path, "chmod", lambda: sys.exit(1))
    with pytest.raises(SystemExit):
        build(SMALL, output)
    watcher = Watcher()
    build(SMALL, output, progress=watcher)
    assert watcher.chunks == 0
    assert_only(output, serial_bytes)
