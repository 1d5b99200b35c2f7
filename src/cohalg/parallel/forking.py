"""Copies of this process, which as workers spare the second that Python's imports take.

A fork is safe only if no other thread is at work, and it repeats the host's open files and signal
handlers. So it needs the leave of the program that owns the process, as the command line does.
"""

import contextlib
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from typing import NoReturn

_ALLOWED = threading.Event()
_TICK = threading.Lock()  # held during a tick, and during a fork
_TICKER = "cohalg ticker"


def allow_forking() -> None:
    """Let searches fork this process. Its BLAS must run on one thread."""
    _ALLOWED.set()


def may_fork() -> bool:
    """Whether a fork is allowed, and safe now. GAP has files and handlers of its own."""
    others = [thread for thread in threading.enumerate() if thread.name != _TICKER]
    alone = others == [threading.main_thread()]
    return _ALLOWED.is_set() and sys.platform == "linux" and alone and "sage" not in sys.modules


@contextlib.contextmanager
def ticking(tick: Callable[[], object], seconds: float) -> Iterator[None]:
    """Call ``tick`` at intervals, from a thread that is no obstacle to a fork."""
    ended = threading.Event()

    def repeat() -> None:
        # Taken here during a fork, Ctrl-C would be raised in a hook, where Python discards it.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        while not ended.wait(seconds):
            with _TICK:
                tick()

    ticker = threading.Thread(target=repeat, name=_TICKER, daemon=True)
    ticker.start()
    try:
        yield
    finally:
        ended.set()
        ticker.join()


class Fork:
    """A copy of this process that runs ``program``, with the methods of `subprocess.Popen`.

    It has a session of its own, which the terminal's Ctrl-C does not reach, and no stdin or stdout.
    """

    def __init__(self, program: Callable[[], object]) -> None:
        self.returncode: int | None = None
        self._reaping = threading.RLock()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            with _TICK, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                self._pid = os.fork()
            if self._pid == 0:
                _run_detached(program)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def poll(self) -> int | None:
        """The exit status, or None if it still runs."""
        return self._reap(os.WNOHANG)

    def wait(self) -> int | None:
        """Wait for the exit status."""
        return self._reap(0)

    def kill(self) -> None:
        """End it, if it still runs."""
        with self._reaping:
            if self.poll() is None:
                os.kill(self._pid, signal.SIGKILL)

    def _reap(self, flags: int) -> int | None:
        with self._reaping:
            if self.returncode is None:
                try:
                    pid, status = os.waitpid(self._pid, flags)
                except ChildProcessError:  # SIGCHLD is ignored, so the status is lost
                    pid, status = self._pid, 0
                if pid:
                    self.returncode = os.waitstatus_to_exitcode(status)
            return self.returncode


def _run_detached(program: Callable[[], object]) -> NoReturn:
    """It never returns into the parent's code, nor runs the parent's exit handlers."""
    try:
        os.setsid()
        nowhere = os.open(os.devnull, os.O_RDWR)
        os.dup2(nowhere, 0)
        os.dup2(nowhere, 1)
        sys.stderr = sys.__stderr__
        program()
        os._exit(0)
    finally:
        os._exit(1)
