"""Compilation of inner loops. Importing this module loads numba."""

import contextlib
import fcntl
import hashlib
import inspect
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys
from numba.extending import is_jitted

Function = TypeVar("Function", bound=Callable[..., Any])

_PATIENCE = 10.0  # seconds of waiting for another process, which may have been suspended
_WAKE = 0.02


class _LabelledFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Code that says what it was compiled from.

    numba writes its index first and reuses file names, so a failed write would leave a new index
    that points to old code.
    """

    def save(self, key: Any, code: Any) -> None:
        super().save(key, (self._source_stamp, key, code))

    def load(self, key: Any) -> Any:
        found = super().load(key)
        return found[2] if found and found[:2] == (self._source_stamp, key) else None


def _stamp(function: Callable[..., Any]) -> tuple[str, str]:
    """numba's version, and a digest of the function's file and of the loops that it imports."""
    loops = [value.py_func for value in function.__globals__.values() if is_jitted(value)]
    paths = sorted({inspect.getfile(each) for each in (function, *loops)})
    sources = b"".join(Path(path).read_bytes() for path in paths)
    return numba.__version__, hashlib.sha256(sources).hexdigest()


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """numba's cache on disk, for which a full disk or a damaged file only costs a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        name = self._impl.filename_base
        self._cache_file = _LabelledFiles(self.cache_path, name, _stamp(function))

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
