"""Compilation of inner loops. Importing this module loads numba."""

import contextlib
import fcntl
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

_PATIENCE = 10.0  # seconds of waiting for another process, which may have been suspended
_WAKE = 0.02


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """numba's cache on disk, for which a full disk or a damaged file only costs a compilation."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba would first load its whole compiler, half a second that cached loops can spare.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, code: Any) -> None:
        with contextlib.suppress(Exception):  # saving reads the index too
            super().save_overload(signature, code)


@contextlib.contextmanager
def _in_turn(lock: Path) -> Iterator[None]:
    """Wait while another process compiles the same loop, which is then found in the cache."""
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):
            file, end = stack.enter_context(lock.open("a")), time.monotonic() + _PATIENCE
            while time.monotonic() < end:
                with contextlib.suppress(BlockingIOError):
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                time.sleep(_WAKE)
        yield


def compiled(function: Function) -> Function:
    """Compile ``function`` at its first call; keep the code on disk if there is a place for it."""
    dispatcher = numba.njit(nogil=True)(function)
    with contextlib.suppress(RuntimeError, OSError):  # numba found no writable cache folder
        dispatcher._cache = cache = _OptionalCache(function)
        lock = Path(cache.cache_path, f"{function.__module__}.{function.__name__}.lock")
        dispatcher.compile = _in_turn(lock)(dispatcher.compile)
    return cast(Function, dispatcher)
