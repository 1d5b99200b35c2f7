"""Local worker processes whose running tasks can be killed.

The standard library's pool cannot stop one task, breaks as a whole when a worker dies, and makes
each worker import the user's main module again.
"""

import atexit
import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from multiprocessing.connection import Connection, Pipe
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
        return self.send(pickle.dumps((fn, args, kwargs)))

    def send(self, message: bytes) -> Future[Any]:
        """Like `submit`, for the pickle of a function, its arguments and its keywords."""
        future: Future[Any] = Future()
        future.set_running_or_notify_cancel()
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.usable]
            worker = self._busy[future] = self._idle.pop() if self._idle else _Worker(self)
            worker.inbox.put((future, message))
        return future

    def kill(self, future: Future[Any]) -> None:
        """End the worker that is running ``future``, if there is one."""
        with self._lock:  # so that the worker cannot go on to another task first
            if (worker := self._busy.get(future)) is None:
                return
            worker.doomed = True
        worker.stop()

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End all workers. The pool stays usable."""
        with self._lock:
            workers, self._idle = [*self._idle, *self._busy.values()], []
        for worker in workers:
            worker.stop()

    def release(self, future: Future[Any]) -> None:
        """Take back the worker of a task that has ended."""
        with self._lock:
            self._idle.append(self._busy.pop(future))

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
        self.doomed = False
        self.start()

    @property
    def usable(self) -> bool:
        return not self.doomed and self._process is not None and self._process.poll() is None

    def stop(self) -> None:
        self.doomed = True
        self._launched.wait()
        if self._process is not None:
            self._process.kill()
            self._process.wait()

    def run(self) -> None:
        with contextlib.ExitStack() as stack:
            try:
                near, far = Pipe()
                stack.enter_context(near)
                with far:
                    self._process = _launch(far.fileno())
            except OSError as error:
                self._finish(
                    self.inbox.get()[0], False, BrokenExecutor(f"no worker starts ({error})")
                )
                return
            finally:
                self._launched.set()
            while job := self._next_job():
                self._finish(job[0], *self._ask(near, job[1]))
                if self.doomed and self._pool.retire(self):
                    break
        self.stop()

    def _ask(self, connection: Connection, message: bytes) -> tuple[bool, Any]:
        try:
            connection.send_bytes(message)
            succeeded, outcome = pickle.loads(connection.recv_bytes())
        except Exception:
            self.stop()
            status = self._process and self._process.returncode
            return False, BrokenExecutor(f"a worker died (exit status {status})")
        return succeeded, outcome

    def _finish(self, future: Future[Any], succeeded: bool, outcome: Any) -> None:
        self._pool.release(future)
        (future.set_result if succeeded else future.set_exception)(outcome)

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
