"""Replacing a file loses nothing, whatever stops it."""

import os
import signal
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from eostab.errors import TableError
from eostab.storage.files import plain_write_errors, replacing, require_space


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "result.txt"
    path.write_text("old")
    return path


def replace(path, text="new", **options):
    with replacing(path, **options) as temporary:
        temporary.write_text(text)


def run_python(code, path):
    start = "import os, resource, sys; from pathlib import Path; path = Path(sys.argv[1])\n"
    start += "from eostab.storage.files import *\n"
    return subprocess.run([sys.executable, "-c", start + code, path], capture_output=True, text=True, timeout=60)


def assert_untouched(old):
    assert (old.read_text(), list(old.parent.iterdir())) == ("old", [old])


@pytest.mark.parametrize("mode", [0o600, 0o444, 0o664])
def test_a_link_is_followed_and_permissions_are_kept(old, mode):
    old.chmod(mode)
    link = old.with_name("link")
    link.symlink_to(old.name)
    replace(link)
    assert link.is_symlink()
    assert (old.read_text(), stat.S_IMODE(old.stat().st_mode)) == ("new", mode)


def test_the_file_is_synced_before_the_rename_and_its_folder_after(old, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append((os.fstat(descriptor).st_ino, old.read_text())))
    replace(old)
    assert synced == [(old.stat().st_ino, "old"), (old.parent.stat().st_ino, "new")]


@pytest.mark.parametrize("failure", [ValueError, KeyboardInterrupt])
def test_a_failure_leaves_only_the_old_file(old, failure):
    with pytest.raises(failure), replacing(old) as temporary:
        temporary.write_text("half")
        raise failure
    assert_untouched(old)


def test_sigterm_leaves_only_the_old_file(old):
    result = run_python("with replacing(path) as new: new.write_text('half'); os.kill(os.getpid(), 15)", old)
    assert result.returncode == 128 + signal.SIGTERM
    assert_untouched(old)


def test_a_programs_own_sigterm_handler_is_left_alone(old):
    previous = signal.signal(signal.SIGTERM, print)
    try:
        with replacing(old) as temporary:
            assert signal.getsignal(signal.SIGTERM) is print
            temporary.touch()
    finally:
        signal.signal(signal.SIGTERM, previous)


def test_a_full_disk_is_named_and_leaves_only_the_old_file(old):
    result = run_python(
        "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
        "with plain_write_errors(path), replacing(path) as new: new.write_bytes(bytes(1000))",
        old,
    )
    assert f"cannot write {old}: the disk is full" in result.stderr
    assert_untouched(old)


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    require_space(pipe, 10**18)
    with ThreadPoolExecutor() as threads:
        received = threads.submit(pipe.read_text)
        replace(pipe)
    assert received.result() == "new"
    assert pipe.is_fifo()


def test_two_writers_in_one_process_do_not_share_a_temporary_file(old):
    with replacing(old) as first, ThreadPoolExecutor() as threads:
        first.write_text("first")
        threads.submit(replace, old, "second").result()
    assert old.read_text() == "first"


def test_the_longest_name_works(tmp_path):
    path = tmp_path / ("ρ" * 127)
    replace(path)
    assert path.read_text() == "new"


def test_folders_are_made_only_on_request(tmp_path, old):
    path = tmp_path / "a" / "b" / "result.txt"
    with pytest.raises(FileNotFoundError) as error:
        replace(path)
    assert error.value.filename == str(path)
    replace(path, make_folders=True)
    assert path.read_text() == "new"
    with pytest.raises(TableError, match=r"result\.txt is not a folder"), plain_write_errors(old / "table"):
        replace(old / "table", make_folders=True)


def test_a_table_larger_than_the_disk_is_refused(tmp_path):
    with pytest.raises(TableError, match="not enough disk space"):
        require_space(tmp_path / "new" / "table.nc", 10**18)
    require_space(tmp_path / "table.nc", 10**18, reserved=10**18)


def test_a_table_that_another_has_replaced_is_not_called_unchanged(old):
    errors = plain_write_errors(old)
    with pytest.raises(TableError, match=r"broken; the old table is unchanged$"), errors:
        raise OSError("broken")
    replace(old)
    with pytest.raises(TableError, match=r"broken$"), errors:
        raise OSError("broken")
