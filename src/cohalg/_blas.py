"""One thread for BLAS. On small blocks, or with other work on the cores, more threads only spin."""

import contextlib
import functools
import sys
from collections.abc import Iterator

from threadpoolctl import ThreadpoolController


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    """Limit NumPy's and SciPy's BLAS, as far as they are loaded."""
    with _controller("scipy.linalg" in sys.modules).limit(limits=1):
        yield


@functools.cache
def _controller(has_scipy: bool) -> ThreadpoolController:
    """A controller knows only the libraries that were loaded when it was made."""
    return ThreadpoolController()
