"""Sage and GAP take over signals. This leaves them with the program that called cohalg."""

import ctypes
import functools
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

_HOST_SIGNALS = (signal.SIGINT, signal.SIGHUP, signal.SIGTERM, signal.SIGALRM, signal.SIGCHLD)
_CYSIGNALS = "cysignals.signals"


@contextmanager
def kept_by_host() -> Iterator[None]:
    """Undo Sage's takeover of the process's signals.

    Importing Sage calls ``signal.signal``, which raises outside the main thread, and then
    installs C handlers. The first is muted for this thread and the second is reverted. GAP
    stays interruptible, since libgap installs a handler around each call.

    cysignals sets itself up only once. So if this is its first import and the host has no use
    for SIGALRM, that signal is made to raise, as a later ``cysignals.alarm`` expects.
    """
    sigaction = ctypes.CDLL(None).sigaction
    saved = {number: ctypes.create_string_buffer(512) for number in _HOST_SIGNALS}
    for number, action in saved.items():
        sigaction(number, None, action)
    unclaimed = _CYSIGNALS not in sys.modules and signal.getsignal(signal.SIGALRM) == signal.SIG_DFL
    install, importer = signal.signal, threading.get_ident()

    def muted(number: Any, handler: Any) -> Any:
        if threading.get_ident() == importer:
            return signal.getsignal(number)
        return install(number, handler)

    with _timer_paused():
        signal.signal = muted  # type: ignore[assignment]
        try:
            yield
        finally:
            signal.signal = install
            if unclaimed and _CYSIGNALS in sys.modules:
                del saved[signal.SIGALRM]  # outside the main thread, cysignals' own handler stays
                if threading.current_thread() is threading.main_thread():
                    signal.signal(signal.SIGALRM, _raise_alarm)
            for number, action in saved.items():
                sigaction(number, action, None)


def passes_on_alarms(work: Callable[P, T]) -> Callable[P, T]:
    """Decorate work in GAP, which turns SIGALRM into an exception whatever the host's handler is.

    The handler gets the signal back. If it returns, the work runs again with the timer paused.
    """

    @functools.wraps(work)
    def guarded(*arguments: P.args, **keywords: P.kwargs) -> T:
        try:
            return work(*arguments, **keywords)
        except KeyboardInterrupt as stop:
            is_alarm = type(stop).__name__ == "AlarmInterrupt"
            if not is_alarm or signal.getsignal(signal.SIGALRM) in (signal.SIG_DFL, _raise_alarm):
                raise
        signal.raise_signal(signal.SIGALRM)
        with _timer_paused():
            return guarded(*arguments, **keywords)

    return guarded


def _raise_alarm(number: int, frame: object) -> NoReturn:
    raise sys.modules[_CYSIGNALS].AlarmInterrupt


@contextmanager
def _timer_paused() -> Iterator[None]:
    """Hold back the alarm clock. An alarm that fell due meanwhile rings at the end."""
    remaining, interval = signal.setitimer(signal.ITIMER_REAL, 0)
    due = time.monotonic() + remaining
    try:
        yield
    finally:
        if remaining:
            signal.setitimer(signal.ITIMER_REAL, max(due - time.monotonic(), 1e-6), interval)
