"""Which files a build may write, such that no other build can ever write to the table that it publishes.

A draft is an unfinished table, NAME.partial, with its NAME.journal. One rule keeps builds apart, with or without
locks: a build writes only to a draft that it has made, or whose writer has provably ended. Any other draft it only
reads, for the finished chunks, and then removes. A build whose draft has been removed stops.
"""

import errno
import os
import re
import secrets
import stat
from contextlib import ExitStack, suppress
from pathlib import Path

from eostab.errors import TableError
from eostab.storage import files
from eostab.storage.journal import Journal


class Draft:
    """A journal and the file that it describes. `descriptor` is -1 while there is no such file."""

    def __init__(self, journal: Path, *, new: bool = False) -> None:
        self.journal = Journal(journal, new=new)
        self._is_new = new
        # The name just before publication. Unlike NAME.partial, no later build can come to use it.
        self._last_name = journal.with_name(f".eostab-{self.journal.token}.partial")
        self.path = self._last_name if self._last_name.exists() else journal.with_suffix(".partial")
        self.descriptor = -1

    @property
    def is_writable(self) -> bool:
        return self._is_new or self.journal.writer_has_ended

    def open_existing(self) -> None:
        try:
            self.descriptor = os.open(self.path, (os.O_RDWR if self.is_writable else os.O_RDONLY) | os.O_NOFOLLOW)
        except FileNotFoundError:
            self.journal.chunks.clear()

    def create(self) -> None:
        """Make the file anew: one that is there without a journal may still be open in another build."""
        self.require_in_place()
        self.path.unlink(missing_ok=True)
        self.descriptor = os.open(self.path, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o666)

    def is_in_place(self) -> bool:
        """Whether the names still lead to the files that are open here."""
        return _leads_to(self.journal.path, self.journal.fileno()) and (
            self.descriptor < 0 or _leads_to(self.path, self.descriptor)
        )

    def require_in_place(self) -> None:
        if not self.is_in_place():
            raise OSError(errno.ESTALE, os.strerror(errno.ESTALE))

    def publish(self, output: Path) -> None:
        self.require_in_place()
        # Between that check and a rename, another build could take the shared name. So rename first, then look.
        self.path.replace(self._last_name)
        if not _leads_to(self._last_name, self.descriptor):
            self._last_name.replace(self.path)
            raise OSError(errno.ESTALE, os.strerror(errno.ESTALE))
        self.path = self._last_name
        self._close_file()
        # If the build is killed here, the one that resumes it must be able to write to the draft.
        files.publish(self.path, output, added_mode=stat.S_IWUSR)

    def remove(self) -> None:
        """Remove the files, unless their names have passed to another build."""
        has_journal = _leads_to(self.journal.path, self.journal.fileno())
        if has_journal or _leads_to(self.path, self.descriptor):
            self.path.unlink(missing_ok=True)
        if has_journal:
            self._last_name.unlink(missing_ok=True)
            self.journal.path.unlink(missing_ok=True)

    def close(self) -> None:
        self._close_file()
        self.journal.close()

    def _close_file(self) -> None:
        descriptor, self.descriptor = self.descriptor, -1
        if descriptor >= 0:
            os.close(descriptor)


def open_drafts(output: Path, cleanup: ExitStack) -> tuple[Draft, list[Draft]]:
    """The draft that this build may write, and the others of the same table. `cleanup` closes them.

    The others are listed before this build makes its own. So two builds cannot each remove the other's draft.
    """
    while True:
        with ExitStack() as attempt:
            try:
                own, others = _try_to_open(output, attempt)
            except BlockingIOError:
                raise TableError(f"another build is writing {output}; wait for it, or use -o") from None
            except FileExistsError:  # another build has made the journal since the folder was listed
                continue
            cleanup.push(attempt.pop_all())
            return own, others


def _try_to_open(output: Path, cleanup: ExitStack) -> tuple[Draft, list[Draft]]:
    usual = output.with_name(f"{output.name}.journal")
    second = re.compile(rf"{re.escape(output.name)}\.build-[0-9a-f]{{8}}\.journal")
    journals = [usual]
    with suppress(PermissionError):  # a folder may allow writing and not listing
        journals += [path for path in output.parent.iterdir() if second.fullmatch(path.name)]
    drafts = []
    for journal in journals:
        with suppress(FileNotFoundError):
            draft = Draft(journal)
            cleanup.callback(draft.close)
            # A build that finished between the open and the lock has removed the journal that is open here.
            if draft.is_in_place():
                draft.open_existing()
                drafts.append(draft)
    own = next((draft for draft in drafts if draft.is_writable), None)
    if own is None:
        own = Draft(usual.with_suffix(f".build-{secrets.token_hex(4)}.journal") if drafts else usual, new=True)
        cleanup.callback(own.close)
    return own, [draft for draft in drafts if draft is not own]


def _leads_to(path: Path, descriptor: int) -> bool:
    try:
        return os.path.samestat(path.lstat(), os.fstat(descriptor))
    except OSError as error:
        if error.errno in (errno.ENOENT, errno.ESTALE, errno.EBADF):
            return False
        raise
