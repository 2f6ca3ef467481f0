"""The one way to replace a file: the old one stays as it is until the new one is whole and on disk."""

import errno
import os
import secrets
import shutil
import signal
import stat
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from eostab.errors import TableError
from eostab.text.numbers import size_text

# A file name may have 255 bytes. This much of it leaves room for what a temporary name adds.
_KEPT_NAME_BYTES = 200
_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# What a file system answers when it has no way to sync.
_CANNOT_SYNC = (errno.EINVAL, errno.ENOSYS, errno.EOPNOTSUPP)


@contextmanager
def replacing(path: str | os.PathLike[str], *, make_folders: bool = False) -> Iterator[Path]:
    """Give a temporary name to write to, which takes the place of `path` if the block ends well.

    A link is followed, and the new file gets the permissions of the old. After an error, Ctrl-C or SIGTERM the
    temporary file is removed. A device or a pipe, such as /dev/stdout, cannot be replaced and is written directly.

    Parameters
    ----------
    path
        The file to write. An OSError names it, and never the temporary file.
    make_folders
        Make the folders of `path` that are missing.

    Yields
    ------
    Path
        The name to write to. Its suffix is not that of `path`. Close the file before the block ends.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     with replacing(Path(folder, "note.txt")) as temporary:
    ...         _ = temporary.write_text("whole")
    ...     os.listdir(folder)
    ['note.txt']
    """
    path = Path(path)
    if path.exists() and not path.is_file():
        yield path
        return
    target = Path(os.path.realpath(path))
    if make_folders:
        target.parent.mkdir(parents=True, exist_ok=True)
    # A process number would not do: machines that share a folder repeat each other's.
    name = os.fsencode(target.name)[:_KEPT_NAME_BYTES].decode(errors="ignore")
    temporary = target.with_name(f".{name}.{secrets.token_hex(4)}.tmp")
    with _exit_on_sigterm():
        try:
            yield temporary
            publish(temporary, target)
        except OSError as error:
            if error.errno and error.filename in (None, str(temporary), temporary):
                error.filename = str(path)
            raise
        finally:
            with suppress(OSError):
                temporary.unlink()


def publish(finished: Path, target: Path, *, added_mode: int = 0) -> None:
    """Rename a finished file to `target` in the same folder, so that a power cut leaves the old file or the new.

    The file gets the permissions of the one that it replaces, and those in `added_mode`.
    """
    _sync(finished)
    with suppress(OSError):  # there is no old file, or the file system has no permissions
        finished.chmod(stat.S_IMODE(target.stat().st_mode) | added_mode)
    finished.replace(target)
    # The new file is in place now. An error here would tell the user, wrongly, that the old one still is.
    with suppress(OSError):
        _sync(target.parent)


class plain_write_errors:
    """A context that turns an OSError into a TableError, which says in one line why `path` cannot be written.

    It may be entered many times. An old table is called unchanged only if it is the one that was there at first.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._old_file = _file_identity(path)

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if not isinstance(error, OSError) or isinstance(error, TableError | BrokenPipeError):
            return
        cause = error.strerror or str(error)
        if error.errno in _NO_SPACE:
            cause = f"the disk is full, or has no space for a file of this size ({cause})"
        elif error.errno == errno.EEXIST:
            cause = f"{error.filename} is not a folder"
        kept = "; the old table is unchanged" if self._old_file and self._old_file == _file_identity(self._path) else ""
        raise TableError(f"cannot write {self._path}: {cause}{kept}") from None


def require_space(path: Path, size: int, *, reserved: int = 0) -> None:
    """Refuse a table of `size` bytes that the disk cannot hold, of which `reserved` bytes are taken already.

    An old table's space does not count, because that table stays until the new one is whole.
    """
    if path.exists() and not path.is_file():
        return
    folder = next(parent for parent in Path(os.path.realpath(path)).parents if parent.exists())
    free = shutil.disk_usage(folder).free + reserved
    if size > free:
        raise TableError(
            f"not enough disk space: the table needs {size_text(size)}, and {folder} has {size_text(free)}"
        )


def _file_identity(path: Path) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = path.stat()
        if stat.S_ISREG(status.st_mode):
            return status.st_ino, status.st_mtime_ns
    return None


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _CANNOT_SYNC:
            raise
    finally:
        os.close(descriptor)


@contextmanager
def _exit_on_sigterm() -> Iterator[None]:
    """Let `finally` clauses run when a batch system ends the job. A program's own handler is left alone."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))  # the code that a shell would report
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
