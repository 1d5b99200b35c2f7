"""Tasks that run in the calling thread, while the search's event loop has another."""

import functools
import queue
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any, TypeVar

T = TypeVar("T")

_WAKE = 0.1  # seconds between looks for a Ctrl-C that another thread received


class Inline(Executor):
    """Only in the main thread does Ctrl-C stop a task. In another it would run on."""

    def __init__(self) -> None:
        self._tasks: queue.SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None]
        self._tasks = queue.SimpleQueue()

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        """Leave ``fn`` for the thread that calls `serve`."""
        future: Future[T] = Future()
        self._tasks.put((future, functools.partial(fn, *args, **kwargs)))
        return future

    def kill(self, future: Future[Any]) -> None:
        """Do nothing: these tasks are small, and watch their deadline."""

    def serve(self, until: Future[Any]) -> None:
        """Run the tasks that come, if any, until that future is done."""
        until.add_done_callback(lambda _: self._tasks.put(None))
        while not until.done():
            try:
                task = self._tasks.get(timeout=_WAKE)
            except queue.Empty:
                continue
            if task:
                future, call = task
                try:
                    future.set_result(call())
                except Exception as error:
                    future.set_exception(error)
