"""One thread for BLAS. On small blocks, or with other work on the cores, more threads only spin."""

import contextlib
import functools
from collections.abc import Iterator

from threadpoolctl import ThreadpoolController


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    """Limit NumPy's and SciPy's BLAS. SciPy must be loaded before the first use."""
    with _controller().limit(limits=1):
        yield


@functools.cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()
