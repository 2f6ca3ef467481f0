"""A worker process of `eostab.generator.execution.pool`. Its one argument is the file descriptor of its pipe."""

import os
import pickle
import sys
import threading
import traceback
from multiprocessing.connection import Connection
from queue import SimpleQueue


def _listen(connection: Connection, inbox: SimpleQueue[bytes]) -> None:
    """Listening all the time, the worker sees at once that its parent has gone, even in the middle of a chunk."""
    try:
        while True:
            inbox.put(connection.recv_bytes())
    except (EOFError, OSError):
        os._exit(0)


def serve(connection: Connection) -> None:
    inbox: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(connection, inbox), daemon=True).start()
    while True:
        try:
            result = pickle.loads(inbox.get()).compute()
        except Exception as error:
            error.add_note(f"In the worker:\n{traceback.format_exc()}")
            result = error
        try:
            connection.send(result)
        except OSError:
            return


if __name__ == "__main__":
    serve(Connection(int(sys.argv[1])))
