"""Files that are slow to make, shared by all the processes of a test run."""

import fcntl
import os


def shared_folder(tmp_path_factory, name):
    """A temporary folder that every worker of this run sees."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    folder.mkdir(exist_ok=True)
    return folder


def made_once(path, make):
    """Returns `path`. The first process that asks for it calls `make(path)`, while the others wait."""
    done = path.with_name(f"{path.name}.done")
    with path.with_name(f"{path.name}.making").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not done.exists():
            make(path)
            done.touch()
    return path
