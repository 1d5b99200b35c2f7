"""Compilation of inner loops. Importing this module loads numba."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])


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


def compiled(function: Function) -> Function:
    """Compile ``function`` at its first call; keep the code on disk if there is a place for it."""
    dispatcher = numba.njit(nogil=True)(function)
    with contextlib.suppress(RuntimeError, OSError):  # numba found no writable cache folder
        dispatcher._cache = _OptionalCache(function)
    return cast(Function, dispatcher)
