"""Local worker processes whose running tasks can be killed.

The standard library's pool cannot stop one task, breaks as a whole when a worker dies, and makes
each worker import the user's main module again.
"""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from multiprocessing.connection import Pipe
from typing import Any, TypeVar

T = TypeVar("T")

_LINGER = 10.0  # seconds for which an idle worker waits, so that the next call finds GAP started
_ONE_THREAD = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


class LocalPool(Executor):
    """Starts each task at once, on an idle worker or on a new one. The caller limits the load."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        """Start afresh. After a fork, the workers belong to the parent."""
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: dict[Future[Any], _Worker] = {}

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        """Run ``fn``. If its worker dies, the future raises `BrokenExecutor`."""
        message = pickle.dumps((fn, args, kwargs))
        future: Future[T] = Future()
        future.set_running_or_notify_cancel()
        with self._lock:
            worker = self._busy[future] = self._idle.pop() if self._idle else _Worker(self)
            worker.inbox.put((future, message))
        return future

    def kill(self, future: Future[Any]) -> None:
        """End the worker that is running ``future``, if there is one."""
        if worker := self._busy.get(future):
            worker.stop()

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End all workers. The pool stays usable."""
        with self._lock:
            workers, self._idle = [*self._idle, *self._busy.values()], []
        for worker in workers:
            worker.stop()

    def release(self, future: Future[Any], reusable: bool) -> None:
        """Take back the worker of a task that has ended."""
        with self._lock:
            worker = self._busy.pop(future)
            if reusable:
                self._idle.append(worker)

    def retire(self, worker: "_Worker") -> bool:
        """Let an idle worker go, unless it has just been given a task."""
        with self._lock:
            if worker in self._idle:
                self._idle.remove(worker)
            return worker.inbox.empty()


class _Worker(threading.Thread):
    """A process, and the thread that talks to it.

    The thread also starts it, because Linux ties a child's death signal to the parent thread.
    """

    def __init__(self, pool: LocalPool) -> None:
        super().__init__(name="cohalg worker", daemon=True)
        self.inbox: queue.SimpleQueue[tuple[Future[Any], bytes]] = queue.SimpleQueue()
        self._pool = pool
        self._process: subprocess.Popen[bytes] | None = None
        self._launched = threading.Event()
        self._ended = False
        self.start()

    def stop(self) -> None:
        self._ended = True
        self._launched.wait()
        if self._process is not None:
            self._process.kill()
            self._process.wait()

    def run(self) -> None:
        near, far = Pipe()
        try:
            with far:
                self._process = _launch(far.fileno())
        except OSError:
            pass  # the closed pipe fails the first task
        self._launched.set()
        with near:
            while job := self._next_job():
                future, message = job
                try:
                    near.send_bytes(message)
                    succeeded, outcome = pickle.loads(near.recv_bytes())
                except Exception as error:
                    self.stop()
                    cause = f"exit status {self._process.returncode}" if self._process else error
                    succeeded, outcome = False, BrokenExecutor(f"a worker died ({cause})")
                self._pool.release(future, reusable=not self._ended)
                (future.set_result if succeeded else future.set_exception)(outcome)
        self.stop()

    def _next_job(self) -> tuple[Future[Any], bytes] | None:
        try:
            return self.inbox.get(timeout=_LINGER)
        except queue.Empty:
            return None if self._pool.retire(self) else self.inbox.get()


def _launch(pipe: int) -> "subprocess.Popen[bytes]":
    """Start a worker in a session of its own, which the terminal's Ctrl-C does not reach."""
    search_path = os.pathsep.join(entry for entry in sys.path if entry)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "cohalg.parallel.worker", str(pipe), str(os.getpid())],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        pass_fds=[pipe],
        start_new_session=True,
        env={**os.environ, **dict.fromkeys(_ONE_THREAD, "1"), "PYTHONPATH": search_path},
    )


POOL = LocalPool()
atexit.register(POOL.shutdown)
os.register_at_fork(after_in_child=POOL.forget)
