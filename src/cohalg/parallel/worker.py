"""The program that a local worker runs: receive a call, make it, send back the outcome."""

import contextlib
import ctypes
import os
import pickle
import signal
import sys
import traceback
from multiprocessing.connection import Connection

_SET_PARENT_DEATH_SIGNAL = 1  # PR_SET_PDEATHSIG in Linux's prctl


def serve(connection: Connection) -> None:
    """Answer calls until the other end closes."""
    while True:
        message = connection.recv_bytes()
        try:
            function, arguments, keywords = pickle.loads(message)
            outcome = pickle.dumps((True, function(*arguments, **keywords)))
        except Exception as error:
            error.add_note(traceback.format_exc())
            outcome = pickle.dumps((False, error))
        connection.send_bytes(outcome)


def main(pipe: int, parent: int) -> None:
    """Serve the process ``parent``, and die with it."""
    if sys.platform == "linux":  # elsewhere, an orphan ends when its task does
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    with contextlib.suppress(EOFError, ConnectionError):
        if os.getppid() == parent:
            serve(Connection(pipe))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
