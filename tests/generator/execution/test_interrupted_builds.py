"""Killed and resumed builds give the same bytes, and no failure harms an old table."""

import errno
import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import psutil
import pytest
from building import FEW_POINTS, SMALL, Watcher, build, run

from eostab import EostabError, TableError

pytestmark = pytest.mark.usefixtures("small_chunks", "remembered_chunks")

CHUNKS = 7
OLD_TABLE = b"the old table"

# `eostab build`, halted in the middle of writing its fourth chunk.
HALTING_BUILD = f"""
import os, signal, time
from eostab.generator import chunks
from eostab.cli import main
from eostab.storage.writer import TableWriter

signal.signal(signal.SIGINT, signal.default_int_handler)
chunks.CHUNK_POINTS = {FEW_POINTS}
write_at = TableWriter._write_at

def halting(self, offset, content):
    if self.finished_chunks == 3:
        write_at(self, offset, content[:100])
        print("halted", flush=True)
        time.sleep(120)
    write_at(self, offset, content)

TableWriter._write_at = halting
main()
"""


@pytest.fixture
def output(tmp_path):
    (tmp_path / "config.yaml").write_text(SMALL)
    (tmp_path / "table.nc").write_bytes(OLD_TABLE)
    return tmp_path / "table.nc"


def files_beside(output):
    return sorted(path.name for path in output.parent.iterdir())


@contextmanager
def halted_build(output, jobs):
    command = [
        sys.executable,
        "-c",
        HALTING_BUILD,
        "build",
        "config.yaml",
        "-o",
        output,
        "--jobs",
        str(jobs),
        "--force",
    ]
    with subprocess.Popen(command, cwd=output.parent, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as job:
        try:
            assert job.stdout.readline() == "halted\n", job.stderr.read()
            yield job
        finally:
            job.kill()


def interrupt():
    raise KeyboardInterrupt


def stop_after(chunks, output):
    with pytest.raises(KeyboardInterrupt):
        build(SMALL, output, progress=Watcher(chunks, interrupt))


def resume(output, text=SMALL):
    """The number of chunks that had to be computed."""
    watcher = Watcher()
    build(text, output, progress=watcher)
    return watcher.chunks


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_build_leaves_no_workers_and_resumes(output, serial_bytes, ending):
    with halted_build(output, jobs=2) as job:
        assert len(psutil.Process(job.pid).children()) == 2
        with pytest.raises(TableError, match="another build is writing"):
            build(SMALL, output, restart=True)
        job.send_signal(ending)
        # The workers share this pipe, so it ends only when they have all gone.
        _, errors = job.communicate(timeout=100)
    assert "Traceback" not in errors
    if ending == signal.SIGINT:
        assert job.returncode == 130
        assert "the same command resumes" in errors
    assert output.read_bytes() == OLD_TABLE

    assert resume(output) == CHUNKS - 3
    assert output.read_bytes() == serial_bytes
    assert files_beside(output) == ["config.yaml", "table.nc"]


def test_the_death_of_a_worker_is_reported(output):
    others = set(psutil.Process().children())

    def kill_workers():
        for worker in set(psutil.Process().children()) - others:
            worker.kill()

    with pytest.raises(EostabError, match=r"worker process \d+ was ended by signal 9"):
        build(SMALL, output, jobs=2, progress=Watcher(1, kill_workers))
    assert set(psutil.Process().children()) == others
    assert output.read_bytes() == OLD_TABLE


def test_a_changed_config_is_refused_until_restart(output):
    stop_after(2, output)
    config = output.with_name("config.yaml")
    config.write_text(SMALL + "physics: {lattice: fcc}")
    refused = run("build", config, "-o", output, "--force", "-j", 1)
    assert refused.exit_code == 1
    assert "config has changed" in refused.stderr and "--restart" in refused.stderr
    assert output.read_bytes() == OLD_TABLE

    assert run("build", config, "-o", output, "--force", "-j", 1, "--restart").exit_code == 0
    assert output.read_bytes() == build(config.read_text(), output.with_name("fresh.nc")).read_bytes()


def test_a_refusal_loses_nothing_and_spelling_is_no_change(output):
    stop_after(5, output)
    with pytest.raises(TableError, match="config has changed"):
        build(SMALL.replace("max: 7", "max: 8"), output)
    assert resume(output, "# a comment\n" + SMALL.upper()) == CHUNKS - 5


@pytest.mark.parametrize(
    ("name", "harm"),
    [
        ("table.nc.partial", lambda content: bytes(len(content))),
        ("table.nc.partial", lambda content: content[: len(content) // 2]),
        ("table.nc.journal", lambda content: content[:-5]),
        ("table.nc.journal", lambda content: content[:20]),
    ],
)
def test_chunks_that_never_reached_the_disk_are_computed_again(output, serial_bytes, name, harm):
    stop_after(CHUNKS, output)
    file = output.with_name(name)
    file.write_bytes(harm(file.read_bytes()))
    assert resume(output) > 0
    assert output.read_bytes() == serial_bytes


def test_a_build_stopped_just_before_the_rename_computes_nothing_again(output, serial_bytes, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(os, "fsync", lambda _: interrupt())
        build(SMALL, output)
    assert output.read_bytes() == OLD_TABLE
    assert resume(output) == 0
    assert output.read_bytes() == serial_bytes


def test_a_temporary_file_that_changes_is_not_published(output):
    def wipe():
        with output.with_name("table.nc.partial").open("r+b") as file:
            file.write(bytes(os.fstat(file.fileno()).st_size))

    with pytest.raises(TableError, match="changed while it was being built"):
        build(SMALL, output, progress=Watcher(2, wipe))
    assert output.read_bytes() == OLD_TABLE


def test_a_disk_that_fills_part_way(output, serial_bytes, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch, pytest.raises(TableError, match=r"disk is full.*old table is unchanged"):
        build(SMALL, output, progress=Watcher(4, lambda: patch.setattr(os, "pwrite", full)))
    assert output.read_bytes() == OLD_TABLE
    assert resume(output) == CHUNKS - 4
    assert output.read_bytes() == serial_bytes


def test_a_file_that_the_system_will_not_let_grow(output):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))"
    script = f"{limit}; from eostab.cli import main; main()"
    command = [sys.executable, "-B", "-c", script, "build", "config.yaml", "-o", output, "--force"]
    result = subprocess.run(command, cwd=output.parent, capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith("Error: cannot write") and result.stderr.count("\n") == 1
    assert output.read_bytes() == OLD_TABLE
    assert files_beside(output) == ["config.yaml", "table.nc"]
