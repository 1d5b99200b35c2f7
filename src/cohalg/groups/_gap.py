"""The process's one GAP interpreter: starting it, locking it, and converting permutations."""

import atexit
import ctypes
import functools
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from cohalg._arrays import Ints
from cohalg.errors import InputError
from cohalg.limits import require_algebra_size

_LOCK = threading.RLock()
_HOST_SIGNALS = (signal.SIGINT, signal.SIGHUP, signal.SIGTERM, signal.SIGALRM, signal.SIGCHLD)


@contextmanager
def session() -> Iterator[Any]:
    """Yield ``libgap``, for one thread at a time."""
    with _LOCK:
        yield (gap := _start())
        gap.eval("List([0], x -> x)")  # GAP holds back a Ctrl-C until it next runs a statement


def to_gap(gap: Any, generators: Ints) -> Any:
    """Return the GAP group that the rows of ``generators`` generate."""
    return gap.GroupWithGenerators(
        [gap.PermList(row) for row in (generators + 1).tolist()], gap.PermList([])
    )


def from_gap(gap: Any, group: Any, degree: int) -> Ints:
    """Return the generators of a GAP permutation group, as rows of images."""
    rows = [[int(x) for x in gap.ListPerm(g, degree)] for g in gap.GeneratorsOfGroup(group)]
    return np.array(rows, dtype=np.int64).reshape(-1, degree) - 1


def is_foreign(group: object) -> bool:
    """Whether ``group`` is an object of GAP or a group of Sage. This imports neither."""
    return type(group).__module__.startswith(("sage.libs.gap.", "sage.groups."))


def foreign_generators(group: Any, degree: int | None) -> Ints:
    """Return the generators of a GAP or Sage permutation group; GAP's point 1 becomes 0."""
    with session() as gap:
        handle = gap(group)
        if not gap.IsPermGroup(handle):
            raise InputError("the GAP or Sage object is not a permutation group")
        largest = int(gap.LargestMovedPoint(handle))
        if degree is None:
            degree = len(group.domain()) if hasattr(group, "domain") else largest
        if degree < 1:
            raise InputError("give the degree of a group that moves no point: 1 or more")
        if degree < largest:
            raise InputError(f"the group moves the point {largest}, but the degree is {degree}")
        require_algebra_size(degree)
        return from_gap(gap, handle, degree)


@functools.cache
def bliss() -> Any:
    """Return Sage's bliss module, with all that it imports later. Call it inside a `session`."""
    with _host_keeps_its_signals():
        import passagemath_bliss  # noqa: F401
        import sage.groups.perm_gps.permgroup  # noqa: F401
        from sage.graphs import bliss

    return bliss


@functools.cache
def _start() -> Any:
    _ensure_workspace_folder()
    with _host_keeps_its_signals():
        import passagemath_gap  # noqa: F401  (sets up the modules that libgap needs)
        from sage.libs.gap.libgap import libgap

        libgap(1)  # GAP starts at its first call
    return libgap


def _ensure_workspace_folder() -> None:
    """Point ``DOT_SAGE`` at a temporary folder when Sage could not use its own.

    Sage saves GAP's workspace there. It fails if it cannot write, and prints a warning to
    stdout if the path holds a space.
    """
    folder = Path(os.environ.get("DOT_SAGE") or Path(os.environ.get("HOME", "/")) / ".sage")
    if " " not in str(folder):
        try:
            (folder / "gap").mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder / "gap").close()
        except OSError:
            pass
        else:
            os.environ["DOT_SAGE"] = str(folder)
            return
    os.environ["DOT_SAGE"] = scratch = tempfile.mkdtemp(prefix="cohalg-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)


@contextmanager
def _host_keeps_its_signals() -> Iterator[None]:
    """Undo Sage's takeover of the process's signals.

    Importing Sage calls ``signal.signal``, which raises outside the main thread, and then
    installs C handlers. The first is muted for this thread and the second is reverted. GAP
    stays interruptible, since libgap installs a handler around each call.
    """
    sigaction = ctypes.CDLL(None).sigaction
    saved = {number: ctypes.create_string_buffer(512) for number in _HOST_SIGNALS}
    for number, action in saved.items():
        sigaction(number, None, action)
    install, importer = signal.signal, threading.get_ident()

    def muted(number: Any, handler: Any) -> Any:
        if threading.get_ident() == importer:
            return signal.getsignal(number)
        return install(number, handler)

    signal.signal = muted  # type: ignore[assignment]
    try:
        yield
    finally:
        signal.signal = install
        for number, action in saved.items():
            sigaction(number, action, None)
